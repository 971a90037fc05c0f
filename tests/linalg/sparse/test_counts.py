"""One-sided counts and the least mass, against exact inertia."""

from contextlib import suppress
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from exactsat.errors import TooFewBits
from exactsat.linalg.sparse import counts
from exactsat.linalg.sparse.counts import AT_LEAST, AT_MOST, Guesses, bound_least_mass, count_below
from tests.linalg.oracle import exact, inertia, rational
from tests.linalg.pencils.models import box, line
from tests.linalg.sparse.pencils import DEFINITE, Case, random_case


def checked_counts(case, wall, *hints):
    """The proven range of the count. A side that fails says nothing."""
    least, most = 0, case.size
    with suppress(TooFewBits):
        least = count_below(case.pencil, wall, AT_LEAST, *hints)
    with suppress(TooFewBits):
        most = count_below(case.pencil, wall, AT_MOST, *hints)
    below, not_above = case.counts(wall)
    assert least <= below and not_above <= most
    return least, most


@pytest.mark.parametrize("difficulty", DEFINITE)
def test_counts_are_sharp_away_from_eigenvalues(difficulty):
    case = random_case(difficulty)
    for wall in (Fraction(-(10**40)), Fraction(1, 7), Fraction(5, 3), Fraction(10**40)):
        assert checked_counts(case, wall) == case.counts(wall)


@pytest.mark.parametrize("difficulty", DEFINITE)
def test_counts_hold_within_rounding_of_an_eigenvalue(difficulty):
    case = random_case(difficulty)
    for value in case.pairs.values[::3]:
        least, most = checked_counts(case, Fraction(value))
        assert most - least < case.size


@pytest.mark.parametrize("offset", [0, Fraction(1, 10**40), Fraction(-1, 10**40)])
def test_the_two_sides_straddle_an_exact_eigenvalue(offset):
    case = Case(*line(8, neumann=True)[:2])
    assert checked_counts(case, Fraction(offset)) == (0, 1)


def test_a_zero_diagonal_needs_no_pivoting():
    case = Case(np.eye(10, k=1) + np.eye(10, k=-1), np.eye(10))
    assert checked_counts(case, Fraction(0), case.pairs) == (5, 5)


def test_eigenvectors_let_a_wall_stand_in_a_narrow_gap():
    case = Case([[1, 2.0**-40], [2.0**-40, 1]], np.eye(2))
    assert checked_counts(case, case.wall(1), case.pairs) == (1, 1)


@pytest.mark.parametrize("care", [2.0**-22, 1, 2.0**40])
def test_false_hints_cost_only_sharpness(care):
    case, rng = random_case("plain"), np.random.default_rng(0)
    hints = Guesses(rng.standard_normal(2), 1e-6 * rng.standard_normal((case.size, 2)))
    for index in (1, 6, 11):
        least, most = checked_counts(case, case.wall(index), hints, care)
        assert least <= index <= most


def is_least_mass(case, mass):
    return mass > 0 and inertia(case.c - exact(np.eye(case.size)) * rational(mass))[0] == 0


@pytest.mark.parametrize("difficulty", ["plain", "scaled"])
def test_least_mass_of_a_dominant_matrix(difficulty):
    case = random_case(difficulty)
    assert is_least_mass(case, bound_least_mass(case.pencil))


def test_least_mass_of_bilinear_elements_is_of_the_right_size():
    case = Case(*box(4, 4)[:2])
    mass = bound_least_mass(case.pencil)
    assert is_least_mass(case, mass) and not is_least_mass(case, 100 * mass)


def nearly_singular(seed, least):
    """With a smallest eigenvalue of exactly `least`."""
    root = np.random.default_rng(seed).integers(1, 4, (5, 8)) * [1, -1, 1, 1, -1, 1, 1, 1]
    return Case(np.eye(8), root.T @ root + np.eye(8, dtype=object) * least)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("bits", [0, 10, 19, 20, 21, 30])
def test_least_mass_of_an_ill_conditioned_matrix(bits, seed):
    case = nearly_singular(seed, Fraction(1, 2**bits))
    assert is_least_mass(case, bound_least_mass(case.pencil))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("least", [0, Fraction(-1, 2**200), Fraction(-1, 2**45), Fraction(-1, 2)])
def test_no_least_mass_without_definiteness(least, seed):
    with pytest.raises(TooFewBits):
        bound_least_mass(nearly_singular(seed, least).pencil)


def test_positive_pivots_alone_are_no_proof(monkeypatch):
    honest = counts.approx_symmetric_lu

    def without_signs(*arguments, **settings):
        factors = honest(*arguments, **settings)
        return SimpleNamespace(L=factors.L, U=abs(factors.U), perm_c=factors.perm_c)

    monkeypatch.setattr(counts, "approx_symmetric_lu", without_signs)
    with pytest.raises(TooFewBits):
        bound_least_mass(Case(np.eye(2), [[1, 1], [1, 1]]).pencil)


def test_weak_dominance_is_no_proof():
    stiffness, mass, _ = line(8, neumann=True)
    with pytest.raises(TooFewBits):
        bound_least_mass(Case(mass, stiffness).pencil)
