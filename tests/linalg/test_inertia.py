"""Verified eigenvalues of pencils whose eigenvalues are known by construction."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb, arb_mat, fmpq_mat

from exactsat.arithmetic.precision import to_fmpq, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg import balls, inertia


def random_pencil(rng):
    """(XᵀDX, XᵀX) and the sorted diagonal of D, with ties and clusters at many scales."""
    size = rng.randint(1, 9)
    values = sorted(
        rng.randint(-2, 2) + Fraction(rng.randint(0, 2), 10 ** rng.choice([0, 5, 12, 25]))
        for _ in range(size)
    )
    spread = rng.choice([2, 2, 1000])
    x = fmpq_mat(
        [
            [rng.randint(-spread, spread) if i < j else int(i == j) for j in range(size)]
            for i in range(size)
        ]
    )
    d = fmpq_mat([[to_fmpq(v) * (i == j) for j in range(size)] for i, v in enumerate(values)])
    return x.transpose() * d * x, x.transpose() * x, values


def enclose(a, b, index, bits, precision):
    with working_precision(precision):
        return inertia.enclose_eigenvalue(arb_mat(a), arb_mat(b), index, bits)[:2]


@pytest.mark.parametrize("seed", range(60))
def test_every_index_is_enclosed_narrowly(seed):
    a, b, values = random_pencil(random.Random(seed))
    for index, value in enumerate(values):
        low, high = enclose(a, b, index, 150, 600)
        assert low < value < high < low + Fraction(1, 2**140)


def test_starved_precision_never_misses():
    rng, answered = random.Random(0), 0
    for _ in range(300):
        a, b, values = random_pencil(rng)
        index = rng.randrange(len(values))
        try:
            low, high = enclose(a, b, index, 100, rng.randint(4, 70))
        except TooFewBits:
            continue
        answered += 1
        assert low < values[index] < high
    assert answered > 100


SPOILS = {
    "value": lambda s: replace(s, value=s.value + arb("1e-20")),
    "signs": lambda s: replace(s, far_signs=[-sign for sign in s.far_signs]),
    "near": lambda s: replace(s, near=arb_mat([[x + 1e-9 for x in r] for r in s.near.tolist()])),
    "far": lambda s: replace(s, far=s.far * 0),
    "missing": lambda s: replace(s, far=arb_mat(0, s.far.ncols()), far_signs=[]),
}


@pytest.mark.parametrize("spoil", SPOILS)
def test_spoiled_approximation_widens_or_is_refused(monkeypatch, spoil):
    honest = inertia.approx_splitting
    monkeypatch.setattr(inertia, "approx_splitting", lambda *given: SPOILS[spoil](honest(*given)))
    rng, noticed = random.Random(3), 0
    for _ in range(30):
        a, b, values = random_pencil(rng)
        index = rng.randrange(len(values))
        try:
            low, high = enclose(a, b, index, 100, 500)
            assert low < values[index] < high
            noticed += high - low > 2**-90
        except TooFewBits:
            noticed += 1
    assert noticed > 10


def test_approximation_of_another_index_is_refused(monkeypatch):
    honest = inertia.approx_splitting
    monkeypatch.setattr(inertia, "approx_splitting", lambda a, b, _, *rest: honest(a, b, 0, *rest))
    with pytest.raises(TooFewBits):
        enclose([[1, 0], [0, 2]], [[1, 0], [0, 1]], 1, 100, 200)


def test_sliced_product_equals_the_whole(monkeypatch):
    monkeypatch.setattr(balls, "_WORK_PER_CALL", 1)
    left, right = arb_mat(150, 2, range(300)), arb_mat(2, 3, range(6))
    assert balls.multiply(left, right) == left * right
