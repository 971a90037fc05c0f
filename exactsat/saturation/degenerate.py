"""Coefficients that are infinite or exactly 1, for reasons that need no arithmetic.

The arguments are in docs/proofs/bounds.md, under "Degenerate cases".
"""

import math
from fractions import Fraction

from exactsat.saturation.cell import Cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.problems import Problem


def smallest_finite_q(problem: Problem, p: int) -> int:
    """The least q whose test functions see every load of degree p."""
    ends = max(problem.x_ends, problem.y_ends) if problem.kind == "A" else problem.y_ends
    return max(p + ends, 1)


def infinite_coefficient_notes(cell: Cell) -> dict[str, str | int]:
    """The `reason` and `smallest_finite_q` of a cell whose coefficient is infinite."""
    least = smallest_finite_q(cell.problem, cell.p)
    reason = (
        f"some load of degree {cell.p} vanishes on all test functions of degree {cell.q}, "
        f"but not on those of degree {cell.q + 1}; the smallest q that makes S finite is {least}"
    )
    return {"reason": reason, "smallest_finite_q": least}


def unseen_moments(ends: int, p: int, q: int) -> list[int]:
    """The (g, L_k) of a load g that degree q does not see and q + 1 does, for q < p + `ends`."""
    support = range(q + 1 - ends, -1, -ends) if ends else [q + 1]
    return [int(k in support) for k in range(p + 1)]


def degenerate_coefficient(cell: Cell, digits: int) -> Coefficient | None:
    """The coefficient if a structural argument gives it, and None otherwise."""
    if reason := _reason_for_one(cell):
        return Coefficient._of(cell, Fraction(1), Fraction(1), digits, reason=reason)
    if cell.q < smallest_finite_q(cell.problem, cell.p):
        return Coefficient._of(cell, math.inf, math.inf, digits, **infinite_coefficient_notes(cell))
    return None


def _reason_for_one(cell: Cell) -> str | None:
    if cell.r == cell.q:
        return "r = q, so the two test spaces are the same"
    if cell.p > 0 or cell.q == 0:
        return None
    problem = cell.problem
    if problem.kind == "B" and problem.y_ends == 0:
        return "the solution for the constant load is linear, so degree q holds it already"
    if problem.kind == "A" and 0 in (problem.x_ends, problem.y_ends) and cell.q >= 2:
        return "the solution for the constant load is quadratic, so degree q holds it already"
    if problem.name == "A5" and cell.q % 2 == 0 and cell.r == cell.q + 1:
        return "the constant load is even in x and y, and degree r adds only odd functions"
    return None
