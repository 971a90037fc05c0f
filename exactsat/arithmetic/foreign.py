"""A result as a number of FLINT, sympy or mpmath, which must not answer by its rounded value.

The last two convert an operand through a hook that is not told why, and never hand a comparison
back to their right operand. So the hook looks at the library's calls that led to it. If one asks
for a yes, a no or a whole number, the interval must settle that. Then any member gives the answer.
"""

import inspect
import math
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from types import FrameType
from typing import Any

from exactsat.arithmetic.intervals import End, Interval, divide, is_finite
from exactsat.arithmetic.operands import interval_of, is_nan

_COMPARISONS = {
    *("__lt__", "__le__", "__gt__", "__ge__", "__eq__", "__ne__", "equals"),
    *("Equality", "Unequality", "LessThan", "GreaterThan", "StrictLessThan", "StrictGreaterThan"),
    *("KroneckerDelta", "contains", "__contains__", "Contains"),
}
_QUOTIENTS = {"__floordiv__", "__mod__", "__divmod__", "Mod"}
_REFLECTED_QUOTIENTS = {"__rfloordiv__", "__rmod__", "__rdivmod__"}
# Our own questions, whose answers fix those of the libraries' functions of these names.
_OWN_QUESTIONS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("floor", "frac", "mpf_floor", "mpf_frac"), math.floor),
    **dict.fromkeys(("ceiling", "mpf_ceil"), math.ceil),
    **dict.fromkeys(("mpf_nint", "nint_distance"), round),
    **dict.fromkeys(("sign", "Heaviside", "isnormal"), lambda x: (x < 0, x > 0)),
    **dict.fromkeys(
        ("isint", "isnpint", "Range", "Integers", "Naturals", "Naturals0"),
        lambda x: (math.floor(x), math.ceil(x)),
    ),
}
# The libraries' generic functions keep what they stand for under one of these names.
_STANDS_FOR = ("cls", "func", "mpf_f")


def to_arb(x: Interval, bits: int) -> Any:
    from flint import arb

    from exactsat.arithmetic.precision import to_ball, working_precision

    if x.is_infinity:
        return arb(x.lower)
    if not isinstance(x.lower, Fraction) or not isinstance(x.upper, Fraction):
        return arb(0, math.inf)
    with working_precision(bits):
        return to_ball(x.lower).union(to_ball(x.upper))


def to_mpf(x: End, bits: int, **options: str) -> Any:
    import mpmath

    if not isinstance(x, Fraction):
        return mpmath.mpf(x)
    return mpmath.fdiv(x.numerator, x.denominator, prec=bits, **options)


def for_sympy(result: Any, caller: FrameType) -> Any:
    import sympy

    if (others := _settle_question(result, "sympy", caller)) is None:
        return result.to_sympy()
    member, floats = _member(result), [x for x in others if isinstance(x, float | sympy.Float)]
    *_, sharpest = result._ever_sharper()
    if sharpest.is_infinity or sharpest.is_point and not floats:
        return sympy.sympify(member)
    # A fraction would pass for exact, and beside a Float sympy would round it.
    equal = (sympy.Float(x) for x in floats if interval_of(x) == (member, member))
    bits = _separating_bits(member, others)
    return next(equal, sympy.Float(to_mpf(member, bits), precision=bits))


def for_mpmath(result: Any, caller: FrameType) -> Any:
    if (others := _settle_question(result, "mpmath", caller)) is None:
        return result.to_mpmath()
    member = _member(result)
    return to_mpf(member, _separating_bits(member, others))


def refuse_float_tolerances(caller: FrameType) -> None:
    """pytest.approx would call a result unequal to any float, and numpy.isclose fail obscurely."""
    module, name = caller.f_globals.get("__name__", ""), caller.f_code.co_name
    is_approx = (
        module.startswith("_pytest.") and "Approx" in type(caller.f_locals.get("self")).__name__
    )
    is_isclose = module.startswith("numpy.") and name == "isclose"
    if is_approx or is_isclose and getattr(caller.f_locals.get("y"), "dtype", None) == "O":
        raise TypeError(
            f"{'pytest.approx' if is_approx else 'numpy'} cannot compare with a proven result; use "
            "exactsat.testing.assert_close(value, result, rtol=...), or float(result)"
        )


def _settle_question(result: Any, library: str, caller: FrameType) -> list[Any] | None:
    """The numbers that the library's question compares with, or None if it only computes.

    Undecided if the interval does not settle the question.
    """
    for frame in _frames_of(library, caller):
        names = _names_of(frame)
        for name in names & _OWN_QUESTIONS.keys():
            if not result._interval.is_infinity:
                _OWN_QUESTIONS[name](result)
            return []
        if names & (_COMPARISONS | _QUOTIENTS | _REFLECTED_QUOTIENTS):
            others = [x for x in _operands(frame) if _is_real_constant(x) and x is not result]
            for other in others:
                _require_settled(result, other, names, frame)
            if others:
                return others
    return None


def _frames_of(library: str, frame: FrameType | None) -> Iterator[FrameType]:
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == library:
        yield frame
        frame = frame.f_back


def _names_of(frame: FrameType) -> set[str]:
    subjects = [type(frame.f_locals.get("self")), *map(frame.f_locals.get, _STANDS_FOR)]
    names = (getattr(subject, "__name__", "").removesuffix("Predicate") for subject in subjects)
    return {frame.f_code.co_name, *names}


def _operands(frame: FrameType) -> Iterator[Any]:
    """The positional arguments of the call, with a set of sympy's replaced by its ends."""
    arguments = inspect.getargvalues(frame)
    given = [frame.f_locals.get(name) for name in arguments.args[: frame.f_code.co_argcount]]
    rest = frame.f_locals.get(arguments.varargs or "")
    pending: list[Any] = [*given, *rest] if isinstance(rest, tuple | list) else given
    while pending:
        operand = pending.pop()
        if hasattr(operand, "is_Interval") and not isinstance(operand, type):
            pending.extend(operand.args)
        else:
            yield operand.real if isinstance(operand, complex) or _is_mpc(operand) else operand


def _is_mpc(operand: Any) -> bool:
    return hasattr(operand, "_mpc_") and not isinstance(operand, type)


def _is_real_constant(operand: Any) -> bool:
    if isinstance(operand, type | bool) or is_nan(operand):
        return False
    is_symbolic = getattr(operand, "is_comparable", False)
    return is_symbolic or hasattr(operand, "_interval") or interval_of(operand) is not None


def _require_settled(result: Any, other: Any, names: set[str], frame: FrameType) -> None:
    if not hasattr(other, "_interval"):
        other = result._enclosing(interval_of(other) or _around(other, 2 * result.digits + 30))
    if names & _COMPARISONS:
        _ = result < other, result > other
        return
    is_dividend = bool(names & _REFLECTED_QUOTIENTS) or frame.f_locals.get("args", [0])[0] is result
    pair = (result._interval, other._interval)
    math.floor(result._enclosing(divide(*pair if is_dividend else pair[::-1])))


def _around(constant: Any, digits: int) -> Interval:
    """Around a symbolic constant, by the evaluation on which sympy's own answer rests."""
    value = constant.evalf(digits, strict=True)
    middle = Fraction(*map(int, sys.modules["sympy"].Rational(value).as_numer_denom()))
    error = abs(middle) * Fraction(10) ** (2 - digits)
    return Interval(middle - error, middle + error)


def _member(result: Any) -> End:
    """A number of the sharpest interval, and an end of it only if that is a point."""
    *_, (lower, upper) = result._ever_sharper()
    if lower == upper or is_finite(lower) and is_finite(upper):
        return (lower + upper) / 2
    return lower + 1 if is_finite(lower) else upper - 1 if is_finite(upper) else Fraction(0)


def _separating_bits(member: End, others: list[Any]) -> int:
    """Rounded to this many bits, the member passes none of the others, and no multiple of 1/2."""
    ends = [end for x in others for end in getattr(x, "_interval", None) or interval_of(x) or ()]
    fractions = (x for x in (member, *ends) if isinstance(x, Fraction))
    return 64 + sum(x.numerator.bit_length() + x.denominator.bit_length() for x in fractions)
