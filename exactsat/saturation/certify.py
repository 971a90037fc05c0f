"""A saturation coefficient to N correctly rounded digits."""

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.precision import (
    bits_for,
    enclose_sqrt,
    endpoints,
    read_max_bits,
    refine,
    working_precision,
)
from exactsat.arithmetic.shown import read_view
from exactsat.errors import TooFewBits, Undecided
from exactsat.linalg.inertia import enclose_eigenvalue, is_proven_below
from exactsat.messages import forecast, track
from exactsat.quantities.showing import show_one
from exactsat.saturation.blocks import Block, blocks_of
from exactsat.saturation.cell import Aspect, Cell, read_cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import degenerate_coefficient
from exactsat.saturation.discrete import enclose_discrete_grams
from exactsat.saturation.limits import require_affordable
from exactsat.saturation.problems import Edges

Grams = tuple[list[arb_mat], arb]  # The diagonal blocks of R̃, and its relative error η.


class Part(NamedTuple):
    """One pencil of a block. For each of its loads, the true ratio of the squared dual norms lies
    between `shrink` and `stretch` times that of these Gram matrices."""

    block: Block
    number: int
    gram_r: arb_mat
    gram_q: arb_mat
    shrink: Fraction
    stretch: Fraction


def certify(
    problem: str,
    p: int | str,
    q: int | str,
    r: int | float | str = "2q",
    *,
    digits: int = 30,
    aspect: Aspect = 1,
    dirichlet: Edges | None = None,
    max_bits: int | None = None,
    round: str = "nearest",
    squared: bool = False,
) -> Coefficient:
    """The saturation coefficient S, enclosed tightly enough to fix `digits` significant digits.

    S is the largest ratio, over the problem's loads of degree p, of the dual norms over the test
    functions of degree r and of degree q. `q` may be a rule in p, and `r` a rule in q and p,
    or `math.inf` for the true coefficient.
    Raises InputError for a bad request, and Undecided if an accuracy of `max_bits` bits does
    not settle the rounding. With `round` "up" or "down", the digits keep to that side; with
    `squared`, the enclosure is that of S².

    >>> print(certify("A2", p=4, q=8, r=16, digits=12))
    1.01203936279
    """
    cell = read_cell(problem, p, q, r, aspect, dirichlet)
    view = read_view(round, squared)
    return show_one(cell, certify_cell(cell, read_digits(digits), read_max_bits(max_bits)), view)


def certify_cell(cell: Cell, digits: int, max_bits: int | None = None) -> Coefficient:
    """`certify`, for input that has been read."""
    if (degenerate := degenerate_coefficient(cell, digits)) is not None:
        return degenerate
    forecast(require_affordable(cell, bits_for(digits), digits))
    try:
        return refine(
            lambda bits: enclose_coefficient(cell, digits, bits),
            bits_for(digits),
            max_bits,
            known=Coefficient._of(cell, Fraction(1), math.inf, digits),
        )
    except Undecided:
        from exactsat.saturation.exact import exact_coefficient, within_exact_limits

        if max_bits is not None or not within_exact_limits(cell):
            raise
        # No ball can settle a tie, such as S = 1.25 to two digits.
        tie = exact_coefficient(cell, digits)
        return Coefficient._of(cell, tie.lower, tie.upper, digits)


def enclose_coefficient(
    cell: Cell, digits: int, bits: int, guard: int | None = None
) -> Coefficient:
    """One attempt at a finite S, aiming at `bits` bits with `guard` more against rounding."""
    if guard is None:
        guard = guard_bits(cell, bits)
    with working_precision(bits + guard):
        square, _ = enclose_parts(cell, bits, guard)
    return Coefficient._of(cell, *enclose_sqrt(*square, bits + 8), digits)


def enclose_parts(
    cell: Cell, bits: int, guard: int
) -> tuple[tuple[Fraction, Fraction], Part | None]:
    """Bounds on S², and the part with the highest lower bound, if there are loads."""
    lower = upper = Fraction(1)
    highest = None
    for block in track(blocks_of(cell), "blocks"):
        for part in _parts_of(block, cell, bits, guard):
            pencil = part.gram_r, part.gram_q
            if lower > 1 and is_proven_below(*pencil, lower / part.stretch):
                continue
            low, high, *_ = enclose_eigenvalue(*pencil, part.gram_r.nrows() - 1, bits, guess=1)
            if highest is None or low * part.shrink > lower:
                highest = part
            lower, upper = max(lower, low * part.shrink), max(upper, high * part.stretch)
    return (lower, upper), highest


def guard_bits(cell: Cell, bits: int) -> int:
    """Enough for the spread of scales in the Gram matrices. It grows as the ladder climbs."""
    stretch = math.ceil(max(cell.aspect, 1 / cell.aspect)) - 1
    return 7 + 3 * (cell.p + 1).bit_length() + 2 * stretch.bit_length() + max(bits // 16, 70 - bits)


def _parts_of(block: Block, cell: Cell, bits: int, guard: int) -> list[Part]:
    (grams_r, ball_r), (grams_q, ball_q) = (
        _enclose_grams(block, cell, n, bits, guard)
        for n in track([cell.r, cell.q], "Gram matrices")
    )
    error_r, error_q = endpoints(ball_r)[1], endpoints(ball_q)[1]
    if max(error_r, error_q) >= 1:
        raise TooFewBits("the shifts do not cover the spectrum")
    factors = (1 - error_q) / (1 + error_r), (1 + error_q) / (1 - error_r)
    pencils = enumerate(zip(grams_r, grams_q, strict=True))
    return [Part(block, number, *pencil, *factors) for number, pencil in pencils]


def _enclose_grams(block: Block, cell: Cell, n: int | float, bits: int, guard: int) -> Grams:
    if isinstance(n, int):
        return enclose_discrete_grams(block, cell.p, n, cell.aspect, bits, guard)
    from exactsat.saturation.continuous import enclose_continuous_grams

    return enclose_continuous_grams(block, cell.p, cell.aspect, bits + guard), arb(0)
