"""SOLVE: the Galerkin solution of -Δu = f with zero boundary values, in sparse float64."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from exactsat.afem.loads import read_load
from exactsat.afem.operators import approx, approx_stiffness_parts, from_hierarchical
from exactsat.afem.solution import SPARSE_INDEX, Discretization, Solution
from exactsat.afem.space import NO_UNKNOWN, Space
from exactsat.arithmetic.arguments import require_function, require_type
from exactsat.arithmetic.precision import quiet_floats
from exactsat.errors import InputError
from exactsat.linalg.approx.sparse_lu import approx_symmetric_lu
from exactsat.mesh import Mesh
from exactsat.mesh.lists import read_floats

Solver = Callable[[Any, np.ndarray], np.ndarray]


@quiet_floats()
def solve(mesh: Mesh, load: Any = "1", solver: Solver | None = None) -> Solution:
    """The Galerkin solution on the mesh, to float64 accuracy.

    `solver(matrix, vector)` takes the place of the sparse LU.

    >>> solution = solve(Mesh.grid([-1, 1], [-1, 1], degree=2), "4 - 2x^2 - 2y^2")
    >>> round(float(solution.approx_on_element(0, [0.5], [0])[0, 0]), 12)
    0.75
    """
    require_type(mesh, Mesh, "the mesh")
    problem = Discretization(mesh, read_load(load))
    # A load that is read already comes from the loop, which remarks once, on its last mesh.
    if problem.projection is not None and problem.load is not load:
        problem.projection.remark_on_what_is_missed()
    matrix, vector = approx_system(problem)
    if solver is not None:
        require_function(solver, "the solver")
        return Solution(read_floats(solver(matrix, vector), "the solver's values"), problem)
    matrix = _with_full_quadratic_blocks(matrix, problem.space)
    inverse = approx_inverse(matrix)
    first = inverse(vector)
    return Solution(first + inverse(vector - matrix @ first), problem)


def approx_system(problem: Discretization) -> tuple[Any, np.ndarray]:
    """The stiffness matrix and the load vector."""
    space, spread = problem.space, problem.spread
    broken = assemble_blocks(space.sizes, space.starts, problem.sides)
    moments = np.empty(space.starts[-1])
    for size, chosen, places in space.by_size():
        loads = np.array([problem.loads[index] for index in chosen])[:, :size, :size]
        basis = approx(from_hierarchical, size)[: loads.shape[1]]
        areas = problem.sides[chosen].prod(axis=1)[:, None, None]
        moments[places] = basis.T @ loads @ basis * (areas / 4)
    return (spread.T.tocsr() @ (broken @ spread)).tocsc(), spread.T @ moments


def assemble_blocks(sizes: np.ndarray, starts: np.ndarray, sides: np.ndarray) -> Any:
    """The block diagonal of the stiffness matrices of rectangles with these widths and heights."""
    rows, columns, values = [], [], []
    for size in np.unique(sizes):
        chosen = np.flatnonzero(sizes == size)
        flatness = sides[chosen, 1] / sides[chosen, 0]
        for part, factors in zip(
            approx_stiffness_parts(int(size)), (flatness, 1 / flatness), strict=True
        ):
            rows.append(np.add.outer(starts[chosen], part.row, dtype=SPARSE_INDEX).ravel())
            columns.append(np.add.outer(starts[chosen], part.col, dtype=SPARSE_INDEX).ravel())
            values.append(np.outer(factors, part.data).ravel())
    places = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.concatenate(values), places), shape=(starts[-1], starts[-1]))


def approx_inverse(matrix: Any) -> Callable[[np.ndarray], np.ndarray]:
    """A solver for a sparse positive definite matrix."""
    if not matrix.shape[0]:
        return lambda vector: vector
    try:
        return approx_symmetric_lu(matrix).solve
    except RuntimeError:
        raise InputError("float64 cannot solve on this mesh; its elements are too thin") from None


def _with_full_quadratic_blocks(matrix: Any, space: Space) -> Any:
    """The same matrix, with stored zeros between all the unknowns of each element of degree 2.

    The minimum degree ordering then sees whole elements, and leaves about 40% less fill.
    """
    firsts = space.starts[:-1][space.sizes == 3]
    if not len(firsts):
        return matrix
    dofs = space.unknowns[np.add.outer(firsts, np.arange(9))]
    is_unknown = dofs != NO_UNKNOWN
    places = np.array([is_unknown.nonzero()[0], dofs[is_unknown]], dtype=SPARSE_INDEX)
    incidence = sparse.csr_array((np.ones(places.shape[1]), places), (len(firsts), space.size))
    # A sparse sum drops zeros, so the pattern rides along as the imaginary part.
    return (matrix + 1j * (incidence.T @ incidence)).real.copy()
