"""The largest coefficient over spans of degrees, by branch and bound.

Every pair of a problem and a degree lies in exactly one open piece or one certified cell. The
piece with the highest bound is split, or certified once it is a single cell. Whenever that stops,
the highest bound that is left holds for all. docs/proofs/bound.md has the argument.
"""

import heapq
import math
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from exactsat.arithmetic.precision import bits_for, enclose_sqrt
from exactsat.arithmetic.rules import MAX_DEGREE
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import MAX_P, Cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.limits import approx_cost
from exactsat.saturation.problems import Problem
from exactsat.saturation.robustness import theorems
from exactsat.saturation.robustness.growth import RuleForm
from exactsat.saturation.robustness.spans import Span

# The work is counted in estimated seconds of one core, so that every machine gives one answer.
_FIRST_CELLS_SECONDS = 1.9
_SEARCH_SECONDS = 24.0
_MOST_CELL_SECONDS = 4.0
_SECONDS_PER_CELL = 0.01
_FIRST_DEGREES = 6
_MOST_RIVALS = 10
_MAX_SPLITS = 4000
_SEARCH_DIGITS = 6
_ROOT_BITS = 80


class Witness(NamedTuple):
    """The coefficient of this problem at degree p is at least `lower`."""

    lower: Fraction | float
    problem: str
    p: int


class _Piece(NamedTuple):
    """Ordered so that the highest bound on S² comes first."""

    minus_bound: theorems.SquareBound
    number: int
    problem: Problem
    span: Span


class Supremum:
    """Bounds on the supremum, for a rule whose cells are all finite."""

    def __init__(
        self, form: RuleForm, problems: list[Problem], aspect: Fraction, jobs: int | None
    ) -> None:
        self._form, self._aspect, self._jobs = form, aspect, jobs
        # The problems with more Dirichlet edges tend to be the harder ones.
        self._problems = sorted(problems, key=lambda problem: -len(problem.dirichlet))
        self._certified: dict[Cell, Coefficient] = {}
        self._witnesses: list[Witness] = []
        self._pieces: list[_Piece] = []
        self._numbers = count()

    @property
    def witness(self) -> Witness:
        return max(self._witnesses, key=lambda witness: witness.lower)

    @property
    def cells(self) -> tuple[Coefficient, ...]:
        """Those that were certified."""
        return tuple(sorted(self._certified.values(), key=lambda x: (x.p, x.problem)))

    @property
    def upper(self) -> Fraction | float:
        """Valid once `search` has been given spans that cover all the degrees."""
        uppers = [coefficient.upper for coefficient in self._certified.values()]
        if self._pieces:
            square = -self._pieces[0].minus_bound
            if square == math.inf:
                return math.inf
            uppers.append(enclose_sqrt(Fraction(square), Fraction(square), _ROOT_BITS)[1])
        return max(uppers)

    def certify_first_cells(self, start: int) -> None:
        """A first lower bound, from as many of the lowest cells as are cheap."""
        cells, seconds = [], 0.0
        for p in range(start, start + _FIRST_DEGREES):
            for problem in self._problems_at(p):
                self._note_lower_bound(cell := self._cell(problem, p))
                if seconds + _approx_seconds(cell) <= _FIRST_CELLS_SECONDS:
                    cells.append(cell)
                    seconds += _approx_seconds(cell)
        self._certify(cells, _SEARCH_DIGITS)

    def search(self, spans: list[Span]) -> None:
        for span in spans:
            for problem in self._problems:
                self._open(problem, span, math.inf)
        self._certify(self._take_highest_cells(), _SEARCH_DIGITS)

    def sharpen(self, digits: int) -> None:
        """Certify to all the digits those cells that may be the largest."""
        least = self.witness.lower
        rivals = [cell for cell, found in self._certified.items() if found.upper >= least]
        rivals.sort(key=lambda cell: -self._certified[cell].upper)
        if digits > _SEARCH_DIGITS:
            self._certify(rivals[:_MOST_RIVALS], digits)

    def _take_highest_cells(self) -> list[Cell]:
        """Split the highest pieces, and take out the cells to certify while the work allows."""
        cells: list[Cell] = []
        seconds, splits, least_square = 0.0, 0, self.witness.lower**2
        while self._pieces and -self._pieces[0].minus_bound > least_square and splits < _MAX_SPLITS:
            minus_bound, _, problem, span = self._pieces[0]
            if span.count > 1:
                heapq.heappop(self._pieces)
                splits += 1
                is_unsettled = self._form.facts_on(span).slope <= 1
                for part in self._form.parts_of(span, by_residue=is_unsettled):
                    self._open(problem, part, -minus_bound)
                continue
            self._note_lower_bound(cell := self._cell(problem, span.first))
            seconds += (cost := _approx_seconds(cell))
            if cost > _MOST_CELL_SECONDS or seconds > _SEARCH_SECONDS:
                break
            heapq.heappop(self._pieces)
            cells.append(cell)
        return cells

    def _open(self, problem: Problem, span: Span, known: theorems.SquareBound) -> None:
        """Add a piece. `known` is the bound of the piece that it came from."""
        if span.count > 1:
            slope = self._form.facts_on(span).slope
            bound = theorems.upper_square_of_span(problem, span, slope, self._aspect)
        else:
            cell = self._cell(problem, span.first)
            if cell in self._certified or problem not in self._problems_at(cell.p):
                return
            bound = theorems.upper_square_of_cell(problem, cell.p, cell.q, self._aspect)
        heapq.heappush(self._pieces, _Piece(-min(bound, known), next(self._numbers), problem, span))

    def _certify(self, cells: list[Cell], digits: int) -> None:
        self._certified |= (found := prove_all(cells, digits, jobs=self._jobs))
        self._witnesses += (Witness(found[x].lower, x.problem.name, x.p) for x in cells)

    def _note_lower_bound(self, cell: Cell) -> None:
        """What is known without computing: S >= 1, and Theorem 3."""
        is_a5 = cell.problem.name == "A5"
        square = theorems.lower_square_of_a5(cell.p, cell.q) if is_a5 else Fraction(1)
        lower = enclose_sqrt(square, square, _ROOT_BITS)[0]
        self._witnesses.append(Witness(lower, cell.problem.name, cell.p))

    def _problems_at(self, p: int) -> list[Problem]:
        return [problem for problem in self._problems if p > 0 or problem.kind != "C"]

    def _cell(self, problem: Problem, p: int) -> Cell:
        return Cell(problem, p, self._form.q_at(p), math.inf, self._aspect)


def _approx_seconds(cell: Cell) -> float:
    if cell.p > MAX_P or cell.q > MAX_DEGREE:
        return math.inf
    return _SECONDS_PER_CELL + approx_cost(cell, bits_for(_SEARCH_DIGITS))[0]
