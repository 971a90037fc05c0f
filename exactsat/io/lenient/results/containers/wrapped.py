"""Numbers that `table` breaks over the lines, and even the pages, of a LaTeX table."""

import re

from exactsat.errors import InputError
from exactsat.io.lenient.results.containers.spans import Span

# The rest of a number is indented by the width of its start, up to the point.
_INDENT = re.compile(r"\s*\$\\phantom\{(0*\.|\[)\}")
_LONG_NUMBER = re.compile(r"\[?\d+\.?\d{5}")
_WITHOUT_INDENT = re.compile(r"\[?\d{8}.{12}")  # Its point comes too late for one.


class WrappedNumbers:
    """Takes the rows of a table in order, and adds each rest of a number to its start."""

    def __init__(self) -> None:
        self._starts: list[Span] = []
        self._labels: list[Span] = []

    def absorbs(self, sources: list[str], cells: list[Span]) -> bool:
        """Whether the row only continues numbers. Any other row is kept, and completed in place."""
        rests = [at for at, source in enumerate(sources) if _INDENT.match(source)]
        if not rests and not cells[0].text:
            rests = self._unindented_rests(cells)
        if not rests:
            self._note(cells)
            return False
        if rests[-1] >= len(self._starts):
            raise InputError("this continues a number whose start is missing")
        for at in rests:
            self._starts[at] = Span(self._starts[at].text + cells[at].text)
        if cells[0].text:  # A new page repeats the labels, and the next row relies on them.
            self._labels = cells[:1]
        return True

    def _unindented_rests(self, cells: list[Span]) -> list[int]:
        filled = [at for at, cell in enumerate(cells) if cell.text]
        above = [start.text for at in filled for start in self._starts[at : at + 1]]
        is_rest = len(above) == len(filled) and all(map(_WITHOUT_INDENT.match, above))
        return (
            filled if is_rest and all(cells[at].text[0] in ".0123456789" for at in filled) else []
        )

    def _note(self, cells: list[Span]) -> None:
        if any(cell.text for cell in cells):
            if self._labels and not cells[0].text:
                cells[:1] = self._labels
            self._labels = []
        if any(_LONG_NUMBER.match(cell.text) for cell in cells):
            self._starts = cells

    def end_tabular(self) -> None:
        self._labels = []
