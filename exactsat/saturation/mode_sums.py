"""Sums over all the modes of a chain, with their tails from the Hurwitz zeta function."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, arb_poly, ctx, fmpz_poly

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.balls import ball_vector, enclose_values, multiply, to_balls
from exactsat.messages import track
from exactsat.saturation.chains import Chain
from exactsat.saturation.closed_forms import (
    MODE_SERIES,
    Factor,
    ModeSeries,
    Response,
    approx_cancellation,
)
from exactsat.saturation.progression import powers_of

_MODES_AT_ONCE = 256


class Weight(NamedTuple):
    """The function polynomial(t) * response(κ) of a mode, where κ = aspect * ω."""

    polynomial: fmpz_poly
    response: Response


class Plan(NamedTuple):
    """How many modes of each series to add one by one, and the precision of each stage."""

    head: int
    head_bits: int
    tail_bits: int
    product_bits: int


def plan_sums(p: int, response_degree: int, aspect: Fraction, bits: int) -> Plan:
    """A plan that should give `bits` bits. Floats choose it; the balls show what it gave."""
    alpha = float(aspect)

    def losses(frequency: float) -> tuple[int, int]:
        return approx_cancellation(p, frequency), approx_cancellation(
            response_degree, alpha * frequency
        )

    target = bits - math.log2(-math.expm1(-2 * math.pi * alpha))
    head = math.ceil(max(target * math.log(2) / (2 * alpha), 1 / alpha, p) / math.pi)
    while 2 * math.pi * alpha * head / math.log(2) < target + 2 * sum(losses(math.pi * head)):
        head += 1 + head // 16
    first = losses(math.pi / 4)
    spare = bits + head.bit_length() + 16
    tail_bits = spare + 2 * sum(losses(math.pi * head))
    return Plan(head, spare + 2 * sum(first), tail_bits, spare + max(first))


def enclose_moments(
    chain: Chain, aspect: Fraction, weights: Sequence[Weight], count: int, plan: Plan
) -> list[list[arb]]:
    """For each weight, Σ t^n weight over all the chain's modes, for n = 2, ..., count + 1."""
    total = arb_mat(len(weights), count)
    for series in MODE_SERIES[chain]:
        with working_precision(plan.head_bits):
            scale = series.sign / to_ball(aspect)
            terms = [_terms_in_t(weight, scale) for weight in weights]
            for start in track(range(0, plan.head, _MODES_AT_ONCE), "first modes"):
                modes = range(start, min(start + _MODES_AT_ONCE, plan.head))
                total += _enclose_head(series, modes, aspect, terms, count)
        with working_precision(plan.tail_bits):
            tail = _enclose_tail(series, plan.head, aspect, terms, count)
        with working_precision(plan.head_bits):
            total += tail
    return total.tolist()


def _terms_in_t(weight: Weight, scale: arb) -> dict[Factor, arb_poly]:
    """The weight as Σ polynomial(t) * factor(κ), given that w = scale * t."""
    outer = arb_poly(weight.polynomial)
    return {
        factor: outer * arb_poly(list(map(mul, powers_of(scale, len(inner) + 1), inner.coeffs())))
        for factor, inner in weight.response.items()
    }


def _enclose_head(
    series: ModeSeries,
    modes: range,
    aspect: Fraction,
    terms: list[dict[Factor, arb_poly]],
    count: int,
) -> arb_mat:
    frequencies = [arb.pi() * to_ball(k + series.offset) for k in modes]
    ts = [series.sign / frequency for frequency in frequencies]
    at = {
        factor: ball_vector(factor.enclose(omega * to_ball(aspect)) for omega in frequencies)
        for factor in {factor for term in terms for factor in term}
    }
    parts = iter(enclose_values([part for term in terms for part in term.values()], ts))
    values = [sum(at[factor] * next(parts) for factor in term) for term in terms]
    powers = [powers_of(t, count, t * t) for t in ts]
    return multiply(to_balls(np.array(values)), arb_mat(powers))


def _enclose_tail(
    series: ModeSeries,
    start: int,
    aspect: Fraction,
    terms: list[dict[Factor, arb_poly]],
    count: int,
) -> arb_mat:
    """The modes from `start` on: zeta values for the factors' limits, and a bound on the rest."""
    offset, alpha = to_ball(start + series.offset), to_ball(aspect)
    largest_t, least_kappa = 1 / (arb.pi() * offset), arb.pi() * offset * alpha
    if not least_kappa > 1:
        raise TooFewBits("the tail starts too early for its bound")
    length = max(1, *(part.length() for term in terms for part in term.values()))
    zetas = _enclose_power_sums(series, start, count + length - 1, ctx.prec)
    hankel = arb_mat([zetas[n : n + count] for n in range(length)])
    limits = [
        sum((part * factor.limit for factor, part in term.items()), arb_poly()) for term in terms
    ]
    main = multiply(arb_mat([[limit[n] for n in range(length)] for limit in limits]), hankel)

    decay = 3 * (-2 * least_kappa).exp() / -(-2 * arb.pi() * alpha).expm1()
    sizes = [
        sum(
            arb_poly([abs(c) for c in part.coeffs()])(largest_t)
            for factor, part in term.items()
            if factor is not Factor.ONE
        )
        for term in terms
    ]
    bounds = powers_of(largest_t, count, largest_t * largest_t * decay)
    return main + arb_mat([[arb(0, 1) * (size * bound) for bound in bounds] for size in sizes])


@lru_cache(maxsize=4)  # The blocks of a cell share these.
def _enclose_power_sums(series: ModeSeries, start: int, count: int, bits: int) -> list[arb]:
    """Σ t^n over the modes from `start` on, for n = 2, ..., count + 1."""
    with working_precision(bits):
        offset, step = to_ball(start + series.offset), series.sign / arb.pi()
        scales = track(powers_of(step, count, step * step), "zeta values")
        return [scale * arb(n).zeta(offset) for n, scale in enumerate(scales, 2)]
