"""Lemma 4 and its bisection, against the dense route and against exact spectra."""

import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import sparse

from exactsat import Undecided, eig, eigs
from exactsat.arithmetic.precision import working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.pencils import bisection, routes
from exactsat.linalg.pencils.sparse import SparseSpectrum
from exactsat.linalg.sparse.pencil import Pattern
from exactsat.linalg.sparse.pivots import enclose_inertia, exact_inertia
from exactsat.messages import heard_by
from tests.linalg.pencils import assembled
from tests.linalg.pencils.routes import only


def by_pivots(*pencil, **settings):
    def fail(self, *_):
        self.may_bisect = True
        raise Undecided("floats gave up")

    with only("sparse"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(SparseSpectrum, "_enclose_in_group", fail)
        return eigs(*pencil, **settings)


def random_pencil(seed):
    """With a kernel of A, multiple eigenvalues and, for odd seeds, a singular B."""
    rng = np.random.default_rng(seed)
    mixture = np.tril(rng.integers(-2, 3, (7, 7)), -1) + np.eye(7, dtype=int)
    values, masses = rng.integers(-2, 3, 7), rng.integers(1, 4, 7)
    values[0], masses[0] = 1, 1 - seed % 2
    exact = sorted(Fraction(int(x), int(y)) for x, y in zip(values, masses, strict=True) if y)
    return *(mixture @ np.diag(x) @ mixture.T for x in (values, masses)), exact


@pytest.mark.parametrize("seed", range(12))
def test_exact_spectra(seed):
    a, b, exact = random_pencil(seed)
    found = by_pivots(a, b, indices="1..-1", digits=20)
    assert all(x.lower <= value <= x.upper for x, value in zip(found, exact, strict=True))


def test_starved_pivots_never_miscount():
    outcomes = Counter()
    for seed, bits in product(range(40), (None, 2, 5, 9, 20, 99)):
        a, _, exact = random_pencil(2 * seed)
        matrix = SparseMatrix.from_integers(7, *a.nonzero(), a[a != 0].tolist())
        pattern, count = Pattern(matrix, matrix), enclose_inertia if bits else exact_inertia
        with suppress(TooFewBits), working_precision(bits or 64):
            found = count(pattern, pattern.spread(matrix))
            assert found[:2] == (sum(x < 0 for x in exact), exact.count(0))
            outcomes[bits] += 1
    assert 40 == outcomes[None] >= outcomes[99] > outcomes[2]


def test_a_lying_secant_costs_only_time(monkeypatch):
    monkeypatch.setattr(bisection, "_approx_share", lambda *_: Fraction(random.Random(0).random()))
    a, b = assembled.maxwell(assembled.square(3, 0.2))
    settings = {"indices": [1, 4, 5], "digits": 8, "symmetrize": True}
    assert [x.value for x in by_pivots(a, b, **settings)] == [
        x.value for x in eigs(a, b, **settings)
    ]


def test_the_cap_leaves_a_true_enclosure():
    with pytest.raises(Undecided, match="cap of 40 bits") as undecided:
        by_pivots([[2, 1], [1, 1]], indices=1, max_bits=40)
    (best,), truth = undecided.value.best, eig([[2, 1], [1, 1]], index=1)
    assert best.lower <= truth.lower <= best.upper < best.lower + 1e-9


def test_a_rounding_tie_is_proven():
    (found,) = by_pivots(np.array([[17, 8], [8, 17]]), indices=2, digits=1)
    assert found.lower == found.upper == 25


@pytest.mark.parametrize("shake", [0, 0.2])
def test_a_kernel_past_the_size_of_a_group_needs_no_dense_route(shake, sparse_route):
    stiffness, *_, mass = assembled.interior_penalty(assembled.square(11, shake))
    first, last, next_one = eigs(stiffness, mass, indices=[1, 242, 243], digits=6, symmetrize=True)
    assert -1e-11 < first.lower <= last.upper < 1e-11
    assert next_one.lower > 1


def test_a_slow_fall_back_is_announced(monkeypatch, as_if_large):
    def fail(*_):
        raise Undecided("floats gave up")

    monkeypatch.setattr(routes, "_LONG_SECONDS", 0)
    monkeypatch.setattr(SparseSpectrum, "enclose", fail)
    remarks = []
    with heard_by(remarks.append):
        eig(sparse.diags([1.0, 2.0, 1.0], [-1, 0, 1], (5, 5)))
    assert remarks == ["this needs the dense proof, which may take 0 seconds"]


def test_exact_counts_pass_a_zero_pivot():
    for seed in range(200):
        half = np.triu(np.random.default_rng(seed).integers(-1, 2, (6, 6)), seed % 2)
        a, values = half + half.T, np.linalg.eigvalsh(half + half.T)
        matrix = SparseMatrix.from_integers(6, *a.nonzero(), a[a != 0].tolist())
        found = exact_inertia(pattern := Pattern(matrix, matrix), pattern.spread(matrix))
        assert found[:2] == ((values < -1e-9).sum(), (abs(values) < 1e-9).sum())
