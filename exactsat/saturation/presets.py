"""Which coefficients a table holds: rows by problem and rule for r, columns by rule for q and p."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.arguments import remark_if_mapping
from exactsat.arithmetic.lists import OneOrMore, is_single, list_items
from exactsat.errors import InputError, quoted
from exactsat.quantities.grid import require_few
from exactsat.saturation.cell import Aspect, Cell, read_aspect, read_cell
from exactsat.saturation.lists import read_degrees, read_problem_names
from exactsat.saturation.problems import Edges

# The paper's columns. Its source has one more for each rule, which is not typeset.
_PAPER_DEGREES = {"p+4": [4, 12, 28, 60], "p+ceil(p/7)": [14, 28, 56], "2p": [4, 8, 16, 32]}
_FULL_DEGREES = {"p+4": [124], "p+ceil(p/7)": [112], "2p": [64]}
_PAPER_STUDIES_R = ("B1", "B3", "B4")
_OTHER_DEGREES = [4, 8, 16, 32]


@dataclass(frozen=True)
class Row:
    problem: str
    r_rule: str
    aspect: Fraction | None = None  # Only if the grid has several.


@dataclass(frozen=True)
class Column:
    q_rule: str
    p: int


@dataclass(frozen=True)
class Grid:
    """`cells[i][j]` belongs to `rows[i]` and `columns[j]`. Rules are lower case, without spaces."""

    rows: tuple[Row, ...]
    columns: tuple[Column, ...]
    cells: tuple[tuple[Cell, ...], ...]
    aspect: Fraction

    @property
    def quantities(self) -> tuple[Cell, ...]:
        return tuple(cell for row in self.cells for cell in row)


def read_grid(
    preset: str = "paper",
    problem: str | Iterable[str] | None = None,
    p: OneOrMore | None = None,
    q: OneOrMore | None = None,
    r: OneOrMore | None = None,
    aspect: Aspect | Iterable[Aspect] = 1,
    dirichlet: Edges | None = None,
) -> Grid:
    """The preset's grid, with each argument that is given in place of the preset's choice.

    The preset's extra rows r = 4q and 8q appear only if none of p, q and r is given. A rule for q
    may name its own degrees, as in p+4@4,12, and one for r its own problems, as in inf@B1,B4.
    """
    if preset not in ("paper", "full"):
        raise InputError(f"unknown preset {quoted(preset)}; choose paper or full")
    preset_degrees = {
        rule: degrees + _FULL_DEGREES[rule] * (preset == "full")
        for rule, degrees in _PAPER_DEGREES.items()
    }
    degrees = None if p is None else read_degrees(p)
    q_rules: dict[str, Sequence[str]] = (
        dict.fromkeys(preset_degrees, ()) if q is None else _read_rules(q, "q")
    )
    columns = [
        Column(rule, degree)
        for rule, own in q_rules.items()
        for degree in (
            read_degrees(own) if own else degrees or preset_degrees.get(rule, _OTHER_DEGREES)
        )
    ]
    names = read_problem_names(problem, dirichlet)
    if r is not None:
        r_rules = {rule: _among(own, names) for rule, own in _read_rules(r, "r").items()}
    else:
        extra = ("4q", "8q") if p is None and q is None else ()
        r_rules = {"2q": names} | dict.fromkeys(extra, list(_PAPER_STUDIES_R))
    aspects = list(dict.fromkeys(map(read_aspect, _listed_aspects(aspect))))
    rows = [
        Row(name, rule, ratio if aspects[1:] else None)
        for name in names
        for ratio in aspects
        for rule, problems in r_rules.items()
        if name in problems
    ]
    require_few(len(rows) * len(columns))
    cells = tuple(
        tuple(
            read_cell(row.problem, x.p, x.q_rule, row.r_rule, row.aspect or aspects[0])
            for x in columns
        )
        for row in rows
    )
    return Grid(tuple(rows), tuple(columns), cells, aspects[0])


def _listed_aspects(given: Any) -> list[Any]:
    return (
        [given] if is_single(given) and not isinstance(given, str) else list_items(given, "aspect")
    )


def _among(own: Sequence[str], names: list[str]) -> list[str]:
    chosen = read_problem_names(own) if own else names
    if strangers := [name for name in chosen if name not in names]:
        raise InputError(f"a rule for r names {strangers[0]}, which is not among the problems")
    return chosen


def _read_rules(rules: OneOrMore, name: str) -> dict[str, Sequence[str]]:
    """Each rule, with the list that follows its @. That list runs to the end of its text."""
    remark_if_mapping(rules, name)
    found: dict[str, list[str]] = {}
    plain = set()
    for text in [rules] if is_single(rules) else list(rules) or [""]:  # type: ignore[arg-type]
        own = None
        for item in map(str, list_items(text, name)):
            rule, has_list, first = item.partition("@")
            if has_list and not first.strip():
                raise InputError(
                    f"{quoted(item)} needs a list after the @, as in p+4@4,12 or inf@B1"
                )
            if own is not None and not has_list:
                own.append(item)
                continue
            # Spaces between digits stay, so that "1 6" is refused instead of read as 16.
            rule = re.sub(r"(?<!\d)\s|\s(?!\d)", "", rule).lower()
            listed = found.setdefault(rule, [])
            if has_list:
                (own := listed).append(first)
            else:
                plain.add(rule)
    if both := [rule for rule in plain if found[rule]]:
        raise InputError(f"the rule {both[0]} is given with a list and without; give it once")
    return dict(found)
