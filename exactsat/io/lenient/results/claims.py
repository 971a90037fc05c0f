"""From the text of one result to the cell that it names and the claim that it makes."""

import re
from fractions import Fraction
from typing import NamedTuple

from exactsat.arithmetic.arguments import MAX_DIGITS, read_digits, read_rational
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_ratio, read_finite, read_fraction, read_number
from exactsat.errors import InputError, quoted
from exactsat.io.lenient.results.grid import Printed
from exactsat.io.lenient.results.vocabulary import is_dash, is_whole, problem_of
from exactsat.quantities.judge import Claim, Rounding
from exactsat.saturation.cell import Cell, read_cell

_FLOAT_DIGITS = 17


class Fact(NamedTuple):
    """One statement about a field. `option` is the one that made it, if the table did not."""

    field: str
    text: str
    option: str = ""

    def __str__(self) -> str:
        return f"{self.option or self.field + ' ='} {self.text}"


def read_claim(text: str) -> Claim:
    """The claim that a written value makes. A fraction has no written digits."""
    if re.fullmatch(r"\d+/\d+", text.strip()):
        return Claim(text.strip(), read_fraction(text), 0)
    value, digits = read_number(text, decimal_comma=True)
    if digits > MAX_DIGITS:
        raise InputError(f"the value has {digits} digits, which is past the limit of {MAX_DIGITS}")
    return Claim(text.strip(), value, digits)


def claim_of(entry: str, enclosure: dict[str, str], stated_digits: int | None) -> Claim | None:
    """The entry's claim, or None for a dash or an undecided cell, which claim no digits.

    `enclosure` has the row's fields digits, lower and upper. `stated_digits` is the rounding
    that the table's caption declares.
    """
    if is_dash(entry) or _is_interval(entry):
        return None
    if not entry:
        rounding = _read_rounding(enclosure)
        if rounding and not Enclosure(rounding.lower, rounding.upper, rounding.digits).decided:
            return None
        raise InputError(
            "the value is empty or null, which is also how many programs write NaN; "
            "write a dash for a cell that was not computed"
        )
    claim = read_claim(entry)
    if isinstance(entry, Printed) and isinstance(claim.value, Fraction):
        claim = _unwritten(claim, entry.origin, enclosure.get("digits", ""))
    if not claim.digits or not claim.is_short:
        return claim
    rounding = _read_rounding(enclosure)
    if rounding is not None and claim.digits <= rounding.digits:
        return claim._replace(rounding=rounding)
    return claim._replace(is_declared_rounding=claim.digits == stated_digits)


def _unwritten(shown: Claim, number: object, digits: str) -> Claim:
    """A float has no written digits, and is taken exactly, unless its row states `digits`."""
    if is_whole(digits) and float(digits):
        return shown._replace(digits=int(min(float(digits), _FLOAT_DIGITS)))
    ratio = exact_ratio(number, lambda *_: None)  # Reading its print has bounded the exponent.
    return Claim(shown.text, Fraction(*ratio) if isinstance(ratio, tuple) else shown.value, 0)


def cell_of(facts: list[Fact]) -> Cell:
    """The cell that the first fact on each field gives. InputError if a later one disagrees."""
    first: dict[str, Fact] = {}
    for fact in facts:
        first.setdefault(fact.field, fact)
    fields = {name: fact.text for name, fact in first.items()}
    cell = _read_cell(fields)
    for fact in facts:
        if fact.text != fields[fact.field] and not _agrees(fact, fields, cell):
            advice = "; leave the option out" if fact.option else ""
            raise InputError(f"{fact} contradicts {first[fact.field]} in the table{advice}")
    return cell


def _agrees(fact: Fact, fields: dict[str, str], cell: Cell) -> bool:
    if fact.field == "problem" and fact.text.upper() not in ("A", "B"):
        fields = fields | {"dirichlet": ""}
    try:
        return _read_cell(fields | {fact.field: fact.text}) == cell
    except InputError:
        return False


def _read_cell(fields: dict[str, str]) -> Cell:
    if not (problem := fields.get("problem")):
        raise InputError("the problem is empty; give it in every row")
    degrees = {name: fields.get(name, "") for name in "pqr"}
    if degrees["p"].endswith(".000") and degrees["q"].endswith(".000"):  # Three decimals, then.
        degrees = {name: text.removesuffix(".000") for name, text in degrees.items()}
    p, q, r = (_degree(text, name) for name, text in degrees.items())
    aspect, edges = _aspect(fields.get("aspect", "1")), fields.get("dirichlet") or None
    return read_cell(problem_of(problem) or problem, p, q, r, aspect, edges)


def _aspect(text: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"the comma in the aspect {text} is ambiguous; use a point or drop it")
    text = text.replace(",", ".").removeprefix("(").removesuffix(")")
    if ":" not in text:
        return text
    width, _, height = text.partition(":")
    if not (divisor := read_rational(height, "the height")):
        raise InputError(f"the aspect {text} has a height of zero")
    return str(read_rational(width, "the width") / divisor)


def _degree(text: str, name: str) -> str:
    """Data frames write the degree 16 as 16.0 or 1.6e+01. A rule passes through."""
    if not text:
        raise InputError(f"{name} is empty; give it in every row")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        raise InputError(f"{name} = {text} is ambiguous; write it without a separator")
    try:
        value = read_number(text, name, decimal_comma=True).value
    except InputError:
        return re.sub(r"(?<=[pq])(?=[a-z])", " ", text)  # In print, pq is a product.
    if not isinstance(value, Fraction):
        return str(value)
    if value.denominator != 1 or abs(value) > 10**30:
        raise InputError(f"{name} must be a degree, not {quoted(text)}")
    return str(value)


def _is_interval(entry: str) -> bool:
    if not (ends := re.fullmatch(r"\[([^,]+),([^,]+)\]", entry)):
        return False
    return read_number(ends[1]).value <= read_number(ends[2]).value


def _read_rounding(fields: dict[str, str]) -> Rounding | None:
    """The enclosure that a row of `table` carries, if this row has one."""
    try:
        lower, upper = (read_finite(fields[end], decimal_comma=True) for end in ("lower", "upper"))
        rounding = Rounding(read_digits(fields["digits"]), lower, upper)
    except (KeyError, InputError):  # Or columns of the user's own, with the same names.
        return None
    return rounding if 1 <= lower <= upper < 2 * lower else None
