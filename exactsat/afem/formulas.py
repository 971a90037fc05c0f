"""Formulas in x and y that are entire functions, and their values on real or complex balls."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from exactsat.arithmetic.expressions import Expression, Operation
from exactsat.arithmetic.precision import to_ball

FUNCTIONS = ("sin", "cos", "exp")
CONSTANTS = ("pi", "e")
MAX_POWER = 100

Formula = Callable[[Any, Any], Any]

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


def names_in(tree: Expression) -> set[str]:
    """Its variables, constants, functions and operators."""
    if isinstance(tree, Operation):
        return {tree.name}.union(*map(names_in, tree.operands))
    return {tree} if isinstance(tree, str) else set()


def compiled(tree: Expression) -> Formula:
    """f(x, y) on balls, or on numpy arrays of them, with constants of the working precision.

    Every accepted step keeps a function entire, and real on real points. ArithmeticError gives
    the rest of a sentence about any other.
    """
    formula = _step(tree)
    if _is_constant(tree):
        value = formula(None, None)
        return lambda x, y: value
    return formula


def _step(tree: Expression) -> Formula:
    if isinstance(tree, Fraction):
        return lambda x, y: to_ball(tree)
    if isinstance(tree, str):
        return {
            "x": lambda x, y: x,
            "y": lambda x, y: y,
            "pi": lambda x, y: arb.pi(),
            "e": lambda x, y: arb.const_e(),
        }[tree]
    name, operands = tree
    if name in FUNCTIONS:
        if len(operands) != 1:
            raise ArithmeticError(f"gives {name} more than one argument")
        argument = compiled(operands[0])
        return lambda x, y: _applied(name, argument(x, y))
    if name == "^":
        return _power(*operands)
    left = compiled(operands[0])
    right = _reciprocal(operands[1]) if name == "/" else compiled(operands[1])
    operation = _OPERATIONS.get(name, operator.mul)
    return lambda x, y: operation(left(x, y), right(x, y))


def _applied(function: str, balls: Any) -> Any:
    """On an array of objects, numpy calls each one's method of that name."""
    if isinstance(balls, np.ndarray):
        return getattr(np, function)(balls)
    return getattr(balls, function)()


def _is_constant(tree: Expression) -> bool:
    return names_in(tree).isdisjoint("xy")


def _reciprocal(divisor: Expression) -> Formula:
    if not _is_constant(divisor):
        raise ArithmeticError("has x or y in a divisor, so it may have a pole")
    if not (value := 1 / compiled(divisor)(None, None)).is_finite():
        raise ArithmeticError("divides by zero, or by a number too near it to tell")
    return lambda x, y: value


def _power(base: Expression, exponent: Expression) -> Formula:
    if base == "e":
        return compiled(Operation("exp", (exponent,)))
    value = compiled(exponent)(None, None) if _is_constant(exponent) else arb("nan")
    if not (value.is_integer() and abs(value) <= MAX_POWER):
        raise ArithmeticError(f"has an exponent that is no whole number up to {MAX_POWER}")
    count = int(value.unique_fmpz())
    factor = _reciprocal(base) if count < 0 else compiled(base)
    return lambda x, y: _repeated_product(factor(x, y), abs(count))


def _repeated_product(ball: Any, count: int) -> Any:
    """FLINT's own power is NaN for a ball around zero."""
    if count < 2:
        return ball if count else arb(1)
    half = _repeated_product(ball, count // 2)
    return half * half * ball if count % 2 else half * half
