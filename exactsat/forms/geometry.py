"""An affine image of a reference shape: its facets and its exact measures."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product
from typing import Any

from flint import fmpq

from exactsat.arithmetic.intervals import exact_root
from exactsat.arithmetic.precision import to_fraction
from exactsat.arithmetic.radicals import Radical, Real, real_of, terms_of
from exactsat.errors import quoted
from exactsat.forms.mistakes import NoSuchIndex, refusal
from exactsat.forms.shapes import Shape
from exactsat.forms.surds import Radicands, Surd

Point = tuple[Any, ...]  # Of Fractions and Radicals.
Vector = list[Real]


class Element:
    """A product of simplices, whose coordinates are the λ_1, ..., λ_d of each factor.

    `vertices` run through those of the factors, the first factor fastest.
    """

    vertices: tuple[Point, ...]
    is_simplex = False

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.vertices == other.vertices

    def __hash__(self) -> int:
        return hash(self.vertices)

    def __getstate__(self) -> dict[str, Any]:
        return {"vertices": self.vertices}

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return len(self.vertices[0])

    @cached_property
    def facets(self) -> tuple["Facet", ...]:
        """Its end points, edges or faces, numbered as its class says."""
        return _Facets(Facet(self, number) for number in range(len(self._shape.facets)))

    @property
    def boundary(self) -> tuple["Facet", ...]:
        """All its facets, as one place."""
        return self.facets

    @property
    def measure(self) -> Any:
        """Its length, area or volume: a Fraction if it is rational, and else a sympy number."""
        return _public(self._volume)

    @property
    def diameter(self) -> Any:
        """The longest distance between two vertices, as a Fraction or a sympy number."""
        return _public_root(squared_diameter(self.vertices))

    @cached_property
    def _shape(self) -> Shape:
        d = self.dimension
        return Shape((d,) if self.is_simplex else (1,) * d, self.is_simplex)

    @cached_property
    def _corners(self) -> dict[tuple[int, ...], Point]:
        """The vertices, by their number in each factor."""
        numbers = product(*(range(d + 1) for d in reversed(self._shape.factors)))
        return {number[::-1]: point for number, point in zip(numbers, self.vertices, strict=True)}

    def _factor_vertices(self, factor: int) -> list[Point]:
        """Those of one factor, laid through the first vertex."""
        return [x for n, x in self._corners.items() if not any(n[:factor] + n[factor + 1 :])]

    @cached_property
    def _edges(self) -> list[Vector]:
        """Along each reference coordinate: the columns of the Jacobian."""
        factors = map(self._factor_vertices, range(len(self._shape.factors)))
        return [difference(end, origin) for origin, *ends in factors for end in ends]

    @cached_property
    def _gradients(self) -> list[Vector]:
        """Row j is the gradient of reference coordinate j, by Cramer's rule."""
        edges, axes = self._edges, range(self.dimension)
        units, whole = [[fmpq(int(i == k)) for i in axes] for k in axes], determinant(edges)
        return [
            [determinant([*edges[:j], x, *edges[j + 1 :]]) / whole for x in units] for j in axes
        ]

    @cached_property
    def _distortion_bits(self) -> int:
        """About log₂ of how thin, tiny or huge the element is."""
        return sum(
            max(
                int(abs(c).ceil()) for row in rows for x in row for c in terms_of(x).values()
            ).bit_length()
            for rows in (self._edges, self._gradients)
        )

    @property
    def _approx_size(self) -> Fraction:
        """A power of 2 near the largest coordinate of an edge."""
        terms = (c for edge in self._edges for x in edge for c in terms_of(x).values())
        largest = max(map(abs, terms))
        return Fraction(2) ** (largest.p.bit_length() - largest.q.bit_length())

    def _scaled(self, factor: Fraction) -> "Element":
        """Its image under x ↦ factor · x, with the same numbers for its facets."""
        image = object.__new__(type(self))
        image.vertices = tuple(tuple(x * factor for x in point) for point in self.vertices)
        return image

    @cached_property
    def _volume(self) -> Real:
        return abs(determinant(self._edges)) / math.prod(map(math.factorial, self._shape.factors))

    @cached_property
    def _scaled_normals(self) -> list[Vector]:
        """N_F = |F| n_F for each facet, which holds no other roots than the vertices do."""
        columns = list(zip(*self._gradients, strict=True))
        normals = map(self._shape.scaled_normal, range(len(self.facets)))
        return [[self._volume * dot(column, nu) for column in columns] for nu in normals]

    @cached_property
    def _radicands(self) -> Radicands:
        return Radicands()

    @cached_property
    def _facet_measures(self) -> list[list[Surd]]:
        return [self._radicands.sqrt(dot(normal, normal)) for normal in self._scaled_normals]

    def _measure_of(self, facet: int | None) -> list[Surd]:
        return self._radicands.split(self._volume) if facet is None else self._facet_measures[facet]

    def _unit_normal(self, facet: int, axis: int) -> list[Surd]:
        """n = |F| N / |N|²."""
        normal = self._scaled_normals[facet]
        rest = self._radicands.split(normal[axis] / dot(normal, normal))
        return self._radicands.times(self._facet_measures[facet], rest)


@dataclass(frozen=True)
class Facet:
    """An end point, edge or face of an element."""

    element: Element = field(repr=False)
    number: int

    __add__ = __or__ = refusal("several facets go in a list, as in [T.facets[0], T.facets[1]]")

    @property
    def measure(self) -> Any:
        """Its length or area, as a Fraction or a sympy number. That of a point is 1."""
        normal = self.element._scaled_normals[self.number]
        return _public_root(dot(normal, normal))

    @property
    def diameter(self) -> Any:
        """The longest distance within it, as a Fraction or a sympy number. A point has 0."""
        factor, opposite = self.element._shape.facets[self.number]
        corners = (x for number, x in self.element._corners.items() if number[factor] != opposite)
        return _public_root(squared_diameter(corners))


class _Facets(tuple[Facet, ...]):
    def __getitem__(self, index: Any) -> Any:
        try:
            return super().__getitem__(index)
        except (IndexError, TypeError):
            last = len(self) - 1
            raise NoSuchIndex(f"the facets are numbered 0 to {last}, not {quoted(index)}") from None


def difference(end: Point, start: Point) -> Vector:
    return [real_of(a) - real_of(b) for a, b in zip(end, start, strict=True)]


def dot(left: Iterable[Real], right: Iterable[Real]) -> Real:
    return sum((a * b for a, b in zip(left, right, strict=True)), fmpq(0))


def determinant(rows: list[Vector]) -> Real:
    if not rows:
        return fmpq(1)
    minors = ([row[:k] + row[k + 1 :] for row in rows[1:]] for k in range(len(rows)))
    return dot(rows[0], ((-1) ** k * determinant(minor) for k, minor in enumerate(minors)))


def squared_diameter(points: Iterable[Point]) -> Real:
    edges = (difference(*pair) for pair in combinations(points, 2))
    return max((dot(edge, edge) for edge in edges), default=fmpq(0))


def _public(x: Real) -> Any:
    return x._sympy_() if isinstance(x, Radical) else to_fraction(x)


def _public_root(square: Real) -> Any:
    if isinstance(value := _public(square), Fraction) and (root := exact_root(value)) is not None:
        return root
    import sympy

    return sympy.sqrtdenest(sympy.sqrt(value))
