"""All the nodes of a reference's quadtrees, numbered, with their relations in arrays."""

from collections import defaultdict

import numpy as np

from exactsat.afem.approx.hp.leaves import Address, Leaves
from exactsat.mesh import Element
from exactsat.mesh.mesh import _rebuilt
from exactsat.mesh.topology import SIDES, Node, Segment

NONE = -1


class Forest:
    """The nodes 0, 1, ... are the elements of the mesh, and their ancestors follow.

    Sides are numbered as in `SIDES`: bottom, top, left, right.

    | array | shape | meaning |
    |---|---|---|
    | `parents`, `children` | n; n × 4 | or NONE |
    | `neighbours` | n × 4 | the node that has the same whole side, or NONE |
    | `coarser` | n × 4 | the neighbour of the parent, on the parent's sides; else NONE |
    | `is_boundary` | n × 4 | whether a side lies on the boundary of the domain |
    | `is_at_corner` | n | whether the node touches a re-entrant corner |
    | `generations` | | the nodes with children, level by level, the finest first |
    """

    def __init__(self, leaves: Leaves) -> None:
        self._topology = topology = leaves.mesh._topology
        self.addresses = _with_ancestors(leaves)
        self.numbers = {address: number for number, address in enumerate(self.addresses)}
        count, self.leaf_count = len(self.addresses), len(leaves.mesh)
        self.parents, self.children = np.full(count, NONE), np.full((count, 4), NONE)
        self._corners: list[tuple[Node, ...]] = list(topology.corners)
        levels = defaultdict(list)
        for number, address in enumerate(self.addresses[self.leaf_count :], self.leaf_count):
            children = [self.numbers[child] for child in address.children()]
            self.children[number], self.parents[children] = children, number
            self._corners.append(tuple(self._corners[c][k] for k, c in enumerate(children)))
            levels[address.level].append(number)
        self.generations = [np.array(nodes) for nodes in levels.values()]
        self.neighbours = self._find_neighbours()
        self.coarser, self.is_boundary = np.full((count, 4), NONE), np.zeros((count, 4), bool)
        self.is_boundary[: self.leaf_count] = [
            [topology.is_boundary(side) for side in topology.sides(leaf)]
            for leaf in range(self.leaf_count)
        ]
        for nodes in self.generations:
            for side, ends in enumerate(SIDES):
                along = self.children[nodes][:, ends]
                self.is_boundary[nodes, side] = self.is_boundary[along[:, 0], side]
                self.coarser[along, side] = self.neighbours[nodes, side, None]
        self.is_at_corner = self.gathered(leaves.touch_reentrant_corners(), np.logical_or)

    def __len__(self) -> int:
        return len(self.addresses)

    def gathered(self, on_leaves: np.ndarray, combine: np.ufunc) -> np.ndarray:
        """For each node, the values of the leaves inside it, combined."""
        values = np.resize(on_leaves, len(self))
        for nodes in self.generations:
            values[nodes] = combine.reduce(values[self.children[nodes]], axis=1)
        return values

    def leaves_of(self, nodes: np.ndarray, degrees: np.ndarray) -> Leaves:
        """The mesh of these nodes, which must be 1-irregular."""
        point, corners = self._topology.point, (self._corners[node] for node in nodes)
        elements = (
            Element(*point(at[0]), *point(at[3]), degree)
            for at, degree in zip(corners, degrees.tolist(), strict=True)
        )
        return Leaves(_rebuilt(elements), [self.addresses[node] for node in nodes])

    def _find_neighbours(self) -> np.ndarray:
        neighbours = np.full((len(self), 4), NONE)
        first_seen: dict[Segment, int] = {}
        for node, corners in enumerate(self._corners):
            for side, (start, end) in enumerate(SIDES):
                other = first_seen.setdefault((corners[start], corners[end]), node)
                if other != node:
                    neighbours[node, side], neighbours[other, side ^ 1] = other, node
        return neighbours


def _with_ancestors(leaves: Leaves) -> list[Address]:
    """The leaves in their order, and then every child before its parent."""
    ancestors: set[Address] = set()
    for address in leaves.addresses:
        while address.level and (address := address.parent) not in ancestors:
            ancestors.add(address)
    return [*leaves.addresses, *sorted(ancestors, key=lambda address: (-address.level, address))]
