"""S² as the largest eigenvalue of any part of any block: by the cheapest route that proves it.

docs/proofs/gap.md has the route by a gap, and docs/proofs/bounds.md the one by inertia.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import endpoints, to_ball, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.approx.dense import approx_eigenvector
from exactsat.linalg.balls import congruence, to_balls
from exactsat.linalg.gap import Attainment, enclose_largest, enclose_top, has_floor, prove_gap
from exactsat.linalg.inertia import enclose_eigenvalue, is_proven_below
from exactsat.linalg.tiles import one_tile
from exactsat.messages import track
from exactsat.saturation.blocks import (
    AreaBlock,
    Block,
    EdgeBlock,
    LineBlock,
    Part,
    blocks_of,
    parts_of,
)
from exactsat.saturation.cell import Cell
from exactsat.saturation.discrete import enclose_discrete_grams, enclose_tiles
from exactsat.saturation.limits import (
    COARSE_BITS,
    is_worth_a_gap,
    needs_a_gap,
    require_affordable_without_gap,
)
from exactsat.saturation.products import enclose_products
from exactsat.saturation.shifts import aspect_guard, progression_shifts, stretch_of

_MIN_ORDER = 16  # Of a pencil for which a gap is quicker than its inertia.
_COARSE_GUARD = 28

Grams = tuple[list[arb_mat], arb]  # R̃ on each part, and its relative error η.
Load = tuple[np.ndarray, Fraction, Fraction]  # Exact coefficients, and bounds on their quotient.


class Peak(NamedTuple):
    """Bounds on the largest true eigenvalue of a part. `attain` finds a load that comes near."""

    block: Block
    part: Part
    lower: Fraction
    upper: Fraction
    attain: Callable[[], Load]


class Pencil(NamedTuple):
    """For each load, the true quotient of the squared dual norms lies between `shrink` and
    `stretch` times that of these Gram matrices."""

    gram_r: arb_mat
    gram_q: arb_mat
    shrink: Fraction
    stretch: Fraction


def enclose_square(
    cell: Cell, bits: int, guard: int
) -> tuple[tuple[Fraction, Fraction], Peak | None]:
    """Bounds on S², and the peak with the highest lower bound, if there are loads."""
    lower = upper = Fraction(1)
    highest = None
    wants_gap = tries_gap = is_worth_a_gap(cell, bits) or needs_a_gap(cell, bits)
    for block in track(blocks_of(cell), "blocks"):
        peaks = None
        if tries_gap and not isinstance(block, LineBlock):
            try:
                peaks = list(peaks_by_gap(block, cell, bits, guard, lower))
            except TooFewBits:
                tries_gap = False
        if peaks is None:
            if wants_gap and not tries_gap:
                require_affordable_without_gap(cell, bits)
            peaks = list(_peaks_of_pencils(block, cell, bits, guard, lower))
        for peak in peaks:
            if highest is None or peak.lower > lower:
                highest = peak
            lower, upper = max(lower, peak.lower), max(upper, peak.upper)
    return (lower, upper), highest


def peaks_by_gap(
    block: EdgeBlock | AreaBlock, cell: Cell, bits: int, guard: int, known: Fraction
) -> Iterator[Peak]:
    """As `_peaks_of_pencils`, from coarse Gram matrices. TooFewBits if no gap is proven."""
    p, r, aspect = cell.p, int(cell.r), cell.aspect
    coarse = progression_shifts(r, aspect, COARSE_BITS, _COARSE_GUARD + aspect_guard(aspect))
    coarse_stretch = stretch_of(coarse.error, coarse.error)
    with working_precision(coarse.precisions.outer):
        grams = [
            enclose_tiles(block, p, n, aspect, coarse) for n in track([r, cell.q], "Gram matrices")
        ]
    for part, a, b in zip(parts_of(block, p, aspect), *grams, strict=True):
        with working_precision(coarse.precisions.outer):
            if known > 1 and has_floor(a, b, part.kept, known / coarse_stretch):
                continue
            top, floor = prove_gap(a, b, part.kept)
        fine = progression_shifts(r, aspect, max(bits + 1, COARSE_BITS), guard)
        stretch = stretch_of(fine.error, fine.error)
        times = partial(enclose_products, block, part, cell, fine)
        found = enclose_top(
            times, floor, Fraction(top.middle) * coarse_stretch * stretch, top, bits
        )
        yield (peak := _peak_at(block, part, found, 1 / stretch, stretch))
        known = max(known, peak.lower)


def _peak_at(
    block: Block, part: Part, found: Attainment, shrink: Fraction, stretch: Fraction
) -> Peak:
    lower, upper = found.lower * shrink, found.upper * stretch

    def attain() -> Load:
        return np.array([endpoints(x)[0] for x in found.vector]), lower, upper

    return Peak(block, part, lower, upper, attain)


def _peaks_of_pencils(
    block: Block, cell: Cell, bits: int, guard: int, known: Fraction
) -> Iterator[Peak]:
    """Each part's peak, unless that is proven below `known` or below an earlier part's."""
    parts = parts_of(block, cell.p, cell.aspect)
    for part, pencil in zip(parts, _enclose_pencils(block, cell, bits, guard), strict=True):
        if known > 1 and _is_below(pencil, known):
            continue
        yield (peak := _peak_of(block, part, pencil, bits, guard))
        known = max(known, peak.lower)


def _is_below(pencil: Pencil, bound: Fraction) -> bool:
    a, b, bound = pencil.gram_r, pencil.gram_q, bound / pencil.stretch
    if a.nrows() >= _MIN_ORDER and has_floor(one_tile(a), one_tile(b), np.arange(a.nrows()), bound):
        return True
    return is_proven_below(a, b, bound)


def _peak_of(block: Block, part: Part, pencil: Pencil, bits: int, guard: int) -> Peak:
    a, b, shrink, stretch = pencil
    if a.nrows() >= max(_MIN_ORDER, bits // 24):
        with suppress(TooFewBits):
            return _peak_at(block, part, enclose_largest(a, b, bits), shrink, stretch)
    low, high, *_ = enclose_eigenvalue(a, b, a.nrows() - 1, bits, guess=1)
    attain = partial(_attain, pencil, high, bits // 2 + guard)
    return Peak(block, part, low * shrink, high * stretch, attain)


def _attain(pencil: Pencil, above: Fraction, bits: int) -> Load:
    vector = approx_eigenvector(pencil.gram_r, pencil.gram_q, to_ball(above), bits)
    row = to_balls(vector[np.newaxis])
    quotient = congruence(row, pencil.gram_r)[0, 0] / congruence(row, pencil.gram_q)[0, 0]
    lower, upper = endpoints(quotient)
    return vector, lower * pencil.shrink, upper * pencil.stretch


def _enclose_pencils(block: Block, cell: Cell, bits: int, guard: int) -> list[Pencil]:
    (grams_r, error_r), (grams_q, error_q) = (
        _enclose_grams(block, cell, n, bits, guard)
        for n in track([cell.r, cell.q], "Gram matrices")
    )
    factors = 1 / stretch_of(error_q, error_r), stretch_of(error_r, error_q)
    return [Pencil(*grams, *factors) for grams in zip(grams_r, grams_q, strict=True)]


def _enclose_grams(block: Block, cell: Cell, n: int | float, bits: int, guard: int) -> Grams:
    if isinstance(n, int):
        return enclose_discrete_grams(block, cell.p, n, cell.aspect, bits, guard)
    from exactsat.saturation.continuous import enclose_continuous_grams

    return enclose_continuous_grams(block, cell.p, cell.aspect, bits + guard), arb(0)
