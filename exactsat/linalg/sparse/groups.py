"""Lemma 3: groups of eigenvalues with proven indices, and their enclosures by Lemma 2."""

from contextlib import suppress
from copy import copy
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from exactsat.arithmetic.intervals import Interval
from exactsat.errors import TooFewBits
from exactsat.linalg.approx.guesses import Layout, Scout
from exactsat.linalg.approx.refinement import Refiner
from exactsat.linalg.approx.shifts import Factoriser
from exactsat.linalg.sparse.counts import AT_LEAST, AT_MOST, count_below
from exactsat.linalg.sparse.pencil import ScaledPencil
from exactsat.linalg.sparse.ritz import FixedPoint, Ritz, multiply
from exactsat.linalg.sparse.ties import proves_multiplicity
from exactsat.messages import track

_MAX_STALLS = 3
_MAX_FIRST_STEPS = 40  # With a wall on an eigenvalue, ρ would shrink for ever and d with it.


class Group:
    """Vectors for the eigenvalues `indices`, with d > 2ρ at all times.

    So the walls hold at least that many eigenvalues. All else holds once Lemma 3 has shown that
    they hold just these, which `Isolator` does before it hands a group out.
    """

    def __init__(
        self, owner: "Isolator", indices: range, walls: Interval, refiner: Refiner
    ) -> None:
        self.pencil, self.least_mass = owner.pencil, owner.least_mass
        self.indices, self.walls, self.refiner = indices, walls, refiner
        self.ritz = Ritz(self.pencil, self.least_mass, refiner.approx_start())
        self.steps = 0
        self._exact: dict[int, Fraction] = {}
        while not self._is_apart(self.ritz):
            if self.steps > _MAX_FIRST_STEPS:
                raise TooFewBits("the vectors do not come clear of the walls")
            self.ritz = self._better()

    def refine(self) -> None:
        """At least halve ρ. TooFewBits if floats cannot."""
        better = self._better()
        if not self._is_apart(better):
            raise TooFewBits("the vectors drift to other eigenvalues")
        self.ritz = better

    @property
    def sine(self) -> Fraction:
        """A bound on the sine of the largest angle between span X and the true eigenspace."""
        return self.ritz.rho / self.ritz.distance(self.walls)

    @property
    def accuracy(self) -> int:
        """About how many bits of the vectors are right. The eigenvalues have twice as many."""
        return int(1 / self.sine).bit_length() if self.sine else self.ritz.x.bits

    def enclose(self, index: int) -> Interval:
        """Bounds on an eigenvalue of the group. They lie strictly between the walls."""
        if index in self._exact:
            return Interval(self._exact[index], self._exact[index])
        rho, distance = self.ritz.rho, self.ritz.distance(self.walls)
        radius = rho * rho / (distance - rho)
        # The copies of a multiple eigenvalue have a spread of up to this, so they are not split.
        tolerance = len(self.indices) * radius or distance / 4**self.ritz.x.bits
        low, high = self.ritz.enclose_value(index - self.indices[0], tolerance)
        return Interval(low - radius, high + radius)

    def try_exact(self, index: int, point: Fraction) -> None:
        """If the point's multiplicity reaches the number of eigenvalues that may equal it, all do.

        These lie around `index`, up to neighbours that are proven below and above the point.
        """
        if not self.walls.lower < point < self.walls.upper:
            return
        first = last = index
        while first - 1 in self.indices and self.enclose(first - 1).upper >= point:
            first -= 1
        while last + 1 in self.indices and self.enclose(last + 1).lower <= point:
            last += 1
        if proves_multiplicity(self.pencil, self.ritz, point, last - first + 1, self.accuracy):
            self._exact |= dict.fromkeys(range(first, last + 1), point)

    def part(self, indices: range, mixture: FixedPoint) -> "Group":
        """The group of the vectors X · mixture, for some of the indices. TooFewBits if d <= 2ρ.

        Its walls are bounds on the neighbours, so no other eigenvalue lies between them.
        """
        below, above = indices[0] - 1, indices[-1] + 1
        low = self.enclose(below).upper if below in self.indices else self.walls.lower
        high = self.enclose(above).lower if above in self.indices else self.walls.upper
        x = self.ritz.x
        mixed = FixedPoint(multiply(x.integers, mixture.integers), x.bits + mixture.bits)
        part = copy(self)
        part.indices, part.walls = indices, Interval(low, high)
        part.ritz = Ritz(self.pencil, self.least_mass, mixed)
        if not part._is_apart(part.ritz):
            raise TooFewBits("the vectors are not yet told from their neighbours")
        return part

    def _is_apart(self, ritz: Ritz) -> bool:
        return ritz.size == len(self.indices) and ritz.distance(self.walls) > 2 * ritz.rho

    def _better(self) -> Ritz:
        ritz = self.ritz
        for _ in range(_MAX_STALLS):
            x = self.refiner.approx_step(ritz.x, ritz.residual)
            ritz = Ritz(self.pencil, self.least_mass, x)
            self.steps += 1
            is_hopeless = ritz.distance(self.walls) < -ritz.rho and ritz.rho < ritz.spread
            is_lost = not self.walls.lower - ritz.rho < ritz.mean < self.walls.upper + ritz.rho
            if is_hopeless or is_lost:
                break
            if 2 * ritz.rho < self.ritz.rho or ritz.rho == 0 and self._is_apart(ritz):
                return ritz
        raise TooFewBits("float64 cannot improve the eigenvectors")


class Isolator:
    """For a pencil with C ⪰ least_mass · I whose eigenvalues past the first `count` are all 0.

    If there are such, the first `count` must be negative. `origin` is a hint: see `TriedShifts`.
    """

    def __init__(
        self, pencil: ScaledPencil, least_mass: Fraction, count: int, origin: float
    ) -> None:
        self.pencil, self.least_mass, self.count = pencil, least_mass, count
        self.scouts = [Scout(pencil, count, origin, sign) for sign in (1, -1)]
        self.factoriser = Factoriser(pencil.approx_h, pencil.approx_c)

    @np.errstate(all="ignore")  # Guesses may overflow; the lemmas then reject them.
    def isolate(self, first: int, last: int) -> list[Group]:
        """Groups with proven indices, among them `first` or `last`, and often all between."""
        self.factoriser.release()
        scout = self.scouts[first + last > self.count + 1]
        for attempt, layout in enumerate(scout.approx_layouts(first, last)):
            with suppress(TooFewBits):
                return self._proven_groups(layout, care=4.0**attempt)
        raise TooFewBits("no group was proven")

    def _proven_groups(self, layout: Layout, care: float) -> list[Group]:
        if not np.isfinite(layout.walls).all():
            raise TooFewBits("a wall is past the range of float64")
        walls = list(map(Fraction, layout.walls))
        ends = list(accumulate((len(x.values) for x in layout.groups), initial=layout.below))
        self._prove_counts(layout, walls, ends[0], ends[-1], care)
        parts = list(zip(layout.groups, pairwise(walls), pairwise(ends), strict=True))
        groups = []
        for guesses, (low, high), (start, stop) in track(parts, "groups"):
            gap = min(guesses.values[0] - float(low), float(high) - guesses.values[-1])
            if not gap > 0:
                raise TooFewBits("a wall is not in a gap")
            refiner = Refiner(self.factoriser, guesses, gap)
            groups.append(Group(self, range(start + 1, stop + 1), Interval(low, high), refiner))
        return groups

    def _prove_counts(
        self, layout: Layout, walls: list[Fraction], p: int, q: int, care: float
    ) -> None:
        """At least p eigenvalues lie below the lowest wall, and at most q below the highest."""
        if self.count < self.pencil.pattern.size and walls[-1] > 0:
            raise TooFewBits("a wall lies past the finite eigenvalues")
        first, last = layout.groups[0], layout.groups[-1]
        if q < self.count and count_below(self.pencil, walls[-1], AT_MOST, last, care) > q:
            raise TooFewBits("an eigenvalue may have been missed")
        if p > 0 and count_below(self.pencil, walls[0], AT_LEAST, first, care) < p:
            raise TooFewBits("an eigenvalue may have been missed")
