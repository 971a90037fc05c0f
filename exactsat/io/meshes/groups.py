"""Gmsh's physical groups and other named sets, which must not ask for another problem."""

import re
import struct
from collections import Counter, defaultdict
from math import dist, isclose
from typing import Any

import numpy as np

from exactsat.errors import InputError, quoted
from exactsat.mesh.mesh import Mesh
from exactsat.mesh.regions import signed_corners

Tags = dict[tuple[int, int], list[int]]  # The physical ones, by an entity's dimension and number.
Cells = set[frozenset[int]]  # Each by its corners.

_ASKS_FOR_MORE = re.compile(
    r"neuman|robin|natural|(?<![a-z])(?:gamma|bc).?[nr]\b|flux|traction|free|insulat|adiabat|symm"
    r"|periodic|imped|absorb|convect|inlet|outlet|inflow|outflow|(?<!w)hole|void|slit|crack"
    r"|(?:in|non).?homog|non.?zero|= *(?![0. ]*$)"
)
_ONLY_A_PLACE = re.compile(
    r"(?:[\W\d_]|left|right|top|bottom|upper|lower|north|south|east|west|outer|inner|exterior"
    r"|(?:side|edge|wall|corner)s?|boundar(?:y|ies)|dirichlet|gamma_?d?|domain|omega|surface|all)++"
)
_ENTITY = re.compile(r"gmsh:.*|(?:Line|Surface)\d+")  # Sets that Gmsh makes by itself.


def physical_tags(entities: bytes, version: bytes, is_binary: bool) -> Tags:
    """Those in the body of a section $Entities."""
    words, position = iter(entities.split()), 0

    def take(code: str, count: int = 1) -> list[Any]:
        nonlocal position
        if not is_binary:
            return [int(float(next(words))) for _ in range(count)]
        values = struct.unpack_from(f"={count}{code}", entities, position)
        position += struct.calcsize(f"={count}{code}")
        return list(values)

    tags = {}
    for dimension, count in enumerate(take("Q", 4)):
        for _ in range(count):
            (number,) = take("i")
            take("d", 6 if dimension or version != b"4.1" else 3)
            tags[dimension, number] = [abs(tag) for tag in take("i", *take("Q"))]
            if dimension:
                take("i", *take("Q"))
    return tags


def require_harmless_groups(found: Any, tags: Tags, mesh: Mesh) -> None:
    """A group must hold the whole boundary or surface, or have a name that only says where it is.

    The groups of lines together must be the boundary, since the rest of it would be left free.
    """
    if found.gmsh_periodic:
        raise _refusal("the section $Periodic")
    groups = _groups(found, tags)
    named = [name for _, name in groups if isinstance(name, str)]
    for name in (*named, *found.point_sets):
        if _ASKS_FOR_MORE.search(name.lower()):
            raise _refusal(f"the group {quoted(name)}")

    if not groups:
        return
    faces = {frozenset(x): x for block in found.cells if block.dim == 2 for x in _corners(block)}
    edges = Counter(frozenset((x[k - 1], x[k])) for x in faces.values() for k in range(len(x)))
    perimeter = _perimeter(mesh)

    def is_boundary(lines: Cells) -> bool:
        length = sum(dist(*found.points[[min(line), max(line)]]) for line in lines)
        is_outer = all(edges[line] < 2 for line in lines)
        return is_outer and isclose(length, perimeter, rel_tol=1e-6)

    surfaces = sum(dimension == 2 for dimension, _ in groups)
    for (dimension, name), cells in groups.items():
        is_whole = is_boundary(cells) if dimension == 1 else cells == faces.keys()
        is_place = isinstance(name, str) and _ONLY_A_PLACE.fullmatch(name.lower())
        is_lone_number = isinstance(name, int) and dimension == 2 and surfaces == 1
        if not (is_whole or is_place or is_lone_number):
            raise _refusal(f"the physical group {quoted(name)}")
    curves = {name: cells for (dimension, name), cells in groups.items() if dimension == 1}
    if curves and not is_boundary(set().union(*curves.values())):
        raise _refusal(f"marking other lines than the whole boundary, by {quoted(list(curves))},")


def _groups(found: Any, tags: Tags) -> dict[tuple[int, str | int], Cells]:
    """The cells of each, by its dimension and its name or number."""
    names = {tuple(x): name for name, x in found.field_data.items() if x.shape == (2,)}
    keys = ["gmsh:geometrical"] if tags else ["gmsh:physical", "CellEntityIds"]
    labels: Any = next((found.cell_data[key] for key in keys if key in found.cell_data), [])
    groups: dict[tuple[int, str | int], Cells] = defaultdict(set)
    for block, numbers in zip(found.cells, labels, strict=False):
        for cell, number in zip(_corners(block), numbers.ravel().tolist(), strict=True):
            for tag in tags.get((block.dim, number), []) if tags else [number] * (number > 0):
                groups[block.dim, names.get((tag, block.dim), tag)].add(frozenset(cell))
    for name, members in found.cell_sets.items():
        if not _ENTITY.fullmatch(name):
            for block, places in zip(found.cells, members, strict=False):
                for cell in _corners(block, places):
                    groups[block.dim, name].add(frozenset(cell))
    return groups


def _corners(block: Any, places: Any = slice(None)) -> list[list[int]]:
    count = 3 if "triangle" in block.type.lower() else 2**block.dim
    return np.asarray(block.data)[places, :count].tolist()


def _perimeter(mesh: Mesh) -> float:
    """Along each line, the domain's corners are the ends of its sides, in pairs."""
    weights = signed_corners(mesh.elements)
    corners = [corner for corner, weight in weights.items() for _ in range(abs(weight))]
    ends = [*sorted(corners), *sorted(corner[::-1] for corner in corners)]
    return float(sum(end[1] - start[1] for start, end in zip(ends[::2], ends[1::2], strict=True)))


def _refusal(what: str) -> InputError:
    return InputError(
        f"{what} could change the problem: all cells are one domain, with u = 0 on its whole "
        "boundary. If that is meant, keep only groups of the whole surface and the whole boundary"
    )
