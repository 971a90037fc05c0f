"""`worst_load`: the load that attains a coefficient, as a polynomial, a function and a picture."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpq_poly
from numpy.polynomial import legendre

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import quiet_floats, to_fmpq
from exactsat.errors import InputError, Undecided
from exactsat.io.files.output import PathLike
from exactsat.saturation.cell import Aspect, Cell, read_cell
from exactsat.saturation.problems import Edges
from exactsat.saturation.worst_load import Attained, find_worst_load


@dataclass(frozen=True, repr=False)
class WorstLoad:
    """An exact load, with `coefficients` in the order of the loads of `gram`; the largest is 1.

    `ratio` encloses its own dual norm at degree r over that at degree q, and has the digits of S.
    """

    __module__ = "exactsat"

    coefficients: list[Fraction] = field(hash=False)
    ratio: Enclosure
    _cell: Cell

    def __repr__(self) -> str:
        return f"<WorstLoad of {self._cell}, with the ratio {self.ratio}>"

    @quiet_floats()
    def __call__(self, *point: Any) -> Any:
        """Its values in float64: at x and y for A, and at y along e1 for B and C."""
        names = "xy" if self._cell.problem.kind == "A" else "y"
        if len(point) != len(names):
            raise InputError(f"a load of {self._cell.problem.name} takes {' and '.join(names)}")
        *x, y = np.broadcast_arrays(*(np.asarray(coordinate, float) for coordinate in point))
        table = self._approx_table
        return legendre.legval2d(x[0], y, table) if x else legendre.legval(y, table[0])

    def to_sympy(self) -> Any:
        """The polynomial in the symbols x and y, with rational coefficients."""
        import sympy

        table = fmpq_mat([list(map(to_fmpq, row)) for row in self._table])
        powers = _monomials(table.nrows()).transpose() * table * _monomials(table.ncols())
        terms = {
            (i, j): sympy.Rational(int(c.p), int(c.q))
            for i, row in enumerate(powers.tolist())
            for j, c in enumerate(row)
        }
        return sympy.Poly.from_dict(terms, *sympy.symbols("x y")).as_expr()

    def draw(self, path: PathLike | None = None) -> Any:
        """The load beside u_r - u_q, in floats, as a figure. `path` ends in .png, .pdf or .svg."""
        from exactsat.io.plots.worst_load import draw_worst_load

        return draw_worst_load(self._cell, self._approx_table, self.ratio, path)

    @property
    def _table(self) -> np.ndarray:
        """Entry (i, j) goes with L_i(x) L_j(y)."""
        padding = [Fraction(0)] * (self._cell.problem.kind == "C")
        return np.array([*padding, *self.coefficients]).reshape(-1, self._cell.p + 1)

    @property
    def _approx_table(self) -> np.ndarray:
        return self._table.astype(float)


def worst_load(
    problem: str,
    p: int | str,
    q: int | str,
    r: int | float | str = "2q",
    *,
    digits: int | str = 30,
    aspect: Aspect = 1,
    dirichlet: Edges | None = None,
) -> WorstLoad:
    """A load whose own ratio has the `digits` of S. If S is infinite, degree q does not see it.

    The arguments are those of `certify`.

    >>> load = worst_load("B4", 2, 4, digits=8)
    >>> str(load.ratio), [f"{float(c):.4f}" for c in load.coefficients]
    ('1.0681740', ['0.2113', '0.0000', '1.0000'])
    """
    cell = read_cell(problem, p, q, r, aspect, dirichlet)

    def load_of(found: Attained) -> WorstLoad:
        return WorstLoad(found.coefficients, found.ratio, cell)

    try:
        return load_of(find_worst_load(cell, read_digits(digits)))
    except Undecided as undecided:
        raise Undecided(str(undecided), undecided.best and load_of(undecided.best)) from None


def _monomials(count: int) -> fmpq_mat:
    """Row k has the coefficients of 1, x, x², ... in L_k."""
    rows = (fmpq_poly.legendre_p(k) for k in range(count))
    return fmpq_mat([[row[power] for power in range(count)] for row in rows])
