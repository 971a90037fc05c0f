"""Irrational factors of norms and inner products, as sums of square roots of whole numbers."""

import math
import sys
from itertools import product
from typing import Any

from flint import arb, fmpq

from exactsat.arithmetic.precision import working_precision
from exactsat.errors import InputError, quoted
from exactsat.forms.surds import Surd

Roots = tuple[Surd, ...]  # Their sum, which is positive. The radicands may be dependent.

ONE: Roots = (Surd(fmpq(1), 1),)
_MOST_OPERATIONS = 100
_LARGEST_EXPONENT = 16
_SIGN_BITS = 8192


def is_irrational(given: Any) -> bool:
    """Whether it is a sympy expression other than a plain number."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(given, sympy.Expr) and not given.is_Number


def read_irrational(given: Any) -> Any:
    import sympy

    exponents = (power.exp for power in given.atoms(sympy.Pow))
    is_small = all(x.is_Rational and abs(x) <= _LARGEST_EXPONENT for x in exponents)
    if not is_small or given.count_ops() > _MOST_OPERATIONS:
        raise InputError(
            f"a factor can have {_MOST_OPERATIONS} operations, and rational exponents up to "
            f"{_LARGEST_EXPONENT}, unlike {quoted(given)}"
        )
    if given.has(sympy.Float):
        raise InputError(f"the factor {quoted(given)} holds a float; use Fraction and sympy.sqrt")
    if not given.is_number or not (given.is_positive or given.is_negative):
        raise InputError(f"a factor must be a real constant of known sign, not {quoted(given)}")
    return given


def split_factor(factor: Any) -> tuple[fmpq, Roots]:
    """A rational and a positive sum of roots, whose product is the fmpq or the sympy constant."""
    if isinstance(factor, fmpq):
        return factor, ONE
    import sympy

    roots = []
    for term in sympy.Add.make_args(sympy.expand(sympy.radsimp(factor))):
        rational, root = term.as_coeff_Mul(rational=True)
        if not (root.is_positive and (root**2).is_Integer):
            raise _cannot_hold(factor)
        roots.append(Surd(fmpq(rational.p, rational.q), int(root**2)))
    with working_precision(_SIGN_BITS):
        total = sum(arb(s).sqrt() * c for c, s in roots)
    if not (total > 0 or total < 0):
        raise _cannot_hold(factor)
    sign = fmpq(1 if total > 0 else -1)
    return sign, tuple(Surd(sign * c, s) for c, s in roots)


def times(left: Roots, right: Roots) -> Roots:
    terms: dict[int, fmpq] = {}
    for (a, s), (b, t) in product(left, right):
        common = math.gcd(s, t)
        radicand = s * t // common**2
        terms[radicand] = terms.get(radicand, 0) + a * b * common
    return tuple(Surd(c, s) for s, c in terms.items() if c)


def _cannot_hold(factor: Any) -> InputError:
    return InputError(
        f"cannot hold {quoted(factor)} exactly as the factor of a squared norm or an inner "
        "product: it must reduce to a sum of rational multiples of square roots of rationals; "
        "scale the result instead"
    )
