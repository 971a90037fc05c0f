"""`bound`: is a rule q(p) safe at every degree, and with what constant?"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, cast

from exactsat.arithmetic.arguments import read_digits, read_integer
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.lists import OneOrMore
from exactsat.arithmetic.rules import MAX_DEGREE, Rule
from exactsat.arithmetic.shown import Shown, read_view
from exactsat.messages import remark
from exactsat.quantities.workers import read_jobs
from exactsat.saturation.cell import Aspect, read_aspect
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import smallest_finite_q
from exactsat.saturation.lists import read_problem_names
from exactsat.saturation.problems import Problem, read_problem
from exactsat.saturation.robustness.growth import Growth, RuleForm, prove_growth
from exactsat.saturation.robustness.supremum import Supremum, Witness

MAX_START = 10**12


class Attained(NamedTuple):
    problem: str
    p: int


@dataclass(frozen=True, repr=False)
class Bound(Enclosure):
    """An enclosure of the supremum of S, over the problems and all p >= `start`, with r = ∞.

    `bounded` is None if the theorems or the rule's form do not decide it. Unless it is True,
    `upper` is infinite and `reason` says why. `attained` is the cell that gives `lower`.
    `cells` are those that were certified; all others are left to the theorems.
    """

    __module__ = "exactsat"

    rule: str
    start: int
    aspect: Fraction
    bounded: bool | None
    attained: Attained
    reason: str | None
    cells: tuple[Coefficient, ...] = field(default=(), compare=False)

    @property
    def theorem_from(self) -> int | None:
        """The degree from which `upper` rests on the theorems alone; None if it is infinite."""
        if self.upper == math.inf:
            return None
        return max((cell.p + 1 for cell in self.cells), default=self.start)

    def __repr__(self) -> str:
        return f"<sup S for q={self.rule}, p>={self.start}: {self}, bounded={self.bounded}>"

    def _latex_name(self) -> str:
        return rf"\sup_{{p \ge {self.start}}} S"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of `exactsat bound`."""
        ends = super().to_dict()
        return {
            "rule": self.rule,
            "from": self.start,
            "aspect": exact_text(self.aspect),
            "bounded": self.bounded,
            **{name: ends[name] for name in ("lower", "upper", "value")},
            "attained": self.attained._asdict(),
            "reason": self.reason,
            "cells": [cell.to_dict() for cell in self.cells],
            "theorem_from": self.theorem_from,
        }


def bound(
    q: int | str,
    *,
    problems: OneOrMore | None = None,
    start: int | str = 2,
    aspect: Aspect = 1,
    digits: int | str = 10,
    jobs: int | str | None = None,
    round: str = "nearest",
    squared: bool = False,
) -> Bound:
    """The largest true coefficient over the `problems` (default: the ten) and all p >= start.

    `q` is a rule in p. Certified cells cover the lowest degrees, and the theorems of
    docs/proofs/robustness.md the others. The digits are decided only if the theorems put every
    other degree below a certified cell. The answer does not depend on the number of `jobs`.

    >>> found = bound("2p", problems="A5", digits=6)
    >>> found.bounded, found.value, found.attained
    (True, '1.07781', Attained(problem='A5', p=3))
    """
    view = read_view(round, squared)
    text = q if isinstance(q, str) else str(read_integer(q, "q", 0, MAX_DEGREE))
    form = RuleForm(Rule.parse(text, "q", ["p"]))
    start, digits = read_integer(start, "the first p", 0, MAX_START), read_digits(digits)
    shape, workers = read_aspect(aspect), None if jobs is None else read_jobs(jobs)
    chosen = list(map(read_problem, read_problem_names(problems)))
    first = _first_degree_with_loads(chosen, start, problems is not None)
    neediest = max(chosen, key=lambda problem: (_least_margin(problem), len(problem.dirichlet)))
    growth = prove_growth(form, first, _least_margin(neediest))
    bounded, reason = _verdict(growth, form, chosen, neediest)

    upper: Fraction | float = math.inf
    cells: tuple[Coefficient, ...] = ()
    if growth.infinite_at is not None:
        witness = Witness(math.inf, neediest.name, growth.infinite_at)
    else:
        supremum = Supremum(form, chosen, shape, workers)
        supremum.certify_first_cells(first)
        if bounded:
            supremum.search(growth.spans)
        supremum.sharpen(digits)
        if bounded and not view.is_plain:
            so_far = Enclosure(supremum.witness.lower, supremum.upper, digits)
            if so_far.decided and not Shown.of(so_far, digits, view).is_settled:
                supremum.sharpen(digits + 10)
        witness, upper = supremum.witness, supremum.upper if bounded else math.inf
        cells = supremum.cells
    if bounded and upper == math.inf:
        reason = "every cell is finite, but some have no bound by a theorem and are too large"
    attained = Attained(witness.problem, witness.p)
    found = Bound(
        witness.lower, upper, digits, form.rule.text, start, shape, bounded, attained, reason, cells
    )
    return found if view.is_plain else cast(Bound, Shown.of(found, digits, view))


def _first_degree_with_loads(problems: list[Problem], start: int, were_named: bool) -> int:
    kinds = {problem.kind for problem in problems}
    if start == 0 and "C" in kinds and were_named:
        remark("problem C is left out at p = 0, where it has no loads")
    return max(start, 1) if kinds == {"C"} else start


def _least_margin(problem: Problem) -> int:
    """The least q - p that makes S finite."""
    return smallest_finite_q(problem, 1) - 1


def _verdict(
    growth: Growth, form: RuleForm, problems: list[Problem], neediest: Problem
) -> tuple[bool | None, str | None]:
    """Whether the supremum is finite, and the reason unless it is."""
    if (p := growth.infinite_at) is not None:
        return False, (
            f"at p = {p} the rule gives q = {form.q_at(p)}, and {neediest.name} is infinite "
            f"unless q >= {smallest_finite_q(neediest, p)}"
        )
    slow = "q/p comes arbitrarily near 1 or falls below it"
    if growth.is_slow and any(problem.name == "A5" for problem in problems):
        return False, f"{slow}, and A5 has S² > p / (8(q - p))"
    if growth.is_slow:
        return None, f"{slow}; the theorems then decide only A5, which is unbounded"
    if not growth.is_complete:
        need = f"q >= p + {_least_margin(neediest)}"
        return None, f"the rule's form does not settle its growth, or that it is whole with {need}"
    return True, None
