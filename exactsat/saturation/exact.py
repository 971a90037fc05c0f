"""S² as an algebraic number, from the exact Gram matrices of small cells."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq_mat, fmpz_poly

from exactsat.arithmetic.algebraic import AlgebraicSquare
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import fraction_text
from exactsat.arithmetic.intervals import exact_root
from exactsat.arithmetic.precision import (
    MAX_BITS,
    bits_for,
    enclose_sqrt,
    endpoints,
    refine,
    to_fmpq,
    to_fraction,
    working_precision,
)
from exactsat.errors import InputError
from exactsat.linalg.limits import is_affordable, past_joint_limit
from exactsat.messages import forecast, track
from exactsat.saturation.assembly import (
    MAX_EXACT_WORK,
    approx_gram_cost,
    bits_per_unknown,
    exact_gram,
)
from exactsat.saturation.cell import Cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import degenerate_coefficient, infinite_coefficient_notes

MAX_EXACT_DEGREE = 32
MAX_EXACT_LOADS = 121

Rows = tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True, repr=False, kw_only=True)
class ExactCoefficient(AlgebraicSquare, Coefficient):
    """A coefficient S whose square is the largest λ with gram_r f = λ gram_q f.

    `minimal_polynomial` is that of S², which is its largest root. It is primitive, has a positive
    leading coefficient and starts at the lowest degree; it is None if S is infinite.

    fᵀ gram_n f is the squared dual norm of the load f over the test functions of degree n, for
    the energy ‖∂x v‖² + aspect² ‖∂y v‖² on [-1, 1]². The loads are Legendre polynomials with
    L_k(1) = 1: for A, L_i(x) L_j(y) at index i(p+1) + j; for B, L_0(y), ..., L_p(y) on e1; for
    C, L_1(y), ..., L_p(y) on e1.
    """

    __module__ = "exactsat"

    minimal_polynomial: tuple[int, ...] | None
    gram_q: Rows
    gram_r: Rows
    _letter = "S"

    @property
    def _root_index(self) -> int:
        """The pencil is symmetric and definite, so all roots are real, and S² is the last."""
        return len(self.minimal_polynomial or ()) - 2

    def to_dict(self, matrices: bool = False) -> dict[str, Any]:
        """The JSON fields of `exactsat exact`; with `matrices`, the two Gram matrices too."""
        fields = super().to_dict() | self._polynomial_field()
        if matrices:
            for name, rows in (("gram_q", self.gram_q), ("gram_r", self.gram_r)):
                fields[name] = [[fraction_text(entry) for entry in row] for row in rows]
        return fields


def within_exact_limits(cell: Cell) -> bool:
    """Whether `exact_coefficient` takes this cell."""
    return _limit_passed(cell) is None


def exact_coefficient(cell: Cell, digits: int) -> ExactCoefficient:
    """The coefficient of `cell`, always decided: lower == upper if S is rational."""
    if limit := _limit_passed(cell):
        raise InputError(f"{cell} is past the limit of exact: {limit}; use certify for its digits")
    _, memory = approx_gram_cost(cell.problem, cell.p, int(cell.r), cell.aspect)
    if not is_affordable(0, memory):
        raise InputError(f"{cell} {past_joint_limit(0, memory)}; use certify for its digits")
    forecast(60 * _approx_work(cell) / MAX_EXACT_WORK)
    gram_q, gram_r = (
        exact_gram(cell.problem, cell.p, int(n), cell.aspect)
        for n in track((cell.q, cell.r), "exact Gram matrices")
    )
    fields: dict[str, Any] = {"gram_q": _rows(gram_q), "gram_r": _rows(gram_r)}
    # 0 <= gram_q <= gram_r. So S = 1 only if they are equal, and S is infinite just when gram_q
    # has the larger kernel.
    if gram_q == gram_r:
        known = degenerate_coefficient(cell, digits)
        reason = (
            known.reason
            if known is not None and known.upper == 1
            else "the Gram matrices are equal"
        )
        fields |= {"minimal_polynomial": (-1, 1), "reason": reason}
        return ExactCoefficient._of(cell, Fraction(1), Fraction(1), digits, **fields)
    if gram_q.rank() < gram_r.rank():
        fields |= {"minimal_polynomial": None, **infinite_coefficient_notes(cell)}
        return ExactCoefficient._of(cell, math.inf, math.inf, digits, **fields)
    excess = _minimal_polynomial_of_excess(gram_q, gram_r)
    fields["minimal_polynomial"] = tuple(int(c) for c in excess(fmpz_poly([-1, 1])).coeffs())

    def attempt(bits: int) -> Enclosure:
        lower, upper = _enclose_largest_root(excess, bits)
        return _enclose_root(1 + lower, 1 + upper, bits, digits)

    s = refine(attempt, bits_for(digits), MAX_BITS)
    return ExactCoefficient._of(cell, s.lower, s.upper, digits, **fields)


def exact_ratio_of(cell: Cell, load: Sequence[Fraction], digits: int) -> Enclosure:
    """The dual norm of one load at degree r over that at q: a point if it is rational."""
    row = fmpq_mat([list(map(to_fmpq, load))])
    grams = (exact_gram(cell.problem, cell.p, int(n), cell.aspect) for n in (cell.r, cell.q))
    fine, coarse = (to_fraction((row * gram * row.transpose())[0, 0]) for gram in grams)
    return _enclose_root(fine / coarse, fine / coarse, 8 * bits_for(digits) + 256, digits)


def _approx_work(cell: Cell) -> float:
    """That of the two Gram matrices, and of the solve between them."""
    grams = (approx_gram_cost(cell.problem, cell.p, int(n), cell.aspect) for n in (cell.q, cell.r))
    length = bits_per_unknown(cell.aspect) * ((cell.q + 1) ** 2 + (cell.r + 1) ** 2)
    return sum(work for work, _ in grams) + 4 * (cell.problem.count_loads(cell.p) * length) ** 2


def _limit_passed(cell: Cell) -> str | None:
    loads = cell.problem.count_loads(cell.p)
    if cell.r > MAX_EXACT_DEGREE:
        return f"r can be at most {MAX_EXACT_DEGREE}"
    if loads > MAX_EXACT_LOADS:
        return f"it has {loads} loads, and the most is {MAX_EXACT_LOADS}"
    if _approx_work(cell) > MAX_EXACT_WORK:
        return "its rationals grow too long; lower the degrees or the length of the aspect"
    return None


def _minimal_polynomial_of_excess(gram_q: fmpq_mat, gram_r: fmpq_mat) -> fmpz_poly:
    """That of S² - 1. The eigenvalues crowd towards 1, and the shift spreads them in scale.

    gram_q is regular here: its rank rises with every degree until it is full.
    """
    characteristic = gram_q.solve(gram_r - gram_q).charpoly().numer()
    candidates = [factor for factor, _ in characteristic.factor()[1]]
    bits = 64
    while len(candidates) > 1:  # Distinct irreducible factors share no root, so this ends.
        roots = [_enclose_largest_root(factor, bits) for factor in track(candidates, "roots")]
        floor = max(lower for lower, _ in roots)
        candidates = [f for f, (_, upper) in zip(candidates, roots, strict=True) if upper >= floor]
        bits *= 2
    return candidates[0]


def _enclose_largest_root(polynomial: fmpz_poly, bits: int) -> tuple[Fraction, Fraction]:
    """Bounds on the largest root of a polynomial with only real roots; exact for degree 1."""
    if polynomial.degree() == 1:
        root = Fraction(-int(polynomial[0]), int(polynomial[1]))
        return root, root
    with working_precision(bits):
        ends = [endpoints(root.real) for root, _ in polynomial.complex_roots()]
    return max(lower for lower, _ in ends), max(upper for _, upper in ends)


def _enclose_root(lower: Fraction, upper: Fraction, bits: int, digits: int) -> Enclosure:
    """An irrational square root is never a rounding tie, and a rational one is returned exactly."""
    if lower == upper and (root := exact_root(lower)) is not None:
        return Enclosure(root, root, digits)
    return Enclosure(*enclose_sqrt(lower, upper, bits), digits)


def _rows(matrix: fmpq_mat) -> Rows:
    return tuple(tuple(to_fraction(entry) for entry in row) for row in matrix.tolist())
