"""`gram`, `stiffness` and `load_matrix`: the matrices behind a coefficient."""

import math
from fractions import Fraction

from flint import arb, arb_mat

from exactsat.arithmetic.arguments import read_digits, read_integer
from exactsat.arithmetic.precision import bits_for, refine, working_precision
from exactsat.arithmetic.rules import means_infinity, read_degree
from exactsat.errors import InputError
from exactsat.linalg.limits import MAX_SIZE, is_affordable, multiplication_seconds, past_joint_limit
from exactsat.linalg.matrix import Matrix
from exactsat.messages import forecast
from exactsat.saturation.assembly import (
    MAX_EXACT_WORK,
    approx_gram_cost,
    exact_gram,
    exact_loads,
    exact_stiffness,
)
from exactsat.saturation.cell import MAX_P, Aspect, Cell, read_aspect
from exactsat.saturation.certify import guard_bits
from exactsat.saturation.full_gram import LEAST_DEGREE, enclose_gram
from exactsat.saturation.limits import approx_cost
from exactsat.saturation.problems import Edges, Problem, read_problem
from exactsat.saturation.shifts import approx_shift_count

MAX_ASSEMBLED_DEGREE = 48


def gram(
    problem: str,
    p: int | str,
    n: int | float | str,
    *,
    digits: int | str | None = None,
    aspect: Aspect = 1,
    dirichlet: Edges | None = None,
) -> Matrix:
    """The Gram matrix R of the loads, in the dual of the test functions of degree n.

    fᵀ R f is the squared dual norm of the load f. The loads and the energy are those of `exact`.
    Without `digits` it is exact. With it, entry (i, j) is a ball of width below
    10^-digits √(R_ii R_jj), and n may be `math.inf`.

    >>> gram("B4", 1, 3)[1, 1], gram("B4", 1, "inf", digits=10)[1, 1]
    (Fraction(91, 654), <Enclosure 0.1550718186>)
    """
    parsed, ratio = read_problem(problem, dirichlet), read_aspect(aspect)
    p = _read_p(parsed, p)
    n = math.inf if means_infinity(n) else _read_n(parsed, n, p=p)
    if digits is None:
        return Matrix(_exact_gram(parsed, p, n, ratio))
    digits = read_digits(digits)
    forecast(_require_affordable(cell := Cell(parsed, p, 0, n, ratio), digits))

    def attempt(bits: int) -> arb_mat:
        guard = guard_bits(cell, bits) * (3 if n == math.inf else 1)
        if n >= LEAST_DEGREE:
            return enclose_gram(cell, bits, guard)
        with working_precision(bits):
            return arb_mat(exact_gram(parsed, p, int(n), ratio))

    balls = refine(
        attempt,
        bits_for(digits) + 2,
        settled=lambda x: _is_narrow(x, digits),
        question="the Gram matrix",
    )
    return Matrix(balls, digits=digits)


def stiffness(
    problem: str, n: int | str, *, aspect: Aspect = 1, dirichlet: Edges | None = None
) -> Matrix:
    """The exact stiffness matrix A of the test functions of degree n.

    The energy is ‖∂x v‖² + aspect² ‖∂y v‖². The functions are the products of `bases.BabuskaShen`,
    with the index of x running slowest. For C the constant is left out.
    """
    parsed = read_problem(problem, dirichlet)
    return Matrix(exact_stiffness(parsed, _read_assembled(parsed, n), read_aspect(aspect)))


def load_matrix(
    problem: str, p: int | str, n: int | str, *, dirichlet: Edges | None = None
) -> Matrix:
    """The exact matrix L of the loads (rows) on the test functions (columns): R = L A⁻¹ Lᵀ."""
    parsed = read_problem(problem, dirichlet)
    p = _read_p(parsed, p)
    return Matrix(exact_loads(parsed, p, _read_assembled(parsed, n, p=p)))


def _read_p(problem: Problem, given: int | str) -> int:
    p = read_integer(given, "p", int(problem.kind == "C"), MAX_P)
    if (count := problem.count_loads(p)) > MAX_SIZE:
        raise InputError(f"{count} loads are past the limit of {MAX_SIZE}; lower p")
    return p


def _read_n(problem: Problem, given: int | float | str, **known: int) -> int:
    if (n := read_degree(given, "n", **known)) < (least := problem.lowest_q):
        raise InputError(f"{problem.name} has no test functions at n = {n}; take n >= {least}")
    return n


def _read_assembled(problem: Problem, given: int | str, **known: int) -> int:
    if means_infinity(given) or (n := _read_n(problem, given, **known)) > MAX_ASSEMBLED_DEGREE:
        raise InputError(
            f"n is past the limit of {MAX_ASSEMBLED_DEGREE} for an assembled matrix; `gram` with "
            "digits takes any n"
        )
    return n


def _exact_gram(problem: Problem, p: int, n: int | float, aspect: Fraction) -> object:
    if n == math.inf:
        raise InputError(
            "at n = inf the Gram matrix is not rational; give digits, such as digits=30"
        )
    work, memory = approx_gram_cost(problem, p, int(n), aspect)
    if work > MAX_EXACT_WORK or not is_affordable(0, memory):
        raise InputError(
            f"the exact Gram matrix of {problem.name} at p = {p}, n = {n} is past the limit of "
            "about a minute's work; give digits, such as digits=30"
        )
    return exact_gram(problem, p, int(n), aspect)


def _require_affordable(cell: Cell, digits: int) -> float:
    """The cost of the blocks of `certify`, and of one sum over the shifts for each entry."""
    bits, entries = bits_for(digits), cell.problem.count_loads(cell.p) ** 2
    degree = cell.r if isinstance(cell.r, int) else cell.p + 2
    seconds, memory = approx_cost(Cell(cell.problem, cell.p, degree, cell.r, cell.aspect), bits)
    terms = min(approx_shift_count(degree, cell.aspect, bits), degree) + 8 * cell.p
    seconds += entries * (
        1e-5 + (cell.problem.kind == "A") * terms * multiplication_seconds(bits) / 4
    )
    if not is_affordable(seconds, memory := memory + 4 * entries * (100 + bits / 8)):
        raise InputError(
            f"the Gram matrix to {digits} digits {past_joint_limit(seconds, memory)}; lower the "
            "degrees or the digits"
        )
    return seconds


def _is_narrow(balls: arb_mat, digits: int) -> bool:
    """Whether each entry is a point, or proven narrower than 10^-digits √(R_ii R_jj)."""
    with working_precision(64):
        roots = [balls[i, i].abs_lower().sqrt() for i in range(balls.nrows())]
        half = arb(10) ** -digits / 2
        return all(
            x.is_exact() or x.rad() < scale * other
            for row, scale in zip(balls.tolist(), (half * root for root in roots), strict=True)
            for x, other in zip(row, roots, strict=True)
        )
