"""Expressions that are linear in one unknown, and their derivatives."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple, Protocol

from flint import fmpq

from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import to_fmpq
from exactsat.arithmetic.radicals import terms_of
from exactsat.errors import InputError, quoted
from exactsat.forms.columns import Column, Columns, combination, weighted_sum
from exactsat.forms.elements import Element
from exactsat.forms.factors import is_irrational
from exactsat.forms.mistakes import NoSuchIndex, Symbolic
from exactsat.forms.shapes import Orders
from exactsat.forms.spaces import Space, on_facet
from exactsat.forms.surds import Radicand


@dataclass(frozen=True, eq=False)
class Unknown:
    """`count` functions from one space. The coefficients of each follow those of the one before."""

    space: Space
    count: int
    name: str

    @property
    def size(self) -> int:
        return self.count * self.space.size


class Source(Protocol):
    """A scalar polynomial that depends linearly on an unknown."""

    def coefficients(self, orders: Orders) -> Columns:
        """Its derivative in the orthogonal basis, with a column for each of the unknown's."""


class Term(NamedTuple):
    """A reference derivative of a source, times one component of the unit normal, if any."""

    source: Source
    orders: Orders = ()
    normal_axis: int | None = None


def read_factor(given: Any, what: str) -> fmpq:
    if isinstance(given, Symbolic):
        raise InputError(f"{what} can only be scaled by a number; use inner(a, b) for a product")
    if isinstance(given, Enclosure):  # Its text is rounded, which would change the problem.
        raise InputError(f"a factor of {what} must be rational, not an enclosure; scale the result")
    if is_irrational(given):
        raise InputError(f"a factor of {what} must be rational; put {quoted(given)} on its norm")
    return to_fmpq(read_rational(given, f"a factor of {what}"))


@dataclass(frozen=True, repr=False)
class Field(Symbolic):
    """A scalar, vector or matrix, by its `shape`. A component maps Terms to their factors."""

    unknown: Unknown
    shape: tuple[int, ...]
    components: tuple[Column, ...]

    @property
    def element(self) -> Element:
        return self.unknown.space.element

    @property
    def needs_a_facet(self) -> bool:
        return any(term.normal_axis is not None for part in self.components for term in part)

    @property
    def kind(self) -> str:
        sizes = " x ".join(map(str, self.shape))
        return ("a scalar", f"a vector of {sizes}", f"a {sizes} array")[min(len(self.shape), 2)]

    def __repr__(self) -> str:
        return f"<{self.kind} in the unknown {self.unknown.name}>"

    def __hash__(self) -> int:
        return hash((self.unknown, self.shape))

    def __add__(self, other: Any) -> Field:
        if isinstance(other, int) and other == 0:  # As `sum` starts.
            return self
        if require_field(other, "what is added to an expression").unknown is not self.unknown:
            raise InputError(
                f"a sum may hold only one unknown, but this has {self.unknown.name} and another "
                f"{other.unknown.name}; each call of P or Q makes a new one"
            )
        require_same_shape(self, other, "a sum")
        pairs = zip(self.components, other.components, strict=True)
        return self._with(combination([(fmpq(1), a), (fmpq(1), b)]) for a, b in pairs)

    def __mul__(self, factor: Any) -> Field:
        scale = read_factor(factor, "an expression")
        return self._with(combination([(scale, part)]) for part in self.components)

    def __truediv__(self, divisor: Any) -> Field:
        if not (scale := read_factor(divisor, "an expression")):
            raise InputError("an expression is divided by zero")
        return self._with(combination([(1 / scale, part)]) for part in self.components)

    def __neg__(self) -> Field:
        return self * -1

    def __sub__(self, other: Any) -> Field:
        return self + -require_field(other, "what is subtracted from an expression")

    def __rsub__(self, other: Any) -> Field:
        return -self + other

    def __pow__(self, _: Any) -> Field:
        raise InputError("an expression must stay linear; for its square, write inner(a, a)")

    def __getitem__(self, index: int) -> Field:
        if not self.shape or not isinstance(index, Integral) or isinstance(index, bool):
            hint = "; give one whole number at a time, as in grad(v)[0][1]" if self.shape else ""
            raise InputError(f"cannot take component {quoted(index)} of {self.kind}{hint}")
        if not -self.shape[0] <= index < self.shape[0]:
            raise NoSuchIndex(f"{self.kind} has no component {quoted(index)}; they count from 0")
        stride = len(self.components) // self.shape[0]
        start = range(self.shape[0])[index] * stride
        return Field(self.unknown, self.shape[1:], self.components[start : start + stride])

    __radd__, __rmul__ = __add__, __mul__

    def _with(self, components: Iterable[Column], shape: tuple[int, ...] | None = None) -> Field:
        return Field(self.unknown, self.shape if shape is None else shape, tuple(components))


def require_field(given: Any, name: str) -> Field:
    if not isinstance(given, Field):
        raise InputError(
            f"{name} must be an expression in an unknown, such as v or grad(v), not {quoted(given)}"
        )
    return given


def require_same_shape(a: Field, b: Field, what: str) -> None:
    """Axes of length one do not count, so that on an interval a gradient is a scalar too."""
    if [n for n in a.shape if n > 1] != [n for n in b.shape if n > 1]:
        raise InputError(f"{what} needs two expressions of one shape, not {a.kind} and {b.kind}")


def grad(a: Field) -> Field:
    """The gradient in physical coordinates. That of a vector has a row for each component."""
    axes = range(_differentiable(a, "grad").element.dimension)
    slopes = (_partial(part, k, a.element) for part in a.components for k in axes)
    return a._with(slopes, (*a.shape, len(axes)))


def div(a: Field) -> Field:
    """The divergence of a vector with a component for each axis, or of each row of a matrix."""
    d = _differentiable(a, "div").element.dimension
    if (a.shape or (1,))[-1] != d:
        raise InputError(f"div needs a vector of {d} components here, not {a.kind}")
    slopes = [_partial(part, number % d, a.element) for number, part in enumerate(a.components)]
    rows = (slopes[start : start + d] for start in range(0, len(slopes), d))
    return a._with((combination((fmpq(1), slope) for slope in row) for row in rows), a.shape[:-1])


def laplace(a: Field) -> Field:
    """The Laplacian of each component."""
    return div(grad(_differentiable(a, "laplace")))


def dn(a: Field) -> Field:
    """The derivative along the outward unit normal. It exists only on facets."""
    axes = range(_differentiable(a, "dn").element.dimension)
    return a._with(
        {
            term._replace(normal_axis=k): factor
            for k in axes
            for term, factor in _partial(part, k, a.element).items()
        }
        for part in a.components
    )


def _differentiable(a: Field, operator: str) -> Field:
    if require_field(a, f"the argument of {operator}").needs_a_facet:
        raise InputError(f"dn exists only on facets, so {operator} cannot be applied to it")
    return a


def _partial(component: Column, axis: int, element: Element) -> Column:
    """The chain rule."""
    return combination(
        (factor * gradient[axis], {term._replace(orders=tuple(sorted((*term.orders, j)))): fmpq(1)})
        for term, factor in component.items()
        for j, gradient in enumerate(element._gradients)
    )


def coefficients_of(
    component: Column, element: Element, facet: int | None
) -> dict[Radicand, Columns]:
    """A component on the element or on a facet, as Σ_s √s · (coefficients in its basis)."""
    parts: dict[Radicand, list[tuple[fmpq, Column]]] = defaultdict(list)
    for (source, orders, axis), factor in component.items():
        surds = element._radicands.split(factor)
        if axis is not None and facet is not None:
            surds = element._radicands.times(surds, element._unit_normal(facet, axis))
        for rational, radicand in surds:
            parts[radicand].append((rational, {(source, orders): fmpq(1)}))
    found = {}
    for radicand, terms in parts.items():
        if merged := combination(terms):
            total = weighted_sum([(x, s.coefficients(orders)) for (s, orders), x in merged.items()])
            found[radicand] = total if facet is None else on_facet(total, facet, element)
    return found


def rational_parts(component: Column) -> dict[int, Column]:
    """The component as Σ √s · parts[s], where the vertices have put roots in its factors."""
    parts: dict[int, Column] = defaultdict(dict)
    for term, factor in component.items():
        for s, rational in terms_of(factor).items():
            parts[s][term] = rational
    return parts
