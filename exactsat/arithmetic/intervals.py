"""Arithmetic and order on intervals of the extended real line, with rational ends.

Each operation returns an interval that holds its result for all operands in the given ones.
"""

import math
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from exactsat.errors import InputError, Undecided

End = Fraction | float  # The only floats are ±inf.

# A power is written out as a fraction, so its binary exponent and its length need a limit.
MAX_POWER_BITS = 10**6
# Shortening the ends of a result moves each by at most 2^-63 of itself and of the width.
_SPARE_BITS = 64


class Interval(NamedTuple):
    lower: End
    upper: End

    @property
    def is_point(self) -> bool:
        return self.lower == self.upper

    @property
    def is_infinity(self) -> bool:
        return self.is_point and not is_finite(self.lower)

    @property
    def is_bounded(self) -> bool:
        return is_finite(self.lower) and is_finite(self.upper)

    def holds(self, x: End | int) -> bool:
        return self.lower <= x <= self.upper


def is_finite(end: End) -> bool:
    return end not in (math.inf, -math.inf)


def is_below(x: Interval, y: Interval, *, or_equal: bool) -> bool | None:
    """Whether x < y (or x <= y) for all their members, or for none; None if neither."""
    if x.upper < y.lower or or_equal and x.upper == y.lower:
        return True
    if x.lower > y.upper or not or_equal and x.lower == y.upper:
        return False
    return None


def negative(x: Interval) -> Interval:
    return Interval(-x.upper, -x.lower)


def absolute(x: Interval) -> Interval:
    return Interval(max(x.lower, -x.upper, Fraction(0)), max(-x.lower, x.upper))


def add(x: Interval, y: Interval) -> Interval:
    return Interval(_add_ends(x.lower, y.lower), _add_ends(x.upper, y.upper))


def subtract(x: Interval, y: Interval) -> Interval:
    return add(x, negative(y))


def multiply(x: Interval, y: Interval) -> Interval:
    if x.is_infinity and y.holds(0) or y.is_infinity and x.holds(0):
        raise Undecided("the result may be 0 · ∞ or ∞ / ∞, which has no value")
    corners = [_multiply_ends(a, b) for a, b in product(x, y)]
    return Interval(min(corners), max(corners))


def divide(x: Interval, y: Interval) -> Interval:
    return multiply(x, _reciprocal(y))


def power(base: Interval, exponent: Interval, bits: int) -> Interval:
    """Exact for a whole exponent of moderate size, and else with ends good to about `bits` bits."""
    n = exponent.lower
    if exponent.is_point and isinstance(n, Fraction) and n.denominator == 1:
        return _whole_power(base, n, bits)
    if base.upper < 0:
        raise InputError("a negative number has only whole powers")
    if base.lower < 0 or base.lower == 0 and exponent.lower <= 0:
        raise Undecided("the base of the power is not proven to be positive")
    # For x >= 0, x^y is monotone in x and in y, so its extremes lie at the corners.
    corners = [_enclose_power(x, y, bits) for x, y in product(set(base), set(exponent))]
    return Interval(min(x.lower for x in corners), max(x.upper for x in corners))


def exact_root(square: Fraction) -> Fraction | None:
    """The square root of a number that is not negative, if it is rational."""
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return root if root * root == square else None


def shortened(x: Interval) -> Interval:
    """x with needlessly long ends rounded outward, so that a chain of operations stays quick."""
    lower, upper = x
    if x.is_point or not isinstance(lower, Fraction) or not isinstance(upper, Fraction):
        return x
    least = min(abs(size) for size in (lower, upper, upper - lower) if size)
    places = least.denominator.bit_length() - least.numerator.bit_length() + _SPARE_BITS
    scale = 1 << max(places, 0)
    if max(lower.denominator, upper.denominator) <= scale**2:
        return x
    return Interval(
        Fraction(math.floor(lower * scale), scale), Fraction(math.ceil(upper * scale), scale)
    )


def _add_ends(a: End, b: End) -> End:
    if is_finite(a) and is_finite(b):
        return a + b
    if a == -b:
        raise Undecided("the result may be ∞ - ∞, which has no value")
    return b if is_finite(a) else a


def _multiply_ends(a: End, b: End) -> End:
    if is_finite(a) and is_finite(b):
        return a * b
    if a == 0 or b == 0:
        return Fraction(0)
    return math.inf if (a > 0) == (b > 0) else -math.inf


def _reciprocal(x: Interval) -> Interval:
    if x == (0, 0):
        raise ZeroDivisionError("division by zero")
    if x.holds(0):
        raise Undecided("the divisor is not proven to differ from zero")
    return Interval(*(1 / end if is_finite(end) else Fraction(0) for end in reversed(x)))


def _whole_power(base: Interval, n: Fraction, bits: int) -> Interval:
    if n == 0:
        return Interval(Fraction(1), Fraction(1))
    if n < 0:
        return _whole_power(_reciprocal(base), -n, bits)

    def of_end(end: End) -> Interval:
        size = _enclose_power(max(end, -end), n, bits)
        return negative(size) if end < 0 else size

    lower, upper = base if n % 2 else absolute(base)
    return Interval(of_end(lower).lower, of_end(upper).upper)


def _enclose_power(x: End, y: End, bits: int) -> Interval:
    """x^y for x >= 0, with its limits where x is 0 or either is infinite."""
    if x == 1 or y == 0:
        return Interval(Fraction(1), Fraction(1))
    if x == 0 or not isinstance(x, Fraction) or not isinstance(y, Fraction):
        limit = math.inf if (x > 1) == (y > 0) else Fraction(0)
        return Interval(limit, limit)
    length = max(x.numerator.bit_length(), x.denominator.bit_length())
    if y.denominator == 1 and abs(y) * length <= MAX_POWER_BITS:
        exact = x ** int(y)
        return Interval(exact, exact)

    from flint import arb

    from exactsat.arithmetic.precision import endpoints, to_ball, working_precision

    with working_precision(bits + math.ceil(abs(y)).bit_length()):
        base, exponent = to_ball(x), to_ball(y)
        if not abs(exponent * base.log() / arb.const_log2()) < MAX_POWER_BITS:
            raise InputError(f"the power is past the limit of 2^±{MAX_POWER_BITS}")
        return Interval(*endpoints(base**exponent))
