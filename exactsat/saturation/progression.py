"""Shifts in geometric progression: where to put them, and the proven bound on |ρ|²."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, repeat
from operator import mul

import numpy as np
from flint import arb

from exactsat.arithmetic.precision import quiet_floats, to_ball

_RATIO_DENOMINATOR = 2**24
# Steps, in log λ, are tried from the best one for an endless progression downward.
_MAX_STEP, _STEP_FACTOR, _CANDIDATES = 2.0, 0.985, 12
_REACH = 40  # Farther than this from λ, in log λ, a shift's factor is 1 in float64.
_NUDGE = 1 - 1e-9  # Keeps the outermost shifts strictly outside the range, despite rounding.


@dataclass(frozen=True)
class Progression:
    """The shifts first * ratio^k for 0 <= k < count."""

    first: Fraction
    ratio: Fraction
    count: int


@quiet_floats()
def plan_progression(low: Fraction, high: Fraction, bits: int) -> Progression:
    """A short progression that should give |ρ|² < 2^-bits on [low, high]. Floats choose it.

    It spans the range, with a margin of shifts on each side. A smaller step needs more shifts
    inside, and fewer in the margins.
    """
    width, log_target = math.log(high / low), -bits * math.log(2) / 2
    step = min(_MAX_STEP, math.pi**2 / (2 * -log_target))
    candidates: list[tuple[int, float, int]] = []
    while len(candidates) < _CANDIDATES:
        step *= _STEP_FACTOR
        gaps = math.ceil(width / step)
        if (margin := _approx_least_margin(step, gaps, log_target)) is not None:
            candidates.append((gaps + 1 + 2 * margin, step, margin))
    count, step, margin = min(candidates)
    ratio = Fraction(math.ceil(math.exp(step) * _RATIO_DENOMINATOR) + 1, _RATIO_DENOMINATOR)
    return Progression(Fraction(float(low) * float(ratio) ** -margin * _NUDGE), ratio, count)


def _approx_least_margin(step: float, gaps: int, log_target: float) -> int | None:
    """The fewest extra shifts on each side that bring log |ρ| below the target, if any do.

    This is the bound of `enclose_progression_error` in the outermost gap, where it is worst.
    """
    distances = np.arange(1, gaps + _REACH / step)
    log_lone = np.cumsum(np.log(np.tanh(step / 2 * distances)))
    log_paired = 2 * np.cumsum(np.log(np.tanh(step / 2 * (distances - 0.5))))
    far_side = log_lone[gaps - 1 :]  # By margin, as is the near side.
    near_side = (log_paired - log_lone)[: len(far_side)]
    enough = np.flatnonzero(near_side + far_side < log_target)
    return int(enough[0]) if len(enough) else None


def enclose_progression_error(plan: Progression, low: Fraction, high: Fraction) -> arb:
    """A ball whose upper end bounds |ρ|² on [low, high].

    Let λ have m shifts on one side and M >= m on the other, and t(x) = (g^x - 1)/(g^x + 1) for
    the ratio g. The i-th shifts on the two sides contribute at most t(i - 1/2)² together, and
    for i > m the one that is left at most t(i).
    """
    ratio = to_ball(plan.ratio)
    powers = powers_of(ratio, plan.count + 1)
    lone = tanh_products(powers[1:])
    paired = tanh_products([power * ratio.sqrt() for power in powers[:-1]])
    points = [to_ball(plan.first) * power for power in powers[:-1]]
    fewest = sum(point < to_ball(low) for point in points)
    most = plan.count - sum(point > to_ball(high) for point in points)
    if fewest == 0 or most == plan.count:
        return arb(1)
    bound = arb(0)
    for below in range(fewest, most + 1):
        few, many = sorted((below, plan.count - below))
        bound = bound.max(paired[few] * paired[few] * lone[many] / lone[few])
    return bound * bound


def tanh_products(powers: list[arb]) -> list[arb]:
    """The products of (g - 1)/(g + 1) over the first 0, 1, 2, ... of the powers."""
    return list(accumulate(((g - 1) / (g + 1) for g in powers), mul, initial=arb(1)))


def powers_of(base: arb, count: int, first: arb | None = None) -> list[arb]:
    """first, first * base, ..., with `count` members; `first` is 1 by default."""
    return list(
        accumulate(repeat(base, count - 1), mul, initial=arb(1) if first is None else first)
    )
