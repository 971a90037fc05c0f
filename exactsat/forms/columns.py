"""Exact sparse matrices: a list of columns, each a mapping from a row's name to its entry."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from flint import fmpq, fmpq_mat

Column = dict[Any, fmpq]
Columns = list[Column]

_DENSE_SPEEDUP = 40  # FLINT does about this many products in the time that Python takes for one.


def combination(parts: Iterable[tuple[fmpq, Column]]) -> Column:
    """Σ factor · column, with no stored zeros."""
    total: Column = {}
    for factor, column in parts:
        if not total:
            total = dict(column) if factor == 1 else {row: factor * x for row, x in column.items()}
            continue
        for row, x in column.items():
            total[row] = total[row] + factor * x if row in total else factor * x
    return {row: x for row, x in total.items() if x}


def weighted_sum(parts: Sequence[tuple[fmpq, Columns]]) -> Columns:
    """Σ factor · matrix, for one matrix or more."""
    factors, matrices = zip(*parts, strict=True)
    if factors == (1,):
        return matrices[0]
    return [
        combination(zip(factors, column, strict=True)) for column in zip(*matrices, strict=True)
    ]


def mapped(image_of: Callable[[Any], Column], matrix: Columns) -> Columns:
    """The product with the matrix whose column of each name is `image_of` that name."""
    return [combination((x, image_of(row)) for row, x in column.items()) for column in matrix]


def weighted_product(left: Columns, weight_of: Callable[[Any], fmpq], right: Columns) -> Columns:
    """leftᵀ · diag(weights) · right. Its rows are named by the numbers of the columns of `left`."""
    left_rows, right_rows = _rows(left), _rows(right)
    shared = [row for row in left_rows if row in right_rows]
    work = sum(len(left_rows[row]) * len(right_rows[row]) for row in shared)
    if work * _DENSE_SPEEDUP <= len(left) * len(shared) * len(right):
        return [
            combination((x * weight_of(row), left_rows.get(row, {})) for row, x in column.items())
            for column in right
        ]
    weighted = [combination([(weight_of(row), right_rows[row])]) for row in shared]
    return from_dense(
        dense(left, shared).transpose() * dense(weighted, range(len(right))).transpose()
    )


def dense(columns: Sequence[Column], rows: Sequence[Hashable]) -> fmpq_mat:
    """These rows of the columns."""
    entries = [column.get(row, 0) for column in columns for row in rows]
    return fmpq_mat(len(columns), len(rows), entries).transpose()


def stacked(matrices: Iterable[fmpq_mat]) -> fmpq_mat:
    """One below the other, so that its kernel is their common one."""
    return fmpq_mat([row for matrix in matrices for row in matrix.tolist()])


def from_dense(matrix: fmpq_mat) -> Columns:
    return [{row: x for row, x in enumerate(column) if x} for column in matrix.transpose().tolist()]


def _rows(matrix: Columns) -> dict[Any, Column]:
    rows: dict[Any, Column] = defaultdict(dict)
    for number, column in enumerate(matrix):
        for row, x in column.items():
            rows[row][number] = x
    return dict(rows)
