"""Eigenvalues that their windows do not tell well apart, and approximate vectors for them."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import to_ball
from exactsat.linalg.approx.dense import approx_inverse_cholesky, approx_ritz_rotation
from exactsat.linalg.balls import congruence, multiply, to_balls
from exactsat.linalg.inertia import Window

GAP_BITS = 16
_ITERATION_BITS = 96  # A step of inverse iteration gains about the bits of the gap.


def isolated(
    window_at: Callable[[int], Window], size: int, place: int, gap_bits: int = GAP_BITS
) -> tuple[Window, list[Window]]:
    """A window around eigenvalue `place` (from 0) of `size`, and those of the nearest others.

    They are more than 2^gap_bits widths away. So two results that share an eigenvalue are nested.
    """
    window = window_at(place)
    while True:
        places = (window.below - 1, window.below + window.eigenvalues)
        others = [window_at(k) for k in places if 0 <= k < size]
        close = next((other for other in others if _is_close(window, other, gap_bits)), None)
        if close is None:
            return window, others
        window = _joined(window, close)


def gap_between(window: Window, other: Window) -> Fraction:
    """Negative if they overlap."""
    return max(window.lower - other.upper, other.lower - window.upper)


def _is_close(window: Window, other: Window, gap_bits: int) -> bool:
    width = max(x.upper - x.lower for x in (window, other))
    return gap_between(window, other) <= 2**gap_bits * width


def _joined(first: Window, second: Window) -> Window:
    """The hull. If the counts at the ends of both windows are exact, so are its own."""
    below = min(first.below, second.below)
    total = max(x.below + x.eigenvalues for x in (first, second))
    lower, upper = min(first.lower, second.lower), max(first.upper, second.upper)
    return Window(lower, upper, total - below, below)


def approx_eigenpairs(
    h: arb_mat, c: arb_mat, window: Window, gap_bits: int = GAP_BITS
) -> tuple[arb_mat, list[arb]]:
    """C-orthonormal rows by inverse iteration from just below the window, and their quotients."""
    h, c = h.mid(), c.mid()
    shifted = (h - c * to_ball(2 * window.lower - window.upper)).mid()
    step = shifted.solve(c, algorithm="approx").transpose()
    rows = to_balls(np.random.default_rng(0).standard_normal((window.eigenvalues, h.nrows())))
    for _ in range(_ITERATION_BITS // gap_bits):
        rows = multiply(rows, step).mid()
        rows = multiply(approx_inverse_cholesky(congruence(rows, c)), rows).mid()
    rotation = approx_ritz_rotation(congruence(rows, shifted), congruence(rows, c))
    rows = multiply(to_balls(rotation.T), rows).mid()
    # The rotation is in floats, so the norms are 1 to float64's accuracy only.
    energies, norms = congruence(rows, h), congruence(rows, c)
    return rows, [(energies[k, k] / norms[k, k]).mid() for k in range(window.eigenvalues)]
