"""The reference shapes, as products of simplices: their facets, bases, derivatives and traces."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, product
from typing import NamedTuple

from flint import fmpq

from exactsat.forms import polynomials
from exactsat.forms.polynomials import Index, Series

Orders = tuple[int, ...]  # The reference axes of a derivative, ascending.


class Shape(NamedTuple):
    """The factors' dimensions: (d,) for a simplex, (1, ..., 1) for a box, (2, 1) for a prism.

    `is_simplex` tells the two intervals apart, which number their ends differently.
    """

    factors: tuple[int, ...]
    is_simplex: bool

    @property
    def axes(self) -> list[range]:
        """Those of each factor."""
        ends = accumulate(self.factors)
        return [range(end - d, end) for d, end in zip(self.factors, ends, strict=True)]

    @property
    def facets(self) -> list[tuple[int, int]]:
        """Each as a factor, and the vertex of that factor that lies opposite."""
        if self.is_simplex:
            return [(0, vertex) for vertex in range(self.factors[0] + 1)]
        if self == PRISM:
            return [(1, 1), (1, 0), (0, 0), (0, 1), (0, 2)]
        return list(product(range(len(self.factors)), (1, 0)))

    def of_place(self, facet: int | None) -> "Shape":
        if facet is None:
            return self
        lowered = (d - (k == self.facets[facet][0]) for k, d in enumerate(self.factors))
        factors = tuple(filter(None, lowered))
        return Shape(factors, len(factors) == 1)

    def degree_of(self, index: Index) -> int:
        """The largest in any factor."""
        return max((sum(index[k] for k in axes) for axes in self.axes), default=0)

    def free_degrees(self, degree: int, zero_on: tuple[int, ...]) -> list[int]:
        """In each factor, once a linear factor is spent on each of these facets."""
        owners = [self.facets[facet][0] for facet in zero_on]
        return [degree - owners.count(k) for k in range(len(self.factors))]

    def count(self, degree: int, zero_on: tuple[int, ...] = ()) -> int:
        pairs = zip(self.free_degrees(degree, zero_on), self.factors, strict=True)
        return math.prod(math.comb(n + d, d) if n >= 0 else 0 for n, d in pairs)

    def indices(self, degree: int, zero_on: tuple[int, ...] = ()) -> list[Index]:
        """Of the polynomials with this degree in each factor, the lowest first."""
        parts = map(total_indices, self.factors, self.free_degrees(degree, zero_on))
        return sorted((sum(chosen, ()) for chosen in product(*parts)), key=self.degree_of)

    def mean_square(self, index: Index) -> fmpq:
        if self == PRISM:
            return polynomials.mean_square(index[:2], True) / (2 * index[2] + 1)
        return polynomials.mean_square(index, self.is_simplex)

    def scaled_normal(self, facet: int) -> list[int]:
        """ν with |F| n = |T| Σ ν_j ∇λ_j, for the reference coordinates λ_j of any element."""
        factor, vertex = self.facets[facet]
        axes = self.axes[factor]
        signs = dict.fromkeys(axes, 1) if vertex == 0 else {axes[vertex - 1]: -1}
        return [len(axes) * signs.get(j, 0) for j in range(sum(self.factors))]


PRISM, _TRIANGLE, _INTERVAL = Shape((2, 1), False), Shape((2,), True), Shape((1,), False)


def total_indices(dimension: int, degree: int) -> Iterator[Index]:
    return (x for x in product(range(degree + 1), repeat=dimension) if sum(x) <= degree)


@lru_cache(maxsize=2**14)
def derivative_of(index: Index, orders: Orders, shape: Shape, zero_on: Orders = ()) -> Series:
    """That derivative of one basis function, in the orthogonal basis."""
    if shape == PRISM:
        flat, sides = tuple(k for k in orders if k < 2), tuple(k - 2 for k in zero_on if k >= 2)
        upright, ends = (0,) * orders.count(2), tuple(k for k in zero_on if k < 2)
        return _tensor(
            derivative_of(index[:2], flat, _TRIANGLE, sides),
            derivative_of(index[2:], upright, _INTERVAL, ends),
        )
    terms = [polynomials.basis_function(index, shape.is_simplex, zero_on)]
    for axis in orders:
        terms = polynomials.derivative(terms, axis, shape.is_simplex)
    return polynomials.series_of(terms, shape.is_simplex)


@lru_cache(maxsize=2**15)
def trace_of(index: Index, facet: int, shape: Shape) -> Series:
    """One function of the orthogonal basis, in that of a facet."""
    if shape == PRISM and facet < 2:
        return _tensor({index[:2]: fmpq(1)}, trace_of(index[2:], facet, _INTERVAL))
    if shape == PRISM:
        return _tensor(trace_of(index[:2], facet - 2, _TRIANGLE), {index[2:]: fmpq(1)})
    function = polynomials.basis_function(index, shape.is_simplex)
    return polynomials.trace(function, facet, shape.is_simplex)


def value_of(index: Index, point: list[fmpq], shape: Shape) -> fmpq:
    """One function of the orthogonal basis, at a point with these reference coordinates."""
    value = fmpq(1)
    for axes in shape.axes:
        sums = list(accumulate((point[k] for k in axes), initial=1 - sum(point[k] for k in axes)))
        factors = polynomials.basis_function(tuple(index[k] for k in axes), True)
        for k, total, factor in zip(axes, sums[1:], factors, strict=True):
            value *= factor(point[k] / total if total else 0)  # At a collapsed point, any will do.
    return value


def _tensor(left: Series, right: Series) -> Series:
    return {i + j: a * b for (i, a), (j, b) in product(left.items(), right.items())}
