"""Simplices and boxes with rational vertices, their facets, and their exact measures."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations, islice, product
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat

from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.intervals import exact_root
from exactsat.arithmetic.lists import is_single
from exactsat.arithmetic.precision import to_fmpq, to_fraction
from exactsat.errors import InputError, quoted
from exactsat.forms.mistakes import NoSuchIndex, refusal

MAX_DIMENSION = 3

Point = tuple[Fraction, ...]


class Surd(NamedTuple):
    """factor · √radicand. On one element, different radicands have an irrational ratio of roots."""

    factor: fmpq
    radicand: int


class Element:
    """An affine image of a reference shape, whose coordinates are the λ_1, ..., λ_d of a simplex,
    or fill [0, 1]^d for a box."""

    vertices: tuple[Point, ...]
    is_simplex: bool

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.vertices == other.vertices

    def __hash__(self) -> int:
        return hash(self.vertices)

    def __getstate__(self) -> dict[str, Any]:
        return {"vertices": self.vertices}  # FLINT's matrices, which are cached, do not pickle.

    @property
    def dimension(self) -> int:
        return len(self.vertices[0])

    @cached_property
    def facets(self) -> tuple["Facet", ...]:
        return _Facets(Facet(self, number) for number in range(len(self._scaled_normals)))

    @property
    def boundary(self) -> tuple["Facet", ...]:
        return self.facets

    @property
    def measure(self) -> Fraction:
        """Its length, area or volume."""
        return to_fraction(self._volume)

    @property
    def diameter(self) -> Any:
        """A Fraction if it is rational, and else a sympy number."""
        return _diameter_of(self.vertices)

    @cached_property
    def _jacobian(self) -> fmpq_mat:
        """Column j is the edge along reference coordinate j."""
        ends = [j + 1 if self.is_simplex else 2**j for j in range(self.dimension)]
        edges = [zip(self.vertices[end], self.vertices[0], strict=True) for end in ends]
        return fmpq_mat([[to_fmpq(a - b) for a, b in edge] for edge in edges]).transpose()

    @cached_property
    def _gradients(self) -> list[list[fmpq]]:
        """Row j is the gradient of reference coordinate j."""
        return self._jacobian.inv().tolist()

    @cached_property
    def _distortion_bits(self) -> int:
        """About log₂ of how thin, tiny or huge the element is."""
        matrices = self._jacobian, self._jacobian.inv()
        return sum(int(max(map(abs, m.entries())).ceil()).bit_length() for m in matrices)

    @cached_property
    def _volume(self) -> fmpq:
        return abs(self._jacobian.det()) / (
            math.factorial(self.dimension) if self.is_simplex else 1
        )

    @cached_property
    def _scaled_normals(self) -> list[list[fmpq]]:
        """N_F = |F| n_F for each facet, which is rational."""
        if not self.is_simplex:
            signed = product(self._gradients, (-1, 1))
            return [[sign * self._volume * x for x in gradient] for gradient, sign in signed]
        first = [-sum(column) for column in zip(*self._gradients, strict=True)]
        scale = -self.dimension * self._volume
        return [[scale * x for x in gradient] for gradient in [first, *self._gradients]]

    @cached_property
    def _facet_measures(self) -> list[Surd]:
        radicands = [1]
        squares = (sum((x * x for x in normal), fmpq(0)) for normal in self._scaled_normals)
        return [_root_among(radicands, square) for square in squares]

    @cached_property
    def _radicands(self) -> list[int]:
        """Those of the facets, and all others that `_root_of` has given so far."""
        return [1, *(measure.radicand for measure in self._facet_measures)]

    def _root_of(self, square: fmpq) -> Surd:
        return _root_among(self._radicands, square)


@dataclass(frozen=True)
class Facet:
    element: Element = field(repr=False)
    number: int

    __add__ = __or__ = refusal("several facets go in a list, as in [T.facets[0], T.facets[1]]")

    @property
    def measure(self) -> Any:
        """A Fraction if it is rational, and else a sympy number. That of a point is 1."""
        factor, radicand = self.element._facet_measures[self.number]
        return _public_root(to_fraction(factor) ** 2 * radicand)

    @property
    def diameter(self) -> Any:
        """A Fraction if it is rational, and else a sympy number. That of a point is 0."""
        corners = enumerate(self.element.vertices)
        if self.element.is_simplex:
            return _diameter_of(point for j, point in corners if j != self.number)
        axis, side = divmod(self.number, 2)
        return _diameter_of(point for j, point in corners if j >> axis & 1 == side)


class _Facets(tuple[Facet, ...]):
    def __getitem__(self, index: Any) -> Any:
        try:
            return super().__getitem__(index)
        except (IndexError, TypeError):
            last = len(self) - 1
            raise NoSuchIndex(f"the facets are numbered 0 to {last}, not {quoted(index)}") from None


class Simplex(Element):
    """An interval, triangle or tetrahedron. `facets[i]` lies opposite `vertices[i]`."""

    __module__ = "exactsat.forms"

    is_simplex = True

    def __init__(self, *points: Any) -> None:
        dimension = len(points) - 1
        self.vertices = tuple(read_numbers(point, "a vertex") for point in points if dimension)
        if not 1 <= dimension <= MAX_DIMENSION or {*map(len, self.vertices)} != {dimension}:
            raise InputError(
                "a simplex takes 2 numbers, 3 points in the plane or 4 in space, each as an "
                f"argument of its own, not {quoted(points)}"
            )
        if not self._jacobian.det():
            where = ("coincide", "lie on one line", "lie in one plane")[dimension - 1]
            raise InputError(f"the element is flat: its vertices {where}")

    def __repr__(self) -> str:
        return f"Simplex({_listed(self.vertices)})"


class Box(Element):
    """A product of 1 to 3 ranges (low, high). `facets[2k]` is x_k = low, and the next x_k = high.

    Vertex j is high on axis k if bit k of j is set.
    """

    __module__ = "exactsat.forms"

    is_simplex = False

    def __init__(self, *ranges: Any) -> None:
        read = [read_numbers(pair, "a range") for pair in ranges]
        if not 1 <= len(read) <= MAX_DIMENSION or {*map(len, read)} != {2}:
            raise InputError(
                f"a box takes a pair (low, high) for 1 to 3 axes, not {quoted(ranges)}"
            )
        for low, high in read:
            if low >= high:
                cause = "the element is flat" if low == high else "a range runs from low to high"
                raise InputError(f"{cause}: one of the box is {_listed([(low, high)])}")
        self.vertices = tuple(corner[::-1] for corner in product(*reversed(read)))

    def __repr__(self) -> str:
        return f"Box({_listed(zip(self.vertices[0], self.vertices[-1], strict=True))})"


Place = tuple[int, ...] | None  # Numbers of facets, or None for the element itself.


def read_place(given: Any, element: Element, name: str) -> Place:
    """The element, a facet, or a list of facets."""
    is_list = not is_single(given)
    parts = list(islice(given, 2 * MAX_DIMENSION + 1)) if is_list else [given]
    if not parts or not all(
        isinstance(part, Facet if is_list else Facet | Element) for part in parts
    ):
        raise InputError(
            f"{name} must be the element T, T.boundary, a facet such as T.facets[0] or a list of "
            f"facets, not {quoted(given)}"
        )
    for part in parts:
        if (owner := getattr(part, "element", part)) != element:
            raise InputError(f"{name} belongs to {owner}, but the unknown lives on {element}")
    if isinstance(given, Element):
        return None
    if len(set(parts)) < len(parts):
        raise InputError(f"{name} lists a facet twice")
    return tuple(sorted(part.number for part in parts))


def read_numbers(given: Any, name: str) -> Point:
    if isinstance(given, set | dict | bytes):
        raise InputError(f"{name} must be a list of numbers, not {quoted(given)}")
    numbers = [given] if is_single(given) else islice(given, MAX_DIMENSION + 1)
    return tuple(read_rational(number, f"a coordinate of {name}") for number in numbers)


def _root_among(radicands: list[int], square: fmpq) -> Surd:
    """√square, with one of the radicands if that can be. If not, its own joins the list."""
    whole = int(square.p * square.q)  # The root is √whole / q.
    radicand = next((s for s in radicands if _is_square(whole * s)), whole)
    if radicand not in radicands:
        radicands.append(radicand)
    return Surd(fmpq(math.isqrt(whole * radicand), square.q * radicand), radicand)


def _diameter_of(points: Iterable[Point]) -> Any:
    edges = (zip(*pair, strict=True) for pair in combinations(points, 2))
    squares = (sum((a - b) ** 2 for a, b in edge) for edge in edges)
    return _public_root(Fraction(max(squares, default=0)))


def _public_root(square: Fraction) -> Any:
    if (root := exact_root(square)) is not None:
        return root
    import sympy

    return sympy.sqrt(square)


def _is_square(whole: int) -> bool:
    return math.isqrt(whole) ** 2 == whole


def _listed(points: Iterable[Point]) -> str:
    return ", ".join(f"({', '.join(map(exact_text, point))})" for point in points)
