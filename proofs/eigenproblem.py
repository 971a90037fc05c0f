"""§5.1 and §5.3: the matrix eigenproblem, against integrals over the square."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from math import prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactsat import exact
from exactsat.arithmetic.precision import to_fmpq
from exactsat.bases import BabuskaShen, Legendre
from exactsat.saturation.problems import TEN_PROBLEMS, Problem, read_problem
from proofs.adaptive.theorems import EIGENPROBLEM
from proofs.verdicts import Finding, Verdict

X, Y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
MARGIN = Fraction(1, 10**20)

# An entry of the stiffness matrix, from those of stiffness and mass in x, and of both in y.
Entry = Callable[[fmpq, fmpq, fmpq, fmpq], fmpq]


def check_eigenproblem(
    *,
    degrees: Sequence[tuple[int, int, int]] = ((1, 3, 5), (2, 4, 6)),
    entry: Entry = lambda ax, mx, ay, my: ax * my + mx * ay,
    squared_coefficient: Callable[[Fraction], Fraction] = lambda eigenvalue: eigenvalue,
) -> Finding:
    """The stiffness matrix is a Kronecker sum, and S² is the top eigenvalue of R_r f = λ R_q f.

    `exact` follows the paper's recipe. Against it stand dual norms from integrals over the square,
    in a monomial basis, and the definition of S as a supremum: S² < t just if t R_q - R_r is
    positive definite, which leading minors decide without any eigenvalue.
    """
    for name, (p, q, r) in product(TEN_PROBLEMS, degrees):
        problem, recipe = read_problem(name), exact(name, p, q, r)
        gram_q, gram_r = (_dual_gram(problem, p, n) for n in (q, r))
        below = to_fmpq(squared_coefficient(Fraction(recipe.lower) ** 2) - MARGIN)
        above = to_fmpq(squared_coefficient(Fraction(recipe.upper) ** 2) + MARGIN)
        claims = {
            "the stiffness matrix": _stiffness_matches(problem, q, entry),
            "the matrices R": [gram_q, gram_r]
            == [_matrix(rows) for rows in (recipe.gram_q, recipe.gram_r)],
            "the supremum": _is_definite(gram_q * above - gram_r)
            and not _is_definite(gram_q * below - gram_r),
        }
        if failed := [claim for claim, holds in claims.items() if not holds]:
            return Finding(
                Verdict.REFUTED,
                f"For {name} at (p, q, r) = {p, q, r}, these differ: {', '.join(failed)}.",
                facts={"problem": name, "p": p, "q": q, "r": r, "failed": failed},
            )
    return EIGENPROBLEM.finding(
        "S² is the top eigenvalue wherever S is finite, so that R_V is definite. As a test, for "
        f"the ten problems at (p, q, r) = {' and '.join(map(str, degrees))}, the Kronecker sum "
        "and the matrices R equal those from integrals over the square, and the top eigenvalue is "
        "S² to 20 decimals.",
        facts={"cases": len(TEN_PROBLEMS) * len(degrees)},
    )


def _stiffness_matches(problem: Problem, n: int, entry: Entry) -> bool:
    in_x, in_y = (
        BabuskaShen(n, [end for edge, end in ends.items() if edge in problem.dirichlet])
        for ends in ({1: 1, 3: -1}, {2: 1, 4: -1})
    )
    ax, mx, ay, my = in_x.stiffness(), in_x.mass(), in_y.stiffness(), in_y.mass()
    pairs = list(product(range(len(in_x)), range(len(in_y))))
    basis = [_at(f, X) * _at(g, Y) for f, g in product(in_x.polynomials(), in_y.polynomials())]
    return _stiffness(basis) == fmpq_mat(
        [[entry(ax[i, k], mx[i, k], ay[j, m], my[j, m]) for k, m in pairs] for i, j in pairs]
    )


def _dual_gram(problem: Problem, p: int, n: int) -> fmpq_mat:
    """The energy products of the Galerkin solutions of degree n, one for each Legendre load."""
    factors = {1: 1 - X, 2: 1 - Y, 3: 1 + X, 4: 1 + Y}
    bubble = prod(factors[edge] for edge in problem.dirichlet)
    powers = product(range(n + 1 - problem.x_ends), range(n + 1 - problem.y_ends))
    first = 1 if problem.kind == "C" else 0  # C has no constant load or test function.
    basis = [bubble * X**i * Y**j for i, j in powers][first:]
    legendre = Legendre(p).polynomials()
    if problem.kind == "A":
        loads = [_at(f, X) * _at(g, Y) for f, g in product(legendre, legendre)]
        values = [[_integral(load * v) for load in loads] for v in basis]
    else:
        loads = [_at(g, Y) for g in legendre[first:]]
        values = [[_integral(load * v.subs({"x": 1})) / 2 for load in loads] for v in basis]
    stiffness = _stiffness(basis)
    solutions = stiffness.solve(fmpq_mat(values))
    return solutions.transpose() * stiffness * solutions


def _stiffness(basis: Sequence[fmpq_mpoly]) -> fmpq_mat:
    gradients = [(v.derivative("x"), v.derivative("y")) for v in basis]
    return fmpq_mat(
        [[_integral(ux * vx + uy * vy) for vx, vy in gradients] for ux, uy in gradients]
    )


def _integral(f: fmpq_mpoly) -> fmpq:
    """Over [-1, 1]²."""
    primitive = f.integral("x").integral("y")
    return primitive(1, 1) - primitive(1, -1) - primitive(-1, 1) + primitive(-1, -1)


def _at(f: fmpq_poly, variable: fmpq_mpoly) -> fmpq_mpoly:
    return sum(c * variable**i for i, c in enumerate(f.coeffs()))


def _matrix(rows: Sequence[Sequence[Fraction]]) -> fmpq_mat:
    return fmpq_mat([[to_fmpq(value) for value in row] for row in rows])


def _is_definite(matrix: fmpq_mat) -> bool:
    rows = matrix.tolist()
    return all(
        fmpq_mat([row[:size] for row in rows[:size]]).det() > 0 for size in range(1, len(rows) + 1)
    )
