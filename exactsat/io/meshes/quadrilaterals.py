"""The cells in a file that meshio reads, such as Gmsh's or VTK's."""

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations, pairwise
from math import dist, isqrt
from pathlib import Path
from typing import Any

import numpy as np

from exactsat.errors import InputError, quoted
from exactsat.io.meshes.groups import require_harmless_groups
from exactsat.io.meshes.outline import LOOSE_CELLS, mesh_of_region
from exactsat.io.meshes.pieces import read_all_pieces
from exactsat.io.meshes.straightening import shown_node, straightened
from exactsat.mesh.element import Coordinate
from exactsat.mesh.merging import NOISE, tolerance_of, without_noise
from exactsat.mesh.mesh import MAX_ELEMENTS, Mesh
from exactsat.mesh.reading import NARROW_GAP
from exactsat.messages import remark

_LOWER_CELLS = ("vertex", "line", "vtk_lagrange_curve")
_BOOKKEEPING = ("vtkGhostType", "vtkOriginal")


def read_quadrilaterals(
    data: bytes, path: str, build: Callable[[list[Any]], Mesh], needs_cells: bool
) -> Mesh:
    """What `build` makes of the rectangles. Other cells give their region, unless `needs_cells`."""
    found, tags = read_all_pieces(data, Path(path))
    if found.points.ndim != 2 or found.points.shape[1] < 2:
        raise InputError("the file has no points in a plane")
    cells, inner = _quadrilaterals(found.cells, found.points)
    points = _in_the_plane(found.points, np.union1d(cells, inner))
    try:
        sides = _merged(straightened(points, cells, inner))
    except InputError as misfit:
        if needs_cells:
            raise InputError(
                f"{misfit}. Here the cells must be rectangles; solve and read_mesh(cut=True) also "
                "take triangles and other cells, for their region alone"
            ) from None
        mesh = mesh_of_region(points, cells, inner)
    else:
        _refuse_slits(points, cells, sides, inner)
        mesh = build([[*sides[start : start + 4], 1] for start in range(0, len(sides), 4)])
    require_harmless_groups(found, tags, mesh)
    if mesh.hanging_nodes:
        remark("cells are joined across their hanging nodes, so no slit runs there")
    if names := _data_names(found):
        remark(f"left out {quoted(names)}: the file gives only the domain, which is all its cells")
    return mesh


def _data_names(found: Any) -> list[str]:
    """The user's data, and a format's own labels, such as `medit:ref`, if they mark regions."""
    names = [name for name in (*found.point_data, *found.cell_data) if ":" not in name]
    for name, blocks in found.cell_data.items():
        if ":" in name and not name.startswith("gmsh:"):  # Gmsh's are checked as groups.
            on_faces = (x for x, cells in zip(blocks, found.cells, strict=False) if cells.dim == 2)
            if len({label for x in on_faces for label in np.ravel(x).tolist()}) > 1:
                names.append(name)
    return [name for name in names if not name.startswith(_BOOKKEEPING)]


def _quadrilaterals(blocks: list[Any], points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The corners of each in order, and rows (start, end, node) for the nodes inside edges.

    A triangle repeats its last corner.
    """
    corners, inner, lower = [], [np.empty((0, 3), int)], 0
    for block in blocks:
        kind = block.type.lower()
        if kind.startswith(_LOWER_CELLS) or not len(block):
            lower += len(block)
            continue
        if block.dim == 3:
            raise InputError(
                f"this is a mesh in 3D, with {block.type} cells; export a mesh of a plane domain, "
                "as gmsh -2 makes of a plane surface"
            )
        nodes = np.asarray(block.data, int)
        if not nodes.size or not 0 <= nodes.min() <= nodes.max() < len(points):
            raise InputError("a cell refers to a node that the file lacks")
        count = nodes.shape[1]
        if "triangle" in kind or count == 3:
            sides, per_edge = 3, (isqrt(8 * count + 1) - 5) // 2
        else:
            sides, per_edge = 4, isqrt(count) - 2 if isqrt(count) ** 2 == count else count // 4 - 1
        is_regular = sides == 3 or count in (4 * per_edge + 4, (per_edge + 2) ** 2)
        if count < 3 or not is_regular or kind == "polygon" and count > 4:
            raise InputError(
                f"there is a {block.type} of {count} nodes at {shown_node(points, nodes[0, 0])}; "
                "cut it into triangles, or give the domain as a polygon"
            )
        corners.append(nodes[:, [0, 1, 3, 2] if kind == "pixel" else [0, 1, 2, sides - 1]])
        for place in range(sides * per_edge):
            edge = place // per_edge
            inner.append(nodes[:, [edge, (edge + 1) % sides, sides + place]])
    if not corners:
        raise InputError(
            "the file has no quadrilaterals or triangles; in Gmsh, mesh the surfaces, and put them "
            "in a physical group"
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
        remark(LOOSE_CELLS)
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
