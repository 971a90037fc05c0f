"""A mesh from rectangles that may not fit together as one."""

from collections.abc import Sequence
from typing import Any

from exactsat.errors import InputError
from exactsat.mesh.contacts import ends_of
from exactsat.mesh.cutting import near_squares
from exactsat.mesh.element import Coordinate, Element, read_row, require_valid
from exactsat.mesh.merging import without_noise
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
        merged = without_noise([coordinate for box, _ in read for coordinate in box], will_cut=True)
        region = Region(signed_corners(Element(*box, 1) for box in merged.boxes))
        if (region.cover > 1).any():
            raise
        degree = max(element.degree for _, element in read)
        cause = str(misfit).partition(";")[0]
    if merged.moves:
        remark(merged.moves)
    remark(
        "the rectangles do not fit, so they are joined wherever they touch and their union is "
        f"cut anew, at degree {degree}: {cause}"
    )
    # A gap is narrow or not beside the given rectangles, whatever the size of the pieces.
    sides = merged.coordinates
    gaps = gaps_between(range(len(sides)), sides)
    remark_on_gaps([gap for gap in gaps if _is_open(gap, sides, region)], sides)
    elements = [element._replace(degree=degree) for element in near_squares(region)]
    require_valid(elements)
    mesh = _rebuilt(elements)
    remark_on_slivers_and_parts(mesh._topology)
    return mesh


def _is_open(gap: Gap, sides: list[Coordinate], region: Region) -> bool:
    """Whether no thin rectangle fills the gap."""
    across = min(sides[side].value for side in gap)
    along = max(sides[ends_of(side)[0]].value for side in gap)
    return not region.covers((along, across) if gap[0] % 2 else (across, along))
