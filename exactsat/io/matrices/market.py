"""Matrix Market files, and those of CHOLMOD and FreeFEM, which differ only in their header."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, cast, get_args

import numpy as np

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.matrices.entries import Entries, MatrixFile, require_size
from exactsat.io.matrices.listing import (
    Storage,
    assemble,
    counted_from_zero,
    read_listing,
    refuse_entries,
    require_announced_count,
    require_count,
)
from exactsat.linalg.limits import MAX_SIZE, MAX_SPARSE_SIZE

_BANNER = re.compile(
    r"(?im)^[^%\n]{0,20}(?:%% ?MatrixMarket|% ?MatrixMarket\smatrix\s(?:coordinate|array)).*"
)
_PARTS = {"real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2, "pattern": 0}
_KEYWORDS = (("matrix",), ("coordinate", "array"), tuple(_PARTS), get_args(Storage))
_TRIPLET_STORAGE = {"-1": "lower", "0": "general", "1": "upper"}
_FREEFEM = re.compile(
    r"\s*# +(?:(?P<morse>(?:Sparse )?Matrix \(Morse\))|HashMatrix Matrix \(COO\)).*\n"
    r"(?:[ \t]*(?:#.*)?\n)*+(?P<counts>.*)"
)
_MORSE_COUNTS = re.compile(
    r"(?P<rows>\d{1,18}) (?P<columns>\d{1,18}) (?P<half>\d) (?P<entries>\d{1,18})"
)
_COORDINATE_COUNTS = re.compile(
    r"(?P<rows>\d{1,18}) (?P<columns>\d{1,18}) (?P<entries>\d{1,18}) (?P<half>\d) (?P<fortran>[01])"
    r"(?: -?\d+){1,2}"
)


class Header(NamedTuple):
    """What `line` announces. The `layout` is one of Matrix Market's, or diagonal.

    `storage` is one of Matrix Market's, which allow either triangle, or lower or upper.
    """

    line: int
    size: int
    entries: int
    field: str = "real"
    layout: str = "coordinate"
    storage: str = "general"
    first_index: int = 1


def read_header(text: str, source: Source) -> Header | None:
    """The checked header; None if `text` is in another format or ends before the sizes."""
    first = list(islice(_data_lines(text), 2))
    if not first:
        return None
    line, sizes = first[0]
    where = source.place(line)
    if banner := _find_banner(text):
        banner_line = Lines(text).at(banner.start())
        _, layout, field, storage = _keywords(banner[0], source.place(banner_line))
    elif _starts_triplets([fields for _, fields in first]):
        layout, field, storage = "coordinate", "real", _TRIPLET_STORAGE[sizes.pop()]
    else:
        return None
    is_array = layout == "array"
    if len(sizes) != (2 if is_array else 3) or not all(map(_is_count, sizes)):
        wanted = "rows and columns" if is_array else "rows, columns and entries"
        raise InputError(f"{where}: expected the counts of {wanted}, not {quoted(' '.join(sizes))}")
    limit = MAX_SIZE if is_array else MAX_SPARSE_SIZE
    size = require_size(int(sizes[0]), int(sizes[1]), where, limit)
    entries = _array_entries(size, storage) if is_array else int(sizes[2])
    require_count(entries, where)
    return Header(line, size, entries, field, layout, storage)


def read_market(text: str, source: Source) -> MatrixFile | None:
    """The matrix in `text`, or None if that is in another format."""
    header = read_header(text, source)
    if header is None:
        if _find_banner(text):
            raise InputError(
                f"{source.name} is truncated: it ends before the line that gives the size"
            )
        return None
    body = "".join(text.split("\n", header.line)[header.line :])
    if "%" in body:
        body = re.sub(r"%.*", " ", body)
    return read_entries(body, header.line + 1, header, source)


def read_freefem(text: str, source: Source) -> MatrixFile | None:
    """The matrix in `text`, or None if that is in another format.

    The Morse format counts from 1, and the coordinate format from its flag `fortran`.
    """
    if not (start := _FREEFEM.match(text)):
        return None
    line, words = Lines(text).at(start.end()), " ".join(start["counts"].split())
    where = source.place(line)
    if not (counts := (_MORSE_COUNTS if start["morse"] else _COORDINATE_COUNTS).fullmatch(words)):
        raise InputError(f"{where}: expected the counts that FreeFEM writes, not {quoted(words)}")
    size = require_size(int(counts["rows"]), int(counts["columns"]), where, MAX_SPARSE_SIZE)
    require_count(entries := int(counts["entries"]), where)
    storage = "general" if counts["half"] == "0" else "lower"
    first_index = 1 if start["morse"] else int(counts["fortran"])
    header = Header(line, size, entries, storage=storage, first_index=first_index)
    return read_entries(text[start.end() :], line, header, source)


def read_entries(body: str, first_line: int, header: Header, source: Source) -> MatrixFile:
    """The matrix that `header` announces, from a text that has nothing but its entries."""
    parts, has_places = _PARTS[header.field], header.layout == "coordinate"
    listing = read_listing(body, first_line, Entries(source), parts=parts, has_places=has_places)
    require_announced_count(listing, header.entries, header.line)
    if has_places:
        listing = counted_from_zero(listing, header.first_index, header.size)
    else:
        rows, columns = _implied_places(header)
        listing = listing._replace(rows=rows, columns=columns)
    if header.field.endswith("integer"):
        numerators, denominators = listing.parts[0]
        fault = "is not an integer; declare the matrix real"
        refuse_entries(listing, numerators % denominators, fault)
    storage = header.storage
    if storage in ("lower", "upper"):
        heights = (listing.columns - listing.rows) * (1 if storage == "lower" else -1)
        fault = f"is outside the {storage} triangle that line {header.line} announces"
        refuse_entries(listing, heights > 0, fault)
        storage = "symmetric"
    return assemble(listing, header.size, cast(Storage, storage), is_dense=header.layout == "array")


def _find_banner(text: str) -> re.Match[str] | None:
    return _BANNER.search(text, 0, 2**16)


def _keywords(banner: str, where: str) -> list[str]:
    words = banner.lower().partition("matrixmarket")[2].split()
    if len(words) != len(_KEYWORDS):
        raise InputError(
            f"{where}: expected a header like '%%MatrixMarket matrix coordinate real symmetric'"
        )
    for word, allowed in zip(words, _KEYWORDS, strict=True):
        if word not in allowed:
            raise InputError(f"{where}: expected {' or '.join(allowed)}, not {quoted(word)}")
    if words[1:3] == ["array", "pattern"]:
        raise InputError(f"{where}: a pattern must be in coordinate format, not array")
    if words[3] == "skew-symmetric" and words[2] != "complex":
        raise InputError(
            f"{where}: the matrix is skew-symmetric: its eigenvalues are imaginary; "
            "a symmetric matrix is needed"
        )
    return words


def _starts_triplets(lines: list[list[str]]) -> bool:
    """`n n entries storage` above `i j value`, which no table of equal rows can be."""
    if [len(fields) for fields in lines] != [4, 3]:
        return False
    (rows, columns, count, storage), (row, column, _) = lines
    counts = (rows, count, row, column)
    return rows == columns and storage in _TRIPLET_STORAGE and all(map(_is_count, counts))


def _is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 100


def _data_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(re.finditer(r"^.*", text, re.M), 1):
        if fields := line[0].partition("%")[0].split():
            yield number, fields


def _array_entries(size: int, storage: str) -> int:
    if storage == "general":
        return size * size
    return size * (size - 1 if storage == "skew-symmetric" else size + 1) // 2


def _implied_places(header: Header) -> tuple[np.ndarray, np.ndarray]:
    """Column after column; of a mirrored matrix, only the lower triangle."""
    size, storage = header.size, header.storage
    if header.layout == "diagonal":
        columns, rows = np.diag_indices(size)
    elif storage == "general":
        columns, rows = np.divmod(np.arange(size * size), size)
    else:
        columns, rows = np.triu_indices(size, int(storage == "skew-symmetric"))
    return rows, columns
