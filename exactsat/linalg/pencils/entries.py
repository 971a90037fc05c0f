"""One entry of a user's matrix, as an exact rational, a ball, or a symbolic constant."""

import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

from flint import acb, arb, fmpq, fmpz

from exactsat.arithmetic.enclosure import Enclosure, UnprovenNumber
from exactsat.arithmetic.exact import exact_ratio, mpf_ratio, read_fraction
from exactsat.arithmetic.precision import to_fmpq, working_precision
from exactsat.arithmetic.subnormals import require_unflushed
from exactsat.errors import InputError, quoted

MAX_BINARY_EXPONENT = 100_000

# An fmpq, an arb, or a sympy expression that `enclose_entry` can evaluate.
Entry = Any

_OPERATORS: dict[str, Any] = {"Add": add, "Mul": mul, "Pow": pow}
_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan")


class NotReal(InputError):
    """The entry needs `read_complex_entry`."""


def read_complex_entry(value: Any) -> tuple[Entry, Entry]:
    """The real and the imaginary part, as `read_entry` reads each."""
    try:
        return read_entry(value), fmpq(0)
    except NotReal:
        is_symbolic = hasattr(value, "as_real_imag")
        real, imaginary = value.as_real_imag() if is_symbolic else (value.real, value.imag)
    return read_entry(real), read_entry(imaginary)


def read_entry(value: Any) -> Entry:
    """What `value` means exactly: a float is its binary value, and text is as written."""
    if isinstance(value, int | fmpz | fmpq):
        return fmpq(value)
    if isinstance(value, UnprovenNumber):
        raise InputError(f"{quoted(value)} is an estimate, not a proven result")
    if isinstance(value, Enclosure):
        is_exact = value.lower == value.upper and isinstance(value.lower, Fraction)
        return to_fmpq(Fraction(value.lower)) if is_exact else _read_ball(value.to_arb())
    if isinstance(value, arb):
        return _read_ball(value)
    if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic):
        return _read_symbolic(value)
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind == "b" and value.ndim == 0:
        return fmpq(int(value))
    if isinstance(value, str | Decimal):
        return to_fmpq(read_fraction(str(value)))
    if hasattr(value, "_mpf_") and callable(value):  # Its value would depend on mpmath.mp.dps.
        raise InputError("mpmath's constants have no fixed value; use sympy's, such as sympy.pi")
    if hasattr(value, "_mpi_"):
        low, high = (_read_mpf(end) for end in value._mpi_)
        with working_precision(64 + max(end.p.bit_length() for end in (low, high))):
            return _read_ball(arb(low).union(arb(high)))
    if hasattr(value, "_mpf_"):
        return _read_mpf(value._mpf_)
    require_unflushed(value)
    ratio = exact_ratio(value, _check_exponent)
    if isinstance(ratio, float):
        raise InputError(f"{value} is not a finite number")
    if ratio is not None:
        return fmpq(*ratio)
    if isinstance(value, numbers.Complex | acb) and kind != "m" or hasattr(value, "_mpc_"):
        if value.imag == 0:
            return read_entry(value.real)
        raise NotReal(f"{quoted(value)} is not real")
    raise InputError(f"{quoted(value)} is not a number")


def enclose_entry(entry: Entry) -> arb:
    """A ball around the entry, at the working precision."""
    if isinstance(entry, fmpq | arb):
        return arb(entry)
    if entry.is_Rational or entry.is_Float:
        return arb(_read_symbolic(entry))
    name, operands = type(entry).__name__, list(map(enclose_entry, entry.args))
    if name in _OPERATORS:
        return reduce(_OPERATORS[name], operands)
    if name in ("Pi", "Exp1"):
        return arb.pi() if name == "Pi" else arb.const_e()
    if name in _FUNCTIONS and len(operands) == 1 and type(entry).__module__.startswith("sympy"):
        return getattr(operands[0], name)()
    raise InputError(
        f"cannot enclose {quoted(entry)}; use numbers, pi, E, powers and {', '.join(_FUNCTIONS)}"
    )


def _read_symbolic(value: Any) -> Entry:
    if value.is_Rational:
        return fmpq(int(value.p), int(value.q))
    if value.is_Float:
        return _read_mpf(value._mpf_)
    if value.has(sys.modules["sympy"].I):
        raise NotReal(f"{quoted(value)} is not real")
    with working_precision(1024):
        ball, largest = enclose_entry(value), arb(2) ** MAX_BINARY_EXPONENT
        if not ball.is_finite():
            raise InputError(f"1024 bits do not show {quoted(value)} to be real and finite")
        if not ball.is_zero() and not 1 / largest < ball.abs_upper() < largest:
            raise InputError(f"a binary exponent is past the limit of {MAX_BINARY_EXPONENT}")
    return value


def _read_ball(ball: arb) -> Entry:
    if not ball.is_finite():
        raise InputError("a ball is NaN or infinite")
    for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp()):
        _check_exponent(exponent, mantissa.bit_length())
    return ball.fmpq() if ball.is_exact() else ball


def _read_mpf(parts: tuple[int, int, int, int]) -> fmpq:
    if (ratio := mpf_ratio(parts, _check_exponent)) is None:
        raise InputError("an entry is NaN or infinite")
    return fmpq(*ratio)


def _check_exponent(exponent: int, _size: int) -> None:
    if abs(exponent) > MAX_BINARY_EXPONENT:
        raise InputError(f"a binary exponent is past the limit of {MAX_BINARY_EXPONENT}")
