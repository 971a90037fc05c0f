"""The .npz archives of numpy's `savez` and scipy's `save_npz`.

scipy's own reader trusts the sizes and pointers in a file, and rounds the sums of duplicates.
"""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from functools import partial

import numpy as np

from exactsat.arithmetic.subnormals import require_unflushed
from exactsat.errors import InputError, quoted
from exactsat.io.matrices.arrays import expand_pointers, parts_of, read_sparse, require_matrix
from exactsat.io.matrices.entries import MatrixFile, require_bytes
from exactsat.io.matrices.npy import NUMBER_KINDS, load_array, read_array_header, read_npy
from exactsat.io.matrices.variables import Variable, read_chosen

Arrays = dict[str, np.ndarray]
Triplets = tuple[np.ndarray, np.ndarray, np.ndarray]

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_SPARSE_MEMBERS = {
    "format",
    "shape",
    "data",
    "indices",
    "indptr",
    "row",
    "col",
    "coords",
    "offsets",
}


def read_npz(content: bytes, selector: str | None, name: str) -> MatrixFile:
    members = unpack(content, name)
    try:
        return read_chosen(_variables(members, name), selector, name)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, IndexError, OverflowError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{name} is a damaged .npz file: {cause}; save it again") from None


def _variables(members: dict[str, bytes], name: str) -> list[Variable]:
    """The arrays that make up a sparse matrix count as one variable, `data`."""
    is_sparse = {"data", "shape"} <= members.keys() and members.keys() & {"format", "indptr", "row"}
    variables = []
    if is_sparse:
        own = {key: members.pop(key) for key in _SPARSE_MEMBERS & members.keys()}
        members.pop("_is_array", None)
        variables.append(_sparse_variable(own, name))
    return variables + [_dense_variable(key, data, name) for key, data in members.items()]


def unpack(content: bytes, name: str) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if not all(member.filename.endswith(".npy") for member in members):
                raise InputError(
                    f"{name} is a spreadsheet or a zip archive, but no .npz file; "
                    "save the matrix as CSV, or unpack it"
                )
            require_bytes(sum(member.file_size for member in members), name)
            return {
                member.filename.removesuffix(".npy"): archive.open(member).read(member.file_size)
                for member in members
            }
    except InputError:
        raise
    except (*_ZIP_ERRORS, ValueError, OverflowError):
        raise InputError(
            f"{name} is a truncated, damaged or encrypted zip archive; fetch it again"
        ) from None


def _dense_variable(key: str, data: bytes, name: str) -> Variable:
    header = read_array_header(data, name)
    shape = header.shape if header.dtype.kind in NUMBER_KINDS else None
    return Variable(key, shape, partial(read_npy, data, lambda: data))


def _sparse_variable(members: dict[str, bytes], name: str) -> Variable:
    shape = load_array(members["shape"], name)
    return Variable("data", tuple(shape.tolist()), partial(_read_sparse, members))


def _read_sparse(members: dict[str, bytes], name: str) -> MatrixFile:
    arrays = {key: load_array(data, name) for key, data in members.items()}
    size = require_matrix(arrays["shape"].tolist(), name)
    if arrays["data"].dtype.kind not in NUMBER_KINDS:
        raise InputError(f"{name} holds {arrays['data'].dtype.name}; save floats or integers")
    notes: tuple[str, ...] = ()
    if "format" in arrays:
        layout = arrays["format"].astype(str).item()
    elif "indptr" in arrays:
        layout, notes = "csr", ("the file names no format, so it is taken as compressed rows",)
    else:
        layout, notes = "coo", ("the file names no format, so its indices count from 0",)
    if layout not in _LAYOUTS:
        raise InputError(f"{name} has the unknown sparse format {quoted(layout)}; save it as CSR")
    rows, columns, values = _LAYOUTS[layout](arrays, size)
    file = read_sparse(size, rows, columns, parts_of(values), name)
    return file._replace(notes=notes + file.notes)


def _coordinates(arrays: Arrays, size: int) -> Triplets:
    rows, columns = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
    return rows, columns, arrays["data"]


def _compressed_rows(arrays: Arrays, size: int) -> Triplets:
    columns = arrays["indices"]
    return expand_pointers(arrays["indptr"], size, len(columns)), columns, arrays["data"]


def _compressed_columns(arrays: Arrays, size: int) -> Triplets:
    columns, rows, values = _compressed_rows(arrays, size)
    return rows, columns, values


def _blocks(arrays: Arrays, size: int) -> Triplets:
    count, height, width = arrays["data"].shape
    if not height or not width or size % height or size % width or count != len(arrays["indices"]):
        raise ValueError("the blocks do not fit the matrix")
    block_rows, block_columns, values = _compressed_rows(arrays, size // height)
    require_unflushed(values)
    block, down, across = np.nonzero(values)
    rows = block_rows[block] * height + down
    columns = block_columns[block].astype(np.int64) * width + across
    return rows, columns, values[block, down, across]


def _diagonals(arrays: Arrays, size: int) -> Triplets:
    """data[k, j] is the entry in column j of the diagonal offsets[k], if there is such a place."""
    values, offsets = arrays["data"], arrays["offsets"]
    if offsets.shape != values.shape[:1]:
        raise ValueError("the counts of offsets and diagonals differ")
    require_unflushed(values)
    diagonal, columns = np.nonzero(values[:, :size])
    rows = columns - offsets[diagonal]
    is_inside = (rows >= 0) & (rows < size)
    return rows[is_inside], columns[is_inside], values[diagonal, columns][is_inside]


_LAYOUTS: dict[str, Callable[[Arrays, int], Triplets]] = {
    "coo": _coordinates,
    "csr": _compressed_rows,
    "csc": _compressed_columns,
    "bsr": _blocks,
    "dia": _diagonals,
}
