"""The rectangles in a file that meshio reads, such as Gmsh's or VTK's."""

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations, pairwise
from math import dist, isqrt
from typing import Any

import numpy as np

from exactsat.errors import InputError, quoted
from exactsat.io.meshes.groups import require_harmless_groups
from exactsat.io.meshes.meshio_files import read_with_meshio
from exactsat.io.meshes.straightening import shown_node, straightened
from exactsat.mesh.element import Coordinate
from exactsat.mesh.merging import NOISE, tolerance_of, without_noise
from exactsat.mesh.mesh import MAX_ELEMENTS, Mesh
from exactsat.mesh.reading import NARROW_GAP
from exactsat.messages import remark

_LOWER_CELLS = ("vertex", "line", "vtk_lagrange_curve")


def read_quadrilaterals(data: bytes, path: str, build: Callable[[list[Any]], Mesh]) -> Mesh:
    """What `build` makes of the rectangles. InputError, with its place, for any other cell."""
    found, tags = read_with_meshio(data, path)
    cells, inner = _quadrilaterals(found.cells, found.points)
    points = _in_the_plane(found.points, np.union1d(cells, inner))
    sides = _merged(straightened(points, cells, inner))
    _refuse_slits(points, cells, sides, inner)
    mesh = build([[*sides[start : start + 4], 1] for start in range(0, len(sides), 4)])
    require_harmless_groups(found, tags, mesh)
    if mesh.hanging_nodes:
        remark("cells are joined across their hanging nodes, so no slit runs there")
    names = [name for name in (*found.point_data, *found.cell_data) if ":" not in name]
    if names:
        remark(f"left out {quoted(names)}: the file gives only the domain, which is all its cells")
    return mesh


def _quadrilaterals(blocks: list[Any], points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The corners of each in order, and rows (start, end, node) for the nodes inside edges."""
    corners, inner, lower = [], [np.empty((0, 3), int)], 0
    for block in blocks:
        kind = block.type.lower()
        if kind.startswith(_LOWER_CELLS) or not len(block):
            lower += len(block)
            continue
        if kind.startswith("polyhedron"):
            raise InputError("there is a polyhedron; the mesh must be of rectangles in a plane")
        nodes = np.asarray(block.data, int)
        if not 0 <= nodes.min() <= nodes.max() < len(points):
            raise InputError("a cell refers to a node that the file lacks")
        count = nodes.shape[1]
        per_edge = isqrt(count) - 2 if isqrt(count) ** 2 == count else count // 4 - 1
        is_regular = count >= 4 and count in (4 * per_edge + 4, (per_edge + 2) ** 2)
        if not ("quad" in kind and is_regular or kind in ("polygon", "pixel") and count == 4):
            raise InputError(
                f"there is a {block.type} at {shown_node(points, nodes[0, 0])}; only rectangles "
                "parallel to the axes will do, or give the domain as a polygon"
            )
        corners.append(nodes[:, [0, 1, 3, 2] if kind == "pixel" else [0, 1, 2, 3]])
        for place in range(4 * per_edge):
            edge = place // per_edge
            inner.append(nodes[:, [edge, (edge + 1) % 4, 4 + place]])
    if not corners:
        raise InputError(
            "the file has no quadrilaterals; in Gmsh, recombine the surfaces, and put them in a "
            "physical group"
        )
    cells = np.concatenate(corners)
    # Gmsh writes a cell once for each physical group that it is in.
    cells = cells[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    if len(cells) > MAX_ELEMENTS:
        raise InputError(f"the mesh is past the limit of {MAX_ELEMENTS} elements")
    if lower:
        remark(
            f"left out {lower} lines and points with their tags: the whole boundary has u = 0, "
            "and no line inside the domain is a wall"
        )
    return cells, np.concatenate(inner)


def _in_the_plane(points: np.ndarray, used: np.ndarray) -> np.ndarray:
    if points.ndim != 2 or points.shape[1] < 2:
        raise InputError("the file has no points in a plane")
    if not np.isfinite(points[used]).all():
        raise InputError("a node's coordinate is not finite")
    extents = np.ptp(points[used].astype(float), axis=0)
    if (extents[2:] > extents[:2].max() / NOISE).any():
        raise InputError("the points differ in z; the mesh must lie in a plane z = constant")
    return points[:, :2]


def _merged(sides: list[Coordinate]) -> list[Coordinate]:
    """Merging comes before the search for slits, as it would close those of next to no width."""
    if not any(_has_near_values(sorted(set(sides[axis::2]))) for axis in (0, 1)):
        return sides
    sides, moves = without_noise(sides)
    if moves:
        remark(moves)
    return sides


def _has_near_values(ordered: list[Coordinate]) -> bool:
    extent = ordered[-1].value - ordered[0].value
    return any(b.value - a.value <= 2 * tolerance_of(a, extent) for a, b in pairwise(ordered))


def _refuse_slits(
    points: np.ndarray, cells: np.ndarray, sides: list[Coordinate], inner: np.ndarray
) -> None:
    """Two nodes in one place part the cells beside them, unless those only touch there."""
    twins = _parting_corners(points, cells, sides) + _parting_edge_nodes(points, inner)
    if twins and len(np.unique(cells)) == cells.size:
        remark("no two cells share a node, so they are joined wherever they touch, with no slit")
    elif twins:
        raise InputError(
            f"neighbouring cells have different nodes at {shown_node(points, twins[0])}, which "
            "makes a slit; a mesh of rectangles cannot hold one, so join the nodes or give it a "
            "width"
        )


def _parting_corners(points: np.ndarray, cells: np.ndarray, sides: list[Coordinate]) -> list[int]:
    places = [side.value.as_integer_ratio() for side in sides]  # Quicker to hash.
    corners = points[cells].astype(float)
    is_high = (corners > corners.mean(axis=1, keepdims=True)).tolist()
    quadrants: dict[Any, list[tuple[int, bool, bool]]] = defaultdict(list)
    for index, cell in enumerate(cells.tolist()):
        for node, (is_right, is_top) in zip(cell, is_high[index], strict=True):
            place = places[4 * index + 2 * is_right], places[4 * index + 1 + 2 * is_top]
            quadrants[place].append((node, is_right, is_top))
    return [
        a[0]
        for found in quadrants.values()
        for a in found[:4]  # More than four overlap, and are refused for that.
        for b in found[:4]
        if a[0] != b[0] and (a[1] == b[1]) != (a[2] == b[2])
    ]


def _parting_edge_nodes(points: np.ndarray, inner: np.ndarray) -> list[int]:
    """Twins inside an edge whose ends are shared. Such a slit is one edge long."""
    on_edges: dict[frozenset[int], set[int]] = defaultdict(set)
    for start, end, node in inner.tolist():
        on_edges[frozenset((start, end))].add(node)
    return [
        a
        for ends, nodes in on_edges.items()
        for a, b in combinations(nodes, 2)
        if NARROW_GAP * dist(points[a], points[b]) < dist(*points[list(ends)])
    ]
