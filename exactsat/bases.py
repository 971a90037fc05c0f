"""Exact polynomial bases on [-1, 1], and their matrices. See docs/reference/bases.md."""

import numbers
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from exactsat.arithmetic.arguments import read_integer
from exactsat.arithmetic.lists import is_single
from exactsat.errors import InputError, quoted

__all__ = ["BabuskaShen", "Basis", "Legendre"]
__path__: list[str] = []  # Released pickles name modules inside it.

MAX_BASIS_DEGREE = 4096

Series = dict[int, fmpq]  # {k: c} stands for the sum of c L_k.


class Basis(ABC):
    """Polynomials f_0, f_1, ... on [-1, 1], by rising degree. Every call builds a new matrix."""

    @abstractmethod
    def _series(self) -> list[Series]:
        """The Legendre series of each function."""

    @abstractmethod
    def stiffness(self) -> fmpq_mat:
        """The matrix of ∫ f_i' f_j'."""

    def __len__(self) -> int:
        return len(self._series())

    def polynomials(self) -> list[fmpq_poly]:
        """The functions, as exact polynomials in x."""
        return [
            sum((c * fmpq_poly.legendre_p(k) for k, c in series.items()), fmpq_poly())
            for series in self._series()
        ]

    def __call__(self, x: Any) -> Any:
        """The f_j(x) along the first axis: Fractions for a rational, and float64 for floats.

        >>> Legendre(2)(Fraction(1, 2)), Legendre(1)([0.0, 0.5]).tolist()
        ([Fraction(1, 1), Fraction(1, 2), Fraction(-1, 8)], [[1.0, 1.0], [0.0, 0.5]])
        """
        import numpy as np

        points = np.asarray(x, object if is_single(x) else None)
        if points.dtype == object and all(hasattr(point, "denominator") for point in points.flat):
            exact = [Fraction(int(t.numerator), int(t.denominator)) for t in points.flat]
            columns = np.array(list(map(self._values_at, exact)), object).T
            values = columns.reshape(len(self), *points.shape)
            return values if points.ndim else values.tolist()
        is_object = points.dtype == object
        if not (all(map(_is_real, points.flat)) if is_object else points.dtype.kind in "iuf"):
            raise InputError(f"a basis is evaluated at real numbers, not at {quoted(x)}")
        return np.array(self._values_at(points.astype(float)))

    def _values_at(self, x: Any) -> list[Any]:
        """By Bonnet's recursion, in the arithmetic of x."""
        series = self._series()
        legendre = [x * 0 + 1, x]
        for k in range(1, max(map(max, series), default=0)):
            legendre.append(((2 * k + 1) * x * legendre[k] - k * legendre[k - 1]) / (k + 1))
        return [
            sum(legendre[k] * int(c.p) / int(c.q) for k, c in terms.items()) for terms in series
        ]

    def to_sympy(self, x: Any, normalized: bool = False) -> list[Any]:
        """The functions of the sympy symbol x. `normalized` gives the paper's orthonormal ones."""
        import sympy

        def rational(c: fmpq) -> Any:
            return sympy.Rational(int(c.p), int(c.q))

        x = sympy.Symbol(x) if isinstance(x, str) else x
        return [
            sympy.Add(*(rational(c) * x**k for k, c in enumerate(f.coeffs())))
            / (sympy.sqrt(rational(norm)) if normalized else 1)
            for f, norm in zip(self.polynomials(), self._squared_norms(), strict=True)
        ]

    def _squared_norms(self) -> list[fmpq]:
        """Those by which the paper scales: in L², unless a basis says otherwise."""
        return [
            sum(c * c * fmpq(2, 2 * k + 1) for k, c in terms.items()) for terms in self._series()
        ]

    def mass(self) -> fmpq_mat:
        """The matrix of ∫ f_i f_j."""
        series = self._series()
        return _inner_products(series, series)

    def load(self, p: int) -> fmpq_mat:
        """The matrix of ∫ L_i f_j, with a row for each Legendre polynomial L_0, ..., L_p."""
        loads = [{k: fmpq(1)} for k in range(_read_degree(p, "p") + 1)]
        return _inner_products(loads, self._series())

    def end_values(self, end: int) -> fmpq_mat:
        """The one row of f_j(end), where `end` is -1 or 1."""
        end = _read_end(end)
        values = [sum(c * end**k for k, c in series.items()) for series in self._series()]
        return fmpq_mat(1, len(values), values)


def _read_degree(value: object, name: str, least: int = 0) -> int:
    return read_integer(value, name, least, MAX_BASIS_DEGREE)


def _is_real(point: Any) -> bool:
    return isinstance(point, numbers.Real) or hasattr(point, "_mpf_")


def _read_end(value: object) -> int:
    if isinstance(value, bool) or value not in (-1, 1):
        raise InputError(f"an end of the interval is -1 or 1, not {quoted(value)}")
    return -1 if value == -1 else 1


def _inner_products(rows: Sequence[Series], columns: Sequence[Series]) -> fmpq_mat:
    """By orthogonality, only series that share a term meet, and ∫ L_k² = 2/(2k+1)."""
    terms_of_degree = defaultdict(list)
    for j, series in enumerate(columns):
        for k, c in series.items():
            terms_of_degree[k].append((j, c * fmpq(2, 2 * k + 1)))
    products = fmpq_mat(len(rows), len(columns))
    for i, series in enumerate(rows):
        for k, c in series.items():
            for j, weighted in terms_of_degree[k]:
                products[i, j] += c * weighted
    return products


@dataclass(frozen=True)
class Legendre(Basis):
    """The Legendre polynomials L_0, ..., L_degree, scaled so that L_k(1) = 1.

    >>> Legendre(2).mass()
    [2,   0,   0]
    [0, 2/3,   0]
    [0,   0, 2/5]
    """

    degree: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "degree", _read_degree(self.degree, "the degree"))

    def _series(self) -> list[Series]:
        return [{k: fmpq(1)} for k in range(self.degree + 1)]

    def stiffness(self) -> fmpq_mat:
        """The matrix of ∫ L_i' L_j': m(m+1) with m = min(i, j) if i + j is even, and else 0."""
        size = self.degree + 1
        matrix = fmpq_mat(size, size)
        for i in range(size):
            entry = fmpq(i * (i + 1))
            for j in range(i, size, 2):
                matrix[i, j] = matrix[j, i] = entry
        return matrix


@dataclass(frozen=True, init=False)
class BabuskaShen(Basis):
    """A basis of the polynomials up to `degree` that vanish at the ends in `dirichlet`.

    With ξ_k(x) = ∫_x^1 L_(k-1), which is (L_(k-2) - L_k)/(2k-1) for k >= 2, the functions are

        dirichlet = (-1, 1)    ξ_2, ξ_3, ...
        dirichlet = (1,)       1 - x, ξ_2, ξ_3, ...
        dirichlet = (-1,)      1 + x, ξ_2, ξ_3, ...
        dirichlet = ()         1, and then ξ_1, ξ_2, ..., each less its mean

    >>> BabuskaShen(3, dirichlet=[1]).stiffness()
    [2,   0,   0]
    [0, 2/3,   0]
    [0,   0, 2/5]
    """

    degree: int
    dirichlet: tuple[int, ...]

    def __init__(self, degree: int, dirichlet: Iterable[int] = (-1, 1)) -> None:
        if isinstance(dirichlet, str) or not isinstance(dirichlet, Iterable):
            raise InputError(
                "dirichlet lists the ends at which the functions vanish: "
                f"give [-1, 1], [1], [-1] or [], not {quoted(dirichlet)}"
            )
        ends = tuple(sorted({_read_end(end) for end in dirichlet}))
        object.__setattr__(self, "degree", _read_degree(degree, "the degree", len(ends)))
        object.__setattr__(self, "dirichlet", ends)

    def _degrees(self) -> range:
        return range(len(self.dirichlet), self.degree + 1)

    def _series(self) -> list[Series]:
        return [self._function(k) for k in self._degrees()]

    def _squared_norms(self) -> list[fmpq]:
        """In energy, but for the constant."""
        return [fmpq(2, 2 * k - 1) if k else fmpq(2) for k in self._degrees()]

    def _function(self, k: int) -> Series:
        if k == 0:
            return {0: fmpq(1)}
        if k == 1:
            series = {0: fmpq(1), 1: fmpq(1 if self.dirichlet == (-1,) else -1)}
        else:
            series = {k - 2: fmpq(1, 2 * k - 1), k: fmpq(-1, 2 * k - 1)}
        if not self.dirichlet:
            series.pop(0, None)  # The coefficient of L_0 is the mean.
        return series

    def stiffness(self) -> fmpq_mat:
        """The diagonal matrix of ∫ f_i' f_j'. The function of degree k has the slope ±L_(k-1)."""
        slopes = [{k - 1: fmpq(1)} if k else {} for k in self._degrees()]
        return _inner_products(slopes, slopes)


@dataclass(frozen=True)
class Hierarchical(Basis):
    """(1-x)/2, (1+x)/2, and L_(k-2) - L_k for 2 <= k <= degree, which vanish at both ends."""

    degree: int

    def _series(self) -> list[Series]:
        hats = [{0: fmpq(1, 2), 1: fmpq(sign, 2)} for sign in (-1, 1)]
        return hats + [{k - 2: fmpq(1), k: fmpq(-1)} for k in range(2, self.degree + 1)]

    def stiffness(self) -> fmpq_mat:
        slopes = [{0: fmpq(sign, 2)} for sign in (-1, 1)]
        slopes += [{k - 1: fmpq(1 - 2 * k)} for k in range(2, self.degree + 1)]
        return _inner_products(slopes, slopes)

    def legendre_coefficients(self) -> fmpq_mat:
        """Column j holds the coefficients of function j in L_0, ..., L_degree."""
        matrix = fmpq_mat(self.degree + 1, self.degree + 1)
        for j, series in enumerate(self._series()):
            for k, coefficient in series.items():
                matrix[k, j] = coefficient
        return matrix
