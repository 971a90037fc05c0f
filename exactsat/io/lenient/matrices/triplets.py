"""Telling a small dense table from a list of entries, real or complex, that has no header."""

import re
from itertools import pairwise
from typing import Any

import numpy as np

from exactsat.errors import InputError
from exactsat.io.files.source import Source
from exactsat.io.lenient.matrices.rows import Row
from exactsat.io.matrices.listing import Listing
from exactsat.linalg.exact_sparse import ComplexMatrix

INDEX_HEADINGS = re.compile(r"i j (?!k$)\S+|i?rows?\w* j?col\w* \S+|r c \S+", re.IGNORECASE)

_COMPLEX_LINE = "'row column real imaginary'"
COMPLEX_LIST_HINT = (
    f"it looks like a list of entries {_COMPLEX_LINE}; put a Matrix Market header above such a list"
)


def check_not_triplets(
    headings: list[Row], rows: list[Row], matrix: Any, source: Source
) -> list[str]:
    """Notes on `rows`, which were read as `matrix`. InputError if they are more likely triplets.

    A symmetric table is what it seems to be, unless its heading spells out rows and columns.
    """
    if could_be_complex_list(rows):
        if _is_symmetric(matrix):
            return [f"the lines are taken as rows, not as entries {_COMPLEX_LINE}"]
        raise InputError(
            f"{source.name} may be a table, but {COMPLEX_LIST_HINT}, "
            "or [ and ] around all rows of a table"
        )
    is_announced = bool(headings and INDEX_HEADINGS.fullmatch(" ".join(headings[-1].cells[-3:])))
    if not is_announced and not _could_be_triplets(rows):
        return []
    is_spelled_out = is_announced and "row" in headings[-1].cells[-3:][0].lower()
    if not is_spelled_out and _is_symmetric(matrix):
        return ["the lines are taken as rows, not as triplets 'row column value'"]
    raise InputError(
        f"{source.name} looks like a list of entries 'row column value', but may be a table; "
        "put the heading 'row column value' above a list, or [ and ] around all rows of a table"
    )


def doubt_of_list(start: list[Row], listing: Listing) -> str:
    """The refusal of entries that nothing announces, if they may be a table of three columns."""
    used = np.union1d(listing.rows, listing.columns)
    gaps = np.setdiff1d(np.arange(len(used)) + min(used[0], 1), used)
    if len(gaps):
        cause = f"they would leave row {gaps[0]} empty"
    elif all(is_symmetric_table(start[k : k + 3]) for k in range(0, min(len(start), 30), 3)):
        cause = "they may as well be several 3 x 3 matrices"
    elif all(above.cells[2:] == below.cells[:1] for above, below in pairwise(start)):
        cause = "they may as well be the three bands of a matrix"
    else:
        return ""
    return (
        f"{listing.source.name}: the lines are no square table, and as entries {cause}; if they "
        "are entries, put the heading 'row column value' or a Matrix Market header above them"
    )


def is_symmetric_table(rows: list[Row]) -> bool:
    table = [tuple(re.sub(r"[.,]0*$", "", cell) for cell in cells) for _, cells in rows]
    return table == list(zip(*table, strict=False))


def could_be_complex_list(rows: list[Row]) -> bool:
    """Whether the rows could list nonzero entries of a Hermitian matrix, each in two parts."""
    try:
        entries = [[float(cell) for cell in cells] for _, cells in rows if len(cells) == 4]
    except ValueError:
        return False
    if len(entries) < max(len(rows), 2):
        return False
    places = [(i, j) for i, j, *_ in entries]
    values = {(i, j): complex(real, imaginary) for i, j, real, imaginary in entries}
    is_hermitian = all(
        value and ((j, i) not in values or values[j, i] == value.conjugate())
        for (i, j), value in values.items()
    )
    return is_hermitian and _are_indices(places) and _are_places(places)


def _is_symmetric(matrix: Any) -> bool:
    return not isinstance(matrix, ComplexMatrix) and matrix == matrix.transpose()


def _are_indices(places: list[tuple[float, float]]) -> bool:
    return all(index >= 0 and index.is_integer() for place in places for index in place)


def _could_be_triplets(rows: list[Row]) -> bool:
    """Whether the rows could list nonzero entries of a symmetric matrix, perhaps below its size."""
    try:
        triplets = [(float(i), float(j), value) for _, (i, j, value) in rows]
    except ValueError:  # Not three columns, or not numbers.
        return False
    places = [(i, j) for i, j, _ in triplets]
    if not _are_indices(places):
        return False
    if len(rows) < 2 or any(re.fullmatch(r"[-+0.]*([eE].*)?", value) for *_, value in triplets):
        return False
    height, width, count = triplets[0]
    starts_with_size = height == width == max(map(max, places)) and count == str(len(rows) - 1)
    return _are_places(places) or starts_with_size and _are_places(places[1:])


def _are_places(places: list[tuple[float, float]]) -> bool:
    """Distinct, and either mirrored or with two on the diagonal."""
    is_mirrored = {(j, i) for i, j in places} == set(places)
    has_diagonal = sum(i == j for i, j in places) >= 2
    return len(set(places)) == len(places) and (is_mirrored or has_diagonal)
