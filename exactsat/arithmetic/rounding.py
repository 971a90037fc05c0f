"""Exact rounding of rationals to significant decimal digits."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction


def decimal_exponent(x: Fraction) -> int:
    """The e with 10^e <= |x| < 10^(e+1); 0 for x = 0."""
    if not x:
        return 0
    size = abs(x)
    exponent = math.floor(math.log10(size.numerator) - math.log10(size.denominator))
    while size < Fraction(10) ** exponent:
        exponent -= 1
    while size >= Fraction(10) ** (exponent + 1):
        exponent += 1
    return exponent


def round_significant(x: Fraction, digits: int, mode: Callable[[Fraction], int] = round) -> Decimal:
    """x to exactly `digits` significant digits.

    `mode` is `round` (to nearest, ties to even), `math.floor` or `math.ceil`.

    >>> round_significant(Fraction(2, 3), 3), round_significant(Fraction(9996, 1000), 3)
    (Decimal('0.667'), Decimal('10.0'))
    """
    if not x:
        return Decimal(0)
    place = decimal_exponent(x) - digits + 1
    units = mode(x / Fraction(10) ** place)
    if abs(units) == 10**digits:
        units, place = units // 10, place + 1
    sign, figures, _ = Decimal(units).as_tuple()
    return Decimal((sign, figures, place))


def round_places(x: Fraction, places: int) -> Decimal:
    """x to the nearest multiple of 10^-places, ties to even."""
    sign, figures, _ = Decimal(round(x * Fraction(10) ** places)).as_tuple()
    return Decimal((sign, figures, -places))


def decimal_text(x: Decimal) -> str:
    """All the digits of x and no others: positional where that adds no zeros on the right."""
    last_place = int(x.as_tuple().exponent)
    return format(x, "f" if last_place <= 0 and x.adjusted() >= -6 else "e")
