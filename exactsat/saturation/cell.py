"""One fully specified coefficient: a problem, three degrees and a rectangle."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactsat.arithmetic.arguments import read_integer, read_rational
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.precision import bits_for
from exactsat.arithmetic.rules import read_degree, read_r
from exactsat.errors import InputError
from exactsat.quantities.family import Fields, Parameter, Quantity, Words
from exactsat.saturation.problems import TEN_PROBLEMS, Edges, Problem, read_problem

if TYPE_CHECKING:
    from exactsat.saturation.coefficient import Coefficient

MAX_P = 2_000
MAX_ASPECT = 10**6
C_HAS_NO_LOADS = "problem C has no loads at p = 0, as they are mean-free; take p >= 1"

Aspect = int | float | str | Fraction


@dataclass(frozen=True)
class Cell(Quantity):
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

    name = "coefficient"
    words = Words("S", "S", "Saturation coefficients S.", "Saturation coefficients $S$.")
    parameters = {
        "problem": Parameter("names"),
        "p": Parameter("numbers"),
        "q": Parameter("rules"),
        "r": Parameter("rules", "2q"),
        "aspect": Parameter("text", "1"),
        "dirichlet": Parameter("text", ""),
    }
    least = Fraction(1)

    def __str__(self) -> str:
        shape = "" if self.aspect == 1 else f", aspect {self.aspect}"
        return f"{self.problem.name} at p = {self.p}, q = {self.q}, r = {self.r}{shape}"

    # The mathematics builds on this module, so the methods import it when they are called.

    @classmethod
    def read(cls, **values: Any) -> "Cell":
        return read_cell(**values)

    def fields(self) -> Fields:
        degrees = {"p": self.p, "q": self.q, "r": self.r if isinstance(self.r, int) else "inf"}
        return {"problem": self.problem.name, **degrees, "aspect": exact_text(self.aspect)}

    def approx_seconds(self, digits: int, is_local: bool = True) -> float:
        from exactsat.saturation.degenerate import degenerate_coefficient
        from exactsat.saturation.limits import require_affordable

        if degenerate_coefficient(self, digits) is not None:
            return 0
        return require_affordable(self, bits_for(digits), digits, is_local)

    def rank(self, seconds: float) -> tuple[Any, ...]:
        """Neighbours in this order share their work in one dimension, through the caches."""
        return self.aspect, self.p, self.q, self.r, self.problem.y_ends

    def enclose(self, digits: int) -> "Coefficient":
        from exactsat.saturation.certify import certify_cell

        return certify_cell(self, digits)

    def result(self, bounds: Enclosure, notes: Mapping[str, Any]) -> "Coefficient":
        from exactsat.saturation.coefficient import Coefficient

        own = {name: notes.get(name) for name in ("reason", "smallest_finite_q")}
        return Coefficient._of(self, bounds.lower, bounds.upper, bounds.digits, **own)

    def _slips(self) -> Iterator[Fields]:
        has_rule = self.r != math.inf and self.r % self.q == 0
        for q in (self.q + 1, self.q - 1):
            yield {"q": q}
            yield {"q": q, "r": self.r // self.q * q} if has_rule else {}
        yield from super()._slips()
        yield from ({"r": rule} for rule in ("2q", "4q", "inf", "8q"))
        yield {"aspect": 1 / self.aspect}
        yield {"aspect": 1}
        yield from ({"problem": name} for name in TEN_PROBLEMS)

    def exact_square(self) -> Fraction | None:
        from exactsat.saturation.exact import exact_coefficient, within_exact_limits

        return exact_coefficient(self, 1)._exact_square if within_exact_limits(self) else None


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
        raise InputError(C_HAS_NO_LOADS)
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
