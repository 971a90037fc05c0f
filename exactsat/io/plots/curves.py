"""Which coefficients a plot shows, each proven more finely than the eye can see."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.rules import MAX_DEGREE
from exactsat.errors import InputError
from exactsat.quantities.sweep import Prover, narrow
from exactsat.saturation.cell import Cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import smallest_finite_q
from exactsat.saturation.presets import Grid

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
    """One rule for q. By problem: S in order of p, and the gaps at this p and q in order of r.

    A problem whose limit is infinite there has no entry in `gaps`.
    """

    q_rule: str
    courses: dict[str, list[Coefficient]]
    p: int
    q: int
    gaps: dict[str, list[Gap]]


@dataclass(frozen=True)
class Curves:
    """The contents of a plot. `r_rule` is that of the courses, and None stands for r = ∞."""

    bands: list[Band]
    r_rule: str | None
    aspect: Fraction
    unresolved: int


@dataclass(frozen=True)
class _Plan:
    """The cells of one Band. Those of `steps` have the p and q of `site`, and rising finite r."""

    q_rule: str
    courses: dict[str, list[Cell]]
    site: Cell
    steps: dict[str, list[Cell]]

    def band(self, results: Mapping[Cell, Coefficient]) -> Band:
        courses = {name: [results[cell] for cell in cells] for name, cells in self.courses.items()}
        gaps = {name: [_gap(cell, results) for cell in cells] for name, cells in self.steps.items()}
        return Band(self.q_rule, courses, self.site.p, self.site.q, gaps)


def prove_curves(
    grid: Grid, digits: int, certify: Prover, known: Mapping[Cell, Coefficient]
) -> Curves:
    """The curves of `grid`. `certify` supplies the cells that `known` lacks or has too coarsely."""
    q_rules = list(dict.fromkeys(column.q_rule for column in grid.columns))
    if len(q_rules) > MAX_RULES:
        raise InputError(
            f"{len(q_rules)} rules for q are past the limit of {MAX_RULES} in one picture; "
            "draw several"
        )
    r_rule, rows = _highest_rows(grid)
    plans = [_plan(grid, rule, rows) for rule in q_rules]
    points = [cell for row in rows.values() for cell in row]
    steps = [cell for plan in plans for cells in plan.steps.values() for cell in cells]
    results = _sharpen(points, steps, digits, certify, known)
    bands = [plan.band(results) for plan in plans]
    unresolved = sum(not _is_sharp(results[cell]) for cell in points)
    unresolved += sum(not _gap(cell, results).resolved for cell in steps)
    return Curves(bands, None if points[0].r == math.inf else r_rule, grid.aspect, unresolved)


def _plan(grid: Grid, q_rule: str, rows: Mapping[str, tuple[Cell, ...]]) -> _Plan:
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
        if _has_limit(row[site])
    }
    return _Plan(q_rule, courses, grid.cells[0][site], steps)


def _highest_rows(grid: Grid) -> tuple[str, dict[str, tuple[Cell, ...]]]:
    """The rule with the highest r among those that all problems have, and its rows."""
    by_rule: dict[str, dict[str, tuple[Cell, ...]]] = {}
    for row, cells in zip(grid.rows, grid.cells, strict=True):
        by_rule.setdefault(row.r_rule, {})[row.problem] = cells
    return max(
        by_rule.items(),
        key=lambda item: (len(item[1]), sum(cell.r for row in item[1].values() for cell in row)),
    )


def _finite_degrees(column: list[Cell]) -> list[int]:
    """The column's finite r, filled up if they are too few to show a rate."""
    degrees = {int(cell.r) for cell in column if cell.r != math.inf}
    if len(degrees) < 2:
        degrees |= {min(multiple * column[0].q, MAX_DEGREE) for multiple in _DEFAULT_MULTIPLES}
    return sorted(degrees)


def _sharpen(
    points: list[Cell],
    steps: list[Cell],
    digits: int,
    certify: Prover,
    known: Mapping[Cell, Coefficient],
) -> dict[Cell, Coefficient]:
    """Raise the digits until S - 1 is resolved at `points`, and the gap at `steps`."""
    results = dict(known)

    def unresolved() -> Iterator[Cell]:
        yield from (cell for cell in points if cell not in results or not _is_sharp(results[cell]))
        for cell in steps:
            pair = cell, _limit(cell)
            if not (all(end in results for end in pair) and _gap(cell, results).resolved):
                yield from pair

    narrow(results, unresolved, sorted({max(digits, level) for level in DIGITS}), certify)
    return results


def _has_limit(cell: Cell) -> bool:
    return cell.q >= smallest_finite_q(cell.problem, cell.p)


def _limit(cell: Cell) -> Cell:
    return replace(cell, r=math.inf)


def _gap(cell: Cell, results: Mapping[Cell, Coefficient]) -> Gap:
    discrete, limit = results[cell], results[_limit(cell)]
    # S rises with r, so the gap is not negative.
    lower = max(limit.lower - discrete.upper, Fraction(0))
    return Gap(int(cell.r), Interval(lower, limit.upper - discrete.lower))


def _is_sharp(s: Coefficient) -> bool:
    return _is_narrow(s.lower - 1, s.upper - 1)


def _is_narrow(lower: Fraction | float, upper: Fraction | float) -> bool:
    return lower == upper or upper - lower <= _RESOLUTION * lower
