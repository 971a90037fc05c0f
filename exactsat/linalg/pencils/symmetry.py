"""The refusal of a matrix that is not symmetric, which says whether rounding may be the cause.

An asymmetry is beyond rounding if it is large beside both its entry and the smallest row. The
largest entry is no measure, since a penalty of 1e30 would excuse anything.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from exactsat.arithmetic.precision import working_precision
from exactsat.errors import InputError
from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.pencils.entries import Entry, enclose_entry

_ROUNDING_RATIO = 10**6  # Single precision and short text reach the reciprocal, as an error.


class Subject(NamedTuple):
    """A user's matrix on these `unknowns`. If it `is_complex`, its real form is what is checked."""

    name: str
    unknowns: Sequence[int]
    is_complex: bool

    def _unknown(self, row: int) -> int:
        return self.unknowns[row % len(self.unknowns)]

    def entries(self, i: int, j: int) -> str:
        j, i = sorted(map(self._unknown, (i, j)))
        return f"entries ({i}, {j}) and ({j}, {i})"

    def refusal(self, i: int, j: int, gap: arb, may_be_rounding: bool) -> InputError:
        kind = "Hermitian" if self.is_complex else "symmetric"
        fault = "miss being conjugate" if self.is_complex else "differ"
        advice = f"only {kind} pencils are supported"
        if may_be_rounding:
            advice = (
                f"that may be rounding, and --symmetrize (symmetrize=True) takes the {kind} part"
            )
        place = f"{self.entries(i, j)} {fault} by {gap.str(2, radius=False)}"
        if self._unknown(i) == self._unknown(j):
            place = f"diagonal entry in row {self._unknown(i)} is not real"
        return InputError(f"{self.name} is not {kind}: its {place}; {advice}")


def require_symmetric_sparse(matrix: SparseMatrix, subject: Subject) -> None:
    mirror = matrix.transposed()
    parts = [(x.rows, x.columns, x.numerators) for x in (matrix, mirror)]
    if all(map(np.array_equal, *parts)):
        return
    difference = matrix.plus(mirror.times(-1))
    gaps, sizes = abs(difference.numerators), abs(matrix.numerators)
    places, own = (x.rows * x.size + x.columns for x in (difference, matrix))
    nearest = np.searchsorted(own, places).clip(max=len(own) - 1)
    entries = np.where(own[nearest] == places, sizes[nearest], 0)
    smallest_row = np.maximum.reduceat(sizes, np.unique(matrix.rows, return_index=True)[1]).min()
    is_beyond = (gaps * _ROUNDING_RATIO >= entries) & (gaps * _ROUNDING_RATIO >= smallest_row)
    worst = np.where(is_beyond | ~is_beyond.any(), gaps, 0).argmax()
    i, j, gap = difference.rows[worst], difference.columns[worst], gaps[worst]
    raise subject.refusal(i, j, arb(fmpq(gap, matrix.denominator)), not is_beyond.any())


def require_symmetric_rows(rows: list[list[Entry]], subject: Subject) -> None:
    with working_precision(1024):
        places = [
            (i, j) for i, row in enumerate(rows) for j in range(i) if _differ(row[j], rows[j][i])
        ]
        if not places:
            return
        i, j = places[0]
        symbolic = not isinstance(rows[i][j], fmpq) or not isinstance(rows[j][i], fmpq)
        if symbolic and enclose_entry(rows[i][j]).overlaps(enclose_entry(rows[j][i])):
            raise InputError(
                f"the {subject.entries(i, j)} of {subject.name} cannot be proven equal; write them "
                "alike, or take the symmetric part with --symmetrize (symmetrize=True)"
            )
        smallest_row = min(size for row in rows if (size := max(map(_approx_size, row))) > 0)
        gaps = [(_approx_size(rows[i][j], rows[j][i]), i, j) for i, j in places]
        beyond = [
            (gap, i, j)
            for gap, i, j in gaps
            if gap * _ROUNDING_RATIO >= max(_approx_size(rows[i][j]), smallest_row)
        ]
        gap, i, j = max(beyond or gaps)
    raise subject.refusal(i, j, gap, not beyond)


def _differ(first: Entry, second: Entry) -> bool:
    """Balls need only have a common point, since the matrix meant is a symmetric one in them."""
    if isinstance(first, arb) or isinstance(second, arb):
        return not enclose_entry(first).overlaps(enclose_entry(second))
    return isinstance(first, fmpq) != isinstance(second, fmpq) or bool(first != second)


def _approx_size(entry: Entry, less: Entry | None = None) -> arb:
    return abs((enclose_entry(entry) - (0 if less is None else enclose_entry(less))).mid())
