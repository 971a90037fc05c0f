"""The real and the imaginary part of a user's matrix, exactly. What is sparse stays sparse."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from exactsat.arithmetic.subnormals import is_flushing, require_unflushed
from exactsat.errors import InputError
from exactsat.linalg.exact_sparse import ComplexMatrix, DenominatorTooLong, SparseMatrix
from exactsat.linalg.limits import MAX_SIZE, MAX_SPARSE_ENTRIES
from exactsat.linalg.pencils.containers import rows_of
from exactsat.linalg.pencils.entries import Entry, NotReal, read_complex_entry, read_entry
from exactsat.messages import remark, track

Part = SparseMatrix | list[list[Entry]]

_MANY_ROWS = 200  # From here on, reading only the nonzero entries saves time.


def read_parts(matrix: Any, name: str, size: int) -> list[Part]:
    """The real part, and then the imaginary one unless that is zero."""
    if hasattr(matrix, "to_flint"):  # Our Matrix, whose `to_numpy` would round.
        matrix = matrix.to_flint()
    if isinstance(matrix, ComplexMatrix):
        return [*read_parts(matrix.real, name, size), *read_parts(matrix.imaginary, name, size)]
    if isinstance(matrix, SparseMatrix):
        return [matrix]
    if hasattr(matrix, "tocoo"):
        _require_convertible(matrix, name)
        triplets = matrix.tocoo()
        return _sparse_parts(size, triplets.row, triplets.col, triplets.data, name)
    is_array = type(matrix) in (np.ndarray, np.matrix, np.memmap) and matrix.dtype.kind in "biufc"
    with suppress(DenominatorTooLong):
        if is_array and size > _MANY_ROWS:
            require_unflushed(matrix)
            _require_few(int(np.count_nonzero(matrix)), name)
            i, j = np.nonzero(matrix)
            return _sparse_parts(size, i, j, np.asarray(matrix)[i, j], name)
        if isinstance(matrix, fmpq_mat) and size > _MANY_ROWS:
            return [SparseMatrix.from_dense(matrix)]
    if size > MAX_SIZE:
        raise InputError(
            f"{name} has {size} rows, which is past the limit of {MAX_SIZE} for a "
            f"{type(matrix).__name__}; give a scipy.sparse matrix or a numpy array"
        )
    rows = rows_of(matrix, name)
    for row in rows:
        require_unflushed(row)
    try:
        return [_read_rows(rows, read_entry, name)]
    except NotReal:
        pairs = _read_rows(rows, read_complex_entry, name)
    return [[[pair[k] for pair in row] for row in pairs] for k in (0, 1)]


def is_rational(rows: list[list[Entry]]) -> bool:
    return all(isinstance(entry, fmpq) for row in rows for entry in row)


def sparse_if_rational(part: Part) -> Part:
    """The same entries. They stay in rows if they have no common denominator within the limit."""
    if isinstance(part, list) and is_rational(part):
        with suppress(DenominatorTooLong):
            return SparseMatrix.from_dense(fmpq_mat(part))
    return part


def _require_convertible(matrix: Any, name: str) -> None:
    """Under flush-to-zero, scipy's conversion of these layouts loses subnormal entries."""
    layout = getattr(matrix, "format", None)
    if layout == "dia":
        require_unflushed(matrix.data)
    elif layout in ("lil", "dok") and matrix.dtype.char in "fF" and is_flushing():
        raise InputError(
            f"{name} is a {layout} matrix in single precision, which cannot be read exactly while "
            "flush-to-zero is set; build it in float64, or as a coo or csr matrix"
        )


def _read_rows(given: Any, read: Callable[[Any], Any], name: str) -> list[list[Any]]:
    return [
        [_read_at(read, value, name, i, j) for j, value in enumerate(row)]
        for i, row in enumerate(track(given, f"reading {name}"))
    ]


def _read_at(read: Callable[[Any], Any], value: Any, name: str, i: int, j: int) -> Any:
    try:
        return read(value)
    except InputError as error:
        raise type(error)(f"{name}, row {i + 1}, column {j + 1}: {error}") from None


def _require_few(entries: int, name: str) -> None:
    if entries > MAX_SPARSE_ENTRIES:
        raise InputError(f"{name} has {entries} entries, past the limit of {MAX_SPARSE_ENTRIES}")


def _sparse_parts(size: int, rows: Any, columns: Any, values: Any, name: str) -> list[Part]:
    """Integers at one place add in Python, where they cannot overflow. Floats add in floats."""
    _require_few(len(values), name)
    if values.dtype.kind in "biu":
        integers = values.astype(np.uint8) if values.dtype.kind == "b" else values
        matrix = SparseMatrix.from_integers(size, rows, columns, integers.tolist())
        if values.dtype.kind == "b" and matrix.numerators.max(initial=0) > 1:
            remark(f"{name} repeats boolean entries, and each True counts as 1 in their sum")
        return [matrix]
    places, which = np.unique(rows.astype(np.int64) * size + columns, return_inverse=True)
    require_unflushed(values, are_added=len(places) < len(values))
    sums = np.zeros(len(places), values.dtype)
    with np.errstate(all="ignore"):
        np.add.at(sums, which, values)  # One by one, in the order in which `toarray` adds them.
    rows, columns = np.divmod(places, size)
    parts = [sums.real, sums.imag] if sums.imag.any() else [sums.real]
    return [_of_floats(size, rows, columns, part, name) for part in parts]


def _of_floats(size: int, rows: Any, columns: Any, values: np.ndarray, name: str) -> Part:
    if values.dtype.itemsize <= 8 and np.isfinite(values).all():
        return SparseMatrix.from_floats(size, rows, columns, values)
    triplets = list(zip(values, rows.tolist(), columns.tolist(), strict=True))
    exact = [_read_at(read_entry, value, name, i, j) for value, i, j in triplets]
    try:
        return SparseMatrix.from_rationals(size, rows, columns, exact)
    except DenominatorTooLong:
        if size > MAX_SIZE:
            raise
    dense = [[fmpq(0)] * size for _ in range(size)]
    for entry, (_, i, j) in zip(exact, triplets, strict=True):
        dense[i][j] = entry
    return dense
