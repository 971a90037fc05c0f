"""The closed form of an arm against its recurrence in fractions."""

from fractions import Fraction

import pytest
from flint import arb

from exactsat.arithmetic.precision import endpoints
from exactsat.saturation.resolvents import enclose_admittances, enclose_passed_down
from exactsat.saturation.shifts import Precisions, Shifts, progression_shifts


def by_recurrence(k, n, z):
    admittance = Fraction(0)
    for degree in reversed(range(k, n + 1, 2)):
        admittance = 1 / ((2 * degree - 1) * z + 1 / (2 * degree + 1 + admittance))
    return admittance


@pytest.mark.parametrize("bits", [6, 200])
@pytest.mark.parametrize(
    ("k", "via", "n"), [(1, 1, 1), (1, 3, 2), (2, 4, 9), (3, 41, 90), (5, 5, 4)]
)
def test_admittances_are_enclosed_directly_and_in_two_parts(k, via, n, bits):
    points = [s.mid() for s in progression_shifts(30, Fraction(1), 8, 0).points]
    shifts, stiffness = Shifts(points, arb(0), Precisions(bits, bits), None), Fraction(4, 9)
    above = enclose_admittances(via, n, stiffness, shifts)
    for balls in (
        enclose_admittances(k, n, stiffness, shifts),
        enclose_passed_down(above, range(k, via, 2), stiffness, shifts),
    ):
        for s, ball in zip(points, balls, strict=True):
            if bits > 100 or ball.is_finite():
                low, high = endpoints(ball)
                assert low <= by_recurrence(k, n, stiffness / endpoints(s)[0]) <= high
                assert bits < 100 or high - low <= high / 2**180
