"""The pencil that a user poses: their matrices, less the unknowns that they have removed."""

from fractions import Fraction
from operator import length_hint
from typing import Any, NamedTuple

import numpy as np

from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.lists import is_single, list_items, read_span
from exactsat.errors import InputError, Undecided, counted, quoted
from exactsat.linalg.approx.hints import Hints, on_doubtful
from exactsat.linalg.approx.leftovers import (
    Floats,
    approx_common_kernel,
    approx_fixed,
    approx_pinning,
)
from exactsat.linalg.exact_sparse import SparseMatrix, diagonal_ones
from exactsat.linalg.limits import MAX_SIZE
from exactsat.linalg.pencils.entries import enclose_entry
from exactsat.linalg.pencils.loose import WithLoose
from exactsat.linalg.pencils.matrix import pencil_size, read_real_forms, symmetric_pencil
from exactsat.linalg.pencils.parts import Part, sparse_if_rational
from exactsat.linalg.pencils.request import Request
from exactsat.linalg.pencils.routes import Route, is_proven_definite
from exactsat.linalg.pencils.spectrum import NotSemidefinite, UnfitMass, restated
from exactsat.messages import remark

_LARGEST_TOLERANCE = Fraction(1, 100)


class Changes(NamedTuple):
    """What is done to the matrices, as the user gave it."""

    symmetrize: bool = False
    drop: Any = None
    deflate: Any = None

    @property
    def is_automatic(self) -> bool:
        return isinstance(self.drop, str) and self.drop.strip().lower() == "auto"

    def listed_unknowns(self, size: int) -> np.ndarray:
        """Those that `drop` names, counted from 0."""
        is_empty = not is_single(self.drop) and length_hint(self.drop, 1) == 0
        if self.drop is None or self.is_automatic or is_empty:
            return np.zeros(0, int)
        name = "an unknown to drop, counted from 1,"
        spans = [read_span(x, name, 1, size) for x in list_items(self.drop, "drop", size + 1)]
        return np.concatenate([np.array(span.members()) for span in spans]) - 1

    def tolerance(self) -> float | None:
        if self.deflate is None:
            return None
        if not 0 < (tolerance := read_rational(self.deflate, "deflate")) <= _LARGEST_TOLERANCE:
            raise InputError(f"deflate is a tolerance in (0, 0.01], not {quoted(self.deflate)}")
        return float(tolerance)


class Posed:
    """`pencil` is on the unknowns `kept`, counted from 1. `dropped` is None unless asked for."""

    def __init__(self, a: Any, b: Any, changes: Changes, request: Request) -> None:
        self.order, self.request = pencil_size(a, b), request
        named, tolerance = changes.listed_unknowns(self.order), changes.tolerance()
        self.forms = read_real_forms(a, b, request.prefers_sparse(self.order))
        self.kept: Any = range(1, self.order + 1)
        self.dropped: tuple[int, ...] | None = None
        if changes.drop is not None:
            self._remove(self._approx_fixed() if changes.is_automatic else named)
        if tolerance is not None:
            self._remove(approx_pinning(approx_common_kernel(self._floats(), tolerance, tolerance)))
        # Millions of empty rows are no finite element matrix, and must cost no memory.
        first = self.forms.matrices[0]
        is_empty = isinstance(first, SparseMatrix) and first.size > MAX_SIZE + 100 * len(first.rows)
        self.hints = Hints([] if is_empty else self._floats(), self.kept)
        self._on_fixed_rows = "" if changes.is_automatic else self.hints.on_fixed_rows
        try:
            self.pencil = symmetric_pencil(self.forms, self.kept, changes.symmetrize)
        except InputError as refusal:
            raise InputError(_joined(refusal, self._on_fixed_rows)) from None

    def solver(self) -> Route | WithLoose:
        """InputError unless B is proven semidefinite, and some eigenvalue is finite."""
        try:
            solver = self._solver()
        except Undecided as undecided:
            raise restated(undecided, undecided.best, _joined(undecided, self._hint())) from None
        except UnfitMass as refusal:
            hint = self._hint()
            may_swap = isinstance(refusal, NotSemidefinite) and not self.hints.on_common_kernel
            if may_swap and is_proven_definite(self.pencil.a, self.request):
                hint = _joined("A is positive definite, so swap them to get 1/λ", hint)
            rest = f"among the {counted(len(self.kept), 'unknown')} left, " * bool(self.dropped)
            raise InputError(rest + _joined(refusal, hint)) from None
        if hint := self._hint() if self._may_be_blurred() else self._on_fixed_rows:
            remark(hint)
        return solver

    def expanded(self, vector: np.ndarray) -> np.ndarray:
        """The vector in all of the user's unknowns."""
        entries = np.zeros(self.order, vector.dtype)
        entries[np.asarray(self.kept) - 1] = vector
        return entries

    def _solver(self) -> Route | WithLoose:
        a, b, copies = self.pencil
        solver: Route | WithLoose
        if isinstance(a, SparseMatrix) and (b is None or isinstance(b, SparseMatrix)):
            solver = WithLoose(a, b, copies, self.request)
        else:
            solver = Route(self.pencil, self.request)
        if not solver.count:
            raise InputError("B is zero, so no eigenvalue is finite")
        return solver

    def _hint(self) -> str:
        """Beside a penalty all else vanishes, so fixed rows come first."""
        return self._on_fixed_rows or self.hints.on_common_kernel * (self.pencil.b is not None)

    def _may_be_blurred(self) -> bool:
        """Past the dense route's limit such a pencil is refused; and integers were not rounded."""
        is_small = len(self.kept) <= MAX_SIZE and self.pencil.b is not None
        return is_small and any((x.values.real % 1).any() for x in self.hints.pencil)

    def _approx_fixed(self) -> np.ndarray:
        """The doubtful ones count only if there are no others. The user hears of them."""
        likely, doubtful, _ = map(np.flatnonzero, approx_fixed(self._floats()))
        if len(doubtful):
            remark(on_doubtful((doubtful + 1).tolist(), are_kept=len(likely) > 0))
        return likely if len(likely) else doubtful

    def _remove(self, unknowns: Any) -> None:
        rest = np.setdiff1d(np.arange(len(self.kept)), unknowns)
        if not len(rest):
            raise InputError(
                "no unknown would be left; list just those to remove, as in --drop 1,5-9"
            )
        self.forms, self.kept = self.forms.restricted(rest), np.asarray(self.kept)[rest]
        self.dropped = tuple(np.setdiff1d(np.arange(1, self.order + 1), self.kept).tolist())

    def _floats(self) -> list[Floats]:
        size, copies = len(self.kept), self.forms.copies
        given = [Floats.of(_approx_sparse(x), size, copies) for x in self.forms.matrices]
        if len(given) == 1:
            given.append(Floats.of(diagonal_ones(size, np.arange(size)), size, 1))
        return given


def _approx_sparse(matrix: Part) -> SparseMatrix:
    if isinstance(matrix := sparse_if_rational(matrix), SparseMatrix):
        return matrix
    values = np.nan_to_num([[float(enclose_entry(x)) for x in row] for row in matrix])
    rows, columns = values.nonzero()
    return SparseMatrix.from_floats(len(matrix), rows, columns, values[rows, columns])


def _joined(failure: object, hint: str) -> str:
    return f"{failure}; {hint}" if hint else str(failure)
