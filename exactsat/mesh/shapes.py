"""Refined patches as figures of unit squares, with the vertex at the origin."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

Point = tuple[int, int]
Square = tuple[int, int]  # Its lower left corner.
Edge = tuple[Point, Point]  # Of length 1, with the lower or left end first.


def edges_of(square: Square) -> tuple[Edge, Edge, Edge, Edge]:
    """The edges e1 (right), e2 (top), e3 (left) and e4 (bottom)."""
    x, y = square
    return (
        ((x + 1, y), (x + 1, y + 1)),
        ((x, y + 1), (x + 1, y + 1)),
        ((x, y), (x, y + 1)),
        ((x, y), (x + 1, y)),
    )


@dataclass(frozen=True)
class PatchShape:
    """The squares of a refined patch, and those of its outer edges that are Dirichlet edges."""

    __module__ = "exactsat.mesh"

    squares: frozenset[Square]
    dirichlet_edges: frozenset[Edge]

    @property
    def is_interior(self) -> bool:
        """Whether the vertex lies inside the domain. The patch then has no Dirichlet edge."""
        return not self.dirichlet_edges

    @cached_property
    def interior_edges(self) -> frozenset[Edge]:
        """The edges that two squares share."""
        return frozenset(edge for edge, count in self._edge_counts().items() if count == 2)

    @cached_property
    def neumann_edges(self) -> frozenset[Edge]:
        """The outer edges that are not Dirichlet edges."""
        return frozenset(self._edge_counts()) - self.interior_edges - self.dirichlet_edges

    def images(self) -> list["PatchShape"]:
        """The shape under the eight symmetries of the square, starting with the identity."""
        return [self._image(*symmetry) for symmetry in product((False, True), (1, -1), (1, -1))]

    def canonical(self) -> "PatchShape":
        """The same one of `images()` for all shapes of one type."""
        return min(self.images(), key=lambda x: (sorted(x.squares), sorted(x.dirichlet_edges)))

    def _edge_counts(self) -> Counter[Edge]:
        return Counter(edge for square in self.squares for edge in edges_of(square))

    def _image(self, swap: bool, x_sign: int, y_sign: int) -> "PatchShape":
        def span(points: Iterable[Point]) -> Edge:
            moved = [(x_sign * point[swap], y_sign * point[not swap]) for point in points]
            xs, ys = zip(*moved, strict=True)
            return (min(xs), min(ys)), (max(xs), max(ys))

        squares = frozenset(span([(x, y), (x + 1, y + 1)])[0] for x, y in self.squares)
        return PatchShape(squares, frozenset(map(span, self.dirichlet_edges)))
