"""The lemmas behind a gap: each holds where it says so, and each check can fail."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat

import exactsat
from exactsat.arithmetic.precision import working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg import gap
from exactsat.linalg.approx import top
from exactsat.linalg.balls import ball_vector
from exactsat.linalg.tiles import one_tile


def floor_of(rows):
    size = len(rows)
    return gap.prove_floor(one_tile(arb_mat(rows)), np.arange(size), np.zeros(size))


def test_a_floor_lies_below_the_least_eigenvalue():
    assert all(0 < w < 1e-6 for w in floor_of([[1, 1 - 1e-6], [1 - 1e-6, 1]]))


@pytest.mark.parametrize(
    "corner", [1, 1 + 1e-12, arb(0.9, 0.11), arb(0, 1.01), arb("nan"), arb(2) ** 2000]
)
def test_no_floor_if_a_member_is_not_definite(corner):
    with pytest.raises(TooFewBits):
        floor_of([[1, corner], [0, 1]])


@pytest.mark.parametrize("factor", [np.zeros((2, 2)), np.eye(2) * 2**29, np.full((2, 2), 2.0**31)])
def test_a_false_factor_proves_nothing(factor, monkeypatch):
    monkeypatch.setattr(gap, "approx_factor", lambda *_: factor)
    with pytest.raises(TooFewBits):
        floor_of([[1, 1.5], [1.5, 1]])


def test_a_factor_whose_product_wraps_around_is_refused():
    factor = np.tril(np.full((20, 20), 2**30))
    with pytest.raises(TooFewBits, match="overflow"):
        gap._enclose_defect(factor @ factor.T, 0, factor)


@pytest.mark.parametrize(("least", "is_proven"), [(0.01, True), (0, False), (-0.01, False)])
def test_one_vector_decides_the_least_eigenvalue(least, is_proven):
    x = ball_vector(map(arb, [1, 0.001]))
    assert gap.is_proven_definite(x, x * [least, 3], ball_vector([arb(1)] * 2)) == is_proven


@pytest.mark.parametrize("seed", range(10))
def test_the_largest_eigenvalue_of_a_random_pencil(seed):
    rng = random.Random(seed)
    half, root = (
        np.array([[rng.randint(-9, 9) for _ in range(7)] for _ in range(7)]) for _ in "ab"
    )
    a, b = (half @ half.T).tolist(), (root @ root.T + 40 * np.eye(7, dtype=int)).tolist()
    with working_precision(140):
        _, lower, upper = gap.enclose_largest(arb_mat(a), arb_mat(b), 100)
    truth = exactsat.eig(a, b, digits=60)
    assert lower <= truth.lower and truth.upper <= upper < lower * (1 + Fraction(1, 2**98))


def test_a_double_eigenvalue_has_no_gap():
    with pytest.raises(TooFewBits):
        gap.enclose_largest(arb_mat([[2, 0], [0, 2]]), arb_mat([[1, 0], [0, 1]]), 30)


def test_a_factor_that_float64_cannot_invert_has_no_gap(monkeypatch):
    monkeypatch.setattr(top, "approx_factor", np.zeros_like)
    with pytest.raises(TooFewBits):
        gap.enclose_largest(arb_mat([[3, 0], [0, 2]]), arb_mat([[1, 0], [0, 1]]), 30)
