"""Other libraries' matrices reach `eig` with every digit, or are refused."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

from exactsat import InputError, eig

LONG = 2**53 + 1


def rows(matrix):
    return [list(row) for row in eig(matrix, digits=3).pencil[0]]


@pytest.mark.parametrize("whole", ["int64", "uint64", "Int64", object, "category", "Sparse[int]"])
@pytest.mark.parametrize("other", ["float64", "float32", "Float64", "int8", "uint64", "bool"])
def test_each_column_of_a_frame_keeps_its_type(whole, other):
    columns = {"nrows": pd.Series([LONG, 0], dtype=whole), "b": pd.Series([0, 1]).astype(other)}
    assert rows(pd.DataFrame(columns)) == [[LONG, 0], [0, 1]]


@pytest.mark.parametrize("container", [np.array, pd.DataFrame, scipy.sparse.coo_array, list])
def test_long_doubles_keep_every_bit(container):
    limits = np.finfo(np.longdouble)
    array = np.array([[1 + limits.eps]], np.longdouble)
    assert rows(container(array)) == [[1 + Fraction(1, 2 ** int(limits.nmant))]]


@pytest.mark.parametrize(("index", "columns"), [("uv", "vu"), ([0, 1], ["1", "0"])])
def test_columns_follow_the_row_labels(index, columns):
    with pytest.warns(UserWarning, match="order of the row labels"):
        assert rows(pd.DataFrame([[1, 2], [2, 1]], list(index), list(columns))) == [[2, 1], [1, 2]]


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"])
def test_sparse_duplicates_do_not_overflow(dtype):
    top = int(np.iinfo(dtype).max)
    data, zeros = np.array([top] * 3, dtype), [0] * 3
    for matrix in (
        scipy.sparse.coo_array((data, (zeros, zeros))),
        scipy.sparse.csr_array((data, zeros, [0, 3])),
        scipy.sparse.csc_matrix((data, zeros, [0, 3])),
        scipy.sparse.bsr_array((data.reshape(3, 1, 1), zeros, [0, 3])),
    ):
        assert rows(matrix) == [[3 * top]] and matrix.nnz == 3


@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"])
def test_every_sparse_layout(layout):
    given = [[LONG, 1], [1, 0]]
    assert rows(scipy.sparse.coo_array(given).asformat(layout)) == given


def test_booleans_count_as_one():
    assert rows(list(np.eye(2, dtype=bool))) == [[1, 0], [0, 1]]
    with pytest.warns(UserWarning, match="each True counts as 1"):
        assert rows(scipy.sparse.coo_array(([True, True], ([0, 0], [0, 0])))) == [[2]]


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (np.ma.masked_equal([[2, 0], [0, 2]], 0), "masked"),
        (list(np.ma.masked_equal([[2, 0], [0, 2]], 0)), "masked"),
        (np.ones((2, 2), [("x", "f8")]), "records"),
        (np.ones((2, 2), "m8[ns]"), "time spans"),
        (list(np.ones((2, 2), "m8[ns]")), "not a number"),
        (np.ones((2, 2), "i8").astype("M8[ns]"), "dates"),
        (pd.DataFrame([[1, None], [None, 1]], dtype="Int64"), "row 1, column 2"),
        (pd.DataFrame(np.eye(3), list("uuv"), list("uvu")), "repeated labels"),
        ([frozenset([1, 2]), frozenset([2, 3])], "list of rows"),
        (aslinearoperator(np.eye(2)), "does not list its entries"),
        ([[1e30, 0, 0], [0, 2, -3], [0, -1, 2]], "only symmetric"),
        ([[1, 1e-17], [0, 1]], "may be rounding"),
    ],
)
def test_refusals(matrix, cause):
    with pytest.raises(InputError, match=cause):
        eig(matrix)
