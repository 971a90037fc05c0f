"""Gram matrices R_n at a finite degree n, as weighted sums of one-dimensional resolvents."""

from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import working_precision
from exactsat.linalg.balls import multiply, rounded, to_array
from exactsat.saturation.blocks import (
    AreaBlock,
    Block,
    EdgeBlock,
    LineBlock,
    Pieces,
    assemble_area_grams,
    constant_mode_gram,
)
from exactsat.saturation.resolvents import Resolvents, cached_resolvents, enclose_trace_resolvents
from exactsat.saturation.shifts import Shifts, prefers_spectrum, progression_shifts, spectrum_shifts


def enclose_discrete_grams(
    block: Block, p: int, n: int, aspect: Fraction, bits: int, guard: int
) -> tuple[list[arb_mat], arb]:
    """Balls around the diagonal blocks of a symmetric R̃, and η with (1-η) R_n <= R̃ <= (1+η) R_n.

    η is about 2^-bits, and `guard` more bits absorb rounding. R_n must be positive definite.
    """
    if isinstance(block, LineBlock):
        return [arb_mat(block.chain.static_gram(p, n))], arb(0)
    shifts = _choose_shifts(block, n, aspect, bits, guard)
    y = cached_resolvents(block.y, p, n, aspect**2, shifts)
    if isinstance(block, EdgeBlock):
        (gram,) = y.enclose_sums(shifts.weigh(enclose_trace_resolvents(block.x_ends, p, n, shifts)))
        return [arb_mat(gram) + constant_mode_gram(block, p, n, aspect)], shifts.error
    x = cached_resolvents(block.x, p, n, Fraction(1), shifts)
    return assemble_area_grams(block, aspect, *_area_pieces(x, y, shifts)), shifts.error


def enclose_tensor_gram(
    block: AreaBlock, p: int, n: int, aspect: Fraction, bits: int, guard: int
) -> tuple[np.ndarray, arb]:
    """R̃ = Σ W_kl G^x(s_k) ⊗ G^y(s_l) on all loads L_i ⊗ L_j of the two chains, and its η."""
    shifts = _choose_shifts(block, n, aspect, bits, guard)
    x = cached_resolvents(block.x, p, n, Fraction(1), shifts).enclose_triangles()
    y = cached_resolvents(block.y, p, n, aspect**2, shifts).enclose_triangles()
    with working_precision(shifts.precisions.outer):
        sums = to_array(multiply(rounded(shifts.weigh(x).transpose()), rounded(y)))
    across, up = (_triangle_numbers(len(chain.degrees(p))) for chain in (block.x, block.y))
    gram = sums[across[:, None, :, None], up[None, :, None, :]]
    return gram.reshape(len(across) * len(up), -1), shifts.error


def _triangle_numbers(size: int) -> np.ndarray:
    """Where entry (i, j) of a symmetric matrix stands in its upper triangle, listed by rows."""
    numbers = np.zeros((size, size), int)
    numbers[np.triu_indices(size)] = range(size * (size + 1) // 2)
    return np.maximum(numbers, numbers.T)


def _choose_shifts(
    block: EdgeBlock | AreaBlock, n: int, aspect: Fraction, bits: int, guard: int
) -> Shifts:
    symmetric = isinstance(block, AreaBlock) and block.x is block.y and aspect == 1
    if prefers_spectrum(n, aspect, bits, symmetric):
        return spectrum_shifts(block.y, n, aspect, bits, guard, symmetric)
    return progression_shifts(n, aspect, bits, guard)


def _area_pieces(x: Resolvents, y: Resolvents, shifts: Shifts) -> tuple[Pieces, Pieces, Pieces]:
    """The pieces xx, yy and xy of `assemble_area_grams`."""
    x_images = x.enclose_end_load_images()
    xx = _pieces_along(y, x, x_images, shifts)
    if y is x:
        return xx, xx, _mixed_pieces(x_images, x_images, shifts)
    y_images = y.enclose_end_load_images()
    return xx, _pieces_along(x, y, y_images, shifts), _mixed_pieces(x_images, y_images, shifts)


def _pieces_along(
    along: Resolvents, across: Resolvents, images: list[arb_mat], shifts: Shifts
) -> Pieces:
    """R between loads that are end loads in the direction `across`; `images` is G of those."""
    loads = [arb_mat([load]).transpose() for load in across.chain.end_loads(across.p)]
    pairs = list(combinations_with_replacement(range(len(loads)), 2))
    with working_precision(shifts.precisions.inner):
        forms = arb_mat([(images[a] * loads[b]).entries() for a, b in pairs])  # pairs × shifts
    return dict(zip(pairs, along.enclose_sums(shifts.weigh(forms.transpose())), strict=True))


def _mixed_pieces(x_images: list[arb_mat], y_images: list[arb_mat], shifts: Shifts) -> Pieces:
    """xy[a, b] = Y_bᵀ W X_a, for the images X_a and Y_b (shifts × degrees) of the end loads."""
    pieces: Pieces = {}
    for a, weighted in enumerate(map(shifts.weigh, x_images)):
        with working_precision(shifts.precisions.outer):
            for b, image in enumerate(y_images):
                if y_images is x_images and b < a:
                    pieces[a, b] = list(map(list, zip(*pieces[b, a], strict=True)))
                else:
                    pieces[a, b] = multiply(rounded(image.transpose()), rounded(weighted)).tolist()
    return pieces
