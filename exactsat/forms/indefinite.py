"""sup A(w) / B(w) for a numerator of either sign. A Schur complement removes B's kernel."""

from collections.abc import Iterator
from functools import cached_property

from flint import arb_mat, fmpq_mat

from exactsat.arithmetic.precision import working_precision
from exactsat.errors import InputError, TooFewBits
from exactsat.forms.assembly import Dofs
from exactsat.forms.columns import stacked
from exactsat.forms.pencil import BlockPencil
from exactsat.forms.quadratic import kernel_on
from exactsat.linalg.balls import congruence, diagonal_matrix, enclose_dual_gram
from exactsat.linalg.inertia import enclose_eigenvalue, prove_definite, whitened
from exactsat.linalg.kernels import Kernel, independent_columns
from exactsat.messages import track

_SIGN_BITS = (128, 512, 2048)


class IndefinitePencil(BlockPencil):
    """On each of the `blocks`, A is negative definite on B's kernel, unless the sup `is_infinite`.

    Where A is zero and B is not, the ratio `reaches_zero`, and there is no block.
    """

    @cached_property
    def _kernels(self) -> dict[tuple[int, ...], Kernel]:
        """Of B on each block, from `_deflated`."""
        return {}

    def _deflated(self, groups: list[list[int]]) -> Iterator[list[int]]:
        for group in track(groups, "kernels"):
            if all(map(self._top.is_zero_at, group)):
                self.reaches_zero |= not all(map(self._bottom.is_zero_at, group))
                continue
            forms = [*self._parts(group), self._bottom.with_same_kernel(group)]
            block = [group[place] for place in independent_columns(stacked(forms))]
            kernel = self._kernels[tuple(block)] = kernel_on(self._bottom, block)
            if kernel.basis.ncols() and not self._is_negative_on(kernel, block):
                self.is_infinite = True
                return
            if kernel.pivots:
                yield block

    def _parts(self, dofs: Dofs) -> list[fmpq_mat]:
        return list((self._top.exact(dofs) or {}).values())

    def _is_negative_on(self, kernel: Kernel, block: Dofs) -> bool:
        """If not, the sup is infinite: a z with A(z, z) = 0 has A(z, w) > 0 for some w."""
        basis, size = kernel.basis, kernel.basis.ncols()
        parts = [basis.transpose() * part * basis for part in self._parts(block)]
        if len(independent_columns(stacked(parts))) < size:
            return False
        for bits in _SIGN_BITS:
            with working_precision(bits):
                form = congruence(arb_mat(basis.transpose()), self._top.enclose(block))
                try:
                    prove_definite(whitened(-form, -form)[1])
                    return True
                except TooFewBits:
                    if _has_positive_direction(form):
                        return False
        raise InputError("the numerator's sign could not be proven where the denominator vanishes")

    def _enclose(self, block: Dofs) -> tuple[arb_mat, arb_mat]:
        """The sup over the kernel's part of w is taken first."""
        if not self.is_rational:
            return super()._enclose(block)
        kernel = self._kernels[tuple(block)]
        kept = [block[place] for place in kernel.pivots]
        top, basis = self._top.enclose(kept), arb_mat(kernel.basis)
        if basis.ncols():
            whole = self._top.enclose(block) * basis
            coupling = arb_mat([row for i, row in enumerate(whole.tolist()) if i in kernel.pivots])
            top += enclose_dual_gram(-basis.transpose() * whole, coupling)
        return top, self._bottom.enclose(kept)

    def exact(self, block: Dofs) -> tuple[fmpq_mat, fmpq_mat] | None:
        return None


def _has_positive_direction(form: arb_mat) -> bool:
    """False proves nothing."""
    size = form.nrows()
    try:
        return enclose_eigenvalue(form, diagonal_matrix([1] * size), size - 1, 64).lower > 0
    except TooFewBits:
        return False
