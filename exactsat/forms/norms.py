"""Inner products, norms and their ratios, as the user writes them. Nothing is computed here."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from flint import fmpq

from exactsat.arithmetic.radicals import Real
from exactsat.errors import InputError, quoted
from exactsat.forms.elements import Place, read_place
from exactsat.forms.factors import is_irrational, read_irrational, split_factor
from exactsat.forms.fields import Field, Unknown, read_factor, require_field, require_same_shape
from exactsat.forms.mistakes import Symbolic


class Integral(NamedTuple):
    """weight · roots · ∫ left · right over the place, with the two factors of `split_factor`."""

    weight: fmpq
    left: Field
    right: Field
    place: Place
    roots: Real = fmpq(1)

    def swapped(self) -> Integral:
        return self._replace(left=self.right, right=self.left)


def _read_scale(given: Any) -> Any:
    """An fmpq, or a real sympy constant other than 0."""
    if is_irrational(given):
        return read_irrational(given)
    return read_factor(given, "a norm or an inner product")


class _Quantity(Symbolic):
    """What may stand on either side of a ratio."""

    @property
    def unknown(self) -> Unknown:
        raise NotImplementedError

    def _scaled(self, factor: Any) -> Any:
        raise NotImplementedError

    def __mul__(self, factor: Any) -> Any:
        if isinstance(factor, _Quantity):
            raise InputError("norms cannot be multiplied; nest one sup in another, with over=")
        return self._scaled(_read_scale(factor))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, _Quantity):
            return Ratio(self, other)
        if isinstance(other, Symbolic):
            raise InputError(f"a denominator must be a norm, such as norm(v), not {other}")
        if not (divisor := _read_scale(other)):
            raise InputError("a norm or an inner product is divided by zero")
        return self._scaled(1 / divisor)


@dataclass(frozen=True, repr=False)
class Integrals(_Quantity):
    """A sum of inner products."""

    terms: tuple[Integral, ...]

    @property
    def unknown(self) -> Unknown:
        return self.terms[0].left.unknown

    @property
    def unknowns(self) -> set[Unknown]:
        return {side.unknown for term in self.terms for side in (term.left, term.right)}

    @property
    def is_sum_of_squares(self) -> bool:
        are_squares = all(term.left == term.right and term.weight >= 0 for term in self.terms)
        return are_squares and len(self.unknowns) == 1

    def __repr__(self) -> str:
        return f"<inner product in {' and '.join(sorted(u.name for u in self.unknowns))}>"

    def _scaled(self, factor: Any) -> Integrals:
        weight, roots = split_factor(factor)
        terms = (
            term._replace(weight=term.weight * weight, roots=term.roots * roots)
            for term in self.terms
        )
        return Integrals(tuple(terms))

    def __add__(self, other: Any) -> Integrals:
        if isinstance(other, int) and other == 0:
            return self
        if not isinstance(other, Integrals):
            raise InputError(f"an inner product adds only to another, not to {quoted(other)}")
        return Integrals(self.terms + other.terms)

    __radd__ = __add__

    def __neg__(self) -> Integrals:
        return self * -1

    def __sub__(self, other: Any) -> Integrals:
        return self + (-other if isinstance(other, Integrals) else other)

    def __rsub__(self, other: Any) -> Integrals:
        return -self + other

    def __pow__(self, power: Any) -> Norm:
        if power != 0.5 or not self.is_sum_of_squares:
            raise InputError("the only power of inner products is ** 0.5, of a sum of inner(a, a)")
        return Norm(self)


class Dual(NamedTuple):
    """The square of sup over v of pairing(v, w) / √energy(v). Each pairing has v on its left."""

    pairing: Integrals
    energy: Integrals


@dataclass(frozen=True, repr=False)
class Norm(_Quantity):
    """The root of a quadratic form in one unknown."""

    square: Integrals | Dual

    @property
    def unknown(self) -> Unknown:
        if isinstance(self.square, Dual):
            return self.square.pairing.terms[0].right.unknown
        return self.square.unknown

    def __repr__(self) -> str:
        return f"<{'dual ' * isinstance(self.square, Dual)}norm of {self.unknown.name}>"

    def _scaled(self, factor: Any) -> Norm:
        if factor < 0:
            raise InputError("a norm times a negative number is no norm")
        if not isinstance(self.square, Dual):
            return Norm(self.square._scaled(factor * factor))
        pairing, energy = self.square
        if is_irrational(factor):  # Only its square may be a sum of roots.
            return Norm(Dual(pairing, energy._scaled(factor**-2)))
        return Norm(Dual(pairing._scaled(factor), energy))

    def __pow__(self, power: Any) -> Integrals:
        if power != 2 or isinstance(self.square, Dual):
            raise InputError("the only power of a norm is its square, and a dual norm has none")
        return self.square


@dataclass(frozen=True, repr=False)
class Ratio(Symbolic):
    top: _Quantity
    bottom: _Quantity

    def __repr__(self) -> str:
        return f"<ratio {self.top} / {self.bottom}>"

    def __mul__(self, factor: Any) -> Ratio:
        return replace(self, top=self.top * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> Ratio:
        if isinstance(divisor, _Quantity):
            raise InputError(
                "a ratio has one denominator; for two unknowns, write "
                "sup(inner(a, b) / norm(c), over=v) / norm(w)"
            )
        return replace(self, top=self.top / divisor)


def inner(a: Field, b: Field, on: Any = None) -> Integrals:
    """The L² inner product, summed over all components, on the element or on the facets `on`."""
    a, b = (require_field(side, "each argument of inner or norm") for side in (a, b))
    require_same_shape(a, b, "inner")
    if a.element != b.element:
        raise InputError(f"inner needs one element, not {a.element} and {b.element}")
    place = None if on is None else read_place(on, a.element, "the place")
    if place is None and (a.needs_a_facet or b.needs_a_facet):
        raise InputError("dn exists only on facets; name them, as in norm(dn(v), T.boundary)")
    return Integrals((Integral(fmpq(1), a, b, place),))


def norm(a: Field, on: Any = None) -> Norm:
    """The L² norm, on the element or on the facets `on`."""
    return Norm(inner(a, a, on))
