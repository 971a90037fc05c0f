"""One-sided counts of eigenvalues, and definiteness, from float factors checked by Lemma 1."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from exactsat.errors import TooFewBits
from exactsat.linalg.approx.sparse_lu import approx_symmetric_lu
from exactsat.linalg.sparse.pencil import ScaledPencil, bit_lengths, is_permutation
from exactsat.linalg.sparse.slack import Slack, bound_slack

AT_LEAST, AT_MOST = 1, -1  # The sides s of Lemma 1.

_LARGEST_NUDGE = 2.0**-20
_BLIND_NUDGE = 2.0**-36  # With no eigenvector to go by. Most factors need less.
_RETRIES = 3
# Nudges for C, each with the size below which entries of L are dropped to save time.
_DEFINITE_TRIALS = ((2.0**-6, 2.0**-16), *((2.0**-bits, 0.0) for bits in (26, 36, 41, 46)))


class Guesses(NamedTuple):
    """Unproven eigenvalues, and their C-orthonormal vectors as columns."""

    values: np.ndarray
    vectors: np.ndarray


class _Rounded(NamedTuple):
    """Entry (i, j) is an integer over 2^(exponents[i] + exponents[j]), rounded once."""

    matrix: Any
    exponents: np.ndarray


@np.errstate(all="ignore")  # Lemma 1 rejects what overflows.
def count_below(
    pencil: ScaledPencil, wall: Fraction, side: int, near: Guesses | None = None, care: float = 1
) -> int:
    """A number p: AT_LEAST p eigenvalues lie below the wall, or AT_MOST p lie at or below it.

    C must be positive definite. p is sharp if the nudge of the diagonal moves no eigenvalue across
    the wall, which the pairs `near` it and more `care` help to avoid. Else TooFewBits.
    """
    h, c = (entries[pencil.pattern.diagonal] for entries in (pencil.h, pencil.c))
    weights = abs(h) * wall.denominator + c * abs(wall.numerator)
    weights = np.where(weights.astype(bool), weights, c)
    rounded = _balanced(pencil, pencil.shifted(wall), weights)
    room = _BLIND_NUDGE if near is None else _approx_room(pencil, wall, rounded, near)
    nudges = np.full(len(h), min(_LARGEST_NUDGE, room) / care)
    for _ in range(_RETRIES):
        negatives, (slack, need) = _checked_factors(rounded.matrix, side, nudges)
        if (slack > 0).all():
            return negatives
        nudges = np.maximum(np.maximum(nudges, 8 * need), min(room, 64 * need.max()))
    raise TooFewBits("the factors are too inaccurate to count eigenvalues")


def bound_least_mass(pencil: ScaledPencil) -> Fraction:
    """A number g > 0 with C ⪰ g I. TooFewBits if none is found."""
    pattern = pencil.pattern
    diagonal = pencil.c[pattern.diagonal]
    excess = (2 * diagonal - np.add.reduceat(abs(pencil.c), pattern.starts[:-1])).min()
    if excess > 0:  # Gershgorin's discs, exactly.
        return Fraction(excess, 2**pencil.bits)
    rounded = _balanced(pencil, pencil.c, diagonal)
    for nudge, negligible in _DEFINITE_TRIALS:
        try:
            nudges = np.full(pattern.size, nudge)
            negatives, (slack, _) = _checked_factors(rounded.matrix, AT_MOST, nudges, negligible)
        except TooFewBits:
            continue
        if negatives == 0 and (slack > 0).all():
            return Fraction(slack.min()) * 4 ** int(rounded.exponents.min()) / 2**pencil.bits
    raise TooFewBits("float64 does not show the matrix to be positive definite")


def _balanced(pencil: ScaledPencil, entries: np.ndarray, weights: np.ndarray) -> _Rounded:
    """The congruence by powers of two that brings the `weights` of the rows to about 1."""
    pattern, exponents = pencil.pattern, bit_lengths(weights) // 2
    powers = np.ones(pattern.size, object) << exponents.astype(object)
    divisors = powers[pattern.rows] * powers[pattern.columns]
    return _Rounded(pattern.rounded(entries, divisors), exponents)


def _checked_factors(
    matrix: Any, side: int, nudges: np.ndarray, negligible: float = 0
) -> tuple[int, Slack]:
    """The number of negative pivots of the nudged matrix, and the slack of its rows."""
    try:
        factors = approx_symmetric_lu(matrix + sparse.diags(side * nudges), is_ordered=True)
    except RuntimeError:
        raise TooFewBits("a pivot is zero") from None
    lower, pivots, order = factors.L, factors.U.diagonal(), np.argsort(factors.perm_c)
    del factors
    if not is_permutation(order, len(nudges)):
        raise TooFewBits("the factors leave out unknowns")
    lower.data[abs(lower.data) < negligible] = 0
    lower.eliminate_zeros()
    slack, need = bound_slack(matrix[order][:, order], lower, pivots, side)
    ranks = np.argsort(order)
    return int((pivots < 0).sum()), Slack(slack[ranks], need[ranks])


def _approx_room(pencil: ScaledPencil, wall: Fraction, rounded: _Rounded, near: Guesses) -> float:
    """A nudge that moves none of these eigenvalues by more than 1/16 of the way to the wall."""
    unit_bits = pencil.bits + wall.denominator.bit_length() - 1
    weights = np.ldexp(1.0, 2 * rounded.exponents - unit_bits)
    return float((abs(near.values - float(wall)) / (weights @ near.vectors**2)).min()) / 16
