"""Columns set apart by blanks, as `table`, pandas, MATLAB, Julia, R and numpy print them."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from os.path import commonprefix
from typing import NamedTuple

from exactsat.errors import listed
from exactsat.io.files.source import Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.containers.delimited import (
    RULE,
    is_type_row,
    names_in_comment,
    with_row_names,
)
from exactsat.io.lenient.results.fields.notes import OWN_STATEMENT
from exactsat.io.lenient.results.grid import EXPORT, Grid, Note, Row, cut_short
from exactsat.messages import remark

_MOST_HEADINGS = 10
_PIECE = rf"""(?:{words.BRACKETS}|\[[^\[\]]*+\]|\{{[^{{}}]*+\}}|[^\s|])++"""
_TOKEN = re.compile(rf"""(?:"[^"]*+"|'[^']*+')(?!\S)|{_PIECE}(?: [=+\\] {_PIECE})*+""")
_OMISSION = re.compile(
    r"^[^#%]*\d+ (rows?|columns?) omitted$|^# \S+ (with )?\d+ more (row|variable)|max\.print"
)
_COMMON_FACTOR = re.compile(r"\S+e[-+]\d+ \*")
_SIZE = re.compile(r"\[\d+ rows x \d+ columns\]|\d+ ?[×x] ?\d+ \S+|shape: .*|\w+ =")


class Token(NamedTuple):
    start: int
    end: int
    text: str


class _Line(NamedTuple):
    """`spans` are the stretches that a rule on the next line underlines."""

    number: int
    tokens: list[Token]
    is_heading: bool
    spans: list[Token]


def tokens_of(line: str) -> list[Token]:
    found = _TOKEN.finditer(re.sub(r"^(\s*)[#%](?= )", r"\1 ", line).expandtabs())
    return [Token(*match.span(), words.unwrapped(match[0])) for match in found]


def is_table_line(cells: list[str]) -> bool:
    """Whether a line is mostly numbers, names and labels, and so no prose."""
    known = sum(
        words.is_known(cell) or words.is_ellipsis(cell) or cell[:1] == "(" for cell in cells
    )
    if 2 * known > len(cells) or words.looks_like_result(cells):
        return True
    fields = set(map(words.field_of, cells))
    return {"p", "q"} <= fields and not any(cell.endswith((",", ".")) for cell in cells)


def aligned_grids(lines: list[str], source: Source) -> tuple[list[Grid], list[Note]]:
    """The tables, and the text around them. Headings below results start a new table."""
    lines = _unwrapped_frames(lines)
    prose = _own_statements(lines)
    blocks: list[list[_Line]] = [[]]
    notes: list[Note] = []
    strays = []
    for number, line in enumerate(lines, 1):
        text, block = line.strip(), blocks[-1]
        _require_whole(text, number, source)
        if not text or RULE.fullmatch(text) and text.strip(": ") or _SIZE.fullmatch(text):
            continue
        is_prose = number in prose or not block and words.is_ellipsis(text)
        parsed = None if is_prose else _table_line(lines, number, block)
        if parsed is None:
            notes.append(Note(number, text.lstrip("#% ")))
            is_inside = bool(block) and block[-1].number == number - 1
            if number not in prose and text[0] not in "#%" and not text.startswith("Name: "):
                strays += [number] * bool(is_inside or re.search(r"\d[.,]\d{3}", text))
        elif is_type_row([token.text for token in parsed.tokens]):
            continue
        elif parsed.is_heading and block and not block[-1].is_heading:
            blocks.append([parsed])
        else:
            block.append(parsed)
    grids: list[Grid] = []
    for block in filter(None, blocks):
        if block[-1].is_heading and grids:
            notes += [Note(line.number, lines[line.number - 1].strip()) for line in block]
        else:
            grids.append(Grid(source, _rows(block), is_typeset=True))
    if strays and grids:
        remark(f"{source.name}: text that is no row of a table is left out (line {listed(strays)})")
    return grids, notes


def _require_whole(text: str, number: int, source: Source) -> None:
    if _OMISSION.search(text):
        raise cut_short(source, number)
    if _COMMON_FACTOR.fullmatch(text):
        raise source.error(number, f"a print with a common factor has lost digits; {EXPORT}")


def _table_line(lines: list[str], number: int, block: list[_Line]) -> _Line | None:
    """The line as a part of a table, or None if it is a comment, a label or prose."""
    line = lines[number - 1]
    tokens = _bars_as_text(lines, line, block) or tokens_of(line)
    cells = [token.text for token in tokens]
    following = "".join(lines[number : number + 1])
    spans = tokens_of(following) if RULE.fullmatch(following) else []
    if line.lstrip()[0] in "#%" and not re.match(r"\s*#\d+ ", line):
        is_headed = any(lines[other.number - 1].lstrip()[0] not in "#%" for other in block[:1])
        names = names_in_comment(line) if not is_headed or words.names_all_required(cells) else []
        return _Line(number, [Token(0, 0, name) for name in names], True, []) if names else None
    is_band = bool(spans) or line[0].isspace() and not (block and not block[-1].is_heading)
    if words.facts_of(line.strip()) and not is_band and not _heads_columns(cells):
        return None
    has_entries = any(map(words.is_entry, cells))
    is_like_above = bool(block) and has_entries and len(tokens) == len(block[-1].tokens)
    if is_type_row(cells) or is_like_above and words.is_known(cells[0]) or is_table_line(cells):
        return _Line(number, tokens, _is_heading(cells, block), spans)
    # Headings of which none is known, right above the first numbers.
    below = [token.text for token in tokens_of(following)]
    is_first = not block or block[-1].number < number - 1 and not block[-1].is_heading
    if is_first and not has_entries and len(below) - len(cells) in (0, 1) and len(cells) > 1:
        return _Line(number, tokens, True, spans) if any(map(words.has_decimals, below)) else None
    return None


def _bars_as_text(lines: list[str], line: str, block: list[_Line]) -> list[Token] | None:
    """The words between blanks, if a full header has no bars, and the row fits it only so."""
    if "|" not in line or not block or "|" in (header := lines[block[0].number - 1]):
        return None
    tokens = [Token(*word.span(), word[0]) for word in re.finditer(r"\S+", line.expandtabs())]
    fits = len(tokens) == len(block[0].tokens) != len(tokens_of(line))
    return tokens if fits and words.names_all_required(header.split()) else None


def _heads_columns(cells: list[str]) -> bool:
    """Whether labels such as `A2 B1` stand above columns, rather than for the rows below."""
    facts = [name for cell in cells for name, _ in words.facts_of(cell)]
    return len(facts) > len(set(facts)) or words.is_name(cells[0]) and len(cells) > 2


def _is_heading(cells: list[str], block: list[_Line]) -> bool:
    titles = next((line.tokens for line in reversed(block[:_MOST_HEADINGS]) if line.is_heading), [])
    cells = words.with_rules_marked(cells, [token.text for token in titles])
    if words.is_name(cells[0]):
        return not (words.is_value_name(cells[0]) and any(map(words.is_entry, cells)))
    if any(map(words.has_decimals, cells)) or cells[0][:1] == "(":
        return False
    if not any(map(words.is_entry, cells)) or any(map(words.is_name, cells)):
        return not all(map(words.is_ellipsis, cells))
    return not block and all(map(words.is_whole, cells))


def _own_statements(lines: list[str]) -> set[int]:
    """The lines of the paragraphs that `table` writes below its entries."""
    numbers: set[int] = set()
    for paragraph in _paragraphs(lines):
        text = " ".join(lines[at] for at in paragraph)
        if OWN_STATEMENT.search(text) and not any(
            words.names_all_required(lines[at].split()) for at in paragraph
        ):
            numbers.update(at + 1 for at in paragraph)
    return numbers


def _paragraphs(lines: list[str]) -> Iterator[list[int]]:
    runs = groupby(range(len(lines)), lambda at: bool(lines[at].strip()))
    return (list(run) for is_text, run in runs if is_text)


def _unwrapped_frames(lines: list[str]) -> list[str]:
    """pandas ends a header with a backslash, and prints the other columns below. Join them."""
    lines = list(lines)
    for upper, lower in reversed(list(pairwise(_paragraphs(lines)))):
        start = next((at for at in upper if lines[at].rstrip().endswith(" \\")), None)
        if start is None or len(lower) < (height := upper[-1] - start + 1):
            continue
        left = [lines[start + at].rstrip().removesuffix("\\") for at in range(height)]
        right = [lines[at] for at in lower[:height]]
        width = max(map(len, left))
        shared = (commonprefix([a.ljust(width), b]) for a, b in zip(left, right, strict=True))
        index = min(map(len, shared))
        while index and any(text[index - 1 : index].strip() for text in right):
            index -= 1
        for at in range(height):
            lines[start + at], lines[lower[at]] = left[at].ljust(width + 2) + right[at][index:], ""
    return lines


def _rows(block: list[_Line]) -> list[Row]:
    """A row for each line. One with too few or too many words is placed by their positions."""
    body = [line.tokens for line in block if not line.is_heading] or [block[-1].tokens]
    width = max(map(len, body))
    stacks = zip(*(tokens for tokens in body if len(tokens) == width), strict=True)
    columns = [
        Token(min(t.start for t in stack), max(t.end for t in stack), "") for stack in stacks
    ]
    is_aligned = all(left.end <= right.start for left, right in pairwise(columns))
    rows = []
    for line in block:
        cells = [token.text for token in line.tokens]
        if len(cells) != width and line.is_heading:
            cells = _headings(line, columns, is_aligned)
        elif len(cells) != width and is_aligned:
            cells = _entries(line.tokens, columns) or cells
        rows.append(Row(line.number, cells))
    return with_row_names(rows) if block[0].is_heading else rows


def _entries(tokens: list[Token], columns: list[Token]) -> list[str] | None:
    """Each word in the column with which it is flush, or None if they do not line up."""
    cells = [""] * len(columns)
    for token in tokens:
        at = _nearest(token, columns)
        if cells[at] or token.start != columns[at].start and token.end != columns[at].end:
            return None
        cells[at] = token.text
    return cells


def _headings(line: _Line, columns: list[Token], is_aligned: bool) -> list[str]:
    texts = [token.text for token in line.tokens]
    tokens = line.tokens
    if len(tokens) > len(columns) - ("aspect" in texts):
        tokens = _phrases(tokens, len(columns))
    if len(tokens) >= len(columns) or not is_aligned or not tokens[-1].end:
        return [token.text for token in tokens]
    cells = [""] * len(columns)
    is_band = len(line.spans) == len(tokens) and all(words.facts_of(text) for text in texts)
    is_band = is_band and min(map(_overlap, tokens, line.spans)) > 0  # Each above its own rule.
    for token, span in zip(tokens, line.spans if is_band else tokens, strict=True):
        under = [at for at, column in enumerate(columns) if _overlap(span, column) > 0]
        if not is_band or not under:
            is_first = token.start <= columns[0].start and under[:1] == [0]
            under = [0 if is_first else _nearest(token, columns)]
        if any(cells[at] for at in under):
            return [token.text for token in tokens]
        for at in under:
            cells[at] = token.text
    return cells


def _phrases(tokens: list[Token], count: int) -> list[Token]:
    """Headings of several words: those that name a field, or else all that one blank joins."""
    for only_names in (True, False):
        phrases = tokens[:1]
        for token in tokens[1:]:
            last = phrases[-1]
            phrase = Token(last.start, token.end, f"{last.text} {token.text}")
            is_name = _name_one_field(last.text, token.text)
            if token.start == last.end + 1 and (is_name or not only_names):
                phrases[-1] = phrase
            else:
                phrases.append(token)
        if len(phrases) in (count, count - 1):
            return phrases
    return tokens


def _name_one_field(start: str, word: str) -> bool:
    """Whether the two make a name, as `aspect ratio` does, and neither names another field."""
    phrase = f"{start} {word}"
    if not words.is_name(phrase) or words.is_name(word):
        return False
    return not words.is_name(start) or words.field_of(start) == words.field_of(phrase)


def _overlap(token: Token, column: Token) -> int:
    """The width that they share, or minus the gap between them."""
    return min(token.end, column.end) - max(token.start, column.start)


def _nearest(token: Token, columns: list[Token]) -> int:
    def closeness(at: int) -> tuple[bool, int]:
        column = columns[at]
        return token.end == column.end or token.start == column.start, _overlap(token, column)

    return max(range(len(columns)), key=closeness)
