"""Loads that the test functions of a patch do not see, found in exact arithmetic.

From degree p+2 on, the bubbles see every load on a square and the edge functions every load on
an edge. Below it, loads of neighbouring squares and edges can cancel.
"""

from itertools import product

from flint import fmpq_mat

from exactsat.linalg.kernels import independent_columns
from exactsat.mesh.shapes import PatchShape
from exactsat.saturation.patches.spaces import (
    Function,
    Load,
    count_functions,
    count_loads,
    fixed_functions,
    function_on,
    load_factors,
    loads_of,
)


def is_infinite_by_counting(shape: PatchShape, p: int, q: int, r: int) -> bool:
    """Whether dimensions alone show, for r > q, that degree r sees more loads than degree q."""
    # Up to degree p every test function is itself a load, so the rank is the dimension.
    return q < p or (r >= p + 2 and count_functions(shape, q) < count_loads(shape, p))


def deciding_loads(shape: PatchShape, p: int, q: int, r: int) -> list[Load] | None:
    """A basis of the loads modulo those that vanish at degree r; degree q sees all of its span.

    None if there is none: some load then vanishes at degree q but not at r, and S is infinite.
    """
    if is_infinite_by_counting(shape, p, q, r):
        return None
    loads = loads_of(shape, p)
    seen = _independent_loads(shape, loads, p, q)
    return seen if len(seen) == len(_independent_loads(shape, loads, p, r)) else None


def _independent_loads(shape: PatchShape, loads: list[Load], p: int, n: int) -> list[Load]:
    """A largest subset that is linearly independent on the test space of degree n."""
    if n >= p + 2:
        return loads
    return [loads[k] for k in independent_columns(_pairing(shape, loads, p, n))]


def _pairing(shape: PatchShape, loads: list[Load], p: int, n: int) -> fmpq_mat:
    """A multiple of the matrix of the loads (columns) applied to the test functions (rows)."""
    factors = [[(i, x) for i, x in enumerate(row) if x] for row in load_factors(p, n)]
    fixed = fixed_functions(shape, n)
    row_of: dict[Function, int] = {}
    matrix = fmpq_mat(count_functions(shape, n), len(loads))
    for column, load in enumerate(loads):
        for sign, moment in zip((1, -1), load, strict=True):
            if moment is None:
                continue
            for (i, x), (j, y) in product(*(factors[k] for k in moment.factors)):
                if (function := function_on(moment.square, (i, j))) not in fixed:
                    matrix[row_of.setdefault(function, len(row_of)), column] += sign * x * y
    return matrix
