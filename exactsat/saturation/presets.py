"""Which coefficients a table holds: rows by problem and rule for r, columns by rule for q and p."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from exactsat.arithmetic.lists import OneOrMore, list_items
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
    aspect: Aspect = 1,
    dirichlet: Edges | None = None,
) -> Grid:
    """The preset's grid, with each argument that is given in place of the preset's choice.

    The preset's extra rows r = 4q and 8q appear only if none of p, q and r is given.
    """
    if preset not in ("paper", "full"):
        raise InputError(f"unknown preset {quoted(preset)}; choose paper or full")
    preset_degrees = {
        rule: degrees + _FULL_DEGREES[rule] * (preset == "full")
        for rule, degrees in _PAPER_DEGREES.items()
    }
    degrees = None if p is None else read_degrees(p)
    columns = [
        Column(rule, degree)
        for rule in (preset_degrees if q is None else _read_rules(q, "q"))
        for degree in degrees or preset_degrees.get(rule, _OTHER_DEGREES)
    ]
    r_rules = ["2q"] if r is None else _read_rules(r, "r")
    extra_rules = ["4q", "8q"] if p is None and q is None and r is None else []
    rows = [
        Row(name, rule)
        for name in read_problem_names(problem, dirichlet)
        for rule in r_rules + extra_rules * (name in _PAPER_STUDIES_R)
    ]
    require_few(len(rows) * len(columns))
    cells = tuple(
        tuple(read_cell(row.problem, col.p, col.q_rule, row.r_rule, aspect) for col in columns)
        for row in rows
    )
    return Grid(tuple(rows), tuple(columns), cells, read_aspect(aspect))


def _read_rules(rules: OneOrMore, name: str) -> list[str]:
    # Spaces between digits stay, so that "1 6" is refused instead of read as 16.
    texts = (
        re.sub(r"(?<!\d)\s|\s(?!\d)", "", str(rule)).lower() for rule in list_items(rules, name)
    )
    return list(dict.fromkeys(texts))
