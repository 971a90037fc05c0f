"""What the certificate of a result holds: its problem, its claim and a witness."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactsat import checker
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rounding import decimal_exponent, decimal_text, round_significant
from exactsat.arithmetic.shown import Shown
from exactsat.errors import InputError, quoted
from exactsat.saturation.cell import Cell, read_cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import degenerate_coefficient, unseen_moments
from exactsat.saturation.witness import resolvent_witness

if TYPE_CHECKING:
    from exactsat.linalg.pencils.eigenvalue import Eigenvalue

Json = dict[str, Any]

SPARE_DIGITS = 3


def parts_of(result: Any) -> tuple[Json, Json, Json]:
    """The problem, the claim and the witness."""
    if isinstance(result, Shown):
        return parts_of(result.source)
    if isinstance(result, Coefficient):
        return _coefficient_parts(result)
    from exactsat.forms.certificate import as_eigenvalue
    from exactsat.forms.constants.constant import Constant
    from exactsat.forms.solving import Extremum
    from exactsat.linalg.pencils.eigenvalue import Eigenvalue

    if isinstance(result, Constant) and (parts := _constant_parts(result)):
        return parts
    if isinstance(result, Constant | Extremum):
        return _eigenvalue_parts(as_eigenvalue(result, result._problem))
    if isinstance(result, Eigenvalue):
        return _eigenvalue_parts(result)
    raise InputError(
        "only results of `certify`, `eig`, `constant` and `forms` have certificates, "
        f"not {quoted(result)}"
    )


def work_of(problem: Json, witness: Json) -> int:
    """The number of products in the check. Raises checker.Refused past its limit."""
    method, bits = witness["method"], witness["bits"]
    if method == "inertia":
        return checker.afford_pencil(len(problem["A"]), bits)
    if method == "monomials":
        return checker.extension(method).afford_monomials(problem["element"], problem["p"], bits)
    cell, work = checker.read_cell(problem), 0
    if method == "series":
        work = checker.extension(method).afford_series(cell, witness["modes"], bits)
    finite = cell._replace(r=cell.q) if cell.r == math.inf else cell
    return work + checker.afford_resolvents(finite, witness["count"], bits)


def problem_of(cell: Cell) -> Json:
    r = "inf" if cell.r == math.inf else cell.r
    degrees = {"p": cell.p, "q": cell.q, "r": r}
    return {"name": cell.problem.name, **degrees, "aspect": exact_text(cell.aspect)}


def _coefficient_parts(result: Coefficient) -> tuple[Json, Json, Json]:
    cell = read_cell(result.problem, result.p, result.q, result.r, result.aspect)
    problem = problem_of(cell)
    degenerate = degenerate_coefficient(cell, result.digits)
    if degenerate is None:
        claim, slack = _widened_claim(result)
        return problem, claim, resolvent_witness(cell, slack / Fraction(result.upper))
    if degenerate.lower == 1:
        return problem, _exact_claim(result), {"method": "same solutions"}
    moments = unseen_moments(checker.ends_across_loads(checker.read_cell(problem)), cell.p, cell.q)
    return problem, _exact_claim(result), {"method": "unseen load", "moments": moments}


def _constant_parts(result: Any) -> tuple[Json, Json, Json] | None:
    """None unless the checker can assemble this constant itself, within its limits."""
    if result.constant not in checker.extension("monomials").INEQUALITIES or result.lower <= 0:
        return None
    named, element = result.to_dict(), result._request.element
    problem = {"name": result.constant} | {
        x: named[x] for x in ("element", "vertices", "p", "facet")
    }
    # Monomials are ill-conditioned, and the checker's last test leaves out half of the bits.
    lost = 5 * result.p * element.dimension + 4 * element._distortion_bits
    witness = {"method": "monomials", "bits": first_pencil_bits(result.digits) + 2 * lost}
    try:
        work_of(problem, witness)
    except checker.Refused:
        return None
    return problem, _widened_claim(result)[0], witness


def _eigenvalue_parts(result: Eigenvalue) -> tuple[Json, Json, Json]:
    if result.pencil is None:
        causes = ", and ".join(result._obstacles) or "the result does not hold its matrices"
        raise InputError(f"no certificate for this pencil: {causes}")
    a, b = (
        matrix and [list(map(checker.fraction_text, row[:i])) for i, row in enumerate(matrix, 1)]
        for matrix in result.pencil
    )
    problem = {"name": "pencil", "index": result.index, "A": a, "B": b}
    claim = _exact_claim(result) if result.lower == result.upper else _widened_claim(result)[0]
    return problem, claim, {"method": "inertia", "bits": first_pencil_bits(result.digits)}


def first_pencil_bits(digits: int) -> int:
    return 7 * digits + 128


def _exact_claim(result: Enclosure) -> Json:
    lower, upper = (
        "inf" if end == math.inf else checker.fraction_text(Fraction(end))
        for end in (result.lower, result.upper)
    )
    return {"lower": lower, "upper": upper, "digits": result.digits, "value": result.value}


def _widened_claim(result: Enclosure) -> tuple[Json, Fraction]:
    """A claim whose ends lie outside the result by at least the slack, which is returned too.

    It settles the result's digits, unless an end is a rounding tie.
    """
    if result.upper == math.inf:
        raise InputError(f"no certificate for {result!r}: it has no upper bound")
    lower, upper, digits = Fraction(result.lower), Fraction(result.upper), result.digits
    exponent = decimal_exponent(max(abs(lower), abs(upper)))

    def widen(shown: int) -> tuple[Json, Fraction]:
        slack = Fraction(10) ** (exponent + 1 - shown)
        low = round_significant(lower - slack, shown, math.floor)
        high = round_significant(upper + slack, shown, math.ceil)
        value = Enclosure(Fraction(low), Fraction(high), digits).value
        ends = {"lower": decimal_text(low), "upper": decimal_text(high)}
        return ends | {"digits": digits, "value": value}, slack

    tries = (widen(digits + SPARE_DIGITS * 2**k) for k in range(10 * result.decided))
    return next((pair for pair in tries if pair[0]["value"]), widen(digits + SPARE_DIGITS))
