"""One fully specified coefficient: a problem, three degrees and a rectangle."""

from dataclasses import dataclass
from fractions import Fraction

from exactsat.arithmetic.arguments import read_integer, read_rational
from exactsat.arithmetic.rules import read_degree, read_r
from exactsat.errors import InputError
from exactsat.saturation.problems import Edges, Problem, read_problem

MAX_P = 2_000
MAX_ASPECT = 10**6

Aspect = int | float | str | Fraction


@dataclass(frozen=True)
class Cell:
    """Loads of degree p, measured against test functions of degree q and of degree r.

    r is `math.inf` for the whole Sobolev space.

    The rectangle is `aspect` times as wide as it is high. Pulled back to the square, its
    energy is a constant multiple of ‖∂x v‖² + aspect² ‖∂y v‖².
    """

    problem: Problem
    p: int
    q: int
    r: int | float
    aspect: Fraction

    def __str__(self) -> str:
        shape = "" if self.aspect == 1 else f", aspect {self.aspect}"
        return f"{self.problem.name} at p = {self.p}, q = {self.q}, r = {self.r}{shape}"


def read_cell(
    problem: str,
    p: int | str,
    q: int | str,
    r: int | float | str = "2q",
    aspect: Aspect = 1,
    dirichlet: Edges | None = None,
) -> Cell:
    """The cell that a user's arguments describe. InputError if there is none."""
    parsed = read_problem(problem, dirichlet)
    p = read_integer(p, "p", 0, MAX_P)
    q = read_degree(q, "q", p=p)
    r = read_r(r, p=p, q=q)
    if parsed.kind == "C" and p == 0:
        raise InputError("problem C has no loads at p = 0, as they are mean-free; take p >= 1")
    if q < (least := parsed.lowest_q):
        raise InputError(f"{parsed.name} has no test functions at q = {q}; take q >= {least}")
    return Cell(parsed, p, q, r, read_aspect(aspect))


def read_aspect(value: Aspect) -> Fraction:
    aspect = read_rational(value, "the aspect")
    if aspect <= 0:
        raise InputError(f"the aspect is a width over a height and must be positive, not {value}")
    if not Fraction(1, MAX_ASPECT) <= aspect <= MAX_ASPECT:
        raise InputError(
            f"the aspect is past the limit: it must lie in [1/{MAX_ASPECT}, {MAX_ASPECT}]"
        )
    return aspect
