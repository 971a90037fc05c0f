"""SuperLU for symmetric matrices, in float64. It only suggests."""

from functools import cache
from typing import Any

from exactsat.errors import InputError
from exactsat.linalg.memory import BLAS_BUFFER, approx_free_memory


def approx_symmetric_lu(matrix: Any, *, is_ordered: bool = False) -> Any:
    """Factors that never pivot off the diagonal. RuntimeError if a pivot is zero.

    Unless the matrix `is_ordered` already, it is ordered by its own graph. InputError if the
    memory runs out.
    """
    try:
        _claim_blas_buffers()
        return _factors(matrix, is_ordered)
    except MemoryError:
        pass
    except RuntimeError:  # SuperLU reports a zero pivot so, but also some failures to allocate.
        if _has_room_for_factors(matrix, is_ordered):
            raise
    raise InputError(
        f"out of memory for the factors of a matrix with {matrix.shape[0]:,} unknowns; "
        "take a smaller problem, or give the process more memory"
    )


@cache
def _claim_blas_buffers() -> None:
    """Before the factors take all that is left: without its buffer, OpenBLAS tries for ever.

    numpy and scipy each bring their own.
    """
    if approx_free_memory() < 2 * BLAS_BUFFER:  # scipy's maps one more as it loads.
        raise MemoryError
    import numpy as np
    from scipy.linalg.blas import dtrsm

    dtrsm(1.0, np.linalg.inv(np.eye(2)), np.eye(2))


def _has_room_for_factors(matrix: Any, is_ordered: bool) -> bool:
    """Try a diagonally dominant matrix of the same pattern, whose pivots cannot be zero."""
    from scipy import sparse

    try:
        pattern = matrix.tocsc().astype(float)
        pattern.data[:] = 1
        _factors(pattern + (pattern.nnz + 1) * sparse.identity(matrix.shape[0]), is_ordered)
    except (MemoryError, RuntimeError):
        return False
    return True


def _factors(matrix: Any, is_ordered: bool) -> Any:
    from scipy.sparse.linalg import splu

    ordering = "NATURAL" if is_ordered else "MMD_AT_PLUS_A"
    return splu(matrix.tocsc(), ordering, diag_pivot_thresh=0, options={"SymmetricMode": True})
