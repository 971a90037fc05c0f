"""Users' lists and ranges, and how to tell a list from one value or a table."""

import re
import sys
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from exactsat.arithmetic.arguments import read_integer, remark_if_mapping
from exactsat.errors import InputError, quoted
from exactsat.messages import remark

MAX_ITEMS = 20_000

_THOUSANDS = re.compile(r"(?<![\d.])[1-9]\d?,0\d\d(?!\d)")
_RANGE = re.compile(r"([+-]?\d+)\s*(?:-|–|\.\.)\s*([+-]?\d+)(?::(\d+))?")

OneOrMore = int | float | str | Iterable[int | float | str]


class Span(NamedTuple):
    """Whole numbers from `first` up to `last`, which is included if the steps meet it."""

    first: int
    last: int
    step: int = 1

    def members(self) -> range:
        if self.last < self.first:
            span = quoted(f"{self.first}..{self.last}")
            raise InputError(f"the range {span} is empty; write the smaller number first")
        return range(self.first, self.last + 1, self.step)


def is_list_text(text: str) -> bool:
    """Whether it is written as a list or a range, however many members that has."""
    return "," in text or _RANGE.fullmatch(text.strip()) is not None


def read_span(item: object, name: str, low: int, high: int) -> Span:
    """One number, or a range such as 1-8, -3..-1 or 8-64:8, with its ends in [low, high]."""
    match = _RANGE.fullmatch(item.strip()) if isinstance(item, str) else None
    if isinstance(item, str) and not match and not re.fullmatch(r"\s*[+-]?\d+\s*", item):
        raise InputError(
            f"{name} must be a whole number or a range such as 1-6, not {quoted(item)}"
        )
    first, last, step = match.groups("1") if match else (item, item, 1)
    ends = read_integer(first, name, low, high), read_integer(last, name, low, high)
    return Span(*ends, read_integer(step, "the step of a range", 1, max(high, 1)))


def read_whole_numbers(given: Any, name: str, low: int, high: int) -> list[int]:
    """The distinct members of a list of numbers and ranges, in the order given.

    >>> read_whole_numbers("1-3, 8..16:4, 2, -2..-1", "p", -5, 20)
    [1, 2, 3, 8, 12, 16, -2, -1]
    """
    numbers: dict[int, None] = {}
    for item in list_items(given, name):
        numbers |= dict.fromkeys(read_span(item, name, low, high).members()[: MAX_ITEMS + 1])
        if len(numbers) > MAX_ITEMS:
            raise InputError(f"the list for {name} is past the limit of {MAX_ITEMS} items")
    return list(numbers)


def is_table(given: Any) -> bool:
    """Whether this is any library's DataFrame, over which a loop would not give the rows."""
    return hasattr(given, "columns") and hasattr(given, "shape")


def is_pandas(given: Any, kind: str = "DataFrame") -> bool:
    pandas = sys.modules.get("pandas")  # Whoever has a DataFrame has imported pandas.
    return pandas is not None and isinstance(given, getattr(pandas, kind))


def is_single(given: Any) -> bool:
    """Whether this is one value. Text is one, though a loop would give its characters."""
    return (
        isinstance(given, str | bytes)
        or getattr(given, "ndim", None) == 0
        or not (isinstance(given, Iterable) or hasattr(given, "__getitem__"))
    )


def list_items(given: Any, name: str, most: int = 0) -> list[Any]:
    """The members of a list, with text split at the commas that are outside brackets."""
    most = max(most, MAX_ITEMS)
    # Iteration would give the codes of bytes, and the column labels of a DataFrame.
    if isinstance(given, bytes | bytearray) or is_table(given) or getattr(given, "ndim", 1) > 1:
        raise InputError(f"{name} must be text or a flat list, not a {type(given).__name__}")
    if getattr(given, "ndim", 1) == 0:
        given = given.item()
    remark_if_mapping(given, name)
    members = [given] if is_single(given) else given
    items: list[Any] = []
    for member in islice(members, most + 1):
        if isinstance(member, str) and _THOUSANDS.search(member):
            remark(f"the commas in {quoted(member)} split a list, and do not group thousands")
        items += filter(None, split_at_commas(member)) if isinstance(member, str) else [member]
    if not items:
        raise InputError(f"the list for {name} is empty")
    if len(items) > most:
        raise InputError(f"the list for {name} is past the limit of {most} items")
    return items


def split_at_commas(text: str) -> list[str]:
    """At those outside brackets."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "({") - (character in ")}")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]
