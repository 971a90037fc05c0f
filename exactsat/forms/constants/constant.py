"""`constant`: a named constant of an element, to N correctly rounded digits."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.shown import read_view
from exactsat.errors import Undecided
from exactsat.forms.constants.request import Request, read_request
from exactsat.forms.elements import Point
from exactsat.forms.solving import Problem, prove_rational_square, solve
from exactsat.quantities.showing import show_one


@dataclass(frozen=True, repr=False)
class Constant(Enclosure):
    """An enclosure of the named constant that `definition` states."""

    __module__ = "exactsat"

    _request: Request

    @classmethod
    def _proven(cls, request: Request, digits: int) -> "Constant":
        try:
            found = solve(request.problem(), digits)
        except Undecided as undecided:
            best = cls(undecided.best.lower, undecided.best.upper, digits, request)
            cause = "the rounding is undecided at the cap on precision"
            cause = cause if request.degrees else str(undecided)
            raise Undecided(cause, best) from None
        return cls(found.lower, found.upper, digits, request)

    @property
    def constant(self) -> str:
        """Its name, such as "trace"."""
        return self._request.name

    @property
    def element(self) -> str:
        """The shape, such as "triangle"."""
        return self._request.shape

    @property
    def vertices(self) -> tuple[Point, ...]:
        """The exact corners; a box may have just two opposite ones."""
        return self._request.vertices

    @property
    def facet(self) -> int | None:
        """The number of the one facet, if one was chosen."""
        return self._request.facet

    @property
    def p(self) -> int | None:
        """The degree, or None over H¹."""
        return self._degrees.get("p")

    @property
    def q(self) -> int | None:
        """The lower degree of saturation's two solutions, or None."""
        return self._degrees.get("q")

    @property
    def r(self) -> int | None:
        """The higher degree of saturation's two solutions, or None."""
        return self._degrees.get("r")

    @property
    def definition(self) -> str:
        """The ratio, its spaces and the element, in words."""
        return self._request.definition()

    @property
    def _degrees(self) -> dict[str, int]:
        return dict(zip("pqr", self._request.degrees, strict=False))

    @property
    def _problem(self) -> Problem:
        return self._request.problem()

    @cached_property
    def _exact_square(self) -> Fraction | None:
        return prove_rational_square(self._problem, self)

    def __repr__(self) -> str:
        return f"<{self.constant} = {self}: {self.definition}>"

    def _latex_name(self) -> str:
        degrees = ", ".join(map(str, self._request.degrees))
        return rf"C_{{\text{{{self.constant}}}}}" + f"({degrees})" * bool(degrees)

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one entry of `exactsat constant`."""
        fields = self._request.fields()
        facet = {"facet": fields.pop("facet")}
        return fields | super().to_dict() | facet


class _NotGiven(int):
    """A default that can be told from the same number, given by the caller."""


_USUAL_DIGITS = _NotGiven(30)


def constant(
    name: str,
    element: str,
    p: int | str | None = None,
    *,
    facet: int | str | None = None,
    q: int | str | None = None,
    r: int | str | None = None,
    vertices: Any = None,
    digits: int | str = _USUAL_DIGITS,
    round: str = "nearest",
    squared: bool = False,
) -> Constant:
    """A named constant of an element, such as trace or penalty, with its definition.

    The element is an interval, triangle, square, tetrahedron, cube or prism. `vertices` are all
    its corners, or two opposite ones of a box. Only saturation takes `q` and `r` (default 2q).
    A constant over H¹ takes no p, and has 8 `digits` by default; the others have 30.
    `round` and `squared` are those of `certify`.

    >>> constant("trace", "interval", 7, digits=5)
    <trace = 6.0000: sup ‖v‖_∂T / ‖v‖ over v in Q_7, in L² norms on T = [-1, 1]>
    """
    from exactsat.forms.constants.family import FAMILIES  # It imports this module.

    request, view = read_request(name, element, p, q, r, vertices, facet), read_view(round, squared)
    wanted = request.problem().default_digits if digits is _USUAL_DIGITS else read_digits(digits)
    return show_one(FAMILIES[request.name](request), Constant._proven(request, wanted), view)
