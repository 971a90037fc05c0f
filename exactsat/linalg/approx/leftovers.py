"""What assembly leaves in a pencil: fixed unknowns, and vectors on which both matrices vanish.

Floats only suggest which unknowns to remove. The proof is for the matrices that remain.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from exactsat.errors import InputError
from exactsat.linalg.approx.sparse_lu import approx_symmetric_lu
from exactsat.linalg.exact_sparse import SparseMatrix

_HUGE = 1e6  # Penalties start at about 1e8 times the other entries.
_LARGEST_FULL, _FIRST_BLOCK, _MAX_BLOCK_ENTRIES = 200, 8, 10**7


class Floats(NamedTuple):
    """The nonzero entries of a matrix, real or complex."""

    size: int
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, real_form: SparseMatrix, size: int, copies: int) -> "Floats":
        """With 2 `copies`, the first `size` columns hold the real part above the imaginary one."""
        limit, is_left = real_form.denominator << 1000, real_form.columns < size
        numerators = np.minimum(np.maximum(real_form.numerators[is_left], -limit), limit)
        blocks, rows = np.divmod(real_form.rows[is_left], size)
        values = (numerators / real_form.denominator).astype(float)
        values = values if copies == 1 else values * 1j**blocks
        return cls(size, rows, real_form.columns[is_left], values)

    def normalised(self) -> Any:
        """The Hermitian part, about as large as 1 in its row sums. It is dense if it is small."""
        values = self.values / (abs(self.values).max(initial=0) or 1)
        if self.size <= _LARGEST_FULL:
            matrix = np.zeros((self.size, self.size), values.dtype)
            np.add.at(matrix, (self.rows, self.columns), values)
        else:
            from scipy.sparse import csr_matrix

            matrix = csr_matrix((values, (self.rows, self.columns)), (self.size, self.size))
        return (matrix + matrix.conj().T) / (2 * abs(matrix).sum(axis=1).max() or 1)


class _Rows(NamedTuple):
    """For each unknown: its diagonal entry, and whether its row is of each kind."""

    diagonal: np.ndarray
    is_cleared: np.ndarray
    is_plainly_fixed: np.ndarray


def _rows_of(matrix: Floats) -> _Rows:
    size, rows, columns, values = matrix
    is_off, diagonal, largest = rows != columns, np.zeros(size), np.zeros(size)
    diagonal[rows[~is_off]] = abs(values[~is_off])
    np.maximum.at(largest, rows[is_off], abs(values[is_off]))
    is_cleared, has_column = (np.bincount(x[is_off], minlength=size) for x in (rows, columns))
    is_cleared = is_cleared == 0
    ordinary = diagonal[diagonal / _HUGE < largest]
    is_huge = diagonal / _HUGE >= np.maximum(largest, ordinary.max(initial=0) or np.inf)
    return _Rows(diagonal, is_cleared, is_huge | is_cleared & (has_column > 0))


def approx_fixed(a: Floats, b: Floats, *, only_harmful: bool = False) -> np.ndarray:
    """Unknowns with a huge diagonal entry, a row cleared without its column, or a cleared row of A.

    A free unknown may be uncoupled in A too. It is told by being unlike the others: they are also
    cleared in B, or most of them have 1 on the diagonal. A cleared unknown without mass is not
    `harmful`, as it has no eigenvalue; neither is a single one that may well be free.
    """
    left, right = _rows_of(a), _rows_of(b)
    is_alone = left.is_cleared & ((left.diagonal > 0) | right.is_cleared)
    if (is_alone & right.is_cleared).any():
        is_alone &= right.is_cleared
    has_one = is_alone & (left.diagonal == 1)
    if 2 * has_one.sum() > is_alone.sum():
        is_alone = has_one
    if only_harmful:
        is_usual = has_one.any() or is_alone.sum() > 1
        is_alone &= is_usual & (right.diagonal > 0) & (left.diagonal > 0) & ~left.is_cleared.all()
    return np.flatnonzero(is_alone | left.is_plainly_fixed | right.is_plainly_fixed)


def approx_common_kernel(pencil: Sequence[Floats], tolerance: float) -> np.ndarray:
    """Orthonormal columns on which both matrices vanish, to within this share of their size."""
    a, b = (matrix.normalised() for matrix in pencil)
    size, width = a.shape[0], _FIRST_BLOCK
    while True:
        block = np.eye(size) if size <= _LARGEST_FULL else _approx_smallest(a, b, min(width, size))
        _, singular, mixtures = np.linalg.svd(np.vstack([a @ block, b @ block]), False)
        kernel = block @ mixtures[singular <= tolerance].conj().T
        if block.shape[1] == size or 2 * kernel.shape[1] < width:
            return kernel
        if size * (width := 4 * width) > _MAX_BLOCK_ENTRIES:
            raise InputError(f"A and B vanish on {kernel.shape[1]} vectors or more: past the limit")


def _approx_smallest(a: Any, b: Any, width: int) -> np.ndarray:
    """Inverse iteration with a mixture of the two, which has no other kernel but by chance."""
    from scipy.sparse import identity

    from exactsat.linalg.approx.ordering import affordable_order

    affordable_order(abs(a) + abs(b) + identity(a.shape[0]))
    block = np.random.default_rng(0).standard_normal((a.shape[0], width)).astype((a + b).dtype)
    with suppress(RuntimeError):
        factors = approx_symmetric_lu(a + 0.618 * b + 1e-13 * identity(a.shape[0]))
        for _ in range(4):
            block = np.linalg.qr(factors.solve(block))[0]
    return np.linalg.qr(block)[0]


def approx_pinning(kernel: np.ndarray) -> list[int]:
    """Unknowns whose values fix a vector of the kernel well. Of near equals it takes the first."""
    unknowns = []
    for _ in range(kernel.shape[1]):
        sizes = np.linalg.norm(kernel, axis=1)
        unknowns.append(int((sizes > 0.7 * sizes.max()).argmax()))
        direction = kernel[unknowns[-1]] / sizes[unknowns[-1]]
        kernel = kernel - np.outer(kernel @ direction.conj(), direction)
    return unknowns
