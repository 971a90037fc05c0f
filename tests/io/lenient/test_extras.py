"""Extra fields, titles and cells that must not change how the results are read."""

import json

import pytest

from exactsat.errors import InputError
from tests.io.lenient.samples import CELLS, NAMES, ROWS, assert_reads, checked, checked_text

RECORDS = [dict(zip(NAMES, row, strict=True)) for row in ROWS]
EXTRAS = [
    ("dirichlet_edges", "e1 e2"),
    ("r_max", "64"),
    ("degree", "7"),
    ("problem_id", "17"),
    ("ar", "yes"),
    ("...", "x"),
    ("note", "cg; ilu"),
    ("note", r"\begin{tabular}"),
    ("note", r"a & b \\"),
    ("note", r"\u221e"),
    ("note", "<table>"),
]


def csv(name, cell):
    rows = [[name, *NAMES], *([cell, *row] for row in ROWS)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


LAYOUTS = {
    "column": csv,
    "in each record": lambda name, cell: json.dumps([row | {name: cell} for row in RECORDS]),
    "beside the records": lambda name, cell: json.dumps({name: cell, "results": RECORDS}),
    "list beside them": lambda name, cell: json.dumps({name: [cell], "S": [1], "rows": RECORDS}),
    "nested": lambda name, cell: json.dumps({"run": {name: cell}, "results": RECORDS}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("name", "cell"), EXTRAS)
def test_an_extra_field_is_ignored_with_a_remark(layout, name, cell, tmp_path):
    assert "ignored" in assert_reads(tmp_path, LAYOUTS[layout](name, cell))


@pytest.mark.parametrize("delimiter", [",", "\t", " "])
@pytest.mark.parametrize(
    "title",
    ["...", r"for \begin{document}", "<table 1>", "Saturation coefficients S(p,q,r) on the square"],
)
def test_titles(title, delimiter, tmp_path):
    assert_reads(tmp_path, f"{title}\n" + csv("n", "0").replace(",", delimiter))


def test_dots_among_the_rows_are_still_refused(tmp_path):
    with pytest.raises(InputError, match="leaves out rows"):
        checked_text(tmp_path, csv("n", "0") + "...\n")


def test_a_synonym_supplies_what_is_lacking(tmp_path):
    text = "problem,p,q,r,S,dirichlet_edges,ar\nB,2,4,8,1.05,e2,2\n"
    report, remarks = checked_text(tmp_path, text)
    assert report.rows[0].truth.aspect == 2
    assert "ar is read as the aspect" in remarks


def test_two_fields_under_their_own_name_must_agree(tmp_path):
    with pytest.raises(InputError, match="contradicts"):
        checked_text(tmp_path, json.dumps({"r": 64, "results": RECORDS}))


def test_json_of_a_table_with_an_infinite_cell(run, tmp_path):
    run("table", "--problems", "A2,A5", "-p", "2,4", "-q", "p+1,p+2", "-o", tmp_path / "t.json")
    assert ";" in (tmp_path / "t.json").read_text()
    assert checked(tmp_path / "t.json")[0]


def test_a_second_printed_array_is_not_lost(tmp_path):
    text = "".join(f"array([{list(row)}], dtype=object)\n" for row in ROWS)
    with pytest.raises(InputError, match="outside the brackets"):
        checked_text(tmp_path, text)


def test_a_header_before_every_row(tmp_path):
    header, *rows = csv("n", "0").splitlines(keepends=True)
    assert_reads(tmp_path, "".join(f"# run\n{header}{row}" for row in rows), CELLS)
