"""What a wrong value does match: a hint at the slip that made it, and never a verdict."""

from contextlib import suppress
from fractions import Fraction

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, Undecided
from exactsat.quantities.family import Prover, Quantity
from exactsat.quantities.judge import Claim, passes, square_of

MOST_SEARCHED = 3  # Failures in one report.
_LEAST_SECONDS, _SECONDS_PER_OWN_SECOND = 10, 5
_DIGITS = 14
_FLOAT_NOISE = Fraction(1, 10**9)


def find_slip(
    quantity: Quantity, claim: Claim, truth: Enclosure, rtol: Fraction, squared: bool, prove: Prover
) -> str | None:
    """Words for the first reciprocal or neighbour that the value matches, such as "q = 9"."""
    if claim.value != claim.value:
        return None

    def target(result: Enclosure) -> Enclosure:
        return square_of(result) if squared else result

    # The other number has rounding errors too, which a tight tolerance would hide it behind.
    is_far = passes(claim, target(truth), 1000 * _FLOAT_NOISE) is False
    tolerance = max(rtol, _FLOAT_NOISE) if is_far else rtol
    name = quantity.words.heading
    for words, power in ((f"1/{name}", -1), (f"1/{name}²", -2)) if truth.lower > 0 else ():
        if passes(claim, Enclosure(truth.lower, truth.upper, truth.digits) ** power, tolerance):
            return words
    digits, spent = max(min(claim.digits + 3, truth.digits), _DIGITS), 0.0
    for words, other in quantity.neighbours():
        with suppress(InputError, Undecided):
            budget = max(_LEAST_SECONDS, _SECONDS_PER_OWN_SECOND * quantity.approx_seconds(digits))
            if spent + (seconds := other.approx_seconds(digits)) <= budget:
                spent += seconds
                if passes(claim, target(prove([other], digits)[other]), tolerance):
                    return f"{name}{'²' * squared} for {words}"
    return None
