"""Exact rounding to decimals: of a rational, and of a number known only to lie in an interval.

Rounding is monotone, so if both ends round alike, every number between them does too.
"""

import math
import operator
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.arguments import MAX_DIGITS, read_integer
from exactsat.arithmetic.exact import fraction_text
from exactsat.arithmetic.intervals import End, Interval, is_finite
from exactsat.errors import Undecided

SPARE_DIGITS = 5  # How many more digits the printed bounds have than the value.

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?(?P<z>z)?(?P<alternate>#)?(?P<zero>0)?"
    r"(?P<width>\d+)?(?P<grouping>[,_])?(?:\.(?P<precision>\d+))?(?P<type>[eEfFgG%])?",
    re.DOTALL | re.ASCII,
)
# As for floats.
_DEFAULT_PRECISION = 6
_LEAST_PLAIN_EXPONENT = -4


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


def rounded_ends(x: Interval, digits: int, mode: Callable[[Fraction], int]) -> Any:
    """An Interval of Fractions that holds the rounding of every number in the bounded x."""
    return Interval(*(Fraction(round_significant(Fraction(end), digits, mode)) for end in x))


def round_places(x: Fraction, places: int) -> Decimal:
    """x to the nearest multiple of 10^-places, ties to even."""
    sign, figures, _ = Decimal(round(x * Fraction(10) ** places)).as_tuple()
    return Decimal((sign, figures, -places))


def decimal_text(x: Decimal) -> str:
    """All the digits of x and no others: positional where that adds no zeros on the right."""
    last_place = int(x.as_tuple().exponent)
    return format(x, "f" if last_place <= 0 and x.adjusted() >= -6 else "e")


def common_text(x: Interval, digits: int) -> str | None:
    """The digits to which every number in x rounds, if there are such."""
    low, high = (_end_text(end, digits, round) for end in x)
    return low if low == high else None


def bounds_text(x: Interval, digits: int) -> tuple[str, str]:
    """Outward decimals, long enough to settle the same digits as the exact ends do."""
    shown, value = digits + SPARE_DIGITS, common_text(x, digits)
    while True:
        texts = _end_text(x.lower, shown, math.floor), _end_text(x.upper, shown, math.ceil)
        if value is None or common_text(Interval(*map(parse_end, texts)), digits) == value:
            return texts
        shown *= 2


def most_decidable(lower: End, upper: End, digits: int) -> int:
    """At most `digits`, and none whose place lies below the first digit of the width."""
    if lower == upper:
        return digits
    if not isinstance(lower, Fraction) or not isinstance(upper, Fraction):
        return 0
    size = max(abs(lower), abs(upper))
    return min(digits, decimal_exponent(size) - decimal_exponent(upper - lower) + 1)


def _end_text(end: End, digits: int, mode: Callable[[Fraction], int]) -> str:
    if not is_finite(end):
        return str(end)
    return decimal_text(round_significant(Fraction(end), digits, mode))


def parse_end(text: str) -> Fraction | float:
    """The number that `Enclosure.to_dict` wrote as `text`."""
    return float(text) if text in ("inf", "-inf") else Fraction(Decimal(text))


def latex_number(text: str) -> str:
    """A decimal string or "inf", for math mode."""
    if text in ("inf", "-inf"):
        return text.replace("inf", r"\infty")
    figures, _, exponent = text.partition("e")
    return rf"{figures} \times 10^{{{int(exponent)}}}" if exponent else figures


def _reading_floats_as_printed(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    def method(self: Decimal, other: Any) -> bool:
        printed = Decimal(repr(float(other))) if isinstance(other, float) else other
        return compare(Decimal(self), printed)

    return method


class Rounded(Decimal):
    """A Decimal beside which a float means what it prints as, so that `round(s, 2) == 1.01`."""

    __eq__, __ne__, __lt__, __le__, __gt__, __ge__ = map(
        _reading_floats_as_printed,
        (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge),
    )
    __hash__ = Decimal.__hash__


def round_interval(x: Interval, places: int) -> Decimal:
    """The rounding of every number in x to this many decimals. Undecided if they differ."""
    places = read_integer(places, "the number of decimals", -MAX_DIGITS, MAX_DIGITS)
    return _common_rounding(x, lambda end: round_places(end, places), f"{places} decimals")


def format_interval(x: Interval, own_text: str, spec: str) -> str:
    """What `format` gives for a float with the value of any number in x.

    Without a precision or a type, the digits are `own_text`, which is "[a, b]" if undecided.
    This is by hand, as `format` of a Fraction fails past 4300 digits and without a type, and
    that of a Decimal spells exponents, "g" and infinity in another way.
    """
    parts = _SPEC.fullmatch(spec)
    if parts is None and re.search(r"\.\d", spec):
        raise ValueError(f"cannot format a proven number with {spec!r}; use e, f, g or %")
    if parts is None or not any(parts.group("precision", "type", "sign", "zero", "grouping")):
        return format(own_text, spec)
    if parts["precision"] is None and parts["type"] is None:
        if own_text.startswith("["):
            raise Undecided(f"the format {spec!r} needs digits; give it a precision")
        return _laid_out(own_text.removeprefix("-"), own_text.startswith("-"), parts)
    precision = read_integer(parts["precision"] or _DEFAULT_PRECISION, "precision", 0, MAX_DIGITS)
    kind = parts["type"] or ""
    figures = _figures(x, precision, kind.lower(), bool(parts["alternate"]))
    # "-0.0" claims that the number is negative.
    is_negative = x.upper < 0 and not (parts["z"] and Decimal(figures.removesuffix("%")) == 0)
    return _laid_out(figures.upper() if kind.isupper() else figures, is_negative, parts)


def rounded_for_format(x: Fraction, spec: str, mode: Callable[[Fraction], int]) -> Fraction:
    """x rounded by `mode` at the last place that `spec` prints, so that it prints exactly."""
    parts = _SPEC.fullmatch(spec)
    if parts is None or not any(parts.group("precision", "type")):
        return x
    precision = read_integer(parts["precision"] or _DEFAULT_PRECISION, "precision", 0, MAX_DIGITS)
    kind = (parts["type"] or "").lower()
    if kind in ("f", "%"):
        scale = 10 ** (precision + 2 * (kind == "%"))
        return Fraction(mode(x * scale), scale)
    return Fraction(round_significant(x, max(precision + (kind == "e"), 1), mode))


def _common_rounding(x: Interval, rounding: Callable[[Fraction], Decimal], target: str) -> Decimal:
    def rounded(end: End) -> Decimal:
        return Decimal(end) if isinstance(end, float) else rounding(end)

    if (low := rounded(x.lower)) != rounded(x.upper):
        raise Undecided(f"the rounding to {target} is undecided; compute with more digits")
    return low


def _figures(x: Interval, precision: int, kind: str, keeps_point: bool) -> str:
    """The rounded number without its sign."""
    if x.is_infinity:
        return "inf" + "%" * (kind == "%")
    if kind in ("f", "%"):
        scaled = Interval(100 * x.lower, 100 * x.upper) if kind == "%" else x
        text = format(round_interval(scaled, precision).copy_abs(), "f")
        return text + "." * (keeps_point and not precision) + "%" * (kind == "%")
    return _significant_figures(x, precision, kind, keeps_point)


def _significant_figures(x: Interval, precision: int, kind: str, keeps_point: bool) -> str:
    """For the types "e" and "g", and "" for none, which is "g" with at least one decimal."""
    digits = precision + 1 if kind == "e" else max(precision, 1)
    number = _common_rounding(x, lambda end: round_significant(end, digits), f"{digits} digits")
    exponent = number.adjusted()
    most_whole_digits = digits - 1 if kind == "" else digits
    if kind != "e" and _LEAST_PLAIN_EXPONENT <= exponent < most_whole_digits:
        text, power = format(number.copy_abs(), f".{digits - 1 - exponent}f"), ""
    else:
        text = format(number.copy_abs(), f".{digits - 1}e").partition("e")[0]
        power = f"e{exponent:+03}"
    whole, _, decimals = text.partition(".")
    if kind != "e" and not keeps_point:
        decimals = decimals.rstrip("0")
    if kind == "" and not power:
        decimals = decimals or "0"
    return whole + "." * bool(decimals or keeps_point) + decimals + power


def _laid_out(figures: str, is_negative: bool, parts: re.Match[str]) -> str:
    """With sign, grouping and padding."""
    sign = "-" if is_negative else (parts["sign"] or "").strip("-")
    fill = parts["fill"] or ("0" if parts["zero"] else " ")
    align, width = parts["align"] or ("=" if parts["zero"] else ">"), int(parts["width"] or 0)
    if fill.isdigit() and align in "<^":
        raise ValueError("padding on the right with digits would show digits that are not proven")
    if parts["grouping"]:
        least_length = width - len(sign) if (fill, align) == ("0", "=") else 0
        figures = _grouped(figures, parts["grouping"], least_length)
    if align == "=":
        return sign + figures.rjust(width - len(sign), fill)
    return format(sign + figures, f"{fill}{align}{width or ''}")


def _grouped(figures: str, separator: str, least_length: int) -> str:
    """The whole part in threes, after as many zeros as make the text this long."""
    rest = figures.lstrip("0123456789")
    if not (whole := figures.removesuffix(rest)):
        return figures
    padding = f"0{least_length - len(rest)}" if least_length > len(rest) else ""
    return format(Decimal(whole), f"{padding},f").replace(",", separator) + rest


def latex_fraction(x: Fraction) -> str:
    numerator, _, denominator = fraction_text(abs(x)).partition("/")
    return "-" * (x < 0) + (rf"\frac{{{numerator}}}{{{denominator}}}" if denominator else numerator)
