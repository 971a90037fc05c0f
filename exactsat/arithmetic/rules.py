"""Rules that give one degree from others, such as q = p+ceil(p/7) or r = 2q."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.arguments import read_integer
from exactsat.arithmetic.expressions import Expression, parse
from exactsat.arithmetic.lists import is_single
from exactsat.errors import InputError, quoted

MAX_DEGREE = 100_000
DEFAULT_RULE = "p+max(2,ceil(p/7))"  # Of the adaptive method.
MAX_RULE_LENGTH = 200
MAX_RULE_BITS = 256
MAX_EXPONENT = 16


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    if exponent.denominator != 1 or abs(exponent) > MAX_EXPONENT:
        raise OverflowError(f"an exponent must be a whole number up to {MAX_EXPONENT}")
    return base ** int(exponent)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ceil": math.ceil,
    "floor": math.floor,
    "max": lambda *values: max(values),
    "min": lambda *values: min(values),
}
_OPERATIONS = _FUNCTIONS | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": _power,
}


@dataclass(frozen=True)
class Rule:
    """A formula for the degree `name`, evaluated in exact arithmetic.

    >>> Rule.parse("p + max(2, ceil(p/7))", "q", ["p"])(p=15)
    18
    """

    name: str
    text: str
    tree: Expression
    max_bits: int = MAX_RULE_BITS

    @staticmethod
    def parse(text: str, name: str, variables: list[str]) -> "Rule":
        tree = parse(text, f"rule for {name}", variables, _FUNCTIONS, MAX_RULE_LENGTH)
        return Rule(name, "".join(text.split()).lower(), tree)

    def __call__(self, **degrees: int) -> int:
        subject = f"{self.name} = {quoted(self.text)}"
        try:
            value = evaluate(self.tree, degrees, self.max_bits)
        except ZeroDivisionError:
            raise InputError(f"{subject} divides by zero") from None
        except OverflowError as error:
            raise InputError(f"{subject} is past a limit: {error}") from None
        except TypeError:
            raise InputError(f"{subject}: ceil and floor take one argument") from None
        if value.denominator != 1:
            raise InputError(
                f"{subject} gives {value}, but a degree is a whole number; use ceil or floor"
            )
        return int(value)


def read_degree(value: Any, name: str, low: int = 0, high: int = MAX_DEGREE, **known: int) -> int:
    """The degree in [low, high] that a number, or a rule in the `known` degrees, gives."""
    if isinstance(value, str):
        value = Rule.parse(value, name, list(known))(**known)
    return read_integer(value, name, low, high)


def read_r(value: Any, high: int = MAX_DEGREE, *, p: int, q: int) -> int | float:
    """The degree r >= q that `value` gives, or `math.inf`."""
    if means_infinity(value):
        return math.inf
    r = read_degree(value, "r", 0, high, p=p, q=q)
    if r < q:
        raise InputError(f"r must be at least q, but r = {r} and q = {q}")
    return r


def means_infinity(degree: Any) -> bool:
    if isinstance(degree, str):
        return degree.strip().lower() in ("inf", "+inf", "infinity", "∞")
    return is_single(degree) and degree == math.inf


def evaluate(
    tree: Expression, degrees: Mapping[str, int], max_bits: int = MAX_RULE_BITS
) -> Fraction:
    """The exact value. OverflowError past the limits on exponents and bits."""
    if isinstance(tree, str):
        return Fraction(degrees[tree])
    if isinstance(tree, Fraction):
        value = tree
    else:
        operands = [evaluate(operand, degrees, max_bits) for operand in tree.operands]
        value = Fraction(_OPERATIONS[tree.name](*operands))
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > max_bits:
        raise OverflowError(f"a number in it has more than {max_bits} bits")
    return value
