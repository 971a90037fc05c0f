"""An eigenvalue that floats cannot tell from its neighbours, from Lemma 4's counts on either side.

Only `_bracket` concludes. All else chooses the points at which to count, and any would do.
"""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from flint import arb

from exactsat.arithmetic.intervals import Interval, shortened
from exactsat.arithmetic.precision import endpoints, working_precision
from exactsat.errors import TooFewBits, Undecided
from exactsat.linalg.pencils.spectrum import AtBitCap, Goal, from_definite, to_definite
from exactsat.linalg.sparse.pencil import ScaledPencil
from exactsat.linalg.sparse.pivots import Inertia, enclose_inertia, exact_inertia

COUNTS_PER_EIGENVALUE = 60

_MAX_SPARE_BITS = 2**14
_TIE_BITS = 90  # A bracket this narrow around a zero or a tie is worth an exact count there.
_CROWD_BITS = 30
_OFFSET = Fraction(1021, 1024)  # Keeps the points off round numbers, where pivots tend to vanish.


class _Count(NamedTuple):
    point: Fraction
    inertia: Inertia


class Bisection:
    """For a pencil with a definite C, and the `shift` of `to_definite`."""

    def __init__(self, pencil: ScaledPencil, shift: Fraction | None, cap: int) -> None:
        self.pencil, self.shift, self.cap = pencil, shift, cap
        self.counts: list[_Count] = []
        self.spare_bits = 128  # For the growth of the radii.

    def enclose(self, index: int, goal: Goal) -> Interval:
        reach, gain, best = _OFFSET, 1, None
        sightings: Counter[Fraction] = Counter()
        while True:
            if (bracket := self._bracket(index)) is None:
                self._count(-reach, reach)
                self._count(reach * _OFFSET, reach)
                reach *= 2 + int(reach)
                continue
            low, high = (count.point for count in bracket)
            with suppress(TooFewBits):
                ends = Interval(low * self.pencil.unit, high * self.pencil.unit)
                best = shortened(from_definite(ends, self.shift))
                if goal.is_met(*best):
                    return best
                tie = goal.obstacle(*best)
                if best.holds(tie) and _bits(high - low) > _TIE_BITS:
                    sightings[tie] += 1
                    if sightings[tie] == 2:  # It has outlasted a step.
                        point = to_definite(tie, self.shift) / self.pencil.unit
                        self._count_at_tie(point, high - low)
                        continue
            if low == high or _bits(high - low) > self.cap:
                raise AtBitCap(f"{goal.question} is undecided at the cap of {self.cap} bits", best)
            gain = self._narrow(index, *bracket, min(gain, self.cap // 8))

    def is_crowded(self, index: int) -> bool:
        """Whether earlier counts have closed in on it already, with others."""
        bracket = self._bracket(index)
        return bracket is not None and bracket[1].point - bracket[0].point < 2.0**-_CROWD_BITS

    def _bracket(self, index: int) -> tuple[_Count, _Count] | None:
        """The nearest points with fewer than `index` eigenvalues below, and so many not above."""
        lows = [x for x in self.counts if x.inertia.negative < index]
        highs = [x for x in self.counts if x.inertia.negative + x.inertia.zero >= index]
        point = attrgetter("point")
        return (max(lows, key=point), min(highs, key=point)) if lows and highs else None

    def _narrow(self, index: int, low: _Count, high: _Count, gain: int) -> int:
        """Try to win `gain` bits around the zero of the determinant's secant: the next gain."""
        width = high.point - low.point
        if gain <= 1:
            self._count(low.point + width * _OFFSET / 2, width)
            return 2
        step = width / 2**gain
        guess = low.point + step * (int(_approx_share(low, high, gain) * 2**gain) + _OFFSET / 2)
        is_below = self._count(guess, step) < index
        distance = step if is_below else -step
        while low.point < guess + distance < high.point:
            if (self._count(guess + distance, step) < index) != is_below:
                break
            distance *= 8
        return 2 * gain if abs(distance) == step else gain // 2

    def _count(self, point: Fraction, scale: Fraction) -> int:
        """How many eigenvalues lie below the point, or one that is much nearer than `scale`."""
        while self.spare_bits <= _MAX_SPARE_BITS:
            with suppress(TooFewBits):
                return self._count_in_balls(point, scale)
            self.spare_bits, point = 2 * self.spare_bits, point + scale / 2**12
        raise Undecided("the pivots stay undecided")

    def _count_in_balls(self, point: Fraction, scale: Fraction) -> int:
        with working_precision(self.spare_bits + 2 * max(_bits(scale), 0)):
            entries, unit = self.pencil.shifted(point), Fraction(1, point.denominator)
            self.counts.append(_Count(point, enclose_inertia(self.pencil.pattern, entries, unit)))
        return self.counts[-1].inertia.negative

    def _count_at_tie(self, point: Fraction, scale: Fraction) -> None:
        try:
            self._count_in_balls(point, scale)
        except TooFewBits:
            inertia = exact_inertia(self.pencil.pattern, self.pencil.shifted(point))
            self.counts.append(_Count(point, inertia._replace(approx_determinant=arb(0))))


def _approx_share(low: _Count, high: _Count, bits: int) -> Fraction:
    """Where the determinant vanishes between them, if all its zeros there are one multiple zero."""
    with working_precision(bits + 64):
        left, right = (abs(x.inertia.approx_determinant.mid()) for x in (low, high))
        if left == 0 or right == 0:
            return Fraction(1, 2)
        ratio = (right / left).root(max(high.inertia.negative - low.inertia.negative, 1))
        return min(endpoints((1 / (1 + ratio)).mid())[0], 1 - Fraction(1, 2**bits))


def _bits(width: Fraction) -> int:
    return width.denominator.bit_length() - width.numerator.bit_length()
