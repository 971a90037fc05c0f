"""NumPy's .npy files. The header is checked before any data is read, and nothing is unpickled."""

import io
import math
import warnings
from collections.abc import Callable
from tokenize import TokenError
from typing import NamedTuple

import numpy as np
from numpy.lib import format as npy

from exactsat.errors import InputError
from exactsat.io.matrices.arrays import parts_of, read_dense, require_matrix
from exactsat.io.matrices.entries import MatrixFile, require_bytes

NUMBER_KINDS = "fiubc"


class ArrayHeader(NamedTuple):
    shape: tuple[int, ...]
    order_is_fortran: bool
    dtype: np.dtype
    offset: int

    @property
    def bytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


def read_npy(head: bytes, read_all: Callable[[], bytes], name: str) -> MatrixFile:
    """The exact values in a file that starts with `head`."""
    header = _header_of_plain_data(head, name)
    if header.dtype.kind not in NUMBER_KINDS:
        raise InputError(f"{name} holds {header.dtype.name}; save floats or integers")
    require_matrix(header.shape, name)
    require_bytes(header.bytes, name)
    return read_dense(parts_of(load_array(read_all(), name)), name)


def _header_of_plain_data(head: bytes, name: str) -> ArrayHeader:
    if (header := read_array_header(head, name)).dtype.hasobject:
        raise InputError(
            f"{name} holds pickled objects, which are never loaded; save floats or integers, "
            "use scipy.sparse.save_npz for a sparse matrix, or write fractions as text"
        )
    return header


def load_array(content: bytes, name: str) -> np.ndarray:
    """The array in the whole `content` of a file, as a view. ValueError if it is damaged."""
    header = _header_of_plain_data(content, name)
    data = memoryview(content)[header.offset :]
    if len(data) < header.bytes:
        raise InputError(
            f"{name} is truncated, with {len(data)} of its {header.bytes} bytes of data"
        )
    if len(data) > header.bytes:
        raise InputError(f"{name} goes on after its first array; save one array to a file")
    array = np.frombuffer(data, header.dtype)
    for field in [array[key] for key in array.dtype.names or ()] or [array]:
        # numpy would make a broken string of a code that is no character.
        if field.dtype.kind == "U":
            field.tobytes().decode("utf-32-be" if field.dtype.str[0] == ">" else "utf-32-le")
    return array.reshape(header.shape, order="F" if header.order_is_fortran else "C")


def read_array_header(head: bytes, name: str) -> ArrayHeader:
    stream = io.BytesIO(head)
    try:
        major, _ = npy.read_magic(stream)
        if major not in (1, 2, 3):
            raise ValueError
        # Version 3 differs from 2 only in the encoding of field names, which numbers lack.
        read = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            return ArrayHeader(*read(stream), stream.tell())
    except (ValueError, TypeError, SyntaxError, IndexError, RecursionError, TokenError):
        raise InputError(
            f"{name} has a truncated, damaged or unknown .npy header; save it again"
        ) from None
