"""Unknowns that are coupled to no other, such as Dirichlet rows. Their eigenvalues are exact.

They are set aside, since one value may stand there thousands of times, and merged in by counts.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from exactsat.arithmetic.intervals import Interval
from exactsat.errors import Undecided
from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.pencils.matrix import Pencil
from exactsat.linalg.pencils.request import Request
from exactsat.linalg.pencils.routes import Route, is_proven_definite
from exactsat.linalg.pencils.spectrum import (
    Goal,
    bad_diagonal,
    not_definite_on_null_space,
    restated,
)
from exactsat.linalg.pencils.vectors import Vector, unit_vector


class _Place(NamedTuple):
    """Copy `number` of a loose `value`; with no value, eigenvalue `number` of the coupled part.

    Both count from 1.
    """

    value: Fraction | None
    number: int


class WithLoose:
    """As a `Route`. Among equal eigenvalues, those of the coupled unknowns come first.

    The distinct loose eigenvalues are values[0] < values[1] < ..., and totals[k] of all loose ones,
    counted with multiplicity, lie below values[k].
    """

    def __init__(self, a: SparseMatrix, b: SparseMatrix | None, copies: int, request: Request):
        self.size, self.copies = a.size // copies, copies
        if b is not None:
            _require_sound_diagonal(a, b)
        given = [a] if b is None else [a, b]
        coupled = np.unique(np.concatenate([x.rows[x.rows != x.columns] for x in given]))
        self.coupled = coupled[: len(coupled) // copies]
        self.masses, self.unknowns = _loose_unknowns(a, b, self.size, self.coupled)
        multiplicities = Counter({value: len(rows) for value, rows in self.unknowns.items()})
        if b is None:  # Empty rows are not listed, as there may be millions.
            multiplicities[Fraction(0)] += self.size - len(self.coupled) - multiplicities.total()
        self.values = sorted(+multiplicities)
        self.totals = [0, *accumulate(multiplicities[value] for value in self.values)]

        right = None if b is None else b.restricted(coupled)
        has_mass = len(coupled) if right is None else len(right.rows)
        rest = Pencil(a.restricted(coupled), right, copies)
        if len(coupled) and not has_mass:
            _require_definite_without_mass(rest, request)
        self.route = Route(rest, request) if has_mass else None
        self.count = self.totals[-1] + (self.route.count if self.route else 0)
        self._count_coupled = cache(self.route.count_not_above) if self.route else lambda _: 0

    def enclose(self, index: int, goal: Goal, ahead: int = 0) -> Interval:
        value, number = self._locate(index)
        if value is None:
            return self._route().enclose(number, goal, ahead)
        return Interval(value, value)

    def count_not_above(self, point: Fraction) -> int:
        loose = self.totals[bisect_right(self.values, point)]
        try:
            return loose + self._count_coupled(point)
        except Undecided as undecided:
            raise restated(undecided, tuple(loose + x for x in undecided.best)) from None

    def vector(self, index: int) -> Vector:
        value, number = self._locate(index)
        entries = np.zeros(self.size, float if self.copies == 1 else complex)
        if value is None:
            vector = self._route().vector(number)
            entries[self.coupled] = vector.entries
            return vector._replace(entries=entries)
        unknown = self._unknowns_of(value)[number - 1]
        return unit_vector(entries, unknown, self.masses.get(unknown, Fraction(1)))

    def _route(self) -> Route:
        assert self.route is not None
        return self.route

    def _locate(self, index: int) -> _Place:
        """What stands at this index, once the k values that lie wholly before it are known.

        Either it is a copy of values[k], or it is coupled and follows just totals[k] loose ones.
        """
        k = self._values_before(index)
        if k < len(self.values) and index in (indices := self._indices_of(k)):
            return _Place(self.values[k], indices.index(index) + 1)
        return _Place(None, index - self.totals[k])

    def _indices_of(self, k: int) -> range:
        """Those of the copies of values[k]. They follow all coupled ones that do not exceed it."""
        try:
            coupled = self._count_coupled(self.values[k])
        except Undecided as undecided:
            cause = "its order with the eigenvalue of an uncoupled unknown is undecided"
            raise restated(undecided, None, f"{cause}: {undecided}") from None
        return range(coupled + self.totals[k] + 1, coupled + self.totals[k + 1] + 1)

    def _values_before(self, index: int) -> int:
        """How many of the values have their last copy before this index.

        Each `_indices_of` costs a proof, so the bisection starts from what is known for free: the
        answers if all coupled eigenvalues came before the loose ones, and if none did.
        """

        def if_preceded_by(coupled: int) -> int:
            return bisect_left(self.totals, index - coupled, lo=1) - 1

        least, most = if_preceded_by(self.count - self.totals[-1]), if_preceded_by(0)
        numbers = range(len(self.values))
        return bisect_left(numbers, index, least, most, key=lambda k: self._indices_of(k)[-1])

    def _unknowns_of(self, value: Fraction) -> np.ndarray | list[int]:
        if value or self.masses:
            return self.unknowns[value]
        others: list[Any] = [self.coupled, *self.unknowns.values()]
        return np.setdiff1d(np.arange(self.size), np.concatenate(others))


def _require_sound_diagonal(a: SparseMatrix, b: SparseMatrix) -> None:
    """The diagonal of B is positive outside its zero rows, and that of A within them."""
    positive = _positive_diagonal(b)
    if len(bad := b.rows[~np.isin(b.rows, positive)]):
        raise bad_diagonal(int(bad[0]))
    used = np.union1d(_positive_diagonal(a), positive)
    if len(used) < a.size:
        unused = np.flatnonzero(np.append(used, -1) != np.arange(len(used) + 1))[0]
        cause = "of B is zero, and A's diagonal entry there is not positive"
        cause = cause if unused in a.rows else "is zero in both"
        raise not_definite_on_null_space(f"row {unused + 1} {cause}")


def _positive_diagonal(matrix: SparseMatrix) -> np.ndarray:
    is_diagonal = matrix.rows == matrix.columns
    return matrix.rows[is_diagonal][matrix.numerators[is_diagonal] > 0]


def _loose_unknowns(
    a: SparseMatrix, b: SparseMatrix | None, size: int, coupled: np.ndarray
) -> tuple[dict[int, Fraction], dict[Fraction, list[int]]]:
    """The entries of B, and the unknowns for each finite a_ii / b_ii. With no B, none for 0."""

    def loose_entries(matrix: SparseMatrix) -> dict[int, Fraction]:
        is_loose = (matrix.rows < size) & ~np.isin(matrix.rows, coupled)
        exact = cache(lambda numerator: Fraction(numerator, matrix.denominator))
        values = map(exact, matrix.numerators[is_loose])
        return dict(zip(matrix.rows[is_loose].tolist(), values, strict=True))

    stiffnesses, masses = loose_entries(a), {} if b is None else loose_entries(b)
    unknowns: dict[Fraction, list[int]] = {}
    for unknown in stiffnesses if b is None else masses:
        value = stiffnesses.get(unknown, Fraction(0)) / masses.get(unknown, 1)
        unknowns.setdefault(value, []).append(unknown)
    return masses, unknowns


def _require_definite_without_mass(rest: Pencil, request: Request) -> None:
    """Coupled unknowns on which B is zero add no finite eigenvalue, if A is regular there."""
    if not is_proven_definite(rest.a, request):
        raise not_definite_on_null_space("that could not be shown")
