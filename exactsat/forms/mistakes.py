"""Operators that have no meaning in an expression say what to write instead."""

from collections.abc import Callable
from typing import Any, NoReturn

from exactsat.errors import InputError

_NO_VALUE = "{} has no value: only sup or inf of a ratio is a number; for a root, write ** 0.5"


class NoSuchIndex(InputError, IndexError):
    """Also an IndexError, which ends a loop over the components of a vector."""


def refusal(message: str) -> Callable[..., Any]:
    """A method that raises the message, with its object in place of {}."""

    def method(self: object, *_: object) -> NoReturn:
        raise InputError(message.format(self))

    return method


class Symbolic:
    """Something that depends on an unknown. Subclasses override the operators that they have."""

    __array_ufunc__ = None  # So that a numpy number defers to us.

    def _sympy_(self) -> NoReturn:
        """On this error a sympy number defers to us too, and sympy's functions pass it on."""
        from sympy import SympifyError

        class NoValue(InputError, SympifyError):
            __str__ = InputError.__str__

        raise NoValue(_NO_VALUE.format(self))

    def __pos__(self) -> Any:
        return self

    __float__ = __int__ = __lt__ = __le__ = __gt__ = __ge__ = __call__ = __rpow__ = refusal(
        _NO_VALUE
    )
    __rtruediv__ = refusal("only a norm or an inner product can be divided by {}")
    __matmul__ = __rmatmul__ = refusal("{} has no @; use inner(a, b), or components such as v[0]")
    __abs__ = refusal("{} has no abs; use norm(a), and note that a sup over v takes both signs")
    __add__ = __radd__ = __sub__ = __rsub__ = __neg__ = refusal(
        "{} cannot be added, subtracted or negated; inner products can, as in "
        "(inner(v, v) + inner(grad(v), grad(v))) ** 0.5"
    )
    __pow__ = refusal("{} has no powers; take that of the sup, or use inner(a, a) on both sides")
