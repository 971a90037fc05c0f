"""Harwell-Boeing and Rutherford-Boeing files: compressed columns in Fortran's fixed fields."""

import re
from typing import NamedTuple

import numpy as np

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.matrices.columns import Ratios, read_indices, read_values
from exactsat.io.matrices.entries import Entries, MatrixFile, check_open_end, require_size
from exactsat.io.matrices.listing import (
    Listing,
    Storage,
    assemble,
    counted_from_zero,
    require_count,
)
from exactsat.linalg.limits import MAX_SPARSE_SIZE
from exactsat.messages import track

_HEADER = re.compile(
    r"""
    ^(?P<cards> (?:[\ \t]*+\d{1,18}+){4,5} ) [\ \t]*\n
    [\ \t]* (?P<type>[RCIPQ][SUHZR][AE])
    [\ \t]+ (?P<rows>\d{1,18}) [\ \t]+ (?P<columns>\d{1,18}) [\ \t]+ (?P<entries>\d{1,18}) \b.*\n
    [\ \t]* (?P<formats>\(.*)
    """,
    re.IGNORECASE | re.MULTILINE | re.VERBOSE | re.ASCII,
)
_BRACKETED = re.compile(r"\((?:[^()]|\([^()]*\))*\)")
_FORMAT = re.compile(
    r"""
    \( (?:(?P<scale>[+-]?\d\d?)P,?)? (?P<repeat>[1-9]\d{0,3})?
    (?P<group>\( (?:(?P<gap>\d)X,)? (?:(?P<inner_scale>[+-]?\d\d?)P,?)? )?
    (?P<letter>E[SN]?|[IDFG]) (?P<width>[1-9]\d{0,2}) (?:\.(?P<places>\d{1,3}))? (?:E\d)?
    (?(group)\)) \)
    """,
    re.VERBOSE | re.ASCII,
)
_STORAGE: dict[str, Storage] = {"S": "symmetric", "H": "hermitian", "Z": "skew-symmetric"}
_PARTS = {"R": 1, "I": 1, "C": 2, "P": 0}
_BLOCK = 2**16
_EXPONENT = re.compile(r"[\d.][EDQ+-]", re.IGNORECASE)


class _Format(NamedTuple):
    """`repeat` fields to a line. `places` and `scale` are Fortran's d in Ew.d and k in kP."""

    repeat: int
    width: int
    places: int
    scale: int


class _Fields(NamedTuple):
    texts: list[str]
    lines: np.ndarray


class _Cards:
    """The lines of the file, of which `used` are read."""

    def __init__(self, text: str, used: int, source: Source) -> None:
        text = text.replace("E ", "E+").replace("D ", "D+")  # Old programs leave this sign blank.
        self.lines, self.used, self.source = text.rstrip().split("\n"), used, source

    def take(self, count: int, form: _Format, stated_lines: int, what: str) -> _Fields:
        """Some programs ignore their format, and some miscount their lines."""
        first = self.used
        for length in dict.fromkeys((stated_lines, -(-count // form.repeat))):
            lines, self.used = self.lines[first : first + length], first + length
            if len(texts := " ".join(lines).split()) == count and self.used <= len(self.lines):
                break
        else:
            texts = _fixed_fields(lines, form)
        if len(texts) != count:
            cause = "is truncated" if self.used >= len(self.lines) else "does not fit its format"
            raise self.source.error(
                first + len(lines), f"the file {cause}, with {len(texts)} instead of {count} {what}"
            )
        return _Fields(texts, (first + 1 + np.arange(count) // form.repeat).clip(0, self.used))


def read_boeing(text: str, source: Source) -> MatrixFile | None:
    """The assembled matrix in `text`, or None if that is in another format."""
    if not (header := _HEADER.search(text, 0, 2**12)):
        return None
    line = Lines(text).at(header.start("type"))
    where, kind, count = source.place(line), header["type"].upper(), int(header["entries"])
    _require_assembled_values(kind, where)
    size = require_size(int(header["rows"]), int(header["columns"]), where, MAX_SPARSE_SIZE)
    require_count(count, where)
    parts = _PARTS[kind[0]]
    formats = _read_formats(header["formats"], 3 if parts else 2, source.place(line + 1))
    _, pointer_lines, index_lines, value_lines, *side_lines = map(int, header["cards"].split())
    has_right_sides = any(side_lines)
    cards = _Cards(text, line + 1 + has_right_sides, source)
    pointers = cards.take(size + 1, formats[0], pointer_lines, "column pointers")
    columns = _columns(pointers, count, source)
    indices = cards.take(count, formats[1], index_lines, "row indices")
    entries, values = Entries(source), []
    notes: list[str] = []
    if parts:
        fields = cards.take(parts * count, formats[2], value_lines, "values")
        numerators, denominators = _read_reals(fields, formats[2], entries, notes)
        values = [Ratios(numerators[k::parts], denominators[k::parts]) for k in range(parts)]
        if count and cards.used == len(cards.lines) and not text[-1].isspace():
            notes.append(check_open_end(fields.texts[-20:], source.place(cards.used)))
    if has_right_sides:
        notes.append("the right-hand sides are left out")
    elif cards.used < len(cards.lines):
        raise source.error(
            cards.used + 1,
            f"the file goes on after the entries that line {line} "
            "announces; give one matrix to a file",
        )
    rows = read_indices(*indices, source)
    listing = Listing(source, rows, columns, values, indices.lines, entries.reading, tuple(notes))
    return assemble(counted_from_zero(listing, 1, size), size, _STORAGE.get(kind[1], "general"))


def _require_assembled_values(kind: str, where: str) -> None:
    if kind[2] == "E":
        raise InputError(
            f"{where}: the type {kind} is Harwell-Boeing's elemental format, which is not read; "
            "save the assembled matrix"
        )
    if kind[0] == "Q":
        raise InputError(f"{where}: the type {kind} keeps its values in another file; join them")


def _read_formats(line: str, count: int, where: str) -> list[_Format]:
    found = [_FORMAT.fullmatch(text) for text in _BRACKETED.findall("".join(line.upper().split()))]
    formats = [
        _Format(
            int(form["repeat"] or 1),
            int(form["width"]) + int(form["gap"] or 0),
            int(form["places"] or 0) * (form["letter"] != "I"),
            int(form["inner_scale"] or form["scale"] or 0) * (form["letter"] != "I"),
        )
        for form in found[:count]
        if form
    ]
    if len(formats) < count:
        raise InputError(
            f"{where}: expected {count} Fortran formats such as (16I5) or (1P,4E20.12), "
            f"not {quoted(line.strip())}"
        )
    return formats


def _fixed_fields(lines: list[str], form: _Format) -> list[str]:
    """For fields that touch."""
    width, length = form.width, len(lines[0].rstrip()) if lines else 0
    if length == (width - 1) * form.repeat and form.places:  # scipy writes one less than it states.
        width -= 1
    starts = range(0, width * form.repeat, width)
    fields = (line[start : start + width].strip() for line in lines for start in starts)
    return [field for field in fields if field]


def _columns(pointers: _Fields, count: int, source: Source) -> np.ndarray:
    """The column of each entry, counted from 1."""
    starts = read_indices(*pointers, source)
    if starts[0] != 1 or starts[-1] != count + 1 or (starts[1:] < starts[:-1]).any():
        raise source.error(
            pointers.lines[0], f"the column pointers must rise from 1 to {count + 1}"
        )
    return np.repeat(np.arange(1, len(starts)), np.diff(starts))


def _read_reals(fields: _Fields, form: _Format, entries: Entries, notes: list[str]) -> Ratios:
    """As in Fortran, a scale factor kP divides by 10^k just the fields that have no exponent."""
    texts, lines = fields
    starts = range(0, len(texts), _BLOCK)
    values = Ratios.joined(
        [
            read_values(texts[start : start + _BLOCK], lines[start : start + _BLOCK], entries)
            for start in (track(starts, f"reading {entries.source.name}") if starts[1:] else starts)
        ]
    )
    for text, line, numerator in zip(texts, lines, values.numerators, strict=True):
        if form.places and "." not in text and numerator:
            raise entries.source.error(
                line,
                f"{quoted(text)} has no point, so Fortran would take "
                f"{form.places} of its digits as decimals and other readers none; write the point",
            )
    if form.scale and (plain := [k for k, text in enumerate(texts) if not _EXPONENT.search(text)]):
        scaled = values.denominators if form.scale > 0 else values.numerators
        scaled[plain] *= 10 ** abs(form.scale)
        notes.append(f"by {form.scale}P, values without an exponent are times 1e{-form.scale}")
    return values
