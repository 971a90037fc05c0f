"""A space of scalar polynomials with its constraints, and the exact coefficients of its basis."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpq

from exactsat.forms.columns import Column, Columns, combination, mapped
from exactsat.forms.elements import Element, Place
from exactsat.forms.polynomials import Index
from exactsat.forms.shapes import Orders, derivative_of, total_indices, trace_of, value_of
from exactsat.forms.surds import Radicand
from exactsat.messages import track


def on_facet(matrix: Columns, facet: int, element: Element) -> Columns:
    """From the orthogonal basis of the element to that of a facet."""
    return mapped(lambda index: trace_of(index, facet, element._shape), matrix)


class _Basis(NamedTuple):
    """Columns over the functions without conditions, and the mean that none of them can hold."""

    columns: Columns
    irrational_mean: dict[Radicand, Column]


class Space:
    """Polynomials of a total degree, or of that degree in each factor if `is_tensor`. They vanish
    on some facets and at some `points`, and have a zero mean on each of some places.

    A rational condition is built into the basis. At most one mean is irrational, and is left in
    `irrational_mean`: for each radicand s, the functional whose sum with weights √s must vanish.
    """

    points: tuple[list[fmpq], ...] = ()  # In reference coordinates.

    def __init__(
        self,
        element: Element,
        degree: int,
        is_tensor: bool,
        zero_on: tuple[int, ...],
        mean: list[Place],
        points: Iterable[list[fmpq]] = (),
    ) -> None:
        self.element, self.degree, self.zero_on = element, degree, zero_on
        self._is_tensor, self.mean_places, self.points = is_tensor, mean, tuple(points)

    @property
    def approx_size(self) -> int:
        """The dimension without the conditions on means and points. It takes no time."""
        if self._is_tensor:
            return self.element._shape.count(self.degree, self.zero_on)
        free = self.degree - len(self.zero_on)
        return math.comb(free + self.element.dimension, free) if free >= 0 else 0

    @property
    def size(self) -> int:
        return len(self._basis.columns) if self.mean_places or self.points else self.approx_size

    @property
    def irrational_mean(self) -> dict[Radicand, Column]:
        return self._basis.irrational_mean if self.mean_places else {}

    @cached_property
    def levels(self) -> list[int]:
        """Basis functions whose levels differ by much are orthogonal, or nearly all of them are."""
        level: Any = self.element._shape.degree_of if self._is_tensor else sum
        return [level(self._indices[max(column)]) for column in self._basis.columns]

    def coefficients(self, orders: Orders) -> Columns:
        """A column for each basis function, with that derivative in the orthogonal basis."""
        columns = self._unconstrained(orders)
        if not self.mean_places and not self.points:
            return columns
        return mapped(columns.__getitem__, self._basis.columns)

    @cached_property
    def _indices(self) -> list[Index]:
        if self._is_tensor:
            return self.element._shape.indices(self.degree, self.zero_on)
        free = self.degree - len(self.zero_on)
        return sorted(total_indices(self.element.dimension, free), key=sum)

    def _unconstrained(self, orders: Orders) -> Columns:
        shape, indices = self.element._shape, track(self._indices, "basis")
        return [derivative_of(index, orders, shape, self.zero_on) for index in indices]

    @cached_property
    def _basis(self) -> _Basis:
        """A mean over several facets comes last, since the others may make it rational."""
        columns: Columns = [{j: fmpq(1)} for j in range(len(self._indices))]
        places = sorted(self.mean_places, key=lambda place: len(place or ()))
        for condition in [*map(self._value_at, self.points), *map(self._mean_on, places)]:
            on_basis = ((s, _applied(functional, columns)) for s, functional in condition.items())
            if not (parts := {s: part for s, part in on_basis if part}):
                continue
            first, *others = parts.values()
            pivot = min(first)
            if any(combination([(first[pivot], x), (-x.get(pivot, 0), first)]) for x in others):
                return _Basis(columns, parts)
            columns = [
                combination([(fmpq(1), column), (-first.get(j, 0) / first[pivot], columns[pivot])])
                for j, column in enumerate(columns)
                if j != pivot
            ]
        return _Basis(columns, {})

    def _value_at(self, point: list[fmpq]) -> dict[Radicand, Column]:
        columns, shape = self._unconstrained(()), self.element._shape
        values = {index: value_of(index, point, shape) for index in set().union(*columns)}
        return {1: _applied(values, columns)}

    def _mean_on(self, place: Place) -> dict[Radicand, Column]:
        """The integrals of the basis functions over the place, as Σ_s √s · means[s]."""
        parts, values = defaultdict(list), self._unconstrained(())
        for facet in place or [None]:
            there = values if facet is None else on_facet(values, facet, self.element)
            constant = (0,) * (self.element.dimension - (facet is not None))
            for factor, radicand in self.element._measure_of(facet):
                parts[radicand].append((factor, _applied({constant: fmpq(1)}, there)))
        return {s: combination(terms) for s, terms in parts.items()}


def _applied(functional: Column, columns: Columns) -> Column:
    """Its nonzero values on the columns."""
    values = (sum(functional[i] * x for i, x in c.items() if i in functional) for c in columns)
    return {j: value for j, value in enumerate(values) if value}
