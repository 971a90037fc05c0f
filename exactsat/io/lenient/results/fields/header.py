"""Which rows of a grid are titles, which are headings, and which are results."""

import re
from typing import NamedTuple

from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.grid import Grid, Note, Row, cut_short, padded

MAX_TITLE_ROWS = 1000


class Section(NamedTuple):
    """Rows of headings, which may be none, and the rows below them."""

    header: list[Row]
    body: list[Row]

    @property
    def line(self) -> int:
        return (self.header[-1] if self.header else self.body[0]).line


def find_sections(grid: Grid) -> tuple[list[Section], list[Note]]:
    """Each header with its rows, and the titles above and between them."""
    rows = [row for row in grid.rows if any(row.cells)]
    start = _plain_header(rows)
    # A DataFrame that is printed short of columns has an index, whose heading is blank.
    may_lack_columns = start is None or grid.is_typeset and not rows[start].cells[0]
    _require_whole(rows[start:], grid, may_lack_columns)
    if start is None:
        rows = _without_margin(rows)
        rows = _upright(rows, grid)
        start = _first_heading(rows)
    titles = [_title(row, rows[start].line, grid) for row in rows[:start]]
    sections = [Section([], [])]
    for row in rows[start:]:
        header, body = sections[-1]
        above = header[-1].cells if header else []
        cells = words.with_rules_marked(row.cells, above)
        if _is_subtitle(cells, grid):
            titles.append(Note(row.line, cells[0]))
        elif not body and _continues_header(cells, above):
            if all(row.cells != other.cells for other in header):  # A longtable has them twice.
                header.append(row)
        elif len(header) == 1 and row.cells == above and words.names_all_required(above):
            continue  # A program that appends its results may repeat the header each time.
        elif _opens_header(cells):
            sections.append(Section([row], []))
        else:
            body.append(row)
    filled = [section for section in sections if section.body]
    headed = [section for section in sections if section.header]
    return [_tidied(part) for whole in filled or headed[:1] for part in _halves(whole)], titles


def _halves(section: Section) -> list[Section]:
    """A narrow list is often printed in parts side by side, each under the same headings."""
    titles = section.header[0].cells if len(section.header) == 1 else []
    starts = [at for at, title in enumerate(titles) if title and title == titles[0]]
    cuts = list(map(slice, starts, [*starts[1:], None]))
    parts = {tuple(filter(None, titles[cut])) for cut in cuts}
    if len(cuts) < 2 or len(parts) > 1 or not _is_complete(list(*parts)):
        return [section]

    def cut_from(rows: list[Row], cut: slice) -> list[Row]:
        return [Row(line, cells[cut]) for line, cells in rows if any(cells[cut])]

    return [Section(cut_from(section.header, cut), cut_from(section.body, cut)) for cut in cuts]


def _opens_header(cells: list[str]) -> bool:
    """Whether a row that follows results starts a new header."""
    if any(map(words.has_decimals, cells)) or words.looks_like_result(cells):
        return False
    if words.is_name(cells[0]) or sum(map(words.is_name, cells)) >= 2:
        return True
    return not cells[0] and all(map(words.facts_of, filter(None, cells)))


def _continues_header(cells: list[str], above: list[str]) -> bool:
    """pandas names the levels of an index on a row of their own, below the blank headings."""
    if not _is_complete(above):
        return _is_heading(cells)
    pairs = zip(cells, above, strict=False)
    return all(not cell or not title and words.is_name(cell) for cell, title in pairs)


def _is_heading(cells: list[str]) -> bool:
    """Whether a row at the top of a table holds headings rather than results."""
    texts = [cell for cell in cells if cell]
    if words.is_name(texts[0]) or _counts_columns(texts):
        return True
    if any(map(words.has_decimals, texts)) or len(words.tuple_parts(cells[0])) > 1:
        return False
    if not cells[0] or any(map(words.is_name, texts)) or not words.is_known(texts[0]):
        return True
    return not any(map(words.is_entry, texts)) and all(map(words.is_known, texts))


def _is_complete(titles: list[str]) -> bool:
    """Whether a row of headings names both p and the value, so that no other can follow."""
    has_both = any(map(words.is_value_name, titles)) and "p" in map(words.field_of, titles)
    return has_both and (not any(map(words.is_whole, titles)) or words.names_all_required(titles))


def _plain_header(rows: list[Row]) -> int | None:
    """The last row before the results that names all five fields; a title may list them too."""
    found = None
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if words.names_all_required(row.cells):
            found = index
        elif found is not None and words.looks_like_result(row.cells):
            break
    return found


def _first_heading(rows: list[Row]) -> int:
    """Where the table starts: at headings that mean something, or else at its first entries."""
    for index, (_, cells) in enumerate(rows[:MAX_TITLE_ROWS]):
        texts = [cell for cell in cells if cell]
        below = rows[index + 1].cells if index + 1 < len(rows) else []
        if len(set(texts)) == 1 and cells[0] and not words.is_entry(cells[0]):
            continue
        is_wide = len(cells) >= len(below) - 1 and len(texts) > 1
        is_band = not cells[0] and len(cells) == len(below)
        known = sum(map(words.is_known, texts))
        if is_band or known > 1 and (is_wide or known == len(texts)):
            return index
        if len(cells) == len(below) and below and not _is_heading(below):
            return index
    return 0


def _title(row: Row, header_line: int, grid: Grid) -> Note:
    if words.looks_like_result(row.cells) and not row.cells[0].startswith("#"):
        raise grid.source.error(
            row.line,
            f"this looks like a result, but the header is on line {header_line}; "
            "move it below the header, or start it with # if it is a remark",
        )
    return Note(row.line, ", ".join(dict.fromkeys(filter(None, row.cells))))


def _is_subtitle(cells: list[str], grid: Grid) -> bool:
    """Whether a row is one text across the table, or a label such as q = 2p on its own."""
    first, *others = cells
    if not first or words.is_entry(first) or words.is_name(first):
        return False
    if first in others and set(others) <= {first, ""}:
        return not words.problem_of(first) or len(set(cells)) == 1
    is_label = words.facts_of(first) and words.problem_of(first) != first
    return not any(others) and bool(is_label or grid.is_typeset and not words.is_known(first))


def _require_whole(rows: list[Row], grid: Grid, may_lack_columns: bool) -> None:
    """Refuse a print that leaves rows or columns out."""
    for line, cells in rows:
        if not (dots := sum(map(words.is_ellipsis, cells))):
            continue
        is_heading = may_lack_columns and len(cells) > 2 and _is_heading(cells)
        if 2 * dots > sum(map(bool, cells)) or is_heading:
            raise cut_short(grid.source, line)


def _without_margin(rows: list[Row]) -> list[Row]:
    """Without the blank columns left of the table, in which only a title may stand."""
    starts = [next(at for at, cell in enumerate(row.cells) if cell) for row in rows]
    wide = (at for at, row in zip(starts, rows, strict=True) if sum(map(bool, row.cells)) > 1)
    margin = min(wide, default=0)
    return [
        Row(row.line, row.cells[min(margin, at) :]) for at, row in zip(starts, rows, strict=True)
    ]


def _upright(rows: list[Row], grid: Grid) -> list[Row]:
    """A table with a row for each field and a column for each result, turned over."""
    wide = [row for row in rows if sum(map(bool, row.cells)) > 1]
    values = [row for row in wide if words.is_value_name(row.cells[0])]
    has_degrees = any(words.field_of(row.cells[0]) == "p" for row in wide)
    if not (has_degrees and values and all(map(words.is_entry, filter(None, values[0].cells[1:])))):
        return rows
    columns = zip(*(row.cells for row in padded(wide, grid.source)), strict=True)
    titles = [row for row in rows if sum(map(bool, row.cells)) == 1]
    return titles + [Row(values[0].line, list(column)) for column in columns if any(column)]


def _counts_columns(texts: list[str]) -> bool:
    return len(texts) > 2 and words.count_up(texts, 0)


def _tidied(section: Section) -> Section:
    """With a cell for each part of a tuple, and without headings that a program made up."""
    header, body = section
    if header and words.names_all_required(header[-1].cells):
        return section
    header = [level for row in header for level in _levels(row)]
    parts = [words.tuple_parts(row.cells[0]) for row in body]
    if len(set(map(len, parts))) == 1 and (added := len(parts[0]) - 1):
        body = [Row(row.line, part + row.cells[1:]) for row, part in zip(body, parts, strict=True)]
        header = [Row(line, cells[:1] + [""] * added + cells[1:]) for line, cells in header]
    header = [
        Row(line, ["" if words.is_anonymous(cell) else cell for cell in cells])
        for line, cells in header
    ]
    if header and body and _numbers_its_columns(header[-1].cells, body):
        header[-1] = Row(header[-1].line, [""] * len(header[-1].cells))
    return Section(header, body)


def _numbers_its_columns(cells: list[str], body: list[Row]) -> bool:
    """Whether 0, 1, 2, ... are the default headings of a data frame, and not degrees."""
    if not _counts_columns([cell for cell in cells if cell]):
        return False
    under = [text for row in body for text in row.cells[cells.index("0") :][:1]]
    return all(words.problem_of(text) or re.fullmatch(r"\d+\.?0*", text) for text in under)


def _levels(row: Row) -> list[Row]:
    """A row of headings such as (2, 4), as one row for each part."""
    parts = [words.tuple_parts(cell) for cell in row.cells]
    depth = max(map(len, parts))
    stacks = [[""] * (depth - len(part)) + part for part in parts]
    return [Row(row.line, list(level)) for level in zip(*stacks, strict=True)]
