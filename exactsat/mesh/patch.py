"""The patch of a vertex: the support of its hat function, and its smallest regular refinement."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import chain, product
from typing import NamedTuple, cast

from exactsat.mesh.element import Element, Point
from exactsat.mesh.shapes import Edge, PatchShape, Square, edges_of
from exactsat.mesh.topology import Node, Topology

_ZERO, _HALF, _ONE = Fraction(0), Fraction(1, 2), Fraction(1)

# A quadrant at a vertex is numbered by the corner that the vertex is of the element there, as in
# `Topology.around`. So one bit of the number says "west of the vertex", and the other "south".
_NE, _NW, _SW, _SE = 0, 1, 3, 2
_WEST, _SOUTH = 1, 2
_COUNTERCLOCKWISE = (_NE, _NW, _SW, _SE)
_DIAGONALS = ({_NE, _SW}, {_NW, _SE})
_SQUARES_AT_VERTEX = frozenset({(0, 0), (-1, 0), (0, -1), (-1, -1)})

Segment = tuple[Point, Point]


class Placement(NamedTuple):
    """An element's place among the unit squares of a refined patch: its lower left one and size."""

    x: int
    y: int
    size: int

    def squares(self) -> list[Square]:
        return [(self.x + i, self.y + j) for i, j in product(range(self.size), repeat=2)]


Layout = tuple[Placement, ...]  # Of a patch's elements, in their order.


class Piece(NamedTuple):
    """A square of a refined patch is piece (i, j) of `patch.elements[member]` cut into parts²."""

    square: Square
    member: int
    i: int
    j: int
    parts: int


class RefinedSquare(NamedTuple):
    """A rectangle of a refined patch, and the index of the mesh element that holds it."""

    parent: int
    element: Element


RefinedSquare.__module__ = "exactsat.mesh"


@dataclass(frozen=True)
class Patch:
    """The elements on which the hat function of a non-hanging vertex is not zero.

    `hat` maps each one's index to the hat function's values at its `corners()`. `levels` has the
    relative refinement levels of the elements at the vertex, counterclockwise from the upper
    right, with None outside the domain. `degree` is the largest in the patch.
    """

    __module__ = "exactsat.mesh"

    vertex: Point
    hat: Mapping[int, tuple[Fraction, ...]]
    levels: tuple[int | None, ...]
    degree: int
    shape: PatchShape = field(repr=False)
    _placements: Mapping[int, Placement] = field(repr=False)
    _mesh_elements: Sequence[Element] = field(repr=False, compare=False)

    @property
    def elements(self) -> tuple[int, ...]:
        """The indices of its elements in the mesh."""
        return tuple(self.hat)

    @property
    def is_interior(self) -> bool:
        """Whether the vertex lies inside the domain."""
        return self.shape.is_interior

    def refined(self) -> dict[Square, RefinedSquare]:
        """The rectangle that each square of `shape`, the refined patch, stands for."""
        return {
            (x + i, y + j): RefinedSquare(index, self._mesh_elements[index].part(i, j, size))
            for index, (x, y, size) in self._placements.items()
            for i, j in product(range(size), repeat=2)
        }

    def hat_at(self, point: Point) -> Fraction:
        """The value of the hat function anywhere in the domain."""
        x, y = point
        for index, (sw, se, nw, ne) in self.hat.items():
            element = self._mesh_elements[index]
            s, t = (x - element.x0) / element.width, (y - element.y0) / element.height
            if 0 <= s <= 1 and 0 <= t <= 1:
                return (sw * (1 - s) + se * s) * (1 - t) + (nw * (1 - s) + ne * s) * t
        return _ZERO

    @property
    def dirichlet_edges(self) -> list[Segment]:
        """The elements' edges on the boundary of the patch that contain the vertex."""
        return [edge for edge in self._outer_edges() if self.vertex in edge]

    @property
    def neumann_edges(self) -> list[Segment]:
        """The other edges on the boundary of the patch."""
        return [edge for edge in self._outer_edges() if self.vertex not in edge]

    def _outer_edges(self) -> list[Segment]:
        outer = []
        for index, (x, y, size) in self._placements.items():
            sw, se, nw, ne = self._mesh_elements[index].corners()
            right, top, _, _ = edges_of((x + size - 1, y + size - 1))
            _, _, left, bottom = edges_of((x, y))
            sides = {right: (se, ne), top: (nw, ne), left: (sw, nw), bottom: (sw, se)}
            outer += [side for unit, side in sides.items() if unit not in self.shape.interior_edges]
        return outer


def layout_of(patch: Patch) -> Layout:
    """Patches with one layout have the same pieces, and the same hat function on them."""
    return tuple([patch._placements[index] for index in patch.hat])


@cache
def pieces_of(layout: Layout) -> list[Piece]:
    """In the order of `sorted(patch.shape.squares)`."""
    return sorted(
        Piece((x + i, y + j), member, i, j, parts)
        for member, (x, y, parts) in enumerate(layout)
        for i in range(parts)
        for j in range(parts)
    )


def patch_at(topology: Topology, node: Node) -> Patch:
    """The patch of a non-hanging node."""
    element_in = {q: index for q, index in enumerate(topology.around[node]) if index is not None}
    levels = _relative_levels(topology, element_in)
    placed_in = _place_quadrants(levels)
    placements = {index: placed_in[quadrant] for quadrant, index in element_in.items()}
    values = {node: _ONE}
    for middle, quadrant, direction in _hanging_nodes(topology, node, element_in):
        # The hat is 1/2 at the hanging node, so it reaches the second finer element too. That lies
        # in the same quadrant of the hanging node as the first does of the vertex.
        values[middle] = _HALF
        second = cast(int, topology.around[middle][quadrant])
        placements[second] = _next_outward(placed_in[quadrant], quadrant, direction)
    hat = {
        index: tuple(values.get(corner, _ZERO) for corner in topology.corners[index])
        for index in placements
    }
    return Patch(
        vertex=topology.point(node),
        hat=hat,
        levels=tuple(levels.get(quadrant) for quadrant in _COUNTERCLOCKWISE),
        degree=max(topology.elements[index].degree for index in placements),
        shape=_shape(tuple(placements.values())),
        _placements=placements,
        _mesh_elements=topology.elements,
    )


def _relative_levels(topology: Topology, element_in: Mapping[int, int]) -> dict[int, int]:
    """The level of each quadrant's element, with 0 for the coarsest."""
    if set(element_in) in _DIAGONALS:  # Elements that only touch have unrelated levels.
        return dict.fromkeys(element_in, 0)
    coarsest = min(topology.levels[index] for index in element_in.values())
    return {quadrant: topology.levels[index] - coarsest for quadrant, index in element_in.items()}


def _place_quadrants(levels: Mapping[int, int]) -> dict[int, Placement]:
    """Each quadrant's element, with the vertex at the origin and the finest as a unit square."""
    finest, placed_in = max(levels.values()), {}
    for quadrant, level in levels.items():
        size = 2 ** (finest - level)
        x, y = (-size if quadrant & side else 0 for side in (_WEST, _SOUTH))
        placed_in[quadrant] = Placement(x, y, size)
    return placed_in


def _hanging_nodes(
    topology: Topology, node: Node, element_in: Mapping[int, int]
) -> Iterator[tuple[Node, int, int]]:
    """Each node that hangs on an element's side from `node`.

    With it come the quadrant across that side, where the finer elements lie, and the direction of
    the side: _WEST if it runs along x, and _SOUTH if along y.
    """
    for quadrant, index in element_in.items():
        for along, across in ((_WEST, _SOUTH), (_SOUTH, _WEST)):
            far_end = topology.corners[index][quadrant ^ along]
            start, end = sorted((node, far_end))
            if (middle := topology.middles.get((start, end))) is not None:
                yield middle, quadrant ^ across, along


def _next_outward(placement: Placement, quadrant: int, direction: int) -> Placement:
    """The neighbour of the same size that is further from the vertex in this direction."""
    x, y, size = placement
    step = -size if quadrant & direction else size
    return Placement(x + step, y, size) if direction == _WEST else Placement(x, y + step, size)


@cache
def _shape(placements: Layout) -> PatchShape:
    """An outer edge is Dirichlet if it is part of an element's edge through the vertex."""
    blocks = [placement.squares() for placement in placements]
    squares = frozenset(chain.from_iterable(blocks))
    outer = PatchShape(squares, frozenset()).neumann_edges
    at_vertex = chain.from_iterable(filter(_SQUARES_AT_VERTEX.intersection, blocks))
    on_axes = {edge for square in at_vertex for edge in edges_of(square) if _lies_on_axis(edge)}
    return PatchShape(squares, outer & on_axes)


def _lies_on_axis(edge: Edge) -> bool:
    (x0, y0), (x1, y1) = edge
    return x0 == x1 == 0 or y0 == y1 == 0
