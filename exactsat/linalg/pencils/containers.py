"""The size and the entries of other libraries' matrices, taken out without rounding or overflow."""

import sys
from collections.abc import Mapping, Set, Sized
from typing import Any

from exactsat.arithmetic.lists import is_pandas
from exactsat.arithmetic.subnormals import require_unflushed
from exactsat.errors import InputError, quoted
from exactsat.linalg.exact_sparse import ComplexMatrix
from exactsat.linalg.limits import MAX_SPARSE_SIZE
from exactsat.linalg.pencils.labels import REORDERED, column_order
from exactsat.messages import remark

_NOT_NUMBERS = {"V": "records", "M": "dates", "m": "time spans"}  # By numpy's dtype.kind.


def square_size(matrix: Any, name: str) -> int:
    """The number of rows, found without reading any entry."""
    if isinstance(matrix, ComplexMatrix):
        return square_size(matrix.real, name)
    if hasattr(matrix, "nrows") and not is_pandas(matrix):
        shape = matrix.nrows(), matrix.ncols()
    elif hasattr(matrix, "shape"):
        shape = tuple(matrix.shape)
    elif hasattr(matrix, "cols"):
        shape = matrix.rows, matrix.cols
    elif isinstance(matrix, list | tuple) and all(map(_is_row, matrix)):
        lengths = set(map(len, matrix))
        if len(lengths) > 1:
            raise InputError(
                f"the rows of {name} have from {min(lengths)} to {max(lengths)} entries"
            )
        shape = len(matrix), max(lengths, default=0)
    else:
        raise InputError(
            f"{name} must be a matrix or a list of rows, not {quoted(matrix)}; "
            "for a file, pass read_matrix(path).matrix"
        )
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        described = " x ".join(map(str, shape)) or "a scalar"
        raise InputError(f"{name} must be square and not empty, but it is {described}")
    if shape[0] > MAX_SPARSE_SIZE:
        raise InputError(f"{name} has {shape[0]} rows, past the limit of {MAX_SPARSE_SIZE}")
    return int(shape[0])


def _is_row(row: Any) -> bool:
    return isinstance(row, Sized) and not isinstance(row, str | bytes | bytearray | Mapping | Set)


def rows_of(matrix: Any, name: str) -> Any:
    """The rows of a square matrix, as sequences of its own entries."""
    if is_pandas(matrix):
        return _frame_rows(matrix, name)
    if hasattr(matrix, "iter_rows"):  # Polars, whose to_numpy() rounds to one common type.
        for column in matrix:
            require_unflushed(column)
        return list(matrix.iter_rows())
    if hasattr(matrix, "toarray"):
        matrix = matrix.toarray()
    elif hasattr(matrix, "to_numpy"):
        matrix = matrix.to_numpy()
    if content := _NOT_NUMBERS.get(getattr(getattr(matrix, "dtype", None), "kind", "")):
        raise InputError(f"{name} holds {content}; give an array of plain numbers")
    if "numpy.ma" in sys.modules and sys.modules["numpy.ma"].is_masked(matrix):
        raise InputError(f"{name} has masked entries; say what they are, as with .filled(0)")
    if hasattr(matrix, "tolist"):
        require_unflushed(matrix)
        return matrix.tolist()
    if not hasattr(matrix, "__len__"):
        raise InputError(f"{name} is a {type(matrix).__name__}, which does not list its entries")
    return matrix


def labels_of(matrix: Any) -> list[str]:
    """The row labels of a DataFrame, as text; other matrices have none."""
    return list(map(str, matrix.index)) if is_pandas(matrix) else []


def _frame_rows(frame: Any, name: str) -> list[tuple[Any, ...]]:
    """Column by column, since one array for all would turn long integers into floats."""
    for _, column in frame.items():
        require_unflushed(column)
    columns = [column.tolist() for _, column in frame.items()]
    if order := column_order(labels_of(frame), list(map(str, frame.columns)), name):
        remark(f"{name}: {REORDERED}")
        columns = [columns[place] for place in order]
    return list(zip(*columns, strict=True))
