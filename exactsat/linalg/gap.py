"""The largest eigenvalue of a pencil, from a gap at low accuracy and products with one vector.

The lemmas are those of docs/proofs/gap.md. Whatever cannot be proven raises TooFewBits.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import endpoints, quiet_floats, to_ball
from exactsat.errors import TooFewBits
from exactsat.linalg.approx.top import Top, approx_factor, approx_scales
from exactsat.linalg.balls import approx_floats, ball_vector, to_array, to_balls
from exactsat.linalg.tiles import Tiles, gather, one_tile, order_of, upper_tiles
from exactsat.messages import track

_BITS = 30  # Of a factor's entries, so that their products fit in int64.
_MAX_EXPONENT = 200  # Keeps the scales, and what underflow can lose, well inside float64.
_READING_ERROR = 2**9  # Of a midpoint up to 2^60, read as a float and then as an integer.
_BAND = 64
_MIN_MARGIN_BITS = 50  # Lemma 2 applies only if t lies above the quotient by less than the floor.


class Attainment(NamedTuple):
    """The largest eigenvalue and the vector's own quotient both lie in [lower, upper]."""

    vector: np.ndarray
    lower: Fraction
    upper: Fraction


@quiet_floats()
def prove_floor(form: Tiles, kept: np.ndarray, u: np.ndarray) -> np.ndarray:
    """Lemma 1: exact w > 0 with T + v vᵀ >= diag(w), for each symmetric T in the balls.

    T is taken on the rows `kept`. v is u rounded, so it is 0 if u is.
    """
    middles = gather(form, approx_floats, kept)
    exponents = approx_scales(middles.diagonal() + u * u).clip(-_MAX_EXPONENT, _MAX_EXPONENT)
    exponents += _BITS
    matrix = _to_integers(np.ldexp(middles, exponents + exponents[:, None]), 2 * _BITS)
    blur = len(kept) * _READING_ERROR + _enclose_radii(form, kept, np.ldexp(1.0, exponents))
    z = _to_integers(np.ldexp(u, exponents), _BITS)
    matrix += np.outer(z, z)
    shift = min(4 * (len(kept) * 2**_BITS + blur), 2**59)
    factor = np.tril(_to_integers(approx_factor(matrix, shift), _BITS))
    floor = shift - _enclose_defect(matrix, shift, factor) - blur
    if floor <= 0:
        raise TooFewBits("the factor does not fit")
    return ball_vector(arb((floor, -2 * e)) for e in exponents.tolist())


def _enclose_radii(form: Tiles, kept: np.ndarray, scales: np.ndarray) -> int:
    """A bound on Σ scales[i] scales[j] radius[i, j], which bounds the norm of those radii.

    The width of a ball is twice its radius, which pays for the entries below the diagonal.
    """
    d = np.zeros((order_of(form), 1))
    d[kept, 0] = scales
    total = sum(
        (to_balls(d[rows].T) * tile * to_balls(d[columns]))[0, 0]
        for rows, columns, tile in upper_tiles(form)
    )
    low, high = endpoints(total)
    return math.ceil(high - low)


def _to_integers(floats: np.ndarray, bits: int) -> np.ndarray:
    if not (abs(floats) <= 2.0**bits).all():  # A NaN fails too.
        raise TooFewBits("an entry is out of range")
    return np.rint(floats).astype(np.int64)


def _enclose_defect(matrix: np.ndarray, shift: int, factor: np.ndarray) -> int:
    """A bound on ‖matrix - shift I - C Cᵀ‖₂, for a lower triangular factor C. All is exact."""
    size = len(matrix)
    _require_no_overflow(factor)
    defect = matrix - shift * np.eye(size, dtype=np.int64)
    for start in track(range(0, size, _BAND), "matrix product"):
        end = start + _BAND
        below, band = factor[start:, :end], factor[start:end, :end]
        defect[start:, start:end] -= np.einsum("ik,jk->ij", below, band)
    defect = abs(np.tril(defect))
    if defect.max() > 2**45:  # Then its sums could overflow.
        raise TooFewBits("the factor does not fit")
    return int((defect.sum(axis=0) + defect.sum(axis=1)).max())


def _require_no_overflow(factor: np.ndarray) -> None:
    """Rows with squared norms up to 2^61 keep each partial sum of C Cᵀ within 2^61."""
    coarse = abs(factor) // 2**10 + 1  # At least |C| / 2^10, and small enough to square and sum.
    if len(factor) > 2**16 or (coarse**2).sum(axis=1).max() > 2**41:
        raise TooFewBits("the product could overflow")


def prove_gap(a: Tiles, b: Tiles, kept: np.ndarray) -> tuple[Top, np.ndarray]:
    """A point top.middle > 0, and the floor of middle B - A with one lift."""
    with quiet_floats():
        top = Top(gather(a, approx_floats, kept), gather(b, approx_floats, kept))
    if not 0 < top.middle < math.inf:
        raise TooFewBits("the gap is out of range")
    return top, prove_floor(b * arb(top.middle) - a, kept, top.lift)


def has_floor(a: Tiles, b: Tiles, kept: np.ndarray, bound: Fraction) -> bool:
    """Whether bound B - A is proven positive definite, with no lift."""
    try:
        prove_floor(b * to_ball(bound) - a, kept, np.zeros(len(kept)))
    except TooFewBits:
        return False
    return True


def enclose_largest(a: arb_mat, b: arb_mat, bits: int) -> Attainment:
    """`enclose_top` for a pencil that is at hand."""

    def times(x: np.ndarray) -> np.ndarray:
        column = to_balls(x[:, None])
        return np.stack([to_array(matrix * column)[:, 0] for matrix in (a, b)])

    top, floor = prove_gap(one_tile(a), one_tile(b), np.arange(a.nrows()))
    return enclose_top(times, floor, Fraction(top.middle), top, bits)


@quiet_floats()
def enclose_top(
    times: Callable[[np.ndarray], np.ndarray],
    floor: np.ndarray,
    least: Fraction,
    top: Top,
    bits: int,
) -> Attainment:
    """The largest eigenvalue of (A, B), with B positive definite. `times` encloses A x and B x.

    For each t >= `least` there must be a v with t B - A + v vᵀ >= diag(floor).
    """
    x = ball_vector(map(arb, top.vector.tolist()))
    for _ in track(range(bits // 32 + 3), "products"):
        ax, bx = times(x)
        quotient = (x @ ax) / (x @ bx)
        low, high = endpoints(quotient)
        if low < least:
            raise TooFewBits("the quotient is not above the gap")
        if high - low > high / 2**bits:
            raise TooFewBits("the balls are too wide")
        t = high * (1 + Fraction(1, 2 ** max(bits + 1, _MIN_MARGIN_BITS)))
        if is_proven_definite(x, bx * to_ball(t) - ax, floor):
            return Attainment(x, low, t)
        x = top.improved(x, bx * quotient.mid() - ax)
    raise TooFewBits("the products do not settle")


def is_proven_definite(x: np.ndarray, y: np.ndarray, floor: np.ndarray) -> bool:
    """Lemma 2: whether T > 0 follows from y = T x, given T + v vᵀ >= diag(floor) > 0 for some v."""
    return bool(x @ y > y @ (y / floor))
