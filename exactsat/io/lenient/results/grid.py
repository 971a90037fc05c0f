"""What passes from the step that finds a table to the step that finds its fields."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exactsat.errors import InputError

MAX_ROWS = 100_000
MAX_CELLS = 100 * MAX_ROWS
SAMPLE_LINES = 1000  # So many decide the format of a text.
MAX_ROWS_WITH_TITLES = MAX_ROWS + SAMPLE_LINES


class NoResults(InputError):
    """A table does not say what its entries are. It may be about something else."""


class Source(NamedTuple):
    """What messages call the input, and its parts. Part 0 stands for the whole."""

    name: str
    unit: str = "line"

    def place(self, line: int) -> str:
        return f"{self.name}, {self.unit} {line}" if line else self.name

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    @contextmanager
    def at(self, line: int) -> Iterator[None]:
        """Say where an InputError of the block comes from."""
        try:
            yield
        except InputError as error:
            raise type(error)(f"{self.place(line)}: {error}") from None


class Printed(str):
    """A cell that shows a Python number, or a list of cells, and remembers that `origin`."""

    origin: Any


def printed(text: str, origin: object) -> Printed:
    cell = Printed(text)
    cell.origin = origin
    return cell


class Row(NamedTuple):
    line: int
    cells: list[str]


class Note(NamedTuple):
    """Text beside a table. A caption is known to be about that table."""

    line: int
    text: str
    is_caption: bool = False


@dataclass
class Grid:
    """Headings and entries alike, as text. A cell that spans columns stands in each of them."""

    source: Source
    rows: list[Row]
    notes: list[Note] = field(default_factory=list)
    # Text near the table that gives it no field, but may show that one is missing.
    prose: list[Note] = field(default_factory=list)
    # Names and values that the container gives once for all rows.
    shared: list[tuple[str, str]] = field(default_factory=list)
    # Laid out for the eye, so that blanks at the start of a row repeat the row above.
    is_typeset: bool = False
    delimiter: str = ""
    is_authors: bool = False


def line_finder(text: str) -> Callable[[int], int]:
    """The function from a position in the text to the number of its line."""
    breaks = [match.start() for match in re.finditer("\n", text)]
    return lambda position: bisect_left(breaks, position) + 1


def cut_short(source: Source, line: int) -> InputError:
    return source.error(
        line, "the print leaves out rows or columns; save the whole table, for instance as CSV"
    )


def require_size(cells: int, source: Source) -> None:
    if cells > MAX_CELLS:
        raise source.error(0, f"past the limit of {MAX_CELLS} cells; split the table")


def require_rows(count: int, source: Source, most: int = MAX_ROWS_WITH_TITLES) -> None:
    """Each container calls this with a quick count, before it parses anything."""
    if count > most:
        raise source.error(0, f"past the limit of {MAX_ROWS} rows; split the table")


def padded(rows: list[Row], source: Source) -> list[Row]:
    """The rows with blanks added, so that all are as long as the longest."""
    width = max((len(row.cells) for row in rows), default=0)
    require_size(width * len(rows), source)
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few distinct items, for a message."""
    texts = [str(item)[:40] for item in dict.fromkeys(items)]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
