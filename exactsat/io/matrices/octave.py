"""Octave's text files, whose comment lines say how the numbers below them are to be read."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.matrices.entries import MatrixFile, RowReader, order_of, require_size
from exactsat.io.matrices.listing import require_count
from exactsat.io.matrices.market import Header, read_entries
from exactsat.io.matrices.variables import Variable, read_chosen, unreadable_variable
from exactsat.linalg.limits import MAX_SPARSE_SIZE

_FIELD = re.compile(r"(?m)^[#%] (name|type|nnz|rows|columns|ndims|length): (.*\S)")
_NAME = re.compile(r"(?m)^[#%] name: ")
_DIMENSIONS = re.compile(r"(?m)^[#%] ndims: \d+\s*\n((?: *\d{1,18}\b)+)")
_TYPE = re.compile(
    r"(?:global )?(?P<sparse>sparse )?(?:float |bool |u?int\d+ )?(?P<complex>complex )?"
    r"(?:(?P<diagonal>diagonal )?matrix|(?P<scalar>scalar))"
)


class _Section(NamedTuple):
    """The text of one variable, which starts on `line`."""

    text: str
    line: int
    fields: dict[str, str]


def is_octave(text: str) -> bool:
    start = text[: 2**16]
    fields = dict(_FIELD.findall(start)) if " type: " in start else {}
    return {"name", "type"} <= fields.keys() or fields.get("type", "").startswith("sparse ")


def read_octave(text: str, selector: str | None, name: str, read_rows: RowReader) -> MatrixFile:
    """`read_rows` takes a full matrix, which Octave writes as any table of text."""
    return read_chosen(list(_variables(text, read_rows)), selector, name)


def _variables(text: str, read_rows: RowReader) -> Iterator[Variable]:
    """The fields of a struct follow it, and get its name in front of theirs."""
    owners: list[str] = []  # Of the sections to come, the next one last.
    for section in _sections(text):
        fields = section.fields
        owner = owners.pop() if owners else ""
        name, kind = owner + fields.get("name", ""), fields.get("type", "")
        if kind.endswith("struct") and re.fullmatch("[0-9]{1,3}", fields.get("length", "")):
            owners += [f"{name}."] * int(fields["length"])
        elif kind.endswith("cell") and 0 < (count := _cells(section)) < 1000:
            owners += [f"{name}{{{number}}}" for number in range(count, 0, -1)]
        elif numbers := _TYPE.fullmatch(kind):
            name = name.removesuffix("<cell-element>")
            shape = (1, 1) if numbers["scalar"] else _shape(section)
            yield Variable(name, shape, partial(_read, section, numbers, read_rows))
        else:
            reason = f"holds Octave's type {quoted(kind)}; save full(double(A))"
            yield unreadable_variable(name.removesuffix("<cell-element>"), reason)


def _sections(text: str) -> Iterator[_Section]:
    starts, line = [0, *(found.start() for found in _NAME.finditer(text))], 1
    del starts[1:2]  # The first section takes along what stands above it.
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        piece = text[start:end]
        yield _Section(piece, line, dict(_FIELD.findall(piece, 0, 2**16)))
        line += piece.count("\n")


def _shape(section: _Section) -> tuple[int, ...] | None:
    if dimensions := _DIMENSIONS.search(section.text, 0, 2**16):
        return tuple(map(int, dimensions[1].split()))
    counts = [section.fields.get(key, "") for key in ("rows", "columns")]
    return tuple(map(int, counts)) if all(map(_is_count, counts)) else None


def _cells(section: _Section) -> int:
    shape = _shape(section)
    return shape[0] * shape[1] if shape and len(shape) == 2 else 0


def _read(section: _Section, kind: re.Match[str], read_rows: RowReader, name: str) -> MatrixFile:
    body, field = section.text, "complex" if kind["complex"] else "real"
    if kind["sparse"]:
        size, count = _order(section, name), _count(section, "nnz", name)
        require_count(count, name)
        header = Header(_line_of(section, "nnz"), size, count, field)
    elif kind["diagonal"]:
        size = _order(section, name)
        header = Header(_line_of(section, "rows"), size, size, field, "diagonal")
    elif "ndims" in section.fields:  # One entry to a line, column after column.
        shape = _shape(section) or ()
        if len(shape) != 2:
            raise InputError(f"{name} holds an array of shape {shape}; save a square matrix")
        size = require_size(shape[0], shape[1], name)
        header = Header(_line_of(section, "ndims") + 1, size, size * size, field, "array")
        body = _DIMENSIONS.sub(lambda found: "\n" * found[0].count("\n"), body)
    else:
        file = read_rows(body, section.line, Source(name))
        for key in section.fields.keys() & {"rows", "columns"}:
            if _count(section, key, name) != order_of(file.matrix):
                raise InputError(f"{name} does not have the size that it announces; save it again")
        return file
    return read_entries(_numbers(body), section.line, header, Source(name))


def _numbers(text: str) -> str:
    """The same lines without comments, and with `re im` for `(re,im)`."""
    text = re.sub(r"[#%].*", " ", text)
    return re.sub(r"\(([^\s,()]+),([^\s,()]+)\)", r"\1 \2 ", text) if "(" in text else text


def _line_of(section: _Section, key: str) -> int:
    return section.line - 1 + Lines(section.text).at(section.text.index(f" {key}: "))


def _order(section: _Section, name: str) -> int:
    rows, columns = (_count(section, key, name) for key in ("rows", "columns"))
    return require_size(rows, columns, name, MAX_SPARSE_SIZE)


def _count(section: _Section, key: str, name: str) -> int:
    if not _is_count(section.fields.get(key, "")):
        raise InputError(f"{name} lacks the count in its line '# {key}:'; save it again")
    return int(section.fields[key])


def _is_count(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,18}", text))
