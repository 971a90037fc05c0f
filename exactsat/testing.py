"""Assertions for users' own test suites."""

from decimal import Decimal
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.enclosure import Enclosure, UnprovenNumber
from exactsat.arithmetic.intervals import is_finite
from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.errors import InputError, Undecided, quoted
from exactsat.io.check.claims import read_claim
from exactsat.io.check.explain import explain_difference, explain_failure, matches_other_power
from exactsat.io.check.matrices import describe_misses
from exactsat.linalg.matrix import Matrix
from exactsat.quantities.judge import (
    Claim,
    decided_part,
    first_digits,
    judge,
    passes,
    read_rtol,
    square_of,
)
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import Aspect, read_cell
from exactsat.saturation.problems import Edges

__all__ = ["assert_close", "assert_matches"]


def assert_matches(
    value: Any,
    problem: str,
    p: int | str,
    q: int | str,
    r: int | float | str = "2q",
    *,
    rtol: float | str | Fraction = 1e-10,
    squared: bool = False,
    aspect: Aspect = 1,
    dirichlet: Edges | None = None,
) -> None:
    """Raise AssertionError unless `value` is proven to lie within `rtol` of S (S² if `squared`).

    `value` is a float, an integer, a Fraction, a numpy or mpmath real, a Decimal or a string.
    The last two have written digits, and also pass as the true value rounded to four or more.

    >>> assert_matches(1.01203936279, "A2", p=4, q=8, r=16)
    >>> assert_matches("1.0120", "A2", p=4, q=8, r=16)
    """
    __tracebackhide__ = True  # pytest then points at the caller's line.
    cell = read_cell(problem, p, q, str(r), aspect, dirichlet)
    claim, tolerance = read_claim(value), read_rtol(rtol)
    first = prove_all([cell], first_digits(cell, claim), jobs=1)[cell]
    row = judge(cell, claim, first, tolerance, squared)
    if row.ok:
        return
    name, target = ("S²", square_of(row.truth)) if squared else ("S", row.truth)
    lines = [f"the value is not {name} of {cell}", *_side_by_side(claim, decided_part(target))]
    lines.append(explain_failure(claim, row.truth, tolerance, squared))
    if matches_other_power(claim, row.truth, tolerance, squared):
        other = "S" if squared else "S²"
        lines.append(f"it matches {other} instead of {name}; pass squared={not squared}")
    raise AssertionError("\n  ".join(lines))


def assert_close(
    value: Any, result: Enclosure | Matrix, *, rtol: float | str | Fraction = 1e-10
) -> None:
    """Raise AssertionError unless `value` is proven to lie within `rtol` of the proven `result`.

    As in `assert_matches`, a str or Decimal of four digits or more also passes if it is the result
    correctly rounded. Undecided if the result is too wide to tell. For a Matrix, each entry is
    held to `rtol` times its scale, which is √(R_ii R_jj) in a Gram matrix.

    >>> from exactsat import eig
    >>> assert_close((5 + 5**0.5) / 2, eig([[2, 1], [1, 3]]), rtol=1e-15)
    """
    __tracebackhide__ = True
    if isinstance(result, Matrix):
        if failure := describe_misses(value, result, read_rtol(rtol)):
            raise AssertionError(failure)
        return
    require_type(result, Enclosure, "the second argument")
    if isinstance(result, UnprovenNumber):
        raise InputError(f"{quoted(result)} is an estimate, not a proven result")
    claim, tolerance = read_claim(value), read_rtol(rtol)
    is_an_infinite_end = not is_finite(claim.value) and claim.value in (result.lower, result.upper)
    may_be_that_infinity = is_an_infinite_end and not result.decided
    if (ok := passes(claim, result, tolerance)) is None or may_be_that_infinity:
        raise Undecided(
            f"{result!r} is too wide to tell whether {claim.text} is close; compute it with more "
            "digits, or raise rtol",
            result,
        )
    if not ok:
        lines = [f"the value is not {result!r}", *_side_by_side(claim, decided_part(result))]
        lines.append(explain_difference(claim, result, tolerance, "the result"))
        if result.lower > 0 and passes(claim, square_of(result), tolerance):
            lines.append("the value matches the square of the result")
        raise AssertionError("\n  ".join(lines))


def _side_by_side(claim: Claim, truth: Enclosure) -> list[str]:
    """Both numbers in one notation, with a mark under the first digit in which they differ."""
    is_finite_and_decided = isinstance(truth.lower, Fraction) and truth.decided
    if not isinstance(claim.value, Fraction) or not is_finite_and_decided:
        return [f"claimed  {claim.text}", f"proven   {truth}"]
    claimed, proven = decimal_text(round_significant(claim.value, truth.digits)), str(truth)
    lines = [f"claimed  {claimed}", f"proven   {proven}"]
    if claimed == proven:
        return [*lines, f"the difference lies beyond these {truth.digits} digits"]
    column = 0
    if Decimal(claimed).adjusted() == Decimal(proven).adjusted():
        column = [a == b for a, b in zip_longest(claimed, proven)].index(False)
    place = sum(map(str.isdigit, proven[:column].lstrip("-0."))) + 1
    return [*lines, f"{' ' * (len('proven   ') + column)}^ first wrong digit: number {place}"]
