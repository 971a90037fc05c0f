"""What programs show on the screen, which may round entries or leave them out."""

import numpy as np
import pytest
import scipy.sparse
import sympy

from exactsat import InputError
from tests.io.matrices.samples import exact

# Without the summary, the empty first and last rows would hide the order and the first index.
INNER = np.pad([[2, -1], [-1, 3]], 1)
PLACES = "   (2,2)   2\n   (3,2)  -1\n   (2,3)  -1\n   (3,3)   3\n\n"
COORDS = "  Coords\tValues\n  (1, 1)\t2\n  (1, 2)\t-1\n  (2, 1)\t-1\n  (2, 2)\t3\n"
THIRDS = np.array([[2, 1], [1, 2]]) / 3


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"<{form} sparse array of dtype 'int64'\n\twith {stored} and shape (4, 4)>\n{COORDS}"
            for form, stored in [
                ("Compressed Sparse Row", "4 stored elements"),
                ("DIAgonal", "8 stored elements (3 diagonals)"),
                ("List of Lists", "4 stored elements"),
            ]
        ),
        f"K =\n\n  4×4 sparse double matrix (4 nonzeros)\n\n{PLACES}",
        "K =\n\nCompressed Column Sparse (rows = 4, cols = 4, nnz = 4 [25%])\n\n"
        + PLACES.replace(",", ", ").replace(")", ") ->"),
    ],
)
def test_the_summary_gives_the_order_and_the_first_index(read, text):
    assert read(text).matrix == exact(INNER)


def test_lists_of_numpy_scalars(read):
    for array in (INNER, INNER / 8, INNER * (1 - 2j)):
        assert read(str([list(row) for row in array])).matrix == exact(array)


@pytest.mark.parametrize(
    ("text", "is_rounded"),
    [
        (str(THIRDS), True),
        (repr(THIRDS * 1e-9), True),
        ("tensor([[0.6667, 0.3333],\n        [0.3333, 0.6667]])", True),
        ("K =\n\n    0.6667    0.3333\n    0.3333    0.6667\n\n", True),
        ("K =\n\n   5.7143e+05   1.4286e+05\n   1.4286e+05   7.1429e+05\n\n", True),
        ("K =\n\n   (1,1)   0.6667\n   (2,2)   0.6667\n\n", True),
        ("Compressed Column Sparse (rows = 1, cols = 1, nnz = 1 [100%])\n (1, 1) -> 0.6\n", True),
        (f"{scipy.sparse.csr_array(THIRDS)}\n", False),
        (str(THIRDS.tolist()), False),
        (str(INNER / 8), False),
        ("K =\n\n   2   1\n   1   2\n\n", False),
        ("K =\n\n[0.6667 0.3333; 0.3333 0.6667]\n", False),
    ],
)
def test_rounded_floats_are_noted(read, text, is_rounded):
    assert any("rounds floats" in note for note in read(text).notes) == is_rounded


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (str(scipy.sparse.eye_array(60, format="csr")), r"line \d+: .*leaves entries out"),
        (f"4×4 sparse double matrix (5 nonzeros)\n{PLACES}", "with 4 of the 5 entries"),
        (f"2×2 sparse double matrix (4 nonzeros)\n{PLACES}", "from 1 to 2"),
        (f"4×4 sparse double matrix (4 nonzeros)\n 1.0e+03 *\n{PLACES}", "common factor"),
        (sympy.pretty(sympy.eye(2), use_unicode=True), "sympy's pretty print"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
