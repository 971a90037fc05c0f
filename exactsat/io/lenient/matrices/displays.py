"""Matrices as scipy, numpy, MATLAB, Octave and R show them on the screen."""

import re
from typing import NamedTuple

from exactsat.io.files.source import Lines, Source

_START_CHARACTERS = 2**16

_PLACE = re.compile(r"(?m)^[ \t]*\((\d+), ?(\d+)\)[ \t]+(?:-> +)?(?=[-+.\d])")
_OMISSION = re.compile(r"(?m)^[ \t]*:[ \t]+:[ \t]*$")
_ROWS, _COLUMNS, _ENTRIES = (rf"(?P<{key}>\d{{1,18}})" for key in ("rows", "columns", "entries"))
# The line above the entries of a sparse matrix, and the first index of the program that prints it.
_SUMMARIES = {
    re.compile(
        # For diagonal storage scipy counts zeros that it does not print.
        rf"<[^<\n]* sparse \w+ of dtype.*\s+with (?:\d+ stored .*diagonals\)|{_ENTRIES} stored )"
        rf".*shape \({_ROWS}, {_COLUMNS}\).*>"
    ): 0,
    re.compile(rf"\b{_ROWS}[×x]{_COLUMNS} sparse \w+ \w+ \({_ENTRIES} nonzeros?\)"): 1,
    re.compile(
        rf"Compressed Column Sparse \(rows = {_ROWS}, cols = {_COLUMNS}, nnz = {_ENTRIES}\b.*\)"
    ): 1,
}

# The line above each block of columns, in MATLAB or Octave, and in R.
_BLOCK = re.compile(r"(?m)^ *(Columns? \d+(?: (?:through|and) \d+)?:?|(?:\[,\d+\][ \t]*)+) *$")
_PROMPT = re.compile(r"(?m)^(?:>>?|octave:\d+>)(?: .*)?$")
_ANSWER = re.compile(r"\s*\w+ =[ \t]*\n[ \t]*\n(?!\s*[\[{])")
_NESTED = re.compile(r"\s*(?:(?P<function>array|matrix|tensor)\()?\[\[")
_ROUNDED = "this looks like a display that rounds floats, and only the digits shown are read"


class StatedSize(NamedTuple):
    """What a line says of a list of entries. None stands for what it leaves open."""

    line: int
    rows: int
    columns: int
    entries: int | None
    first_index: int | None = None


def has_printed_places(text: str) -> bool:
    """Whether entries stand as `(row, column) value`."""
    return bool(_PLACE.search(text))


def printed_size(text: str) -> StatedSize | None:
    for summary, first_index in _SUMMARIES.items():
        if found := summary.search(text):
            line = Lines(text).at(found.end())
            entries = int(found["entries"]) if found["entries"] else None
            return StatedSize(line, int(found["rows"]), int(found["columns"]), entries, first_index)
    return None


def as_triplets(text: str, source: Source) -> str:
    """The same lines with `row column value` for each printed entry, and without the summary."""
    if omission := _OMISSION.search(text):
        raise source.error(Lines(text).at(omission.start()), "scipy's display leaves entries out")
    start, rest = text[:_START_CHARACTERS], text[_START_CHARACTERS:]
    for summary in _SUMMARIES:
        start = summary.sub(lambda found: "\n" * found[0].count("\n"), start, 1)
    return _PLACE.sub(r"\1 \2 ", start + rest)


def unwrapped(text: str, source: Source) -> str | None:
    """A display under headings that number its columns, with its blocks side by side."""
    if not _BLOCK.search(text, 0, _START_CHARACTERS):
        return None
    above, *pieces = _BLOCK.split(_PROMPT.sub("", text))
    blocks: list[list[str]] = []
    line, width = above.count("\n") + 1, 0
    for heading, body in zip(pieces[::2], pieces[1::2], strict=True):
        columns = re.findall(r"\d{1,9}", heading)
        rows = enumerate(filter(str.strip, body.split("\n")), 1)
        blocks.append([row.strip().removeprefix(f"[{number},]") for number, row in rows])
        if int(columns[0]) != width + 1 or len(blocks[-1]) != len(blocks[0]):
            raise source.error(line, "these columns do not continue those above")
        line, width = line + body.count("\n"), int(columns[-1])
    if len(blocks[0]) != width:
        raise source.error(line, f"the display ends with {len(blocks[0])} rows of {width} columns")
    return above + "\n" + "".join(" ".join(row) + "\n" for row in zip(*blocks, strict=True))


def rounding_notes(text: str) -> tuple[str, ...]:
    """A note if the layout and the digits are those of a display that shortens floats."""
    start = text[:_START_CHARACTERS]
    size = printed_size(start)
    if _ANSWER.match(start) or _BLOCK.search(start) or size and size.first_index == 1:
        is_rounded = bool(re.search(r"\d\.\d", start))
    elif nested := _NESTED.match(start):
        most_decimals = max(map(len, re.findall(r"\.(\d+)", start)), default=0)
        is_rounded = most_decimals == (4 if nested["function"] == "tensor" else 8)
    else:
        is_rounded = False
    return (_ROUNDED,) if is_rounded else ()
