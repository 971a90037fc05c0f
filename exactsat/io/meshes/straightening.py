"""From quadrilaterals on numbered nodes to rectangles. Only rounding is straightened.

A line is a chain of edges along one axis. It gets one coordinate as a whole, so cells that share
nodes stay joined, and small slants cannot add up to a large one.
"""

from fractions import Fraction

import numpy as np

from exactsat.errors import InputError
from exactsat.mesh.element import Coordinate, Point, read_coordinate
from exactsat.mesh.merging import LARGEST_GAP, NOISE, simplest, tolerance_of, without_noise
from exactsat.mesh.reading import NARROW_GAP
from exactsat.mesh.regions import shown_point
from exactsat.messages import remark

GRADING_NOISE = 10**6  # Gmsh places graded nodes by quadrature, to one part in so many of a side.


def shown_node(points: np.ndarray, number: int) -> str:
    x, y = (read_coordinate(value).value for value in points[number, :2])
    return shown_point((x, y))


def straightened(points: np.ndarray, cells: np.ndarray, inner: np.ndarray) -> list[Coordinate]:
    """x0, y0, x1, y1, x0, ... of the cells, whose rows list their corners in order.

    A row (start, end, node) of `inner` is a node of higher order on the edge from start to end.
    """
    edges = np.stack([cells, np.roll(cells, -1, axis=1)], axis=2)
    spans = _spans(points, edges)
    is_upright = spans[..., 0] < spans[..., 1]
    is_bent = (is_upright == np.roll(is_upright, 1, axis=1)) | (spans.max(axis=2) == 0)
    for cell in np.flatnonzero(is_bent.any(axis=1))[:1]:
        if not spans[cell].min(axis=1).any():
            raise InputError(f"the cell at {shown_node(points, cells[cell, 0])} has no area")
        raise _slant(points, edges[cell])
    _, places, users = np.unique(
        np.sort(edges) @ [len(points), 1], return_inverse=True, return_counts=True
    )
    sizes, is_outer = np.repeat(spans.max(axis=1), 4, axis=0), users[places.ravel()] == 1
    lines = _lines(points, edges.reshape(-1, 2), sizes, is_outer, inner)
    sides = [
        [sorted(lines[axis][node] for node in cell) for cell in cells[:, ::2].tolist()]
        for axis in (0, 1)
    ]
    return [side for (x0, x1), (y0, y1) in zip(*sides, strict=True) for side in (x0, y0, x1, y1)]


def straightened_boundary(
    points: np.ndarray, edges: np.ndarray, sizes: np.ndarray, inner: np.ndarray
) -> list[tuple[Point, Point]]:
    """The ends of these edges, whose cells have these widths and heights."""
    xs, ys = _lines(points, edges, sizes, np.ones(len(edges), bool), inner)
    corners = [side for node in xs.keys() & ys.keys() for side in (xs[node], ys[node])]
    merged, moves = without_noise(corners, shortest_edge=Fraction(sizes.min()))
    if moves:
        remark(moves)
    moved = [dict(zip(corners[axis::2], merged[axis::2], strict=True)) for axis in (0, 1)]

    def value(node: int, axis: int) -> Fraction:
        given = (xs, ys)[axis].get(node) or read_coordinate(points[node, axis])
        return moved[axis].get(given, given).value

    return [((value(a, 0), value(a, 1)), (value(b, 0), value(b, 1))) for a, b in edges.tolist()]


def components(count: int, pairs: np.ndarray) -> np.ndarray:
    """A label for each of so many nodes, the same for those that a chain of pairs joins."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def _spans(points: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return abs(points[edges[..., 0]].astype(float) - points[edges[..., 1]])


def _slant(points: np.ndarray, edges: np.ndarray, is_outer: bool = False) -> InputError:
    start, end = edges[_spans(points, edges).min(axis=1).argmax()]
    return InputError(
        f"there is a slanted edge from {shown_node(points, start)} to {shown_node(points, end)}; "
        f"{'the boundary' if is_outer else 'every edge'} must be parallel to an axis"
    )


def _lines(
    points: np.ndarray,
    edges: np.ndarray,
    sizes: np.ndarray,
    is_outer: np.ndarray,
    inner: np.ndarray,
) -> list[dict[int, Coordinate]]:
    """x by node on the upright lines, and y on the level ones. `sizes` are of the edges' cells."""
    extent, shift = Fraction(float(np.ptp(points[edges.ravel()], 0).max())), Fraction(0)
    found: list[dict[int, Coordinate]] = [{}, {}]
    for axis in (0, 1):
        along = np.flatnonzero(_spans(points, edges).argmin(axis=1) == axis)
        line_of, slacks = components(len(points), edges[along]), np.full(len(points), np.inf)
        along = along[np.argsort(line_of[edges[along, 0]], kind="stable")]
        for members in np.split(along, np.flatnonzero(np.diff(line_of[edges[along, 0]])) + 1):
            if not len(members):
                raise _slant(points, edges, bool(is_outer.all()))
            given = [read_coordinate(x) for x in np.unique(points[edges[members], axis])]
            low, high = given[0].value, given[-1].value
            is_zero = max(-low, high) <= 2 * (high - low)  # Noise around 0 may never hit it.
            value = Fraction(0) if is_zero else simplest(x.value for x in given)
            line = Coordinate(value, given[0].bits)
            slack = _slack(line, Fraction(sizes[members, axis].min()), extent, is_outer[members])
            if high - low > slack:
                raise _slant(points, edges[members], bool(is_outer[members].any()))
            found[axis] |= dict.fromkeys(edges[members].ravel().tolist(), line)
            slacks[edges[members]] = float(slack)
            shift = max(shift, high - value, value - low)
        start, _, nodes = inner[line_of[inner[:, 0]] == line_of[inner[:, 1]]].T
        for node in nodes[abs(points[nodes, axis] - points[start, axis]) > slacks[start]][:1]:
            raise InputError(f"there is a curved edge through {shown_node(points, node)}")
    if shift:
        remark(f"straightened edges that slant only by rounding, by at most {float(shift):.1e}")
    return found


def _slack(line: Coordinate, size: Fraction, extent: Fraction, is_outer: np.ndarray) -> Fraction:
    """A mesh generator's noise goes with the size of the domain, however fine the cells are.

    A line with no edge on the boundary may move further, since the domain stays as it is.
    """
    of_domain, of_cell = (NOISE, NARROW_GAP) if is_outer.any() else (GRADING_NOISE, LARGEST_GAP)
    return max(2 * tolerance_of(line, size), min(extent / of_domain, size / of_cell))
