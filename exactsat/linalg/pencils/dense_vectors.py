"""Eigenvectors on the dense route, and their angle to the true eigenspace of a pencil (H, C).

For any y and θ, the C-distance from y to the eigenspace of a cluster is at most ‖Hy - θCy‖ / d in
the norm of C⁻¹, if all other eigenvalues are at least d from θ. Expand y in eigenvectors to see it.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import endpoints, to_ball, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.balls import approx_floats, congruence, diagonal_matrix, multiply, to_balls
from exactsat.linalg.clusters import GAP_BITS, approx_eigenpairs, isolated
from exactsat.linalg.inertia import Window, enclose_eigenvalue
from exactsat.linalg.pencils.dense_mass import Ladder
from exactsat.linalg.pencils.spectrum import Cluster

Pencil = Callable[[], tuple[arb_mat, arb_mat]]

_ACCURACY = 100  # Eigenvalues that agree to about this many bits form one cluster.
_LEAST_GAP_BITS = 4  # The radii of entries keep windows wide at every precision.


def dense_cluster(
    pencil: Pencil,
    index: int,
    shift: Fraction | None,
    ladder: Ladder,
    is_cluster: Callable[[Window], bool],
) -> Cluster:
    """The cluster of eigenvalue `index`. The `pencil` gives balls at the working precision."""
    ladder = ladder._replace(first=max(ladder.first, _ACCURACY))

    def attempt(bits: int) -> Cluster:
        h, c = pencil()
        accuracy = _ACCURACY + (bits - ladder.first) // 4
        window_at = cache(lambda place: enclose_eigenvalue(h, c, place, accuracy))
        for gap_bits in (GAP_BITS, _LEAST_GAP_BITS):
            window, others = isolated(window_at, h.nrows(), index - 1, gap_bits)
            if is_cluster(window):
                break
        else:
            raise TooFewBits("the eigenvalue is not yet told from its neighbours")
        precision = 2 * ladder.precision(bits)
        with working_precision(precision):
            h, c = pencil()
            rows, values = approx_eigenpairs(h, c, window, gap_bits)
            residuals = _bound_distances(h, c, rows, values, window, others)
            # For a singular B, the squared norm in B is -ν times that in C.
            scales = [1 if shift is None else abs(value).rsqrt() for value in values]
            vectors = approx_floats(diagonal_matrix(scales) * rows).T

        def bound_sines(floats: np.ndarray) -> list[Fraction]:
            with working_precision(precision):
                return _bound_sines(c, rows, residuals, to_balls(floats.T))

        indices = range(window.below + 1, window.below + window.eigenvalues + 1)
        exponents = np.array([round(float(c[i, i].log_base(4))) for i in range(c.nrows())])
        return Cluster(indices, vectors, exponents, bound_sines, shift)

    return ladder.climb(attempt, "the eigenvector")


def _bound_distances(
    h: arb_mat, c: arb_mat, rows: arb_mat, values: list[arb], window: Window, others: list[Window]
) -> list[arb]:
    """For each row, a bound on its C-distance to the eigenspace of the cluster."""
    if not others:
        return [arb(0)] * len(values)
    residuals = multiply(rows, h) - diagonal_matrix(values) * multiply(rows, c)
    try:
        squares = multiply(residuals, c.solve(residuals.transpose()))
    except ZeroDivisionError:
        raise TooFewBits("C could not be proven invertible") from None
    distances = []
    for k, value in enumerate(values):
        theta = endpoints(value)[0]
        gap = min(theta - x.upper if x.below < window.below else x.lower - theta for x in others)
        if gap <= 0:
            raise TooFewBits("inverse iteration left the cluster")
        distances.append(squares[k, k].abs_upper().sqrt() / to_ball(gap))
    return distances


def _bound_sines(
    c: arb_mat, rows: arb_mat, distances: list[arb], floats: arb_mat
) -> list[Fraction]:
    """The distance from each row of `floats` to the eigenspace, by way of a combination of the
    `rows`, over its norm."""
    weights = multiply(multiply(floats, c), rows.transpose()).mid()
    misfits, norms = congruence(floats - multiply(weights, rows), c), congruence(floats, c)
    sines = []
    for k, row in enumerate(weights.tolist()):
        onward = sum(abs(weight) * far for weight, far in zip(row, distances, strict=True))
        sines.append(endpoints((misfits[k, k].abs_upper().sqrt() + onward) / norms[k, k].sqrt())[1])
    return sines
