"""A block's largest eigenvalues, from Gram matrices of low accuracy and products with a vector.

docs/proofs/gap.md has the argument.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from exactsat.arithmetic.precision import endpoints, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.gap import Attainment, enclose_top, has_floor, prove_gap
from exactsat.messages import track
from exactsat.saturation.blocks import AreaBlock, EdgeBlock, Part, parts_of
from exactsat.saturation.cell import Cell
from exactsat.saturation.discrete import enclose_tiles
from exactsat.saturation.products import enclose_products
from exactsat.saturation.shifts import Shifts, aspect_guard, progression_shifts

COARSE_BITS, _COARSE_GUARD = 34, 28
_MIN_DEGREE = 48


def is_worth_a_gap(cell: Cell, bits: int) -> bool:
    return isinstance(cell.r, int) and cell.p >= max(_MIN_DEGREE, bits // 2)


def enclose_by_gap(
    block: EdgeBlock | AreaBlock, cell: Cell, bits: int, guard: int, known: Fraction
) -> Iterator[tuple[Part, Attainment]]:
    """Each part with its largest true eigenvalue, unless that is proven below `known` or below
    an earlier part's. TooFewBits if no gap is proven."""
    p, r, aspect = cell.p, int(cell.r), cell.aspect
    coarse = progression_shifts(r, aspect, COARSE_BITS, _COARSE_GUARD + aspect_guard(aspect))
    with working_precision(coarse.precisions.outer):
        grams = [
            enclose_tiles(block, p, n, aspect, coarse) for n in track([r, cell.q], "Gram matrices")
        ]
    for part, a, b in zip(parts_of(block, p, aspect), *grams, strict=True):
        with working_precision(coarse.precisions.outer):
            if known > 1 and has_floor(a, b, part.kept, known / _stretch(coarse)):
                continue
            top, floor = prove_gap(a, b, part.kept)
        fine = progression_shifts(r, aspect, max(bits + 1, COARSE_BITS), guard)
        least = Fraction(top.middle) * _stretch(coarse) * _stretch(fine)
        times = partial(enclose_products, block, part, cell, fine)
        vector, lower, upper = enclose_top(times, floor, least, top, bits)
        yield part, Attainment(vector, lower / _stretch(fine), upper * _stretch(fine))
        known = max(known, lower / _stretch(fine))


def _stretch(shifts: Shifts) -> Fraction:
    """The greatest ratio between a load's quotient in (R̃_r, R̃_q) and its true one."""
    if (error := endpoints(shifts.error)[1]) >= 1:
        raise TooFewBits("the shifts do not cover the spectrum")
    return (1 + error) / (1 - error)
