"""Sets of degrees, finite or not, and the exact range of a rational function on them."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Union

from flint import fmpq_poly

from exactsat.arithmetic.precision import to_fmpq, to_fraction

_FEWEST_BEFORE_A_TAIL = 8
_HUGE = 2**20  # From here on, a tail's start is squared, and no longer doubled.


@dataclass(frozen=True)
class Span:
    """The degrees first, first + step, ... up to `last`, which is None for an endless span."""

    first: int
    last: int | None = None
    step: int = 1

    @property
    def count(self) -> int | float:
        return math.inf if self.last is None else (self.last - self.first) // self.step + 1

    def halves(self) -> list["Span"]:
        """Two spans that make up this one. A long one is cut at its geometric mean."""
        if self.last is None:
            cut = self.first**2 if self.first > _HUGE else 2 * self.first + _FEWEST_BEFORE_A_TAIL
        elif self.last > 4 * self.first > 0:
            cut = math.isqrt(self.first * self.last)
        else:
            cut = (self.first + self.last) // 2
        cut -= (cut - self.first) % self.step
        return [Span(self.first, cut, self.step), Span(cut + self.step, self.last, self.step)]

    def classes(self, period: int) -> list["Span"]:
        """Its residue classes modulo period · step. It must have at least `period` degrees."""
        step = period * self.step
        firsts = range(self.first, self.first + step, self.step)
        if (last := self.last) is None:
            return [Span(first, None, step) for first in firsts]
        return [Span(first, last - (last - first) % step, step) for first in firsts]


Operand = Union["RationalFunction", fmpq_poly, Fraction, int]


@dataclass(frozen=True, eq=False)
class RationalFunction:
    """top(p) / bottom(p), in lowest terms and with a monic bottom."""

    top: fmpq_poly
    bottom: fmpq_poly

    @staticmethod
    def of(value: Operand) -> "RationalFunction":
        if isinstance(value, RationalFunction):
            return value
        top = value if isinstance(value, fmpq_poly) else fmpq_poly([to_fmpq(value)])
        return RationalFunction(top, fmpq_poly([1]))

    def __add__(self, operand: Operand) -> "RationalFunction":
        other = self.of(operand)
        top = self.top * other.bottom + other.top * self.bottom
        return _reduced(top, self.bottom * other.bottom)

    def __neg__(self) -> "RationalFunction":
        return RationalFunction(-self.top, self.bottom)

    def __sub__(self, operand: Operand) -> "RationalFunction":
        return self + -self.of(operand)

    def __mul__(self, operand: Operand) -> "RationalFunction":
        other = self.of(operand)
        return _reduced(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, operand: Operand) -> "RationalFunction":
        other = self.of(operand)
        return _reduced(self.top * other.bottom, self.bottom * other.top)

    def __call__(self, p: int) -> Fraction:
        return to_fraction(self.top(p) / self.bottom(p))

    def equals(self, other: "RationalFunction") -> bool:
        return self.top == other.top and self.bottom == other.bottom

    @property
    def degree(self) -> int:
        return max(self.top.degree(), self.bottom.degree())

    @property
    def limit(self) -> Fraction | float:
        """Its limit as p grows, which may be infinite."""
        if self.top.degree() > self.bottom.degree():
            return math.inf if self.top.leading_coefficient() > 0 else -math.inf
        return to_fraction(self.top[self.bottom.degree()])

    def least_on(self, span: Span) -> Fraction | float:
        """A lower bound between the ends of the span; -inf if none shows.

        After a substitution that maps u >= 0 onto the span, it is Σ a_i u^i / Σ b_i u^i. If no b_i
        is negative, a_i >= c b_i for all i gives the bound c.
        """
        top, bottom = (_on_half_line(part, self.degree, span) for part in (self.top, self.bottom))
        if bottom[0] < 0:
            top, bottom = -top, -bottom
        pairs = [(top[i], bottom[i]) for i in range(self.degree + 1)]
        if bottom[0] == 0 or any(b < 0 or b == 0 and a < 0 for a, b in pairs):
            return -math.inf
        return to_fraction(min(a / b for a, b in pairs if b != 0))

    def most_on(self, span: Span) -> Fraction | float:
        """An upper bound between the ends of the span; inf if none shows."""
        return -(-self).least_on(span)


P = RationalFunction.of(fmpq_poly([0, 1]))


def _reduced(top: fmpq_poly, bottom: fmpq_poly) -> RationalFunction:
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return RationalFunction(top // common, bottom // common)


def _on_half_line(polynomial: fmpq_poly, degree: int, span: Span) -> fmpq_poly:
    """f(first + u) for an endless span, and else (1 + u)^degree f((first + last · u) / (1 + u))."""
    if span.last is None:
        return polynomial(fmpq_poly([span.first, 1]))
    from_last = polynomial(fmpq_poly([span.last, span.first - span.last]))  # In t = 1 / (1 + u).
    return fmpq_poly([from_last[degree - i] for i in range(degree + 1)])(fmpq_poly([1, 1]))
