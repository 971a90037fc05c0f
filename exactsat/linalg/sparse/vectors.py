"""A group's eigenvectors in the user's unknowns, and the angle from any floats to the true ones."""

from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb_mat

from exactsat.arithmetic.precision import endpoints, to_ball, working_precision
from exactsat.linalg.approx.dense import approx_ritz_rotation
from exactsat.linalg.clusters import approx_eigenpairs, gap_between, isolated
from exactsat.linalg.exact_sparse import exact_bits, to_fixed_point
from exactsat.linalg.inertia import Window
from exactsat.linalg.sparse.groups import Group
from exactsat.linalg.sparse.ritz import FixedPoint, approx_fixed_point, multiply, to_flint

_BITS = 400  # The squared sine is a difference of numbers near 1.
_PADDING_BITS = 64  # Keeps inverse iteration off an exact eigenvalue.


def narrowest_part(group: Group, index: int) -> Group:
    """The part of the group around `index` that its enclosures do not tell well apart."""
    ritz, first = group.ritz, group.indices[0]

    # These counts may be wrong for close eigenvalues. They only steer, as `part` proves its own.
    def window_at(place: int) -> Window:
        lower, upper = group.enclose(first + place)
        return Window(Fraction(lower), Fraction(upper), 1, place)

    window, others = isolated(cache(window_at), ritz.size, index - first)
    if not others:
        return group
    gap = min(gap_between(window, other) for other in others)
    padded = window._replace(lower=window.lower - gap / 2**_PADDING_BITS)
    with working_precision(4 * ritz.x.bits):
        rows, _ = approx_eigenpairs(ritz.unscaled(ritz.k), ritz.unscaled(ritz.g), padded)
    mixture = FixedPoint(approx_fixed_point(rows, ritz.x.bits).T, ritz.x.bits)
    return group.part(group.indices[window.below :][: window.eigenvalues], mixture)


def approx_vectors(group: Group, *, in_left_norm: bool) -> np.ndarray:
    """The Ritz vectors as columns, with norm 1 in `right`, or in -`left`, of `ScaledPencil`."""
    pencil, ritz = group.pencil, group.ritz
    with working_precision(_BITS):
        gram = ritz.unscaled(ritz.g)
        vectors = ritz.x.approx_floats() @ approx_ritz_rotation(arb_mat(ritz.centred), gram)
        masses = [pencil.mass] * ritz.size
        if in_left_norm:
            masses = [
                -Fraction(group.enclose(k).upper) * pencil.unit * pencil.mass for k in group.indices
            ]
        scales = [to_ball(mass).rsqrt().mid().man_exp() for mass in masses]
    mantissas = [int(mantissa) / 2 ** mantissa.bit_length() for mantissa, _ in scales]
    exponents = np.array([int(exponent) + mantissa.bit_length() for mantissa, exponent in scales])
    with np.errstate(over="ignore"):
        vectors = np.ldexp(vectors * mantissas, pencil.exponents[:, None] + exponents)
    return vectors[np.argsort(pencil.pattern.order)]


def bound_sines(group: Group, floats: np.ndarray) -> list[Fraction]:
    """For each column x, a bound on the sine of its angle in C to the group's eigenspace.

    That to span X has the square 1 - wᵀG⁻¹w / xᵀCx, with w = XᵀCx. Lemma 2 leads on from there.
    """
    pencil, ritz = group.pencil, group.ritz
    x = to_fixed_point(floats, exact_bits(floats))[pencil.pattern.order]
    x <<= (pencil.exponents.max() - pencil.exponents).astype(object)[:, None]
    images = pencil.pattern.multiply(pencil.c, x)
    with working_precision(_BITS):
        w = arb_mat(to_flint(multiply(ritz.x.integers.T, images)))
        projected = w.transpose() * arb_mat(ritz.g).solve(w)
        squares = [1 - projected[k, k] / x[:, k].dot(images[:, k]) for k in range(x.shape[1])]
        return [endpoints(square.abs_upper().sqrt())[1] + group.sine for square in squares]
