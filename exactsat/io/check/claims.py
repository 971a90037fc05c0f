"""What a written value, or a Python number, claims."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from exactsat.arithmetic.arguments import MAX_DIGITS, read_digits
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import (
    MAX_EXPONENT,
    exact_ratio,
    read_finite,
    read_fraction,
    read_number,
)
from exactsat.arithmetic.shown import View
from exactsat.errors import InputError, quoted
from exactsat.quantities.judge import Claim, Rounding

DASH = re.compile(r"[-−‐‑‒–—―]{1,3}")
WHOLE = re.compile(r"\d+(\.0{0,2})?")
_ROUNDING = re.compile(r"(?:correctly rounded|rounded (up|down)) to (\d{1,5}) significant digit")
_FLOAT_DIGITS = 17


class Entry(NamedTuple):
    """A value's text, and the Python number behind it if there is one.

    `beside` has its row's fields digits, lower and upper. `stated_digits` is the rounding that its
    table declares.
    """

    text: str
    number: Any
    beside: Mapping[str, str]
    stated_digits: int | None
    view: View = View()


def stated_view(caption: str) -> tuple[View, int | None]:
    """How a caption of ours says that the entries are squared and rounded, and to which digits."""
    rounding = _ROUNDING.search(words := " ".join(caption.split()))
    view = View(rounding and rounding[1] or "nearest", "The entries are the squares of" in words)
    return view, int(rounding[2]) if rounding else None


def read_claim(value: Any) -> Claim:
    """Text and a Decimal have written digits. A fraction and any other number have none."""
    if not isinstance(value, str | Decimal):
        return _unwritten_claim(value)
    if re.fullmatch(r"-?\d+/\d+", text := str(value).strip()):
        return Claim(text, read_fraction(text), 0)
    number, digits = read_number(str(value), decimal_comma=True)
    if digits > MAX_DIGITS:
        raise InputError(f"the value has {digits} digits, which is past the limit of {MAX_DIGITS}")
    return Claim(text, number, digits)


def claim_of(entry: Entry, least: Fraction | float) -> Claim | None:
    """The claim about a quantity that is at least `least`; None for a dash or an undecided cell."""
    if DASH.fullmatch(entry.text) or _is_interval(entry.text):
        return None
    rounding = _read_rounding(entry.beside, least)
    if not entry.text:
        if rounding and not Enclosure(rounding.lower, rounding.upper, rounding.digits).decided:
            return None
        raise InputError(
            "the value is empty or null, which is also how many programs write NaN; "
            "write a dash for a cell that was not computed"
        )
    claim = read_claim(entry.text)._replace(view=entry.view)
    if entry.number is not None and isinstance(claim.value, Fraction):
        claim = _as_float(claim, entry.number, entry.beside.get("digits", ""))
    if not claim.digits or not claim.is_short:
        return claim
    if rounding is not None and claim.digits == rounding.digits and not entry.view.is_plain:
        return claim._replace(is_declared_rounding=True)
    if rounding is not None and claim.digits <= rounding.digits:
        return claim._replace(rounding=rounding)
    return claim._replace(is_declared_rounding=claim.digits == entry.stated_digits)


def _unwritten_claim(value: Any) -> Claim:
    if getattr(value, "shape", None) == ():  # A numpy scalar, or an array that holds one.
        value = value[()]
    ratio = None if isinstance(value, bool) else exact_ratio(value, _check_magnitude)
    if ratio is None:
        raise InputError(f"the value must be one real number or its text, not {quoted(value)}")
    if isinstance(ratio, float):
        return Claim(str(ratio), ratio, 0)
    return Claim(quoted(value), Fraction(*ratio), 0)


def _check_magnitude(exponent: int, size: int) -> None:
    if abs(exponent + size) > 4 * MAX_EXPONENT:  # A decimal digit takes fewer than four bits.
        raise InputError(f"the value has an exponent past the limit of {MAX_EXPONENT}")


def _as_float(shown: Claim, number: Any, digits: str) -> Claim:
    """A float has no written digits, and is taken exactly, unless its row states `digits`."""
    if WHOLE.fullmatch(digits) and float(digits):
        return shown._replace(digits=int(min(float(digits), _FLOAT_DIGITS)))
    return _unwritten_claim(number)._replace(text=shown.text, view=shown.view)


def _is_interval(text: str) -> bool:
    if not (ends := re.fullmatch(r"\[([^,]+),([^,]+)\]", text)):
        return False
    return read_number(ends[1]).value <= read_number(ends[2]).value


def _read_rounding(fields: Mapping[str, str], least: Fraction | float) -> Rounding | None:
    """The enclosure that a row of `table` carries, if this row has one."""
    try:
        lower, upper = (read_finite(fields[end], decimal_comma=True) for end in ("lower", "upper"))
        rounding = Rounding(read_digits(fields["digits"]), lower, upper)
    except (KeyError, InputError):  # Or columns of the user's own, with the same names.
        return None
    is_narrow = lower == upper or 0 < upper - lower < min(abs(lower), abs(upper))
    return rounding if least <= lower and is_narrow else None
