"""Exact sums of square roots, such as the coordinates of a regular simplex."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from functools import total_ordering
from itertools import chain, combinations, product
from typing import Any

from flint import arb, fmpq, fmpz

from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.expressions import Expression, parse
from exactsat.arithmetic.precision import to_fmpq, to_fraction, working_precision
from exactsat.errors import InputError, quoted

MAX_ROOTS = 4  # Different primes under the roots.
_MAX_RADICAND, _MAX_TEXT, _MAX_EXPONENT, _MAX_BITS = 10**18, 200, 16, 4000

Real = Any  # An fmpq, or a Radical, which is never rational.


@total_ordering
class Radical:
    """Σ terms[s] √s over squarefree s. These roots are linearly independent over the rationals."""

    def __init__(self, terms: Mapping[int, fmpq]) -> None:
        self.terms = dict(sorted(terms.items()))

    def __add__(self, other: Any) -> Real:
        terms = dict(self.terms)
        for s, c in terms_of(other).items():
            terms[s] = terms.get(s, 0) + c
        return _real(terms)

    def __mul__(self, other: Any) -> Real:
        terms: dict[int, fmpq] = {}
        for (s, a), (t, b) in product(self.terms.items(), terms_of(other).items()):
            common = math.gcd(s, t)
            terms[s * t // common**2] = terms.get(s * t // common**2, 0) + a * b * common
        return _real(terms)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Real:
        return self * -1

    def __sub__(self, other: Any) -> Real:
        return self + -other

    def __rsub__(self, other: Any) -> Real:
        return -self + other

    def __truediv__(self, other: Any) -> Real:
        return self * (1 / _real(terms_of(other)))

    def __rtruediv__(self, other: Any) -> Real:
        """The product with a conjugate has one prime fewer."""
        prime = max(primes_of(self))
        conjugate = Radical({s: c if s % prime else -c for s, c in self.terms.items()})
        return conjugate * other / (self * conjugate)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Radical) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(tuple(self.terms.items()))

    def __lt__(self, other: Any) -> bool:
        if not isinstance(difference := self - other, Radical):
            return bool(difference < 0)
        bits = 64
        while True:  # It is not 0, so some precision shows its sign.
            with working_precision(bits):
                if not (ball := enclose(difference)).contains(0):
                    return bool(ball < 0)
            bits *= 2

    def __abs__(self) -> Real:
        return -self if self < 0 else self

    def __float__(self) -> float:
        return float(self._sympy_())

    def _sympy_(self) -> Any:
        import sympy

        return sum(to_fraction(c) * sympy.sqrt(s) for s, c in self.terms.items())

    def __repr__(self) -> str:
        def text(s: int, c: fmpq) -> str:
            top = str(abs(c.p)) if s == 1 else f"{abs(c.p)}*" * (abs(c.p) != 1) + f"sqrt({s})"
            return "+-"[c < 0] + top + f"/{c.q}" * (c.q != 1)

        return "".join(text(*term) for term in self.terms.items()).removeprefix("+")


def terms_of(x: Any) -> Mapping[int, fmpq]:
    if isinstance(x, Radical):
        return x.terms
    return {1: x if isinstance(x, fmpq) else to_fmpq(x)} if x else {}


def real_of(x: Any) -> Real:
    return _real(terms_of(x))


def _real(terms: Mapping[int, fmpq]) -> Real:
    kept = {s: c for s, c in terms.items() if c}
    return Radical(kept) if kept.keys() - {1} else kept.get(1, fmpq(0))


def root_of(squarefree: int) -> Real:
    return _real({squarefree: fmpq(1)})


def enclose(x: Any) -> arb:
    return sum((arb(s).sqrt() * c for s, c in terms_of(x).items()), arb(0))


def primes_of(*numbers: Any) -> set[int]:
    return {int(p) for x in numbers for s in terms_of(x) for p, _ in fmpz(s).factor()}


def as_square(x: Real) -> tuple[fmpq, Real] | None:
    """A rational c and a k with x = c k², for x > 0. None proves that there are none.

    If a + b√p = c (u + v√p)², then a² - p b² is the square of some n, and c u² = (a ± n)/2.
    """
    if not isinstance(x, Radical):
        return x, fmpq(1)
    *others, prime = sorted(primes_of(x))
    a = _real({s: c for s, c in x.terms.items() if s % prime})
    b = (x - a) / root_of(prime)
    if (n := _root_within(a * a - b * b * prime, others)) is None:
        return None
    for half in ((a + n) / 2, (a - n) / 2):
        if half > 0 and (found := as_square(half)) is not None:
            c, u = found
            if (k := u + b / (2 * c * u) * root_of(prime)) * k * c == x:
                return c, abs(k)
    return None


def _root_within(x: Real, primes: list[int]) -> Real | None:
    """√x, if it needs no other primes."""
    if not x > 0 or (found := as_square(x)) is None:
        return None
    c, k = found
    for chosen in chain(*(combinations(primes, n) for n in range(len(primes) + 1))):
        whole = int(c.p * c.q) * (s := math.prod(chosen))
        if math.isqrt(whole) ** 2 == whole:
            return root_of(s) * k * fmpq(math.isqrt(whole), c.q * s)
    return None


def read_real(given: Any, name: str) -> Any:
    """A Fraction, or a Radical from text such as "sqrt(3)/2" or from a sympy expression."""
    if isinstance(given, Radical):
        return given
    text = str(given) if isinstance(given, str) or hasattr(given, "free_symbols") else ""
    if "sqrt" not in text.lower() and "√" not in text:
        return read_rational(given, name)
    if not isinstance(given, str) and "." in text:
        raise InputError(f"{name} holds a float beside a root: {quoted(given)}")
    spelled = re.sub(r"√\s*([\d.]+)", r"sqrt(\1)", text).replace("√", "sqrt")
    try:
        value = _evaluate(parse(spelled, "number", [], ["sqrt"], _MAX_TEXT))
    except ZeroDivisionError:
        raise InputError(f"{name}, {quoted(text)}, divides by zero") from None
    except ArithmeticError as cause:
        raise InputError(f"cannot hold {name}, {quoted(text)}, exactly: {cause}") from None
    return value if isinstance(value, Radical) else to_fraction(value)


def _evaluate(tree: Expression) -> Real:
    if isinstance(tree, Fraction | str):
        return to_fmpq(Fraction(tree))
    step: list[Any] = [tree.name, *map(_evaluate, tree.operands)]
    match step:
        case "+" | "-", x, y:
            value = x + y if tree.name == "+" else x - y
        case "*" | "/", x, y:
            value = x * y if tree.name == "*" else x / y
        case "^", x, fmpq() as n if n.q == 1 and 0 <= n <= _MAX_EXPONENT:
            value = math.prod([x] * int(n.p), start=fmpq(1))
        case "sqrt", x:
            value = _square_root(x)
        case _:
            raise ArithmeticError(f"sqrt takes one number, and ^ one from 0 to {_MAX_EXPONENT}")
    if len(primes_of(value)) > MAX_ROOTS:
        raise ArithmeticError(f"at most {MAX_ROOTS} different primes may stand under roots")
    if any(c.height_bits() > _MAX_BITS for c in terms_of(value).values()):
        raise ArithmeticError("it is too long")
    return value


def _square_root(x: Real) -> Real:
    if x < 0 or (found := as_square(x)) is None:
        raise ArithmeticError("each root must be real, and a sum of roots of rationals")
    c, k = found
    if c.p * c.q > _MAX_RADICAND:
        raise ArithmeticError("the number under a root is too long")
    squarefree = math.prod(int(p) for p, power in (c.p * c.q).factor() if power % 2)
    return root_of(squarefree) * k * fmpq(math.isqrt(int(c.p * c.q) // squarefree), c.q)


def real_text(x: Any) -> str:
    """Text that `read_real` takes back."""
    return repr(x) if isinstance(x, Radical) else exact_text(x)
