"""Gram matrices R_n at a finite degree n, as weighted sums of one-dimensional resolvents."""

from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import working_precision
from exactsat.linalg.balls import ball_vector, multiply, rounded, to_array, to_balls
from exactsat.linalg.tiles import Tiles, add_entry, products, to_matrix
from exactsat.saturation.blocks import (
    AreaBlock,
    Block,
    EdgeBlock,
    LineBlock,
    Pieces,
    assemble_area_gram,
    constant_mode_entries,
    parts_of,
    splits_by_swap,
)
from exactsat.saturation.resolvents import Resolvents, cached_resolvents, enclose_trace_resolvents
from exactsat.saturation.shifts import Shifts, prefers_spectrum, progression_shifts, spectrum_shifts


def enclose_discrete_grams(
    block: Block, p: int, n: int, aspect: Fraction, bits: int, guard: int
) -> tuple[list[arb_mat], arb]:
    """Balls around a symmetric R̃ on each part, and η with (1-η) R_n <= R̃ <= (1+η) R_n.

    η is about 2^-bits, and `guard` more bits absorb rounding. R_n must be positive definite.
    """
    if isinstance(block, LineBlock):
        return [arb_mat(block.chain.static_gram(p, n))], arb(0)
    shifts = _choose_shifts(block, n, aspect, bits, guard)
    grams = zip(enclose_tiles(block, p, n, aspect, shifts), parts_of(block, p, aspect), strict=True)
    return [to_matrix(gram, part.kept) for gram, part in grams], shifts.error


def enclose_tiles(
    block: EdgeBlock | AreaBlock, p: int, n: int, aspect: Fraction, shifts: Shifts
) -> list[Tiles]:
    """R̃_n of these shifts, for each part of the block on its whole list of loads."""
    y = cached_resolvents(block.y, p, n, aspect**2, shifts)
    if isinstance(block, EdgeBlock):
        (gram,) = y.enclose_sums(shifts.weigh(enclose_trace_resolvents(block.x_ends, p, n, shifts)))
        for entry in constant_mode_entries(block, p, n, aspect):
            add_entry(gram, *entry)
        return [gram]
    is_split = splits_by_swap(block, aspect)
    x = y if is_split else cached_resolvents(block.x, p, n, Fraction(1), shifts)
    pieces = _area_pieces(x, y, shifts)
    return [assemble_area_gram(part, *pieces) for part in parts_of(block, p, aspect)]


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
    symmetric = splits_by_swap(block, aspect)
    if prefers_spectrum(n, aspect, bits, symmetric):
        return spectrum_shifts(block.y, n, aspect, bits, guard, symmetric)
    return progression_shifts(n, aspect, bits, guard)


def _area_pieces(x: Resolvents, y: Resolvents, shifts: Shifts) -> tuple[Pieces, Pieces, Pieces]:
    """The pieces xx, yy and xy of `assemble_area_gram`."""
    x_images = x.enclose_end_load_images()
    xx = _pieces_along(y, x, x_images, shifts)
    if y is x:
        return xx, xx, _mixed_pieces(x_images, x_images, shifts)
    y_images = y.enclose_end_load_images()
    return xx, _pieces_along(x, y, y_images, shifts), _mixed_pieces(x_images, y_images, shifts)


def _pieces_along(
    along: Resolvents, across: Resolvents, images: list[np.ndarray], shifts: Shifts
) -> Pieces:
    """R between loads that are end loads in the direction `across`; `images` is G of those."""
    loads = [ball_vector(map(arb, load)) for load in across.chain.end_loads(across.p)]
    pairs = list(combinations_with_replacement(range(len(loads)), 2))
    with working_precision(shifts.precisions.inner):
        forms = to_balls(np.stack([loads[b] @ images[a] for a, b in pairs], axis=1))
    return dict(zip(pairs, along.enclose_sums(shifts.weigh(forms)), strict=True))


def _mixed_pieces(x_images: list[np.ndarray], y_images: list[np.ndarray], shifts: Shifts) -> Pieces:
    """xy[a, b] = Y_b W X_aᵀ, for the images X_a and Y_b (degrees × shifts) of the end loads.

    If they are the same, only the tiles on and above the diagonal of the joined grid are formed.
    """
    pieces: Pieces = {}
    is_same = y_images is x_images
    for a, x_image in enumerate(x_images):
        weighted = to_array(shifts.weigh(to_balls(x_image.T))).T
        with working_precision(shifts.precisions.outer):
            for b in range(a if is_same else 0, len(y_images)):
                pieces[a, b] = products(y_images[b], weighted, upper=is_same and a == b)
    return pieces
