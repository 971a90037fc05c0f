"""The dense route: each eigenvalue from two counts of inertia, in balls."""

from fractions import Fraction
from functools import cache, partial

from flint import arb_mat, fmpq_mat

from exactsat.arithmetic.intervals import Interval
from exactsat.arithmetic.precision import refine, to_ball, to_fmpq, working_precision
from exactsat.errors import Undecided
from exactsat.linalg.balls import diagonal_matrix
from exactsat.linalg.inertia import Window, enclose_eigenvalue
from exactsat.linalg.limits import approx_eigenvalue_cost, is_affordable
from exactsat.linalg.pencils.dense_mass import Ladder, definite_shift, null_space
from exactsat.linalg.pencils.matrix import SymmetricMatrix
from exactsat.linalg.pencils.spectrum import (
    CLUSTER_BITS,
    AtBitCap,
    Cluster,
    Goal,
    count_by_enclosures,
    from_definite,
    is_narrow,
)

MAX_DEFAULT_BITS = 2**16
MAX_DEFAULT_BITS_INEXACT = 2**12
_CLUSTER_BITS_INEXACT = 10  # Wide balls blur a multiple eigenvalue at every precision.


class DenseSpectrum:
    """A `Spectrum` whose bounds hold for every symmetric pencil in the balls of A and B."""

    def __init__(
        self, a: SymmetricMatrix, b: SymmetricMatrix | None, bits: int, cap: int | None
    ) -> None:
        self.a, self.b, self.size = a, b, len(a.rows)
        self.is_exact = a.exact is not None and (b is None or b.exact is not None)
        self.ladder = Ladder(bits, cap or self._default_cap(bits), self.size)
        self.count, self.shift = self.size, None
        if b is not None and (null := null_space(b, self.ladder)).nrows():
            self.count -= null.nrows()
            self.shift = definite_shift(a, b, null, self.ladder) if self.count else None
        self.multiplicity = cache(self._multiplicity)

    def enclose(self, index: int, goal: Goal, ahead: int = 0) -> Interval:
        first, cap, _ = self.ladder
        attempt, question = partial(self._attempt, index, goal), goal.question
        try:
            return refine(attempt, first, cap, settled=lambda x: goal.is_met(*x), question=question)
        except Undecided as undecided:
            raise self._at_cap(undecided) from None

    def count_not_above(self, point: Fraction) -> int:
        return count_by_enclosures(self, point, 0, self.count)

    def cluster(self, index: int) -> Cluster:
        from exactsat.linalg.pencils.dense_vectors import dense_cluster

        try:
            return dense_cluster(
                self.definite_pencil, index, self.shift, self.ladder, self._is_cluster
            )
        except Undecided as undecided:
            raise self._at_cap(undecided) from None

    def definite_pencil(self) -> tuple[arb_mat, arb_mat]:
        """(A, B) or (-B, A + cB), at the working precision. The second is proven definite."""
        if self.b is None:
            return self.a.enclose(), diagonal_matrix([1] * self.size)
        a, b = self.a.enclose(), self.b.enclose()
        return (a, b) if self.shift is None else (-b, a + b * to_ball(self.shift))

    def _at_cap(self, undecided: Undecided) -> AtBitCap:
        hint = "" if self.is_exact else "; the entries are not exact, which may be the cause"
        return AtBitCap(f"{undecided}{hint}", undecided.best)

    def _is_cluster(self, window: Window) -> bool:
        """Whether the window holds one finite eigenvalue, or several that are about equal."""
        bounds = from_definite(Interval(window.lower, window.upper), self.shift)
        bits = CLUSTER_BITS if self.is_exact else _CLUSTER_BITS_INEXACT
        if window.eigenvalues == 1 or is_narrow(bounds, bits):
            return True
        has_zero = self.is_exact and bounds.lower < 0 < bounds.upper
        return has_zero and self.multiplicity(Fraction(0)) == window.eigenvalues

    def _default_cap(self, bits: int) -> int:
        """An ill-conditioned B or a tiny eigenvalue needs bits that the digits do not foretell."""
        cap = MAX_DEFAULT_BITS if self.is_exact else MAX_DEFAULT_BITS_INEXACT
        while not is_affordable(*approx_eigenvalue_cost(self.size, cap)):
            cap //= 2
        return max(cap, 4 * bits + 256)

    def _attempt(self, index: int, goal: Goal, bits: int) -> Interval:
        with working_precision(self.ladder.precision(bits)):
            # Most of the ladder's extra bits go to conditioning, and only some to accuracy.
            accuracy = min(bits, self.ladder.first + (bits - self.ladder.first) // 4)
            window = enclose_eigenvalue(*self.definite_pencil(), index - 1, accuracy)
        lower, upper = from_definite(Interval(window.lower, window.upper), self.shift)
        if not goal.is_met(lower, upper) and self.is_exact:
            point = goal.obstacle(lower, upper)
            if lower < point < upper and self.multiplicity(point) == window.eigenvalues:
                lower = upper = point
        return Interval(lower, upper)

    def _multiplicity(self, point: Fraction) -> int:
        """The nullity of A - point · B."""
        shifted = fmpq_mat(self.a.exact)
        if self.b is not None:
            shifted -= self.b.exact * to_fmpq(point)
        else:
            for i in range(self.size):
                shifted[i, i] -= to_fmpq(point)
        return int(self.size - shifted.rank())
