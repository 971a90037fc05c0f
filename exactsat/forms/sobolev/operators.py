"""Values, gradients and the balance of a flux, on the polynomials of one degree.

A function is an array of coefficients in the orthogonal basis, with a column for each function.
A vector field has a leading axis more, for its components along the element's edges.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq

from exactsat.arithmetic.radicals import enclose
from exactsat.forms.columns import Column
from exactsat.forms.geometry import Vector, dot
from exactsat.forms.shapes import derivative_of, trace_of
from exactsat.forms.sobolev.estimates import enclose_measure
from exactsat.forms.spaces import Space
from exactsat.linalg.balls import multiply, to_array, to_balls
from exactsat.messages import track


class Operator:
    """An exact sparse matrix, in balls and in floats."""

    def __init__(self, columns: Sequence[Column], rows: Sequence[Any]) -> None:
        """Entries in other rows are left out."""
        places = {row: place for place, row in enumerate(rows)}
        self.balls, self.floats = (
            arb_mat(len(rows), len(columns)),
            np.zeros((len(rows), len(columns))),
        )
        for j, column in enumerate(columns):
            for row in column.keys() & places.keys():
                self.balls[places[row], j] = ball = arb(column[row])
                self.floats[places[row], j] = float(ball)

    def times(self, balls: np.ndarray) -> np.ndarray:
        return to_array(multiply(self.balls, to_balls(balls)))

    def transposed_times(self, balls: np.ndarray) -> np.ndarray:
        return to_array(multiply(to_balls(balls.T), self.balls)).T


class Polynomials:
    """Those of degree n + 1, which hold the trial functions of the `space` and all fluxes.

    A *density* lists coefficients by the `rows`: on the element, and on each facet where the space
    need not vanish. Its integral against v is Σ weights · density · values(v).
    """

    def __init__(self, space: Space) -> None:
        self.space, self.element, self._shape = space, space.element, space.element._shape
        self.indices = self._shape.indices(space.degree + 1)
        self._facets = [k for k in range(len(self.element.facets)) if k not in space.zero_on]
        shapes = {place: self._shape.of_place(place) for place in (None, *self._facets)}
        self.rows = [(k, x) for k, shape in shapes.items() for x in shape.indices(space.degree + 1)]
        self.degrees = np.array([shapes[k].degree_of(index) for k, index in self.rows])
        measures = {place: enclose_measure(self.element, place) for place in shapes}
        self.weights = np.array([measures[k] * shapes[k].mean_square(x) for k, x in self.rows])
        self.inside = self.weights[: len(self.indices)]

    def rows_on(self, places: Iterable[int | None]) -> np.ndarray:
        """A mask of the rows."""
        chosen = set(places)
        return np.array([place in chosen for place, _ in self.rows])

    @cached_property
    def basis(self) -> Operator:
        """From the coefficients of the space, but for an irrational mean."""
        return Operator(self.space.coefficients(()), self.indices)

    @cached_property
    def values(self) -> Operator:
        """From a function to its density."""
        return Operator([{(None, x): fmpq(1)} | self._traces(x) for x in self.indices], self.rows)

    @cached_property
    def slopes(self) -> list[Operator]:
        """The derivatives along the reference coordinates."""
        return [
            Operator(
                [derivative_of(x, (j,), self._shape) for x in track(self.indices, "basis")],
                self.indices,
            )
            for j in range(self.element.dimension)
        ]

    @cached_property
    def outflows(self) -> np.ndarray:
        """For each component of a flux and each row, its factor in σ·n. On T that is 0."""
        volume = enclose_measure(self.element, None)
        factors = {None: [arb(0)] * self.element.dimension} | {
            k: [
                volume / enclose_measure(self.element, k) * nu
                for nu in self._shape.scaled_normal(k)
            ]
            for k in self._facets
        }
        return np.array([factors[place] for place, _ in self.rows]).T

    @cached_property
    def metric(self) -> np.ndarray:
        """Of a flux's components."""
        return _gram(self.element._edges)

    @cached_property
    def inverse_metric(self) -> np.ndarray:
        """Of the `slopes`."""
        return _gram(self.element._gradients)

    @cached_property
    def means(self) -> np.ndarray:
        """A column for each place with a zero mean: the density 1 there, which no v sees."""
        places = [place or (None,) for place in self.space.mean_places]
        return (
            np.array([self.rows_on(place) & (self.degrees == 0) for place in places], int)
            .reshape(len(places), len(self.rows))
            .T
        )

    def _traces(self, index: tuple[int, ...]) -> Column:
        traces = ((k, trace_of(index, k, self._shape)) for k in self._facets)
        return {(k, row): x for k, trace in traces for row, x in trace.items()}

    def gradient(self, functions: np.ndarray) -> np.ndarray:
        return np.stack([slope.times(functions) for slope in self.slopes])

    def weighted(self, metric: np.ndarray, fields: np.ndarray) -> np.ndarray:
        return np.tensordot(metric, fields, 1) * self.inside[:, None]

    def gram_of(self, metric: np.ndarray, fields: np.ndarray) -> arb_mat:
        """Their inner products over the element."""
        weighted, count = self.weighted(metric, fields), fields.shape[-1]
        return multiply(
            to_balls(fields.reshape(-1, count).T), to_balls(weighted.reshape(-1, count))
        )

    def balance(self, fluxes: np.ndarray) -> np.ndarray:
        """The density of v ↦ (σ, ∇v): -div σ on the element, and σ·n on the facets."""
        pairs = zip(self.outflows, fluxes, strict=True)
        density: Any = sum(factors[:, None] * self.values.times(flux) for factors, flux in pairs)
        for slope, flux in zip(self.slopes, fluxes, strict=True):
            density[: len(self.indices)] -= slope.times(flux)
        return density


def _gram(vectors: list[Vector]) -> np.ndarray:
    return np.array([[enclose(dot(a, b)) for b in vectors] for a in vectors])
