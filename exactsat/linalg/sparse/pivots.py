"""Lemma 4: sharp counts from the pivots of H - tC, eliminated in balls or in rationals."""

from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq

from exactsat.arithmetic.precision import to_ball
from exactsat.errors import TooFewBits
from exactsat.linalg.sparse.pencil import Pattern
from exactsat.messages import track


class Inertia(NamedTuple):
    """The numbers of negative and of zero eigenvalues, and the product of the other pivots."""

    negative: int
    zero: int
    approx_determinant: arb


def enclose_inertia(pattern: Pattern, entries: np.ndarray, unit: Fraction | int = 1) -> Inertia:
    """Of a matrix on the pattern, at the working precision. TooFewBits if a pivot may be 0."""
    scale = to_ball(unit)
    return _inertia(_pivots(pattern, entries, lambda entry: entry * scale))


def exact_inertia(pattern: Pattern, entries: np.ndarray) -> Inertia:
    return _inertia(_pivots(pattern, entries, fmpq))


def _inertia(pivots: list[Any]) -> Inertia:
    nonzero = [pivot for pivot in pivots if not pivot == 0]  # noqa: SIM201
    return Inertia(sum(x < 0 for x in nonzero), len(pivots) - len(nonzero), prod(map(arb, nonzero)))


def _pivots(pattern: Pattern, entries: np.ndarray, number: Callable[[int], Any]) -> list[Any]:
    """The diagonal of D in L D Lᵀ. Each is proven positive, proven negative, or exactly 0."""
    upper: list[dict[int, Any]] = [{} for _ in range(pattern.size)]
    for i, j, entry in zip(pattern.rows.tolist(), pattern.columns.tolist(), entries, strict=True):
        if j >= i:
            upper[i][j] = number(entry)
    pivots = []
    for k in track(range(pattern.size), "pivots"):
        if upper[k][k] == 0:
            _mix_in_a_neighbour(upper, k)
        pivots.append(pivot := upper[k].pop(k))
        rest, upper[k] = sorted(x for x in upper[k].items() if not x[1] == 0), {}  # noqa: SIM201
        if not (pivot > 0 or pivot < 0 or pivot == 0 and not rest):
            raise TooFewBits("a pivot may be zero")
        for place, (i, entry) in enumerate(rest):
            row, factor = upper[i], -entry / pivot
            for j, other in rest[place:]:
                row[j] = row[j] + factor * other if j in row else factor * other
    return pivots


def _mix_in_a_neighbour(upper: list[dict[int, Any]], k: int) -> None:
    """The congruence that adds ± unknown i to k, if m_kk = 0 but m_ki is not.

    The new pivot is m_ii ± 2 m_ki, which is not 0 for one of the signs.
    """
    row = upper[k]
    if (i := next((j for j, entry in row.items() if entry > 0 or entry < 0), None)) is None:
        return
    sign = -1 if upper[i][i] + 2 * row[i] == 0 else 1
    row[k] = upper[i][i] + 2 * sign * row[i]
    column = {j: upper[j][i] for j in range(k + 1, i) if i in upper[j]} | upper[i]
    for j, entry in column.items():
        row[j] = row.get(j, 0) + sign * entry
