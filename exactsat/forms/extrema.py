"""`sup` and `inf` of a ratio, to N correctly rounded digits."""

from typing import Any

from exactsat.arithmetic.arguments import read_digits
from exactsat.errors import InputError, quoted
from exactsat.forms.fields import Field, Unknown
from exactsat.forms.norms import Dual, Integrals, Norm, Ratio
from exactsat.forms.projection import require_unknown
from exactsat.forms.solving import Extremum, Problem, solve


def sup(ratio: Ratio, *, over: Field | None = None, digits: int | str | None = None) -> Any:
    """The supremum of x / y for two norms of one unknown, leaving out where both vanish.

    For inner products over a sum of squares, no root is taken, and the numerator may have either
    sign. The result is an Enclosure, which may be exactly 0 or infinite.
    `sup(inner(a, b) / norm(c), over=v)` gives no number but the dual norm of the other unknown.
    Only the outermost call takes `digits`; the default is 30, and 8 over H1.
    """
    if over is None or _is_ratio_of_own_norms(ratio, over):
        return _solve(read_problem(ratio, is_inverse=False), digits)
    if digits is not None:
        raise InputError("a sup over one of two unknowns is a norm; give digits to the outer call")
    return Norm(_read_dual(ratio, over.unknown))


def inf(ratio: Ratio, *, over: Field | None = None, digits: int | str | None = None) -> Extremum:
    """The infimum of x / y, which is 1 / sup(y / x). See `sup`."""
    if over is not None and not _is_ratio_of_own_norms(ratio, over):
        raise InputError("only a sup can be nested; write inf(sup(..., over=v) / norm(w))")
    return _solve(read_problem(ratio, is_inverse=True), digits)


def _solve(problem: Problem, digits: int | str | None) -> Extremum:
    return solve(problem, problem.default_digits if digits is None else read_digits(digits))


def _unknowns_of(ratio: Any) -> set[Unknown]:
    if not isinstance(ratio, Ratio):
        raise InputError(f"sup and inf take a ratio such as norm(a) / norm(b), not {quoted(ratio)}")
    sides = ratio.top, ratio.bottom
    return set().union(*(getattr(side, "unknowns", {side.unknown}) for side in sides))


def _is_ratio_of_own_norms(ratio: Ratio, over: Field) -> bool:
    return _unknowns_of(ratio) == {require_unknown(over, "over").unknown}


def read_problem(ratio: Ratio, is_inverse: bool) -> Problem:
    unknowns = _unknowns_of(ratio)
    sides: Any = ratio.top, ratio.bottom
    if len(unknowns) > 1:
        names = " and ".join(sorted(unknown.name for unknown in unknowns))
        raise InputError(
            f"the ratio has the unknowns {names}, so one is left free; bind it in an inner "
            "sup(..., over=v), or use one unknown twice: each call of P or Q makes a new one"
        )
    if isinstance(ratio.bottom, Integrals) and not ratio.bottom.is_sum_of_squares:
        raise InputError(
            "a denominator must be a norm, or a sum of inner(a, a) with positive factors"
        )
    takes_root = isinstance(ratio.top, Norm)
    if takes_root != isinstance(ratio.bottom, Norm):
        raise InputError(
            "a norm over a square, or the reverse, changes with the scale of the unknown; "
            "use two norms, or two sums of inner(a, a)"
        )
    if not takes_root and not sides[0].is_sum_of_squares:
        sign = -1 if is_inverse else 1
        return Problem(_symmetric(sides[0] * sign), sides[1], unknowns.pop(), False, False, sign)
    top, bottom = (
        side.square if takes_root else side for side in sides[:: -1 if is_inverse else 1]
    )
    return Problem(top, bottom, unknowns.pop(), is_inverse, takes_root)


def _symmetric(form: Integrals) -> Integrals:
    """The same quadratic form, with a symmetric matrix."""
    return Integrals((*form.terms, *(term.swapped() for term in form.terms))) / 2


def _read_dual(ratio: Ratio, inner: Unknown) -> Dual:
    pairing, bottom = ratio.top, ratio.bottom
    if not isinstance(bottom, Norm) or not isinstance(bottom.square, Integrals):
        raise InputError(
            "in a sup with over=v, the denominator must be a norm such as norm(grad(v))"
        )
    if bottom.unknown is not inner:
        raise InputError(
            f"the denominator is a norm of {bottom.unknown.name}, but over= names another unknown"
        )
    if (
        not isinstance(pairing, Integrals)
        or len(pairing.unknowns) != 2
        or any([term.left.unknown, term.right.unknown].count(inner) != 1 for term in pairing.terms)
    ):
        raise InputError(
            "in a sup with over=v, the numerator must be inner(a, b), or a sum of such, with "
            "a in v and b in one other unknown"
        )
    terms = (term if term.left.unknown is inner else term.swapped() for term in pairing.terms)
    return Dual(Integrals(tuple(terms)), bottom.square)
