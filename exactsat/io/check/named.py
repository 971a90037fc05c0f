"""Tables whose columns have names: CSV, JSON, Python's rows, and our own text and Markdown.

Nothing is guessed here, and no name is interpreted. What has no such shape gives no table.
"""

import csv
import json
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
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
    """Paragraphs with a rule below their first line. Parts of one table share its caption."""
    command: list[str] = []
    parts: list[NamedTable] = []
    for _, group in groupby(lines, lambda line: not line[1].strip()):
        paragraph = [(number, line) for number, line in group if line.strip()]
        if paragraph and (words := command_in(paragraph[0][1])):
            command, parts, paragraph = words, [], paragraph[1:]
        if len(paragraph) > 1 and _RULE.fullmatch(paragraph[1][1]):
            if parts and parts[0].caption:
                command, parts = [], []
            rows = [(number, _ruled_cells(line)) for number, line in paragraph[:1] + paragraph[2:]]
            parts.append(NamedTable(source, rows, command=command))
            yield parts[-1]
            continue
        for part in parts:
            part.caption += "".join(f" {_unescaped(line.strip())}" for _, line in paragraph)


def _ruled_cells(line: str) -> list[str]:
    if not line.lstrip().startswith("|"):
        return re.split(r"\s{2,}", line.strip())
    return [_unescaped(cell.strip()) for cell in re.split(r"(?<!\\)\|", line.strip())[1:-1]]


def _unescaped(markdown: str) -> str:
    return re.sub(r"\\(\W|_)", r"\1", markdown)
