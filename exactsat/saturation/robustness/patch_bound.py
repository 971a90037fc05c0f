"""ρ of Lemma C in docs/proofs/contraction.md: at one degree, and for all degrees of a rule."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import count, product

from flint import fmpq_poly

from exactsat.arithmetic.precision import enclose_sqrt
from exactsat.arithmetic.rounding import round_significant
from exactsat.arithmetic.rules import Rule
from exactsat.errors import InputError
from exactsat.mesh import PatchShape, PatchType
from exactsat.saturation.robustness.brackets import Bracket, Bracketing, Unsettled
from exactsat.saturation.robustness.chain_sums import chain_sums
from exactsat.saturation.robustness.growth import RuleForm, prove_growth
from exactsat.saturation.robustness.spans import P, RationalFunction, Span

Upper = Fraction | float  # An upper bound, which is inf if none shows.

FIRST_DEGREE = 2
_MAX_SPLITS, _MAX_SHARP_SPANS = 60, 60
_NEAR_ENOUGH = 1 + Fraction(1, 10**4)


def corner_factor(shape: PatchShape) -> int:
    """Γ: 2 if three squares, and no fourth, meet at a corner, and else 1."""
    corners = Counter((x + i, y + j) for x, y in shape.squares for i in (0, 1) for j in (0, 1))
    return 2 if 3 in corners.values() else 1


def enclose_gammas(ends: tuple[fmpq_poly, fmpq_poly], mu: int, span: Span) -> list[Upper]:
    """γ₁ to γ₄ on the span, if the chains through the nodes p and p + 1 have these `ends`."""
    p = P.top if span.count > 1 else fmpq_poly([span.first])
    chains = [chain_sums(p + i, end, mu) for i, end in enumerate(ends)]
    terms = [
        (b_j * j.r, b_j * i.m * i.v / j.m, b_j * i.m + b_i * j.m, i.q / j.m)
        for i, j in product(chains, repeat=2)
        for b_i, b_j in product(i.slopes, j.slopes)
    ]
    return [max(f.most_on(span) for f in column) for column in zip(*terms, strict=True)]


def _squared_constant(gammas: list[Upper], mu: int, corners: int) -> Upper:
    if math.inf in gammas:
        return math.inf
    first, second, third, fourth = (Fraction(max(gamma, 0)) for gamma in gammas)
    roots = root_above(first) + root_above(second + corners * third * fourth)
    return mu**2 + mu * roots**2


def root_above(x: Fraction) -> Fraction:
    return enclose_sqrt(x, x, 40)[1]


def squared_constant_at(p: int, m: int, mu: int, corners: int) -> Upper:
    """An upper bound on ρ(p, m)², for 1 <= p <= m - 2."""
    is_odd = (m - p) % 2
    ends = fmpq_poly([m + is_odd]), fmpq_poly([m + 1 - is_odd])
    return _squared_constant(enclose_gammas(ends, mu, Span(p, p)), mu, corners)


def _closed_form_on(span: Span, low: RationalFunction) -> Upper:
    """A bound on ρ² for all p of the span, and any whole m >= low(p) with m >= p + 2."""
    if not (twice_g := low - P - 1).least_on(span) > 0:
        return math.inf
    return 4 + max(((P * 8 + 20) / x).most_on(span) for x in (twice_g, P + 1))


def _squared_constant_on(span: Span, low: RationalFunction, mu: int, corners: int) -> Upper:
    """The same from the γ's, which is sharper and slower."""
    if (m := _whole_line_below(low, span)) is None:
        return math.inf
    parities = (enclose_gammas(ends, mu, span) for ends in ((m, m + 1), (m + 1, m)))
    return max(_squared_constant(gammas, mu, corners) for gammas in parities)


def _whole_line_below(low: RationalFunction, span: Span) -> fmpq_poly | None:
    """An affine m that is whole on the span, with p + 2 <= m <= low. A smaller m is valid too."""
    at_first = low(span.first)
    slope = ((low - at_first) / (P - span.first)).least_on(span)
    if slope == -math.inf:
        return None
    whole_slope = Fraction(math.floor(slope * span.step), span.step)
    line = (P - span.first) * whole_slope + math.floor(at_first)
    return line.top if (line - P).least_on(span) >= 2 else None


def enclose_supremum(
    form: RuleForm,
    spans: list[Span],
    at: Callable[[int], Upper],
    on: Callable[[Span, Bracket], Upper],
) -> Upper:
    """An upper bound on at(p) over the spans, given one `on` a span where the rule has a bracket.

    The span with the largest bound is split, until that is nearly a value, or the work runs out.
    """

    def entry(span: Span, inherited: Upper) -> tuple[Upper, int, Span]:
        try:
            if span.count == 1:
                bound = at(span.first)
            else:
                bound = on(span, Bracketing(span).bracket(form.rule.tree))
        except Unsettled:
            bound = math.inf
        return -min(bound, inherited), next(order), span

    order, reached = count(), Fraction(0)
    waiting = sorted(entry(span, math.inf) for span in spans)
    for _ in range(_MAX_SPLITS):
        negated, _, span = waiting[0]
        reached = max(reached, Fraction(at(span.first)))
        if span.count == 1 or -negated <= reached * _NEAR_ENOUGH or span.first > 2**200:
            break
        heapq.heappop(waiting)
        for part in form.parts_of(span):
            heapq.heappush(waiting, entry(part, -negated))
    return -waiting[0][0]


def enclose_patch_constant(
    form: RuleForm, spans: list[Span], extra: int, mu: int, corners: int
) -> Upper:
    """An upper bound on ρ over the spans, on which m = q + `extra` must be at least p + 2."""
    tried = count()

    def at(p: int) -> Upper:
        return squared_constant_at(p, form.q_at(p) + extra, mu, corners)

    def on(span: Span, q: Bracket) -> Upper:
        closed = _closed_form_on(span, q.low + extra)
        if next(tried) >= _MAX_SHARP_SPANS:
            return closed
        return min(closed, _squared_constant_on(span, q.low + extra, mu, corners))

    square = enclose_supremum(form, spans, at, on)
    return square if square == math.inf else root_above(Fraction(square))


def rounded_up(x: Upper) -> Fraction | None:
    return None if x == math.inf else Fraction(round_significant(Fraction(x), 5, math.ceil))


def bound_for_all_degrees(patch: PatchType, q: object) -> Fraction | None:
    """An upper bound on the type's constant for all p >= 2 and all r, if the rule q has one."""
    on_squares = _on_squares(str(q), corner_factor(patch.shape))
    return None if on_squares == math.inf else rounded_up(on_squares * patch.stretch)


@lru_cache(maxsize=8)
def _on_squares(rule: str, corners: int) -> Upper:
    try:
        form = RuleForm(Rule.parse(rule, "q", ["p"]))
        growth = prove_growth(form, FIRST_DEGREE, 2)
        if growth.is_complete and not growth.is_slow:
            return enclose_patch_constant(form, growth.spans, 0, 1, corners)
    except InputError:  # The rule gives no degree at some other p.
        pass
    return math.inf
