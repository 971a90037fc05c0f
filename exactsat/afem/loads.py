"""The load f: a polynomial with rational coefficients, a formula, or any function of x and y."""

import inspect
import operator
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import arb_mat, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from exactsat.afem.approx.projection import Projection
from exactsat.afem.approx.sampling import Function, Samples, sample
from exactsat.afem.entire import EntireLoad
from exactsat.afem.formulas import CONSTANTS, FUNCTIONS, names_in
from exactsat.afem.operators import BITS, legendre_norms, monomials_on
from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.expressions import Expression, parse
from exactsat.arithmetic.precision import to_fmpq, to_fraction, working_precision
from exactsat.errors import InputError, quoted
from exactsat.linalg.balls import approx_floats
from exactsat.mesh import Element, Mesh
from exactsat.messages import remark, track

MAX_LOAD_LENGTH = 600
MAX_LOAD_DEGREE = 40
MAX_LOAD_BITS = 500

_RING = fmpq_mpoly_ctx.get(("x", "y"))
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


@dataclass(frozen=True)
class PolynomialLoad:
    """Σ terms[a][b] x^a y^b."""

    terms: tuple[tuple[Fraction, ...], ...]
    is_exact = True

    def enclose(self, element: Element) -> arb_mat:
        """All its orthonormal Legendre coefficients on the element."""
        if (size := len(self.terms)) == 1:
            return _enclose_constant(self)
        across = _monomials(element.x0, element.x1, size)
        up = _monomials(element.y0, element.y1, size)
        return _orthonormal(across * _exact_terms(self) * up.transpose())

    def approx_on(self, mesh: Mesh) -> list[np.ndarray]:
        """The same in floats, for each element."""
        if len(self.terms) == 1:
            return [approx_floats(_enclose_constant(self))] * len(mesh)
        return [approx_floats(self.enclose(element)) for element in track(mesh.elements, "load")]

    def __hash__(self) -> int:
        return hash(self.terms[0][0].numerator)  # It is looked up once for each element.


@dataclass(frozen=True)
class FunctionLoad:
    """A function, known only where it is sampled: nothing about it can be proven."""

    function: Function
    is_exact = False

    @cached_property  # Not a field, as old pickles restore the function alone.
    def _last(self) -> dict[Any, Samples]:
        return {}

    def project(self, mesh: Mesh) -> Projection:
        """Meshes that differ only in their degrees share their samples."""
        boxes = tuple(element[:4] for element in mesh.elements)
        if (samples := self._last.get(boxes)) is None:
            self._last.clear()
            samples = self._last[boxes] = sample(self.function, mesh)
        return Projection(samples, mesh)

    def __reduce__(self) -> tuple[type, tuple[Function]]:
        return FunctionLoad, (self.function,)


Load = PolynomialLoad | EntireLoad | FunctionLoad


def read_load(load: Any) -> Load:
    """The load that a user means by a text, a number, a sympy expression or a function.

    >>> read_load("(1 + xy)/2").terms
    ((Fraction(1, 2), Fraction(0, 1)), (Fraction(0, 1), Fraction(1, 2)))
    """
    if isinstance(load, Load):
        return load
    if hasattr(load, "as_expr"):
        load = _text_of(load.as_expr())
    if callable(load):
        _require_two_arguments(load)
        return FunctionLoad(load)
    if not isinstance(load, str):
        return PolynomialLoad(((read_rational(load, "a constant load"),),))
    _require_clear_use_of_e(load)
    spelled = load.replace("π", " pi ")
    spaced = re.sub(r"\b([xy]+)\b|(?<=\d)([xy]+)\b", lambda m: " ".join(m[0]), spelled)
    tree = parse(spaced, "load", ["x", "y", *CONSTANTS], FUNCTIONS, MAX_LOAD_LENGTH)
    try:
        if not names_in(tree).isdisjoint(CONSTANTS + FUNCTIONS):
            return EntireLoad(tree)
        polynomial = _expand(tree)
    except ArithmeticError as error:
        raise InputError(f"the load {quoted(load)} {error}") from None
    size = range(max(0, *polynomial.degrees()) + 1)
    return PolynomialLoad(tuple(tuple(to_fraction(polynomial[a, b]) for b in size) for a in size))


def _require_clear_use_of_e(text: str) -> None:
    """`e^2x` would read as e² x, and a mistyped `1e -3` as e - 3."""
    plain = re.sub(r"[\d.]+(e[-+]?\d+)?", "0", text.lower())  # Each number becomes one digit.
    plain = plain.replace("**", "^").replace("−", "-").replace("π", "pi")
    if re.search(r"(?<![a-z])e\s*\^[-+\s]*(0|x|y|pi)[a-z(]", plain):
        advice = "the exponent of e is ambiguous; write exp(...)"
    elif re.search(r"0\s*e(?![a-z]|\s*\^[-+*(0\s]*[a-z])", plain):
        advice = "e after a number is ambiguous; write 2*e for the constant, or a number as 2e-3"
    else:
        return
    raise InputError(f"cannot read the load {quoted(text)}: {advice}")


def _text_of(expression: Any) -> str:
    """A sympy expression as text, in which a symbol `xy` would read as x y, and `X` as x."""
    from sympy import Float
    from sympy.core.function import AppliedUndef

    if expression.atoms(AppliedUndef):
        raise InputError(f"the load {quoted(str(expression))} holds an undefined function")
    names = sorted({str(symbol) for symbol in expression.free_symbols})
    if len({name.lower() for name in names} & {"x", "y"}) < len(names):
        raise InputError(f"the load may hold only the symbols x and y, not {quoted(names)}")
    for number in sorted(expression.atoms(Float)):
        if Float(str(number), precision=number._prec) != number:
            remark(
                f"the load holds a float with more digits than it prints, and is read with "
                f"{number}; for an exact value, use sympy.Rational"
            )
            break
    return str(expression)


def _require_two_arguments(function: Any) -> None:
    if isinstance(function, np.ufunc):  # numpy.sin(x, y) would store sin x in y.
        takes_two = function.nin == 2
    else:
        try:
            inspect.signature(function).bind(0.0, 0.0)
            takes_two = True
        except (TypeError, ValueError) as error:
            takes_two = isinstance(error, ValueError)  # A compiled function may not tell.
    if not takes_two:
        raise InputError(f"a function as load must take x and y, unlike {quoted(function)}")


def _expand(tree: Expression) -> fmpq_mpoly:
    too_high = f"is past the limit of degree {MAX_LOAD_DEGREE} in each variable"
    if isinstance(tree, str):
        return _RING.gen("xy".index(tree))
    if isinstance(tree, Fraction):
        result = _RING.constant(to_fmpq(tree))
    else:
        left, right = map(_expand, tree.operands)
        if tree.name in _OPERATIONS:
            result = _OPERATIONS[tree.name](left, right)
        elif not right.is_constant():
            raise ArithmeticError(
                "has x or y in a divisor, where it may make a pole, or in an exponent"
            )
        elif tree.name == "/":
            if right.is_zero():
                raise ArithmeticError("divides by zero")
            result = left / right[0, 0]
        else:
            power = right[0, 0]
            if power.q != 1 or (power < 0 and (left.is_zero() or not left.is_constant())):
                raise ArithmeticError(f"is not a polynomial, as it has the exponent {power}")
            if abs(power) > MAX_LOAD_BITS or power * max(left.degrees()) > MAX_LOAD_DEGREE:
                raise ArithmeticError(too_high)
            result = _RING.constant(left[0, 0] ** int(power)) if power < 0 else left ** int(power)
    if max(result.degrees()) > MAX_LOAD_DEGREE:
        raise ArithmeticError(too_high)
    if any(c.height_bits() > MAX_LOAD_BITS for c in result.coeffs()):
        raise ArithmeticError(f"has a coefficient past the limit of {MAX_LOAD_BITS} bits")
    return result


@lru_cache(maxsize=4)
def _exact_terms(load: PolynomialLoad) -> fmpq_mat:
    return fmpq_mat([list(map(to_fmpq, row)) for row in load.terms])


@lru_cache(maxsize=4)
def _enclose_constant(load: PolynomialLoad) -> arb_mat:
    return _orthonormal(_exact_terms(load))


def _orthonormal(coefficients: fmpq_mat) -> arb_mat:
    norms = legendre_norms(coefficients.nrows())
    with working_precision(BITS):
        return norms * arb_mat(coefficients) * norms


@lru_cache(maxsize=4096)
def _monomials(start: Fraction, end: Fraction, size: int) -> fmpq_mat:
    return monomials_on(to_fmpq(start), to_fmpq(end), size)
