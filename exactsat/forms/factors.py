"""Irrational factors of norms and inner products, as sums of square roots of whole numbers."""

import sys
from typing import Any

from flint import fmpq

from exactsat.arithmetic.precision import working_precision
from exactsat.arithmetic.radicals import Real, enclose, root_of
from exactsat.errors import InputError, quoted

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


def split_factor(factor: Any) -> tuple[fmpq, Real]:
    """A rational and a positive sum of roots, whose product is the fmpq or the sympy constant.

    The radicands may be too long to factor, and hold squares. So the sum is only to be multiplied,
    enclosed or split by `Radicands`, none of which needs its roots to be independent.
    """
    if isinstance(factor, fmpq):
        return factor, fmpq(1)
    import sympy

    roots = fmpq(0)
    for term in sympy.Add.make_args(sympy.expand(sympy.radsimp(factor))):
        rational, root = term.as_coeff_Mul(rational=True)
        if not (root.is_positive and (root**2).is_Integer):
            raise _cannot_hold(factor)
        roots += root_of(int(root**2)) * fmpq(rational.p, rational.q)
    with working_precision(_SIGN_BITS):
        total = enclose(roots)
    if not (total > 0 or total < 0):
        raise _cannot_hold(factor)
    sign = fmpq(1 if total > 0 else -1)
    return sign, roots * sign


def _cannot_hold(factor: Any) -> InputError:
    return InputError(
        f"cannot hold {quoted(factor)} exactly as the factor of a squared norm or an inner "
        "product: it must reduce to a sum of rational multiples of square roots of rationals; "
        "scale the result instead"
    )
