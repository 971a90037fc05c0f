"""The Gram matrix of a patch's loads in a dual norm, by nested dissection in balls.

With the stiffness K and the pairing B of loads with test functions, eliminating all functions
from [[K, Bᵀ], [B, 0]] leaves -B K⁻¹ Bᵀ. Each goes as soon as a part holds its whole support.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import arb_mat, ctx

from exactsat.arithmetic.precision import working_precision
from exactsat.bases import Hierarchical
from exactsat.linalg.balls import enclose_dual_gram, to_array, to_balls
from exactsat.mesh.shapes import PatchShape, Square
from exactsat.messages import track
from exactsat.saturation.patches.spaces import (
    Function,
    Load,
    Moment,
    Pair,
    fixed_functions,
    function_on,
    load_factors,
    moments_on,
)

Rows = dict[Pair, int]


class _Part(NamedTuple):
    """What is left of the matrix of some squares: rows for `functions`, then for `moments`."""

    functions: list[Function]
    moments: list[Moment]
    matrix: np.ndarray


def enclose_gram(shape: PatchShape, loads: list[Load], p: int, n: int) -> arb_mat:
    """The inner products of `loads` in the dual of the test space of degree n."""
    element, function_rows, load_rows = condense_square(p, n, ctx.prec)
    fixed = fixed_functions(shape, n)
    rims = {
        square: {
            function: row
            for pair, row in function_rows.items()
            if (function := function_on(square, pair)) not in fixed
        }
        for square in shape.squares
    }

    def condense(squares: list[Square]) -> _Part:
        if len(squares) == 1:
            rim, moments = rims[squares[0]], moments_on(shape, squares[0], p)
            rows = [*rim.values(), *(load_rows[moment.factors] for moment in moments)]
            part = _Part(list(rim), moments, element[np.ix_(rows, rows)])
        else:
            part = _join(*(condense(half) for half in track(_halves(squares), "dissection")))
        outside = {function for other in shape.squares - set(squares) for function in rims[other]}
        return _eliminate(part, keep=outside)

    whole = condense(sorted(shape.squares))
    row_of = {moment: row for row, moment in enumerate(whole.moments)}
    return -to_balls(_combine(_combine(whole.matrix, row_of, loads).T, row_of, loads))


@lru_cache(maxsize=2)
def condense_square(p: int, n: int, precision: int) -> tuple[np.ndarray, Rows, Rows]:
    """The matrix of one square without its bubbles, and the rows of its functions and its loads.

    The test functions are in Q_n, and the loads of degree p. The square's size does not matter.
    """
    basis = Hierarchical(n)
    stiffness, mass, factors = (
        np.array(rows, dtype=object)
        for rows in (basis.stiffness().tolist(), basis.mass().tolist(), load_factors(p, n))
    )

    def energy(rows: list[Pair], columns: list[Pair]) -> np.ndarray:
        return _tensor(stiffness, mass, rows, columns) + _tensor(mass, stiffness, rows, columns)

    rim = [(i, j) for i, j in product(range(n + 1), repeat=2) if min(i, j) < 2]
    loads = [(a, b) for a, b in product(range(p + 2), repeat=2) if min(a, b) <= p]

    def coupling(functions: list[Pair]) -> np.ndarray:
        return np.vstack([energy(rim, functions), _tensor(factors, factors, loads, functions)])

    left = coupling(rim)
    right = np.vstack([left[len(rim) :].T, np.zeros((len(loads), len(loads)), dtype=object)])
    with working_precision(precision):
        matrix = to_balls(np.hstack([left, right]))
        # Bubbles of different parities are orthogonal.
        for x_start, y_start in track(list(product((2, 3), repeat=2)), "bubbles"):
            if bubbles := list(product(range(x_start, n + 1, 2), range(y_start, n + 1, 2))):
                matrix -= enclose_dual_gram(
                    to_balls(energy(bubbles, bubbles)), to_balls(coupling(bubbles))
                )
    function_rows = {pair: row for row, pair in enumerate(rim)}
    return to_array(matrix), function_rows, {pair: row for row, pair in enumerate(loads, len(rim))}


def _tensor(x: np.ndarray, y: np.ndarray, rows: list[Pair], columns: list[Pair]) -> np.ndarray:
    """These rows and columns of the Kronecker product of x and y."""
    (x_rows, y_rows), (x_columns, y_columns) = np.transpose(rows), np.transpose(columns)
    entries: np.ndarray = x[np.ix_(x_rows, x_columns)] * y[np.ix_(y_rows, y_columns)]
    return entries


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
    stiffness, coupling = (to_balls(part.matrix[np.ix_(rows, gone)]) for rows in (gone, kept))
    matrix = part.matrix[np.ix_(kept, kept)] - to_array(enclose_dual_gram(stiffness, coupling))
    return _Part([f for f in part.functions if f in keep], part.moments, matrix)


def _combine(matrix: np.ndarray, row_of: dict[Moment, int], loads: list[Load]) -> np.ndarray:
    """From a row for each moment to a row for each load."""
    rows = matrix[[row_of[load.plus] for load in loads]]
    for row, load in zip(rows, loads, strict=True):
        if load.minus is not None:
            row -= matrix[row_of[load.minus]]
    return rows
