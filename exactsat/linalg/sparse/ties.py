"""Exact eigenvectors for a rational eigenvalue, such as the zero of a Neumann problem."""

from fractions import Fraction

import numpy as np
from flint import arb_mat
from scipy.linalg import qr

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.sparse.pencil import ScaledPencil
from exactsat.linalg.sparse.ritz import FixedPoint, Ritz, approx_fixed_point, multiply, to_flint

_NOISE_BITS = 12


def proves_multiplicity(
    pencil: ScaledPencil, ritz: Ritz, point: Fraction, count: int, accuracy: int
) -> bool:
    """Whether `count` independent vectors are found with (H - point · C) z = 0, exactly.

    The Ritz vectors are good to about `accuracy` bits. False proves nothing.
    """
    try:
        with working_precision(2 * ritz.x.bits + 64):
            echelon, pivots = _approx_echelon(_approx_null_vectors(ritz, point, count))
        columns = [_approx_integer_multiple(z, echelon.bits, accuracy) for z in echelon.integers.T]
    except (TooFewBits, ZeroDivisionError):
        return False
    vectors = np.column_stack(columns)
    is_independent = to_flint(vectors[pivots]).rank() == count
    return is_independent and not pencil.pattern.multiply(pencil.shifted(point), vectors).any()


def _approx_null_vectors(ritz: Ritz, point: Fraction, count: int) -> FixedPoint:
    """The `count` Ritz vectors nearest the point, mixed by a step of inverse iteration."""
    if count == ritz.size:
        return ritz.x
    g = arb_mat(ritz.g)
    shifted = arb_mat(ritz.k) - g * to_ball(point + Fraction(1, 4**ritz.x.bits))
    start = arb_mat(np.random.default_rng(0).standard_normal((ritz.size, count)).tolist())
    mixture = shifted.solve(g * start, algorithm="approx")
    mixture /= max(abs(entry.mid()) for entry in mixture.entries())
    integers = multiply(ritz.x.integers, approx_fixed_point(mixture, 2 * ritz.x.bits))
    return FixedPoint(integers, 3 * ritz.x.bits)


def _approx_echelon(vectors: FixedPoint) -> tuple[FixedPoint, np.ndarray]:
    """The basis of their span that is the identity in some rows, and those rows."""
    count, bits = vectors.integers.shape[1], 2 * vectors.bits
    pivots = qr(vectors.normalised()[0].T, mode="r", pivoting=True)[1][:count]
    inverse = arb_mat(to_flint(vectors.integers[pivots])).inv()
    return FixedPoint(multiply(vectors.integers, approx_fixed_point(inverse, bits)), bits), pivots


def _approx_integer_multiple(vector: np.ndarray, bits: int, accuracy: int) -> np.ndarray:
    """The vector / 2^bits times a small common denominator, by continued fractions."""
    one, denominator = 1 << bits, 1
    largest = 2 ** max((accuracy - _NOISE_BITS) // 2, 0)
    while True:
        scaled = vector * denominator
        nearest = (scaled + one // 2) >> bits
        errors = abs(scaled - (nearest << bits))
        worst = int(errors.argmax())
        if errors[worst] * largest * 2 < one:
            return nearest
        factor = Fraction(scaled[worst], one).limit_denominator(largest).denominator
        denominator *= factor
        if factor == 1 or denominator > largest:
            raise TooFewBits("no small denominator fits")
