"""Which coefficients a plot shows, each proven more finely than the eye can see."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.rules import MAX_DEGREE
from exactsat.errors import InputError
from exactsat.io.plots.axes import require_few_lines
from exactsat.quantities.family import Prover
from exactsat.quantities.sweep import narrow
from exactsat.saturation.cell import Cell
from exactsat.saturation.degenerate import smallest_finite_q
from exactsat.saturation.presets import Grid, Row

MAX_RULES = 12
DIGITS = (12, 24, 48)  # The accuracies that are tried in turn.
_DEFAULT_MULTIPLES = (2, 4, 8)
_RESOLUTION = Fraction(1, 1000)


@dataclass(frozen=True)
class Gap:
    """`bounds` hold S(p, q, ∞) - S(p, q, r)."""

    r: int
    bounds: Interval

    @property
    def resolved(self) -> bool:
        return _is_narrow(*self.bounds)


@dataclass(frozen=True)
class Band:
    """One rule for q. By line: S at the `degrees`, and the gaps at this p and q in order of r.

    A line whose limit is infinite there has no entry in `gaps`.
    """

    q_rule: str
    degrees: list[int]
    courses: dict[str, list[Enclosure]]
    p: int
    q: int
    gaps: dict[str, list[Gap]]


@dataclass(frozen=True)
class Curves:
    """The contents of a plot. `r_rule` is that of the courses, and None stands for r = ∞."""

    bands: list[Band]
    lines: dict[str, Row]
    r_rule: str | None
    aspect: Fraction | None  # If all lines share it.
    unresolved: int


@dataclass(frozen=True)
class _Plan:
    """The cells of one Band. Those of `steps` have the p and q of `site`, and rising finite r."""

    q_rule: str
    courses: dict[str, list[Cell]]
    site: Cell
    steps: dict[str, list[Cell]]

    def band(self, results: Mapping[Cell, Enclosure]) -> Band:
        degrees = [cell.p for cell in next(iter(self.courses.values()))]
        courses = {name: [results[cell] for cell in cells] for name, cells in self.courses.items()}
        gaps = {name: [_gap(cell, results) for cell in cells] for name, cells in self.steps.items()}
        return Band(self.q_rule, degrees, courses, self.site.p, self.site.q, gaps)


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
    plans = [_plan(grid, rule, rows, convergence) for rule in q_rules]
    points = [cell for row in rows.values() for cell in row]
    steps = [cell for plan in plans for cells in plan.steps.values() for cell in cells]
    results = _sharpen(points, steps, sorted({*DIGITS, max(most_digits, *DIGITS)}), certify)
    unresolved = sum(not is_sharp(results[cell]) for cell in points)
    unresolved += sum(not _gap(cell, results).resolved for cell in steps)
    return Curves(
        [plan.band(results) for plan in plans],
        {_name(row): row for row in highest},
        None if points[0].r == math.inf else r_rule,
        None if aspects_differ else grid.aspect,
        unresolved,
    )


def _name(row: Row) -> str:
    return (
        row.problem if row.aspect is None else f"{row.problem} at aspect {exact_text(row.aspect)}"
    )


def _plan(
    grid: Grid, q_rule: str, rows: Mapping[str, tuple[Cell, ...]], convergence: bool
) -> _Plan:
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
    return _Plan(q_rule, courses, grid.cells[0][site], steps)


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


def _sharpen(
    points: list[Cell], steps: list[Cell], levels: list[int], certify: Prover
) -> dict[Cell, Enclosure]:
    """Raise the digits until S - 1 is resolved at `points`, and the gap at `steps`."""
    results: dict[Cell, Enclosure] = {}

    def unresolved() -> Iterator[Cell]:
        yield from (cell for cell in points if cell not in results or not is_sharp(results[cell]))
        for cell in steps:
            pair = cell, _limit(cell)
            if not (all(end in results for end in pair) and _gap(cell, results).resolved):
                yield from pair

    narrow(results, unresolved, levels, certify)
    return results


def _has_limit(cell: Cell) -> bool:
    return cell.q >= smallest_finite_q(cell.problem, cell.p)


def _limit(cell: Cell) -> Cell:
    return replace(cell, r=math.inf)


def _gap(cell: Cell, results: Mapping[Cell, Enclosure]) -> Gap:
    discrete, limit = results[cell], results[_limit(cell)]
    # S rises with r, so the gap is not negative.
    lower = max(limit.lower - discrete.upper, Fraction(0))
    return Gap(int(cell.r), Interval(lower, limit.upper - discrete.lower))


def is_sharp(s: Enclosure) -> bool:
    """Whether S - 1 is resolved."""
    return _is_narrow(s.lower - 1, s.upper - 1)


def _is_narrow(lower: Fraction | float, upper: Fraction | float) -> bool:
    return lower == upper or upper - lower <= _RESOLUTION * lower
