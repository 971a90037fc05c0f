"""Tables whose columns have names: CSV, JSON, Python's rows, and our own text and Markdown.

Nothing is guessed here. What has no such shape gives no table.
"""

import csv
import json
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.io.families import family_named
from exactsat.io.files.source import Lines, Source

Row = tuple[int, list[Any]]  # A line's number, and its cells.

_COMMAND = re.compile(r"\s*(?:[#%]|<!--)?\s*(exactsat .*?)\s*(?:-->)?\s*")
_RULE = re.compile(r"[-:| ]*-[-:| ]*")
_OBJECT = re.compile(r"[\s,\[\]]*")


@dataclass
class NamedTable:
    """The first of the `rows` has the names. A row of `records` has its own.

    `command` wrote the table, and `caption` is the prose that belongs to it.
    """

    source: Source
    rows: list[Row] = field(default_factory=list)
    records: list[tuple[int, Mapping[str, Any]]] = field(default_factory=list)
    command: list[str] = field(default_factory=list)
    caption: str = ""


def command_in(comment: str) -> list[str]:
    """The words of the command in a comment line of ours. It is never run."""
    with suppress(ValueError):
        if match := _COMMAND.fullmatch(comment):
            return shlex.split(match[1])[1:]
    return []


def statement_in(command: list[str]) -> tuple[list[str], dict[str, list[str]]]:
    """The families that one of our commands writes, and the parameters that it was given."""
    flags = [pair for pair in pairwise(command) if pair[0].startswith("-")]
    given = [text.partition("=")[::2] for flag, text in flags if flag == "--set"]
    of = dict(flags).get("--of") if command[:1] == ["table"] else None
    if command[:1] == ["constant"] and "--element" in command:
        of, given = command[1], [(flag.lstrip("-"), text) for flag, text in flags]
    if command[:1] == ["eig"] and "--format" in command:
        files = takewhile(lambda word: not word.startswith("--"), command[1:])
        of, given = "eigenvalue", list(zip("AB", files, strict=False))
        given += [("symmetrize", "true")] * ("--symmetrize" in command)
        given += [(flag[2:], text) for flag, text in flags if flag in ("--drop", "--deflate")]
    stated: dict[str, list[str]] = {}
    for name, text in given:
        stated.setdefault(name, []).append(text)
    return [family_named(name).name for name in of.split(",")] if of else [], stated


def upright_rows(table: NamedTable, columns: Any) -> list[tuple[int, list[Any]]]:
    """The rows with the names on top, also for a table that we have transposed."""
    rows = table.rows
    if columns is not None and rows:
        is_listed = isinstance(columns, Iterable) and not isinstance(columns, str)
        names = list(map(str, columns)) if is_listed else str(columns).replace(",", " ").split()
        has_header = not any(re.search(r"\d\.\d", cell) for cell in rows[0][1])
        return [(0, ["" if name == "-" else name for name in names]), *rows[has_header:]]
    if table.command and len(rows) > 1 and not rows[0][1][0] and len(rows[0][1]) == len(rows[1][1]):
        bands = zip(rows[0][1], rows[1][1], strict=True)  # In LaTeX they have a row of their own.
        return [(rows[1][0], [", ".join(filter(None, pair)) for pair in bands]), *rows[2:]]
    has_numbers_on_top = bool(rows) and any(re.fullmatch(r"-?\d+", x) for x in rows[0][1][1:])
    if "--transpose" in table.command or table.caption and has_numbers_on_top:
        with suppress(ValueError):  # Ragged rows are refused as they stand.
            return [(rows[-1][0], list(x)) for x in zip(*(x for _, x in rows), strict=True)]
    return rows


def tables_in_text(text: str, source: Source) -> list[NamedTable]:
    if text.lstrip().startswith(("{", "[")):
        with suppress(ValueError, RecursionError):
            return [NamedTable(source, records=list(_json_records(text)))]
        return []
    lines = list(enumerate(text.split("\n"), 1))
    if any(_RULE.fullmatch(line) for _, line in lines):
        return list(_ruled_tables(lines, source))
    return [_delimited_table(lines, source)]


def table_in_data(data: Any) -> NamedTable:
    """From a DataFrame, a mapping of columns, or a list of mappings or of results."""
    source = Source("the data", "row")
    if hasattr(data, "_records"):
        data = data._records(as_text=False)
    elif hasattr(data, "reset_index") and getattr(data, "ndim", 0) == 2:
        source = Source("the DataFrame", "row")
        data = data.reset_index(drop=not any(data.index.names)).to_dict("records")
    elif isinstance(data, Mapping | Enclosure):
        data = list(_records_in(data))
    listed = data if isinstance(data, Sequence) else []
    rows = [row.to_dict() if isinstance(row, Enclosure) else row for row in listed]
    if not all(isinstance(row, Mapping) for row in rows):
        return NamedTable(source)
    return NamedTable(source, records=list(enumerate(rows, 1)))


def _records_in(item: Any) -> Iterator[Any]:
    """One record, or the rows of a mapping whose fields are all columns of one length."""
    columns = list(item.values()) if isinstance(item, Mapping) else []
    is_list = [isinstance(x, list | tuple) or getattr(x, "ndim", 0) == 1 for x in columns]
    if columns and all(is_list) and len(set(map(len, columns))) == 1:
        yield from (dict(zip(item, row, strict=True)) for row in zip(*columns, strict=True))
    else:
        yield item


def _json_records(text: str) -> Iterator[tuple[int, Mapping[str, Any]]]:
    """The objects of a list or of JSON Lines. Numbers keep their text."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    if text.lstrip().startswith("["):
        decoder.decode(text)  # A list that is cut short must not pass for a whole one.
    lines, position = Lines(text), 0
    while (position := _OBJECT.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        line = lines.at(position)
        item, position = decoder.raw_decode(text, position)
        if not isinstance(item, dict):
            raise ValueError("not a record")
        yield from ((line, record) for record in _records_in(item))


def _delimited_table(lines: Iterable[tuple[int, str]], source: Source) -> NamedTable:
    """The delimiter is the one that splits the headings into the most cells, or else blanks."""
    table, delimiter = NamedTable(source), ""
    for number, line in lines:
        if line.lstrip().startswith(("#", "%")):
            table.command = command_in(line) or table.command
            table.caption += f" {line.lstrip('#% ')}" * (not command_in(line))
        elif line.strip(" \t,;"):
            delimiter = delimiter or max(" ,;\t", key=lambda x: line.count(x) * (x != " "))
            table.rows.append((number, _split(line, delimiter)))
    return table


def _split(line: str, delimiter: str) -> list[str]:
    try:
        (cells,) = csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True)
    except csv.Error:
        return [line]
    # We write a quote before what a spreadsheet would take for a formula.
    return [re.sub(r"^'(?=[-=+@])", "", cell.strip()) for cell in cells]


def _ruled_tables(lines: list[tuple[int, str]], source: Source) -> Iterator[NamedTable]:
    """Each starts at a line with a rule below it. The parts of one table share its caption."""
    command: list[str] = []
    parts: list[NamedTable] = []
    is_inside = False
    for (number, line), (_, below) in pairwise([*lines, (0, "")]):
        cells = _ruled_cells(line)
        if words := command_in(line):
            command, parts, is_inside = words, [], False
        elif not line.strip() or _RULE.fullmatch(line):
            is_inside &= bool(line.strip())
        elif _RULE.fullmatch(below):
            if parts and parts[0].caption:
                command, parts = [], []
            parts.append(NamedTable(source, [(number, cells)], command=command))
            is_inside = True
            yield parts[-1]
        elif is_inside or parts and _is_row(cells):
            parts[-1].rows.append((number, cells))
        else:
            for part in parts:
                part.caption += f" {_unescaped(line.strip())}"


def _is_row(cells: list[str]) -> bool:
    """Whether a line that stands apart from its table may still hold a result."""
    return (
        len(cells) > 1
        and re.fullmatch(r"[-+]?(\d*\.?\d+(e[-+]?\d+)?|nan|inf|∞)", cells[-1].lower()) is not None
    )


def _ruled_cells(line: str) -> list[str]:
    if not line.lstrip().startswith("|"):
        return re.split(r"\s{2,}", line.strip())
    return [_unescaped(cell.strip()) for cell in re.split(r"(?<!\\)\|", line.strip())[1:-1]]


def _unescaped(markdown: str) -> str:
    return re.sub(r"\\(\W|_)", r"\1", markdown)
