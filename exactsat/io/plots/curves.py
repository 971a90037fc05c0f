"""Which coefficients a plot shows, each proven more finely than the eye can see."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.rules import MAX_DEGREE
from exactsat.errors import InputError
from exactsat.io.plots.figures import require_few_lines
from exactsat.quantities.family import Prover
from exactsat.quantities.sweep import narrow
from exactsat.saturation.cell import Cell
from exactsat.saturation.degenerate import smallest_finite_q
from exactsat.saturation.presets import Grid, Row

MAX_RULES = 12
DIGITS = (12, 24, 48)  # The accuracies that are tried in turn.
_DEFAULT_MULTIPLES = (2, 4, 8)
_RESOLUTION = Fraction(1, 1000)


class Band(NamedTuple):
    """The cells of one rule for q, by line.

    `courses` rise in p. `steps` rise in a finite r at the p and q of `site`, and leave out the
    lines whose limit is infinite there.
    """

    q_rule: str
    courses: dict[str, list[Cell]]
    site: Cell
    steps: dict[str, list[Cell]]


class Curves(NamedTuple):
    """The contents of a plot. `r_rule` is that of the courses, and None stands for r = ∞."""

    bands: list[Band]
    results: Mapping[Cell, Enclosure]
    lines: dict[str, Row]
    r_rule: str | None
    aspect: Fraction | None  # If all lines share it.
    unresolved: int


def prove_curves(grid: Grid, certify: Prover, convergence: bool, most_digits: int = 0) -> Curves:
    """The curves of `grid`, with gaps only for `convergence`. `most_digits` may extend DIGITS."""
    q_rules = list(dict.fromkeys(column.q_rule for column in grid.columns))
    if len(q_rules) > MAX_RULES:
        raise InputError(
            f"{len(q_rules)} rules for q are past the limit of {MAX_RULES} in one picture; "
            "draw several"
        )
    r_rule, highest = _highest_rows(grid)
    rows = {_name(row): cells for row, cells in highest.items()}
    if aspects_differ := grid.rows[0].aspect is not None:
        require_few_lines(len(rows))
    bands = [_band(grid, rule, rows, convergence) for rule in q_rules]
    points = [cell for row in rows.values() for cell in row]
    steps = [cell for band in bands for cells in band.steps.values() for cell in cells]
    results: dict[Cell, Enclosure] = {}

    def unresolved() -> Iterator[tuple[Cell, ...]]:
        """The cells behind each point whose S - 1, or whose gap, is still missing or blurred."""
        yield from ((x,) for x in points if x not in results or not is_sharp(results[x]))
        for cell in steps:
            pair = cell, replace(cell, r=math.inf)
            if not (all(end in results for end in pair) and is_narrow(*gap_at(cell, results))):
                yield pair

    levels = sorted({*DIGITS, max(most_digits, *DIGITS)})
    narrow(results, lambda: chain.from_iterable(unresolved()), levels, certify)
    lines = {_name(row): row for row in highest}
    finite_rule = None if points[0].r == math.inf else r_rule
    aspect = None if aspects_differ else grid.aspect
    return Curves(bands, results, lines, finite_rule, aspect, len(list(unresolved())))


def _name(row: Row) -> str:
    return row.problem + ("" if row.aspect is None else f" at aspect {exact_text(row.aspect)}")


def _band(grid: Grid, q_rule: str, rows: Mapping[str, tuple[Cell, ...]], convergence: bool) -> Band:
    """The gaps are taken at the highest p among those where the most problems have a limit."""
    columns = [number for number, column in enumerate(grid.columns) if column.q_rule == q_rule]
    columns.sort(key=lambda number: grid.columns[number].p)
    courses = {name: [row[number] for number in columns] for name, row in rows.items()}

    def count_limits(number: int) -> int:
        return sum(_has_limit(row[number]) for row in rows.values())

    site = max(reversed(columns), key=count_limits)
    degrees = _finite_degrees([row[site] for row in grid.cells])
    steps = {
        name: [replace(row[site], r=r) for r in degrees]
        for name, row in rows.items()
        if convergence and _has_limit(row[site])
    }
    return Band(q_rule, courses, grid.cells[0][site], steps)


def _highest_rows(grid: Grid) -> tuple[str, dict[Row, tuple[Cell, ...]]]:
    """The rule with the highest r among those that all problems have, and its rows."""
    by_rule: dict[str, dict[Row, tuple[Cell, ...]]] = {}
    for row, cells in zip(grid.rows, grid.cells, strict=True):
        by_rule.setdefault(row.r_rule, {})[row] = cells
    count = len(set(map(_name, grid.rows)))
    if not (shared := [(rule, rows) for rule, rows in by_rule.items() if len(rows) == count]):
        raise InputError(
            "a picture needs a rule for r that all its problems have; give one without @"
        )
    return max(shared, key=lambda item: sum(cell.r for row in item[1].values() for cell in row))


def _finite_degrees(column: list[Cell]) -> list[int]:
    """The column's finite r, filled up if they are too few to show a rate."""
    degrees = {int(cell.r) for cell in column if cell.r != math.inf}
    if len(degrees) < 2:
        degrees |= {min(multiple * column[0].q, MAX_DEGREE) for multiple in _DEFAULT_MULTIPLES}
    return sorted(degrees)


def _has_limit(cell: Cell) -> bool:
    return cell.q >= smallest_finite_q(cell.problem, cell.p)


def gap_at(cell: Cell, results: Mapping[Cell, Enclosure]) -> Interval:
    """Holds S(p, q, ∞) - S(p, q, r), which is not negative, as S rises with r."""
    discrete, limit = results[cell], results[replace(cell, r=math.inf)]
    return Interval(max(limit.lower - discrete.upper, Fraction(0)), limit.upper - discrete.lower)


def is_sharp(s: Enclosure) -> bool:
    """Whether S - 1 is resolved."""
    return is_narrow(s.lower - 1, s.upper - 1)


def is_narrow(lower: Fraction | float, upper: Fraction | float) -> bool:
    return lower == upper or upper - lower <= _RESOLUTION * lower
