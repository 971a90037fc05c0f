"""`constant`: a named constant of an element, to N correctly rounded digits."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.errors import InputError, Undecided
from exactsat.forms.constants.request import Request, read_request
from exactsat.forms.elements import Point
from exactsat.forms.solving import Problem, prove_rational_square, solve
from exactsat.messages import forecast

_SECONDS_WORTH_WORKERS = 1.0


@dataclass(frozen=True, repr=False)
class Constant(Enclosure):
    """lower <= C <= upper for the constant that `definition` states. It is never squared."""

    __module__ = "exactsat"

    _request: Request

    @property
    def constant(self) -> str:
        return self._request.name

    @property
    def element(self) -> str:
        return self._request.shape

    @property
    def vertices(self) -> tuple[Point, ...]:
        return self._request.vertices

    @property
    def p(self) -> int:
        return self._request.degrees[0]

    @property
    def q(self) -> int | None:
        return self._degrees.get("q")

    @property
    def r(self) -> int | None:
        return self._degrees.get("r")

    @property
    def definition(self) -> str:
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
        return rf"C_{{\text{{{self.constant}}}}}({', '.join(map(str, self._request.degrees))})"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one entry of `exactsat constant`."""
        vertices = [list(map(exact_text, point)) for point in self.vertices]
        fields = {"constant": self.constant, "element": self.element, "vertices": vertices}
        return fields | self._degrees | {"definition": self.definition} | super().to_dict()


def constant(
    name: str,
    element: str,
    p: int | str,
    *,
    q: int | str | None = None,
    r: int | str | None = None,
    vertices: Any = None,
    digits: int | str = 30,
) -> Constant:
    """trace, markov, supg, nitsche, inf-sup or saturation, with its definition.

    The element is an interval, triangle, square, tetrahedron or cube. `vertices` are those of a
    simplex, or two opposite corners of a box. Only saturation takes `q` and `r` (default 2q).

    >>> constant("trace", "interval", 7, digits=5)
    <trace = 6.0000: sup ‖v‖_∂T / ‖v‖ over v in Q_7, in L² norms on T = [-1, 1]>
    """
    request, digits = read_request(name, element, p, q, r, vertices), read_digits(digits)
    if not (found := _best_effort(request, digits)).decided:
        raise Undecided("the rounding is undecided at the cap on precision", found)
    return found


def constants(requests: Sequence[Request], digits: int, jobs: int | str | None) -> list[Constant]:
    """All are checked against the limits first. One that stays undecided has its best enclosure."""
    seconds = {request: _approx_seconds(request, digits) for request in requests}
    task = partial(_best_effort, digits=digits)
    if len(requests) == 1 and jobs is None:  # The workers' module takes time to load.
        return list(map(task, requests))
    from exactsat.quantities.workers import approx_wait, read_jobs, run_tasks

    is_short = jobs is None and sum(seconds.values()) < _SECONDS_WORTH_WORKERS
    longest_first = sorted(seconds, key=seconds.__getitem__, reverse=True)
    workers = 1 if is_short else read_jobs(jobs)
    forecast(approx_wait(seconds.values(), workers))
    found = dict(run_tasks(task, longest_first, "degrees", workers))
    return [found[request] for request in requests]


def _approx_seconds(request: Request, digits: int) -> float:
    try:
        return request.problem().approx_seconds(digits)
    except InputError as refusal:
        raise InputError(f"at p = {request.degrees[0]}, {refusal}") from None


def _best_effort(request: Request, digits: int) -> Constant:
    try:
        found = solve(request.problem(), digits)
    except Undecided as undecided:
        found = undecided.best
    return Constant(found.lower, found.upper, digits, request)
