"""S² as the largest eigenvalue of any part of any block: by the cheapest route that proves it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import endpoints, to_ball
from exactsat.errors import TooFewBits
from exactsat.linalg.approx.dense import approx_eigenvector
from exactsat.linalg.balls import congruence, to_balls
from exactsat.linalg.gap import Attainment, enclose_largest, has_floor
from exactsat.linalg.inertia import enclose_eigenvalue, is_proven_below
from exactsat.linalg.tiles import one_tile
from exactsat.messages import track
from exactsat.saturation.blocks import Block, LineBlock, Part, blocks_of, parts_of
from exactsat.saturation.cell import Cell
from exactsat.saturation.discrete import enclose_discrete_grams
from exactsat.saturation.gap import enclose_by_gap, is_worth_a_gap
from exactsat.saturation.limits import needs_a_gap, require_affordable_without_gap

_MIN_ORDER = 16  # Of a pencil for which a gap is quicker than its inertia.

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
                found = enclose_by_gap(block, cell, bits, guard, lower)
                peaks = [_peak_at(block, *pair) for pair in found]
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


def _peak_at(block: Block, part: Part, found: Attainment) -> Peak:
    def attain() -> Load:
        return np.array([endpoints(x)[0] for x in found.vector]), found.lower, found.upper

    return Peak(block, part, found.lower, found.upper, attain)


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
            vector, low, high = enclose_largest(a, b, bits)
            return _peak_at(block, part, Attainment(vector, low * shrink, high * stretch))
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
    (grams_r, ball_r), (grams_q, ball_q) = (
        _enclose_grams(block, cell, n, bits, guard)
        for n in track([cell.r, cell.q], "Gram matrices")
    )
    error_r, error_q = endpoints(ball_r)[1], endpoints(ball_q)[1]
    if max(error_r, error_q) >= 1:
        raise TooFewBits("the shifts do not cover the spectrum")
    factors = (1 - error_q) / (1 + error_r), (1 + error_q) / (1 - error_r)
    return [Pencil(*grams, *factors) for grams in zip(grams_r, grams_q, strict=True)]


def _enclose_grams(block: Block, cell: Cell, n: int | float, bits: int, guard: int) -> Grams:
    if isinstance(n, int):
        return enclose_discrete_grams(block, cell.p, n, cell.aspect, bits, guard)
    from exactsat.saturation.continuous import enclose_continuous_grams

    return enclose_continuous_grams(block, cell.p, cell.aspect, bits + guard), arb(0)
