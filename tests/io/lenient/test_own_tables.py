"""Whatever `table` writes, `check` reads back whole."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import exactsat
from exactsat.errors import InputError
from tests.io.lenient.samples import checked_text
from tests.marks import slow

LONG_Q, LONG_R = (
    "p+ceil(p/7)+max(1,floor(p/3))+min(p,2)",
    "q+p*q-floor(q/2)*2+2^(max(p-1,1)+min(p,0))",
)
GRIDS = {
    "one cell": {"problems": "C", "p": 2, "q": 4, "r": 9},
    "bands": {
        "problems": "A5,B(e2,e4),C",
        "p": "1-3",
        "q": ["p+1", "2p+1"],
        "r": ["q", "2q", "inf"],
    },
    "long rules": {
        "problems": "A2",
        "p": "2,3",
        "q": [LONG_Q, "2p"],
        "r": [LONG_R, "2q"],
        "aspect": "1/3",
    },
    "wide": {"problems": "B1", "p": "1-20", "q": "p+2", "r": "q+2", "aspect": "1.0000000000001"},
    "large values": {
        "problems": "A2,B1",
        "p": "2,3",
        "q": ["p", "p+1"],
        "r": "2q",
        "aspect": 10**6,
    },
}
CAPTION = "A2 at p = 2, q = 4: S = 1.0409, aspect ratio 7 & 100% | more"
STYLES = [
    {"format": "text"},
    {"format": "text", "caption": CAPTION},
    {"format": "markdown"},
    {"format": "markdown", "caption": CAPTION},
    {"format": "latex"},
    {"format": "latex", "standalone": True, "caption": CAPTION, "label": "tab:s"},
    {"format": "latex", "bare": True},
]

pytestmark = pytest.mark.filterwarnings("ignore::exactsat.messages.Remark")


@cache
def table_of(grid, digits):
    return exactsat.table(**GRIDS[grid], digits=digits, jobs=1)


def described(cell):
    return cell.problem, cell.p, cell.q, cell.r, cell.aspect


def assert_read_back(table, text, folder):
    report, remarks = checked_text(folder, text, rtol=0)
    claims = sorted(
        (described(row.truth), row.claimed.replace("∞", "inf").replace("e+", "e"))
        for row in report.rows
    )
    assert claims == sorted((described(s), s.value.replace("e+", "e")) for s in table if s.decided)
    assert report and len(report.rows) + len(report.skipped) == len(table)
    assert not remarks or "aspect ratio 7" in text  # Such a caption deserves one.


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize(
    ("grid", "digits"),
    [
        (grid, digits)
        if digits == 5 or grid in ("one cell", "large values")
        else slow(grid, digits)
        for grid in GRIDS
        for digits in (1, 5, 40)
    ],
)
def test_every_style(grid, digits, transpose, tmp_path):
    table = table_of(grid, digits)
    for style in STYLES:
        assert_read_back(table, table.render(**style, transpose=transpose), tmp_path)


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize(
    ("grid", "digits"), [slow("bands", 300), ("large values", 100), ("one cell", 3500)]
)
def test_numbers_over_several_lines_and_pages(grid, digits, transpose, tmp_path):
    table = table_of(grid, digits)
    for format in ("latex", "text"):
        assert_read_back(table, table.render(format, transpose=transpose), tmp_path)


@pytest.mark.parametrize("digits", [5, 100])
def test_undecided_cells_are_skipped(digits, tmp_path):
    table = table_of("long rules", digits)
    vague = [
        replace(s, lower=s.lower - Fraction(1, 999)) if at % 3 else s for at, s in enumerate(table)
    ]
    table = replace(table, _coefficients=tuple(vague))
    for style in STYLES:
        assert_read_back(table, table.render(**style), tmp_path)


@pytest.mark.parametrize("style", STYLES)
def test_joined_tables_keep_their_own_aspect_and_rules(style, tmp_path):
    tables = [table_of(grid, 5) for grid in ("long rules", "one cell", "wide")]
    text = "\n".join(table.render(**style) for table in tables)
    assert_read_back([cell for table in tables for cell in table], text, tmp_path)


def test_a_declared_rounding_can_fail(tmp_path):
    text = exactsat.table(problems="A2", p=2, q=4, digits=3, jobs=1).render()
    assert checked_text(tmp_path, text)[0].rows[0].passed_by == "rounding"
    assert not checked_text(tmp_path, text.replace("1.04", "1.05"))[0]
    assert not checked_text(tmp_path, text.replace("1.04", "1.0"))[0]
    assert not checked_text(tmp_path, text, strict=True)[0]
    with pytest.raises(InputError, match="--aspect 2 contradicts aspect = 1"):
        checked_text(tmp_path, text, aspect=2)
