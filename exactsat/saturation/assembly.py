"""The Gram matrix of the loads by direct assembly, in exact arithmetic.

Nothing is reflected, split by parity or dropped, so this route can judge the faster one.
"""

from fractions import Fraction

from flint import fmpq, fmpq_mat

from exactsat.arithmetic.precision import to_fmpq
from exactsat.bases import BabuskaShen
from exactsat.messages import track
from exactsat.saturation.problems import Problem

_X_END_OF_EDGE = {1: 1, 3: -1}
_Y_END_OF_EDGE = {2: 1, 4: -1}
_SIZE_WORTH_PARTS, _LEAST_LOADS_IN_PART = 400, 9


def exact_gram(problem: Problem, p: int, n: int, aspect: Fraction) -> fmpq_mat:
    """R = L A⁻¹ Lᵀ, so that fᵀ R f is the squared dual norm of the load f over Q_n.

    A is the stiffness matrix of the energy ‖∂x v‖² + aspect² ‖∂y v‖² on [-1, 1]². The loads are
    Legendre polynomials with L_k(1) = 1: for kind A, L_i(x) L_j(y) at index i(p+1) + j; for B,
    L_0(y), ..., L_p(y) on e1; for C, L_1(y), ..., L_p(y) on e1.
    """
    x, y = (
        BabuskaShen(n, [end for edge, end in ends.items() if edge in problem.dirichlet])
        for ends in (_X_END_OF_EDGE, _Y_END_OF_EDGE)
    )
    weight = to_fmpq(aspect**2)
    stiffness = _kronecker(x.stiffness(), y.mass()) + _kronecker(x.mass(), y.stiffness() * weight)
    loads = _kronecker(x.load(p) if problem.kind == "A" else x.end_values(1), y.load(p))
    if problem.kind == "C":
        # The first test function and the first load are the constants, and C has neither.
        stiffness, loads = _without_first(stiffness), _without_first(loads)
    return fmpq_mat(
        [
            row
            for part in track(_parts(loads), "loads")
            for row in (loads * stiffness.solve(part.transpose())).transpose().tolist()
        ]
    )


def _parts(loads: fmpq_mat) -> list[fmpq_mat]:
    """A few slices of rows, between which progress shows. Each solve repeats a factorisation."""
    if loads.ncols() < _SIZE_WORTH_PARTS:
        return [loads]
    rows = loads.tolist()
    step = max(_LEAST_LOADS_IN_PART, len(rows) // 8)
    return [fmpq_mat(rows[start : start + step]) for start in range(0, len(rows), step)]


def _kronecker(left: fmpq_mat, right: fmpq_mat) -> fmpq_mat:
    rows, columns = right.nrows(), right.ncols()
    product = fmpq_mat(left.nrows() * rows, left.ncols() * columns)
    right_entries = _nonzero_entries(right)
    for i, j, a in _nonzero_entries(left):
        for k, m, b in right_entries:
            product[i * rows + k, j * columns + m] = a * b
    return product


def _nonzero_entries(matrix: fmpq_mat) -> list[tuple[int, int, fmpq]]:
    return [(i, j, x) for i, row in enumerate(matrix.tolist()) for j, x in enumerate(row) if x]


def _without_first(matrix: fmpq_mat) -> fmpq_mat:
    """The matrix less its first row and its first column."""
    return fmpq_mat([row[1:] for row in matrix.tolist()[1:]])
