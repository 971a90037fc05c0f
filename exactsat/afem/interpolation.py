"""An entire function on a rectangle, as a polynomial with a proven remainder.

docs/proofs/afem-bounds.md has the argument, under "Loads that are entire functions".
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import acb, arb, arb_mat, fmpq

from exactsat.afem.formulas import Formula
from exactsat.afem.operators import BITS
from exactsat.arithmetic.precision import to_ball, working_precision

Box = tuple[Fraction, Fraction, Fraction, Fraction]  # x0, y0, x1, y1

DEGREES = (1, 2, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48)
ELLIPSES = (2, 3, 4, 6, 8, 16, 32, 64, 2**8, 2**11, 2**16, 2**24, 2**48, 2**100)
_LEBESGUE_ROOM = 16  # Twice the two directions, times more than any Lebesgue constant here.


class Interpolant(NamedTuple):
    """Orthonormal Legendre coefficients of g, with |f - g| <= `remainder` on the rectangle."""

    coefficients: arb_mat
    remainder: arb


def enclose_range(f: Formula, box: Box) -> arb:
    x, y = (middle + half * arb(0, 1) for middle, half in _intervals(box))
    return f(x, y)


def enclose_samples(f: Formula, box: Box, x_degree: int, y_degree: int) -> arb_mat:
    """The values at the Chebyshev extremal points."""
    xs, ys = (
        np.array([middle + half * t for t in _points(degree)], dtype=object)
        for (middle, half), degree in zip(_intervals(box), (x_degree, y_degree), strict=True)
    )
    values = np.asarray(f(xs[:, None], ys), dtype=object)  # Terms in x alone are formed once.
    return arb_mat(np.broadcast_to(values, (len(xs), len(ys))).tolist())


def interpolate(f: Formula, box: Box, accuracy: arb) -> Interpolant | None:
    """An interpolant whose remainder is about `accuracy` or less, if a degree at hand gives one."""
    if (degrees := least_degrees(f, box, accuracy)) is None:
        return None
    (x_degree, x_error), (y_degree, y_error) = degrees
    values = enclose_samples(f, box, x_degree, y_degree)
    coefficients = _to_legendre(x_degree) * values * _to_legendre(y_degree).transpose()
    lebesgue = 1 + 2 / arb.pi() * arb(x_degree + 1).log()
    return Interpolant(coefficients, x_error + lebesgue * y_error)


def least_degrees(f: Formula, box: Box, accuracy: arb) -> list[tuple[int, arb]] | None:
    """`_least_degree` in x and in y, each for all real values of the other. It is cheap."""
    (x_middle, x_half), (y_middle, y_half) = _intervals(box)
    x_real, y_real = acb(x_middle + x_half * arb(0, 1)), acb(y_middle + y_half * arb(0, 1))
    share = accuracy / _LEBESGUE_ROOM
    in_x = _least_degree(lambda z: f(x_middle + x_half * z, y_real), share)
    in_y = in_x and _least_degree(lambda z: f(x_real, y_middle + y_half * z), share)
    return None if in_x is None or in_y is None else [in_x, in_y]


def _least_degree(section: Callable[[acb], acb], accuracy: arb) -> tuple[int, arb] | None:
    """A degree n and the bound 4 M ρ^-n / (ρ - 1) on the error of interpolating in one variable."""
    best: tuple[int, arb] | None = None
    for rho in ELLIPSES:
        most = abs(section(_around_ellipse(rho))).abs_upper()
        if not most.is_finite():
            break
        needed = float((4 * most / (accuracy * (rho - 1))).max(1).log()) / math.log(rho)
        degree = next((n for n in DEGREES if n >= needed), None)
        if degree is not None and (best is None or degree < best[0]):
            best = degree, 4 * most / (arb(rho) ** degree * (rho - 1))
        elif best is not None and (degree is None or degree > best[0]):
            break
    return best


@cache
def _around_ellipse(rho: int) -> acb:
    """A complex box that holds the filled Bernstein ellipse."""
    real, imaginary = (arb(fmpq(rho**2 + sign, 2 * rho)) * arb(0, 1) for sign in (1, -1))
    return acb(real, imaginary)


def _intervals(box: Box) -> list[tuple[arb, arb]]:
    """The middle and half the length, in x and in y."""
    x0, y0, x1, y1 = box
    return [(to_ball((a + b) / 2), to_ball((b - a) / 2)) for a, b in ((x0, x1), (y0, y1))]


@cache
def _points(degree: int) -> list[arb]:
    with working_precision(3 * BITS):
        return [arb.cos_pi_fmpq(fmpq(j, degree)) for j in range(degree + 1)]


@cache
def _to_legendre(degree: int) -> arb_mat:
    """From the values at the points to the interpolant's orthonormal Legendre coefficients."""
    with working_precision(3 * BITS):
        norms = [arb(k + 0.5).sqrt() for k in range(degree + 1)]
        rows = [[t.legendre_p(k) * norm for k, norm in enumerate(norms)] for t in _points(degree)]
        inverse = arb_mat(rows).inv()
    with working_precision(BITS):
        return inverse * arb(1)  # Rounded, as products with fewer digits are faster.
