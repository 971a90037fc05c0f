"""A 1-irregular mesh of axis-aligned rectangles, and its red refinement."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice, pairwise, product
from typing import Any

from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.lists import is_single
from exactsat.errors import InputError, quoted
from exactsat.mesh.element import (
    Element,
    Point,
    read_coordinate,
    read_degree,
    require_valid,
    rows_of,
)
from exactsat.mesh.lists import items_of, read_indices
from exactsat.mesh.patch import Patch, patch_at
from exactsat.mesh.reading import read_topology
from exactsat.mesh.topology import Topology
from exactsat.messages import track

MAX_ELEMENTS = 1_000_000


class Mesh:
    """An immutable mesh of the elements (x0, y0, x1, y1, degree), with exact coordinates.

    Each edge may carry one hanging node, at its centre. InputError names an element that
    overlaps another or breaks this rule. Floats that differ only by rounding are merged, with a
    remark; other numbers never move.

    >>> mesh = Mesh.grid([0, 1, 2], [0, 1]).refine([0])
    >>> len(mesh), mesh.hanging_nodes
    (5, ((Fraction(1, 1), Fraction(1, 2)),))
    """

    __module__ = "exactsat.mesh"

    def __init__(self, elements: Iterable[Sequence[Any]]) -> None:
        rows = list(islice(rows_of(elements), MAX_ELEMENTS + 1))
        _require_count(len(rows))
        self._topology = read_topology(rows)
        self._patches: tuple[Patch, ...] | None = None

    @staticmethod
    def grid(xs: Iterable[Any], ys: Iterable[Any], degree: int = 1) -> Mesh:
        """The regular mesh between the increasing coordinates xs and ys."""
        columns, rows = _read_intervals(xs, "xs"), _read_intervals(ys, "ys")
        return Mesh((x0, y0, x1, y1, degree) for (y0, y1), (x0, x1) in product(rows, columns))

    @property
    def elements(self) -> tuple[Element, ...]:
        """The rectangles with their degrees, in the order given."""
        return tuple(self._topology.elements)

    @property
    def vertices(self) -> tuple[Point, ...]:
        """The non-hanging vertices, in the order of `patches()`."""
        topology = self._topology
        return tuple(topology.point(x) for x in topology.around if x not in topology.masters)

    @property
    def hanging_nodes(self) -> tuple[Point, ...]:
        """The vertices that lie in the middle of a neighbour's edge."""
        return tuple(map(self._topology.point, self._topology.masters))

    def __len__(self) -> int:
        return len(self.elements)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mesh) and self.elements == other.elements

    def __hash__(self) -> int:
        return hash(self.elements)

    def __repr__(self) -> str:
        return f"<Mesh of {len(self)} elements>"

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return _rebuilt, (self.elements,)

    def patches(self) -> list[Patch]:
        """The patch of each of the `vertices`, in time linear in the mesh."""
        if self._patches is None:
            topology = self._topology
            nodes = [node for node in topology.around if node not in topology.masters]
            self._patches = tuple(patch_at(topology, node) for node in track(nodes, "patches"))
        return list(self._patches)

    def with_degrees(self, degrees: int | Sequence[int]) -> Mesh:
        """The same rectangles with one degree for all, or one for each."""
        if isinstance(degrees, Mapping | Set):
            raise InputError("the degrees must be a list in the order of the elements")
        listed = (
            [degrees] * len(self) if is_single(degrees) else [*items_of(degrees, "the degrees")]
        )
        if len(listed) != len(self):
            raise InputError(f"{len(self)} elements need as many degrees, not {len(listed)}")
        elements = []
        for index, (element, degree) in enumerate(zip(self.elements, listed, strict=True)):
            try:
                elements.append(Element(*element[:4], read_degree(degree)))
            except InputError as error:
                raise InputError(f"elements[{index}]: {error}") from None
        return _with_topology(self._topology.carrying(tuple(elements)))

    def refine(self, indices: Iterable[int] | None = None) -> Mesh:
        """The smallest 1-irregular red refinement that splits these elements (default: all).

        It takes indices and not a mask. Four children take their parent's place and its degree.
        """
        if indices is None:
            indices = range(len(self))
        return self._split(read_indices(indices, "an index", len(self)))[0]

    def refine_patches(self, patches: Iterable[Patch]) -> Mesh:
        """The smallest 1-irregular red refinement that holds the refined `patches` of this mesh."""
        sizes = [1] * len(self)
        for patch in items_of(patches, "the patches"):
            self._require_own(patch)
            for index, (_, _, size) in patch._placements.items():
                sizes[index] = max(sizes[index], size)
        mesh = self
        while max(sizes) > 1:
            mesh, parents = mesh._split([index for index, size in enumerate(sizes) if size > 1])
            sizes = [max(sizes[parent] // 2, 1) for parent in parents]
        return mesh

    def _require_own(self, patch: Patch) -> None:
        require_type(patch, Patch, "a patch")
        for index in patch.elements:
            if index >= len(self) or patch._mesh_elements[index][:4] != self.elements[index][:4]:
                raise InputError(f"the patch at {quoted(patch.vertex)} is from another mesh")

    def _split(self, indices: list[int]) -> tuple[Mesh, list[int]]:
        """The refined mesh, and the parent of each of its elements."""
        marked, pending = set(indices), list(indices)
        while pending:
            for other, step in self._topology.neighbours(pending.pop()):
                if step < 0 and other not in marked:
                    marked.add(other)
                    pending.append(other)
        elements, parents = [], []
        for index, element in enumerate(self.elements):
            parts = 2 if index in marked else 1
            elements += [element.part(i, j, parts) for j, i in product(range(parts), repeat=2)]
            parents += [index] * parts**2
        _require_count(len(elements))
        require_valid(elements)
        return _rebuilt(elements), parents


def _rebuilt(elements: Iterable[Element]) -> Mesh:
    """The mesh of elements that come from a mesh, so that nothing is left to read or to remark.

    Pickles refer to this function by name.
    """
    return _with_topology(Topology(tuple(elements)))


def _with_topology(topology: Topology) -> Mesh:
    mesh = object.__new__(Mesh)
    mesh._topology, mesh._patches = topology, None
    return mesh


def _require_count(count: int) -> None:
    if not 1 <= count <= MAX_ELEMENTS:
        raise InputError(f"a mesh needs at least one element, and the limit is {MAX_ELEMENTS}")


def _read_intervals(given: Any, name: str) -> list[tuple[Any, Any]]:
    values = islice(items_of(given, f"the coordinates {name}"), MAX_ELEMENTS + 2)
    intervals = list(pairwise(map(read_coordinate, values)))
    if not intervals:
        raise InputError(f"a grid needs at least two coordinates in {name}")
    return intervals


__test__ = {"Mesh": Mesh.__doc__}  # Its public `__module__` hides it from doctest.
