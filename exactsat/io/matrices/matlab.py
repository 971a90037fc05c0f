"""MAT-files of versions 4 to 7.

scipy's reader trusts the type codes and sizes in a file, so one altered byte can crash it. Here
every array is a view of bytes that the file really has.
"""

import math
import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from exactsat.errors import InputError
from exactsat.io.matrices.arrays import (
    expand_pointers,
    read_dense,
    read_sparse,
    require_matrix,
)
from exactsat.io.matrices.entries import MAX_BYTES, MatrixFile, require_bytes
from exactsat.io.matrices.variables import Variable, read_chosen, unreadable_variable

_TITLE_BYTES = 128
_MOST_NESTED = 8
_MOST_CELLS = 1000  # A longer cell or struct array counts as one variable.

# The types of data elements, and the classes of arrays, from version 5 on.
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_NUMBER_TYPES |= {12: "i8", 13: "u8"}
_ARRAY, _COMPRESSED = 14, 15
_ENCODINGS = {16: "utf-8", 17: "utf-16", 18: "utf-32"}
_CELL, _STRUCT, _TEXT, _SPARSE, _OPAQUE = 1, 2, 4, 5, 17
_DENSE = range(6, 16)
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200

_NUMBER_TYPES_4 = ("f8", "f4", "i4", "i2", "u2", "u1")
_TEXT_4, _SPARSE_4 = 1, 2

_DAMAGE = (ValueError, TypeError, IndexError, OverflowError, RuntimeError, struct.error, zlib.error)
_NO_MATRIX = "is text, a cell, an object or a struct; save a matrix of numbers"


class _Element(NamedTuple):
    """`order` is < or >, for the order of bytes."""

    type: int
    data: memoryview
    order: str

    def numbers(self) -> np.ndarray:
        if self.type not in _NUMBER_TYPES:
            raise ValueError("an unknown type of numbers")
        return np.frombuffer(self.data, self.order + _NUMBER_TYPES[self.type])

    def integers(self) -> list[int]:
        return list(map(int, self.numbers()[:64]))


class _Array(NamedTuple):
    """`contents` are read on demand, and once."""

    name: str
    kind: int
    flags: int
    shape: tuple[int, ...]
    contents: Iterator[_Element]


def read_matlab(content: bytes, selector: str | None, name: str) -> MatrixFile:
    data = memoryview(content)
    with _refusing_damage(name):
        if 0 in content[:4]:  # A title has no zero there, and the type code of version 4 has.
            return read_chosen(list(_variables_4(data)), selector, name)
        found = [v for array in _arrays(data, name) for v in _variables(array, array.name, 0)]
        return read_chosen(found, selector, name)


def load_variables(content: bytes, name: str, admit: Callable[[int], None]) -> dict[str, Any]:
    """Each variable, squeezed: text as strings, a struct as a dict, a cell as an array of objects.

    `admit` may refuse the length of a cell or struct array before it is read.
    """
    with _refusing_damage(name):
        arrays = _arrays(memoryview(content), name)
        return {array.name: _value(array, name, admit) for array in arrays}


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{name} is a truncated or damaged MAT-file; save it again") from None


def _arrays(content: memoryview, name: str) -> Iterator[_Array]:
    if (order := {b"IM": "<", b"MI": ">"}.get(bytes(content[126:_TITLE_BYTES]))) is None:
        raise ValueError("no byte order")
    unpacked = 0
    for element in _elements(content[_TITLE_BYTES:], order):
        if element.type == _COMPRESSED:
            stream = zlib.decompressobj()
            data = stream.decompress(element.data, MAX_BYTES + 1 - unpacked)
            require_bytes(unpacked := unpacked + len(data), name)
            if not stream.eof:
                raise ValueError("a cut stream")
            (element,) = _elements(memoryview(data), order)
        if (array := _array(element)).name:  # The one without a name holds the insides of objects.
            yield array


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    position = 0
    while position < len(data):
        kind, length = struct.unpack_from(order + "II", data, position)
        start, end = position + 8, position + 8 + length
        if kind >> 16:  # Up to four bytes share the tag.
            kind, length, start, end = kind & 0xFFFF, kind >> 16, position + 4, position + 8
        if not kind or start + length > min(end, len(data)):
            raise ValueError("an element passes the end")
        yield _Element(kind, data[start : start + length], order)
        position = end if kind == _COMPRESSED else end + (position - end) % 8


def _array(element: _Element) -> _Array:
    if element.type != _ARRAY:
        raise ValueError("an array is expected")
    contents = _elements(element.data, element.order)
    if not element.data:
        return _Array("", _CELL, 0, (0, 0), contents)
    flags_element, first, second = islice(contents, 3)
    flags = flags_element.integers()[0]
    kind = flags & 0xFF
    name = bytes((first if kind == _OPAQUE else second).data).decode("latin-1")
    shape = () if kind == _OPAQUE else tuple(first.integers())
    if min(shape, default=0) < 0:
        raise ValueError("a negative size")
    return _Array(name, kind, flags, shape, contents)


def _members(array: _Array) -> Iterator[tuple[int, str, _Array]]:
    """What a cell or struct array holds, each with its index from 0 and its field's name."""
    fields = [""]
    if array.kind == _STRUCT:
        width, names = islice(array.contents, 2)
        padded = np.frombuffer(names.data, f"S{width.integers()[0]}") if names.data else ()
        fields = [field.partition(b"\0")[0].decode("latin-1") for field in padded]
    count = math.prod(array.shape) * len(fields)
    for at, element in zip(range(count), array.contents, strict=True):
        yield at // len(fields), fields[at % len(fields)], _array(element)


def _variables(array: _Array, name: str, depth: int) -> Iterator[Variable]:
    """The array, or the arrays inside it."""
    _, kind, flags, shape, contents = array
    count = math.prod(shape)
    if kind in _DENSE or kind == _SPARSE:
        read = _sparse if kind == _SPARSE else _dense
        yield Variable(name, shape, partial(read, list(contents), shape, flags))
    elif kind in (_CELL, _STRUCT) and depth < _MOST_NESTED and 0 < count <= _MOST_CELLS:
        for at, field, member in _members(array):
            index = f"({at + 1})" if count > 1 else ""
            path = f"{name}{{{at + 1}}}" if kind == _CELL else f"{name}{index}.{field}"
            yield from _variables(member, path, depth + 1)
    else:
        yield unreadable_variable(name, _NO_MATRIX if count else "is empty")


def _value(array: _Array, name: str, admit: Callable[[int], None]) -> Any:
    if array.kind == _OPAQUE:
        raise InputError(
            f"{name} holds a table, string or other object that only MATLAB can "
            "read; use writetable, or save table2struct(T) with char arrays for text"
        )
    if array.kind == _TEXT:
        return _strings(array)
    if array.kind in _DENSE:
        real, *imaginary = _parts(list(array.contents), array.flags)
        values = real + 1j * imaginary[0] if imaginary else real
    elif array.kind in (_CELL, _STRUCT):
        admit(max(array.shape))
        items: dict[int, dict[str, Any]] = {}
        for at, field, member in _members(array):
            items.setdefault(at, {})[field] = _value(member, name, admit)
        if not items:
            return []
        values = np.fromiter((item.get("", item) for item in items.values()), object)
    else:
        return "(no table)"
    return values.reshape(array.shape, order="F").squeeze()[()]


def _strings(array: _Array) -> str | list[str]:
    """The rows of a char array, which is stored by columns."""
    (element,) = array.contents
    if encoding := _ENCODINGS.get(element.type):
        suffix = "" if encoding == "utf-8" else "le" if element.order == "<" else "be"
        text = bytes(element.data).decode(encoding + suffix, "replace")
    else:
        text = "".join(map(chr, element.numbers().astype(np.uint16).tolist()))
    height = min(array.shape[0], len(text))
    return text if height < 2 else [text[row::height] for row in range(height)]


def _parts(elements: list[_Element], flags: int) -> list[np.ndarray]:
    if len(elements) != (2 if flags & _COMPLEX_FLAG else 1):
        raise ValueError("a part is missing")
    return [element.numbers() for element in elements]


def _dense(elements: list[_Element], shape: tuple[int, ...], flags: int, name: str) -> MatrixFile:
    require_matrix(shape, name)
    return read_dense([part.reshape(shape, order="F") for part in _parts(elements, flags)], name)


def _sparse(elements: list[_Element], shape: tuple[int, ...], flags: int, name: str) -> MatrixFile:
    size = require_matrix(shape, name)
    indices, pointers, *values = elements
    count = int(pointers.numbers()[-1])
    rows = indices.numbers()[:count]  # There may be room for more.
    if flags & _LOGICAL_FLAG and len(values[0].data) < 8 * count:
        values = [values[0]._replace(type=2)]  # MATLAB writes bytes, and calls them doubles.
    columns = expand_pointers(pointers.numbers(), size, len(rows))
    return read_sparse(size, rows, columns, [part[:count] for part in _parts(values, flags)], name)


def _variables_4(content: memoryview) -> Iterator[Variable]:
    position = 0
    while position < len(content):
        order = "<" if struct.unpack_from("<I", content, position)[0] < 1000 else ">"
        code, rows, columns, is_complex, length = struct.unpack_from(
            order + "5I", content, position
        )
        if code // 100 != (0 if order == "<" else 10) or code % 10 > _SPARSE_4 or is_complex > 1:
            raise ValueError("not IEEE numbers")
        start = position + 20 + length
        label = bytes(content[position + 20 : start]).partition(b"\0")[0].decode("latin-1")
        dtype = order + _NUMBER_TYPES_4[code // 10 % 10]
        numbers = np.frombuffer(content, dtype, (1 + is_complex) * rows * columns, start)
        parts = [part.T for part in numbers.reshape(1 + is_complex, columns, rows)]
        position = start + numbers.nbytes
        if code % 10 == _TEXT_4:
            yield unreadable_variable(label, _NO_MATRIX)
        elif code % 10 == _SPARSE_4:
            shape = tuple(map(int, parts[0][-1, :2]))
            yield Variable(label, shape, partial(_sparse_4, parts[0][:-1], shape))
        else:
            yield Variable(label, (rows, columns), partial(read_dense, parts))


def _sparse_4(table: np.ndarray, shape: tuple[int, ...], name: str) -> MatrixFile:
    """Each row of the table has a row and a column from 1 on, and one or two parts of a value."""
    size, places = require_matrix(shape, name), table[:, :2].T
    with np.errstate(invalid="ignore"):
        indices = places.astype(np.int64)
        if table.shape[1] not in (3, 4) or (indices != places).any():
            raise ValueError("no table of entries")
    return read_sparse(size, indices[0] - 1, indices[1] - 1, list(table[:, 2:].T), name)
