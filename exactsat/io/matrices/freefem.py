"""The text that FreeFEM writes for a real sparse matrix."""

import re

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.matrices.entries import MatrixFile, require_size
from exactsat.io.matrices.listing import require_count
from exactsat.io.matrices.market import Header, read_entries
from exactsat.linalg.limits import MAX_SPARSE_SIZE

_START = re.compile(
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


def read_freefem(text: str, source: Source) -> MatrixFile | None:
    """The matrix in `text`, or None if that is in another format.

    The Morse format counts from 1, and the coordinate format from its flag `fortran`.
    """
    if not (start := _START.match(text)):
        return None
    line, words = Lines(text).at(start.end()), " ".join(start["counts"].split())
    where = source.place(line)
    if not (counts := (_MORSE_COUNTS if start["morse"] else _COORDINATE_COUNTS).fullmatch(words)):
        raise InputError(f"{where}: expected the counts that FreeFEM writes, not {quoted(words)}")
    size = require_size(int(counts["rows"]), int(counts["columns"]), where, MAX_SPARSE_SIZE)
    require_count(entries := int(counts["entries"]), where)
    storage = "general" if counts["half"] == "0" else "lower"
    first_index = 1 if start["morse"] else int(counts["fortran"])
    header = Header(line, size, entries, False, "real", storage, first_index)
    return read_entries(text[start.end() :], line, header, source)
