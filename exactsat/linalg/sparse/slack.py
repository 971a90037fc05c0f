"""Lemma 1: the one place where floats conclude, through an a priori bound on their rounding.

Assumed: each operation in numpy's elementwise arithmetic and in scipy's sparse sums and products
errs by at most U relatively or 2^-1022 absolutely. No BLAS routine is used.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from exactsat.errors import TooFewBits
from exactsat.messages import track

U = 2.0**-52
MAX_ORDER = 2**30  # So that n U stays far below the margin.
_MARGIN = 2.0**-16  # Absorbs all rounding of second order, and that of the sums below.
_UNDERFLOW = 2.0**-500  # Exceeds the sum of all absolute errors in a row.
_LARGEST, _SMALLEST_PIVOT = 2.0**100, 2.0**-300  # These rule out overflow.
_ENTRIES_PER_BLOCK = 400_000


class Slack(NamedTuple):
    """side · (L D Lᵀ - M) ⪰ diag(slack). `need` is what a row's diagonal has to outweigh."""

    slack: np.ndarray
    need: np.ndarray


def bound_slack(rounded: Any, factor: Any, pivots: np.ndarray, side: int) -> Slack:
    """For every symmetric M whose entries round to the symmetric CSR matrix `rounded`.

    L is the strict lower triangle of `factor` plus I, and D = diag(pivots); any will do.
    """
    size = len(pivots)
    lower = (sparse.tril(factor, -1) + sparse.identity(size)).tocsr()
    _require_range(rounded, lower, pivots)
    diagonal, off_diagonal = _computed_defect(rounded, lower, pivots)
    ones, magnitudes = np.ones(size), abs(lower)
    terms = np.diff(lower.indptr)
    product_error = (terms + 2) * U * (magnitudes @ (abs(pivots) * (magnitudes.T @ ones)))
    entry_error = U * (abs(rounded) @ ones)
    need = (1 + _MARGIN) * (off_diagonal + product_error + entry_error) + _UNDERFLOW
    return Slack(_rounded_down(_rounded_down(side * diagonal) - need), need)


def _require_range(rounded: Any, lower: Any, pivots: np.ndarray) -> None:
    """Written so that NaN fails."""
    is_bounded = all((abs(x) < _LARGEST).all() for x in (rounded.data, lower.data, pivots))
    if not (is_bounded and (abs(pivots) > _SMALLEST_PIVOT).all() and len(pivots) < MAX_ORDER):
        raise TooFewBits("the factors leave the range in which their rounding is bounded")


def _computed_defect(rounded: Any, lower: Any, pivots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of E, the computed lower triangle of L (D Lᵀ) - F, mirrored: its diagonal, and the sums of
    the other entries' magnitudes in each row. Blocks of rows spare most of the upper triangle."""
    size = len(pivots)
    scaled = lower.copy()
    scaled.data *= pivots[scaled.indices]
    cuts = np.searchsorted(lower.indptr, np.arange(0, lower.nnz, _ENTRIES_PER_BLOCK))
    blocks = list(pairwise(sorted({*cuts.tolist(), size})))
    diagonal, sums = np.zeros(size), np.zeros(size)
    for start, stop in track(blocks, "checking the factors"):
        product = lower[start:stop, :stop] @ scaled[:stop, :stop].T
        defect = product - rounded[start:stop, :stop]
        diagonal[start:stop] = defect.diagonal(start)
        below = abs(sparse.tril(defect, start - 1))
        sums[start:stop] += below @ np.ones(stop)
        sums[:stop] += below.T @ np.ones(stop - start)
    return diagonal, sums


def _rounded_down(values: np.ndarray) -> np.ndarray:
    """Less than the exact results that one operation rounded to these values."""
    return values - _MARGIN * abs(values)
