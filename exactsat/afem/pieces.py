"""Which piece of which element each square of a refined patch is."""

from functools import cache
from typing import NamedTuple

from exactsat.mesh import Patch
from exactsat.mesh.shapes import Square

# The place (x, y, parts) among the unit squares of each element of a patch, in their order.
Layout = tuple[tuple[int, int, int], ...]


class Piece(NamedTuple):
    """A square of a refined patch is piece (i, j) of `patch.elements[member]` cut into parts²."""

    square: Square
    member: int
    i: int
    j: int
    parts: int


def layout_of(patch: Patch) -> Layout:
    """Patches with one layout have the same pieces, and the same hat function on them."""
    return tuple([patch._placements[index] for index in patch.elements])


@cache
def pieces_of(layout: Layout) -> list[Piece]:
    """In the order of `sorted(patch.shape.squares)`."""
    return sorted(
        Piece((x + i, y + j), member, i, j, parts)
        for member, (x, y, parts) in enumerate(layout)
        for i in range(parts)
        for j in range(parts)
    )
