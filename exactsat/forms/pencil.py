"""sup A(w) / B(w) for two positive semidefinite forms, in blocks that do not interact."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from flint import arb_mat, fmpq_mat

from exactsat.arithmetic.precision import to_fmpq, working_precision
from exactsat.errors import InputError
from exactsat.forms.assembly import Dofs
from exactsat.forms.columns import stacked
from exactsat.forms.constraints import enclose_constrained_basis, undecidable_kernel
from exactsat.forms.costs import require_affordable_blocks
from exactsat.forms.fields import Unknown
from exactsat.forms.quadratic import Form, kernel_on
from exactsat.linalg.balls import congruence
from exactsat.linalg.inertia import (
    Window,
    enclose_eigenvalue,
    is_proven_below,
    prove_definite,
    whitened,
)
from exactsat.linalg.kernels import connected_groups
from exactsat.messages import track

GUARD_BITS = 48

Windows = list[tuple[Dofs, Window]]
ExactParts = dict[Any, tuple[fmpq_mat, fmpq_mat]]


class BlockPencil:
    """`blocks` list coefficients on which B is positive definite, and A is not zero.

    Together they decide the supremum, unless it `is_infinite`; with none, it is 0. If the kernels
    are not rational, there is one block, on which each attempt must prove B definite.
    """

    def __init__(self, top: Form, bottom: Form, unknown: Unknown, bits: int) -> None:
        self._top, self._bottom, self._unknown = top, bottom, unknown
        self.is_rational = bottom.has_rational_kernel and not unknown.space.irrational_mean
        self.has_exact_kernels = self.is_rational and top.is_known_finite
        self.is_infinite = self.has_proven_bottom = self.reaches_zero = False
        everything = range(unknown.size)
        if all(top.is_zero_at(j) and bottom.is_zero_at(j) for j in everything):
            raise InputError("the ratio is 0/0 for every function of the space")
        groups = self._groups() if self.is_rational else [list(everything)]
        require_affordable_blocks(list(map(len, groups)), bits)
        self.blocks = list(self._deflated(groups)) if self.is_rational else groups
        if all(map(top.is_zero_at, everything)):
            may_vanish = unknown.space.irrational_mean and not bottom.has_rational_kernel
            if may_vanish or not bottom.is_known_finite:
                raise undecidable_kernel()
            self.blocks, self.reaches_zero = [], True

    def _groups(self) -> list[list[int]]:
        def neighbours(vertex: Any) -> set[Any]:
            return self._top.neighbours(vertex) | self._bottom.neighbours(vertex)

        groups = connected_groups(range(self._unknown.size), neighbours)
        own = (sorted(vertex for vertex in group if isinstance(vertex, int)) for group in groups)
        return sorted(own, key=len, reverse=True)

    def _deflated(self, groups: list[list[int]]) -> Iterator[list[int]]:
        """Where B vanishes, A must too. Then any complement of B's kernel has the same ratios."""
        for group in track(groups, "kernels"):
            if all(map(self._top.is_zero_at, group)):
                continue
            kernel = kernel_on(self._bottom, group)
            free = set(range(len(group))).difference(kernel.pivots)
            if not all(
                self._top.is_zero_at(group[j]) and self._bottom.is_zero_at(group[j]) for j in free
            ) and not self._top.vanishes_on(kernel, group):
                self.is_infinite = True
                return
            yield [group[place] for place in kernel.pivots]

    def enclose_largest(self, bits: int, extra_bits: int) -> Windows:
        """The largest eigenvalue of each block that is not proven to lie below an earlier one."""
        lost = max(self._top.lost_bits, self._bottom.lost_bits)
        windows: Windows = []
        for block in track(self.blocks, "blocks"):
            precision = bits + extra_bits + GUARD_BITS
            with working_precision(precision + lost):
                top, bottom = self._enclose(block)
            with working_precision(precision):
                top, bottom = whitened(top, bottom)
                if not self.is_rational:
                    prove_definite(bottom)
                self.has_proven_bottom = True
                known = max((window.lower for _, window in windows), default=Fraction(0))
                if not (known > 0 and is_proven_below(top, bottom, known)):
                    windows.append((block, enclose_eigenvalue(top, bottom, top.nrows() - 1, bits)))
        return windows

    def _enclose(self, block: Dofs) -> tuple[arb_mat, arb_mat]:
        top, bottom = self._top.enclose(block), self._bottom.enclose(block)
        if not self._unknown.space.irrational_mean:
            return top, bottom
        basis = enclose_constrained_basis(self._unknown)
        return congruence(basis, top), congruence(basis, bottom)

    def exact(self, block: Dofs) -> tuple[fmpq_mat, fmpq_mat] | None:
        """A rational pencil with the block's eigenvalues, if the roots in the two forms cancel."""
        if (parts := self.exact_parts(block)) is None or len(parts) != 1:
            return None
        return next(iter(parts.values()))

    def has_largest(self, value: Fraction, windows: Windows) -> bool:
        """Whether λ is the value: one block's largest is, and no other's exceeds it.

        False proves nothing.
        """
        rivals = [(block, window) for block, window in windows if window.upper > value]
        return bool(rivals) and all(self.is_exactly(value, *rival) for rival in rivals)

    def is_exactly(self, value: Fraction, block: Dofs, window: Window) -> bool:
        """Whether all the eigenvalues in the window equal the value. False proves nothing.

        A vector that every A_s - value · B_s maps to 0 is an eigenvector.
        """
        if not window.lower < value < window.upper or (parts := self.exact_parts(block)) is None:
            return False
        shifted = stacked(a - b * to_fmpq(value) for a, b in parts.values())
        return len(block) - shifted.rank() == window.eigenvalues

    def exact_parts(self, block: Dofs) -> ExactParts | None:
        """The pairs (A_s, B_s) with A = Σ √s A_s and B = Σ √s B_s on the block, if known."""
        if self._unknown.space.irrational_mean or (top := self._top.exact(block)) is None:
            return None
        if (bottom := self._bottom.exact(block)) is None:
            return None
        zero = fmpq_mat(len(block), len(block))
        return {s: (top.get(s, zero), bottom.get(s, zero)) for s in top.keys() | bottom.keys()}
