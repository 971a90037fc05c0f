"""From quadrilaterals on numbered nodes to rectangles. Only rounding is straightened.

A line is a chain of edges along one axis. It gets one coordinate as a whole, so cells that share
nodes stay joined, and small slants cannot add up to a large one.
"""

from fractions import Fraction

import numpy as np

from exactsat.errors import InputError
from exactsat.mesh.element import Coordinate, read_coordinate
from exactsat.mesh.merging import NOISE, simplest, tolerance_of
from exactsat.mesh.reading import NARROW_GAP
from exactsat.mesh.regions import shown_point
from exactsat.messages import remark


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
    sides, shift = [], Fraction(0)
    for axis in (0, 1):
        along = edges[is_upright != bool(axis)]  # Two for each cell.
        sizes = np.repeat(spans[..., axis].max(axis=1), 2)
        lines, moved = _lines(points, axis, along, sizes, inner)
        pairs = zip(lines[::2], lines[1::2], strict=True)
        sides.append([sorted(pair) for pair in pairs])
        shift = max(shift, moved)
    if shift:
        remark(f"straightened edges that slant only by rounding, by at most {float(shift):.1e}")
    return [side for (x0, x1), (y0, y1) in zip(*sides, strict=True) for side in (x0, y0, x1, y1)]


def _spans(points: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return abs(points[edges[..., 0]].astype(float) - points[edges[..., 1]])


def _slant(points: np.ndarray, edges: np.ndarray) -> InputError:
    start, end = edges[_spans(points, edges).min(axis=1).argmax()]
    return InputError(
        f"there is a slanted edge from {shown_node(points, start)} to {shown_node(points, end)}; "
        "every edge must be parallel to an axis"
    )


def _lines(
    points: np.ndarray, axis: int, edges: np.ndarray, sizes: np.ndarray, inner: np.ndarray
) -> tuple[list[Coordinate], Fraction]:
    """The coordinate of each edge's line, and the largest move. `sizes` are of the edges' cells."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(edges)), edges.T), shape=(len(points),) * 2)
    line_of = connected_components(graph, directed=False)[1]
    labels, extent = line_of[edges[:, 0]], Fraction(float(np.ptp(points[edges.ravel()], 0).max()))
    order = np.argsort(labels, kind="stable")
    found, shift = {}, Fraction(0)
    for members in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
        given = [read_coordinate(x) for x in np.unique(points[edges[members], axis])]
        line = Coordinate(simplest(x.value for x in given), given[0].bits)
        size = Fraction(sizes[members].min())
        # A mesh generator's noise goes with the size of the domain, however fine the cells are.
        slack = max(2 * tolerance_of(line, size), min(extent / NOISE, size / NARROW_GAP))
        if given[-1].value - given[0].value > slack:
            raise _slant(points, edges[members])
        found[labels[members[0]]] = line, float(slack)
        shift = max(shift, given[-1].value - line.value, line.value - given[0].value)
    for start, _, node in inner[line_of[inner[:, 0]] == line_of[inner[:, 1]]].tolist():
        if abs(float(points[node, axis]) - float(points[start, axis])) > found[line_of[start]][1]:
            raise InputError(f"there is a curved edge through {shown_node(points, node)}")
    return [found[label][0] for label in labels], shift
