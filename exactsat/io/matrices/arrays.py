"""Arrays of binary numbers, dense or sparse, as exact matrices."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpq_mat

from exactsat.arithmetic.subnormals import require_unflushed
from exactsat.errors import InputError
from exactsat.io.matrices.entries import MAX_TOTAL_BITS, MatrixFile, Reading, require_size
from exactsat.io.matrices.listing import duplicates_note, from_parts, require_count
from exactsat.linalg.exact_sparse import DenominatorTooLong, SparseMatrix, common_denominator
from exactsat.linalg.limits import MAX_SIZE, MAX_SPARSE_SIZE


def parts_of(array: np.ndarray) -> list[np.ndarray]:
    """The real part, and the imaginary one if the type has it."""
    return [array.real, array.imag] if array.dtype.kind == "c" else [array]


def require_matrix(shape: Sequence[int], name: str) -> int:
    """The order of a square array."""
    if len(shape) != 2:
        raise InputError(f"{name} holds an array of shape {tuple(shape)}; save a square matrix")
    return require_size(int(shape[0]), int(shape[1]), name, MAX_SPARSE_SIZE)


def read_dense(parts: list[np.ndarray], name: str) -> MatrixFile:
    """Past the order of dense matrices, it may have as many nonzero entries as those have."""
    size = require_matrix(parts[0].shape, name)
    for part in parts:
        require_unflushed(part)
    if size > MAX_SIZE:
        is_nonzero = np.logical_or.reduce([part != 0 for part in parts])
        if np.count_nonzero(is_nonzero) > MAX_SIZE**2:
            raise InputError(
                f"{name}: the matrix is {size} x {size} and dense, past the limit of "
                f"{MAX_SIZE**2} entries that are not zero"
            )
        rows, columns = np.nonzero(is_nonzero)
        return read_sparse(size, rows, columns, [part[rows, columns] for part in parts], name)
    rows, columns = np.indices((size, size)).reshape(2, -1)
    matrices = []
    for part in parts:
        _require_finite(part.ravel(), rows, columns, name)
        matrices.append(fmpq_mat(size, size, _rationals(part.ravel(), name)))
    return MatrixFile(from_parts(matrices), _reading(parts))


def read_sparse(
    size: int, rows: np.ndarray, columns: np.ndarray, parts: list[np.ndarray], name: str
) -> MatrixFile:
    """The exact sum of these entries. ValueError if their places do not fit them or the size."""
    require_count(len(rows), name)
    if any(array.shape != (len(rows),) for array in (rows, columns, *parts)):
        raise ValueError("the counts of indices and values differ")
    for indices in (rows, columns):
        if indices.dtype.kind not in "iu" or ((indices < 0) | (indices >= size)).any():
            raise ValueError("an index lies outside the matrix")
    rows, columns = rows.astype(np.int64), columns.astype(np.int64)
    matrices = []
    for values in parts:
        require_unflushed(values)
        _require_finite(values, rows, columns, name)
        matrices.append(_sparse_part(size, rows, columns, values, name))
    return MatrixFile(from_parts(matrices), _reading(parts), duplicates_note(rows, columns, size))


def expand_pointers(pointers: np.ndarray, size: int, entries: int) -> np.ndarray:
    """The row of each entry, for compressed rows. ValueError if the pointers are not such."""
    if pointers.dtype.kind not in "iu" or pointers.shape != (size + 1,) or pointers[0] != 0:
        raise ValueError("the pointers do not fit the size")
    if (pointers[1:] < pointers[:-1]).any() or pointers[-1] != entries:
        raise ValueError("the pointers do not rise to the count of entries")
    return np.repeat(np.arange(size), np.diff(pointers).astype(np.int64))


def _sparse_part(
    size: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray, name: str
) -> SparseMatrix:
    if values.dtype.kind != "f":
        integers = values.astype(np.uint8) if values.dtype.kind == "b" else values
        return SparseMatrix.from_integers(size, rows, columns, integers.astype(object))
    try:
        if values.dtype.itemsize > 8:
            return SparseMatrix.from_rationals(size, rows, columns, _rationals(values, name))
        exponents = np.frexp(values)[1]
        span = int(exponents.max(initial=0)) - int(exponents.min(initial=0))
        common_denominator({1 << span}, len(values))  # Refuses what would fill the memory.
        return SparseMatrix.from_floats(size, rows, columns, values)
    except DenominatorTooLong as error:
        raise InputError(f"{name}: {error}") from None


def _rationals(values: np.ndarray, name: str) -> list[fmpq] | list[int]:
    if values.dtype.kind != "f":
        return list(map(int, values.tolist()))
    if np.abs(np.frexp(values)[1]).sum(dtype=np.int64) > MAX_TOTAL_BITS:
        raise InputError(
            f"{name} is past the limit of {MAX_TOTAL_BITS >> 23} MiB of exact numbers; "
            "scale it so that the exponents are smaller"
        )
    return [fmpq(*value.as_integer_ratio()) for value in values]


def _require_finite(values: np.ndarray, rows: np.ndarray, columns: np.ndarray, name: str) -> None:
    for k in np.flatnonzero(~np.isfinite(values))[:1]:
        raise InputError(
            f"{name}: entry ({rows[k] + 1}, {columns[k] + 1}) must be finite, not {values[k]}"
        )


def _reading(parts: list[np.ndarray]) -> Reading:
    return "binary" if any(part.dtype.kind == "f" for part in parts) else "integer"
