"""Groups of float eigenpairs with walls between them, for Lemma 3 to accept or not. Unproven."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigsh

from exactsat.errors import TooFewBits
from exactsat.linalg.approx.shifts import GROUP_TOO_LARGE, Factoriser, TriedShifts
from exactsat.linalg.limits import MAX_GROUP
from exactsat.linalg.sparse.counts import Guesses
from exactsat.linalg.sparse.pencil import ScaledPencil
from exactsat.linalg.sparse.slack import U

_SPARE_PAIRS = 2  # Past the last wanted one, to find a gap for the wall.
_SMALL_GROUP = 8  # A larger one is counted before Lanczos looks for the rest of it.
_MAX_RESTARTS = 12
_NOISE_FACTOR = 200
_SIGHT = 2.0**34  # Values so much farther from the shift than the nearest are mostly rounding.
_WIDTHS_PER_GAP = 32  # A step of refinement gains about this factor, at least.
_MAX_ROUNDS, _MAX_SETBACKS = 80, 10
_WALL_SHARES = (0.47, 0.58, 0.37)


class Layout(NamedTuple):
    """Group k lies between walls k and k + 1, and `below` eigenvalues lie below them all."""

    below: int
    walls: list[float]
    groups: list[Guesses]


class Scout:
    """Looks upward from a shift, in sign · H. The sign -1 serves the top of the spectrum.

    The first `count` eigenvalues of (H, C) are the finite ones; any others are 0.
    """

    def __init__(self, pencil: ScaledPencil, count: int, origin: float, sign: int) -> None:
        self.size, self.sign = pencil.pattern.size, sign
        self.factoriser = Factoriser(sign * pencil.approx_h, pencil.approx_c)
        end = 0.0 if count < self.size else math.inf
        floor, ceiling = (-math.inf, end) if sign > 0 else (-end, math.inf)
        self.bottom, self.top = (0, count) if sign > 0 else (self.size - count, self.size)
        self.shifts = TriedShifts(self.factoriser, origin if sign > 0 else 0.0, floor, ceiling)
        self.random = np.random.default_rng(1)

    def approx_layouts(self, first: int, last: int) -> Iterator[Layout]:
        """Proposals for eigenvalues `first` to `last`, or for those nearest the scout's end.

        Asking for another says that the last one failed.
        """
        if self.sign > 0:
            yield from self._layouts(first, last)
            return
        for below, walls, groups in self._layouts(self.size + 1 - last, self.size + 1 - first):
            mirrored = [Guesses(-values[::-1], vectors[:, ::-1]) for values, vectors in groups]
            inside = sum(len(group.values) for group in groups)
            yield Layout(self.size - below - inside, [-w for w in walls[::-1]], mirrored[::-1])

    def _layouts(self, first: int, last: int) -> Iterator[Layout]:
        shift, setbacks, missing = self.shifts.below(first), 0, 0
        pool = Guesses(np.zeros(0), np.zeros((self.size, 0)))
        for _ in range(_MAX_ROUNDS):
            below = self.shifts.count(shift)
            pool = _selected(pool, pool.values > shift)
            known, left = len(pool.values), self.top - below - len(pool.values)
            if setbacks > _MAX_SETBACKS or known > 2 * MAX_GROUP + last - first + 50:
                break
            wanted = min(max(last - below - known + _SPARE_PAIRS, missing), left)
            pool = self._extended(pool, shift, wanted)
            found = len(pool.values) - known
            if below + len(pool.values) < first or missing and left > 0 and not found:
                shift, missing = self.shifts.closer(first, 6), 0
                setbacks += 1
                continue
            noise = self._approx_noise(pool, shift) * 4.0**setbacks
            cuts = _cuts(pool.values, noise)
            if found == wanted < left and cuts[-2] < min(last - below, len(pool.values)):
                missing = max(cuts[-1] - cuts[-2], _SPARE_PAIRS)  # The last group may go on.
                if missing > _SMALL_GROUP:
                    reach = pool.values[-1] + _room(pool.values, noise, *cuts[-2:])
                    _require_small(self._approx_count(reach) - below - cuts[-2])
                continue
            room = _room(pool.values, noise, 0, cuts[1])
            if setbacks:  # Factors at a wall right beside an eigenvalue may be too poor to count.
                room = max(room, float(np.ptp(pool.values)) / 64)
            if below > self.bottom and first - below <= cuts[1] and pool.values[0] - shift < room:
                shift, missing = shift - 4 * room, 0
                setbacks += 1
                continue
            layout = self._layout(pool, noise, shift, range(first, last + 1), setbacks)
            self.factoriser.release()
            yield layout
            missing = self._approx_missing(layout, below, pool)
            setbacks += not missing or missing > MAX_GROUP
            missing = min(missing, MAX_GROUP)
        raise TooFewBits("float64 cannot tell it from its neighbours")

    def _extended(self, pool: Guesses, shift: float, wanted: int) -> Guesses:
        """The pool with up to `wanted` more pairs, the nearest above the shift that it lacks."""
        wanted = min(wanted, self.size - 2)
        if wanted <= 0:
            return pool
        h, c = self.factoriser.h, self.factoriser.c
        images = c @ pool.vectors

        def deflated_solve(load: np.ndarray) -> np.ndarray:
            solution = self.factoriser.approx_solve(shift, load - images @ (load @ pool.vectors))
            return solution - pool.vectors @ (solution @ images)

        # ARPACK's tolerance is absolute for small values, so the operator gets a norm of about 1.
        start = self.random.standard_normal(self.size)
        scale = abs(start).max() / abs(deflated_solve(c @ start)).max()
        if not 0 < scale < math.inf:
            return pool
        inverse = LinearOperator(h.shape, lambda load: scale * deflated_solve(load), dtype=float)
        settings = {"v0": start, "maxiter": _MAX_RESTARTS, "tol": 1e-14, "OPinv": inverse}
        try:
            offsets, vectors = eigsh(h, wanted, c, 0.0, "LA", **settings)
        except ArpackNoConvergence as partial:
            offsets, vectors = partial.eigenvalues, partial.eigenvectors
        except ArpackError:
            return pool
        if not len(offsets):
            return pool
        new = Guesses(shift + scale * offsets, vectors)
        is_new = abs(images.T @ new.vectors).sum(axis=0) < 1e-3
        highest = self.shifts.ceiling - self._approx_noise(new, shift)
        new = _selected(new, is_new & (shift < new.values) & (new.values < highest))
        both = Guesses(np.append(pool.values, new.values), np.hstack([pool.vectors, new.vectors]))
        both = _selected(both, np.argsort(both.values))
        distances = both.values - shift
        return _selected(both, distances < _SIGHT * distances.min(initial=math.inf))

    def _approx_noise(self, pairs: Guesses, shift: float) -> np.ndarray:
        """How far the rounding of the matrices, and that within Lanczos, may move each value."""
        sizes, distances = abs(pairs.vectors), abs(pairs.values - shift)
        stiffness, mass = (
            (sizes * (abs(matrix) @ sizes)).sum(axis=0)
            for matrix in (self.factoriser.h, self.factoriser.c)
        )
        lanczos = distances**2 / distances.min()
        return U * (_NOISE_FACTOR * (stiffness + abs(pairs.values) * mass) + 4 * lanczos)

    def _layout(
        self, pool: Guesses, noise: np.ndarray, shift: float, wanted: range, setbacks: int
    ) -> Layout:
        """The groups that hold wanted eigenvalues, with a wall in each gap."""
        values, below, cuts = pool.values, self.shifts.count(shift), _cuts(pool.values, noise)
        # Lanczos saw nothing past the last value, so that wall stays within its reach.
        reach = max((values[-1] - shift) / 2**setbacks, _room(values, noise, *cuts[-2:]))
        if below >= wanted[0]:
            raise TooFewBits("float64's counts of eigenvalues contradict each other")
        start = max(cut for cut in cuts if below + cut < wanted[0])
        stop = min((cut for cut in cuts if below + cut >= wanted[-1]), default=cuts[-1])
        cuts = [cut for cut in cuts if start <= cut <= stop]
        _require_small(int(max(np.diff(cuts))))
        share = _WALL_SHARES[setbacks % len(_WALL_SHARES)]
        ends = [shift, *values, min(values[-1] + reach, self.shifts.ceiling)]
        walls = [ends[cut] + share * (ends[cut + 1] - ends[cut]) for cut in cuts]
        far = max(values[-1] - shift, *abs(values))
        if below + start == self.bottom:
            walls[0] = max(values[0] - far, self.shifts.floor)
        if below + stop == self.top:
            walls[-1] = min(values[-1] + far, self.shifts.ceiling)
        groups = [_selected(pool, slice(*ends)) for ends in pairwise(cuts)]
        return Layout(below + start, list(map(float, walls)), groups)

    def _approx_missing(self, layout: Layout, below: int, pool: Guesses) -> int:
        """How many eigenvalues below the highest wall the pool lacks."""
        wall = layout.walls[-1]
        return max(self._approx_count(wall) - below - int((pool.values < wall).sum()), 0)

    def _approx_count(self, point: float) -> int:
        return self.shifts.count(point) if point < self.shifts.ceiling else self.top


def _require_small(group_size: int) -> None:
    if group_size > MAX_GROUP:
        raise TooFewBits(GROUP_TOO_LARGE)


def _selected(pairs: Guesses, which: np.ndarray | slice) -> Guesses:
    return Guesses(pairs.values[which], pairs.vectors[:, which])


def _room(values: np.ndarray, noise: np.ndarray, start: int, stop: int) -> float:
    """The gap that the group values[start:stop] needs on each side."""
    return float(max(noise[start:stop].max(), _WIDTHS_PER_GAP * (values[stop - 1] - values[start])))


def _cuts(values: np.ndarray, noise: np.ndarray) -> list[int]:
    """Where the groups start, and the end of the last: only gaps with room for both sides cut."""
    cuts = list(range(len(values) + 1))
    while True:
        rooms = [_room(values, noise, *group) for group in pairwise(cuts)]
        inner = zip(cuts[1:-1], pairwise(rooms), strict=True)
        kept = [cut for cut, sides in inner if values[cut] - values[cut - 1] > max(sides)]
        if len(kept) == len(cuts) - 2:
            return cuts
        cuts = [0, *kept, len(values)]
