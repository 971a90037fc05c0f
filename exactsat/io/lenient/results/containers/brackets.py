"""Rows in brackets, as Python and numpy print a list or an array, and MATLAB writes one."""

import re

from exactsat.io.files.source import Lines, Source
from exactsat.io.lenient.results.grid import Grid, Row, cut_short, require_rows
from exactsat.io.lenient.results.vocabulary import BRACKETS, unwrapped

# The first semicolon stands outside quotes, as none does in JSON.
_FIRST_ROW = r"""(?:"(?:\\.|[^"\\])*+"|[^\[\]=;"])*+;"""
_LITERAL = re.compile(rf"\s*+(?:\w++\s*=\s*|Any)?\[({_FIRST_ROW}[^\[\]=]*+)\];?\s*")
_TYPE = re.compile(rf",\s*(dtype|shape)=(?:[^()]|{BRACKETS})*+")
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|np\.\w+\([^()]*\)|[][()\n]|[^][()\s,]+""")


def literal_grid(text: str, source: Source) -> Grid | None:
    """The rows of `[1 2; 3 4]`, or None for any other text."""
    if not (match := _LITERAL.fullmatch(text)):
        return None
    require_rows(max(map(match[1].count, ";\n")), source)
    first = Lines(text).at(match.start(1))
    rows = [
        Row(number, list(map(unwrapped, row.replace(",", " ").split())))
        for number, line in enumerate(match[1].split("\n"), first)
        for row in line.split(";")
    ]
    return Grid(source, [row for row in rows if row.cells])


def looks_like_array(text: str) -> bool:
    return bool(re.match(r"\s*([\w.]*array\()?\[\s*[\[(]", text)) and "{" not in text


def array_grid(text: str, source: Source) -> Grid:
    """A row for each innermost pair of brackets."""
    require_rows(len(re.findall(r"[])],?\s*+[\[(]", text)), source)
    rows: list[Row] = []
    line, depth, is_open = 1, 0, False
    for token in _TOKEN.findall(_TYPE.sub("", text)):
        if token == "\n":
            line += 1
        elif token in "[(":
            depth, is_open = depth + 1, True
            rows.append(Row(line, []))
        elif token in "])":
            depth, is_open = depth - 1, False
        elif token == "...":
            raise cut_short(source, line)
        elif is_open:
            rows[-1].cells.append(unwrapped(token))
        elif rows:
            raise source.error(line, f"{token[:40]} stands outside the brackets of a row")
    if depth:
        raise source.error(line, "the brackets do not match; the file may be cut short")
    return Grid(source, [row for row in rows if row.cells])
