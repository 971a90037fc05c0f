"""Plain text: which delimiter it has, and which of its tables each line of prose belongs to."""

import re

from exactsat.io.files.source import Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.containers import aligned, delimited, logs
from exactsat.io.lenient.results.fields.notes import OWN_STATEMENT, RULE_DEFINITION
from exactsat.io.lenient.results.grid import EXPORT, SAMPLE_LINES, Grid, Note, require_rows

_DELIMITERS = ",;\t|"
_MARKDOWN_RULE = re.compile(r"\s*+\|?(\s*+:?-+:?\s*\|)+\s*:?-+:?\s*+\|?\s*")
_NUMERIC_ROW = re.compile(r"(?!\s*+[#%]).*?\d")
_CLOSING = re.compile(r"\s*(\\end\{|</)")
_CAPTION = re.compile(r"(?i)[*_]*table ?[\d.]*[*_]*[:.]")
_BARS = str.maketrans(dict.fromkeys("│┃║┆", "|"))
# Blanks also split what a delimiter splits, so they have to find clearly more.
_MARGIN_FOR_BLANKS = 1.3


def plain_grids(lines: list[str], source: Source) -> list[Grid]:
    require_rows(sum(1 for line in lines if _NUMERIC_ROW.match(line)), source)
    lines = [line.translate(_BARS) for line in lines]
    delimiter = find_plain_header(lines) or _likeliest_delimiter(lines)
    if delimiter == " ":
        grids, notes = aligned.aligned_grids(lines, source)
    else:
        grids, notes = delimited.delimited_grids(lines, delimiter, source)
    if not grids:
        first = next(number for number, line in enumerate(lines, 1) if line.strip())
        raise source.error(
            first,
            f"no header here or below names the columns {', '.join(words.REQUIRED)}, "
            f"and no table of numbers follows; {EXPORT}",
        )
    logs.require_no_result(notes, lines, source)
    _share_out(notes, grids)
    return grids


def only_mentions_markup(lines: list[str]) -> bool:
    """Whether a plain list has its header here, and LaTeX or HTML can only be in its text."""
    unmarked = [line for line in lines[:SAMPLE_LINES] if not re.match(r"\s*[%<]|.*&.*&", line)]
    return bool(find_plain_header(unmarked)) and not any(map(_CLOSING.match, lines))


def find_plain_header(lines: list[str]) -> str | None:
    """The delimiter of the last line before the rows that names all five fields.

    A title may list the names too, so blanks count as delimiters only if nothing else will do.
    """
    for delimiters in (_DELIMITERS, " "):
        found = None
        for line in lines[:SAMPLE_LINES]:
            for delimiter in delimiters if "value" in line.lower() else ():
                if words.names_all_required(_split(line, delimiter)):
                    found = delimiter
            if found and words.looks_like_result(_split(line.replace('"', ""), found)):
                return found
        # Unless the names are those of a comment or a title, and the rows are split otherwise.
        if found and 2 * _score(lines, found) >= _score(lines, _likeliest_delimiter(lines)):
            return found
    return None


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [token.text for token in aligned.tokens_of(line)]
    return delimited.split_line(line, delimiter)


def _likeliest_delimiter(lines: list[str]) -> str:
    """The one that yields the most numbers, names and labels."""
    if any(_MARKDOWN_RULE.fullmatch(line) for line in lines[:SAMPLE_LINES]):
        return "|"
    best = max(";\t|,", key=lambda delimiter: _score(lines, delimiter))
    if _score(lines, " ") > _MARGIN_FOR_BLANKS * _score(lines, best):
        return " "
    is_padded = best == "\t" and len({line.count("\t") for line in _sample(lines)} - {0}) > 1
    return " " if is_padded and any("\t\t" in line for line in _sample(lines)) else best


def _sample(lines: list[str]) -> list[str]:
    texts = (line for line in lines[:SAMPLE_LINES] if not re.match(r"\s*([#%]|$)", line))
    return [line for line in texts if not delimited.RULE.fullmatch(line)]


def _score(lines: list[str], delimiter: str) -> int:
    score = 0
    for line in _sample(lines):
        cells = _split(line, delimiter)
        known = sum(len(words.tuple_parts(cell)) for cell in cells if words.is_known(cell))
        if known > 1 and (aligned.is_table_line(cells) if delimiter == " " else len(cells) > 1):
            score += known
    return score


def _share_out(notes: list[Note], grids: list[Grid]) -> None:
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
