"""What assembly leaves in a pencil: fixed unknowns, and vectors on which both matrices vanish.

Floats only suggest which unknowns to remove. The proof is for the matrices that remain.
"""

from collections.abc import Iterator, Sequence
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

    def normalised(self, scales: np.ndarray) -> Any:
        """The Hermitian part in scaled unknowns, with row sums up to 1. Dense if it is small."""
        values = self.values / (abs(self.values).max(initial=0) or 1)
        values = values * scales[self.rows] * scales[self.columns]
        if self.size <= _LARGEST_FULL:
            matrix = np.zeros((self.size, self.size), values.dtype)
            np.add.at(matrix, (self.rows, self.columns), values)
        else:
            from scipy.sparse import csr_matrix

            matrix = csr_matrix((values, (self.rows, self.columns)), (self.size, self.size))
        return (matrix + matrix.conj().T) / (2 * abs(matrix).sum(axis=1).max() or 1)


class Rows:
    """For each row: the sizes of its `diagonal` entry and of the `largest` other one.

    It `is_plainly_fixed` by a huge diagonal entry, or by being cleared though its column is not.
    """

    def __init__(self, matrix: Floats) -> None:
        size, rows, columns, values = matrix
        is_off, self.diagonal, self.largest = rows != columns, np.zeros(size), np.zeros(size)
        self.diagonal[rows[~is_off]] = abs(values[~is_off])
        np.maximum.at(self.largest, rows[is_off], abs(values[is_off]))
        in_row, in_column = (np.bincount(x[is_off], minlength=size) for x in (rows, columns))
        self.is_cleared = in_row == 0
        ordinary = self.diagonal[self.diagonal / _HUGE < self.largest].max(initial=0) or np.inf
        is_huge = self.diagonal / _HUGE >= np.maximum(self.largest, ordinary)
        self.is_plainly_fixed = is_huge | self.is_cleared & (in_column > 0)


class Fixed(NamedTuple):
    """Masks. A `doubtful` unknown is uncoupled in A, as a bubble of a hierarchical basis is too.

    Of the `likely` ones, those are `harmful` that spoil an eigenvalue and are worth a remark.
    """

    likely: np.ndarray
    doubtful: np.ndarray
    harmful: np.ndarray


def approx_fixed(pencil: Sequence[Floats]) -> Fixed:
    """A row that is cleared with its column counts if it also bears a mark that codes leave."""
    a, b = map(Rows, pencil)
    plain = a.is_plainly_fixed | b.is_plainly_fixed
    cleared = a.is_cleared & ((a.diagonal > 0) | b.is_cleared)
    massless = b.is_cleared & (b.diagonal == 0)
    is_like_plain = np.isin(a.diagonal, a.diagonal[a.is_plainly_fixed])
    marked = cleared & ((a.diagonal == 1) | (a.diagonal == b.diagonal) | massless | is_like_plain)
    is_coupled = not a.is_cleared.all()
    if is_coupled and (marked & ~b.is_cleared).any():  # Each cell may have added its own 1.
        marked |= cleared & ~b.is_cleared & (a.diagonal % 1 == 0)
    if not b.is_cleared.all():  # A cleared row of B tells nothing if B is lumped.
        loose = cleared & b.is_cleared
        if loose.sum() >= max(2, 2 * (loose & marked).sum()):  # The code kept its own diagonal.
            marked |= loose
        marked |= b.is_cleared & (b.diagonal == 1)
    harmful = plain | marked & ~massless & is_coupled
    return Fixed(plain | marked, cleared & ~plain & ~marked, harmful)


@np.errstate(all="ignore")
def _approx_scales(pencil: Sequence[Floats], negligible: float) -> np.ndarray:
    """Bring all rows to one size, so that units and grading make none vanish. Noise stays small."""
    sizes, weights = np.zeros((2, pencil[0].size))
    for rows in map(Rows, pencil):
        own = np.maximum(rows.diagonal, rows.largest)
        if (is_usual := (own > 0) & ~rows.is_plainly_fixed).any():
            usual = np.quantile(own[is_usual], 0.75)
            sizes, others = np.maximum(sizes, own / usual), rows.largest / usual
            weights = np.max([weights, rows.diagonal / usual, others * others.clip(max=1)], axis=0)
    return np.where(sizes > negligible, weights, 1) ** -0.5


def approx_common_kernel(
    pencil: Sequence[Floats], tolerance: float, negligible: float
) -> np.ndarray:
    """Orthonormal columns on which both matrices vanish, to within this share of their size.

    The unknowns are scaled first, but for those whose rows are `negligible` beside the usual ones.
    """
    scales = _approx_scales(pencil, negligible)
    a, b = (matrix.normalised(scales) for matrix in pencil)
    size = a.shape[0]
    for block in [np.eye(size)] if size <= _LARGEST_FULL else _approx_smallest(a, b):
        _, singular, mixtures = np.linalg.svd(np.vstack([a @ block, b @ block]), False)
        kernel = block @ mixtures[singular <= tolerance].conj().T
        if block.shape[1] == size or 2 * kernel.shape[1] < block.shape[1]:
            return kernel
    raise InputError(f"A and B vanish on {kernel.shape[1]} vectors or more: past the limit")


def _approx_smallest(a: Any, b: Any) -> Iterator[np.ndarray]:
    """Ever wider blocks, by inverse iteration with a mixture: only chance adds to its kernel."""
    from scipy.sparse import identity

    from exactsat.linalg.approx.ordering import affordable_order

    size, width = a.shape[0], _FIRST_BLOCK
    factors: Any = None
    affordable_order(abs(a) + abs(b) + identity(size))
    with suppress(RuntimeError):
        factors = approx_symmetric_lu(a + 0.618 * b + 1e-13 * identity(size))
    while width == _FIRST_BLOCK or size * width <= _MAX_BLOCK_ENTRIES:
        block = np.random.default_rng(0).standard_normal((size, min(width, size)))
        block = block.astype(np.result_type(a.dtype, b.dtype))
        for _ in range(4 if factors else 0):
            block = np.linalg.qr(factors.solve(block))[0]
        yield np.linalg.qr(block)[0]
        width *= 4


def approx_pinning(kernel: np.ndarray) -> list[int]:
    """Unknowns whose values fix a vector of the kernel well. Of near equals it takes the first."""
    unknowns = []
    for _ in range(kernel.shape[1]):
        sizes = np.linalg.norm(kernel, axis=1)
        unknowns.append(int((sizes > 0.7 * sizes.max()).argmax()))
        direction = kernel[unknowns[-1]] / sizes[unknowns[-1]]
        kernel = kernel - np.outer(kernel @ direction.conj(), direction)
    return unknowns
