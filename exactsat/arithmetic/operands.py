"""The other operand of a result's arithmetic or comparison, as an interval."""

import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

from exactsat.arithmetic import intervals
from exactsat.arithmetic.exact import mpf_ratio
from exactsat.arithmetic.intervals import MAX_POWER_BITS, End, Interval, is_finite
from exactsat.arithmetic.subnormals import require_unflushed
from exactsat.errors import InputError


def exact_end(end: Fraction | float) -> End:
    return Fraction(end) if is_finite(end) else end


def is_foreign(operand: Any) -> bool:
    """Whether it belongs to sympy or mpmath, which have their own arithmetic."""
    return any(hasattr(operand, mark) for mark in ("_mpf_", "_mpi_", "_mpc_", "free_symbols"))


def is_nan(operand: Any) -> bool:
    if isinstance(operand, Decimal):
        return operand.is_nan()
    return isinstance(operand, numbers.Real) and bool(operand != operand)


def interval_of(operand: Any) -> Interval | None:
    """The least interval with all that a real number may mean; None for any other object.

    A float may mean its binary value or the decimal that it prints as, so it stands for both.
    """
    if is_nan(operand):
        raise InputError("NaN is no number to compare or to compute with")
    if is_foreign(operand):
        return _foreign_interval(operand)
    if type(operand).__module__.startswith("flint"):
        return _flint_interval(operand)
    if isinstance(operand, numbers.Rational):
        return _point(Fraction(int(operand.numerator), int(operand.denominator)))
    if not isinstance(operand, numbers.Real | Decimal):
        return None
    require_unflushed(operand)
    if (printed := Decimal(str(operand))).is_infinite():
        return _point(float(printed))
    binary = Fraction(*operand.as_integer_ratio())  # type: ignore[union-attr]
    return Interval(*sorted((binary, Fraction(printed))))


def are_equal(x: Interval, operand: Any) -> Any:
    """Whether every member of x equals the number, or none; else None, or NotImplemented."""
    if _is_complex(operand):
        parts = are_equal(x, operand.real), are_equal(_point(Fraction(0)), operand.imag)
        return False if False in parts else None if None in parts else True
    if is_nan(operand):
        return False
    if (meanings := interval_of(operand)) is None:
        return NotImplemented
    is_float = isinstance(operand, numbers.Real) and not is_foreign(operand)
    if x.is_point and meanings.is_point:
        return x == meanings
    if is_float and not meanings.is_point:  # It means one of the two ends, and nothing between.
        if x.is_point and x.lower == Fraction(*operand.as_integer_ratio()):
            return True
        return None if any(map(x.holds, meanings)) else False
    return False if x.upper < meanings.lower or meanings.upper < x.lower else None


def all_that_round_to(x: float) -> Interval:
    """From one neighbour of x to the other. Rounding keeps the sign, even where it gives zero."""
    size = Interval(*(exact_end(math.nextafter(abs(x), side)) for side in (0, math.inf)))
    return size if math.copysign(1, x) > 0 else intervals.negative(size)


def _is_complex(operand: Any) -> bool:
    is_complex = isinstance(operand, numbers.Complex) and not isinstance(operand, numbers.Real)
    return is_complex or type(operand).__name__ == "acb"


def _point(x: End) -> Interval:
    return Interval(x, x)


def _foreign_interval(operand: Any) -> Interval | None:
    if getattr(operand, "is_Rational", False):
        return _point(Fraction(int(operand.p), int(operand.q)))
    if hasattr(operand, "_mpi_"):
        return Interval(*map(_mpf_end, operand._mpi_))
    if hasattr(operand, "_mpf_") and callable(operand):  # Such as mpmath.pi.
        return Interval(*(_mpf_end(operand(rounding=side)._mpf_) for side in "fc"))
    if hasattr(operand, "_mpf_"):
        return _point(_mpf_end(operand._mpf_))
    if getattr(operand, "is_Number", False) and operand.is_infinite:
        return _point(float(operand))
    return None


def _mpf_end(parts: tuple[int, int, int, int]) -> End:
    ratio = mpf_ratio(parts, _check_exponent)
    return sys.modules["mpmath"].libmp.to_float(parts) if ratio is None else Fraction(*ratio)


def _flint_interval(operand: Any) -> Interval | None:
    from flint import arb, fmpq, fmpz

    from exactsat.arithmetic.precision import endpoints, to_fraction

    if isinstance(operand, fmpz | fmpq):
        return _point(to_fraction(fmpq(operand)))
    if not isinstance(operand, arb):
        return None
    if not operand.is_finite():
        return _point(float(operand)) if operand.is_exact() else Interval(-math.inf, math.inf)
    for mantissa, exponent in (operand.mid().man_exp(), operand.rad().man_exp()):
        _check_exponent(int(exponent), mantissa.bit_length())
    return Interval(*endpoints(operand))


def _check_exponent(exponent: int, _size: int) -> None:
    if abs(exponent) > MAX_POWER_BITS:
        raise InputError(f"the number is past the limit of 2^±{MAX_POWER_BITS}")
