"""A mesh from rectangles that may not fit together as one."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactsat.errors import InputError
from exactsat.mesh.contacts import ends_of
from exactsat.mesh.cutting import near_squares
from exactsat.mesh.element import Coordinate, Element, read_row, require_valid
from exactsat.mesh.merging import (
    boxes_of,
    describe_moves,
    merge_along_axis,
    merge_coordinates,
    with_values,
)
from exactsat.mesh.mesh import Mesh, _rebuilt
from exactsat.mesh.reading import Gap, gaps_between, remark_on_gaps, remark_on_slivers_and_parts
from exactsat.mesh.regions import Region, signed_corners
from exactsat.messages import remark


def fitted(rows: Sequence[Any]) -> Mesh:
    """The rows as a mesh if they are one, and else their union cut anew, with a remark.

    Rectangles that overlap by more than rounding stay refused.
    """
    try:
        return Mesh(rows)
    except InputError as misfit:
        if not rows:
            raise
        read = [read_row(row, index) for index, row in enumerate(rows)]
        coordinates = [coordinate for box, _ in read for coordinate in box]
        merged = _without_noise(coordinates)
        values = [coordinate.value for coordinate in merged]
        region = Region(signed_corners(Element(*box, 1) for box in boxes_of(values)))
        if (region.cover > 1).any():
            raise
        degree = max(element.degree for _, element in read)
        cause = str(misfit).partition(";")[0]
    if moves := describe_moves(coordinates, values):
        remark(moves)
    remark(
        "the rectangles do not fit, so they are joined wherever they touch and their union is "
        f"cut anew, at degree {degree}: {cause}"
    )
    # A gap is narrow or not beside the given rectangles, whatever the size of the pieces.
    gaps = gaps_between(range(len(merged)), merged)
    remark_on_gaps([gap for gap in gaps if _is_open(gap, values, region)], merged)
    elements = [element._replace(degree=degree) for element in near_squares(region)]
    require_valid(elements)
    mesh = _rebuilt(elements)
    remark_on_slivers_and_parts(mesh._topology)
    return mesh


def _without_noise(coordinates: list[Coordinate]) -> list[Coordinate]:
    """Merge the sides that touch, and then those that a cut would bring together."""
    values = merge_coordinates(coordinates)
    merged = with_values(coordinates, values)
    size = min(abs(value - values[side ^ 2]) for side, value in enumerate(values))
    lines = [merge_along_axis(set(merged[axis::2]), size) for axis in (0, 1)]
    return [Coordinate(lines[side % 2][x], x.bits) for side, x in enumerate(merged)]


def _is_open(gap: Gap, values: list[Fraction], region: Region) -> bool:
    """Whether no thin rectangle fills the gap."""
    across = min(values[side] for side in gap)
    along = max(values[ends_of(side)[0]] for side in gap)
    return not region.covers((along, across) if gap[0] % 2 else (across, along))
