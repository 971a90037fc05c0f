"""The choice of a route to an eigenvalue, and the fall back from the sparse to the dense one."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from exactsat.arithmetic.intervals import Interval
from exactsat.errors import InputError, Undecided
from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.limits import (
    MAX_SIZE,
    approx_eigenvalue_cost,
    approx_refinement_cost,
    is_affordable,
    past_joint_limit,
)
from exactsat.linalg.pencils.dense import DenseSpectrum
from exactsat.linalg.pencils.dense_mass import Ladder, is_definite
from exactsat.linalg.pencils.matrix import Pencil, SymmetricMatrix, as_dense
from exactsat.linalg.pencils.request import Request
from exactsat.linalg.pencils.spectrum import Goal, Spectrum, UnfitMass, restated
from exactsat.linalg.pencils.vectors import Vector, vectors_of
from exactsat.messages import forecast, remark

Answer = TypeVar("Answer")

_LONG_SECONDS = 10


class Route:
    """The finite eigenvalues of a pencil. One of the real form of a complex pencil counts twice."""

    def __init__(self, pencil: Pencil, request: Request) -> None:
        self.pencil, self.request, self.copies = pencil, request, pencil.copies
        self.spectrum: Spectrum = self._sparse() or self._dense()
        self.count = self.spectrum.count // self.copies
        self._vectors: dict[int, Vector] = {}

    def enclose(self, index: int, goal: Goal, ahead: int = 0) -> Interval:
        return self._ask(lambda x: x.enclose(self.copies * index, goal, self.copies * ahead))

    def count_not_above(self, point: Fraction) -> int:
        try:
            return self._ask(lambda x: x.count_not_above(point)) // self.copies
        except Undecided as undecided:
            least, most = -(-undecided.best[0] // self.copies), undecided.best[1] // self.copies
            raise restated(undecided, (least, most)) from None

    def vector(self, index: int) -> Vector:
        """The cluster of a later index may take this one in, and then replaces its vector."""
        if index not in self._vectors:
            cluster = self._ask(lambda x: x.cluster(self.copies * index))
            self._vectors |= vectors_of(cluster, self.copies)
        return self._vectors[index]

    def _ask(self, question: Callable[[Spectrum], Answer]) -> Answer:
        try:
            return question(self.spectrum)
        except Undecided as undecided:
            if isinstance(self.spectrum, DenseSpectrum) or not self._can_be_dense():
                raise
            try:
                self.spectrum = self._dense()
            except Undecided:
                raise undecided from None
        return question(self.spectrum)

    def _sparse(self) -> Spectrum | None:
        a, b, _ = self.pencil
        if not isinstance(a, SparseMatrix) or not self.request.prefers_sparse(a.size):
            return None
        from exactsat.linalg.pencils.sparse import SparseSpectrum

        assert b is None or isinstance(b, SparseMatrix)
        entries = max(len(a.rows), 0 if b is None else len(b.rows))
        wanted = self.copies * self.request.wanted
        self._require_affordable(approx_refinement_cost(a.size, entries, self.request.bits, wanted))
        dense_seconds = self._dense_cost()[0] if self._can_be_dense() else math.inf
        try:
            return SparseSpectrum(a, b, self.request, dense_seconds)
        except Undecided as undecided:
            if not self._can_be_dense():
                raise UnfitMass(str(undecided)) from None
        return None

    def _dense(self) -> DenseSpectrum:
        a, b, _ = self.pencil
        self._require_affordable(self._dense_cost())
        if isinstance(a, SparseMatrix) and (seconds := self._dense_cost()[0]) > _LONG_SECONDS:
            remark(f"this needs the dense proof, which may take {seconds:,.0f} seconds")
        right = None if b is None else as_dense(b)
        return DenseSpectrum(as_dense(a), right, self.request.bits, self.request.cap)

    def _dense_cost(self) -> tuple[float, float]:
        seconds, memory = approx_eigenvalue_cost(self.pencil.size, self.request.bits)
        return self.request.wanted * seconds, memory

    def _can_be_dense(self) -> bool:
        return self.pencil.size <= MAX_SIZE and is_affordable(*self._dense_cost())

    def _require_affordable(self, cost: tuple[float, float]) -> None:
        if not is_affordable(*cost):
            size, digits = self.pencil.size // self.copies, self.request.digits
            advice = "lower the digits" + ", or ask for fewer indices" * (self.request.wanted > 1)
            raise InputError(f"size {size} to {digits} digits {past_joint_limit(*cost)}; {advice}")
        forecast(cost[0])


def is_proven_definite(matrix: SymmetricMatrix | SparseMatrix, request: Request) -> bool:
    """By whichever route suits the matrix. False proves nothing."""
    with suppress(InputError, Undecided):
        if isinstance(matrix, SparseMatrix):
            from exactsat.linalg.pencils import sparse_mass

            return sparse_mass.is_proven_definite(matrix)
        ladder = Ladder(request.bits, 4 * request.bits, matrix.size)
        return is_definite(matrix.enclose, matrix.exact, ladder, "A")
    return False
