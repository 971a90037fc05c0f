"""A space of scalar polynomials with its constraints, and the exact coefficients of its basis."""

import math
from collections import defaultdict
from functools import cached_property, lru_cache
from itertools import product

from flint import fmpq

from exactsat.forms import polynomials
from exactsat.forms.columns import Column, Columns, combination, mapped
from exactsat.forms.elements import Element, Place
from exactsat.forms.polynomials import Index, Series
from exactsat.messages import track

Orders = tuple[int, ...]  # The reference axes of a derivative, ascending.


@lru_cache(maxsize=2**14)
def derivative_of(index: Index, orders: Orders, is_simplex: bool, zero_on: Place = ()) -> Series:
    """That derivative of one basis function, in the orthogonal basis."""
    terms = [polynomials.basis_function(index, is_simplex, zero_on or ())]
    for axis in orders:
        terms = polynomials.derivative(terms, axis, is_simplex)
    return polynomials.series_of(terms, is_simplex)


@lru_cache(maxsize=2**15)
def _trace_of(index: Index, facet: int, is_simplex: bool) -> Series:
    return polynomials.trace(polynomials.basis_function(index, is_simplex), facet, is_simplex)


def on_facet(matrix: Columns, facet: int, element: Element) -> Columns:
    """From the orthogonal basis of the element to that of a facet."""
    return mapped(lambda index: _trace_of(index, facet, element.is_simplex), matrix)


class Space:
    """P_degree, or Q_degree if `is_tensor`, zero on some facets, and perhaps with a zero mean.

    A rational condition on the mean is built into the basis. An irrational one is left in
    `irrational_mean`: for each radicand s, the functional whose sum with weights √s must vanish.
    """

    def __init__(
        self,
        element: Element,
        degree: int,
        is_tensor: bool,
        zero_on: tuple[int, ...],
        mean: list[Place],
    ) -> None:
        self.element, self.degree, self.zero_on = element, degree, zero_on
        self._is_tensor, self.mean_places = is_tensor, mean

    @property
    def approx_size(self) -> int:
        """The dimension without the condition on the mean. It takes no time."""
        if self._is_tensor:
            return math.prod(max(top + 1, 0) for top in self._top_degrees())
        free = self.degree - len(self.zero_on)
        return math.comb(free + self.element.dimension, free) if free >= 0 else 0

    @property
    def size(self) -> int:
        return self.approx_size - (self._pivot is not None)

    @property
    def irrational_mean(self) -> dict[int, Column]:
        return self._means if self._pivot is None else {}

    @cached_property
    def levels(self) -> list[int]:
        """Basis functions whose levels differ by much are orthogonal, or nearly all of them are."""
        levels = list(map(max if self._is_tensor else sum, self._indices))
        return [level for number, level in enumerate(levels) if number != self._pivot]

    def coefficients(self, orders: Orders) -> Columns:
        """A column for each basis function, with that derivative in the orthogonal basis."""
        columns = self._unconstrained(orders)
        if (pivot := self._pivot) is None:
            return columns
        mean = next(iter(self._means.values()))
        return [
            combination([(fmpq(1), column), (-mean[number] / mean[pivot], columns[pivot])])
            if number in mean
            else column
            for number, column in enumerate(columns)
            if number != pivot
        ]

    def _top_degrees(self) -> list[int]:
        axes = range(self.element.dimension)
        return [self.degree - sum(facet // 2 == k for facet in self.zero_on) for k in axes]

    @cached_property
    def _indices(self) -> list[Index]:
        if self._is_tensor:
            return sorted(product(*(range(top + 1) for top in self._top_degrees())), key=max)
        free = self.degree - len(self.zero_on)
        cube = product(range(free + 1), repeat=self.element.dimension)
        return sorted((index for index in cube if sum(index) <= free), key=sum)

    def _unconstrained(self, orders: Orders) -> Columns:
        is_simplex, indices = self.element.is_simplex, track(self._indices, "basis")
        return [derivative_of(index, orders, is_simplex, self.zero_on) for index in indices]

    @cached_property
    def _means(self) -> dict[int, Column]:
        """The integrals of the basis functions over the place, as Σ_s √s · means[s]."""
        parts = defaultdict(list)
        for place in self.mean_places:
            values = self._unconstrained(())
            for facet in place or [None]:
                there = values if facet is None else on_facet(values, facet, self.element)
                factor, radicand = (1, 1) if facet is None else self.element._facet_measures[facet]
                constant = (0,) * (self.element.dimension - (facet is not None))
                means = {
                    j: column[constant] for j, column in enumerate(there) if constant in column
                }
                parts[radicand].append((factor, means))
        return {s: total for s, terms in parts.items() if (total := combination(terms))}

    @cached_property
    def _pivot(self) -> int | None:
        """The basis function that the condition removes, if its parts are parallel: so rational."""
        if not self._means:
            return None
        first, *others = self._means.values()
        pivot = min(first)
        for other in others:
            if combination([(first[pivot], other), (-other.get(pivot, fmpq(0)), first)]):
                return None
        return pivot
