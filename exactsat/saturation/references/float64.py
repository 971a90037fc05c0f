"""The paper's recipe in float64: sparse Kronecker matrices, one LU for all loads, and `eigsh`.

Nothing here is proven. It is the benchmarks' baseline, and builds its own matrices.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from exactsat.errors import Undecided
from exactsat.linalg.approx.sparse_lu import approx_symmetric_lu
from exactsat.messages import track
from exactsat.saturation.cell import Cell
from exactsat.saturation.degenerate import smallest_finite_q

CHUNK_ENTRIES = 2**21  # 16 MB of right-hand sides at a time
MAX_DENSE_LOADS = 20  # Up to here, ARPACK's default subspace would be the whole space.
MAX_RESTARTS = 50
_EINSUM_PATH = ["einsum_path", (0, 1), (0, 3), (0, 1), (0, 1)]

Matrix = NDArray[np.float64]


def approx_coefficient(cell: Cell, gram: Callable[[Cell, int], Matrix] | None = None) -> float:
    """S in floating point, with no bound on its error; `math.inf` if S is infinite.

    `gram` builds the Gram matrices in place of the sparse LU.
    Undecided if rounding errors leave the Gram matrix of degree q indefinite.

    >>> from exactsat.saturation.cell import read_cell
    >>> round(686 * approx_coefficient(read_cell("A5", 1, 3, 5)) ** 2, 8)
    719.0
    """
    if cell.r == cell.q:
        return 1.0
    if cell.q < smallest_finite_q(cell.problem, cell.p):
        return math.inf
    gram = gram or _approx_gram
    gram_q, gram_r = (gram(cell, n) for n in track((cell.q, int(cell.r)), "float64 solves"))
    try:
        return math.sqrt(_approx_largest_eigenvalue(gram_r, gram_q))
    except linalg.LinAlgError:
        raise Undecided(f"float64 has too few digits for {cell}; use certify") from None


def _approx_gram(cell: Cell, n: int) -> Matrix:
    """L A⁻¹ Lᵀ over the test functions of degree n."""
    stiffness, loads = _assemble(cell, n)
    factors = approx_symmetric_lu(stiffness)
    count, unknowns = loads.shape
    step = max(1, CHUNK_ENTRIES // unknowns)
    gram = np.empty((count, count))
    for start in track(range(0, count, step), "loads"):
        chunk = slice(start, start + step)
        gram[chunk] = (loads @ factors.solve(loads[chunk].toarray().T)).T
    return gram


def approx_gram_by_modes(cell: Cell, n: int) -> Matrix:
    """The same matrix by separation of variables, which is far quicker than the LU."""
    kind, (x, y, energies) = cell.problem.kind, _modes_of_square(cell, n)
    x = x[: cell.p + 1] if kind == "A" else np.sqrt(np.arange(n + 1) + 0.5)[np.newaxis] @ x
    y = y[int(kind == "C") : cell.p + 1]
    gram = np.einsum("ai,ci,ij,bj,dj->abcd", x, x, 1 / energies, y, y, optimize=_EINSUM_PATH)
    return gram.reshape(len(x) * len(y), -1)


def approx_solution(cell: Cell, load: Matrix, n: int) -> Matrix:
    """The Galerkin solution of degree n, for the energy of `exact`; of mean zero for C.

    It and the load have the coefficient of L_i(x) L_j(y) at (i, j). A load on e1 has one row.
    """
    (x, y, energies), norms = _modes_of_square(cell, n), np.sqrt(np.arange(n + 1) + 0.5)
    seen = load[: n + 1, : n + 1]
    moments_y = (y / norms[:, None])[: seen.shape[1]]
    moments_x = (x / norms[:, None])[: len(seen)] if cell.problem.kind == "A" else norms[None] @ x
    weights = moments_x.T @ seen @ moments_y / energies
    return (norms[:, None] * x) @ weights @ (norms[:, None] * y).T


def _modes_of_square(cell: Cell, n: int) -> tuple[Matrix, Matrix, Matrix]:
    """The modes in x and in y, and the energies of their products; inf drops the constant."""
    edges = cell.problem.dirichlet
    (lam, x), (mu, y) = _modes(n, 3 in edges, 1 in edges), _modes(n, 4 in edges, 2 in edges)
    energies = lam[:, None] + float(cell.aspect**2) * mu
    return x, y, np.where(energies > 0, energies, np.inf)


@lru_cache(maxsize=16)
def _modes(n: int, left: bool, right: bool) -> tuple[Matrix, Matrix]:
    """The eigenvalues of ‖v'‖², with the eigenfunctions' Legendre coefficients as columns."""
    basis, stiffness = _basis(n, left=left, right=right)
    has_energy = stiffness.diagonal() > 0
    columns = basis.toarray()
    vectors, singular, _ = linalg.svd(columns[:, has_energy], full_matrices=False)
    constant = columns[:, ~has_energy]
    return np.r_[np.zeros(constant.shape[1]), singular**-2], np.c_[constant, vectors]


def _assemble(cell: Cell, n: int) -> tuple[sparse.csc_array, sparse.csr_array]:
    """The stiffness matrix A and the load matrix L."""
    kind, edges = cell.problem.kind, cell.problem.dirichlet
    x, stiffness_x = _basis(n, left=3 in edges, right=1 in edges)
    y, stiffness_y = _basis(n, left=4 in edges, right=2 in edges)
    stiffness = sparse.kron(stiffness_x, y.T @ y, "csc")
    stiffness += float(cell.aspect**2) * sparse.kron(x.T @ x, stiffness_y, "csc")
    if kind == "A":
        loads_x = x[: cell.p + 1]
    else:
        values = np.sqrt(np.arange(n + 1) + 0.5) @ x
        values[3 - cell.problem.x_ends :] = 0  # Exactly so from degree 3 on.
        loads_x = sparse.csr_array(values[np.newaxis])
    loads = sparse.kron(loads_x, y[: cell.p + 1], "csr")
    if kind == "C":
        return stiffness[1:, 1:], loads[1:, 1:]  # Neither constant loads nor constant tests.
    return stiffness, loads


def _basis(n: int, *, left: bool, right: bool) -> tuple[sparse.csr_array, sparse.dia_array]:
    """The H¹-orthonormal Babuška–Shen basis with the given Dirichlet ends, and its stiffness.

    Each column holds one function's coefficients in the L²-orthonormal Legendre basis.
    """
    series = sparse.lil_array((n + 1, n + 1))
    series[0, 0] = 1
    series[0, 1], series[1, 1] = 1, (1 if left else -1) / math.sqrt(3)
    k = np.arange(2, n + 1)
    series[k - 2, k] = 1 / np.sqrt((2 * k - 1) * (2 * k - 3))
    series[k, k] = -1 / np.sqrt((2 * k - 1) * (2 * k + 1))
    ends = left + right
    if not ends:
        series[0, 1:] = 0  # Mean-free, apart from the constant.
    energies = (np.arange(ends, n + 1) > 0).astype(float)
    return series.tocsr()[:, ends:], sparse.diags_array(energies)


def _approx_largest_eigenvalue(a: Matrix, b: Matrix) -> float:
    """The largest λ with a v = λ b v, for symmetric a and positive definite b."""
    size = len(a)
    if size > MAX_DENSE_LOADS:
        factor = linalg.cho_factor(b)
        inverse = LinearOperator(
            b.shape, lambda v: linalg.cho_solve(factor, v, check_finite=False), dtype=float
        )
        start = np.random.default_rng(0).standard_normal(size)
        try:
            values, _ = eigsh(a, 1, b, Minv=inverse, which="LA", v0=start, maxiter=MAX_RESTARTS)
            return float(values[0])
        except ArpackError:
            pass  # Long rectangles cluster the eigenvalues, which the dense solver does not mind.
    return float(linalg.eigh(a, b, eigvals_only=True, driver="gv")[-1])
