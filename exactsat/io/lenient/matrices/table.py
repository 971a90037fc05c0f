"""A dense matrix in CSV or plain text, with its titles and labels set aside."""

import re

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Source
from exactsat.io.lenient.matrices.brackets import find_opening, split_brackets
from exactsat.io.lenient.matrices.cells import in_one_spelling, read_cells, without_inner_spaces
from exactsat.io.lenient.matrices.operations import apply_operations
from exactsat.io.lenient.matrices.prose import heading_note, split_operations, without_comments
from exactsat.io.lenient.matrices.rows import Row, filled_lines, has_decimal_commas, split_rows
from exactsat.io.lenient.matrices.triplets import (
    COMPLEX_LIST_HINT,
    check_not_triplets,
    could_be_complex_list,
)
from exactsat.io.matrices.entries import Entries, MatrixFile, check_open_end, require_size
from exactsat.linalg.pencils.labels import REORDERED, Unknowns, column_order

_WORD = re.compile(
    r"(?!(?:[qs]?nan|inf|infinity|na|n/a|null|none)$|sqrt\([-\d(])[^\W\d]", re.IGNORECASE
)
_CORNER = re.compile(r"[ABKM]|(?i:.*(?:dof|node|ind|idx|row|label|name|matrix).*|id|i|i.j)")
_SIZE = re.compile(r"([0-9]{1,9})(?:(?:[\s,;]+|\s*[x×]\s*)\1)?")


def read_table(text: str, source: Source, *, is_dense: bool = False) -> tuple[MatrixFile, Unknowns]:
    """The matrix in `text`, a row to a line or to a pair of brackets, and its labels if any.

    `is_dense` says that the rows are known not to be a list of entries.
    """
    content = in_one_spelling(without_comments(text, source))
    if (opening := find_opening(content)) is None:
        before, content, after = split_operations(content, source)
        lines = filled_lines(content)
    else:
        lines, before, after = split_brackets(content, opening, source)
    all_rows, separator = split_rows([(k, without_inner_spaces(x)) for k, x in lines], source)
    headings, labelled_rows = _split_headings(all_rows)
    written = dict(lines)
    notes = [heading_note(written[line].strip(' \t,;"'), line, source) for line, _ in headings]
    if opening is None and _starts_with_size(labelled_rows):
        notes.append(f"line {labelled_rows.pop(0).line} is taken as the size")
    rows, labels = _without_labels(labelled_rows, headings, notes, source)
    if not rows:
        raise InputError(
            f"{source.name} holds no numbers; give Matrix Market, .npy, CSV or plain text"
        )
    _refuse_text_among_rows(rows, written, source)
    require_square(rows, source)
    entries = Entries(source, decimal_comma=has_decimal_commas(rows, separator, source))
    if entries.decimal_comma:
        notes.append("commas are decimal marks")
    matrix = read_cells(rows, entries)
    if opening is None and not is_dense:
        notes += check_not_triplets(headings, labelled_rows, matrix, source)
    line, cells = labelled_rows[-1]
    if line == text.count("\n") + 1 and text.endswith(cells[-1]):
        last_entries = [cell for row in rows[-2:] for cell in row.cells][-20:]
        notes.append(check_open_end(last_entries, source.place(line)))
    file = MatrixFile(matrix, entries.reading, tuple(notes))
    return apply_operations(file, before, after, source), Unknowns(labels)


def read_rows(text: str, first_line: int, source: Source) -> MatrixFile:
    """A dense table inside a file of another format."""
    return read_table("\n" * (first_line - 1) + text, source, is_dense=True)[0]


def _refuse_text_among_rows(rows: list[Row], written: dict[int, str], source: Source) -> None:
    """Name a line of words among rows of numbers, which would else show as a wrong shape."""
    is_square = all(len(cells) == len(rows) for _, cells in rows)
    if is_square or all(_WORD.match(cells[0]) for _, cells in rows):
        return
    for line, cells in rows:
        if _WORD.match(cells[0]):
            raise source.error(
                line,
                f"{quoted(written[line].strip())} is no row of numbers; "
                "give one matrix to a file, and put # before any other text",
            )


def _split_headings(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The lines of words at the top, and the rest, both without empty leading columns."""
    while rows and not any(row.cells[0] for row in rows):
        rows = [Row(line, cells[1:]) for line, cells in rows]
    for start, (_, cells) in enumerate(rows):
        filled = [cell.lstrip("([") for cell in cells if cell]
        is_no_row = len(cells) != len(rows[-1].cells) or filled[-1] in ("=", "-")
        is_title = _WORD.match(filled[0]) and is_no_row
        if not is_title and not all(map(_WORD.match, filled)):
            return rows[:start], rows[start:]
    return rows, []


def _starts_with_size(rows: list[Row]) -> bool:
    """Whether a line `n` or `n n` stands above n rows of n entries."""
    size = _SIZE.fullmatch(" ".join(rows[0].cells)) if len(rows) > 2 else None
    return bool(size and int(size[1]) == len(rows) - 1 == len(rows[-1].cells))


def _without_labels(
    rows: list[Row], headings: list[Row], notes: list[str], source: Source
) -> tuple[list[Row], list[str]]:
    """Drop a numbered header and a column of labels, if just that leaves a square.

    The labels of the unknowns are returned too, and the columns come in their order.
    """
    if not rows:
        return rows, []
    header, index = _find_labels(rows, headings, source)
    above = rows[0].cells if header else headings[-1].cells if headings else []
    if header:
        notes.append(f"line {rows[0].line} is skipped as column labels")
        rows = rows[1:]
    column_labels = above[-len(rows) :]
    if not index:
        return rows, column_labels
    notes.append("the first column is skipped as row labels")
    labels = [cells[0] for _, cells in rows]
    rows = [Row(line, cells[1:]) for line, cells in rows]
    is_square = all(len(cells) == len(rows) for _, cells in rows)
    if is_square and (order := column_order(labels, column_labels, source.name)):
        notes.append(REORDERED)
        rows = [Row(line, [cells[place] for place in order]) for line, cells in rows]
    return rows, labels


def _find_labels(rows: list[Row], headings: list[Row], source: Source) -> tuple[bool, bool]:
    """Whether the first row holds labels, and whether the first column does.

    The shape says which is possible: a square has both or neither, and one line to spare is it.
    """
    top, side = rows[0].cells, [row.cells[0] for row in rows]
    height, width = len(rows), len(rows[-1].cells)
    if height == width > 1:
        has_both = _has_both_labels(rows[0], side, source)
        return has_both, has_both
    if height == width + 1 == len(top) + 1:
        return _counts(top), False
    if height != width - 1:
        return False, False
    if headings and not headings[-1].cells[0]:  # A blank corner above the column.
        return False, _are_labels(side) or _are_dofs(side)
    # A symmetric matrix that lost its last row can have a first column that counts, too.
    return False, _are_labels(side) and not (top[:-1] == side and _counts(side))


def _has_both_labels(first: Row, side: list[str], source: Source) -> bool:
    """For a square table with this `first` row and first column."""
    top, size = first.cells, len(side)
    has_corner = len(top) == size and (not top[0] or bool(_WORD.match(top[0])))
    if not has_corner and len(top) != size - 1:
        return False
    across, down = top[has_corner:], side[1:]
    are_same_dofs = _are_dofs(down) and sorted(across) == sorted(down)
    if not (are_same_dofs or _counts(across) and _are_labels(down)):
        return False
    # Unless they count far, they may be the first row and column of a symmetric matrix.
    counts_far = size >= 5 and _counts(down)
    is_named = not top[0] or size > 2 and _CORNER.fullmatch(top[0])
    if top == side and not counts_far and not is_named:
        advice = "write its value, or leave the corner above labels empty"
        raise source.error(first.line, f"{quoted(top[0])} may be an entry; {advice}")
    return True


def _are_dofs(cells: list[str]) -> bool:
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells) > 1


def _counts(cells: list[str]) -> bool:
    return any(cells == [str(first + k) for k in range(len(cells))] for first in (0, 1))


def _are_labels(cells: list[str]) -> bool:
    return _counts(cells) or all(map(_WORD.match, cells))


def require_square(rows: list[Row], source: Source) -> int:
    first, width = rows[0].line, len(rows[0].cells)
    for line, cells in rows:
        if "..." in cells or "…" in cells:
            raise source.error(line, "'...' leaves entries out; save all of them")
        if len(cells) != width:
            is_cut = line == rows[-1].line and len(cells) < width
            raise source.error(
                line,
                f"a row of length {len(cells)}, but that on line {first} has "
                f"length {width}; " + ("the file seems truncated" if is_cut else "give full rows"),
            )
    if len(rows) != width and could_be_complex_list(rows):
        hint = COMPLEX_LIST_HINT
    elif len(rows) < width:
        hint = "the file is truncated, or has columns to spare"
    elif len(rows) > width == 3:
        hint = "nor is it a list 'row column value' of a symmetric matrix"
    else:
        return require_size(len(rows), width, source.name)
    raise InputError(f"{source.name}: the matrix is {len(rows)} x {width}, not square; {hint}")
