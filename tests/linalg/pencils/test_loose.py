"""Unknowns that are coupled to no other, merged with the rest by their exact values."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from exactsat import InputError, eig, eigs, eigs_above
from tests.linalg.pencils.models import MP, box, encloses

pytestmark = pytest.mark.usefixtures("as_if_large")

PAIR = [[2, 1], [1, 2]]  # With the eigenvalues 1 and 3.


def beside_pair(*diagonal, pair=PAIR):
    return sparse.block_diag([np.diag(diagonal[:1]), pair, np.diag(diagonal[1:])])


def test_loose_values_below_between_at_and_above_the_others():
    a = beside_pair(3, 0, 2, 4, 1, -1, 1, 0)
    expected = [-1, 0, 0, 1, 1, 1, 2, 3, 3, 4]
    assert [Fraction(str(x)) for x in eigs(a, indices="1..-1", digits=3)] == expected
    for bound in range(-2, 5):
        assert eigs_above(a, above=bound).count_not_above == sum(x <= bound for x in expected)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_copy_of_a_value_gets_a_vector_of_its_own():
    a = beside_pair(3, 0, 1, 1, 0)
    results = eigs(a, indices="1..-1", vectors=True)
    vectors = np.column_stack([x.vector for x in results])
    assert np.allclose(vectors.T @ vectors, np.eye(7))
    assert np.allclose(a @ vectors, vectors * [float(x.lower) for x in results])


def test_values_are_exact_quotients_and_massless_unknowns_add_none():
    a, b = beside_pair(1, 5, 0), beside_pair(3, 0, 7, pair=np.eye(2))
    results = eigs(a, b, indices="1..-1", digits=3)
    assert [str(x) for x in results] == ["0", "0.333", "1.00", "3.00"]
    assert results[1].lower == results[1].upper == Fraction(1, 3)


def test_coupled_unknowns_without_any_mass():
    b = beside_pair(2, 1, pair=np.zeros((2, 2)))
    assert [str(x) for x in eigs(beside_pair(1, 7), b, indices="1..-1", digits=1)] == ["0.5", "7"]
    with pytest.raises(InputError, match="null space of B"):
        eig(beside_pair(1, 7, pair=np.ones((2, 2))), b)


@pytest.mark.parametrize(
    ("stiffness", "mass", "cause"),
    [(0, 0, "row 4 is zero in both"), (1, -1, "row 4 is not positive")],
)
def test_bad_loose_unknowns_are_named(stiffness, mass, cause):
    with pytest.raises(InputError, match=cause):
        eig(beside_pair(1, stiffness), beside_pair(1, mass))


def test_a_complex_pencil_counts_loose_unknowns_once():
    a = beside_pair(2, 5, 0, pair=[[2, 1j], [-1j, 2]])
    assert [str(x) for x in eigs(a, indices="1..-1", digits=1)] == ["0", "1", "2", "3", "5"]


def test_thousands_of_dirichlet_rows():
    a, b, values = box(5, 6)
    a, b = (sparse.block_diag([sparse.identity(3000), x]) for x in (a, b))
    below, values = sum(x < 1 for x in values), sorted(values + [MP.one] * 3000)
    indices = [1, below, below + 1, below + 3000, below + 3001, 3030]
    assert all(encloses(x, values[x.index - 1]) for x in eigs(a, b, indices=indices))
