"""Exact ranks and null spaces, and the groups of coordinates that do not interact.

Columns that are independent modulo a prime are independent. Where no larger set is possible, that
spares the exact elimination.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple, TypeVar

from flint import fmpq_mat, nmod_mat

Vertex = TypeVar("Vertex", bound=Hashable)

_PRIME = 2**31 - 1


class Kernel(NamedTuple):
    """The columns of `basis` span the null space. The coordinates `pivots` span a complement."""

    pivots: list[int]
    basis: fmpq_mat


def independent_columns(matrix: fmpq_mat) -> list[int]:
    """A largest set of linearly independent columns."""
    integers = matrix.numer_denom()[0]
    echelon, rank = nmod_mat(integers, _PRIME).rref()
    if rank < min(matrix.nrows(), matrix.ncols()):
        echelon, _, rank = integers.rref()
    return _pivots_of(echelon, rank)


def kernel_of(matrix: fmpq_mat, nonzero: list[int]) -> Kernel:
    """The kernel of a matrix that is zero outside the columns `nonzero`."""
    if nmod_mat(matrix.numer_denom()[0], _PRIME).rank() == len(nonzero):
        return coordinate_kernel(matrix.ncols(), nonzero)
    echelon, rank = matrix.rref()
    pivots, basis = coordinate_kernel(matrix.ncols(), _pivots_of(echelon, rank))
    for number, free in enumerate(_others(matrix.ncols(), pivots)):
        for row, pivot in enumerate(pivots):
            basis[pivot, number] = -echelon[row, free]
    return Kernel(pivots, basis)


def coordinate_kernel(size: int, pivots: list[int]) -> Kernel:
    """The vectors that are zero at the pivots."""
    basis = fmpq_mat(size, size - len(pivots))
    for number, free in enumerate(_others(size, pivots)):
        basis[free, number] = 1
    return Kernel(pivots, basis)


def _pivots_of(echelon: Any, rank: int) -> list[int]:
    columns = iter(range(echelon.ncols()))  # Each row's search starts after the last pivot.
    return [next(j for j in columns if echelon[row, j] != 0) for row in range(rank)]


def _others(size: int, pivots: list[int]) -> list[int]:
    return sorted(set(range(size)).difference(pivots))


def vanishes_on(matrix: fmpq_mat, kernel: Kernel) -> bool:
    return not any((matrix * kernel.basis).entries())


def connected_groups(
    vertices: Iterable[Vertex], neighbours: Callable[[Vertex], Iterable[Vertex]]
) -> list[set[Vertex]]:
    """The components that hold the vertices, in a graph whose edges go both ways."""
    groups, seen = [], set()
    for start in vertices:
        if start not in seen:
            group, front = {start}, [start]
            while front:
                new = set(neighbours(front.pop())) - group
                group |= new
                front += new
            groups.append(group)
            seen |= group
    return groups
