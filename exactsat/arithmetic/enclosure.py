"""A proven interval around a real number, and the digits that it settles."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

from exactsat.arithmetic import foreign, intervals, operands, rounding
from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.operands import exact_end, interval_of
from exactsat.arithmetic.rounding import SPARE_DIGITS, latex_number, round_significant
from exactsat.errors import InputError, Undecided


def _arithmetic(
    operation: Callable[[Interval, Interval], Interval], *, reflected: bool = False
) -> Callable[[Enclosure, Any], Enclosure]:
    def method(self: Enclosure, other: Any) -> Enclosure:
        if (operand := _interval_of(other)) is None:
            return NotImplemented
        pair = (operand, self._interval) if reflected else (self._interval, operand)
        return _result(operation(*pair), self, other)

    return method


def _comparison(symbol: str) -> Callable[[Enclosure, Any], bool]:
    def method(self: Enclosure, other: Any) -> bool:
        if (operand := _compared(other)) is None:
            return NotImplemented
        for own in self._ever_sharper():
            pair = (own, operand) if "<" in symbol else (operand, own)
            if (verdict := intervals.is_below(*pair, or_equal="=" in symbol)) is not None:
                return verdict
        raise _undecided_comparison(self, symbol, other)

    return method


def _whole_number(to_whole: Callable[[Any], int], name: str) -> Callable[[Enclosure], int]:
    """`to_whole` is monotone, so what it gives at both ends it gives between them."""

    def method(self: Enclosure) -> int:
        if self._interval.is_infinity:
            raise OverflowError("cannot convert infinity to an integer")
        for x in self._ever_sharper():
            if x.is_bounded and to_whole(x.lower) == to_whole(x.upper):
                return to_whole(x.lower)
        advice = "compute with more digits, unless it is a whole number"
        raise Undecided(f"the {name} of {self} is undecided; {advice}", self)

    return method


@dataclass(frozen=True, repr=False, eq=False)
class Enclosure:
    """The claim lower <= x <= upper, to be shown with `digits` significant digits.

    The ends are Fractions, or ±`math.inf` for an infinite x or an unknown bound. Comparisons and
    formats hold for every number in the interval, or raise Undecided; arithmetic encloses.

    >>> from fractions import Fraction
    >>> x = Enclosure(Fraction(31415, 10000), Fraction(31416, 10000), digits=3)
    >>> str(x), x.decided
    ('3.14', True)
    >>> x < 3.15, f"{x * x:.2f}"
    (True, '9.87')
    """

    __module__ = "exactsat"

    lower: Fraction | float
    upper: Fraction | float
    digits: int

    def __init_subclass__(cls) -> None:
        # `dataclass` would replace the two, unless the subclass has them as its own.
        for name in ("__eq__", "__hash__"):
            setattr(cls, name, vars(cls).get(name, getattr(cls, name)))

    @property
    def value(self) -> str | None:
        """x correctly rounded to nearest, ties to even; None if the two ends round differently."""
        return rounding.common_text(self._interval, self.digits)

    @property
    def decided(self) -> bool:
        """Whether every number in the interval rounds to the same digits."""
        return self.value is not None

    def __str__(self) -> str:
        return self.value or "[{}, {}]".format(*rounding.bounds_text(self._interval, self.digits))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"

    def __format__(self, spec: str) -> str:
        with self._named_if_undecided():
            return rounding.format_interval(self._interval, str(self), spec)

    def __round__(self, places: int | None = None) -> Any:
        """x correctly rounded: to an int, or with `places` to a Decimal."""
        with self._named_if_undecided():
            rounded = rounding.round_interval(self._interval, 0 if places is None else places)
        return int(rounded) if places is None else rounding.Rounded(rounded)

    def __eq__(self, other: Any) -> bool:
        """Two results are equal if all their fields are. A number is compared with x."""
        if isinstance(other, Enclosure):
            return type(self) is type(other) and self._record() == other._record()
        if (verdict := operands.are_equal(self._interval, other)) is not True:
            foreign.refuse_float_tolerances(sys._getframe(1))
        if verdict is None:
            raise _undecided_comparison(self, "==", other)
        return verdict

    def __hash__(self) -> int:
        return hash(self.lower) if self._interval.is_point else hash((self.lower, self.upper))

    def __bool__(self) -> bool:
        return self != 0

    __floor__, __ceil__ = _whole_number(math.floor, "floor"), _whole_number(math.ceil, "ceiling")
    __int__ = __trunc__ = _whole_number(math.trunc, "whole part")
    __lt__, __le__ = _comparison("<"), _comparison("<=")
    __gt__, __ge__ = _comparison(">"), _comparison(">=")
    __add__ = __radd__ = _arithmetic(intervals.add)
    __rmul__ = _arithmetic(intervals.multiply)
    __sub__ = _arithmetic(intervals.subtract)
    __rsub__ = _arithmetic(intervals.subtract, reflected=True)
    __truediv__ = _arithmetic(intervals.divide)
    __rtruediv__ = _arithmetic(intervals.divide, reflected=True)

    def __mul__(self, other: Any) -> Enclosure:
        return self**2 if other is self else self.__rmul__(other)

    def __pow__(self, other: Any) -> Enclosure:
        if (exponent := _interval_of(other)) is None:
            return NotImplemented
        base, is_even = self._interval, exponent.is_point and exponent.lower % 2 == 0
        if is_even and not base.is_point and (square := self._exact_square) is not None:
            base, exponent = Interval(square, square), Interval(*(end / 2 for end in exponent))
        return _result(intervals.power(base, exponent, self._conversion_bits()), self, other)

    def __rpow__(self, other: Any) -> Enclosure:
        if (base := _interval_of(other)) is None:
            return NotImplemented
        if isinstance(other, float) and math.isfinite(other):
            # Before Python 3.13, `Fraction ** x` rounds the fraction and hands us the float.
            base = operands.all_that_round_to(other)
        return _result(intervals.power(base, self._interval, self._conversion_bits()), self)

    def __neg__(self) -> Enclosure:
        return _result(intervals.negative(self._interval), self)

    def __pos__(self) -> Enclosure:
        return self

    def __abs__(self) -> Enclosure:
        foreign.refuse_float_tolerances(sys._getframe(1))
        return _result(intervals.absolute(self._interval), self)

    def __float__(self) -> float:
        """The float nearest to the midpoint: an approximation, not a bound."""
        return float(self._midpoint())

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields, with `lower` and `upper` rounded outward."""
        lower, upper = rounding.bounds_text(self._interval, self.digits)
        return {"digits": self.digits, "value": self.value, "lower": lower, "upper": upper}

    def to_arb(self) -> Any:
        """A `flint.arb` that contains the interval, whatever `flint.ctx.prec` is."""
        return foreign.to_arb(self._interval, self._conversion_bits())

    def to_mpmath(self) -> Any:
        """The midpoint as an `mpmath.mpf` with all its digits, whatever `mpmath.mp.dps` is."""
        return foreign.to_mpf(self._midpoint(), self._conversion_bits())

    def to_sympy(self) -> Any:
        """The value as a `sympy.Float` of `digits` digits; a Rational or `oo` if it is exact."""
        import sympy

        if not self.decided:
            raise InputError("the digits are undecided; use lower and upper")
        if self.lower == self.upper:
            return sympy.sympify(self._interval.lower)
        middle = Fraction(round_significant(Fraction(self.lower), self.digits))
        return sympy.Rational(middle).evalf(self.digits)

    def _sympy_(self) -> Any:
        return foreign.for_sympy(self, sys._getframe(1))

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        return foreign.for_mpmath(self, sys._getframe(1))

    def _repr_latex_(self) -> str:
        if not (name := self._latex_name()):
            return f"${self._latex()}$"
        relation = r"\in" if not self.decided else "=" if self.lower == self.upper else r"\approx"
        return f"${name} {relation} {self._latex()}$"

    def _latex_name(self) -> str:
        """What a notebook calls x."""
        return ""

    def _latex(self, printer: Any = None) -> str:
        """The digits, for `sympy.latex` too."""
        if self.decided:
            return latex_number(str(self))
        ends = rounding.bounds_text(self._interval, self.digits)
        return "[{}, {}]".format(*map(latex_number, ends))

    @property
    def _interval(self) -> Interval:
        return Interval(exact_end(self.lower), exact_end(self.upper))

    @property
    def _exact_square(self) -> Fraction | None:
        """x², where x >= 0 and a kind of result can prove that it is this rational."""
        return None

    def _ever_sharper(self) -> Iterator[Interval]:
        """The interval, and then x itself if it can be proven rational."""
        yield self._interval
        square = self._exact_square
        if square is not None and (root := intervals.exact_root(square)) is not None:
            yield Interval(root, root)

    def _enclosing(self, interval: Interval) -> Enclosure:
        return Enclosure(*interval, self.digits)

    def _record(self) -> list[Any]:
        return [getattr(self, field.name) for field in fields(self) if field.compare]

    @contextmanager
    def _named_if_undecided(self) -> Iterator[None]:
        try:
            yield
        except Undecided as undecided:
            raise Undecided(f"for {self}, {undecided}", self) from None

    def _midpoint(self) -> Fraction | float:
        if not (x := self._interval).is_point and not x.is_bounded:
            raise Undecided(f"{self} has no midpoint; use lower and upper", self)
        return (x.lower + x.upper) / 2

    def _conversion_bits(self) -> int:
        return 4 * (self.digits + SPARE_DIGITS) + 64


class UnprovenNumber(Enclosure):
    """An estimate in the form of an enclosure, as a load known only at points gives."""


def unproven(number: Enclosure) -> UnprovenNumber:
    return UnprovenNumber(number.lower, number.upper, number.digits)


def _compared(operand: Any) -> Interval | None:
    return operand._interval if isinstance(operand, Enclosure) else interval_of(operand)


def _interval_of(operand: Any) -> Interval | None:
    """For arithmetic, which sympy and mpmath do in their own way."""
    return None if operands.is_foreign(operand) else _compared(operand)


def _undecided_comparison(x: Enclosure, symbol: str, other: Any) -> Undecided:
    advice = "compute with more digits, unless the two are equal"
    if isinstance(other, float) and math.isfinite(other) and other != Fraction(str(other)):
        advice += "; a float is only good to its last bit, so give a Fraction"
    return Undecided(f"{x} {symbol} {other} is undecided; {advice}", x)


def _result(interval: Interval, *given: Any) -> Enclosure:
    kind = UnprovenNumber if any(isinstance(x, UnprovenNumber) for x in given) else Enclosure
    digits = min(x.digits for x in given if isinstance(x, Enclosure))
    return with_decided_digits(kind(*intervals.shortened(interval), digits))


def with_decided_digits(x: Enclosure) -> Enclosure:
    """With as many of its digits as the interval decides, if there are any."""
    counts = range(rounding.most_decidable(*x._interval, x.digits), 0, -1)
    return next((shorter for n in counts if (shorter := replace(x, digits=n)).decided), x)


__test__ = {"Enclosure": Enclosure.__doc__}  # Its public `__module__` hides it from doctest.
