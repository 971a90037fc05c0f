"""Plain text: which delimiter it has, and so which reader takes it."""

import re
from collections.abc import Iterable

from exactsat.io.files.source import Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.containers import aligned, delimited, logs
from exactsat.io.lenient.results.containers.surroundings import share_out
from exactsat.io.lenient.results.grid import EXPORT, SAMPLE_LINES, Grid, require_rows

_DELIMITERS = ",;\t|"
_MARKDOWN_RULE = re.compile(r"\s*+\|?(\s*+:?-+:?\s*\|)+\s*:?-+:?\s*+\|?\s*")
_NUMERIC_ROW = re.compile(r"(?!\s*+[#%]).*?\d")
_CLOSING = re.compile(r"\s*(\\end\{|</)")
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
    share_out(notes, grids)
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
        if found and not _has_other_rows(lines, found):
            return found
    return None


def _has_other_rows(lines: list[str], delimiter: str) -> bool:
    """Whether the names are those of a comment or a title, and the rows are split otherwise."""
    return _score(lines, delimiter) < _score(lines, _likeliest_delimiter(lines)) / 2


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


def _sample(lines: list[str]) -> Iterable[str]:
    texts = (line for line in lines[:SAMPLE_LINES] if not re.match(r"\s*([#%]|$)", line))
    return (line for line in texts if not delimited.RULE.fullmatch(line))


def _score(lines: list[str], delimiter: str) -> int:
    score = 0
    for line in _sample(lines):
        cells = _split(line, delimiter)
        known = sum(len(words.tuple_parts(cell)) for cell in cells if words.is_known(cell))
        if known > 1 and (aligned.is_table_line(cells) if delimiter == " " else len(cells) > 1):
            score += known
    return score
