"""What `arb_mat` lacks: slices, norms, float views and products that Ctrl-C can stop."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import mul

import numpy as np
from flint import arb, arb_mat, arb_poly, ctx

from exactsat.errors import TooFewBits
from exactsat.messages import track

Rows = list[list[arb]]

# Multiplications times bits that flint gets through in about a second.
_WORK_PER_CALL = 2 * 10**10
_MIN_ROWS_PER_CALL = 64


def from_rows(rows: Sequence[Sequence[object]], columns: int) -> arb_mat:
    """The matrix with these rows, of which there may be none."""
    return arb_mat(rows) if rows else arb_mat(0, columns)


def stack(matrices: Sequence[arb_mat]) -> arb_mat:
    """The matrices one below the other."""
    return from_rows([row for matrix in matrices for row in matrix.tolist()], matrices[0].ncols())


def diagonal_matrix(entries: Sequence[object]) -> arb_mat:
    matrix = arb_mat(len(entries), len(entries))
    for i, entry in enumerate(entries):
        matrix[i, i] = entry
    return matrix


def multiply(left: arb_mat, right: arb_mat) -> arb_mat:
    """left * right. A large product goes in slices, since Ctrl-C waits for each call to flint."""
    work_per_row = max(left.ncols() * right.ncols() * ctx.prec, 1)
    step = max(_MIN_ROWS_PER_CALL, _WORK_PER_CALL // work_per_row)
    if left.nrows() <= step:
        return left * right
    rows = left.tolist()
    starts = track(range(0, len(rows), step), "matrix product")
    return stack([arb_mat(rows[start : start + step]) * right for start in starts])


def rounded(matrix: arb_mat) -> arb_mat:
    """Balls that contain these, with midpoints of the working precision, for cheaper products."""
    return matrix * 1


def enclose_values(polynomials: Sequence[arb_poly], points: Sequence[arb]) -> Rows:
    """A row for each polynomial, with its values at the points.

    Each is cut into pieces of m coefficients. One matrix product evaluates all the pieces, and
    Horner's rule in x^m joins them, which takes half the time of Horner's rule in x.
    """
    m = math.isqrt(sum(map(len, polynomials))) + 1
    powers = [list(accumulate([x] * m, mul, initial=arb(1))) for x in points]
    low_powers = arb_mat([row[:m] for row in powers])  # points × m
    values = []
    for polynomial in polynomials:
        coefficients = polynomial.coeffs()
        count = len(coefficients) // m + 1
        pieces = arb_mat(count, m, coefficients + [0] * (count * m - len(coefficients)))
        sums = multiply(low_powers, pieces.transpose()).tolist()  # points × count
        values.append([arb_poly(row)(x[m]) for row, x in zip(sums, powers, strict=True)])
    return values


def congruence(rows: arb_mat, form: arb_mat) -> arb_mat:
    """rows * form * rowsᵀ."""
    return multiply(multiply(rows, form), rows.transpose())


def enclose_dual_gram(stiffness: arb_mat, coupling: arb_mat) -> arb_mat:
    """coupling · stiffness⁻¹ · couplingᵀ. TooFewBits unless the inverse is proven to exist."""
    try:
        # Plain elimination in balls would lose bits in proportion to the size.
        solutions = stiffness.solve(coupling.transpose(), algorithm="precond")
    except ZeroDivisionError as error:
        raise TooFewBits("a stiffness matrix could not be proven invertible") from error
    return multiply(coupling, solutions)


def to_balls(array: np.ndarray) -> arb_mat:
    return arb_mat(*array.shape, array.ravel().tolist())


def ball_vector(balls: Iterable[arb]) -> np.ndarray:
    return np.fromiter(balls, object)


def mirrored(square: np.ndarray) -> np.ndarray:
    """The symmetric matrix with this upper triangle."""
    return np.where(np.tri(len(square), dtype=bool), square.T, square)


def to_array(matrix: arb_mat) -> np.ndarray:
    """The same balls in an array, which can be sliced."""
    return np.fromiter(matrix.entries(), object).reshape(matrix.nrows(), matrix.ncols())


def enclose_squared_norm(matrix: arb_mat) -> arb:
    """A ball whose upper end bounds the sum of the squared entries."""
    if not matrix.nrows():
        return arb(0)
    vectors = (arb_mat(1, len(row), row) for row in matrix.tolist())
    return sum(((vector * vector.transpose())[0, 0] for vector in vectors), arb(0))


def approx_floats(matrix: arb_mat) -> np.ndarray:
    """The midpoints as float64; out of range they become 0 or infinite."""
    entries = np.fromiter(map(float, matrix.entries()), float)
    return entries.reshape(matrix.nrows(), matrix.ncols())


def approx_log2(x: arb) -> int | None:
    """The binary exponent of the midpoint, or None if that is zero or not finite."""
    if not x.mid().is_finite() or x.mid().is_zero():
        return None
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + mantissa.bit_length()
