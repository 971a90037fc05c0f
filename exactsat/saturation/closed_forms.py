"""One direction at n = ∞, where integration by parts makes everything a polynomial.

The modes are sines and cosines of frequency ω, and a load's coefficient on one is a polynomial in
t = ±1/ω. The resolvent at the shift κ² is a polynomial in w = 1/κ, with hyperbolic factors.
"""

import math
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeVar

from flint import arb, arb_poly, fmpz_poly

from exactsat.saturation.chains import Chain

Poly = TypeVar("Poly", arb_poly, fmpz_poly)


class ModeSeries(NamedTuple):
    """The modes with ω = π (k + offset) and t = sign/ω, for k = 0, 1, 2, ..."""

    sign: int
    offset: Fraction


MODE_SERIES = {
    Chain.DIRICHLET_EVEN: [ModeSeries(1, Fraction(1, 2))],
    Chain.DIRICHLET_ODD: [ModeSeries(1, Fraction(1))],
    Chain.NEUMANN_EVEN: [ModeSeries(1, Fraction(1))],
    Chain.NEUMANN_ODD: [ModeSeries(1, Fraction(1, 2))],
    Chain.MIXED: [ModeSeries(1, Fraction(1, 4)), ModeSeries(-1, Fraction(3, 4))],
}


def _one(_: arb) -> arb:
    return arb(1)


class Factor(Enum):
    """A function of κ that lies within 3 exp(-2κ) of its `limit` for κ >= 1."""

    # A function, and the multiple of κ at which it is taken.
    ONE = (_one, 1)
    TANH = (arb.tanh, 1)
    COTH = (arb.coth, 1)
    TANH_TWICE = (arb.tanh, 2)
    COTH_TWICE = (arb.coth, 2)
    SECH_TWICE = (arb.sech, 2)

    @property
    def limit(self) -> int:
        return 0 if self is Factor.SECH_TWICE else 1

    def enclose(self, kappa: arb) -> arb:
        function, multiple = self.value
        return function(multiple * kappa)


# Σ polynomial(w) * factor(κ).
Response = dict[Factor, fmpz_poly]


@lru_cache(maxsize=4096)
def _end_series(k: int, end: int, order: int) -> fmpz_poly:
    """P(end) for order 0 and P'(end) for order 1, where -P'' + κ² P = L_k, as a polynomial in w.

    That is Σ_m L_k^(2m+order)(end) w^(2m+2).
    """
    coefficients, derivative = [0] * (k + 3), 1
    for n in range(k + 1):
        if n % 2 == order:
            coefficients[n - order + 2] = end ** (k + n) * derivative
        derivative = derivative * (k + n + 1) * (k - n) // (2 * (n + 1))
    return fmpz_poly(coefficients)


def _series(degrees: list[int], load: list[int], end: int, order: int) -> fmpz_poly:
    terms = (c * _end_series(k, end, order) for k, c in zip(degrees, load, strict=True))
    return sum(terms, fmpz_poly())


def mode_coefficients(chain: Chain, p: int) -> list[fmpz_poly]:
    """F_k = (L_k, d) as a polynomial in t, for k in `degrees(p)`.

    d is any of the chain's L²-normalised modes, up to its sign.
    """
    return mode_multiples(chain, p, fmpz_poly([0, 1]), lambda f: f.left_shift(1))


def mode_multiples(chain: Chain, p: int, t: Poly, times_t: Callable[[Poly], Poly]) -> list[Poly]:
    """A linear map on the `mode_coefficients`, given its value on t, and how a factor t changes
    a value. F_{k+1} = F_{k-1} - (-1)^k (2k+1) t F_k holds them all."""
    is_cosine = chain in (Chain.DIRICHLET_EVEN, Chain.NEUMANN_ODD)
    before, first = (1, 1) if chain is Chain.MIXED else (0, 2) if is_cosine else (2, 0)
    family = [t * before, t * first]  # From k = -1 on.
    for k in range(p):
        family.append(family[-2] - times_t(family[-1]) * ((-1) ** k * (2 * k + 1)))
    return [family[k + 1] for k in chain.degrees(p)]


def boundary_data(chain: Chain, k: int) -> list[fmpz_poly]:
    """What the polynomial solution for L_k leaves unmet at each end condition of the chain."""
    value, slope = _end_series(k, 1, 0), _end_series(k, -1, 1)
    return [value, slope] if chain is Chain.MIXED else [slope] if chain.grounded else [value]


def end_responses(chain: Chain, p: int, index: int) -> list[Response]:
    """Z with G(κ²)[L_k, e] = Σ_i boundary_data(k)[i] Z[i], for e = `end_loads(p)[index]`."""
    degrees, load = chain.degrees(p), chain.end_loads(p)[index]
    a, b, c, d = (_series(degrees, load, end, order) for end in (1, -1) for order in (0, 1))
    kappa_a, d_over_kappa = a.right_shift(1), d.left_shift(1)
    if chain is Chain.MIXED:
        return [
            {Factor.ONE: b + 2 * (index == 0), Factor.TANH_TWICE: -kappa_a, Factor.SECH_TWICE: -d},
            {
                Factor.ONE: c - 4 * (index == 1),
                Factor.TANH_TWICE: d_over_kappa,
                Factor.SECH_TWICE: -a,
            },
        ]
    even = degrees[0] % 2 == 0
    if chain.grounded:
        return [{Factor.ONE: 2 * c - 4, Factor.COTH if even else Factor.TANH: 2 * d_over_kappa}]
    return [{Factor.ONE: 2 * b + 2, Factor.TANH if even else Factor.COTH: -2 * kappa_a}]


def trace_response(dirichlet_ends: int) -> Response:
    """G(κ²)[δ, δ] for the value δ at a Neumann end, the constant mode included."""
    return {Factor.TANH_TWICE if dirichlet_ends else Factor.COTH_TWICE: fmpz_poly([0, 1])}


def approx_cancellation(p: int, frequency: float) -> int:
    """About log2 of Σ_n L_p^(n)(1) / frequency^n: the bits that one such polynomial can lose."""
    largest = term = 0.0
    for n in range(p):
        term += math.log2((p + n + 1) * (p - n) / (2 * (n + 1) * frequency))
        largest = max(largest, term)
    return math.ceil(largest + math.log2(p + 1) + max(0.0, -2 * math.log2(frequency)))
