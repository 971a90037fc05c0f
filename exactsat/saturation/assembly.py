"""The Gram matrix of the loads by direct assembly, in exact arithmetic.

Nothing is reflected, split by parity or dropped, so this route can judge the faster one.
"""

from fractions import Fraction

from flint import fmpq, fmpq_mat

from exactsat.arithmetic.precision import to_fmpq
from exactsat.bases import BabuskaShen
from exactsat.messages import track
from exactsat.saturation.problems import Problem

MAX_EXACT_WORK = 3 * 10**12  # About a minute.

_X_END_OF_EDGE = {1: 1, 3: -1}
_Y_END_OF_EDGE = {2: 1, 4: -1}
_SIZE_WORTH_PARTS, _LEAST_LOADS_IN_PART = 400, 9


def exact_stiffness(problem: Problem, n: int, aspect: Fraction) -> fmpq_mat:
    """A, for the energy ‖∂x v‖² + aspect² ‖∂y v‖² on [-1, 1]². C has no constant test function."""
    (x, y), weight = _bases(problem, n), to_fmpq(aspect**2)
    stiffness = _kronecker(x.stiffness(), y.mass()) + _kronecker(x.mass(), y.stiffness() * weight)
    return _without_first(stiffness) if problem.kind == "C" else stiffness


def exact_loads(problem: Problem, p: int, n: int) -> fmpq_mat:
    """L, with a row for each load. These are Legendre polynomials with L_k(1) = 1.

    For A, L_i(x) L_j(y) at index i(p+1) + j; for B, L_0(y), ..., L_p(y) on e1; for C, all but L_0.
    """
    x, y = _bases(problem, n)
    loads = _kronecker(x.load(p) if problem.kind == "A" else x.end_values(1), y.load(p))
    return _without_first(loads) if problem.kind == "C" else loads


def exact_gram(problem: Problem, p: int, n: int, aspect: Fraction) -> fmpq_mat:
    """R = L A⁻¹ Lᵀ, so that fᵀ R f is the squared dual norm of the load f over Q_n."""
    stiffness, loads = exact_stiffness(problem, n, aspect), exact_loads(problem, p, n)
    return fmpq_mat(
        [
            row
            for part in track(_parts(loads), "loads")
            for row in (loads * stiffness.solve(part.transpose())).transpose().tolist()
        ]
    )


def bits_per_unknown(aspect: Fraction) -> int:
    """Each unknown lengthens the rationals by a few bits and those of aspect²."""
    return 6 + 2 * max(aspect.as_integer_ratio()).bit_length()


def approx_gram_cost(problem: Problem, p: int, n: int, aspect: Fraction) -> tuple[float, float]:
    """Work, fitted to timings, and bytes. An entry of a solve costs the square of its length."""
    loads, size, growth = problem.count_loads(p), (n + 1) ** 2, bits_per_unknown(aspect)
    return loads * growth**2 * size**3, size**2 * (80 + loads * growth / 4)


def _bases(problem: Problem, n: int) -> list[BabuskaShen]:
    return [
        BabuskaShen(n, [end for edge, end in ends.items() if edge in problem.dirichlet])
        for ends in (_X_END_OF_EDGE, _Y_END_OF_EDGE)
    ]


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
