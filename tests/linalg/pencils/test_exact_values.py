"""Zeros and rounding ties, which no precision settles, on both routes."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from exactsat import Undecided, eig, eigs
from tests.linalg.oracle import exact, holds_eigenvalue
from tests.linalg.pencils.models import box, line


def neumann_shifted_to(value):
    """A pencil whose smallest eigenvalue is this one."""
    a, b = (x.toarray().astype(object) for x in line(9, neumann=True)[:2])
    return a + value * b, b


def test_a_zero_amid_the_spectrum_of_a_zero_diagonal():
    paths = (sparse.eye(size, k=1) + sparse.eye(size, k=-1) for size in (45, 47))
    assert eig(sparse.kronsum(*paths), index=1058).value == "0"


def test_each_floating_part_gives_one_zero(route):
    a = sparse.block_diag([line(size, neumann=True)[0] for size in (3, 4, 6)])
    *zeros, next_one = eigs(a, indices="1-4", digits=6)
    assert all((x.lower, x.upper, str(x)) == (0, 0, "0") for x in zeros)
    assert str(next_one) == "0.267949"  # 2 - √3


def test_rigid_modes_that_are_not_constant(route):
    curvature = np.diff(np.eye(12, dtype=int), 2, axis=0) * np.arange(1, 13)
    first, second, third = eigs(curvature.T @ curvature, indices="1-3")
    assert str(first) == str(second) == "0" and third.lower > 0


def test_a_zero_inside_the_spectrum(route):
    below, zero, above = eigs(np.eye(9, k=1) + np.eye(9, k=-1), indices="4-6", digits=5)
    assert [str(below), str(zero), str(above)] == ["-0.61803", "0", "0.61803"]


def test_a_zero_with_a_singular_mass(route):
    assert str(eig(line(9, neumann=True)[0], np.diag([1, 0, 0] * 3), index=1)) == "0"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(5, 4), "1.2"),
        (Fraction(27, 20), "1.4"),
        (Fraction(-27, 20), "-1.4"),
        (Fraction(5, 4) + Fraction(1, 10**60), "1.3"),
        (Fraction(27, 20) - Fraction(1, 10**60), "1.3"),
        (Fraction(1, 10**60), "1.0e-60"),
        (Fraction(-1, 10**60), "-1.0e-60"),
    ],
)
def test_ties_go_to_even_and_their_neighbours_do_not(value, text, route):
    result = eig(*neumann_shifted_to(value), index=1, digits=2)
    assert str(result) == text and result.lower <= value <= result.upper


def test_a_value_too_small_for_the_cap_is_not_called_zero(route):
    tiny = Fraction(1, 10**400)
    with pytest.raises(Undecided) as caught:
        eig(*neumann_shifted_to(tiny), index=1, max_bits=300)
    assert caught.value.best.lower < 0 < tiny < caught.value.best.upper


def test_rounded_entries_have_no_exact_zero(route):
    a, b, _ = box(3, 4, neumann=True)
    a = a * 0.1 + sparse.identity(12) / 3 - sparse.identity(12) / 3
    result = eig(a, b, index=1, digits=10)
    assert 0 < abs(result.lower) < 1e-15
    assert holds_eigenvalue(exact(a), exact(b), 1, result.lower, result.upper)
