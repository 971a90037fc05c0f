"""Unusual forms that version 0.1 read, and the near ones that must stay refused."""

import gzip

import pytest

from exactsat import InputError, read_matrix
from tests.io.lenient.samples import CELLS, NAMES, ROWS, assert_reads, cells_of, checked

TABLE = "2 1 0\n1 2 0\n0 0 3\n"
LITERAL = "[2 1 0; 1 2 0; 0 0 3]"


@pytest.mark.parametrize(
    "text", [f"Interval ([0,1])\n{TABLE}", f"Time scale: 1 s\n{TABLE}", f"real({LITERAL})"]
)
def test_what_leaves_a_matrix_alone(text, tmp_path):
    (tmp_path / "A").write_text(text)
    assert read_matrix(tmp_path / "A").matrix.tolist() == [[2, 1, 0], [1, 2, 0], [0, 0, 3]]


@pytest.mark.parametrize(
    "text", [f"Time scale: 1 k\n{TABLE}", f"Time scale: 10 s\n{TABLE}", "real([2 1i; -1i 2])"]
)
def test_what_may_change_a_matrix(text, tmp_path):
    (tmp_path / "A").write_text(text)
    with pytest.raises(InputError, match="may change|cannot apply"):
        read_matrix(tmp_path / "A")


@pytest.mark.parametrize(("title", "cell"), [("note", "|"), ("note", "a|b"), ("...", "...")])
@pytest.mark.parametrize("place", [4, 5])
def test_a_column_of_bars_or_dots_between_blanks(title, cell, place, tmp_path):
    rows = [[*NAMES[:place], title, *NAMES[place:]]]
    rows += [[*row[:place], cell, *row[place:]] for row in ROWS]
    remarks = assert_reads(tmp_path, "".join(" ".join(map(str, row)) + "\n" for row in rows))
    assert f"ignored: {title}" in remarks


def test_compressed_results(tmp_path):
    text = "".join(",".join(map(str, row)) + "\n" for row in [NAMES, *ROWS])
    (tmp_path / "results.csv.gz").write_bytes(gzip.compress(text.encode()))
    assert cells_of(checked(tmp_path / "results.csv.gz")[0]) == CELLS
