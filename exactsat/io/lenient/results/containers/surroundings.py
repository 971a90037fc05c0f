"""Which table of a plain text each line of prose belongs to."""

import re

from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.fields.notes import OWN_STATEMENT, RULE_DEFINITION
from exactsat.io.lenient.results.grid import Grid, Note

_CAPTION = re.compile(r"(?i)[*_]*table ?[\d.]*[*_]*[:.]")


def share_out(notes: list[Note], grids: list[Grid]) -> None:
    """Give each table the text above it, or below it if that is the statement of `table`.

    That statement covers the parts above it, up to other text. A label such as `aspect = 2`
    holds on.
    """
    notes = _hand_out_captions(notes, grids)
    labels: list[Note] = []
    waiting: list[Grid] = []
    remaining = sorted(notes, reverse=True)
    for grid in [*grids, None]:
        gap = []
        while remaining and (grid is None or remaining[-1].line < grid.rows[0].line):
            gap.append(remaining.pop())
        below = gap[: _end_of_statement(gap)] if waiting else []
        for part in waiting if below else ():
            part.notes += below
        waiting, above = [] if gap else waiting, gap[len(below) :]
        if grid is None:
            grids[-1].notes += above
            return
        while remaining and remaining[-1].line <= grid.rows[-1].line:
            above.append(remaining.pop())
        grid.notes += labels + above
        labels = labels + [note for note in above if labels or words.facts_of(note.text)]
        waiting.append(grid)


def _hand_out_captions(notes: list[Note], grids: list[Grid]) -> list[Note]:
    """With a line `Table 1: ...` for each table, above or below it, they pair off in order.

    Returns the other notes.
    """
    captions = sorted(note for note in notes if _CAPTION.match(note.text))
    if len(captions) != len(grids):
        return notes
    for grid, caption in zip(grids, captions, strict=True):
        grid.notes.append(caption._replace(is_caption=True))
    return [note for note in notes if note not in captions]


def _end_of_statement(notes: list[Note]) -> int:
    """How many notes it takes to get past the statement of `table`, and the rules below it."""
    end = 0
    for count, note in enumerate(notes, 1):
        if end and note.line > notes[count - 2].line + 1 and not RULE_DEFINITION.match(note.text):
            break
        if end or OWN_STATEMENT.search(note.text + " "):
            end = count
    return end
