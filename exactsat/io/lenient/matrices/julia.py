"""A matrix as Julia displays or prints it."""

import re

import numpy as np

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.lenient.matrices.prose import heading_note
from exactsat.io.lenient.matrices.table import read_rows, read_table
from exactsat.io.matrices.columns import read_indices, read_values
from exactsat.io.matrices.entries import Entries, MatrixFile, order_of, require_size
from exactsat.io.matrices.listing import Listing, assemble, counted_from_zero
from exactsat.io.matrices.market import Header, read_entries
from exactsat.linalg.limits import MAX_SPARSE_SIZE

_SUMMARY = re.compile(
    r"(?m)^[ \t]*(?P<rows>\d{1,18})[×x](?P<columns>\d{1,18}) (?P<type>[A-Za-z][\w.]*[{(].*):[ \t]*$"
)
_STORED = re.compile(r"with (\d{1,18}) stored")
_LISTED_PLACE = re.compile(r"(?m)^[ \t]*\[ *(\d+) *, *(\d+) *\] *=")
_OMISSION = re.compile("[⋮⋱…\u2800-\u28ff]")
_ELEMENT_TYPE = (
    r"(?:(?:ComplexF|Float)\d\d|U?Int\d*|Big(?:Int|Float)|Bool|Any|Real"
    r"|(?:Rational|Complex)\{[\w{}]+\})"
)
_TYPED = re.compile(rf"\A(\s*(?:\w+ *= *)?){_ELEMENT_TYPE}(?=\[)")
_LIST = rf"{_ELEMENT_TYPE}?\[([^\[\]]*)\]\s*,\s*"
SPARSE_CALL = re.compile(r"\s*(?:\w+ *= *)?sparse\(\s*\[[\d\s,]*(?:\]\s*,|\Z)")
_SPARSE = re.compile(
    rf"\s*(?:\w+ *= *)?sparse\(\s*{_LIST * 3}(\d{{1,18}})\s*,\s*(\d{{1,18}})\s*\);?\s*"
)
_ROUNDED = "Julia's display rounds floats to about 6 digits, and these are read"


def read_julia(text: str, source: Source) -> MatrixFile | None:
    """The matrix in `text`, or None if that is in another format."""
    if call := _SPARSE.fullmatch(text):
        return _read_call(call, source)
    if _TYPED.match(text):
        return read_table(_TYPED.sub(r"\1", text), source)[0]
    if not (summary := _SUMMARY.search(text, 0, 2**12)):
        return None
    above, body = text[: summary.start()].split("\n"), text[summary.end() :]
    if omission := _OMISSION.search(body):
        line = len(above) + body.count("\n", 0, omission.start())
        raise source.error(line, "Julia's display leaves entries out")
    notes = [
        _note_above(words, line, source) for line, words in enumerate(above, 1) if words.strip()
    ]
    file = _read_display(summary, body, len(above), source)
    if file.reading == "decimal" and re.search(r"Float|F\d\d", summary["type"]):
        notes.append(_ROUNDED)
    return file._replace(notes=(*notes, *file.notes))


def _note_above(words: str, line: int, source: Source) -> str:
    if words.startswith("julia>"):
        return f"line {line} is skipped as the command ({quoted(words)})"
    return heading_note(words.strip(), line, source)


def _read_display(summary: re.Match[str], body: str, line: int, source: Source) -> MatrixFile:
    size = require_size(int(summary["rows"]), int(summary["columns"]), source.name, MAX_SPARSE_SIZE)
    if (stored := _STORED.search(summary["type"])) and _LISTED_PLACE.search(body):
        listed = _LISTED_PLACE.sub(r"\1 \2 ", body).replace("//", "/")
        return read_entries(listed, line, Header(line, size, int(stored[1])), source)
    rows = re.sub(r"(?<!\S)[⋅·](?!\S)", "0", body)
    file = read_rows(rows, line, source)
    if order_of(file.matrix) != size:
        raise InputError(f"{source.name} does not have the size that line {line} announces")
    return file


def _read_call(call: re.Match[str], source: Source) -> MatrixFile:
    """`sparse(rows, columns, values, m, n)`, which means the same in MATLAB."""
    size = require_size(int(call[4]), int(call[5]), source.name, MAX_SPARSE_SIZE)
    rows, columns, values = (
        call[k].replace(",", " ").replace("//", "/").split() for k in (1, 2, 3)
    )
    if not len(rows) == len(columns) == len(values):
        raise InputError(
            f"{source.name}: the three lists in sparse(...) must have one number to an entry"
        )
    entries, lines = Entries(source), np.full(len(rows), Lines(call.string).at(call.start(1)))
    parts = [read_values(values, lines, entries)]
    places = read_indices(rows, lines, source), read_indices(columns, lines, source)
    listing = counted_from_zero(Listing(source, *places, parts, lines, entries.reading), 1, size)
    return assemble(listing, size, "general")
