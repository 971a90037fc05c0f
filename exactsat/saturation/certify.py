"""A saturation coefficient to N correctly rounded digits."""

import math
from fractions import Fraction

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.precision import (
    bits_for,
    enclose_sqrt,
    read_max_bits,
    refine,
    working_precision,
)
from exactsat.arithmetic.shown import read_view
from exactsat.errors import Undecided
from exactsat.messages import forecast
from exactsat.quantities.showing import show_one
from exactsat.saturation.cell import Aspect, Cell, read_cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import degenerate_coefficient
from exactsat.saturation.limits import require_affordable
from exactsat.saturation.peaks import enclose_square
from exactsat.saturation.problems import Edges
from exactsat.saturation.shifts import aspect_guard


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
        square, _ = enclose_square(cell, bits, guard)
    return Coefficient._of(cell, *enclose_sqrt(*square, bits + 8), digits)


def guard_bits(cell: Cell, bits: int) -> int:
    """Enough for the spread of scales in the Gram matrices. It grows as the ladder climbs."""
    spread = 3 * (cell.p + 1).bit_length() + aspect_guard(cell.aspect)
    return 7 + spread + max(bits // 16, 70 - bits)
