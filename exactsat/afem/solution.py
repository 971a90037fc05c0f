"""A function of the space on a mesh, with its load. Any coefficients give a conforming one."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb_mat
from scipy import sparse

from exactsat.afem.approx.projection import Projection
from exactsat.afem.entire import EntireLoad
from exactsat.afem.loads import FunctionLoad, Load
from exactsat.afem.operators import approx, approx_values, from_hierarchical
from exactsat.afem.space import NO_UNKNOWN, Space
from exactsat.arithmetic.precision import quiet_floats, working_precision
from exactsat.mesh import Mesh
from exactsat.mesh.lists import read_floats
from exactsat.messages import remark

FLOAT_BITS = 53
SPARSE_INDEX = np.int32  # What SuperLU takes, and half the memory of numpy's default.
REFERENCE_BOUND = 1 + 1e-6  # Points of [-1, 1] that were computed may lie just outside.


class Discretization:
    """A space and a load in float64. `spread` maps the unknowns to all elements' coefficients.

    `projection` stands in for a load that is a function, and is None for any other.
    """

    def __init__(self, mesh: Mesh, load: Load) -> None:
        self.space, self.load = Space(mesh), load
        dimensions, places = mesh._topology.dimensions
        self.sides = np.array(dimensions, dtype=float)[places]
        if isinstance(load, FunctionLoad):
            self.projection: Projection | None = load.project(mesh)
            self.loads = self.projection.coefficients
        else:
            self.projection = None
            self.loads = load.approx_on(mesh)
        self.spread = _approx_spread(self.space)

    def __reduce__(self) -> tuple[type, tuple[Mesh, Load]]:
        return Discretization, (self.space.mesh, self.load)

    def enclose_load(self, index: int) -> arb_mat:
        """The orthonormal Legendre coefficients of the load, or its projection, on an element."""
        if isinstance(self.load, FunctionLoad):
            return arb_mat(self.loads[index].tolist())
        return self.load.enclose(self.space.mesh.elements[index])

    def approx_missed_load(self) -> np.ndarray:
        """For each element, what the part of the load that `loads` leaves out adds to the error."""
        if self.projection is not None:
            return self.projection.effects
        return self.sides.max(axis=1) / np.pi * self.approx_rests()

    def approx_rests(self) -> np.ndarray:
        """The L² norm of that part."""
        if self.projection is not None:
            return self.projection.remainders
        if not isinstance(self.load, EntireLoad):
            return np.zeros(len(self.sides))
        squares = map(self.load.enclose_squared_rest, self.space.mesh.elements)
        with working_precision(FLOAT_BITS):
            return np.sqrt([float(square.abs_upper()) for square in squares])


def _approx_spread(space: Space) -> Any:
    """The sparse matrix from the unknowns to all elements' hierarchical coefficients."""
    rows, dofs, weights = [], [], []
    for index, links in space.hanging_links.items():
        start, size = int(space.starts[index]), int(space.sizes[index])
        for i, j, dof, weight in links:
            rows.append(start + i * size + j)
            dofs.append(dof)
            weights.append(float(weight))
    plain = np.flatnonzero(space.unknowns != NO_UNKNOWN)
    places = np.c_[[rows, dofs], [plain, space.unknowns[plain]]].astype(SPARSE_INDEX)
    entries = np.r_[weights, np.ones(len(plain))]
    return sparse.csr_array((entries, places), shape=(space.starts[-1], space.size))


@dataclass(frozen=True, eq=False)
class Solution:
    """The conforming function whose unknowns have exactly the float values `coefficients`."""

    __module__ = "exactsat.afem"

    coefficients: np.ndarray
    _problem: Discretization = field(repr=False)

    @property
    def mesh(self) -> Mesh:
        """The mesh, with its degrees."""
        return self._problem.space.mesh

    @property
    def dofs(self) -> int:
        """The number of unknowns."""
        return self._problem.space.size

    @cached_property
    def _legendre(self) -> list[np.ndarray]:
        """Each element's orthonormal Legendre coefficients, in floats."""
        space, local = self._problem.space, self._problem.spread @ self.coefficients
        found: dict[int, np.ndarray] = {}
        for size, chosen, places in space.by_size():
            basis = approx(from_hierarchical, size)
            found.update(zip(chosen.tolist(), basis @ local[places] @ basis.T, strict=True))
        return [found[index] for index in range(len(found))]

    @quiet_floats()
    def approx_on_element(self, index: int, xs: Any, ys: Any) -> np.ndarray:
        """Values on the grid xs × ys of an element's reference square [-1, 1]²."""
        legendre, xs, ys = self._legendre[index], _read_points(xs), _read_points(ys)
        return approx_values(xs, len(legendre)) @ legendre @ approx_values(ys, len(legendre)).T


def _read_points(given: Any) -> np.ndarray:
    points = np.asarray(given) if np.ndim(given) > 1 else read_floats(given, "the points")
    if (abs(points) > REFERENCE_BOUND).any():
        remark(
            "some points lie outside the reference interval [-1, 1], so their values are those "
            "of the element's polynomial and not of the solution"
        )
    return points
