"""A guess at a layout stands only where the file, or the other matrix, confirms it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import exactsat
from exactsat import InputError, read_matrix
from tests.io.matrices.samples import exact

SAMPLES = Path(__file__).parents[2] / "samples" / "matrices"
LAPLACE = np.array([[2, -1, 0], [-1, 2, -1], [0, -1, 2]])
LUMPED = "1 1 1\n2 2 1\n4 4 1\n5 5 1\n"
STIFF = "".join(f"{k} {k} {k}\n" for k in range(1, 6))
FREE = pd.DataFrame(LAPLACE, [3, 7, 12], [3, 7, 12])
BLOCKS = "Columns 1 and 2:\n\n 2 -1\n -1 2\n 0 -1\n\nColumn 3:\n\n 0\n -1\n 2\n"


@pytest.mark.parametrize(
    ("name", "largest"),
    [
        ("ijv.csv", 5.0489173),
        ("R_print.txt", 2 + 2**0.5),
        ("free_dofs.csv", 2 + 2**0.5),
        ("octave_wrapped.txt", 1.2440169358563),
    ],
)
def test_samples_that_read(name, largest):
    assert float(exactsat.eig(read_matrix(SAMPLES / name).matrix)) == pytest.approx(largest, 1e-7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ((SAMPLES / "banded.txt").read_text(), "row 2 empty.*heading 'row column value'"),
        ((SAMPLES / "octave_two_matrices.txt").read_text(), "row 3 empty"),
        ((SAMPLES / "word_in_corner.txt").read_text(), "'penalty' may be an entry"),
        ("K 1\n1 2\n", "'K' may be an entry"),
        ("Mass matrix\n" + LUMPED, "row 3 empty"),
        ("2 1 1\n1 2 1\n1 1 2\n3 1 1\n1 3 1\n1 1 3\n", "several 3 x 3"),
        ("0 2 1\n1 2 1\n1 2 1\n1 2 0\n", "bands"),
        ("alpha,0,1\n0,4,1\n1,1,4\n", "'alpha' may be an entry"),
        ("big 3 1\n3 4 1\n1 1 4\n", "'big' may be an entry"),
        (BLOCKS.replace("Column 3", "Column 4"), "do not continue.*save\\('-v7'"),
        (BLOCKS + BLOCKS, "do not continue"),
        (BLOCKS.partition("Column 3")[0], "3 rows of 2 columns"),
        ("K =\n\n 1.0e+03 *\n\n" + BLOCKS, "common factor.*-v7"),
        ("     [,1] [,2]\n[1,] 2 1\n[3,] 1 2\n", "writeMM"),
        ('2 x 2 sparse Matrix of class "dgCMatrix"\n\n[1,] 2 .\n[2,] . 2\n', "writeMM"),
        (str(pd.DataFrame(np.eye(99))), "numpy.save"),
        (str(np.eye(99)), "numpy.save"),
        ("Row 0:   0: 2   1: -1\nRow 1:   0: -1   1: 2\n", "Matrix Market"),
    ],
)
def test_refusals_name_a_way_out(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        FREE.to_csv(),
        FREE.to_csv(index_label="dof", sep=";"),
        FREE[[12, 3, 7]].to_csv(),
        FREE.set_axis(["V1", "V2", "V3"], axis=1).to_csv(),
        f"{FREE}\n",
        f">> K\nK =\n\n{BLOCKS}\n>> \n",
        BLOCKS.replace("and", "through").replace(":", "").replace("\n\n", "\n"),
        "> K\n     [,1] [,2]\n[1,] 2 -1\n[2,] -1 2\n[3,] 0 -1\n [,3]\n[1,] 0\n[2,] -1\n[3,] 2\n",
        "  [,1] [,2] [,3]\na 2 -1 0\nb -1 2 -1\nc 0 -1 2\n",
    ],
)
def test_labels_and_blocks(read, text):
    assert read(text).matrix == exact(LAPLACE)


@pytest.mark.parametrize("above", ["row,col,value\n", "# i j v\n", "5\n", "5 5 4\n"])
def test_a_heading_or_a_size_confirms_an_empty_row(read, above):
    entries = LUMPED.replace(" ", ",") if "," in above else LUMPED
    assert read(above + entries).matrix == exact(np.diag([1, 1, 0, 1, 1]))


def test_an_empty_diagonal_entry_is_fine(read):
    saddle = np.array([[2, 5, 7], [5, 2, 0], [7, 0, 0]])
    assert read("1 1 2\n2 1 5\n2 2 2\n3 1 7\n").matrix == exact(saddle)


@pytest.mark.parametrize(
    "command", ["eig K M --index 1", "table --of eigenvalue --set A=K --set B=M --set index=1"]
)
@pytest.mark.parametrize(
    ("stiffness", "mass", "code"),
    [
        (STIFF, LUMPED, 0),
        (STIFF, "2 2 1\n3 3 1\n4 4 1\n5 5 1\n", 0),
        (STIFF + "6 6 6\n", LUMPED, 2),
        (LUMPED.replace("2 2", "3 3"), LUMPED, 2),
    ],
)
def test_the_other_matrix_confirms_it(run, tmp_path, monkeypatch, command, stiffness, mass, code):
    monkeypatch.chdir(tmp_path)
    Path("K").write_text(stiffness)
    Path("M").write_text(mass)
    assert run(command).code == code
