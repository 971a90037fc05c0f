"""The shifts and bits with which the checker can confirm a finite S. They only steer it."""

import math
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.errors import InputError
from exactsat.saturation.cell import Cell
from exactsat.saturation.progression import plan_progression
from exactsat.saturation.shifts import joint_range


def resolvent_witness(cell: Cell, slack: Fraction) -> dict[str, Any]:
    """Shifts and bits for a claim whose ends are at least `slack` S away from S."""
    if not isinstance(cell.r, int):
        raise InputError(
            f"no certificate for {cell}: at r = inf only an S that is infinite or exactly 1 has "
            "one; take a finite r, whose S is a lower bound, or do without a certificate"
        )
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


def _approx_lost_bits(step: Fraction) -> int:
    """What the checker's weights lose, for shifts in the ratio g = step².

    A weight divides by four products of tanh(k ln(g) / 2), each as small as exp(-π² / (4 ln g)).
    In fixed point, the error of such a divisor is magnified once more.
    """
    return math.ceil(5 * math.pi**2 / (4 * math.log(step**2)) / math.log(2))
