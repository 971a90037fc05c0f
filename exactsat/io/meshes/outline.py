"""The region of any triangles and quadrilaterals, if its boundary follows the axes.

Run round each cell counterclockwise, and cancel opposite edges. What remains winds round a point
once for each cell that covers it, so it shows holes and overlaps alike.
"""

from collections import Counter

import numpy as np

from exactsat.errors import InputError
from exactsat.io.meshes.straightening import components, shown_node, straightened_boundary
from exactsat.mesh.cutting import near_squares
from exactsat.mesh.element import Point
from exactsat.mesh.merging import NOISE
from exactsat.mesh.mesh import Mesh
from exactsat.mesh.polygons import refuse_slits
from exactsat.mesh.regions import Region
from exactsat.messages import remark

LOOSE_CELLS = "no two cells share a node, so they are joined wherever they touch, with no slit"


def mesh_of_region(points: np.ndarray, cells: np.ndarray, inner: np.ndarray) -> Mesh:
    """Arguments as for `straightened`; a triangle repeats its last corner."""
    cells = _counterclockwise(points, cells)
    edges = np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2)
    sizes = np.repeat(np.ptp(points[cells].astype(float), axis=1), 4, axis=0)
    is_edge = edges[:, 0] != edges[:, 1]
    edges, sizes = edges[is_edge], sizes[is_edge]
    if len(cells) > 1 and len(np.unique(edges)) == len(edges):
        remark(LOOSE_CELLS)
        joined = _first_in_place(points, sizes.min() / NOISE)
        edges, inner = joined[edges], joined[inner]
    is_outer = _is_outer(points, edges, inner)
    boundary = straightened_boundary(points, edges[is_outer], sizes[is_outer], inner)
    weights: Counter[Point] = Counter()
    for start, end in boundary:
        if start[0] == end[0]:
            weights[start] -= 1
            weights[end] += 1
    region = Region(weights)
    if place := region.place_where((region.cover < 0) | (region.cover > 1)):
        raise InputError(f"a cell overlaps another at {place}")
    refuse_slits(boundary, "as neighbouring cells have different nodes, the boundary")
    remark("not all cells are rectangles, so only their region counts, which is cut anew")
    return Mesh(near_squares(region))


def _counterclockwise(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    corners = points[cells].astype(float) @ [1, 1j]
    sides = np.roll(corners, -1, axis=1) - corners
    turns = np.sign((np.roll(sides, 1, axis=1).conj() * sides).imag).sum(axis=1)
    for cell in cells[turns == 0][:1]:
        raise InputError(f"the cell at {shown_node(points, cell[0])} has no area or crosses itself")
    return np.where(turns[:, None] > 0, cells, cells[:, ::-1])


def _first_in_place(points: np.ndarray, noise: float) -> np.ndarray:
    from scipy.spatial import KDTree

    pairs = KDTree(np.nan_to_num(points)).query_pairs(noise, output_type="ndarray")
    places = components(len(points), pairs)
    return np.unique(places, return_index=True)[1][places]


def _is_outer(points: np.ndarray, edges: np.ndarray, inner: np.ndarray) -> np.ndarray:
    """Whether no edge cancels it. Two that cancel must also share their nodes of higher order."""
    code = [len(points), 1]
    forward, backward = edges @ code, edges[:, ::-1] @ code
    _, first, counts = np.unique(forward, return_index=True, return_counts=True)
    for start, _ in edges[first[counts > 1]][:1]:
        raise InputError(f"a cell overlaps another at {shown_node(points, start)}")
    placed = np.unique(np.c_[np.sort(inner[:, :2]) @ code, inner[:, 2]], axis=0)
    nodes_on = Counter(placed[:, 0].tolist())
    orders = np.array([nodes_on[key] for key in np.minimum(forward, backward).tolist()])
    for start, _ in edges[orders > orders.min()][:1]:
        raise InputError(
            f"the cells at {shown_node(points, start)} differ in the nodes inside an edge, which "
            "makes a slit or a curved gap; join the nodes, or save cells of order 1"
        )
    return ~np.isin(forward, backward)
