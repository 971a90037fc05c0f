"""Words for a claim that failed."""

import math
from fractions import Fraction

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.rounding import round_significant
from exactsat.quantities.judge import FEWEST_DIGITS, Claim, decided_part, passes, square_of
from exactsat.saturation.coefficient import Coefficient


def explain_failure(
    claim: Claim, truth: Enclosure, rtol: Fraction, squared: bool, name: str = "S"
) -> str:
    """Why the claim about the number of this name, or about its square, does not pass."""
    target, name = (square_of(truth), f"{name}²") if squared else (truth, name)
    if isinstance(truth, Coefficient) and truth.lower == math.inf and claim.value == claim.value:
        return f"{name} is infinite: {truth.reason}"
    return explain_difference(claim, target, rtol, name)


def explain_difference(claim: Claim, target: Enclosure, rtol: Fraction, name: str) -> str:
    """Why the claim about any number, which is called `name`, does not pass."""
    if claim.value != claim.value:
        return "the value is NaN"
    if target._interval.is_infinity:
        return f"{name} is {target}"
    if not isinstance(claim.value, Fraction):
        is_bounded = -math.inf < target.lower and target.upper < math.inf
        return f"the value is infinite, but {name} " + ("is finite" if is_bounded else "differs")
    if target.lower <= 0 <= target.upper:
        return f"{name} is {target}, and no tolerance relative to that admits the value"
    if (side := claim.view.side) != "nearest":
        is_unsafe = claim.value < target.lower if side == "up" else claim.value > target.upper
        cause = "lies on the unsafe side of it" if is_unsafe else "is not"
        return f"the table says that {name} is rounded {side}, but the value {cause}"
    nearest = Fraction(min(max(claim.value, target.lower), target.upper))
    error = round_significant(abs(claim.value / nearest - 1), 2)
    how = "about" if decided_part(target).decided else "no less than about"
    note = f"the relative error is {how} {error:.1e}, against a tolerance of "
    note += f"{round_significant(rtol, 2):.1e}" if rtol else "0"
    if not claim.digits:
        return note
    if passes(claim, target, rtol):
        return f"{note}; the value is {name} rounded, which --strict does not count"
    if claim.is_short and not claim.is_declared_rounding:
        return f"{note}, to which a value of fewer than {FEWEST_DIGITS} digits is held"
    return f"{note}, and the value is not {name} rounded to {claim.digits} digits"


def matches_other_power(claim: Claim, truth: Enclosure, rtol: Fraction, squared: bool) -> bool:
    """Whether a claim about S fits only the enclosure of S², or the reverse: a hint, no verdict."""
    meant, other = (square_of(truth), truth) if squared else (truth, square_of(truth))
    return passes(claim, other, rtol) is not False and not passes(claim, meant, rtol)
