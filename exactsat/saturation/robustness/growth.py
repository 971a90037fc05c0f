"""Whether a rule keeps the coefficients bounded, from its form alone."""

import heapq
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import count
from typing import NamedTuple

from exactsat.arithmetic.rules import Rule
from exactsat.errors import InputError
from exactsat.saturation.robustness.brackets import Bracket, Bracketing, Unsettled
from exactsat.saturation.robustness.spans import P, Span

MAX_SPANS = 3000
_LONGEST_PERIOD = 200
_RULE_BITS = 20_000  # Far beyond any degree that can be computed, as a rule may turn late.
_MAX_DEGREE_BITS = 600  # Spans that start later than this are not looked at.


class Facts(NamedTuple):
    """What holds on a whole span: q is a whole number, q >= p + margin, and q >= slope · p.

    `is_slow` says that the span is endless and that limsup q/p <= 1 on it.
    """

    margin: int | float = -math.inf
    slope: Fraction = Fraction(0)
    is_slow: bool = False


class RuleForm:
    """What a rule's form proves on spans of degrees."""

    def __init__(self, rule: Rule) -> None:
        self.rule = replace(rule, max_bits=_RULE_BITS)
        self._analyse = cache(self._facts_and_period)

    def q_at(self, p: int) -> int:
        try:
            return self.rule(p=p)
        except InputError as error:
            raise InputError(f"at p = {p}, {error}") from None

    def facts_on(self, span: Span) -> Facts:
        return self._analyse(span)[0]

    def parts_of(self, span: Span, by_residue: bool = True) -> list[Span]:
        """Smaller spans, on which more may show."""
        period = self._analyse(span)[1]
        if by_residue and 1 < period <= _LONGEST_PERIOD and span.count > period**2:
            return span.classes(period)
        return span.halves()

    def _facts_and_period(self, span: Span) -> tuple[Facts, int]:
        margin = self.q_at(span.first) - span.first  # This also finds a rule that is no degree.
        if span.count == 1:
            return Facts(margin), 1
        bracketing = Bracketing(span)
        try:
            return _facts_of(bracketing.bracket(self.rule.tree), span), bracketing.period
        except Unsettled:
            return Facts(), bracketing.period


def _facts_of(q: Bracket, span: Span) -> Facts:
    if not q.is_whole:
        return Facts()
    margin, slope = (q.low - P).least_on(span), (q.low / P).least_on(span)
    return Facts(
        math.ceil(margin) if margin > -math.inf else -math.inf,
        Fraction(max(slope, 0)),
        span.last is None and (q.high / P).limit <= 1,
    )


@dataclass
class Growth:
    """The outcome for all p >= start, where a cell is finite just if q >= p + `least_margin`.

    `infinite_at` is the first p found with an infinite cell. Otherwise `spans` cover the degrees,
    if `is_complete`: all their cells are finite, and q/p stays above a slope > 1 on the endless
    ones that are not slow. `is_slow` says that liminf q/p <= 1.
    """

    spans: list[Span]
    infinite_at: int | None = None
    is_slow: bool = False
    is_complete: bool = False


def prove_growth(form: RuleForm, start: int, least_margin: int) -> Growth:
    """Split the degrees, lowest first, until the form settles each part or the work runs out."""
    growth, order = Growth([]), count()
    waiting = [(start, next(order), Span(start))]
    for _ in range(MAX_SPANS):
        first, _, span = heapq.heappop(waiting)
        if first.bit_length() > _MAX_DEGREE_BITS:
            break
        if form.q_at(first) < max(first + least_margin, 1):
            growth.infinite_at = first
            break
        facts = form.facts_on(span)
        growth.is_slow = growth.is_slow or facts.is_slow
        is_finite = span.count == 1 or first > 0 and facts.margin >= least_margin
        if is_finite and (span.last is not None or facts.is_slow or facts.slope > 1):
            growth.spans.append(span)
        else:
            for part in form.parts_of(span):
                heapq.heappush(waiting, (part.first, next(order), part))
        if not waiting:
            growth.is_complete = True
            break
    return growth
