"""The Gram matrix of a patch's loads in a dual norm, by nested dissection in balls.

With the stiffness K and the pairing B of loads with test functions, eliminating all functions
from [[K, Bᵀ], [B, 0]] leaves -B K⁻¹ Bᵀ. Each goes as soon as a part holds its whole support.
"""

from typing import NamedTuple

import numpy as np
from flint import arb_mat, ctx

from exactsat.linalg.balls import enclose_dual_gram, to_array, to_balls
from exactsat.mesh.shapes import PatchShape, Square
from exactsat.messages import track
from exactsat.saturation.patches.spaces import (
    Function,
    Load,
    Moment,
    fixed_functions,
    function_on,
    moments_on,
)
from exactsat.saturation.patches.square import condense_square


class _Part(NamedTuple):
    """What is left of the matrix of some squares: rows for `functions`, then for `moments`."""

    functions: list[Function]
    moments: list[Moment]
    matrix: np.ndarray


def enclose_gram(shape: PatchShape, loads: list[Load], p: int, n: int) -> arb_mat:
    """The inner products of `loads` in the dual of the test space of degree n."""
    element, fixed = condense_square(p, n, ctx.prec), fixed_functions(shape, n)
    rims = {
        square: {
            function: row
            for pair, row in element.functions.items()
            if (function := function_on(square, pair)) not in fixed
        }
        for square in shape.squares
    }

    def condense(squares: list[Square]) -> _Part:
        if len(squares) == 1:
            rim, moments = rims[squares[0]], moments_on(shape, squares[0], p)
            rows = [*rim.values(), *(element.loads[moment.factors] for moment in moments)]
            part = _Part(list(rim), moments, element.matrix[np.ix_(rows, rows)])
        else:
            part = _join(*(condense(half) for half in track(_halves(squares), "dissection")))
        outside = {function for other in shape.squares - set(squares) for function in rims[other]}
        return _eliminate(part, keep=outside)

    whole = condense(sorted(shape.squares))
    row_of = {moment: row for row, moment in enumerate(whole.moments)}
    return -to_balls(_combine(_combine(whole.matrix, row_of, loads).T, row_of, loads))


def _halves(squares: list[Square]) -> tuple[list[Square], list[Square]]:
    """The two sides of the grid line that divides the squares most evenly."""
    cuts = []
    for axis in (0, 1):
        for line in sorted({square[axis] for square in squares})[1:]:
            before = [square for square in squares if square[axis] < line]
            cuts.append((before, [square for square in squares if square[axis] >= line]))
    return min(cuts, key=lambda cut: max(map(len, cut)))


def _join(first: _Part, second: _Part) -> _Part:
    """The sum of two parts, which share some functions and no moments."""
    functions = list(dict.fromkeys(first.functions + second.functions))
    moments = first.moments + second.moments
    row_of = {label: row for row, label in enumerate([*functions, *moments])}
    matrix = np.zeros((len(row_of), len(row_of)), dtype=object)
    for part in (first, second):
        rows = [row_of[label] for label in [*part.functions, *part.moments]]
        matrix[np.ix_(rows, rows)] += part.matrix
    return _Part(functions, moments, matrix)


def _eliminate(part: _Part, keep: set[Function]) -> _Part:
    """The Schur complement that leaves the moments, and the functions in `keep`."""
    gone = [row for row, function in enumerate(part.functions) if function not in keep]
    if not gone:
        return part
    kept = sorted(set(range(len(part.matrix))) - set(gone))
    update = enclose_dual_gram(
        *(to_balls(part.matrix[np.ix_(rows, gone)]) for rows in (gone, kept))
    )
    matrix = part.matrix[np.ix_(kept, kept)] - to_array(update)
    return _Part(
        [function for function in part.functions if function in keep], part.moments, matrix
    )


def _combine(matrix: np.ndarray, row_of: dict[Moment, int], loads: list[Load]) -> np.ndarray:
    """From a row for each moment to a row for each load."""
    rows = matrix[[row_of[load.plus] for load in loads]]
    for row, load in zip(rows, loads, strict=True):
        if load.minus is not None:
            row -= matrix[row_of[load.minus]]
    return rows
