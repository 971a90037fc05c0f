"""A user's matrix against a proven one, entry by entry."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from typing import Any

from flint import arb, arb_mat

from exactsat.arithmetic.lists import is_single
from exactsat.arithmetic.precision import bits_for, to_ball, working_precision
from exactsat.errors import InputError, Undecided, quoted
from exactsat.io.check.claims import read_claim
from exactsat.linalg.matrix import Matrix
from exactsat.linalg.pencils.containers import rows_of


def describe_misses(values: Any, matrix: Matrix, rtol: Fraction) -> str | None:
    """None if every entry is proven to lie within `rtol` times its scale. Else the worst one."""
    rows = _rows(values, matrix.shape)
    misses: list[tuple[float, int, int]] = []
    unsettled: list[tuple[float, int, int]] = []
    with working_precision(2 * bits_for(matrix._digits) + 128):
        balls = arb_mat(matrix.to_flint())
        scale_of, tolerance = _scales(balls), to_ball(rtol)
        for i, j in product(*map(range, matrix.shape)):
            value = read_claim(rows[i][j]).value
            error = abs(to_ball(value) - balls[i, j]) if isinstance(value, Fraction) else arb("inf")
            if error <= tolerance * scale_of(i, j) or matrix._is_exact and value == matrix[i, j]:
                continue
            share = float(error / scale_of(i, j)) if scale_of(i, j) > 0 else float("inf")
            is_miss = error > tolerance * scale_of(i, j) or not isinstance(value, Fraction)
            (misses if is_miss else unsettled).append(
                (share if share == share else float("inf"), i, j)
            )
    if not misses and unsettled:
        _, i, j = unsettled[0]
        raise Undecided(
            f"entry [{i}, {j}] is too wide to tell; use more digits, or raise rtol", matrix
        )
    if not misses:
        return None
    share, i, j = max(misses, key=lambda miss: miss[0])
    lines = [
        f"{len(misses)} of {math.prod(matrix.shape)} entries are off; the worst is [{i}, {j}]",
        f"claimed  {rows[i][j]}",
        f"proven   {matrix[i, j]}",
        f"the error is about {share:.1e} of its scale, against a tolerance of {float(rtol):.1e}",
    ]
    return "\n  ".join(lines)


def _rows(values: Any, shape: tuple[int, int]) -> list[Any]:
    if isinstance(values, Matrix) and not values._is_exact or is_single(values):
        raise InputError(f"the value must be a matrix of plain numbers, not {quoted(values)}")
    rows = values.tolist() if isinstance(values, Matrix) else list(rows_of(values, "the value"))
    widths = {None if is_single(row) else len(row) for row in rows}
    if (len(rows), widths) != (shape[0], {shape[1]}):
        given = (
            "flat or ragged"
            if None in widths or len(widths) != 1
            else f"{len(rows)} x {widths.pop()}"
        )
        raise AssertionError(
            f"the value is {given}, but the proven matrix is {shape[0]} x {shape[1]}"
        )
    return list(map(list, rows))


def _scales(balls: arb_mat) -> Callable[[int, int], arb]:
    """What rounding is relative to: √(M_ii M_jj) in a Gram matrix, and else the entry itself.

    A zero row of a Gram matrix takes the least of the other rows' roots. Any other 0 is held to the
    largest entry.
    """
    largest = max((x.abs_upper() for x in balls.entries()), default=arb(0))
    is_gram = balls.nrows() == balls.ncols() and balls.overlaps(balls.transpose())
    diagonal = [balls[i, i] for i in range(balls.nrows() * is_gram)]
    roots = [x.abs_lower().sqrt() for x in diagonal] if all(x >= 0 for x in diagonal) else []
    least = min((root for root in roots if root > 0), key=float, default=arb(0))
    roots = [root if root > 0 else least for root in roots]

    def scale(i: int, j: int) -> arb:
        own = abs(balls[i, j]).max(roots[i] * roots[j]) if roots else abs(balls[i, j])
        return largest if own.is_zero() else own

    return scale
