"""The smallest q at which the saturation coefficients stay below a bound."""

import math
from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import count
from typing import Any

from exactsat.arithmetic.arguments import read_digits, read_integer, read_rational
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.lists import OneOrMore
from exactsat.arithmetic.precision import bits_for
from exactsat.arithmetic.rounding import parse_end
from exactsat.arithmetic.rules import read_r
from exactsat.arithmetic.shown import View, read_view
from exactsat.errors import InputError, Undecided, listed
from exactsat.messages import remark, track
from exactsat.quantities.showing import show_one
from exactsat.quantities.sweep import narrow
from exactsat.saturation.cell import C_HAS_NO_LOADS, MAX_P, Aspect, Cell, read_aspect
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import degenerate_coefficient, smallest_finite_q
from exactsat.saturation.limits import require_affordable
from exactsat.saturation.lists import read_degrees, read_problem_names
from exactsat.saturation.problems import Problem, read_problem

MAX_SEARCHED_Q = 10_000
MAX_SCANNED = 300
MAX_COMPARISON_DIGITS = 400


@dataclass(frozen=True, repr=False)
class MinimalDegree:
    """The least degree `q` with S <= `bound` for all the problems, at loads of degree `p`.

    `at_q` has each problem's coefficient at q, all at most the bound. `below_q` is one at q - 1
    that exceeds it; it is infinite if q - 1 leaves a load unseen or has no test functions.
    """

    __module__ = "exactsat"

    p: int
    q: int
    bound: Fraction
    at_q: tuple[Coefficient, ...]
    below_q: Coefficient

    def __repr__(self) -> str:
        return f"<smallest q for p={self.p} and S <= {exact_text(self.bound)}: {self.q}>"

    def _repr_markdown_(self) -> str:
        bound = exact_text(self.bound)
        aspect = self.below_q.aspect
        shape = "" if aspect == 1 else f" at aspect {exact_text(aspect)}"
        heading = f"The smallest q with S ≤ {bound} for p = {self.p}{shape} is **{self.q}**."
        verdicts = [(s, "yes") for s in self.at_q] + [(self.below_q, "no")]
        rows = [
            f"| {s.problem} | {s.q} | {s.r} | {s} | {verdict} |".replace("inf", "∞")
            for s, verdict in verdicts
        ]
        columns = [f"| problem | q | r | S | S ≤ {bound} |", "|:--|--:|--:|--:|:--|"]
        return "\n".join([heading, "", *columns, *rows])

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one entry of `exactsat min-q`."""
        return {
            "p": self.p,
            "q": self.q,
            "bound": exact_text(self.bound),
            "at_q": [coefficient.to_dict() for coefficient in self.at_q],
            "below_q": self.below_q.to_dict(),
        }


def min_q(
    p: int | str,
    bound: float | str | Fraction,
    *,
    problems: OneOrMore | None = None,
    r: int | float | str = math.inf,
    aspect: Aspect = 1,
    digits: int | str = 10,
    round: str = "nearest",
    squared: bool = False,
) -> MinimalDegree:
    """The smallest q with S <= bound for all the `problems` (default: the ten), with proof.

    Degrees too low to see every load are passed over, with a remark if r = q gives them S = 1.
    InputError if no q can meet the bound, and Undecided if none up to `MAX_SEARCHED_Q` does.

    >>> min_q(4, "1.05").q
    8
    """
    view = read_view(round, squared)
    return shown_degree(Search(p, bound, problems, r, aspect, digits).run(), view)


def shown_degree(found: MinimalDegree, view: View) -> MinimalDegree:
    """With its coefficients squared or rounded to a side. The bound stays one on S."""

    def shown(s: Any) -> Any:
        return show_one(Cell(read_problem(s.problem), s.p, s.q, s.r, s.aspect), s, view)

    if view.is_plain:
        return found
    return replace(found, at_q=tuple(map(shown, found.at_q)), below_q=shown(found.below_q))


def searches_for(degrees: OneOrMore, *request: Any) -> list["Search"]:
    """One search for each degree, so that all are checked before the first one runs."""
    return [Search(p, *request) for p in read_degrees(degrees)]


class Search:
    """The request of `min_q`, checked against the limits."""

    def __init__(
        self,
        p: int | str,
        bound: float | str | Fraction,
        problems: OneOrMore | None,
        r: int | float | str,
        aspect: Aspect,
        digits: int | str,
    ) -> None:
        self.p, self.digits = read_integer(p, "p", 0, MAX_P), read_digits(digits)
        self.bound, self.aspect = read_rational(bound, "the bound"), read_aspect(aspect)
        asked = read_problem_names(problems)
        names = [name for name in asked if name != "C" or self.p > 0]
        if not names:
            raise InputError(C_HAS_NO_LOADS)
        if problems is not None and names != asked:
            remark("problem C is left out at p = 0, where it has no loads")
        self.problems = list(map(read_problem, names))
        # B4 tends to be the hardest, and after it the others often need one comparison each.
        self.order = sorted(self.problems, key=lambda x: (x.kind != "B", -len(x.dirichlet)))
        self.r = r
        self.start = max(smallest_finite_q(problem, self.p) for problem in self.problems)
        self.r_is_fixed = not (isinstance(r, str) and "q" in r.lower())
        self.compare = cache(self._compare)
        self._require_possible()

    def _require_possible(self) -> None:
        if self.bound < 1:
            raise InputError("no q can meet a bound below 1, as S >= 1 always; raise the bound")
        if self.r_is_fixed and (r := read_r(self.r, p=self.p, q=0)) < self.start:
            raise InputError(
                f"r = {r} cannot see all loads of degree {self.p}; take r >= {self.start}"
            )
        q = max(self.start, 2) if self.bound == 1 and self.p == 0 else self.start
        for problem in self.problems:
            cell = self._cell(problem, q)
            if degenerate_coefficient(cell, self.digits) is not None:
                continue
            if self.bound == 1 and cell.r == math.inf:
                raise InputError(
                    f"no q gives S = 1 for {problem.name} at p = {self.p}: some solution is "
                    "singular at a corner, so no polynomial degree holds it; take a bound above 1"
                )
            require_affordable(cell, bits_for(self.digits), self.digits)

    def _cell(self, problem: Problem, q: int) -> Cell:
        # Below `start` a rule for r may make no sense, and S is infinite for every r > q.
        r = read_r(self.r, p=self.p, q=max(q, self.start))
        return Cell(problem, self.p, q, r, self.aspect)

    def _compare(self, problem: Problem, q: int) -> Coefficient:
        """S, to enough digits that even its printed enclosure lies on one side of the bound."""
        cell = self._cell(problem, q)
        found = {cell: cell.enclose(self.digits)}

        def straddling() -> list[Cell]:
            lower, upper = (parse_end(found[cell].to_dict()[end]) for end in ("lower", "upper"))
            return [cell] if lower <= self.bound < upper else []

        doubled = (self.digits << k for k in range(1, MAX_COMPARISON_DIGITS.bit_length() + 1))
        narrow(found, straddling, (min(digits, MAX_COMPARISON_DIGITS) for digits in doubled))
        if straddling():
            raise Undecided(f"{found[cell]!r} is too close to the bound to compare", found[cell])
        return found[cell]

    def _exceeding(self, q: int, problems: list[Problem]) -> Coefficient | None:
        results = (self.compare(problem, q) for problem in problems)
        return next((result for result in results if result.lower > self.bound), None)

    def run(self) -> MinimalDegree:
        if trivial := self._passed_over_with_r_equal_q():
            remark(
                f"at p = {self.p}, the search passes over q = {listed(trivial)}: there r = q "
                f"gives S = 1, within the bound, but it takes q >= {self.start} to see every load"
            )
        q = self._bisect() if self.r_is_fixed else self._scan()
        at_q = tuple(self.compare(problem, q) for problem in track(self.problems, "problems"))
        # An infinite coefficient is the cheapest witness, and the only one below `start`.
        order = sorted(self.order, key=lambda x: smallest_finite_q(x, self.p) < q)
        below = self._exceeding(q - 1, order)
        if below is None or any(result.upper > self.bound for result in at_q):
            raise AssertionError("the search contradicts its own enclosures")
        return MinimalDegree(self.p, q, self.bound, at_q, below)

    def _passed_over_with_r_equal_q(self) -> list[int]:
        """The degrees below `start` that meet the bound: any r > q makes some S infinite there.

        A fixed r has none, as it is at least `start`.
        """
        degrees = []
        for q in range(max(problem.lowest_q for problem in self.problems), self.start):
            with suppress(InputError):  # The rule need not give a degree here.
                if read_r(self.r, p=self.p, q=q) == q:
                    degrees.append(q)
        return degrees

    def _bisect(self) -> int:
        """At a fixed r, S falls as q grows. So each problem can only push q further up."""
        r = read_r(self.r, p=self.p, q=0)
        q, last = self.start, int(min(r, MAX_SEARCHED_Q))
        for problem in track(self.order, "problems"):
            q = _first_true(lambda n, x=problem: self._exceeding(n, [x]) is None, q, last)  # type: ignore[misc]
            if q > last:
                raise self._out_of_reach(last, [problem])
        return q

    def _scan(self) -> int:
        """If r depends on q, S need not fall. So every smaller q is tried."""
        degrees = range(self.start, self.start + MAX_SCANNED)
        for q in track(degrees, "degrees"):
            if self._exceeding(q, self.order) is None:
                return q
        raise self._out_of_reach(degrees[-1], self.order)

    def _out_of_reach(self, q: int, problems: list[Problem]) -> Undecided:
        return Undecided(
            f"at p = {self.p}, no q up to the cap of {q} meets the bound, as the enclosure "
            "at the cap shows; take a larger bound",
            self._exceeding(q, problems),
        )


def _first_true(holds: Callable[[int], bool], first: int, last: int) -> int:
    """The least n in [first, last] from which on `holds`; last + 1 if there is none."""
    failing = first - 1
    for step in count():
        holding = min(first - 1 + 2**step, last)
        if holds(holding):
            break
        if holding == last:
            return last + 1
        failing = holding
    return bisect_left(range(holding), True, failing + 1, key=holds)
