"""The sparse route: floats guess, and the lemmas of `linalg.sparse` prove."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from exactsat.arithmetic.intervals import Interval, shortened
from exactsat.errors import TooFewBits, Undecided
from exactsat.linalg.exact_sparse import SparseMatrix, diagonal_ones
from exactsat.linalg.limits import is_affordable
from exactsat.linalg.pencils.bisection import COUNTS_PER_EIGENVALUE, Bisection
from exactsat.linalg.pencils.request import Request
from exactsat.linalg.pencils.sparse_mass import definite_pencil
from exactsat.linalg.pencils.spectrum import (
    AtBitCap,
    Cluster,
    Goal,
    count_by_enclosures,
    from_definite,
    is_narrow,
    to_definite,
)
from exactsat.linalg.sparse.counts import AT_LEAST, AT_MOST, count_below
from exactsat.linalg.sparse.groups import Group, Isolator
from exactsat.linalg.sparse.vectors import approx_vectors, bound_sines, narrowest_part
from exactsat.messages import forecast

_LONGEST_RUN = 30  # Indices that share one run of Lanczos and its two counts.
_VECTOR_BITS = 60


class SparseSpectrum:
    """A `Spectrum` of a pencil that never becomes dense. B must suit `definite_pencil`.

    Where floats fail it turns to bisection, unless another route takes only `rival_seconds`.
    """

    def __init__(
        self, a: SparseMatrix, b: SparseMatrix | None, request: Request, rival_seconds: float
    ) -> None:
        self.cap = request.cap or 4 * request.bits + 256
        b = diagonal_ones(a.size, range(a.size)) if b is None else b
        self.pencil, least_mass, self.count, self.shift = definite_pencil(a, b)
        try:
            origin = float(self._scaled(Fraction(0)))
            self.isolator = Isolator(self.pencil, least_mass, self.count, origin)
        except (TooFewBits, OverflowError):
            raise Undecided("the entries span more than the range of float64") from None
        self.groups: dict[int, Group] = {}
        counts = COUNTS_PER_EIGENVALUE * request.wanted
        self.slow_seconds = counts * self.pencil.pattern.approx_seconds(4 * request.bits)
        memory = self.pencil.pattern.fill * (200 + request.bits)
        self.may_bisect = self.slow_seconds < rival_seconds and is_affordable(
            self.slow_seconds, memory
        )
        self.bisection = Bisection(self.pencil, self.shift, self.cap)

    def enclose(self, index: int, goal: Goal, ahead: int = 0) -> Interval:
        if not self.bisection.is_crowded(index):
            try:
                return self._enclose_in_group(index, goal, ahead)
            except Undecided as undecided:
                if isinstance(undecided, AtBitCap) or not self.may_bisect:
                    raise
            forecast(self.slow_seconds)
        return self.bisection.enclose(index, goal)

    def _enclose_in_group(self, index: int, goal: Goal, ahead: int) -> Interval:
        group, best = self._group(index, ahead), None
        while True:
            with suppress(TooFewBits):
                best = self._bounds(group, index)
                if not goal.is_met(*best) and group.steps:
                    point = goal.obstacle(*best)
                    if best.holds(point):
                        group.try_exact(index, self._scaled(point))
                        best = self._bounds(group, index)
                if goal.is_met(*best):
                    return best
            self._refine(group, goal.question, best)

    def count_not_above(self, point: Fraction) -> int:
        if self.shift is not None and point <= -self.shift:
            return 0
        wall, least, most = self._scaled(point), 0, self.count
        with suppress(TooFewBits):
            most = min(most, count_below(self.pencil, wall, AT_MOST))
        with suppress(TooFewBits):
            least = most and count_below(self.pencil, wall, AT_LEAST)
        return count_by_enclosures(self, point, least, most)

    def cluster(self, index: int) -> Cluster:
        part = self._own_part(self._group(index, 0), index)
        vectors = approx_vectors(part, in_left_norm=self.shift is not None)
        exponents = -self.pencil.exponents[np.argsort(self.pencil.pattern.order)]
        return Cluster(part.indices, vectors, exponents, partial(bound_sines, part), self.shift)

    def _own_part(self, group: Group, index: int) -> Group:
        """The part of the group for this eigenvalue and those about equal to it."""
        best = None
        while True:
            with suppress(TooFewBits):
                part = group if self._is_cluster(group) else narrowest_part(group, index)
                if self._is_cluster(part):
                    best = part
                    if part.accuracy >= _VECTOR_BITS:
                        return part
            try:
                self._refine(group, "the eigenvector", None)
            except Undecided:
                if best is None:
                    raise
                return best  # The bound on the angle holds for any vectors.

    def _is_cluster(self, group: Group) -> bool:
        lowest, highest = (self._bounds(group, group.indices[end]) for end in (0, -1))
        return len(group.indices) == 1 or is_narrow(Interval(lowest.lower, highest.upper))

    def _refine(self, group: Group, question: str, best: Interval | None) -> None:
        if 2 * group.accuracy >= self.cap and group.steps:
            raise AtBitCap(f"{question} is undecided at the cap of {self.cap} bits", best)
        try:
            group.refine()
        except TooFewBits as failure:
            raise Undecided(f"{question} is undecided: {failure}", best) from None

    def _group(self, index: int, ahead: int) -> Group:
        last = min(index + min(ahead, _LONGEST_RUN - 1), self.count)
        while index not in self.groups:
            last = next((k - 1 for k in range(index, last + 1) if k in self.groups), last)
            try:
                found = self.isolator.isolate(index, last)
            except TooFewBits as failure:
                if last == index:
                    raise Undecided(f"the eigenvalue is undecided: {failure}") from None
                last = (index + last) // 2
                continue
            self.groups = {k: group for group in found for k in group.indices} | self.groups
        return self.groups[index]

    def _bounds(self, group: Group, index: int) -> Interval:
        lower, upper = (end * self.pencil.unit for end in group.enclose(index))
        return shortened(from_definite(Interval(lower, upper), self.shift))

    def _scaled(self, value: Fraction) -> Fraction:
        """The eigenvalue of the scaled pencil (H, C) that belongs to λ = `value`."""
        return to_definite(value, self.shift) / self.pencil.unit
