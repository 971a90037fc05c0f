"""`table`, as a function and as a command."""

import csv
import dataclasses
import io
import json
import math
import pickle
import shlex
from fractions import Fraction

import pytest

import exactsat
from exactsat.io.tables import table as table_module
from exactsat.io.tables.plain import TEXT_WIDTH, render_csv, render_markdown, render_text
from exactsat.io.tables.sheet import Heading, Label, Line, Sheet
from exactsat.io.tables.style import FORMATS
from exactsat.io.tables.table import table

SMALL = "table --problems A5,B1 -p 2,4 -q p -q p+4"


@pytest.fixture(scope="module")
def small():
    return table(problems="A5,B1", p=[2, 4], q=["p", "p+4"])


def test_cells_come_row_by_row(small):
    expected = [
        exactsat.certify(problem, p=p, q=q, digits=5)
        for problem in ("A5", "B1")
        for q in ("p", "p+4")
        for p in (2, 4)
    ]
    assert list(map(repr, small)) == list(map(repr, expected))
    assert len(small) == 8


def test_a_cell_under_two_rules_appears_twice():
    assert [cell.q for cell in table(problems="A1", p=4, q=["2p", "p+4"])] == [8, 8]


def test_a_table_is_a_value(small):
    assert pickle.loads(pickle.dumps(small)) == small
    with pytest.raises(dataclasses.FrozenInstanceError):
        small.digits = 6
    assert small._repr_markdown_() == small.render("markdown")


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "c"])
def test_the_command_prints_what_render_gives(format, small, run):
    assert run(SMALL, "--format", format) == (0, small.render(format), "")


def test_csv_and_json_hold_the_same_fields(small):
    records = json.loads(small.render("json"))
    assert records == [cell.to_dict() for cell in small]
    rows = csv.DictReader(io.StringIO(small.render("csv")))
    filled = [{name: text for name, text in row.items() if text} for row in rows]
    assert filled == [{name: str(value) for name, value in row.items()} for row in records]


def test_csv_starts_no_formula():
    cells = ["=1+1", "+p", "-p+9", "@a", "\t=1", "-1.5e-7"]
    lines = render_csv([{"rule": cell} for cell in cells]).splitlines()
    assert lines == ["rule", *("'" + cell for cell in cells[:-1]), "-1.5e-7"]


def test_the_comment_remakes_the_table(run):
    rules = iter(["p + max(2,\nceil(p/7))", "2*p"])
    result = table(problems=["b(e2,e4)", "e1"], p=range(2, 4), q=rules, r="3q", aspect="1/3")
    source = result.render("latex", standalone=True)
    percent, program, *arguments = shlex.split(source.splitlines()[0])
    assert (percent, program) == ("%", "exactsat")
    assert run("", *arguments) == (0, source, "")
    assert "1/3 times as wide" in str(result)
    assert r"q = 2\*p" in result.render("markdown")


def test_infinite_cells(small):
    assert "An entry ∞" in " ".join(str(small).split())
    assert str(small).count("∞") == 1 + sum(cell.value == "inf" for cell in small) > 1
    assert r"& $\infty$ &" in small.render("latex")


def test_rows_of_the_true_coefficient():
    finite = table(problems="A1", p=2, q=4)
    row = dataclasses.replace(finite.grid.rows[0], r_rule="inf")
    cell = dataclasses.replace(finite.grid.cells[0][0], r=math.inf)
    grid = dataclasses.replace(finite.grid, rows=(row,), cells=((cell,),))
    limit = dataclasses.replace(finite, grid=grid)
    assert r"A1 & $\infty$ &" in limit.render("latex")
    assert "true coefficient" in limit.render("latex")
    assert "true coefficient" not in finite.render("latex")


def test_an_undecided_cell_shows_its_interval(run, monkeypatch, tmp_path):
    def widened(cells, digits, **_):
        ends = Fraction(1), Fraction(3, 2)
        return {cell: exactsat.Coefficient._of(cell, *ends, digits) for cell in cells}

    monkeypatch.setattr(table_module, "prove_all", widened)
    code, output, errors = run("table --problems A1 -p 4 -q 8 --digits 1")
    assert code == 3 and "[1.00000, 1.50000]" in output and "1 of 1 cells" in errors
    assert run("table --problems A1 -p 4 -q 8 -o", tmp_path / "t.tex").code == 3
    assert "An interval is proven" in (tmp_path / "t.tex").read_text()


def sheet_without_bands(rows):
    name = Label("n", "n")
    lines = tuple(Line((name,), tuple(row)) for row in rows)
    return Sheet(Label("Caption", ""), (name,), (Heading(name),) * len(rows[0]), lines)


@pytest.mark.parametrize("render", [render_text, render_markdown])
def test_points_line_up(render):
    lines = render(sheet_without_bands([["1.03"], ["12.3"], ["1.20e+3"]])).splitlines()
    places = [line.index(".") for line in lines if "." in line]
    assert places == [places[0]] * 3


def test_wide_text_continues_below():
    numbers = [f"1.{k:04}" for k in range(300)]
    text = render_text(sheet_without_bands([numbers]))
    assert max(map(len, text.splitlines())) <= TEXT_WIDTH
    assert [word for word in text.split() if "." in word] == numbers


@pytest.mark.parametrize(
    ("name", "flags", "arguments"),
    [
        ("t.TEX", "", ["latex"]),
        ("t.md", "", ["markdown"]),
        ("t.csv", "", ["csv"]),
        ("t.json", "", ["json"]),
        ("t", "", ["text"]),
        ("t.csv", "--format json", ["json"]),
        ("t.txt", "--standalone", ["latex", True]),
    ],
)
def test_output_files(name, flags, arguments, small, run, tmp_path):
    assert run(f"{SMALL} {flags} -o", tmp_path / name) == (0, "", "")
    assert (tmp_path / name).read_text(encoding="utf-8") == small.render(*arguments)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--format xml", "unknown format"),
        ("--standalone --format csv", "standalone"),
        ("-o missing/t.tex", "folder does not exist"),
        ("-o t.pdf", "pdflatex"),
        ("-o kept --store ./kept", "overwrite the store"),
        ("-o kept --digits 0", "digits"),
        ("-o kept --preset other", "unknown preset"),
        (r"-o kept -q '\input{x}'", "cannot read the rule"),
    ],
)
def test_bad_requests_cost_and_lose_nothing(flags, cause, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(table_module, "prove_all", lambda *_, **__: pytest.fail("computed"))
    (tmp_path / "kept").write_text("earlier work")
    code, output, errors = run(f"table {flags}")
    assert (code, output) == (2, "") and cause in errors
    assert (tmp_path / "kept").read_text() == "earlier work"
