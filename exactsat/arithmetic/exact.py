"""The very number that a text spells or an object holds, and back, never through float64."""

import math
import numbers
import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from exactsat.errors import InputError, quoted

MAX_LENGTH = 50_000
MAX_EXPONENT = 20_000
MAX_NUMBER_LENGTH = 100  # Of a decimal that is an argument, and not the content of a file.

_SIGNS = str.maketrans(dict.fromkeys("−‐‑‒–", "-") | {"٫": "."})
# Fortran writes D or Q for E, and drops the letter before an exponent of three digits.
DECIMAL = re.compile(
    r"(?P<sign>[+-]?)(?=\.?\d)(?P<whole>\d*)(?:\.(?P<places>\d*))?"
    r"(?:[edq](?P<power>[+-]?\d+)|(?P<bare_power>[+-]\d{3}))?",
    re.ASCII | re.IGNORECASE,
)
FIGURES = r"(?:\d++\.?\d*+|\.\d++)"  # A decimal without sign and exponent, for larger patterns.
_PLAIN = re.compile(rf"[+-]?(\d+\s*/\s*\d+|{FIGURES}([eE][+-]?\d{{1,3}})?)", re.ASCII)
_INFINITY = re.compile(r"([+-]?)(inf|infinity|∞|1\.#inf0*)")
_NAN = re.compile(r"[+-]?([qs]?nan[qs]?(\(\w*\))?|1\.#(qnan|snan|ind)0*)")


class Number(NamedTuple):
    """`value` is a Fraction, or a float for ±inf and NaN, which have no `digits`."""

    value: Fraction | float
    digits: int


def is_plain(text: str) -> bool:
    """Whether `text` is a ratio of integers, or a decimal with a short exponent, in ASCII.

    >>> [is_plain(text) for text in ("-1/3", "1.5e-3", "1.5D-3", "1.5/3", "inf")]
    [True, True, False, False, False]
    """
    return _PLAIN.fullmatch(text) is not None


def read_number(text: str, name: str = "the value", *, decimal_comma: bool = False) -> Number:
    """The number in `text`, which may be infinite or NaN. Trailing zeros count as digits.

    >>> read_number("1.250D+00"), read_number("−0,05", decimal_comma=True).value
    (Number(value=Fraction(5, 4), digits=4), Fraction(-1, 20))
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"{name} is past the limit of {MAX_LENGTH} characters")
    plain = _in_ascii(text)
    if decimal_comma:
        plain = plain.replace(",", ".")
    match = DECIMAL.fullmatch(plain)
    if match and (match["places"] or not match["bare_power"]):
        return _finite(match, name)
    if infinity := _INFINITY.fullmatch(plain):
        return Number(-math.inf if infinity[1] == "-" else math.inf, 0)
    if _NAN.fullmatch(plain):
        return Number(math.nan, 0)
    raise InputError(
        f"{name} must be a number such as 1.25 or 1.25e-3, without thousands separators, "
        f"not {quoted(text)}"
    )


def read_finite(text: str, name: str = "the value", *, decimal_comma: bool = False) -> Fraction:
    """The rational in `text`. InputError for an infinity or a NaN."""
    value = read_number(text, name, decimal_comma=decimal_comma).value
    if not isinstance(value, Fraction):
        raise InputError(f"{name} must be finite, not {quoted(text)}")
    return value


def read_fraction(text: str, name: str = "the value", *, decimal_comma: bool = False) -> Fraction:
    """The rational in a decimal, or in two with a slash between them."""
    top, slash, bottom = text.partition("/")
    value = read_finite(top, name, decimal_comma=decimal_comma)
    if not slash:
        return value
    divisor = read_finite(bottom, f"{name}'s denominator", decimal_comma=decimal_comma)
    if not divisor:
        raise InputError(f"{name} {quoted(text)} divides by zero")
    return value / divisor


def _in_ascii(text: str) -> str:
    """ASCII signs and digits for typeset ones. Superscripts stay, as 10² is not 102."""
    if not text.isascii():
        text = "".join(map(_narrow, text)).translate(_SIGNS)
    return text.strip().lower()


def _narrow(character: str) -> str:
    is_wide = unicodedata.east_asian_width(character) == "F"
    return unicodedata.normalize("NFKC", character) if is_wide else character


def _finite(match: re.Match[str], name: str) -> Number:
    places = match["places"] or ""
    power = Decimal(match["power"] or match["bare_power"] or 0)
    if not -MAX_EXPONENT <= power <= MAX_EXPONENT:
        raise InputError(f"{name} has an exponent past the limit of {MAX_EXPONENT}")
    figures = (match["whole"] + places).lstrip("0")
    # Through Decimal, since int() refuses text of more than 4300 digits.
    exact = Decimal(f"{match['sign']}{figures or 0}e{int(power) - len(places)}")
    return Number(Fraction(exact), len(figures))


def exact_text(number: Fraction, longest: int = MAX_NUMBER_LENGTH) -> str:
    """The number exactly: as a decimal of at most `longest` characters, else as a fraction.

    >>> exact_text(Fraction(-3, 2)), exact_text(Fraction(1, 3)), exact_text(Fraction(40))
    ('-1.5', '1/3', '40')
    """
    for places in range(longest):
        units = abs(number) * 10**places
        if units.denominator == 1:
            whole, rest = divmod(int(units), 10**places)
            decimal = "-" * (number < 0) + (f"{whole}.{rest:0{places}}" if places else str(whole))
            return decimal if len(decimal) <= longest else str(number)
    return str(number)


def fraction_text(number: numbers.Rational | int) -> str:
    """As str(Fraction(number)), but of any length: Python refuses more than 4300 digits."""
    from flint import fmpq

    return str(fmpq(int(number.numerator), int(number.denominator)))


Ratio = tuple[int, int]  # A numerator and a positive denominator; far quicker than a Fraction.

# mpmath's exponents have no bound, so a caller refuses those past its limit before 2^exponent is
# formed. The arguments are the binary exponent of the last bit, and the number of bits.
ExponentCheck = Callable[[int, int], None]


def exact_ratio(value: Any, check_exponent: ExponentCheck) -> Ratio | float | None:
    """The ratio that `value` equals, a float for ±inf and NaN, or None if it is no plain real."""
    if isinstance(value, numbers.Rational):
        if getattr(getattr(value, "dtype", None), "kind", None) == "m":
            return None  # numpy calls a time span an integer.
        return int(value.numerator), int(value.denominator)
    if type(value).__name__ in ("fmpq", "fmpz"):
        return int(value.numerator), int(value.denominator)
    if hasattr(value, "_mpf_"):
        return mpf_ratio(value._mpf_, check_exponent) or float(value)
    if not hasattr(value, "as_integer_ratio"):
        return None
    try:
        numerator, denominator = value.as_integer_ratio()
    except (ValueError, OverflowError):
        return float(value)
    return int(numerator), int(denominator)


def mpf_ratio(parts: tuple[int, int, int, int], check_exponent: ExponentCheck) -> Ratio | None:
    """The ratio in mpmath's raw form of a float, or None for ±inf and NaN."""
    sign, mantissa, exponent, size = map(int, parts)
    if not mantissa and exponent:
        return None
    check_exponent(exponent, size)
    return (-1) ** sign * mantissa << max(exponent, 0), 1 << max(-exponent, 0)
