"""Splitting lines of CSV or plain text into rows of cells."""

import csv
import re
from typing import NamedTuple

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Source
from exactsat.io.lenient.matrices.brackets import find_opening
from exactsat.io.lenient.matrices.prose import COMMENT
from exactsat.linalg.limits import MAX_SIZE

# Room for titles and labels, so that the exact limit can be applied once those are gone.
_MOST_CELLS = MAX_SIZE + 100

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_BLANK_AFTER_NUMBER = re.compile(r"(?m)(^|\s)[-+\d][^\s,]*(,\S+)? +\S")
_SPACED = re.compile(r"\s*[-+.\d].*?(?<=[\d.]) +[-+.\d]")


class Row(NamedTuple):
    line: int
    cells: list[str]


def filled_lines(text: str) -> list[tuple[int, str]]:
    """The lines that are not blank, with their numbers."""
    found = enumerate(re.finditer(r"(?m)^.*", text), 1)
    return [(number, line[0]) for number, line in found if line[0].strip(' \t,;"\xa0')]


def split_rows(lines: list[tuple[int, str]], source: Source) -> tuple[list[Row], str]:
    """The rows of these lines, and their separator: " " stands for any white space."""
    if len(lines) > _MOST_CELLS:
        raise InputError(
            f"{source.name} has {len(lines)} rows, past the limit of {MAX_SIZE} x {MAX_SIZE}; "
            "save a larger matrix as a sparse one, in Matrix Market format"
        )
    separator = find_separator([line for _, line in lines])
    rows = [Row(number, _cells(line, separator, source.place(number))) for number, line in lines]
    return [row for row in rows if row.cells], separator


def refuse_wide_start(start: str, source: Source) -> None:
    """Refuse a table whose first rows, of which the last may be cut, already pass the limit."""
    start = COMMENT.sub("", start)
    row_ends = r"\n" if find_opening(start) is None else r"[\]};]"
    for line, text in enumerate(start.split("\n"), 1):
        for row in re.split(row_ends, text):
            number = r"\d[^\s;]*" if re.search(r";|\d[ \t]+[-+\d]", row) else r"\d[^\s,]*"
            if len(re.findall(number, row)) > _MOST_CELLS and not re.search(r"[a-cf-z]", row):
                raise _too_wide(source.place(line))


def has_decimal_commas(rows: list[Row], separator: str, source: Source) -> bool:
    """Whether commas inside cells are decimal marks. InputError if they may group thousands."""
    marked = {}
    for mark in ",.":
        cells = ((line, cell) for line, row in rows if mark in "".join(row) for cell in row)
        marked[mark] = [(line, cell) for line, cell in cells if mark in cell]
        if not marked[","] and separator != ";":
            return False
    if marked[","] and marked["."]:
        (line, cell), (other_line, other) = marked[","][0], marked["."][0]
        point = "and" if "." in cell else f"but {quoted(other)} on line {other_line} has"
        raise source.error(
            line,
            f"{quoted(cell)} has a comma, {point} a point; "
            "use one decimal mark and no thousands separators",
        )
    found = marked[","] or marked["."]
    if found and all(_GROUPED.fullmatch(cell) for _, cell in found):
        line, cell = found[0]
        raise source.error(
            line,
            f"{quoted(cell)} may have a decimal mark or a thousands "
            "separator; remove the separators, or write a fourth decimal",
        )
    return bool(marked[","])


def find_separator(lines: list[str]) -> str:
    """Judged from the last rows, since titles stand at the top."""
    last = lines[max(len(lines) // 2, len(lines) - 3) :]
    sample = "\n".join(re.sub(r'"[^"]*"', "0", line).strip().rstrip(",;") for line in last)
    for separator in ";|":
        if separator in sample:
            return separator
    if re.search(r",\s", sample):
        return ","
    if "\t" in sample and not any(map(_SPACED.match, lines)):
        return "\t"
    return "," if "," in sample and not _BLANK_AFTER_NUMBER.search(sample) else " "


def _cells(line: str, separator: str, where: str) -> list[str]:
    line = line.rstrip(" \t,;")
    if separator == " ":
        cells = [cell.strip('"') for cell in line.split(None, _MOST_CELLS)]
    elif '"' not in line:
        cells = [cell.strip() for cell in line.split(separator, _MOST_CELLS)]
    else:
        try:
            reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
            cells = [cell.strip() for cell in next(reader)]
        except csv.Error as error:
            raise InputError(f"{where}: {error}") from None
        if line.count('"') % 2:
            raise InputError(f"{where}: a quotation mark is not closed; the file seems truncated")
    if len(cells) > _MOST_CELLS:
        raise _too_wide(where)
    if separator in "\t|":  # These also align or frame a table; a gap shows as a short row.
        return [cell for cell in cells if cell]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _too_wide(where: str) -> InputError:
    return InputError(f"{where}: the row is past the limit of {MAX_SIZE} entries")
