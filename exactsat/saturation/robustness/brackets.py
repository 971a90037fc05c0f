"""A rule between two rational functions of p, on a whole span of degrees at once.

This is interval arithmetic on the rule's parsed form, with functions for ends. It is how growth is
proven: no sample of the rule enters.
"""

import math
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import fmpq_poly

from exactsat.arithmetic.expressions import Expression
from exactsat.arithmetic.rules import MAX_EXPONENT
from exactsat.saturation.robustness.spans import P, RationalFunction, Span

MAX_FUNCTION_DEGREE = 40

_ONE = RationalFunction.of(1)


class Unsettled(Exception):
    """The form shows nothing on this span, though it may on its parts."""


class Bracket(NamedTuple):
    """On the span, the expression is defined, lies in [low(p), high(p)], and may be known whole."""

    low: RationalFunction
    high: RationalFunction
    is_whole: bool

    @property
    def is_exact(self) -> bool:
        return self.low.equals(self.high)

    def negated(self) -> "Bracket":
        return Bracket(-self.high, -self.low, self.is_whole)


class Bracketing:
    """Brackets on one span. On residue classes modulo `period`, one more floor would be exact."""

    def __init__(self, span: Span) -> None:
        self.span, self.period = span, 1

    def bracket(self, tree: Expression) -> Bracket:
        if isinstance(tree, str):
            return Bracket(P, P, True)
        if isinstance(tree, Fraction):
            return self._exactly(RationalFunction.of(tree))
        result = self._apply(tree.name, list(map(self.bracket, tree.operands)))
        _require_small(result)
        return self._exactly(result.low) if result.is_exact and not result.is_whole else result

    def _apply(self, name: str, operands: list[Bracket]) -> Bracket:
        negated = [operand.negated() for operand in operands]
        match name:
            case "+":
                return _sum(*operands)
            case "-":
                return _sum(operands[0], negated[1])
            case "*":
                return self._product(*operands)
            case "/":
                return self._product(operands[0], self._reciprocal(operands[1]))
            case "^":
                return self._power(*operands)
            case "floor":
                return self._floor(operands[0])
            case "ceil":
                return self._floor(negated[0]).negated()
            case "max":
                return reduce(self._larger, operands)
            case "min":
                return reduce(self._larger, negated).negated()
        raise Unsettled

    def _exactly(self, function: RationalFunction) -> Bracket:
        """A polynomial of degree d that is whole at d + 1 successive degrees is whole at all."""
        degrees = (self.span.first + i * self.span.step for i in range(function.degree + 1))
        is_whole = function.bottom == 1 and all(function(p).denominator == 1 for p in degrees)
        return Bracket(function, function, is_whole)

    def _is_nonnegative(self, function: RationalFunction) -> bool:
        return function.least_on(self.span) >= 0

    def _product(self, x: Bracket, y: Bracket) -> Bracket:
        is_whole = x.is_whole and y.is_whole
        if x.is_exact and y.is_exact:
            return Bracket(x.low * y.low, x.low * y.low, is_whole)
        for factor, other in ((x, y), (y, x)):
            if self._is_nonnegative(factor.low):
                low = self._least_multiple(factor, other.low)
                return Bracket(low, -self._least_multiple(factor, -other.high), is_whole)
            if self._is_nonnegative(-factor.high):
                return self._product(factor.negated(), other).negated()
        raise Unsettled

    def _least_multiple(self, factor: Bracket, function: RationalFunction) -> RationalFunction:
        """A lower bound on factor · function, for a factor that is not negative."""
        if factor.is_exact or self._is_nonnegative(function):
            return factor.low * function
        if self._is_nonnegative(-function):
            return factor.high * function
        raise Unsettled

    def _reciprocal(self, x: Bracket) -> Bracket:
        if x.low.least_on(self.span) > 0 or x.high.most_on(self.span) < 0:
            return Bracket(_ONE / x.high, _ONE / x.low, False)
        raise Unsettled

    def _power(self, base: Bracket, exponent: Bracket) -> Bracket:
        if not (exponent.is_exact and exponent.is_whole and exponent.low.degree == 0):
            raise Unsettled
        count = int(exponent.low(0))
        if abs(count) > MAX_EXPONENT:
            raise Unsettled
        factor = self._reciprocal(base) if count < 0 else base
        power = Bracket(_ONE, _ONE, True)
        for _ in range(abs(count)):
            _require_small(power := self._product(power, factor))
        return power

    def _floor(self, x: Bracket) -> Bracket:
        """Exact if x less a whole polynomial stays between two integers, and else within 1."""
        if x.is_whole:
            return x
        trend = RationalFunction.of(x.low.top // x.low.bottom)
        trend -= trend(self.span.first)
        for whole in (RationalFunction.of(0), trend):
            least, most = (x.low - whole).least_on(self.span), (x.high - whole).most_on(self.span)
            is_flat = least > -math.inf and most < math.floor(least) + 1
            if is_flat and self._exactly(whole).is_whole:
                return Bracket(whole + math.floor(least), whole + math.floor(least), True)
        if self.period == 1:
            self.period = int(trend.top(fmpq_poly([self.span.first, self.span.step])).denom())
        return Bracket(x.low - 1, x.high, True)

    def _larger(self, x: Bracket, y: Bracket) -> Bracket:
        for winner, other in ((x, y), (y, x)):
            if self._is_nonnegative(winner.low - other.high):
                return winner
        # Either lower end is valid; the one that wins at the far end of the span is sharper.
        lead = x.low - y.low
        x_leads = lead.top.leading_coefficient() > 0
        if self.span.last is not None:
            x_leads = lead.most_on(self.span) > -lead.least_on(self.span)
        low = x.low if x_leads else y.low
        return Bracket(low, self._above_both(x.high, y.high), x.is_whole and y.is_whole)

    def _above_both(self, f: RationalFunction, g: RationalFunction) -> RationalFunction:
        raised = [(max((b - a).most_on(self.span), 0), a) for a, b in ((f, g), (g, f))]
        lift, function = min(raised, key=lambda pair: pair[0])
        if lift == math.inf:
            raise Unsettled
        return function + Fraction(lift)


def _sum(x: Bracket, y: Bracket) -> Bracket:
    return Bracket(x.low + y.low, x.high + y.high, x.is_whole and y.is_whole)


def _require_small(x: Bracket) -> None:
    if max(x.low.degree, x.high.degree) > MAX_FUNCTION_DEGREE:
        raise Unsettled
