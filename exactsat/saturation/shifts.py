"""Shifts s_k and weights W_kl with 1/(λ+μ) ≈ Σ W_kl / ((λ+s_k)(μ+s_l)), and the proven error.

Here W_kl = u_k u_l / (s_k + s_l) and u_k = 2 s_k Π_{l≠k} (s_k + s_l)/(s_k - s_l).
With ρ(λ) = Π (λ-s_k)/(λ+s_k), the sum is exactly (1 - ρ(λ)ρ(μ)) / (λ+μ). So its relative error
is at most |ρ(λ)ρ(μ)|, and the shifts are placed to make that small on the spectra.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, arb_poly

from exactsat.arithmetic.precision import endpoints, to_ball, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.balls import Rows, multiply
from exactsat.messages import track
from exactsat.saturation.chains import Chain
from exactsat.saturation.progression import (
    enclose_progression_error,
    plan_progression,
    powers_of,
    tanh_products,
)
from exactsat.saturation.spectrum import (
    FLOAT_BITS,
    approx_spectrum,
    enclose_spectrum,
    spectrum_range,
)

_MAX_DENSE_COUNT = 112  # Up to here, one product with W beats a convolution for each column.
_ERROR_BITS = 64  # The error needs only its first few bits.
_SMALLEST_FACTOR = 1e-17  # Stands in for a factor of ρ that float64 rounds to zero.
_MAX_SYMMETRIC_DEGREE = 512  # Up to here, a shared spectrum halves the cost of a progression.


class Precisions(NamedTuple):
    """Σ_kl W_kl f_k g_l is two sums, and each cancels some bits.

    The resolvents and the sum over k run at `inner` bits, and the sum over l at `outer`.
    """

    inner: int
    outer: int


@dataclass(frozen=True, eq=False)
class Shifts:
    """The upper end of `error` is η < 1, which bounds |ρ(λ)ρ(μ)|."""

    points: list[arb]
    error: arb
    precisions: Precisions
    _times_weights: Callable[[arb_mat], arb_mat]

    def __post_init__(self) -> None:
        if not self.error < 1:
            raise TooFewBits("the shifts do not cover the spectrum")

    def weigh(self, matrix: arb_mat) -> arb_mat:
        """W times a matrix with a row for each shift."""
        with working_precision(self.precisions.inner):
            return self._times_weights(matrix)


def stretch_of(top: arb, bottom: arb) -> Fraction:
    """The most that a true quotient of two forms exceeds that of forms with these errors η.

    With the errors swapped, it is the most that the true one falls short. Both are factors.
    """
    return (1 + endpoints(bottom)[1]) / (1 - endpoints(top)[1])


def joint_range(n: int, aspect: Fraction) -> tuple[Fraction, Fraction]:
    """An interval that holds the nonzero spectra of both directions at degree n."""
    low, high = spectrum_range(n)
    return min(low, low * aspect**2), max(high, high * aspect**2)


def aspect_guard(aspect: Fraction) -> int:
    """Bits for the spread of scales that a stretched rectangle adds."""
    return 2 * (math.ceil(max(aspect, 1 / aspect)) - 1).bit_length()


def approx_shift_count(n: int, aspect: Fraction, bits: int) -> float:
    """About how many shifts a progression needs."""
    low, high = joint_range(n, aspect)
    return (math.log(high / low) + 6) * (bits + 16) * math.log(2) / math.pi**2


def prefers_spectrum(n: int, aspect: Fraction, bits: int, symmetric: bool = False) -> bool:
    """Whether shifts on the eigenvalues are cheaper than a progression."""
    return approx_shift_count(n, aspect, bits) > 2 * n or (symmetric and n <= _MAX_SYMMETRIC_DEGREE)


@lru_cache(maxsize=6)
def progression_shifts(n: int, aspect: Fraction, bits: int, guard: int) -> Shifts:
    """Shifts in geometric progression, good for both directions up to degree n.

    W is then a Toeplitz matrix between two diagonal ones, so `weigh` can be a convolution.
    """
    low, high = joint_range(n, aspect)
    plan = plan_progression(low, high, bits)
    with working_precision(_ERROR_BITS):
        error = enclose_progression_error(plan, low, high)
    guard += 2 * n.bit_length()  # These shifts span the whole range, and their sums cancel more.
    precisions = _approx_precisions(np.arange(plan.count) * math.log(plan.ratio), bits + guard)
    with working_precision(precisions.inner + 2 * plan.count.bit_length()):
        powers = powers_of(to_ball(plan.ratio), plan.count)
        points = [to_ball(plan.first) * power for power in powers]
        if plan.count <= _MAX_DENSE_COUNT:
            return Shifts(points, error, precisions, partial(multiply, _dense_weights(points)))
        return Shifts(points, error, precisions, _toeplitz_weights(points, powers))


def _toeplitz_weights(points: list[arb], powers: list[arb]) -> Callable[[arb_mat], arb_mat]:
    """The product with W_kl = (u_k / s_k) · s_k / (s_k + s_l) · u_l, for s_k = s_0 · powers[k]."""
    last = len(points) - 1
    products = tanh_products(powers[1:])
    u_over_s = [2 * (-1) ** (last - k) / products[k] / products[last - k] for k in range(last + 1)]
    u = list(map(mul, u_over_s, points))
    # s_k / (s_k + s_l) is the coefficient number last + k - l.
    kernel = arb_poly([1 / (1 + g) for g in powers[:0:-1]] + [g / (1 + g) for g in powers])

    def times_weights(matrix: arb_mat) -> arb_mat:
        columns = []
        for column in track(matrix.transpose().tolist(), "weights"):
            sums = kernel * arb_poly(list(map(mul, u, column)))
            columns.append([factor * sums[last + k] for k, factor in enumerate(u_over_s)])
        return arb_mat(columns).transpose()

    return times_weights


@lru_cache(maxsize=16)
def spectrum_shifts(
    chain: Chain, n: int, aspect: Fraction, bits: int, guard: int, symmetric: bool
) -> Shifts:
    """Shifts next to enough eigenvalues of the chain in y, which must have one.

    |ρ(μ)| is evaluated on a ball around each eigenvalue. If x has the same spectrum, as
    `symmetric` asserts, that bounds |ρ(λ)| too; otherwise |ρ(λ)| <= 1.
    """
    guesses = approx_spectrum(chain, n)
    chosen, accuracies = _plan_on_spectrum(np.log(guesses), bits / 2 if symmetric else bits)
    spectrum = enclose_spectrum(chain, n, guesses.tolist(), accuracies)
    middles = [spectrum[j].mid() for j in chosen]
    with working_precision(_ERROR_BITS):
        largest = _enclose_largest_rho(middles, spectrum)
        error = largest * largest if symmetric else largest
    precisions = _approx_precisions(np.log(guesses[chosen]), bits + guard)
    with working_precision(precisions.inner):
        points = [middle * to_ball(aspect**2) for middle in middles]
        return Shifts(points, error, precisions, partial(multiply, _dense_weights(points)))


def _enclose_largest_rho(points: list[arb], spectrum: list[arb]) -> arb:
    """A ball whose upper end bounds |ρ| on each ball of the spectrum."""
    sums = _product_of_sums(points)
    largest = arb(0)
    for value in track(spectrum, "error of the shifts"):
        largest = largest.max(abs(math.prod(map(value.__sub__, points))) / sums(value))
    return largest


def _product_of_sums(points: list[arb]) -> arb_poly:
    """Π (λ + s_k). Its coefficients are positive, so it can be expanded without loss."""
    return math.prod((arb_poly([s, 1]) for s in points), start=arb_poly([1]))


def _dense_weights(points: list[arb]) -> arb_mat:
    """W, from its definition."""
    sums = _product_of_sums(points)
    u = [
        sums(s) / math.prod(map(s.__sub__, points[:k] + points[k + 1 :]))
        for k, s in enumerate(track(points, "weights"))
    ]
    rows: Rows = []
    for k, (u_k, s_k) in enumerate(zip(u, points, strict=True)):
        onward = [u_k * u_l / (s_k + s_l) for u_l, s_l in zip(u[k:], points[k:], strict=True)]
        rows.append([earlier[k] for earlier in rows] + onward)
    return arb_mat(rows)


def _plan_on_spectrum(logs: np.ndarray, bits: float) -> tuple[list[int], list[int]]:
    """Where to put shifts for |ρ| < 2^-bits, and to how many bits to know each eigenvalue.

    Each shift goes to the eigenvalue at which |ρ| is still the largest.
    """
    gained, free = np.zeros(len(logs)), np.ones(len(logs), dtype=bool)
    while free.any() and gained[free].min() < bits:
        j = np.flatnonzero(free)[gained[free].argmin()]
        factors = abs(np.tanh((logs - logs[j]) / 2))
        factors[j], free[j] = 1, False
        gained -= np.log2(factors.clip(_SMALLEST_FACTOR))
    accuracies = np.ceil(bits - gained).clip(FLOAT_BITS).astype(int)
    return np.flatnonzero(~free).tolist(), accuracies.tolist()


def _approx_precisions(log_points: np.ndarray, bits: int) -> Precisions:
    """`bits`, plus about as many as cancel in the sums that are still to come."""
    factors = abs(np.tanh((log_points - log_points[:, None]) / 2)) + np.eye(len(log_points))
    lost = math.ceil(-np.log2(factors.clip(_SMALLEST_FACTOR)).sum(axis=1).min())
    return Precisions(inner=bits + 2 * lost, outer=bits + lost)
