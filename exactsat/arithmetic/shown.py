"""A result as it is printed: perhaps squared, and rounded to nearest or to a safe side."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from exactsat.arithmetic import intervals
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.intervals import Interval, is_finite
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
    if (name := str(side).strip().lower()) not in ROUNDINGS:
        raise InputError(f"round takes {', '.join(ROUNDINGS)}, not {quoted(side)}")
    return View(name, bool(squared))


@dataclass(frozen=True, repr=False)
class Shown(Enclosure):
    """lower <= x <= upper for the `source` or its square. Other attributes are the source's.

    Rounded up, `value` is never below x. It is the least such if the interval `is_settled`, and
    else one unit more at most. Likewise down.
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
        if self.view.side == "nearest" or not all(map(is_finite, self._interval)):
            return super().value
        low, high = self._rounded_ends()
        safe, other = (high, low) if self.view.side == "up" else (low, high)
        is_near = safe == other or safe == neighbour(other, self.digits, self.view.side)
        return decimal_text(round_significant(safe, self.digits)) if is_near else None

    @property
    def is_settled(self) -> bool:
        if self._interval.is_infinity or not all(map(is_finite, self._interval)):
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

    def _rounded_ends(self) -> tuple[Fraction, Fraction]:
        mode = ROUNDINGS[self.view.side]
        low, high = (round_significant(Fraction(end), self.digits, mode) for end in self._interval)
        return Fraction(low), Fraction(high)


def square_of(x: Interval) -> Interval:
    lower, upper = intervals.absolute(x)
    return Interval(lower * lower, upper * upper)


def neighbour(x: Fraction, digits: int, side: str) -> Fraction:
    """The next number of so many digits above or below x, which has no more digits. 0 for 0."""
    nudge = abs(x) / 10 ** (digits + 1) * (1 if side == "up" else -1)
    return Fraction(round_significant(x + nudge, digits, ROUNDINGS[side]))


def safe_double(result: Enclosure) -> float:
    """The float64 nearest to the printed value, moved to the side that the value keeps."""
    side = result.view.side if isinstance(result, Shown) else "nearest"
    double = float(str(result.value))
    while side == "up" and double < result.upper:  # Python compares the two exactly.
        double = math.nextafter(double, math.inf)
    while side == "down" and double > result.lower:
        double = math.nextafter(double, -math.inf)
    return double
