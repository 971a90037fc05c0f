"""Users' arguments, checked against their types and limits."""

import numbers
import re
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from exactsat.arithmetic.exact import MAX_NUMBER_LENGTH, is_plain, read_fraction
from exactsat.errors import InputError, quoted
from exactsat.messages import remark

MAX_DIGITS = 10_000
# The longest decimal can take twice as many characters as a fraction, which is how results may
# print it. The checker of certificates has the same limit.
MAX_FRACTION_LENGTH = 250


def read_integer(value: object, name: str, low: int, high: int) -> int:
    """`value`, an integer or its decimal text, if it lies in [low, high]."""
    if isinstance(value, str) and re.fullmatch(r"[+-]?[0-9]{1,100}", value.strip()):
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {quoted(value)}")
    number = int(value)
    if number < low:
        raise InputError(f"{name} must be at least {low}, not {quoted(number)}")
    if number > high:
        raise InputError(f"{name} is past the limit of {high}: got {quoted(number)}")
    return number


def read_digits(value: object) -> int:
    """A count of significant digits."""
    return read_integer(value, "digits", 1, MAX_DIGITS)


def read_rational(value: object, name: str) -> Fraction:
    """The rational that `value` prints as, so that the float 0.1 means one tenth.

    >>> read_rational("1.5", "aspect"), read_rational("1/3", "aspect"), read_rational(0.1, "aspect")
    (Fraction(3, 2), Fraction(1, 3), Fraction(1, 10))
    """
    with suppress(ValueError):  # An integer too long to print, or a division by zero.
        text = str(value).strip()
        longest = MAX_FRACTION_LENGTH if "/" in text else MAX_NUMBER_LENGTH
        if len(text) <= longest and is_plain(text):
            return read_fraction(text)
    raise InputError(
        f"{name} must be a number such as 4, 1/3 or 1.5, of at most {MAX_NUMBER_LENGTH} "
        f"characters ({MAX_FRACTION_LENGTH} for a fraction), not {quoted(value)}"
    )


def read_theta(theta: object) -> Fraction:
    """The parameter of Dörfler marking."""
    if not 0 < (value := read_rational(theta, "theta")) <= 1:
        raise InputError(f"theta must lie in (0, 1], not {theta}")
    return value


def require_type(value: object, kind: type, name: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, not {quoted(value)}")


def require_function(value: object, name: str) -> None:
    if not callable(value):
        raise InputError(f"{name} must be a function, not {quoted(value)}")


def remark_if_mapping(given: object, name: str) -> None:
    """A loop over a mapping, given in place of a list, sees its keys alone."""
    if isinstance(given, Mapping) and any(value is not None for value in given.values()):
        remark(f"for {name}, only the keys of a dictionary count; its values are left out")
