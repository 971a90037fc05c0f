"""A list of entries with their places, from any format, as an exact matrix."""

from collections import deque
from typing import Any, Literal, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Source
from exactsat.io.matrices.columns import Ratios, read_indices, read_values, split_blocks
from exactsat.io.matrices.entries import Entries, MatrixFile, Reading, check_open_end
from exactsat.linalg.exact_sparse import (
    ComplexMatrix,
    DenominatorTooLong,
    SparseMatrix,
    common_denominator,
)
from exactsat.linalg.limits import MAX_SIZE, MAX_SPARSE_ENTRIES

Storage = Literal["general", "symmetric", "hermitian", "skew-symmetric"]

PATTERN = "a pattern has no values, so each listed entry counts as 1"

# Of the real and the imaginary part of an entry's mirror image.
_MIRROR_SIGNS = {"symmetric": (1, 1), "hermitian": (1, -1), "skew-symmetric": (-1, -1)}
_VALUE_NAMES = ((), ("a value",), ("a real part", "an imaginary part"))


class Listing(NamedTuple):
    """Entry k is at (rows[k], columns[k]), and stands on lines[k] of the `source`.

    `parts` has the real and perhaps the imaginary parts, and nothing for a pattern.
    """

    source: Source
    rows: np.ndarray
    columns: np.ndarray
    parts: list[Ratios]
    lines: np.ndarray
    reading: Reading
    notes: tuple[str, ...] = ()


def read_listing(
    text: str, first_line: int, entries: Entries, *, parts: int, has_places: bool = True
) -> Listing:
    """The lines `row column value` of `text`, with the indices as they are written."""
    source, empty = entries.source, np.zeros(0, np.int64)
    places = ("a row", "a column") if has_places else ()
    lines, indices = [empty], ([empty], [empty])
    values: list[list[Ratios]] = [[] for _ in range(parts)]
    recent: deque[str] = deque(maxlen=20)
    for block in split_blocks(text, first_line, places + _VALUE_NAMES[parts], source):
        lines.append(block.lines)
        for found, texts in zip(indices, block.columns[: len(places)], strict=False):
            found.append(read_indices(texts, block.lines, source))
        for pieces, texts in zip(values, block.columns[len(places) :], strict=True):
            pieces.append(read_values(texts, block.lines, entries))
        recent.extend(block.columns[-1][-20:])
    rows, columns, all_lines = map(np.concatenate, (*indices, lines))
    notes: tuple[str, ...] = ()
    if parts and recent and not text[-1].isspace():
        notes = (check_open_end(recent, source.place(all_lines[-1])),)
    joined = list(map(Ratios.joined, values))
    return Listing(source, rows, columns, joined, all_lines, entries.reading, notes)


def require_count(entries: int, where: str) -> None:
    if entries > MAX_SPARSE_ENTRIES:
        raise InputError(
            f"{where}: the count of entries, {quoted(entries)}, is past the limit of "
            f"{MAX_SPARSE_ENTRIES}"
        )


def require_announced_count(listing: Listing, announced: int, line: int) -> None:
    count = len(listing.lines)
    if count > announced:
        raise listing.source.error(
            listing.lines[announced],
            f"more than the {announced} entries that line {line} announces; correct the header",
        )
    if count < announced:
        raise listing.source.error(
            listing.lines.max(initial=line),
            f"the file is truncated, with {count} "
            f"of the {announced} entries that line {line} announces",
        )


def counted_from_zero(listing: Listing, first: int, size: int) -> Listing:
    """The same entries, if all their indices are among the `size` that start at `first`."""
    rows, columns = listing.rows - first, listing.columns - first
    is_outside = (np.minimum(rows, columns) < 0) | (np.maximum(rows, columns) >= size)
    for k in np.flatnonzero(is_outside)[:1]:
        raise listing.source.error(
            listing.lines[k],
            f"rows and columns are numbered from {first} to "
            f"{first + size - 1}, not '{listing.rows[k]} {listing.columns[k]}'",
        )
    return listing._replace(rows=rows, columns=columns)


def refuse_entries(listing: Listing, is_faulty: np.ndarray, fault: str) -> None:
    """Name the first entry for which `is_faulty` holds, if there is one."""
    for k in np.flatnonzero(is_faulty)[:1]:
        place = f"({listing.rows[k] + 1}, {listing.columns[k] + 1})"
        raise listing.source.error(listing.lines[k], f"entry {place} {fault}")


def assemble(
    listing: Listing, size: int, storage: Storage, *, is_dense: bool = False
) -> MatrixFile:
    """The sum of the entries, counted from 0, and of the mirror images that `storage` implies."""
    rows, columns, parts = listing.rows, listing.columns, listing.parts
    require_count(len(rows), listing.source.name)
    notes = listing.notes + duplicates_note(rows, columns, size)
    if not parts:
        parts, notes = [Ratios.of_integers(np.ones(len(rows), int))], (*notes, PATTERN)
    if storage != "general":
        _refuse_both_triangles(listing, size)
    signed = zip(parts, _MIRROR_SIGNS.get(storage, (0, 0)), strict=False)
    matrices = [_part(listing, size, values, sign, is_dense) for values, sign in signed]
    return MatrixFile(from_parts(matrices), listing.reading, notes)


def duplicates_note(rows: np.ndarray, columns: np.ndarray, size: int) -> tuple[str, ...]:
    places = np.sort(rows.astype(np.int64) * size + columns, kind="stable")
    count = np.count_nonzero(places[1:] == places[:-1])
    repeat = "entry repeats a place, and is" if count == 1 else "entries repeat a place, and are"
    return (f"{count} {repeat} added exactly",) if count else ()


def from_parts(parts: list[Any]) -> Any:
    """The matrix with this real and perhaps this imaginary part."""
    return parts[0] if all(map(_is_zero, parts[1:])) else ComplexMatrix(*parts)


def _is_zero(matrix: SparseMatrix | fmpq_mat) -> bool:
    return not len(matrix.rows) if isinstance(matrix, SparseMatrix) else not any(matrix.entries())


def _refuse_both_triangles(listing: Listing, size: int) -> None:
    """Other programs add, overwrite or ignore such entries, so no reading of them is safe."""
    rows, columns = listing.rows, listing.columns
    is_upper = rows < columns
    if not is_upper.any() or not (rows > columns).any():
        return
    pairs = np.maximum(rows, columns) * size + np.minimum(rows, columns)
    _, firsts, groups = np.unique(pairs, return_index=True, return_inverse=True)
    fault = "mirrors an earlier one; keep one triangle, or declare the matrix general"
    refuse_entries(listing, is_upper != is_upper[firsts[groups]], fault)


def _part(
    listing: Listing, size: int, values: Ratios, mirror_sign: int, is_dense: bool
) -> SparseMatrix | fmpq_mat:
    if not is_dense:
        try:
            numerators, common = _over_one_denominator(values)
        except DenominatorTooLong as error:
            if size > MAX_SIZE:
                raise InputError(f"{listing.source.name}: {error}") from None
        else:
            mirrored = _with_mirror_images(listing, numerators, mirror_sign)
            return SparseMatrix.from_integers(size, *mirrored, common)
    matrix = fmpq_mat(size, size)
    rationals = np.fromiter(map(fmpq, *values), object, len(listing.rows))
    rows, columns, rationals = _with_mirror_images(listing, rationals, mirror_sign)
    for i, j, value in zip(rows.tolist(), columns.tolist(), rationals, strict=True):
        matrix[i, j] += value
    return matrix


def _over_one_denominator(values: Ratios) -> tuple[np.ndarray, int]:
    denominators = values.denominators.tolist()
    distinct = set(denominators)
    common = common_denominator(distinct, len(denominators))
    factors = {denominator: common // denominator for denominator in distinct}
    scales = np.fromiter(map(factors.__getitem__, denominators), object, len(denominators))
    return values.numerators * scales, common


def _with_mirror_images(listing: Listing, values: np.ndarray, sign: int) -> tuple[Any, Any, Any]:
    rows, columns = listing.rows, listing.columns
    if not sign:
        return rows, columns, values
    is_off = rows != columns
    return (
        np.concatenate([rows, columns[is_off]]),
        np.concatenate([columns, rows[is_off]]),
        np.concatenate([values, values[is_off] if sign > 0 else -values[is_off]]),
    )
