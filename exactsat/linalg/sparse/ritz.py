"""Lemma 2: what exact products with some vectors X prove about the eigenvalues near them."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpz_mat

from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.precision import enclose_relative_sqrt, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.inertia import Window, enclose_eigenvalue
from exactsat.linalg.sparse.pencil import ScaledPencil, bit_lengths

_FEW_COLUMNS = 6  # Up to here, Python's integers beat the conversion to FLINT's.


class FixedPoint(NamedTuple):
    """The n × m matrix integers / 2^bits."""

    integers: np.ndarray
    bits: int

    def approx_floats(self) -> np.ndarray:
        return (self.integers / (1 << self.bits)).astype(float)

    def normalised(self) -> tuple[np.ndarray, int]:
        """Floats of magnitude up to 1, and the power of two that gives about the matrix."""
        length = int(bit_lengths(self.integers).max())
        return FixedPoint(self.integers, length).approx_floats(), length - self.bits


class Ritz:
    """K = XᵀHX, G = XᵀCX and the residual R = HX - CXΘ, all exact. K and G carry 2^gram_bits.

    The eigenvalues θ of (K, G) lie within `spread` of `mean`, and ρ <= `rho`.
    """

    def __init__(self, pencil: ScaledPencil, least_mass: Fraction, x: FixedPoint) -> None:
        self.x, self.size = x, x.integers.shape[1]
        hx, cx = (pencil.pattern.multiply(entries, x.integers) for entries in (pencil.h, pencil.c))
        self.k, self.g = (to_flint(multiply(x.integers.T, image)) for image in (hx, cx))
        self.gram_bits = pencil.bits + 2 * x.bits
        least_gram = _gershgorin_lower(self.g)
        if least_gram <= 0:
            raise TooFewBits("the vectors are far from orthonormal")

        theta = _approx_quotient(self.k, self.g, x.bits)  # Θ, times 2^x.bits.
        residual = (hx << x.bits) - multiply(cx, theta)
        self.residual = FixedPoint(residual, self.gram_bits)
        squares = np.dot(residual.ravel(), residual.ravel())
        rho_squared = Fraction(squares, least_gram << self.gram_bits) / least_mass
        self.rho = enclose_relative_sqrt(rho_squared, rho_squared, 16)[1]

        self.mean = Fraction(theta.trace() // self.size, 2**x.bits)
        self.centred = self.k * self.mean.denominator - self.g * self.mean.numerator
        self.spread = Fraction(_row_sum_norm(self.centred), least_gram * self.mean.denominator)
        self._windows: dict[tuple[int, int], Window] = {}

    def unscaled(self, matrix: fmpz_mat) -> arb_mat:
        """Balls around K, G or a combination of them, without the factor 2^gram_bits."""
        return arb_mat(matrix) * arb(2) ** -self.gram_bits

    def distance(self, walls: Interval) -> Fraction:
        """A lower bound d on the distance from the θ to the walls."""
        low, high = walls
        return Fraction(min(self.mean - low, high - self.mean)) - self.spread

    def enclose_value(self, place: int, tolerance: Fraction) -> tuple[Fraction, Fraction]:
        """Bounds on θ number `place` (from 0), about `tolerance` apart or closer."""
        if self.size == 1:
            return (Fraction(int(self.k[0, 0]), int(self.g[0, 0])),) * 2
        low, high = -self.spread, self.spread
        if self.spread > tolerance:
            window = self._centred_window(place, int(self.spread / tolerance).bit_length())
            low, high = max(low, window.lower), min(high, window.upper)
        return self.mean + low, self.mean + high

    def _centred_window(self, place: int, bits: int) -> Window:
        if (place, bits) not in self._windows:
            with working_precision(bits + 128):
                centred = self.unscaled(self.centred) / self.mean.denominator
                window = enclose_eigenvalue(centred, self.unscaled(self.g), place, bits)
            for member in range(window.below, window.below + window.eigenvalues):
                self._windows[member, bits] = window
        return self._windows[place, bits]


def to_flint(integers: np.ndarray) -> fmpz_mat:
    return fmpz_mat(*integers.shape, integers.ravel().tolist())


def multiply(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The exact product of two arrays of Python integers."""
    if min(*left.shape, *right.shape) <= _FEW_COLUMNS:
        return left.dot(right)
    entries = (to_flint(left) * to_flint(right)).entries()
    return np.fromiter(map(int, entries), object).reshape(len(left), right.shape[1])


def approx_fixed_point(matrix: arb_mat, bits: int) -> np.ndarray:
    """The midpoints times 2^bits, rounded down to Python integers."""
    if not all(entry.mid().is_finite() for entry in matrix.entries()):
        raise TooFewBits("a small system could not be solved")
    entries = [int((entry.mid().fmpq() * 2**bits).floor()) for entry in matrix.entries()]
    return np.array(entries, object).reshape(matrix.nrows(), matrix.ncols())


def _approx_quotient(k: fmpz_mat, g: fmpz_mat, bits: int) -> np.ndarray:
    """About 2^bits G⁻¹K. Lemma 2 holds for any Θ, and is sharpest for this one."""
    magnitude = (_row_sum_norm(k) // _row_sum_norm(g)).bit_length()
    with working_precision(bits + magnitude + 16):
        return approx_fixed_point(arb_mat(g).solve(arb_mat(k), algorithm="approx"), bits)


def _row_sum_norm(matrix: fmpz_mat) -> int:
    """For a symmetric matrix, this bounds the spectral norm."""
    return int(max(sum(map(abs, row)) for row in matrix.tolist()))


def _gershgorin_lower(matrix: fmpz_mat) -> int:
    """If positive, a lower bound on the eigenvalues of a symmetric matrix."""
    return int(min(2 * row[i] - sum(map(abs, row)) for i, row in enumerate(matrix.tolist())))
