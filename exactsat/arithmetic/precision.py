"""Working precision, exact conversions to and from balls, and the ladder of precisions."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from operator import attrgetter
from typing import TypeVar

import numpy as np
from flint import arb, ctx, fmpq

from exactsat.arithmetic.arguments import read_integer
from exactsat.arithmetic.forks import in_each_child
from exactsat.errors import TooFewBits, Undecided

MAX_BITS = 200_000
SPARE_BITS = 5

Result = TypeVar("Result")

# flint keeps one precision for all threads, so they take turns.
_turn = threading.RLock()
_outer_precisions: list[int] = []  # Of the blocks that are running; the first is the user's.


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Run the block with `flint.ctx.prec = bits` and `quiet_floats`; restore both afterwards."""
    with _turn, quiet_floats():
        _outer_precisions.append(ctx.prec)
        try:
            ctx.prec = max(bits, 2)
            yield
        finally:
            ctx.prec = _outer_precisions.pop()


@contextmanager
def quiet_floats() -> Iterator[None]:
    """A block or function whose floats may underflow or overflow, whatever `numpy.seterr` says."""
    with np.errstate(all="ignore"):
        yield


def _end_the_turn_of_a_lost_thread() -> None:
    global _turn
    if _turn.acquire(blocking=False):  # It is nobody's turn, or that of the thread that forked.
        _turn.release()
        return
    _turn = threading.RLock()
    while _outer_precisions:
        ctx.prec = _outer_precisions.pop()


in_each_child(_end_the_turn_of_a_lost_thread)


def to_fmpq(x: Fraction | int) -> fmpq:
    return fmpq(x.numerator, x.denominator)


def to_fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def to_ball(x: Fraction | int) -> arb:
    """A ball that contains x, at the working precision."""
    return arb(to_fmpq(x))


def endpoints(ball: arb) -> tuple[Fraction, Fraction]:
    """The exact ends of a ball. TooFewBits if it is not finite."""
    if not ball.is_finite():
        raise TooFewBits("a ball is not finite")
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return to_fraction(middle - radius), to_fraction(middle + radius)


def enclose_sqrt(lower: Fraction, upper: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    """Bounds on the square root of every number in [lower, upper], to within 2^-bits."""
    unit = 1 << bits
    below = math.isqrt(math.floor(max(lower, Fraction(0)) * unit * unit))
    above = math.isqrt(math.ceil(upper * unit * unit))
    if above * above < upper * unit * unit:
        above += 1
    return Fraction(below, unit), Fraction(above, unit)


def enclose_relative_sqrt(lower: Fraction, upper: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    """As `enclose_sqrt`, to within about 2^-bits of the root of `upper`, however small that is."""
    smallness = upper.denominator.bit_length() - upper.numerator.bit_length()
    return enclose_sqrt(lower, upper, bits + max(smallness // 2 + 1, 0))


def bits_for(digits: int) -> int:
    """The relative accuracy at which `digits` digits are decided, unless a tie is near."""
    return math.ceil(digits * math.log2(10)) + SPARE_BITS


def read_max_bits(value: object) -> int | None:
    return None if value is None else read_integer(value, "max-bits", 2, MAX_BITS)


def refine(
    enclose: Callable[[int], Result],
    first_bits: int,
    max_bits: int | None = None,
    *,
    settled: Callable[[Result], bool] = attrgetter("decided"),
    question: str = "the rounding",
    known: Result | None = None,
) -> Result:
    """The first of enclose(first_bits), enclose(2 * first_bits), ... that is `settled`.

    `enclose` may raise TooFewBits. After the attempt at `max_bits` (default: four times the
    first, plus 256), Undecided carries the last enclosure, or `known` if there was none.
    """
    cap = 4 * first_bits + 256 if max_bits is None else max_bits
    bits, best = min(first_bits, cap), known
    while True:
        with suppress(TooFewBits):
            best = enclose(bits)
            if settled(best):
                return best
        if bits >= cap:
            raise Undecided(f"{question} is undecided at the cap of {cap} bits", best)
        bits = min(2 * bits, cap)
