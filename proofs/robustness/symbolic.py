"""Rational functions of several variables: exact sums, and proofs of their sign."""

import math
from fractions import Fraction
from typing import Union

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactsat.arithmetic.precision import to_fmpq, to_fraction

_RING = fmpq_mpoly_ctx.get(("k", "u", "v", "w", "x", "y", "z"), "lex")

Term = Union["Quotient", Fraction, int]


class Quotient:
    """top / bottom in lowest terms, with a monic bottom.

    Factors cancel, so a result speaks only of points where no divisor along the way was zero.
    """

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        self.top, self.bottom = top / common, bottom / common

    def __add__(self, term: Term) -> "Quotient":
        other = lift(term)
        top = self.top * other.bottom + other.top * self.bottom
        return Quotient(top, self.bottom * other.bottom)

    def __mul__(self, term: Term) -> "Quotient":
        other = lift(term)
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Quotient":
        return self * -1

    def __sub__(self, term: Term) -> "Quotient":
        return self + -term

    def __rsub__(self, term: Term) -> "Quotient":
        return -self + term

    def __truediv__(self, term: Term) -> "Quotient":
        other = lift(term)
        return Quotient(self.top * other.bottom, self.bottom * other.top)

    def __rtruediv__(self, term: Term) -> "Quotient":
        return lift(term) / self

    def __pow__(self, power: int) -> "Quotient":
        return Quotient(self.top**power, self.bottom**power)

    def __eq__(self, term: object) -> bool:
        if not isinstance(term, Quotient | Fraction | int):
            return NotImplemented
        return bool((self - term).top.is_zero())

    def at(self, **polynomials: Term) -> "Quotient":
        """The function with these polynomials in place of the variables named."""
        values = dict(zip(_RING.names(), _RING.gens(), strict=True))
        for name, polynomial in polynomials.items():
            values[name] = lift(polynomial).top / lift(polynomial).bottom
        return Quotient(self.top.compose(*values.values()), self.bottom.compose(*values.values()))

    def derivative(self, name: str) -> "Quotient":
        top = self.top.derivative(name) * self.bottom - self.top * self.bottom.derivative(name)
        return Quotient(top, self.bottom**2)


def lift(term: Term) -> Quotient:
    if isinstance(term, Quotient):
        return term
    return Quotient(_RING.constant(to_fmpq(term)), _RING.constant(1))


# k is the index of sums. Proofs of a sign write each degree in terms of variables that are >= 0.
k, u, v, w, x, y, z = (Quotient(variable, _RING.constant(1)) for variable in _RING.gens())


def is_nonnegative(*terms: Term) -> bool:
    """True proves each term >= 0 wherever all variables are >= 0. False proves nothing."""
    return all(
        _at_origin(f.bottom) > 0 and all(c >= 0 for c in f.top.coeffs() + f.bottom.coeffs())
        for f in map(lift, terms)
    )


def is_positive(*terms: Term) -> bool:
    """The same, for > 0."""
    return is_nonnegative(*terms) and all(_at_origin(lift(term).top) > 0 for term in terms)


def is_positive_by_roots(polynomial: Quotient) -> bool:
    """True proves a polynomial in z positive for z >= 0: it is so at 0, and has no root there."""
    coefficients = [_at_origin(polynomial.top)]
    rest = polynomial
    for power in range(1, polynomial.top.total_degree() + 1):
        rest = rest.derivative("z") / power
        coefficients.append(_at_origin(rest.top))
    if sum(z**i * to_fraction(c) for i, c in enumerate(coefficients)) != polynomial:
        raise ArithmeticError("not a polynomial in z alone")
    roots = [root for root, _ in fmpq_poly(coefficients).complex_roots()]
    return coefficients[0] > 0 and all(r.real < 0 or abs(r.imag) > 0 for r in roots)


def sum_between(term: Quotient, first: Term, last: Term) -> Quotient:
    """Σ term over k = first, first + 2, ..., last, which is empty for last = first - 2."""
    primitive = _antidifference(term)
    return primitive.at(k=last + 1) - primitive.at(k=first - 1)


def sum_up_to(term: Quotient, last: Term) -> Quotient:
    """Σ term over the k >= 0 of the parity of `last`, up to it. One formula serves both."""
    if sum_between(term, 0, last) != (odd := sum_between(term, 1, last)):
        raise ArithmeticError("the sum depends on the parity")
    return odd


def _antidifference(term: Quotient) -> Quotient:
    """G with G(k+1) - G(k-1) = term, which must be a polynomial in k."""
    if term.bottom.degrees()[0] > 0:
        raise ArithmeticError("not a polynomial in k")
    primitive, rest = lift(0), Quotient(term.top, _RING.constant(1))
    while rest != 0:
        degree, leading = int(rest.top.degrees()[0]), rest
        for _ in range(degree):
            leading = leading.derivative("k")
        part = leading * k ** (degree + 1) / (2 * math.factorial(degree + 1))
        primitive += part
        rest -= part.at(k=k + 1) - part.at(k=k - 1)
    return primitive * Quotient(_RING.constant(1), term.bottom)


def _at_origin(polynomial: fmpq_mpoly) -> fmpq:
    return polynomial[(0,) * _RING.nvars()]
