"""The numbers in a picture, which depend on the true values alone."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.rounding import decimal_exponent, round_significant
from exactsat.arithmetic.shown import square_of
from exactsat.errors import InputError
from exactsat.quantities.family import Prover, Quantity


def point_prover(prove: Prover, known: Mapping[Any, Enclosure], squared: bool) -> Prover:
    """Encloses each quantity, or its square, by what its correctly rounded digits alone imply.

    So it does not show whether they were `known`, stored or computed, nor how narrowly.
    """

    def prove_points(quantities: list[Quantity], digits: int) -> dict[Quantity, Enclosure]:
        if squared and (signed := [x.name for x in quantities if x.least < 0]):
            raise InputError(f"squared is for coefficients and constants, not for {signed[0]}")
        at_hand = {x: Enclosure(*known[x]._interval, digits) for x in quantities if x in known}
        results = {x: result for x, result in at_hand.items() if result.decided}
        if missing := [x for x in quantities if x not in results]:
            results |= prove(missing, digits)
        bounds = {x: _implied_by_digits(results[x], x.least) for x in quantities}
        return {x: Enclosure(*(square_of(y) if squared else y), digits) for x, y in bounds.items()}

    return prove_points


def _implied_by_digits(result: Enclosure, least: Fraction | float) -> Interval:
    """Within half a unit of the last digit. The exact values that every route finds stay exact."""
    if not result.decided or result.lower == result.upper in (0, least, math.inf, -math.inf):
        return result._interval
    value = Fraction(round_significant(Fraction(result.lower), result.digits))
    half_unit = Fraction(10) ** (decimal_exponent(abs(value)) + 1 - result.digits) / 2
    return Interval(value - half_unit, value + half_unit)
