"""Cells that span columns or rows, written out in each place that they cover."""

from typing import NamedTuple

from exactsat.io.files.source import Source
from exactsat.io.lenient.results.grid import Row, padded, require_size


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
