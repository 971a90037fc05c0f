"""Exact calculus with polynomials on rectangles, and the Poisson problem on the square [-1, 1]²."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from math import prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from exactsat.arithmetic.rounding import decimal_text, round_significant

Field = tuple[fmpq_mpoly, fmpq_mpoly]
Box = tuple[fmpq, fmpq, fmpq, fmpq]  # x0, y0, x1, y1; an edge is a box without width or height.

X, Y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
ONE = X**0
SQUARE: Box = (fmpq(-1), fmpq(-1), fmpq(1), fmpq(1))
NORMALS = {1: (1, 0), 2: (0, 1), 3: (-1, 0), 4: (0, -1)}  # Of the edges e1, ..., e4.
CORNERS = ((1, 2), (2, 3), (3, 4), (4, 1))  # A corner is named by the edges that meet there.


def integrate(f: fmpq_mpoly, box: Box = SQUARE) -> fmpq:
    """The integral over a rectangle by area, or over an edge by length."""
    in_x, in_y = _moments(box, max(f.degrees()))
    return sum((c * in_x[i] * in_y[j] for (i, j), c in f.terms()), fmpq(0))


@lru_cache(maxsize=1024)
def _moments(box: Box, degree: int) -> list[list[fmpq]]:
    return [
        [a ** (k - 1) if a == b else (b**k - a**k) / k for k in range(1, degree + 2)]
        for a, b in (box[::2], box[1::2])
    ]


def side(box: Box, edge: int) -> Box:
    x0, y0, x1, y1 = box
    return ((x1, y0, x1, y1), (x0, y1, x1, y1), (x0, y0, x0, y1), (x0, y0, x1, y0))[edge - 1]


def trace(f: fmpq_mpoly, edge: int, box: Box = SQUARE) -> fmpq_mpoly:
    x, y, _, _ = side(box, edge)
    return f.subs({"x": x} if edge % 2 else {"y": y})


def normal_trace(flux: Field, edge: int, box: Box = SQUARE) -> fmpq_mpoly:
    return trace(dot(flux, NORMALS[edge]), edge, box)


def gradient(f: fmpq_mpoly) -> Field:
    return f.derivative("x"), f.derivative("y")


def divergence(flux: Field) -> fmpq_mpoly:
    return flux[0].derivative("x") + flux[1].derivative("y")


def dot(first: Field, second: Field) -> fmpq_mpoly:
    return first[0] * second[0] + first[1] * second[1]


def energy(f: fmpq_mpoly) -> fmpq:
    """‖∇f‖² on the square."""
    return integrate(dot(gradient(f), gradient(f)))


def monomials(degree_x: int, degree_y: int) -> list[fmpq_mpoly]:
    return [X**i * Y**j for i, j in product(range(degree_x + 1), range(degree_y + 1))]


def vanishing_on(edges: Iterable[int]) -> fmpq_mpoly:
    """The simplest polynomial that is zero on these edges of the square."""
    return prod(((1 - dot((X, Y), NORMALS[edge])) / 2 for edge in edges), start=ONE)


def corner_hat(corner: tuple[int, int]) -> fmpq_mpoly:
    return vanishing_on(set(NORMALS) - set(corner))


def gram(fields: Sequence[Field]) -> fmpq_mat:
    return fmpq_mat([[integrate(dot(a, b)) for b in fields] for a in fields])


@cache
def space(degree: int, dirichlet: tuple[int, ...]) -> tuple[list[fmpq_mpoly], fmpq_mat]:
    """A basis of the members of Q_degree that vanish on these edges, and its stiffness matrix."""
    factor = vanishing_on(dirichlet)
    basis = [factor * m for m in monomials(*(degree - int(d) for d in factor.degrees()))]
    return basis, gram([gradient(v) for v in basis])


def solve(load: fmpq_mpoly, degree: int, dirichlet: tuple[int, ...] = (1, 2, 3, 4)) -> fmpq_mpoly:
    """The Galerkin solution. Its energy bounds the load's squared dual norm from BELOW."""
    basis, stiffness = space(degree, dirichlet)
    if not basis:
        return 0 * ONE
    weights = stiffness.solve(fmpq_mat([[integrate(load * v)] for v in basis]))
    return sum(w * v for w, v in zip(weights.entries(), basis, strict=True))


def flux_bound(flux: Field, load: fmpq_mpoly, dirichlet: Iterable[int]) -> fmpq:
    """‖σ‖², which bounds the load's squared dual norm from ABOVE, once σ is seen to balance it.

    If -div σ = load, and σ·n = 0 off the Dirichlet edges, then ⟨load, v⟩ = ⟨σ, ∇v⟩ ≤ ‖σ‖ ‖∇v‖.
    """
    leaks = (normal_trace(flux, edge) for edge in set(NORMALS) - set(dirichlet))
    if divergence(flux) + load != 0 or any(leak != 0 for leak in leaks):
        raise ArithmeticError("the flux is not equilibrated, so it bounds nothing")
    return integrate(dot(flux, flux))


def decimal(x: fmpq, mode: Callable[[Fraction], int], digits: int = 4) -> str:
    """`mode` is `math.floor` for a lower bound and `math.ceil` for an upper bound."""
    return decimal_text(round_significant(Fraction(int(x.p), int(x.q)), digits, mode))
