"""Ranges and lists of indices."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from exactsat import InputError, Undecided, eig, eigs
from tests.linalg.pencils.models import encloses, line

DIAGONAL = np.diag([3, 1, 2, 6, 5, 4])


@pytest.mark.parametrize(
    ("indices", "expected"),
    [
        ("2-4", [2, 3, 4]),
        ("2..4", [2, 3, 4]),
        ("5, 1,-1", [5, 1, -1]),
        ("-3..-1", [-3, -2, -1]),
        ("4..-1", [4, 5, 6]),
        ("1-2,2-3,1", [1, 2, 3]),
        ("6,-1", [6, -1]),
        (range(1, 6, 2), [1, 3, 5]),
        ([2, "4-5"], [2, 4, 5]),
        (np.array([3, -6]), [3, -6]),
        (2, [2]),
    ],
    ids=str,
)
def test_results_come_in_the_order_asked(indices, expected):
    results = eigs(DIAGONAL, indices=indices, digits=1)
    assert [(x.index, str(x)) for x in results] == [(k, str(k % 7)) for k in expected]


@pytest.mark.parametrize(
    ("indices", "cause"),
    [
        ("0-2", "no index 0"),
        (range(3), "no index 0"),
        ("1-7", "index"),
        ("-7", "index"),
        ("4-2", "empty"),
        ("-1..-3", "empty"),
        ("-1..2", "empty"),
        ("1-", "index"),
        ("1-2-3", "index"),
        ("first", "index"),
        ([1.5], "index"),
        ([], "indices"),
        ("", "ind"),
    ],
    ids=str,
)
def test_bad_indices(indices, cause):
    with pytest.raises(InputError, match=cause):
        eigs(DIAGONAL, indices=indices)


def test_too_many_indices():
    with pytest.raises(InputError, match="past the limit of 5000"):
        eigs(sparse.coo_array((10**6, 10**6)), indices="1..-1")


def test_a_range_longer_than_one_run_of_lanczos(sparse_route):
    a, b, values = line(40)
    results = eigs(a, b, indices="3-37", digits=8)
    assert [x.index for x in results] == list(range(3, 38))
    assert all(encloses(x, values[x.index - 1]) for x in results)


def test_one_index_gives_the_result_of_eig(route):
    a, b, _ = line(8)
    (result,) = eigs(a, b, indices=[-2])
    assert result == eig(a, b, index=-2) == pickle.loads(pickle.dumps(result))
    assert result.vector is None and "vector_error" not in result.to_dict()


def test_an_undecided_index_keeps_the_others(route):
    a, b, values = line(8, neumann=True)
    a = a.toarray() + b.toarray() * Fraction(1, 10**400)
    with pytest.raises(Undecided, match="^eigenvalue 1: ") as caught:
        eigs(a, b, indices="2,1,3", digits=5, max_bits=200)
    results = caught.value.best
    assert [(x.index, x.decided) for x in results] == [(2, True), (1, False), (3, True)]
    assert all(encloses(x, values[x.index - 1]) for x in results)
