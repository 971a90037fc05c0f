"""Whether a claimed value passes, proven from enclosures in exact arithmetic."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import count, takewhile
from typing import Any, NamedTuple

from exactsat.arithmetic import intervals, shown
from exactsat.arithmetic.arguments import MAX_DIGITS, read_rational
from exactsat.arithmetic.enclosure import Enclosure, with_decided_digits
from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.rounding import (
    decimal_exponent,
    parse_end,
    round_significant,
    rounded_ends,
)
from exactsat.arithmetic.shown import ROUNDINGS, Shown, View
from exactsat.errors import InputError, Undecided, quoted
from exactsat.quantities.family import Prover, Quantity
from exactsat.quantities.sweep import narrow

FEWEST_DIGITS = 4
MAX_EXTRA_DIGITS = 200


class Rounding(NamedTuple):
    """A row's own statement that it rounds the enclosure [lower, upper] to `digits` digits."""

    digits: int
    lower: Fraction
    upper: Fraction


class Claim(NamedTuple):
    """A claimed value: a Fraction, ±inf or NaN. `digits` is 0 if none were written.

    `is_declared_rounding` says that its table is stated to be rounded to that many digits, and
    `view` how. One that is stated to be rounded up passes only if it is not below the truth.
    """

    text: str
    value: Fraction | float
    digits: int
    rounding: Rounding | None = None
    is_declared_rounding: bool = False
    view: View = View()

    @property
    def is_short(self) -> bool:
        """Too short to count as a rounding: most coefficients round to a broken program's 1.0."""
        return self.digits < FEWEST_DIGITS


class Verdict(NamedTuple):
    """`passed_by` is "tolerance", "rounding" or "enclosure", and None for a failure."""

    truth: Any
    correct_digits: int
    ok: bool
    passed_by: str | None
    relative_error: str | None


def read_rtol(value: object) -> Fraction:
    with suppress(InputError):
        if 0 <= (rtol := read_rational(value, "rtol")) < 1:
            return rtol
    raise InputError(f"rtol must be at least 0 and below 1, such as 1e-10, not {quoted(value)}")


def first_digits(quantity: Quantity, claim: Claim) -> int:
    """The digits to prove first. InputError if even those of the claim are past the limits."""
    digits = quantity.first_digits(claim.digits)
    try:
        quantity.approx_seconds(digits)
    except InputError:
        digits = max(claim.digits, 1)
        quantity.approx_seconds(digits)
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
    if not (x := truth._interval).is_bounded:
        return {"tolerance": None}
    point, near = Interval(value, value), sorted([value / (1 + rtol), value / (1 - rtol)])
    grounds = {"tolerance": _inside(x, Interval(*near))}
    if (side := claim.view.side) != "nearest":
        is_safe = intervals.is_below(*((x, point) if side == "up" else (point, x)), or_equal=True)
        grounds["tolerance"] = _both(grounds["tolerance"], is_safe)
    if strict:
        return grounds
    if not claim.is_short or claim.is_declared_rounding:
        grounds["rounding"] = _inside(rounded_ends(x, claim.digits, ROUNDINGS[side]), point)
    elif own := claim.rounding:
        stated = Interval(own.lower, own.upper)
        if rounded_ends(stated, own.digits, round) == point:
            grounds["enclosure"] = _inside(x, stated)
    return grounds


def _both(first: bool | None, second: bool | None) -> bool | None:
    return False if False in (first, second) else first and second


def judge(
    quantity: Quantity,
    claim: Claim,
    first: Enclosure,
    rtol: Fraction,
    squared: bool = False,
    strict: bool = False,
    prove: Prover | None = None,
) -> Verdict:
    """On a claim about the quantity, or about its square, narrowing `first` as far as needed."""
    found = {quantity: first}

    def target() -> Enclosure:
        return square_of(found[quantity]) if squared else found[quantity]

    def unsettled() -> list[Quantity]:
        return [quantity] if passes(claim, target(), rtol, strict) is None else []

    if unsettled():
        with suppress(InputError):  # More digits are past the limits.
            narrow(found, unsettled, _levels(quantity, claim, first.digits), prove)
    truth, judged = found[quantity], target()
    if unsettled():  # No ball can settle an equality, such as S = 1.25 with a tolerance of 0.
        truth = replace(truth, digits=first.digits)
        judged = _exactly(quantity, claim, judged, rtol, squared, first.digits)
        if not squared and judged.lower == judged.upper:
            truth = replace(truth, lower=judged.lower, upper=judged.upper)
    grounds, error = _grounds(claim, judged, rtol, strict), relative_error(claim.value, judged)
    if (ok := passes(claim, judged, rtol, strict)) is None:
        if not strict and _is_safe_at_a_tie(claim, judged):
            return Verdict(truth, claim.digits - 1, True, "rounding", error)
        raise Undecided(
            f"whether {quoted(claim.text)} passes for {quantity} is undecided at {truth.digits} "
            "digits, as it lies on the edge of the tolerance; change rtol a little",
            truth,
        )
    if isinstance(claim.value, Fraction):
        right = min(correct_digits(claim.value, judged), claim.digits or truth.digits)
    else:
        right = truth.digits if ok else 0
    held = (name for name, holds in grounds.items() if holds)
    return Verdict(truth, right, ok, next(held, None), error)


def correct_digits(claimed: Fraction, truth: Enclosure) -> int:
    """How many significant digits of `claimed` are proven right, at most `truth.digits`.

    n digits are right if the error is at most half a unit in the n-th digit of the true value.
    Unlike a count of equal figures, this gives 0.9999 its due as an approximation of 1.

    >>> pi = Enclosure(Fraction("3.1415926"), Fraction("3.1415927"), digits=6)
    >>> correct_digits(Fraction(22, 7), pi), correct_digits(Fraction(355, 113), pi)
    (3, 6)
    """
    if not isinstance(truth.lower, Fraction) or not isinstance(truth.upper, Fraction):
        return 0
    error = max(claimed - truth.lower, truth.upper - claimed)
    if not error:
        return truth.digits
    if truth.lower <= 0 <= truth.upper:
        return 0
    leading = decimal_exponent(min(abs(truth.lower), abs(truth.upper)))
    count = decimal_exponent(Fraction(10) ** (leading + 1) / (2 * error))
    return max(0, min(count, truth.digits))


def relative_error(claimed: Fraction | float, truth: Enclosure) -> str | None:
    """An upper bound on |claimed - x| / |x| in three digits, or None if there is no finite one."""
    if not all(isinstance(x, Fraction) for x in (claimed, *truth._interval)):
        return None
    if claimed == truth.lower == truth.upper:
        return "0"
    if truth._interval.holds(0):
        return None
    largest = max(abs(Fraction(claimed) / Fraction(end) - 1) for end in truth._interval)
    return f"{round_significant(largest, 3, math.ceil):.2e}"


def square_of(truth: Enclosure) -> Enclosure:
    return Enclosure(*shown.square_of(truth._interval), truth.digits)


def decided_part(truth: Enclosure) -> Enclosure:
    """The same interval, shown with a few digits less if that decides the rounding."""
    shorter = with_decided_digits(truth)
    return shorter if shorter.digits > truth.digits - 6 else truth


def _levels(quantity: Quantity, claim: Claim, first: int) -> list[int]:
    """The digits to try, up to well past those that the claim's exact value has."""
    size = claim.value.denominator if isinstance(claim.value, Fraction) else 1
    most = max(first, min(decimal_exponent(Fraction(size)), MAX_DIGITS)) + MAX_EXTRA_DIGITS
    rising = (first + (quantity.digits_per_step << k) for k in count())
    return list(takewhile(lambda digits: digits <= most, rising))


def _exactly(
    quantity: Quantity, claim: Claim, judged: Enclosure, rtol: Fraction, squared: bool, digits: int
) -> Enclosure:
    """A point, if the quantity or its square is proven to be one at which the verdict turns."""
    if isinstance(claim.value, Fraction) and judged._interval.is_bounded:
        tie = Shown.of(judged, claim.digits or 1, View(claim.view.side)).tie()
        turning = dict.fromkeys(
            [tie, claim.value / (1 + rtol), claim.value / (1 - rtol), claim.value]
        )
        for point in filter(judged._interval.holds, turning):
            with suppress(InputError, Undecided):
                if quantity.proves_equal(point, squared):
                    return Enclosure(point, point, digits)
    return judged


def _is_safe_at_a_tie(claim: Claim, judged: Enclosure) -> bool:
    """Where a rounding to one side cannot be settled, we print the safe one of the two."""
    if claim.view.side == "nearest" or not claim.digits:
        return False
    safe = Shown.of(judged, claim.digits, View(claim.view.side)).value
    return safe is not None and claim.value == parse_end(safe)


def _inside(x: Interval, outer: Interval) -> bool | None:
    if outer.lower <= x.lower and x.upper <= outer.upper:
        return True
    return False if x.upper < outer.lower or outer.upper < x.lower else None
