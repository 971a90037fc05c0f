"""From the text of one result to the cell that it names."""

import re
from fractions import Fraction
from typing import NamedTuple

from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.exact import read_number
from exactsat.errors import InputError, quoted
from exactsat.io.lenient.results.vocabulary import problem_of
from exactsat.saturation.cell import Cell, read_cell


class Fact(NamedTuple):
    """One statement about a field. `option` is the one that made it, if the table did not."""

    field: str
    text: str
    option: str = ""

    def __str__(self) -> str:
        return f"{self.option or self.field + ' ='} {self.text}"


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
