"""A named constant's square as an algebraic number. docs/proofs/forms.md has the argument."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_poly

from exactsat.arithmetic.algebraic import AlgebraicSquare
from exactsat.arithmetic.intervals import exact_root
from exactsat.arithmetic.precision import bits_for, endpoints, working_precision
from exactsat.arithmetic.radicals import terms_of
from exactsat.errors import InputError, Undecided
from exactsat.forms.constants.constant import Constant
from exactsat.forms.constants.request import Request
from exactsat.forms.elements import Element
from exactsat.forms.norms import Dual
from exactsat.forms.pencil import ExactParts
from exactsat.forms.solving import DEFAULT_DIGITS, Problem, solve
from exactsat.messages import track

MAX_DIMENSION = 400  # Of each space in the ratio.
MAX_ORDER = 160  # Of a block times the degree of its field, which bounds the polynomial's degree.
MAX_LENGTH = 30_000  # That order times the bits of the block's longest entry.
MAX_ASSEMBLY = 4000  # The dimension of a space times the bits of the inverse Jacobian.
_SEPARATING_DIGITS = (30, 120, 480)


@dataclass(frozen=True, repr=False, kw_only=True)
class ExactConstant(AlgebraicSquare, Constant):
    """A constant C with the `minimal_polynomial` of C², of which C² need not be the last root."""

    __module__ = "exactsat"

    minimal_polynomial: tuple[int, ...] | None
    _root_index: int = 0
    _letter = "C"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of `exactsat exact --of`."""
        return super().to_dict() | self._polynomial_field()


def exact_constant(request: Request, digits: int) -> ExactConstant:
    """lower == upper if the constant is rational. InputError past the limits of this module."""
    problem = request.problem()
    if problem.is_over_h1 or problem.sign:
        raise InputError(f"exact has no route to {request.name}; use constant for its digits")
    problem.approx_seconds(digits)
    _require_small_spaces(problem)
    terms: tuple[int, ...] | None
    if not (candidates := _candidates(problem)):
        terms, index = (0, 1) if solve(problem, digits).upper == 0 else None, 0
    else:
        polynomial, index = _only_root_in_enclosure(candidates, problem)
        terms = tuple(map(int, polynomial.coeffs()))
    root = exact_root(Fraction(-terms[0], terms[1])) if terms and len(terms) == 2 else None
    lower, upper = Constant._proven(request, digits)._interval if root is None else (root, root)
    return ExactConstant(lower, upper, digits, request, minimal_polynomial=terms, _root_index=index)


def _require_small_spaces(problem: Problem) -> None:
    duals = (side for side in (problem.top, problem.bottom) if isinstance(side, Dual))
    unknowns = [problem.unknown, *(dual.energy.unknown for dual in duals)]
    outer, *inner = (x.count * x.space.approx_size for x in unknowns)
    if (size := max([outer, *inner])) > MAX_DIMENSION:
        raise _past_limit(f"a space has {size} dimensions, and the most is {MAX_DIMENSION}")
    element = problem.unknown.space.element
    if element.is_simplex and outer > MAX_ORDER:  # No parities split it into blocks.
        raise _past_limit(f"its pencil has order {outer}, and the most is {MAX_ORDER}")
    factors = (c for row in element._gradients for x in row for c in terms_of(x).values())
    if size * max(c.height_bits() for c in factors) > MAX_ASSEMBLY:
        raise _past_limit("its vertices have too many digits for these degrees")


def _candidates(problem: Problem) -> list[fmpz_poly]:
    """Distinct irreducible polynomials, one of which vanishes at C². Empty if C is 0 or ∞."""
    pencil, element = problem.pencil(DEFAULT_DIGITS), problem.unknown.space.element
    if pencil.is_infinite:
        return []
    blocks = [pencil.exact_parts(block) for block in pencil.blocks]
    pencils = [_over_the_rationals(parts, element) for parts in blocks]
    factors = {}
    for a, b in track(pencils, "characteristic polynomials"):
        terms = b.solve(a).charpoly().numer().coeffs()
        for factor, _ in fmpz_poly(terms[::-1] if problem.is_inverse else terms).factor()[1]:
            factors[tuple(factor.coeffs())] = factor
    return list(factors.values())


def _over_the_rationals(parts: ExactParts | None, element: Element) -> tuple[fmpq_mat, fmpq_mat]:
    """Σ √s (A_s, B_s) on vectors over the field of its roots, in a basis over the rationals.

    Its eigenvalues are those of the pencil and of all its conjugates.
    """
    if parts is None or not all(isinstance(s, int) for s in parts):
        raise _past_limit("square roots leave its pencil known only in balls")
    basis = [1]
    for s in parts:
        if s not in basis:
            basis += [element._radicands.root_of(fmpq(s * t)).radicand for t in basis]
    size = next(iter(parts.values()))[0].nrows()
    order = size * len(basis)
    _require_small_pencil(parts, order)
    a, b = fmpq_mat(order, order), fmpq_mat(order, order)
    for column, t in enumerate(basis):
        for s, pair in parts.items():
            factor, radicand = element._radicands.root_of(fmpq(s * t))
            row = basis.index(radicand)
            for whole, part in zip((a, b), pair, strict=True):
                for place, entry in enumerate(part.entries()):
                    i, j = divmod(place, size)
                    whole[row * size + i, column * size + j] = factor * entry
    return a, b


def _require_small_pencil(parts: ExactParts, order: int) -> None:
    if order > MAX_ORDER:
        raise _past_limit(f"its degree could reach {order}, and the most is {MAX_ORDER}")
    entries = (x * s for s, pair in parts.items() for matrix in pair for x in matrix.entries())
    if order * max(x.height_bits() for x in entries) > MAX_LENGTH:
        raise _past_limit("its rationals grow too long")


def _only_root_in_enclosure(candidates: list[fmpz_poly], problem: Problem) -> tuple[fmpz_poly, int]:
    """C² is a real root of a candidate. If only one can lie in its enclosure, it is that one."""
    for digits in _SEPARATING_DIGITS:
        found = solve(problem, digits)
        low, high = found.lower**2, found.upper**2
        roots = [
            (polynomial, index)
            for polynomial in track(candidates, "roots")
            for index, (lower, upper) in enumerate(_enclose_real_roots(polynomial, digits))
            if lower <= high and low <= upper
        ]
        if len(roots) == 1:
            return roots[0]
    raise Undecided(f"{digits} digits do not tell the constant from the other roots", found)


def _enclose_real_roots(polynomial: fmpz_poly, digits: int) -> list[tuple[Fraction, Fraction]]:
    """Disjoint and ascending. FLINT gives each real root an imaginary part of exactly 0."""
    with working_precision(bits_for(digits)):
        return sorted(endpoints(z.real) for z, _ in polynomial.complex_roots() if z.imag.is_zero())


def _past_limit(cause: str) -> InputError:
    return InputError(
        f"the constant is past the limit of exact: {cause}; lower the degrees, or use constant "
        "for its digits"
    )
