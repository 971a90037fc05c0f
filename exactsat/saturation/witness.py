"""The shifts and bits with which the checker can confirm a finite S. They only steer it."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.saturation.cell import Cell
from exactsat.saturation.progression import plan_progression
from exactsat.saturation.shifts import joint_range


def resolvent_witness(cell: Cell, slack: Fraction) -> dict[str, Any]:
    """Shifts and bits for a claim whose ends are at least `slack` S away from S."""
    if not isinstance(cell.r, int):
        return _series_witness(cell, resolvent_witness(replace(cell, r=cell.q), slack))
    accuracy = math.ceil(1 / slack).bit_length() + 3
    low, high = joint_range(cell.r, cell.aspect)
    plan = plan_progression(low, high, accuracy + 1)
    # Rounded up, so that the shifts still reach past the spectrum.
    step = Fraction(math.ceil(math.sqrt(plan.ratio) * 10**9), 10**9)
    first = round_significant(plan.first, 9, math.floor)
    scales = math.ceil(high / low).bit_length() + 4 * (cell.p + 1).bit_length()
    scales += 2 * int(1 / (2 * low)).bit_length()  # Tiny shifts are divisors.
    # The checker's last test leaves out half of the bits, and its weights cancel before that.
    bits = 2 * scales + max(2 * accuracy + 32, accuracy + _approx_lost_bits(step) + 16)
    return {
        "method": "resolvents",
        "first": decimal_text(first),
        "step": exact_text(step),
        "count": plan.count,
        "bits": bits,
    }


def _series_witness(cell: Cell, for_q: dict[str, Any]) -> dict[str, Any]:
    """The checker's polynomials have absolute errors, which their coefficients magnify."""
    largest = math.prod(range(1, 2 * cell.p + 2, 2)).bit_length() + 3 * (cell.p + 1).bit_length()
    stretch = max(cell.aspect, 1 / cell.aspect) if cell.problem.kind == "A" else 1 / cell.aspect
    lost = 2 * largest + 2 * cell.p
    if cell.problem.kind == "A":
        lost = 2 * lost + math.ceil((2 * cell.p + 6) * math.log2(stretch))
    bits = for_q["bits"] + lost
    return for_q | {
        "method": "series",
        "bits": bits,
        "modes": math.ceil(bits / 8 * max(stretch, 1.5)),
    }


def _approx_lost_bits(step: Fraction) -> int:
    """What the checker's weights lose, for shifts in the ratio g = step².

    A weight divides by four products of tanh(k ln(g) / 2), each as small as exp(-π² / (4 ln g)).
    In fixed point, the error of such a divisor is magnified once more.
    """
    return math.ceil(5 * math.pi**2 / (4 * math.log(step**2)) / math.log(2))
