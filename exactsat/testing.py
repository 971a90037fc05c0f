"""Assertions for users' own test suites."""

import math
from collections.abc import Iterator, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np
from flint import arb_mat, fmpq_mat, fmpz_mat

from exactsat.arithmetic.enclosure import Enclosure, UnprovenNumber
from exactsat.arithmetic.intervals import is_finite
from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.errors import InputError, Undecided, quoted
from exactsat.io.check.claims import read_claim
from exactsat.io.check.explain import explain_difference, explain_failure, matches_other_power
from exactsat.io.check.matrices import describe_misses
from exactsat.io.check.slips import find_slip
from exactsat.io.files.output import PathLike
from exactsat.io.store import open_store
from exactsat.io.tables.table import Table
from exactsat.linalg.matrix import Matrix
from exactsat.quantities import judge
from exactsat.quantities.judge import Claim, decided_part, passes, read_rtol, square_of
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import Aspect, read_cell
from exactsat.saturation.problems import Edges

__all__ = ["assert_close", "assert_matches"]

_DIGITS_SHOWN = 20  # Of an exact number.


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
    store: PathLike | None = None,
) -> None:
    """Raise AssertionError unless `value` is proven to lie within `rtol` of S (S² if `squared`).

    `value` is a float, an integer, a Fraction, a numpy or mpmath real, a Decimal or a string.
    The last two have written digits, and also pass as the true value rounded to four or more.
    Proven values are kept in the file `store`.

    >>> assert_matches(1.01203936279, "A2", p=4, q=8, r=16)
    >>> assert_matches("1.0120", "A2", p=4, q=8, r=16)
    """
    __tracebackhide__ = True  # pytest then points at the caller's line.
    cell = read_cell(problem, p, q, str(r), aspect, dirichlet)
    claim, tolerance = read_claim(value), read_rtol(rtol)
    prove = partial(prove_all, jobs=1, store=open_store(store))
    first = prove([cell], judge.first_digits(cell, claim))[cell]
    row = judge.judge(cell, claim, first, tolerance, squared, prove=prove)
    if row.ok:
        return
    name, target = ("S²", square_of(row.truth)) if squared else ("S", row.truth)
    lines = [f"the value is not {name} of {cell}", *_side_by_side(claim, decided_part(target))]
    lines.append(explain_failure(claim, row.truth, tolerance, squared))
    if matches_other_power(claim, row.truth, tolerance, squared):
        other = "S" if squared else "S²"
        lines.append(f"it matches {other} instead of {name}; pass squared={not squared}")
    elif slip := find_slip(cell, claim, row.truth, tolerance, squared, prove):
        lines.append(f"it matches {slip}")
    raise AssertionError("\n  ".join(lines))


def assert_close(value: Any, result: Any, *, rtol: float | str | Fraction = 1e-10) -> None:
    """Raise AssertionError unless `value` is proven to lie within `rtol` of the proven `result`.

    That is an Enclosure or an exact number; or a list, array, Table or Matrix of such, and then
    the worst entry is named. As in `assert_matches`, a str or Decimal of four digits or more also
    passes if it is the result correctly rounded. In a Matrix, each entry is held to `rtol` times
    its scale, which is √(R_ii R_jj) in a Gram matrix. Undecided if a result is too wide to tell.

    >>> from exactsat import eig
    >>> assert_close((5 + 5**0.5) / 2, eig([[2, 1], [1, 3]]), rtol=1e-15)
    >>> assert_close([1 / 3, 0.5], [Fraction(1, 3), Fraction(1, 2)], rtol=1e-15)
    """
    __tracebackhide__ = True
    tolerance = read_rtol(rtol)
    if isinstance(result, Matrix | fmpq_mat | fmpz_mat | arb_mat):
        matrix = result if isinstance(result, Matrix) else Matrix(result)
        failure = describe_misses(value, matrix, tolerance)
    else:
        failure = _describe_worst(*_paired(value, result), tolerance)
    if failure:
        raise AssertionError(failure)


def _paired(value: Any, result: Any) -> tuple[np.ndarray, np.ndarray]:
    """Both as arrays of one shape. A Table's values may also come in the shape of its grid."""
    values, results = (_as_array(x) for x in (value, result))
    grid = tuple(n for n in result._shape if n > 1) if isinstance(result, Table) else None
    if values.squeeze().shape == grid:
        results = results.reshape(values.shape)
    if values.shape != results.shape or not results.size:
        raise AssertionError(
            f"the value has the shape {values.shape}, and the result {results.shape}"
        )
    return values, results


def _as_array(given: Any) -> np.ndarray:
    if isinstance(given, Mapping | Set):
        raise InputError(f"assert_close takes lists in order, not a {type(given).__name__}")
    if np.ma.is_masked(given):
        raise InputError("some values are masked; fill them in")
    is_listed = isinstance(given, Iterator | Table)
    return np.array(
        list(given) if is_listed else given.tolist() if hasattr(given, "rows") else given, object
    )


def _describe_worst(values: np.ndarray, results: np.ndarray, rtol: Fraction) -> str | None:
    proven = {at: _proven(result, rtol) for at, result in np.ndenumerate(results)}
    pairs = {at: (read_claim(values[at]), result) for at, result in proven.items()}
    verdicts = {at: _is_close(*pair, rtol) for at, pair in pairs.items()}
    if wrong := [at for at, ok in verdicts.items() if ok is False]:
        errors = {at: judge.relative_error(pairs[at][0].value, proven[at]) for at in wrong}
        worst = max(wrong, key=lambda at: Decimal(errors[at] or "inf"))
        count = [f"{len(wrong)} of {len(pairs)} entries are off; the worst is {list(worst)}"]
        return "\n  ".join(count * bool(worst) + _on_a_miss(*pairs[worst], rtol))
    for claim, result in (pairs[at] for at, ok in verdicts.items() if ok is None):
        raise Undecided(
            f"{result!r} is too wide to tell whether {claim.text} is close; compute it with more "
            "digits, or raise rtol",
            result,
        )
    return None


def _proven(result: Any, rtol: Fraction) -> Enclosure:
    if isinstance(result, UnprovenNumber):
        raise InputError(f"{quoted(result)} is an estimate, not a proven result")
    if isinstance(result, Enclosure):
        return result
    if isinstance(result, float | np.floating) and math.isinf(result):
        return Enclosure(float(result), float(result), _DIGITS_SHOWN)
    is_foreign_float = type(result).__name__ in ("mpf", "Float")
    if is_foreign_float or isinstance(result, float | np.floating | str | bool | None):
        raise InputError(
            f"the second argument must be a proven result or an exact number, not {quoted(result)}"
        )
    entry = Matrix([[result]], digits=max(_DIGITS_SHOWN, rtol.denominator.bit_length() // 3))[0, 0]
    return entry if isinstance(entry, Enclosure) else Enclosure(entry, entry, _DIGITS_SHOWN)


def _is_close(claim: Claim, result: Enclosure, rtol: Fraction) -> bool | None:
    is_an_infinite_end = not is_finite(claim.value) and claim.value in (result.lower, result.upper)
    return None if is_an_infinite_end and not result.decided else passes(claim, result, rtol)


def _on_a_miss(claim: Claim, result: Enclosure, rtol: Fraction) -> list[str]:
    lines = [f"the value is not {result!r}", *_side_by_side(claim, decided_part(result))]
    lines.append(explain_difference(claim, result, rtol, "the result"))
    if result.lower > 0 and passes(claim, square_of(result), rtol):
        lines.append("the value matches the square of the result")
    return lines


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
