"""A mesh whose elements remember how they came from the starting ones."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from exactsat.mesh import Mesh

MAX_DEGREE = 40
CORNER_DEGREE = 3  # At a re-entrant corner, halving gains more than a higher degree does.


class Address(NamedTuple):
    """Piece (i, j) of the starting element `root`, which is halved `level` times."""

    root: int
    level: int
    i: int
    j: int

    def children(self) -> list["Address"]:
        """In the order of `Mesh.refine`: child c is the upper half in x if c & 1, in y if c & 2."""
        root, level, i, j = self
        halves = product((0, 1), repeat=2)
        return [Address(root, level + 1, 2 * i + a, 2 * j + b) for b, a in halves]

    @property
    def parent(self) -> "Address":
        return Address(self.root, self.level - 1, self.i // 2, self.j // 2)


@dataclass(frozen=True)
class Leaves:
    """The leaves of a forest of quadtrees, with an address for each element of the mesh."""

    mesh: Mesh
    addresses: Sequence[Address]

    @staticmethod
    def of_roots(mesh: Mesh) -> "Leaves":
        return Leaves(mesh.with_degrees(1), [Address(root, 0, 0, 0) for root in range(len(mesh))])

    @property
    def degrees(self) -> np.ndarray:
        return np.array([element.degree for element in self.mesh.elements])

    def with_degrees(self, degrees: np.ndarray) -> "Leaves":
        return Leaves(self.mesh.with_degrees(degrees.tolist()), self.addresses)

    def split(self, indices: Iterable[int]) -> tuple["Leaves", np.ndarray]:
        """The smallest 1-irregular refinement that splits these, and each new leaf's old index."""
        mesh, parents = self.mesh._split(list(map(int, indices)))
        addresses: list[Address] = []
        for address, count in zip(self.addresses, np.bincount(parents), strict=True):
            addresses += [address] if count == 1 else address.children()
        return Leaves(mesh, addresses), np.array(parents)

    def touch_reentrant_corners(self) -> np.ndarray:
        topology = self.mesh._topology
        reentrant = {node for node, around in topology.around.items() if around.count(None) == 1}
        return np.array([not reentrant.isdisjoint(at) for at in topology.corners])

    def capped(self, degrees: np.ndarray) -> "Leaves":
        """With these degrees, as far as the limits allow."""
        limits = np.where(self.touch_reentrant_corners(), CORNER_DEGREE, MAX_DEGREE)
        return self.with_degrees(np.minimum(degrees, limits))
