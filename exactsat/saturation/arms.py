"""The admittance of a ladder's arm: the continued fraction of `resolvents`, at every shift.

With z = σ/s, the degrees k, k+2, ... up to n admit Y_k through the link below k, where

    1 / Y_k = (2k - 1) z + 1 / (2k + 1 + Y_{k+2}),    and Y_k = 0 for k > n.

The partial quotients are consecutive odd numbers, so the convergents are Lommel polynomials.
"""

from fractions import Fraction
from functools import lru_cache

from flint import arb, arb_poly, fmpq

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.linalg.balls import enclose_values
from exactsat.saturation.shifts import Shifts


@lru_cache(maxsize=32)
def enclose_admittances(k: int, n: int, stiffness: Fraction, shifts: Shifts) -> list[arb]:
    """Y_k at each of the shifts, for σ = `stiffness`."""
    return enclose_passed_down(None, range(k, n + 1, 2), stiffness, shifts)


def enclose_passed_down(
    above: list[arb] | None, degrees: range, stiffness: Fraction, shifts: Shifts
) -> list[arb]:
    """Y of the lowest of the `degrees`, given Y of the degree above them; None stands for 0."""
    if not degrees:
        return above or [arb(0)] * len(shifts.points)
    count, first = 2 * len(degrees), 2 * degrees[0] - 1
    with working_precision(shifts.precisions.inner):
        zs = [to_ball(stiffness) / s for s in shifts.points]
        polynomials = [enclose_lommel(count - 1, first + 2), enclose_lommel(count, first)]
        if above is None:
            return [a / b for a, b in zip(*enclose_values(polynomials, zs), strict=True)]
        polynomials += [enclose_lommel(count - 2, first + 2), enclose_lommel(count - 1, first)]
        values = zip(*enclose_values(polynomials, zs), above, zs, strict=True)
        return [(a + c * y) / (b + d * z * y) for a, b, c, d, y, z in values]


def enclose_lommel(m: int, a: int) -> arb_poly:
    """The continuant of a√z, (a+2)√z, ... with m terms, divided by √z if m is odd.

    Its coefficient of z^(⌊m/2⌋ - j) is binomial(m - j, j) Π_{j <= i < m - j} (a + 2i).
    """
    middle = m // 2
    coefficients = [arb((middle + 1) * (a + 2 * middle) if m % 2 else 1)]
    for j in reversed(range(middle)):
        two_more_factors = (a + 2 * j) * (a + 2 * (m - j - 1))
        binomials = fmpq((j + 1) * (m - j), (m - 2 * j) * (m - 2 * j - 1))
        coefficients.append(coefficients[-1] * (binomials * two_more_factors))
    return arb_poly(coefficients)
