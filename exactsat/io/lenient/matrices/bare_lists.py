"""Lines `row column value` without a header that says how to read them. Each choice is noted."""

import re
from itertools import permutations, takewhile

import numpy as np

from exactsat.errors import InputError
from exactsat.io.files.source import Source
from exactsat.io.lenient.matrices.displays import (
    StatedSize,
    as_triplets,
    has_printed_places,
    printed_size,
)
from exactsat.io.lenient.matrices.prose import heading_note, without_comments
from exactsat.io.lenient.matrices.rows import Row, filled_lines, find_separator, has_decimal_commas
from exactsat.io.lenient.matrices.triplets import INDEX_HEADINGS, doubt_of_list, is_symmetric_table
from exactsat.io.matrices.columns import Ratios
from exactsat.io.matrices.entries import Entries, MatrixFile, require_size
from exactsat.io.matrices.listing import (
    Listing,
    Storage,
    assemble,
    counted_from_zero,
    read_listing,
    require_announced_count,
)
from exactsat.linalg.limits import MAX_SPARSE_SIZE
from exactsat.linalg.pencils.labels import Unknowns

_SAMPLE_CHARACTERS = 2**16
_SAMPLE_LINES = 40
_INDEX = re.compile(r"\+?\d+(?:[.,]0*)?|\d[.,]\d+[eE]\+?\d+")
_COUNT = re.compile(r"[0-9]{1,18}")
_VALUE_HEADING = re.compile(r"v|val\w*|data|entry|[akm]_?ij", re.IGNORECASE)
_ADVICE = "give the file a Matrix Market header"


def read_bare_list(text: str, source: Source) -> tuple[MatrixFile, Unknowns] | None:
    """The matrix that `text` lists, or None if that may be a table or is in another format."""
    start = without_comments(text[:_SAMPLE_CHARACTERS], source)
    is_printed = has_printed_places(start)
    size = printed_size(start) if is_printed else None
    rows, separator = _sample(as_triplets(start, source) if is_printed else start)
    headings = list(takewhile(lambda row: re.match(r"[^\W\d]", row.cells[0]), rows))
    rows, written = rows[len(headings) :], start.split("\n")
    order = _named_order(headings[-1].cells) if headings else None
    if order and _are_numbered(rows, written[headings[-1].line - 1], separator):
        order = tuple(place + 1 for place in order)
    elif not order and rows and (stated := _short_size_line(rows[0])):
        size, rows = stated, rows[1:]
    elif not order and rows:
        order = _commented_order(_line_above(text, rows[0].line))
    if order:
        rows = [Row(line, _picked(cells, order)) for line, cells in rows]
    is_announced = is_printed or order in ((0, 1, 2), (1, 2, 3))
    if not rows or not _start_a_list(rows, is_announced):
        return None
    is_spelled_out = "row" in _line_above(text, rows[0].line).lower()
    if not is_printed and not is_spelled_out and is_symmetric_table(rows):
        return None  # Letters such as i, j, v may as well label its columns.
    notes = [heading_note(written[line - 1].strip(' \t,;"'), line, source) for line, _ in headings]
    content = without_comments(text, source)
    content = as_triplets(content, source) if is_printed else content
    body = content.split("\n", rows[0].line - 1)[-1].replace('"', " ").replace(separator, " ")
    if order and order != (0, 1, 2):
        body = _in_order(body, order, rows[0].line, source)
        notes.append("row, column and value are columns {}, {} and {}".format(*np.add(order, 1)))
    entries = Entries(source)
    if "," in body or separator == ";":
        lines = enumerate(map(str.split, body.split("\n")), rows[0].line)
        entries.decimal_comma = has_decimal_commas([Row(*x) for x in lines], separator, source)
    listing = read_listing(body, rows[0].line, entries, parts=1)
    if size is None and (size := _full_size_line(rows[0], listing)):
        listing = _without_first(listing)
    notes.append("the lines are taken as entries 'row column value'")
    if entries.decimal_comma:
        notes.append("commas are decimal marks")
    doubt = "" if is_printed or order or size else doubt_of_list(rows, listing)
    return _assemble(listing, size, notes, bool(doubt)), Unknowns(doubt=doubt)


def _sample(start: str) -> tuple[list[Row], str]:
    """The first rows, and what separates their cells."""
    filled = filled_lines(start)[:_SAMPLE_LINES]
    separator = find_separator([line for _, line in filled])
    rows = [
        Row(number, line.replace('"', " ").replace(separator, " ").split())
        for number, line in filled
    ]
    return [row for row in rows if row.cells], separator


def _named_order(heading: list[str]) -> tuple[int, ...] | None:
    """Where the row, the column and the value stand, if the heading names them."""
    for order in permutations(range(3)) if len(heading) == 3 else ():
        if INDEX_HEADINGS.fullmatch(" ".join(heading[place] for place in order)):
            return order
    return None


def _line_above(text: str, line: int) -> str:
    """The nearest one that is not blank."""
    above = "\n".join(text[:_SAMPLE_CHARACTERS].split("\n")[: line - 1])
    return above.rstrip().rpartition("\n")[2].strip()


def _commented_order(above: str) -> tuple[int, ...] | None:
    """As `_named_order`, for a comment right above the entries, as numpy writes a heading."""
    words = re.findall(r"[^\s,;#%]+", above)
    order = _named_order(words) if above.startswith(("#", "%")) else None
    # A comment is free text, and may as well say "rows x columns".
    return order if order and _VALUE_HEADING.fullmatch(words[order[2]]) else None


def _are_numbered(rows: list[Row], heading: str, separator: str) -> bool:
    """Whether a count without a heading stands before each entry, as pandas and R write it."""
    counts = [cells[0] if len(cells) == 4 else "" for _, cells in rows[:4]]
    has_corner = separator in " \t" or heading.lstrip(' "').startswith(separator)
    return has_corner and any(counts == [str(k + j) for j in range(len(counts))] for k in (0, 1))


def _picked(cells: list[str], order: tuple[int, ...]) -> list[str]:
    """The row, the column and the value; nothing from a line of another length."""
    return [cells[place] for place in order] if len(cells) == max(order) + 1 else []


def _in_order(body: str, order: tuple[int, ...], first_line: int, source: Source) -> str:
    lines = []
    for line, text in enumerate(body.split("\n"), first_line):
        lines.append(" ".join(_picked(text.split(), order)))
        if text.strip() and not lines[-1]:
            raise source.error(line, f"expected {max(order) + 1} filled cells")
    return "\n".join(lines) + " " * body[-1].isspace()


def _start_a_list(rows: list[Row], is_announced: bool) -> bool:
    """Three rows may be a table, and so may four of which the first numbers the columns."""
    is_numbered = len(rows) == 4 and rows[0].cells in (["0", "1", "2"], ["1", "2", "3"])
    if not is_announced and (len(rows) < 4 or is_numbered):
        return False
    return all(
        len(cells) == 3 and _INDEX.fullmatch(cells[0]) and _INDEX.fullmatch(cells[1])
        for _, cells in rows[:4]
    )


def _short_size_line(row: Row) -> StatedSize | None:
    """A line `n`, `n n` or `n entries`."""
    if len(row.cells) > 2 or not all(map(_COUNT.fullmatch, row.cells)):
        return None
    order, last = int(row.cells[0]), int(row.cells[-1])
    return StatedSize(row.line, order, order, None if last == order else last)


def _full_size_line(first: Row, listing: Listing) -> StatedSize | None:
    """A line `n n entries`, which has the form of the last entry on the diagonal."""
    rows, columns = listing.rows[1:], listing.columns[1:]
    if not all(map(_COUNT.fullmatch, first.cells)) or not len(rows):
        return None
    height, width, count = map(int, first.cells)
    if not count or max(height, width) < max(rows.max(), columns.max()):
        return None
    is_entry_missing = (
        height == width == max(rows.max(), columns.max())
        and not ((rows == height) & (columns == width)).any()
    )
    if count == len(rows) and not is_entry_missing:
        return StatedSize(first.line, height, width, count)
    if count == len(rows) or height == width and rows[0] == rows.min() < height:
        raise listing.source.error(
            first.line,
            f"this may be an entry, or announce {count} entries where "
            f"{len(rows)} follow; {_ADVICE}",
        )
    return None


def _without_first(listing: Listing) -> Listing:
    _, rows, columns, ((numerators, denominators),), lines, *_ = listing
    parts = [Ratios(numerators[1:], denominators[1:])]
    return listing._replace(rows=rows[1:], columns=columns[1:], parts=parts, lines=lines[1:])


def _assemble(
    listing: Listing, size: StatedSize | None, notes: list[str], is_guess: bool
) -> MatrixFile:
    source, rows, columns = listing.source, listing.rows, listing.columns
    least, most = int(min(rows.min(), columns.min())), int(max(rows.max(), columns.max()))
    stated_first = size.first_index if size else None
    first = int(least > 0) if stated_first is None else stated_first
    if size is None:
        order = require_size(most + 1 - first, most + 1 - first, source.name, MAX_SPARSE_SIZE)
        origin = "the largest index"
    else:
        order = require_size(size.rows, size.columns, source.place(size.line), MAX_SPARSE_SIZE)
        origin = f"line {size.line}"
        if size.entries is not None:
            require_announced_count(listing, size.entries, size.line)
    has_room_for_both = least > 1 if size is None else least > 0 and most < order
    if has_room_for_both and stated_first is None and not is_guess:
        raise InputError(
            f"{source.name} lists entries with indices from {least} to {most}, which may count "
            f"from 0 or from 1; {_ADVICE}"
        )
    notes.append(f"indices count from {first}, and {origin} gives the order {order}")
    listing = counted_from_zero(listing, first, order)
    storage = _storage(listing, order, notes)
    return assemble(listing._replace(notes=(*notes, *listing.notes)), order, storage)


def _storage(listing: Listing, size: int, notes: list[str]) -> Storage:
    source, rows, columns = listing.source, listing.rows, listing.columns
    is_lower, is_upper = rows > columns, rows < columns
    if is_lower.any() != is_upper.any():
        side = "lower" if is_lower.any() else "upper"
        notes.append(f"only the {side} triangle is listed, so it is mirrored")
        return "symmetric"
    mirrors, places = (columns * size + rows)[is_upper], (rows * size + columns)[is_lower]
    if len(mirrors) and set(mirrors.tolist()).isdisjoint(places.tolist()):
        raise InputError(
            f"{source.name} has three columns, but as entries 'row column value' they lie in both "
            f"triangles and none mirrors another; give a square table, or {_ADVICE}"
        )
    return "general"
