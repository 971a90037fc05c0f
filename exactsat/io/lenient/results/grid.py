"""What passes from the step that finds a table to the step that finds its fields."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exactsat.errors import InputError
from exactsat.io.files.source import Source

MAX_ROWS = 100_000
MAX_CELLS = 100 * MAX_ROWS
SAMPLE_LINES = 1000  # So many decide the format of a text.
MAX_ROWS_WITH_TITLES = MAX_ROWS + SAMPLE_LINES
EXPORT = (
    "save the whole table as CSV with a header: to_csv in pandas, writetable in MATLAB, "
    "write.csv in R, CSV.write in Julia; or in Octave, save -v7"
)


class NoResults(InputError):
    """A table does not say what its entries are. It may be about something else."""


class UnnamedColumns(NoResults):
    """Only --columns could complete the table, so it is unlikely to be one of results."""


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
    is_pandas_pivot: bool = False
    unfinished: list[int] = field(default_factory=list)  # Lines with a cell but no value.


def cut_short(source: Source, line: int) -> InputError:
    return source.error(line, f"the print leaves out rows or columns; {EXPORT}")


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


class Span(NamedTuple):
    """A negative `height` reaches upward."""

    text: str
    width: int = 1
    height: int = 1


def spread(rows: list[tuple[int, list[Span]]], source: Source, has_placeholders: bool) -> list[Row]:
    """Rows of equal length. LaTeX has blank placeholders below a tall cell; HTML has none."""
    covered: dict[tuple[int, int], str] = {}
    filled: list[Row] = []
    size = 0
    for level, (line, spans) in enumerate(rows):
        cells: list[str] = []
        for text, width, height in spans:
            while not has_placeholders and (level, len(cells)) in covered:
                cells.append("")
            require_size(size := size + width * abs(height), source)
            text = " ".join(text.split())
            others = range(level + 1, level + height) or range(level + height + 1, level)
            covered |= {(row, len(cells) + at): text for row in others for at in range(width)}
            cells += [text] * width
        filled.append(Row(line, cells))
    filled = padded(filled, source)
    for (row, column), text in covered.items():
        if 0 <= row < len(filled) and not filled[row].cells[column]:
            filled[row].cells[column] = text
    return filled
