"""The .npz archives of numpy's `savez` and scipy's `save_npz`.

scipy's own reader trusts the sizes and pointers in a file, and rounds the sums of duplicates.
"""

import io
import lzma
import zipfile
import zlib
from functools import partial

import numpy as np

from exactsat.arithmetic.subnormals import require_unflushed
from exactsat.errors import InputError, quoted
from exactsat.io.matrices.arrays import parts_of, read_sparse, require_matrix
from exactsat.io.matrices.entries import MatrixFile, require_bytes
from exactsat.io.matrices.npy import NUMBER_KINDS, load_array, read_array_header, read_npy
from exactsat.io.matrices.variables import Variable, read_chosen

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_INDEX_MEMBERS = {"indices", "indptr", "row", "col", "coords", "offsets"}
_SPARSE_MEMBERS = {"format", "shape", "data", *_INDEX_MEMBERS}


def read_npz(content: bytes, selector: str | None, name: str) -> MatrixFile:
    members = unpack(content, name)
    try:
        return read_chosen(_variables(members, name), selector, name)
    except InputError:
        raise
    except KeyError as key:
        raise InputError(f"{name} lacks the array {key}; use scipy.sparse.save_npz") from None
    except (ValueError, TypeError, IndexError, ArithmeticError) as error:
        raise InputError(f"{name} is a damaged .npz file: {error}; save it again") from None


def _variables(members: dict[str, bytes], name: str) -> list[Variable]:
    """The arrays that make up a sparse matrix count as one variable, `data`."""
    is_sparse = {"data", "shape"} <= members.keys() and members.keys() & {"format", "indptr", "row"}
    variables = []
    if is_sparse:
        own = {key: members.pop(key) for key in _SPARSE_MEMBERS & members.keys()}
        members.pop("_is_array", None)
        shape = tuple(load_array(own["shape"], name).tolist())
        variables.append(Variable("data", shape, partial(_read_sparse, own)))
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
    if layout not in ("coo", "csr", "csc", "bsr", "dia"):
        raise InputError(f"{name} has the unknown sparse format {quoted(layout)}; save it as CSR")
    rows, columns, values = _triplets(layout, arrays, size)
    file = read_sparse(size, rows, columns, parts_of(values), name)
    return file._replace(notes=notes + file.notes)


def _triplets(layout: str, arrays: dict[str, np.ndarray], size: int) -> tuple[np.ndarray, ...]:
    """scipy places the serial numbers of the values, so it neither converts nor adds any value."""
    import scipy.sparse

    values = arrays["data"]
    if layout == "coo":
        rows, columns = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        return rows, columns, values
    serials = np.arange(1, values.size + 1, dtype=np.int32).reshape(values.shape)
    build = partial(getattr(scipy.sparse, f"{layout}_array"), shape=(size, size))
    if layout == "dia":
        matrix = build((serials, _integers(arrays["offsets"]).clip(-size, size)))
    else:
        pointers = _integers(arrays["indptr"])
        # check_format drops the entries past the last pointer, and checks nothing if none is left.
        if pointers.min() < 0 or not pointers.max() == pointers[-1] == len(values):
            raise ValueError("the pointers do not rise to the count of entries")
        matrix = build((serials, _integers(arrays["indices"]), pointers))
        matrix.check_format(full_check=True)
    entries = matrix.tocoo()
    values = values.ravel()[entries.data - 1]
    require_unflushed(values)
    kept = values != 0 if layout in ("bsr", "dia") else slice(None)  # These two pad with zeros.
    return entries.row[kept], entries.col[kept], values[kept]


def _integers(indices: np.ndarray) -> np.ndarray:
    if indices.dtype.kind not in "iu":
        raise ValueError("an index is no integer")
    return indices.astype(np.int64)
