"""What Lemmas A and B, and the growth, need of each of the 15 patch types."""

from fractions import Fraction

from exactsat.mesh import Patch, PatchType, patch_types
from exactsat.mesh.shapes import Point

MAX_ELEMENTS, MAX_LEVELS = 8, 2
VALUES = {Fraction(0), Fraction(1, 2), Fraction(1)}


def patch_of(kind: PatchType) -> Patch:
    return kind.witness.patches()[kind.witness.vertices.index((0, 0))]


def hat_on_squares(kind: PatchType) -> dict[Point, Fraction]:
    """The hat's value at each corner of the refined patch's unit squares."""
    patch = patch_of(kind)
    values: dict[Point, Fraction] = {}
    for (x, y), (_, element) in patch.refined().items():
        corners = [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)]
        values |= dict(zip(corners, map(patch.hat_at, element.corners()), strict=True))
    return values


def values_at_nodes() -> bool:
    """A hat is 1 at its vertex alone, 1/2 at hanging nodes alone, and else 0."""
    return all(
        value in VALUES
        and (value == 1) == (corner == (0, 0))
        and (value != Fraction(1, 2) or corner in kind.witness.hanging_nodes)
        for kind in patch_types()
        for index, values in patch_of(kind).hat.items()
        for corner, value in zip(kind.witness.elements[index].corners(), values, strict=True)
    )


def zero_on_neumann_edges() -> bool:
    for kind in patch_types():
        hat = hat_on_squares(kind)
        if any(hat[end] != 0 for edge in kind.shape.neumann_edges for end in edge):
            return False
    return True


def elements_and_levels() -> bool:
    for kind in patch_types():
        widths = [kind.witness.elements[index].width for index in patch_of(kind).elements]
        if len(widths) > MAX_ELEMENTS or max(widths) > 2**MAX_LEVELS * min(widths):
            return False
    return True
