"""Whether a dense B is definite or semidefinite, and a shift c that makes A + cB definite."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from statistics import median_low
from typing import NamedTuple, TypeVar

from flint import arb_mat, fmpq_mat

from exactsat.arithmetic.precision import refine, to_ball, working_precision
from exactsat.errors import TooFewBits, Undecided
from exactsat.linalg.balls import approx_log2, congruence, diagonal_matrix
from exactsat.linalg.inertia import enclose_eigenvalue, prove_definite, whitened
from exactsat.linalg.kernels import coordinate_kernel, kernel_of
from exactsat.linalg.pencils.matrix import SymmetricMatrix
from exactsat.linalg.pencils.spectrum import (
    AtBitCap,
    NotSemidefinite,
    bad_diagonal,
    not_definite_on_null_space,
)

Answer = TypeVar("Answer")


class Ladder(NamedTuple):
    """The accuracies to try, from `first` up to `cap` bits, on matrices of this `size`."""

    first: int
    cap: int
    size: int

    def precision(self, bits: int) -> int:
        return max(bits, 64) + 40 + 2 * self.size.bit_length()

    def climb(self, attempt: Callable[[int], Answer], question: str) -> Answer:
        """The first answer that does not raise TooFewBits."""

        def at_precision(bits: int) -> Answer:
            with working_precision(self.precision(bits)):
                return attempt(bits)

        first, cap, _ = self
        try:
            return refine(at_precision, first, cap, settled=lambda _: True, question=question)
        except Undecided as undecided:
            raise AtBitCap(str(undecided)) from None


def null_space(b: SymmetricMatrix, ladder: Ladder) -> fmpq_mat:
    """A basis of the null space of B, in rows, once B is proven semidefinite.

    A symmetric matrix is semidefinite just if its principal submatrix on a largest set of
    independent columns is definite. If B is not rational, only its zero rows count as null.
    """
    size = b.size
    nonzero = [i for i in range(size) if not b.has_zero_row(i)]
    if b.exact is None:
        kept, basis = coordinate_kernel(size, nonzero)
    else:
        with working_precision(ladder.precision(ladder.first)):
            if _is_proven_definite(b.enclose()):
                return fmpq_mat(0, size)
        kept, basis = kernel_of(b.exact, nonzero)
    with working_precision(64):
        balls = b.enclose()
        if rows := [i for i in nonzero if balls[i, i] <= 0]:
            raise bad_diagonal(rows[0])

    def submatrix() -> arb_mat:
        rows = b.enclose().tolist()
        return arb_mat([[rows[i][j] for j in kept] for i in kept])

    if kept and not is_definite(submatrix, None, ladder, "B"):
        raise NotSemidefinite
    return basis.transpose()


def definite_shift(
    a: SymmetricMatrix, b: SymmetricMatrix, null: fmpq_mat, ladder: Ladder
) -> Fraction:
    """A number c > 0 for which A + cB is proven definite. InputError if there is none."""
    exact = None if a.exact is None else null * a.exact * null.transpose()

    def on_null_space() -> arb_mat:
        return congruence(arb_mat(null), a.enclose()) if exact is None else arb_mat(exact)

    if not is_definite(on_null_space, exact, ladder, "A on the null space of B"):
        raise not_definite_on_null_space("it is not")

    def attempt(bits: int) -> Fraction:
        left, right = a.enclose(), b.enclose()
        ratios = (approx_log2(left[i, i] / right[i, i]) for i in range(left.nrows()))
        typical = median_low([ratio for ratio in ratios if ratio is not None] or [0])
        for growth in (0, 8, 32, bits // 2):
            shift = Fraction(2) ** (typical + growth)
            if _is_proven_definite(left + right * to_ball(shift)):
                return shift
        raise TooFewBits("no shift was proven to work")

    return ladder.climb(attempt, "which A + cB is positive definite")


def is_definite(
    enclose: Callable[[], arb_mat], exact: fmpq_mat | None, ladder: Ladder, name: str
) -> bool:
    """Proved or refuted, or else Undecided. Singularity shows only in the `exact` matrix."""
    is_singular = cache(lambda: exact is not None and exact.rank() < exact.nrows())

    def attempt(_: int) -> bool:
        balls = enclose()
        if any(balls[i, i] <= 0 for i in range(balls.nrows())):
            return False
        if _is_proven_definite(balls):
            return True
        identity = diagonal_matrix([1] * balls.nrows())
        if is_singular() or enclose_eigenvalue(balls, identity, 0, 10).upper < 0:
            return False
        raise TooFewBits("the smallest eigenvalue may be zero")

    try:
        return ladder.climb(attempt, "")
    except Undecided:
        question = f"whether {name} is positive definite"
        raise AtBitCap(f"{question} is undecided at {ladder.cap} bits") from None


def _is_proven_definite(balls: arb_mat) -> bool:
    try:
        prove_definite(whitened(arb_mat(balls.nrows(), balls.nrows()), balls)[1])
    except TooFewBits:
        return False
    return True
