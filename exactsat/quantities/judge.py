"""Whether a claimed value passes, proven from enclosures in exact arithmetic."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from exactsat.arithmetic.arguments import MAX_DIGITS, read_rational
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import bits_for
from exactsat.arithmetic.rounding import decimal_exponent, round_significant
from exactsat.errors import InputError, Undecided, quoted
from exactsat.io.check.report import CheckedRow, correct_digits
from exactsat.saturation.cell import Cell
from exactsat.saturation.certify import certify_cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import degenerate_coefficient
from exactsat.saturation.limits import require_affordable

FEWEST_DIGITS = 4
USUAL_DIGITS = 20
MAX_EXTRA_DIGITS = 200


class Rounding(NamedTuple):
    """A row's own statement that it rounds the enclosure [lower, upper] to `digits` digits."""

    digits: int
    lower: Fraction
    upper: Fraction


class Claim(NamedTuple):
    """A claimed value: a Fraction, ±inf or NaN. `digits` is 0 if none were written.

    `is_declared_rounding` says that its table is stated to be rounded to that many digits.
    """

    text: str
    value: Fraction | float
    digits: int
    rounding: Rounding | None = None
    is_declared_rounding: bool = False

    @property
    def is_short(self) -> bool:
        """Too short to count as a rounding: most coefficients round to a broken program's 1.0."""
        return self.digits < FEWEST_DIGITS


def read_rtol(value: object) -> Fraction:
    try:
        rtol = read_rational(value, "rtol")
        if 0 <= rtol < 1:
            return rtol
    except InputError:
        pass
    raise InputError(f"rtol must be at least 0 and below 1, such as 1e-10, not {quoted(value)}")


def first_digits(cell: Cell, claim: Claim) -> int:
    """The digits to prove first. InputError if even those of the claim are past the limits."""
    digits = max(claim.digits, USUAL_DIGITS)
    if degenerate_coefficient(cell, digits) is None:
        try:
            require_affordable(cell, bits_for(digits), digits)
        except InputError:
            digits = max(claim.digits, 1)
            require_affordable(cell, bits_for(digits), digits)
    return digits


def passes(claim: Claim, truth: Enclosure, rtol: Fraction, strict: bool = False) -> bool | None:
    """Whether the claim passes for every number in `truth`, or for none; None if neither is shown.

    It passes for x if |claim - x| <= rtol |x|, or if it is x rounded to the digits written and
    is not short. A short one may bring an enclosure instead, which must hold x and round to it.
    With `strict`, only the tolerance counts.

    >>> x = Enclosure(Fraction("1.01234"), Fraction("1.01236"), 4)
    >>> [passes(Claim(t, Fraction(t), len(t) - 1), x, 0) for t in ("1.012", "1.0123", "1.01")]
    [True, None, False]
    """
    outcomes = _grounds(claim, truth, rtol, strict).values()
    return True if True in outcomes else None if None in outcomes else False


def _grounds(
    claim: Claim, truth: Enclosure, rtol: Fraction, strict: bool
) -> dict[str, bool | None]:
    """Each ground on which the claim may pass, the tolerance first, with its outcome."""
    value = claim.value
    if truth._interval.is_infinity or not isinstance(value, Fraction):
        return {"tolerance": value == truth.lower == truth.upper}
    lower, upper = truth._interval
    if not isinstance(lower, Fraction) or not isinstance(upper, Fraction):
        return {"tolerance": None}
    ends = lower, upper
    grounds = {"tolerance": _inside(*ends, *sorted([value / (1 + rtol), value / (1 - rtol)]))}
    if strict:
        return grounds
    if not claim.is_short or claim.is_declared_rounding:
        grounds["rounding"] = _inside(*_rounded(*ends, claim.digits), value, value)
    elif (own := claim.rounding) and _rounded(own.lower, own.upper, own.digits) == (value, value):
        grounds["enclosure"] = _inside(*ends, own.lower, own.upper)
    return grounds


def judge(
    cell: Cell,
    claim: Claim,
    first: Coefficient,
    rtol: Fraction,
    squared: bool = False,
    line: int | None = None,
    strict: bool = False,
) -> CheckedRow:
    """The verdict on a claim about S, or S² if `squared`, narrowing `first` as far as needed."""
    for truth, square in _narrowing(cell, claim, first):
        target = square if squared else truth
        if (ok := passes(claim, target, rtol, strict)) is not None:
            break
    else:
        raise Undecided(
            f"whether {quoted(claim.text)} passes for {cell} is undecided at {truth.digits} "
            "digits, as it lies on the edge of the tolerance; change rtol a little",
            truth,
        )
    if isinstance(claim.value, Fraction):
        count = min(correct_digits(claim.value, target), claim.digits or truth.digits)
    else:
        count = truth.digits if ok else 0
    held = (name for name, holds in _grounds(claim, target, rtol, strict).items() if holds)
    return CheckedRow(claim.text, truth, count, ok, line=line, passed_by=next(held, None))


def square_of(truth: Enclosure) -> Enclosure:
    """The enclosure of x², for x >= 0."""
    return Enclosure(truth.lower * truth.lower, truth.upper * truth.upper, truth.digits)


def decided_part(truth: Enclosure) -> Enclosure:
    """The same interval, shown with a few digits less if that decides the rounding."""
    counts = range(truth.digits, max(truth.digits - 6, 0), -1)
    shorter = (replace(truth, digits=digits) for digits in counts)
    return next((candidate for candidate in shorter if candidate.decided), truth)


def _narrowing(
    cell: Cell, claim: Claim, truth: Coefficient
) -> Iterator[tuple[Coefficient, Enclosure]]:
    """Ever narrower enclosures of S and S², ending with exact ones where those exist."""
    yield truth, square_of(truth)
    from exactsat.saturation.exact import exact_coefficient, within_exact_limits

    first, extra = truth.digits, 10
    size = decimal_exponent(Fraction(Fraction(claim.value).denominator))
    while first + extra <= max(first, min(size, MAX_DIGITS)) + MAX_EXTRA_DIGITS:
        try:
            truth = certify_cell(cell, first + extra)
        except Undecided as undecided:
            truth = undecided.best
        except InputError:  # More digits are past the limits.
            break
        yield truth, square_of(truth)
        extra *= 2
    if within_exact_limits(cell):
        # No ball can settle an equality, such as S = 1.25 with a tolerance of 0.
        exact = exact_coefficient(cell, first)
        if exact.minimal_polynomial and len(exact.minimal_polynomial) == 2:
            constant, slope = exact.minimal_polynomial
            square = Fraction(-constant, slope)
            truth = Coefficient._of(cell, exact.lower, exact.upper, first)
            yield truth, Enclosure(square, square, first)


def _inside(lower: Fraction, upper: Fraction, low: Fraction, high: Fraction) -> bool | None:
    if low <= lower and upper <= high:
        return True
    return False if upper < low or high < lower else None


def _rounded(lower: Fraction, upper: Fraction, digits: int) -> tuple[Fraction, Fraction]:
    """Rounding is monotone, so these bound the rounding of every number between."""
    return Fraction(round_significant(lower, digits)), Fraction(round_significant(upper, digits))
