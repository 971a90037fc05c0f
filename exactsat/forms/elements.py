"""The elements that a user can write down, and places on them."""

from collections.abc import Iterable, Sequence
from itertools import islice, product
from typing import Any

from exactsat.arithmetic.lists import is_single
from exactsat.arithmetic.precision import to_fraction
from exactsat.arithmetic.radicals import (
    MAX_ROOTS,
    Radical,
    primes_of,
    read_real,
    real_of,
    real_text,
)
from exactsat.errors import InputError, quoted
from exactsat.forms.geometry import Element, Facet, Point, _Facets, determinant  # noqa: F401
from exactsat.forms.shapes import PRISM
from exactsat.forms.surds import Surd  # noqa: F401 (Released pickles look for the three here.)

MAX_DIMENSION = 3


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
        where = ("coincide", "lie on one line", "lie in one plane")[dimension - 1]
        _require_sound(self, f"its vertices {where}")

    def __repr__(self) -> str:
        return f"Simplex({listed(self.vertices)})"


class Box(Element):
    """A product of 1 to 3 ranges (low, high). `facets[2k]` is x_k = low, and the next x_k = high.

    Vertex j is high on axis k if bit k of j is set.
    """

    __module__ = "exactsat.forms"

    def __init__(self, *ranges: Any) -> None:
        read = [read_numbers(pair, "a range") for pair in ranges]
        if not 1 <= len(read) <= MAX_DIMENSION or {*map(len, read)} != {2}:
            raise InputError(
                f"a box takes a pair (low, high) for 1 to 3 axes, not {quoted(ranges)}"
            )
        for low, high in read:
            if low >= high:
                cause = "the element is flat" if low == high else "a range runs from low to high"
                raise InputError(f"{cause}: one of the box is {listed([(low, high)])}")
        self.vertices = tuple(corner[::-1] for corner in product(*reversed(read)))
        _require_sound(self, "a range is empty")

    def __repr__(self) -> str:
        return f"Box({listed(zip(self.vertices[0], self.vertices[-1], strict=True))})"


class Parallelotope(Element):
    """A parallelogram or parallelepiped. It numbers as `Box` does, with edge k for axis k."""

    __module__ = "exactsat.forms"

    def __init__(self, origin: Any, *edges: Any) -> None:
        corners, read = [read_numbers(origin, "the origin")], _read_vectors(edges)
        if not 1 <= len(read) <= MAX_DIMENSION or {*map(len, read + corners)} != {len(read)}:
            raise InputError(
                "a parallelotope takes its origin, and an edge vector for each of 1 to 3 axes, "
                f"not {quoted((origin, *edges))}"
            )
        for edge in read:
            corners += [moved(corner, edge) for corner in corners]
        self.vertices = tuple(corners)
        _require_sound(self, "its edges are linearly dependent")

    def __repr__(self) -> str:
        origin = self.vertices[0]
        edges = (moved(self.vertices[2**k], origin, -1) for k in range(self.dimension))
        return f"Parallelotope({listed([origin, *edges])})"


class Prism(Element):
    """A triangle in space, moved along an edge. `facets[0]` is the base and `facets[1]` the top.

    `facets[2 + i]` lies opposite the triangle's vertex i.
    """

    __module__ = "exactsat.forms"

    _shape = PRISM

    def __init__(self, triangle: Any, edge: Any) -> None:
        points = [] if is_single(triangle) else _read_vectors(islice(triangle, 4))
        read = read_numbers(edge, "the edge") if len(points) == 3 else ()
        if {*map(len, [*points, read])} != {3}:
            raise InputError(
                "a prism takes a list of three points in space, and an edge vector, not "
                f"{quoted((triangle, edge))}"
            )
        self.vertices = (*points, *(moved(point, read) for point in points))
        _require_sound(self, "its vertices lie in one plane")

    def __repr__(self) -> str:
        edge = moved(self.vertices[3], self.vertices[0], -1)
        return f"Prism([{listed(self.vertices[:3])}], {listed([edge])})"


def _read_vectors(given: Iterable[Any]) -> list[Point]:
    return [read_numbers(vector, "a vertex or an edge") for vector in given]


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
    return tuple(read_real(number, f"a coordinate of {name}") for number in numbers)


def moved(point: Point, by: Point, sign: int = 1) -> Point:
    """Exactly, with a Fraction for each rational coordinate."""
    sums = (real_of(a) + sign * real_of(b) for a, b in zip(point, by, strict=True))
    return tuple(x if isinstance(x, Radical) else to_fraction(x) for x in sums)


def _require_sound(element: Element, cause: str) -> None:
    if len(primes_of(*(x for point in element.vertices for x in point))) > MAX_ROOTS:
        raise InputError(f"the vertices may have {MAX_ROOTS} different primes under their roots")
    if not determinant(element._edges):
        raise InputError(f"the element is flat: {cause}")


def listed(points: Iterable[Sequence[Any]]) -> str:
    return ", ".join(f"({', '.join(map(real_text, point))})" for point in points)
