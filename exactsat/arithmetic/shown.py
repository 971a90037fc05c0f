"""A result as it is printed: perhaps squared, and rounded to nearest or to a safe side."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from exactsat.arithmetic import foreign, intervals, rounding
from exactsat.arithmetic.arguments import MAX_DIGITS, read_integer
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.errors import InputError, quoted

ROUNDINGS: dict[str, Any] = {"nearest": round, "up": math.ceil, "down": math.floor}


class View(NamedTuple):
    side: str = "nearest"
    squared: bool = False

    @property
    def is_plain(self) -> bool:
        return self == View()

    def fields(self) -> dict[str, Any]:
        side = {} if self.side == "nearest" else {"round": self.side}
        return side | ({"squared": True} if self.squared else {})

    def arguments(self) -> list[str]:
        return ["--round", self.side] * (self.side != "nearest") + ["--squared"] * self.squared


def read_view(side: object = "nearest", squared: object = False) -> View:
    if squared not in (True, False, None):
        raise InputError(f"squared is True or False, not {quoted(squared)}")
    if (name := str(side).strip().lower()) not in ROUNDINGS:
        raise InputError(f"round takes {', '.join(ROUNDINGS)}, not {quoted(side)}")
    return View(name, bool(squared))


@dataclass(frozen=True, repr=False)
class Shown(Enclosure):
    """lower <= x <= upper for the `source` or its square. Other attributes are the source's.

    Rounded up, `value` is never below x. It is the least such if the interval `is_settled`, and
    else one unit more at most. Conversions and formats start from it and keep its side. Likewise
    down.
    """

    view: View
    source: Enclosure

    @classmethod
    def of(
        cls, source: Enclosure, digits: int, view: View, exact: Fraction | None = None
    ) -> "Shown":
        """`exact` is x itself, if that is known."""
        bounds = square_of(source._interval) if view.squared else source._interval
        lower, upper = bounds if exact is None else (exact, exact)
        return cls(lower, upper, digits, view, source)

    def __getattr__(self, name: str) -> Any:
        if name == "source" or name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.source, name)

    @property
    def value(self) -> str | None:
        if self.view.side == "nearest" or not self._interval.is_bounded:
            return super().value
        low, high = self._rounded_ends()
        safe, other = (high, low) if self.view.side == "up" else (low, high)
        is_near = safe == other or safe == _neighbour(other, self.digits, self.view.side)
        return decimal_text(round_significant(safe, self.digits)) if is_near else None

    @property
    def is_settled(self) -> bool:
        if not self._interval.is_bounded:
            return self._interval.is_infinity
        low, high = self._rounded_ends()
        return low == high

    def tie(self) -> Fraction:
        """The number that no narrower interval could round, if x is that."""
        if self._interval.holds(0):
            return Fraction(0)
        low, high = self._rounded_ends()
        return {"up": low, "down": high}.get(self.view.side, (low + high) / 2)

    def to_dict(self, *options: Any) -> dict[str, Any]:
        return self.source.to_dict(*options) | Enclosure.to_dict(self) | self.view.fields()

    def __float__(self) -> float:
        if self._bound is None:
            return super().__float__()
        return _double_beside(float(round_significant(self._bound, self.digits)), self)

    def __format__(self, spec: str) -> str:
        if self._bound is None:
            return super().__format__(spec)
        number = rounding.rounded_for_format(self._bound, spec, ROUNDINGS[self.view.side])
        return rounding.format_interval(Interval(number, number), str(self), spec)

    def __round__(self, places: int | None = None) -> Any:
        if self._bound is None:
            return super().__round__(places)
        unit = Fraction(10) ** -read_integer(places or 0, "places", -MAX_DIGITS, MAX_DIGITS)
        number = ROUNDINGS[self.view.side](self._bound / unit) * unit
        return Enclosure(number, number, self.digits).__round__(places)

    def to_mpmath(self) -> Any:
        if self._bound is None:
            return super().to_mpmath()
        mode = "c" if self.view.side == "up" else "f"  # Ceiling or floor.
        return foreign.to_mpf(self._bound, self._conversion_bits(), rounding=mode)

    def to_sympy(self) -> Any:
        if self._bound is None or self._interval.is_point or not self.decided:
            return super().to_sympy()
        import sympy

        return sympy.Float(self.to_mpmath(), precision=self._conversion_bits())

    @property
    def _bound(self) -> Fraction | None:
        """x rounded to its side. None if it has no side, or an end is not finite."""
        if self.view.side == "nearest" or not self._interval.is_bounded:
            return None
        low, high = self._rounded_ends()
        return high if self.view.side == "up" else low

    def _rounded_ends(self) -> tuple[Fraction, Fraction]:
        return rounding.rounded_ends(self._interval, self.digits, ROUNDINGS[self.view.side])


def square_of(x: Interval) -> Interval:
    lower, upper = intervals.absolute(x)
    return Interval(lower * lower, upper * upper)


def _neighbour(x: Fraction, digits: int, side: str) -> Fraction:
    """The next number of so many digits above or below x, which has no more digits. 0 for 0."""
    nudge = abs(x) / 10 ** (digits + 1) * (1 if side == "up" else -1)
    return Fraction(round_significant(x + nudge, digits, ROUNDINGS[side]))


def safe_double(result: Enclosure) -> float:
    """The float64 nearest to the printed value, moved to the side that the value keeps."""
    double = float(str(result.value))
    return _double_beside(double, result) if isinstance(result, Shown) else double


def _double_beside(double: float, x: Shown) -> float:
    while x.view.side == "up" and double < x.upper:  # Python compares the two exactly.
        double = math.nextafter(double, math.inf)
    while x.view.side == "down" and double > x.lower:
        double = math.nextafter(double, -math.inf)
    return double
