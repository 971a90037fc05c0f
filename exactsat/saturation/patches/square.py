"""One square: its shape functions and loads, as products of factors in x and in y."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from flint import fmpq

from exactsat.arithmetic.precision import working_precision
from exactsat.bases import Hierarchical
from exactsat.linalg.balls import enclose_dual_gram, to_array, to_balls
from exactsat.messages import track

Pair = tuple[int, int]  # The numbers of the factors in x and in y.


def load_factors(p: int, n: int) -> list[list[fmpq]]:
    """Row a <= p is the mean of L_a times each shape function; row p+1 is its value at +1.

    So the load (p+1, b) lies on the right edge of a square, and (a, p+1) on its top edge.
    """
    basis = Hierarchical(n)
    return [*(basis.load(p) / 2).tolist(), *basis.end_values(1).tolist()]


@dataclass(frozen=True)
class CondensedSquare:
    """The balls of [[K, Bᵀ], [B, 0]] after the bubbles have been eliminated.

    K is the stiffness and B pairs loads with shape functions. The two maps give row numbers.
    """

    matrix: np.ndarray
    functions: dict[Pair, int]
    loads: dict[Pair, int]


@lru_cache(maxsize=2)
def condense_square(p: int, n: int, precision: int) -> CondensedSquare:
    """The square with test functions in Q_n and loads of degree p. Its size does not matter."""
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
    return CondensedSquare(
        to_array(matrix),
        {pair: row for row, pair in enumerate(rim)},
        {pair: row for row, pair in enumerate(loads, len(rim))},
    )


def _tensor(x: np.ndarray, y: np.ndarray, rows: list[Pair], columns: list[Pair]) -> np.ndarray:
    """These rows and columns of the Kronecker product of x and y."""
    (x_rows, y_rows), (x_columns, y_columns) = np.transpose(rows), np.transpose(columns)
    entries: np.ndarray = x[np.ix_(x_rows, x_columns)] * y[np.ix_(y_rows, y_columns)]
    return entries
