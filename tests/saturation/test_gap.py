"""The gap, forced on small cells, against the route that needs none."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

import exactsat
from exactsat.arithmetic.precision import working_precision
from exactsat.errors import InputError, TooFewBits
from exactsat.linalg import gap as lemmas
from exactsat.linalg import tiles
from exactsat.linalg.approx.top import Top
from exactsat.linalg.balls import ball_vector, to_array
from exactsat.linalg.tiles import to_matrix
from exactsat.saturation import limits, peaks
from exactsat.saturation.blocks import LineBlock, blocks_of, parts_of
from exactsat.saturation.cell import read_cell
from exactsat.saturation.certify import enclose_coefficient
from exactsat.saturation.discrete import enclose_tiles
from exactsat.saturation.products import enclose_products
from exactsat.saturation.shifts import progression_shifts

PROBLEMS = ["A1", "A2", "A3", "A4", "A5", "B1", "B2", "B3", "B4", "C"]


def random_cell(seed):
    rng = random.Random(seed)
    p = rng.randint(4, 9)
    q = p + rng.randint(2, 6)
    aspect = rng.choice([1, 1, 2, "2/7"])
    return read_cell(PROBLEMS[seed % 10], p, q, q + rng.randint(2, 9), aspect)


@pytest.fixture
def truth(monkeypatch):
    def by_inertia(cell):
        with monkeypatch.context() as patch:
            patch.setattr(peaks, "is_worth_a_gap", lambda *_: False)
            patch.setattr(peaks, "_MIN_ORDER", 10**6)
            return enclose_coefficient(cell, 50, 180)

    return by_inertia


def square_by_gap(cell, bits, guard):
    """With no other route to fall back on."""
    lower = upper = Fraction(1)
    with working_precision(bits + guard):
        for block in blocks_of(cell):
            for found in peaks.peaks_by_gap(block, cell, bits, guard, lower):
                lower, upper = max(lower, found.lower), max(upper, found.upper)
    return lower, upper


def holds(square, coefficient):
    return square[0] <= coefficient.lower**2 and coefficient.upper**2 <= square[1]


@pytest.mark.parametrize("seed", range(30))
def test_the_gap_gives_the_digits_of_the_other_route(seed, truth):
    cell = random_cell(seed)
    square = square_by_gap(cell, 100, 40)
    assert holds(square, truth(cell))
    assert square[1] - square[0] < 1e-28


@pytest.mark.parametrize("seed", range(20))
def test_products_are_those_of_the_gram_matrices(seed):
    cell, rng = random_cell(seed), random.Random(seed)
    shifts = progression_shifts(cell.r, cell.aspect, 20, 80)
    for block in (b for b in blocks_of(cell) if not isinstance(b, LineBlock)):
        with working_precision(shifts.precisions.outer):
            grams = [enclose_tiles(block, cell.p, n, cell.aspect, shifts) for n in (cell.r, cell.q)]
            for part, *pair in zip(parts_of(block, cell.p, cell.aspect), *grams, strict=True):
                x = ball_vector(arb(rng.randint(-9, 9)) for _ in part.kept)
                expected = np.array([to_array(to_matrix(g, part.kept)) @ x for g in pair])
                found = enclose_products(block, part, cell, shifts, x)
                assert all(d.contains(0) and d.rad() < 1e-12 for d in (found - expected).flat)


def test_starved_bits_widen_or_fail_but_never_miss(truth, monkeypatch):
    rng, outcomes = random.Random(1), []
    for seed in range(40):
        cell = random_cell(seed)
        monkeypatch.setattr(peaks, "COARSE_BITS", rng.choice([4, 10, 20, 34]))
        monkeypatch.setattr(peaks, "_COARSE_GUARD", rng.choice([0, 10, 28]))
        try:
            square = square_by_gap(cell, rng.choice([4, 12, 30]), rng.choice([2, 30, 60]))
        except TooFewBits:
            outcomes.append(False)
            continue
        outcomes.append(True)
        assert holds(square, truth(cell))
    assert 5 < sum(outcomes) < 38


class SecondVector(Top):
    """Offers the second eigenpair as the first, with a gap below that."""

    def __init__(self, a, b):
        super().__init__(a, b)
        first = self.middle + self._distances[-1] / 2
        self.middle = first - (self._distances[-1] + self._distances[-2]) / 2
        self.vector = self._others[:, -1] @ self._whiten
        self.lift = b @ self.vector


class SecondVectorUnderATrueGap(Top):
    def __init__(self, a, b):
        super().__init__(a, b)
        self.vector = self._others[:, -1] @ self._whiten


class Stuck(Top):
    """Stays with a vector that is right to three digits."""

    def __init__(self, a, b):
        super().__init__(a, b)
        self.vector = self.vector + 1e-3 * self._others[:, -1] @ self._whiten

    def improved(self, x, residual):
        return x


@pytest.mark.parametrize("suggestion", [SecondVector, SecondVectorUnderATrueGap, Stuck])
def test_a_false_suggestion_proves_nothing(suggestion, monkeypatch):
    monkeypatch.setattr(lemmas, "Top", suggestion)
    with pytest.raises(TooFewBits):
        square_by_gap(read_cell("A2", 6, 9, 14), 100, 40)


def test_a_failed_gap_falls_back(monkeypatch, truth):
    cell = read_cell("A5", 6, 9, 14)
    monkeypatch.setattr(peaks, "is_worth_a_gap", lambda *_: True)
    monkeypatch.setattr(lemmas, "Top", SecondVector)
    assert str(enclose_coefficient(cell, 50, 180)) == str(truth(cell))


def test_a_fallback_past_the_limit_is_refused_when_the_gap_fails(monkeypatch):
    def no_gap(*_):
        raise TooFewBits("no gap")

    assert limits.require_affordable(read_cell("A2", 1000, 2000), 110, 30, is_local=False) < 200
    monkeypatch.setattr(limits, "is_affordable", limits.is_within_joint_limit)
    monkeypatch.setattr(peaks, "peaks_by_gap", no_gap)
    with pytest.raises(InputError, match="no gap .* past the joint limit"):
        exactsat.certify("A2", 1000, 2000)


def test_a_second_attempt_keeps_to_the_gap_if_whole_matrices_are_past_the_limit(monkeypatch):
    cell, tried = read_cell("A2", 600, 1200), []
    assert limits.require_affordable(cell, 670, 200, is_local=False) < 3600
    assert not limits.is_worth_a_gap(cell, 1340)
    monkeypatch.setattr(peaks, "peaks_by_gap", lambda block, *_: tried.append(block) or [])
    monkeypatch.setattr(peaks, "_peaks_of_pencils", None)
    peaks.enclose_square(cell, 1340, 40)
    assert tried == blocks_of(cell)


@pytest.mark.parametrize("problem", ["A2", "A3", "C"])
def test_the_worst_load_by_the_gap_has_its_ratio(problem, monkeypatch):
    from exactsat.saturation.exact import exact_ratio_of
    from exactsat.saturation.worst_load import find_worst_load

    monkeypatch.setattr(peaks, "is_worth_a_gap", lambda *_: True)
    monkeypatch.setattr(peaks, "_peaks_of_pencils", None)
    found = find_worst_load(cell := read_cell(problem, 4, 6, 8), 20)
    assert exact_ratio_of(cell, found.coefficients, 20).value == found.coefficient.value


@pytest.mark.parametrize("seed", range(10))
def test_tiny_tiles(seed, truth, monkeypatch):
    expected = truth(cell := random_cell(seed))
    monkeypatch.setattr(tiles, "_MIN_TILE", 2)
    monkeypatch.setattr(lemmas, "_BAND", 3)
    assert holds(square_by_gap(cell, 100, 40), expected)


def test_several_tiles(truth):
    cell = read_cell("B3", 100, 104, 110)
    assert holds(square_by_gap(cell, 100, 40), truth(cell))
