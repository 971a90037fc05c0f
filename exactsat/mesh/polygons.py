"""Axis-parallel polygons with holes."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import numpy as np

from exactsat.arithmetic.lists import is_table
from exactsat.errors import InputError, quoted
from exactsat.mesh.cutting import near_squares
from exactsat.mesh.element import EXACT, Coordinate, Point, read_coordinate
from exactsat.mesh.lists import has_y_first, in_order, items_of
from exactsat.mesh.merging import without_noise
from exactsat.mesh.mesh import Mesh
from exactsat.mesh.regions import Region, shown_point
from exactsat.messages import remark

MAX_VERTICES = 4000
_ROUNDINGS = 32  # An edge that is no longer than so many is no edge.

Ring = list[Point]
_GivenRing = list[tuple[Coordinate, Coordinate]]


def polygon(vertices: Iterable[Any], holes: Iterable[Iterable[Any]] | None = ()) -> Mesh:
    """A mesh, of degree 1 and near to squares, of the polygon less its holes.

    Each is a list of points (x, y) in either orientation, with edges parallel to the axes. Floats
    that differ only by rounding are merged, with a remark.

    >>> len(polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]))
    3
    """
    holes = () if holes is None else holes
    listed = [vertices, *islice(items_of(holes, "the holes"), MAX_VERTICES)]
    names = ["the polygon", *(f"holes[{index}]" for index in range(len(listed) - 1))]
    given = [_read_ring(ring, name) for ring, name in zip(listed, names, strict=True)]
    if sum(map(len, given)) > MAX_VERTICES:
        raise InputError(f"the polygon is past the limit of {MAX_VERTICES} vertices")
    weights: Counter[Point] = Counter()
    for number, (ring, name) in enumerate(zip(_merged(given), names, strict=True)):
        for corner, weight in _signed_corners(ring, name).items():
            weights[corner] += -weight if number else weight
    region = Region(weights)
    if place := region.place_where(region.cover < 0):
        raise InputError(f"at {place}, a hole lies outside the polygon or on another hole")
    if not region.cover.any():
        raise InputError("the holes leave nothing of the polygon")
    return Mesh(near_squares(region))


def _read_ring(ring: Any, name: str) -> _GivenRing:
    if is_table(ring):
        ring = ring.to_numpy()[:, ::-1] if has_y_first(ring) else ring.to_numpy()
    points = []
    for index, point in enumerate(islice(in_order(ring, name), MAX_VERTICES + 1)):
        pair = list(islice(in_order(point, f"vertex {index} of {name}"), 3))
        try:
            if len(pair) != 2:
                raise InputError(f"expected [x, y], not {quoted(point)}")
            x, y = pair[::-1] if has_y_first(point) else pair
            points.append((read_coordinate(x), read_coordinate(y)))
        except InputError as error:
            raise InputError(f"vertex {index} of {name}: {error}") from None
    return points


def _merged(rings: list[_GivenRing]) -> list[Ring]:
    """Merge the floats that are nearer than the noise of the shortest edge."""
    edges = [
        (max(abs(a[0].value - b[0].value), abs(a[1].value - b[1].value)), [*a, *b])
        for ring in rings
        for a, b in pairwise(ring + ring[:1])
    ]
    extent = max((length for length, _ in edges), default=Fraction(0))
    shortest = min(
        (length for length, ends in edges if not _is_rounding(length, ends, extent)), default=extent
    )
    given = [coordinate for ring in rings for point in ring for coordinate in point]
    coordinates, moves = without_noise(given, shortest_edge=shortest)
    if moves:
        remark(f"{moves}; to keep a coordinate as it is, give it as a string")
    values = (coordinate.value for coordinate in coordinates)
    return [[(next(values), next(values)) for _ in ring] for ring in rings]


def _is_rounding(length: Fraction, ends: list[Coordinate], extent: Fraction) -> bool:
    """Whether an edge is none, as when the last vertex repeats the first up to rounding."""
    bits = min(end.bits for end in ends)
    scale = max(extent, *(abs(end.value) for end in ends))
    return not length or bits != EXACT and length * 2**bits <= _ROUNDINGS * scale


def _signed_corners(ring: Ring, name: str) -> dict[Point, int]:
    """Those of the region inside a ring. InputError unless the ring bounds one."""
    edges = [(a, b) for a, b in pairwise(ring + ring[:1]) if a != b]
    weights: Counter[Point] = Counter()
    for a, b in edges:
        if a[0] != b[0] and a[1] != b[1]:
            raise InputError(
                f"{name} has a slanted edge from {shown_point(a)} to {shown_point(b)}; "
                "every edge must be parallel to an axis"
            )
        if a[0] == b[0]:
            weights[a] += 1
            weights[b] -= 1
    if not edges:
        raise InputError(f"{name} needs at least four different vertices")
    refuse_slits(edges, name)
    _refuse_crossings(edges, name)
    region = Region(weights)  # Its cover is the winding number.
    sign = 1 if region.cover.max() > 0 else -1
    if place := region.place_where((region.cover != 0) & (region.cover != sign)):
        raise InputError(f"{name} crosses itself at a vertex, and winds wrongly around {place}")
    return {corner: sign * weight for corner, weight in weights.items() if weight}


def refuse_slits(edges: list[tuple[Point, Point]], name: str) -> None:
    for axis in (0, 1):
        along = [sorted(edge) for edge in edges if edge[0][1 - axis] == edge[1][1 - axis]]
        along.sort(key=lambda edge: (edge[0][1 - axis], edge[0][axis]))
        for (_, end), (start, other_end) in pairwise(along):
            if start[1 - axis] == end[1 - axis] and start[axis] < end[axis]:
                raise InputError(
                    f"{name} runs twice between {shown_point(start)} and "
                    f"{shown_point(min(end, other_end))}, which makes a slit; a mesh of rectangles "
                    "cannot hold one, so give it a width"
                )


def _refuse_crossings(edges: list[tuple[Point, Point]], name: str) -> None:
    values = sorted({value for edge in edges for point in edge for value in point})
    ranks = {value: rank for rank, value in enumerate(values)}
    boxes = np.array(
        [[ranks[value] for point in sorted(edge) for value in point] for edge in edges]
    )
    x, low, _, high = boxes[boxes[:, 0] == boxes[:, 2]].T[:, :, None]
    left, y, right, _ = boxes[boxes[:, 1] == boxes[:, 3]].T
    for i, j in np.argwhere((left < x) & (x < right) & (low < y) & (y < high))[:1]:
        raise InputError(f"{name} crosses itself at {shown_point((values[x[i, 0]], values[y[j]]))}")
