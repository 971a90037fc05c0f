"""Users' lists of problems and of degrees."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import Any

from exactsat.arithmetic.arguments import read_integer, remark_if_mapping
from exactsat.errors import InputError, quoted
from exactsat.messages import remark
from exactsat.saturation.cell import MAX_P
from exactsat.saturation.problems import TEN_PROBLEMS, read_problem

MAX_ITEMS = 20_000

_THOUSANDS = re.compile(r"(?<![\d.])[1-9]\d?,0\d\d(?!\d)")

OneOrMore = int | float | str | Iterable[int | float | str]


def read_problem_names(problems: OneOrMore | None) -> list[str]:
    """Distinct canonical names, in the order given; all ten for None.

    >>> read_problem_names("a1, B(e2,e4), F4")
    ['A1', 'B(e2,e4)', 'B4']
    """
    if problems is None:
        return list(TEN_PROBLEMS)
    return list(dict.fromkeys(read_problem(name).name for name in list_items(problems, "problems")))


def read_degrees(p: OneOrMore) -> list[int]:
    """Distinct degrees, in the order given. A range includes both ends, and may have a step.

    >>> read_degrees("1-3, 8..16:4, 2")
    [1, 2, 3, 8, 12, 16]
    """
    degrees: dict[int, None] = {}
    for item in list_items(p, "p"):
        match = isinstance(item, str) and re.fullmatch(
            r"(\d+)\s*(?:-|–|\.\.)\s*(\d+)(?::(\d+))?", item
        )
        if not match:
            degrees[read_integer(item, "p", 0, MAX_P)] = None
            continue
        first, last = (read_integer(end, "p", 0, MAX_P) for end in match.group(1, 2))
        if last < first:
            raise InputError(f"the range {quoted(item)} is empty; write the smaller degree first")
        step = read_integer(match[3] or 1, "the step of a range", 1, MAX_P)
        degrees |= dict.fromkeys(range(first, last + 1, step))
    return list(degrees)


def list_items(given: Any, name: str) -> list[Any]:
    """The members of a list, with text split at the commas that are outside brackets."""
    # Iteration would give the codes of bytes, and the column labels of a DataFrame.
    if isinstance(given, bytes | bytearray) or getattr(given, "ndim", 1) > 1:
        raise InputError(f"{name} must be text or a flat list, not a {type(given).__name__}")
    if getattr(given, "ndim", 1) == 0:
        given = given.item()
    remark_if_mapping(given, name)
    members = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
    items: list[Any] = []
    for member in islice(members, MAX_ITEMS + 1):
        if isinstance(member, str) and _THOUSANDS.search(member):
            remark(f"the commas in {quoted(member)} split a list, and do not group thousands")
        items += _split(member) if isinstance(member, str) else [member]
    if not items:
        raise InputError(f"the list for {name} is empty")
    if len(items) > MAX_ITEMS:
        raise InputError(f"the list for {name} is past the limit of {MAX_ITEMS} items")
    return items


def _split(text: str) -> list[str]:
    parts, depth = [""], 0
    for character in text:
        depth += (character in "({") - (character in ")}")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]
