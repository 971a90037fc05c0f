"""`Matrix`: exact entries or balls, on their way to numpy, sympy, mpmath, FLINT or a notebook."""

import sys
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz_mat

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.enclosure import Enclosure, with_decided_digits
from exactsat.arithmetic.exact import fraction_text
from exactsat.arithmetic.lists import is_single
from exactsat.arithmetic.precision import bits_for, endpoints, to_fraction, working_precision
from exactsat.arithmetic.rounding import latex_fraction
from exactsat.errors import InputError, quoted
from exactsat.linalg.pencils.containers import rows_of
from exactsat.linalg.pencils.entries import enclose_entry, read_entry

DEFAULT_DIGITS = 30
_MOST_SHOWN, _DIGITS_SHOWN, _LONGEST_SHOWN = 10, 6, 30


class Matrix:
    """A matrix of exact entries or balls, made from rows of numbers or from a FLINT matrix.

    A float is its binary value. An entry is a Fraction if the matrix is exact. Else it is an
    Enclosure, with as many of the `digits` as it decides.

    >>> from exactsat.bases import Legendre
    >>> mass = Matrix(Legendre(1).mass())
    >>> mass.shape, mass[1, 1], mass.to_sympy()
    ((2, 2), Fraction(2, 3), Matrix([
    [2,   0],
    [0, 2/3]]))
    """

    __module__ = "exactsat"

    def __init__(self, rows: Any, *, digits: int | str | None = None) -> None:
        own = rows._digits if isinstance(rows, Matrix) else DEFAULT_DIGITS
        self._digits: int = own if digits is None else read_digits(digits)
        self._flint = _read_matrix(rows, 2 * bits_for(self._digits))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._flint.nrows(), self._flint.ncols()

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, key: Any) -> Any:
        """As in numpy: an entry, an array of entries for one axis, or a Matrix for two."""
        rows, columns = (
            places[key] for places in np.broadcast_arrays(*np.indices(self.shape, sparse=True))
        )
        if np.ndim(rows) == 0:
            return self._entry(self._flint[int(rows), int(columns)])
        raw = [
            self._flint[i, j]
            for i, j in zip(rows.ravel().tolist(), columns.ravel().tolist(), strict=True)
        ]
        if rows.ndim == 2:
            return Matrix(type(self._flint)(*rows.shape, raw), digits=self._digits)
        return np.fromiter(map(self._entry, raw), object, len(raw)).reshape(rows.shape)

    def tolist(self) -> list[list[Any]]:
        """The rows, as lists of Fractions or of Enclosures."""
        return [list(map(self._entry, row)) for row in self._flint.tolist()]

    def to_flint(self) -> Any:
        """A new `fmpq_mat`, or an `arb_mat` with the same balls."""
        return type(self._flint)(self._flint)

    def to_numpy(self) -> np.ndarray:
        """The nearest float64 numbers to the entries or their midpoints, which prove nothing."""
        entries = self._flint.entries()
        nearest = map(float, map(to_fraction, entries) if self._is_exact else entries)
        return np.fromiter(nearest, float, len(entries)).reshape(self.shape)

    def to_sympy(self) -> Any:
        """Rationals, or for balls the midpoints as Floats of `digits` digits."""
        import sympy

        def number(x: Any) -> Any:
            exact = sympy.Rational(_middle(x))
            return exact if self._is_exact or x.is_exact() else exact.evalf(self._digits)

        return sympy.Matrix(*self.shape, list(map(number, self._flint.entries())))

    def to_mpmath(self) -> Any:
        """The entries or their midpoints, to `digits` digits or `mpmath.mp.dps` if that is more."""
        import mpmath

        bits = max(bits_for(self._digits), mpmath.mp.prec)
        middles = (map(_middle, row) for row in self._flint.tolist())
        return mpmath.matrix(
            [[mpmath.fdiv(*x.as_integer_ratio(), prec=bits) for x in row] for row in middles]
        )

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        # sympy.Matrix asks through this door too, and must not get floats for exact entries.
        if sys._getframe(1).f_globals.get("__name__", "").startswith("sympy."):
            return np.array(self.to_sympy())
        if dtype is not None and np.dtype(dtype) == object:
            return np.array(self.tolist(), object).reshape(self.shape)
        return self.to_numpy().astype(dtype or float)

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        """Beside exact numbers, and in a test for equality, the entries do not become floats."""
        kinds = {np.asarray(x).dtype.kind for x in operands if not isinstance(x, Matrix)}
        is_exact = len(operands) > 1 and (kinds <= set("Oiu") or "equal" in ufunc.__name__)
        arrays = (
            np.array(x, object if is_exact else float) if isinstance(x, Matrix) else x
            for x in operands
        )
        return getattr(ufunc, method)(*arrays, **options)

    def __matmul__(self, other: Any) -> Any:
        return np.matmul(self, other)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __eq__(self, other: object) -> bool:
        """Whether the entries are the same rationals, or the same balls."""
        if not isinstance(other, Matrix):
            return NotImplemented
        return self.shape == other.shape and self._parts() == other._parts()

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix._of_parts, (self.shape, self._parts(), self._is_exact, self._digits)

    def __repr__(self) -> str:
        kind = "exact" if self._is_exact else f"in balls, to {self._digits} digits"
        return f"<Matrix, {self.shape[0]} x {self.shape[1]}, {kind}>"

    def __str__(self) -> str:
        rows = self._corner(str, "...", "...")
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(f"[{'  '.join(map(str.rjust, row, widths))}]" for row in rows)

    def _latex(self, printer: Any = None) -> str:
        """All entries with all their digits, for `sympy.latex`."""
        return _latex_array([list(map(_latex_entry, row)) for row in self.tolist()])

    def _repr_latex_(self) -> str:
        corner = _latex_array(self._corner(_latex_entry, r"\cdots", r"\vdots"))
        return f"${corner}_{{{self.shape[0]} \\times {self.shape[1]}}}$"

    @property
    def _is_exact(self) -> bool:
        return isinstance(self._flint, fmpq_mat)

    def _entry(self, x: Any) -> Fraction | Enclosure:
        if isinstance(x, fmpq):
            return to_fraction(x)
        return with_decided_digits(Enclosure(*endpoints(x), self._digits))

    def _corner(self, spell: Any, across: str, down: str) -> list[list[str]]:
        """The upper left entries, short enough for a screen."""
        rows = [
            [spell(_shortened(x)) for x in row] for row in self[:_MOST_SHOWN, :_MOST_SHOWN].tolist()
        ]
        rows += [[down] * len(rows[0])] * (self.shape[0] > _MOST_SHOWN) if rows else []
        return [row + [across] * (self.shape[1] > _MOST_SHOWN) for row in rows]

    def _parts(self) -> list[tuple[fmpq, fmpq]]:
        entries = self._flint.entries()
        return [
            (x, fmpq()) if self._is_exact else (x.mid().fmpq(), x.rad().fmpq()) for x in entries
        ]

    @classmethod
    def _of_parts(
        cls, shape: tuple[int, int], parts: list[Any], is_exact: bool, digits: int
    ) -> "Matrix":
        if is_exact:
            return cls(fmpq_mat(*shape, [middle for middle, _ in parts]), digits=digits)
        with working_precision(max((middle.height_bits() for middle, _ in parts), default=0) + 64):
            return cls(arb_mat(*shape, [_ball(*part) for part in parts]), digits=digits)


def _read_matrix(given: Any, bits: int) -> Any:
    if isinstance(given, Matrix):
        return given.to_flint()
    if isinstance(given, fmpq_mat | fmpz_mat):
        return fmpq_mat(given)
    if isinstance(given, arb_mat):
        if not all(x.is_finite() for x in given.entries()):
            raise InputError("a ball is NaN or infinite")
        return arb_mat(given)
    rows = [] if is_single(given) else list(rows_of(given, "the matrix"))
    if not rows or any(map(is_single, rows)) or len(set(map(len, rows))) > 1:
        raise InputError(f"a Matrix takes rows of one length, not {quoted(given)}")
    entries = [list(map(read_entry, row)) for row in rows]
    if all(isinstance(x, fmpq) for row in entries for x in row):
        return fmpq_mat(entries)
    with working_precision(bits):
        return arb_mat([list(map(enclose_entry, row)) for row in entries])


def _ball(middle: fmpq, radius: fmpq) -> arb:
    """FLINT rounds even its own radius up, so one that is a hair less may give the very ball."""
    same = arb(middle, radius * (1 - fmpq(1, 2**40)))
    return same if same.rad().fmpq() >= radius else arb(middle, radius)


def _middle(x: Any) -> Fraction:
    return to_fraction(x if isinstance(x, fmpq) else x.mid().fmpq())


def _shortened(x: Fraction | Enclosure) -> Fraction | Enclosure:
    if isinstance(x, Enclosure):
        return with_decided_digits(Enclosure(x.lower, x.upper, min(x.digits, _DIGITS_SHOWN)))
    return x if len(fraction_text(x)) <= _LONGEST_SHOWN else Enclosure(x, x, _DIGITS_SHOWN)


def _latex_entry(x: Fraction | Enclosure) -> str:
    return x._latex() if isinstance(x, Enclosure) else latex_fraction(x)


def _latex_array(rows: list[list[str]]) -> str:
    """An array takes any number of columns, and needs no package."""
    body = r" \\ ".join(" & ".join(row) for row in rows)
    columns = "c" * max(map(len, rows), default=1)
    return rf"\left[\begin{{array}}{{{columns}}} {body} \end{{array}}\right]"


__test__ = {"Matrix": Matrix.__doc__}  # Its public `__module__` hides it from doctest.
