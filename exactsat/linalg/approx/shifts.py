"""Float factors of H - tC, and the search for a shift t just below an eigenvalue. Unproven."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from exactsat.errors import TooFewBits
from exactsat.linalg.approx.sparse_lu import approx_symmetric_lu
from exactsat.linalg.limits import MAX_GROUP

Solve = Callable[[np.ndarray], np.ndarray]

GROUP_TOO_LARGE = f"float64 cannot tell it from more than {MAX_GROUP} of its neighbours"

_POOR_RESIDUAL = 1e-10
_NEAR = 8  # Lanczos may pass this many eigenvalues on its way to the wanted one.
_FEW = 40  # A bracket with no more eigenvalues than this is usually narrow enough.
_PATIENCE = 8  # Steps that change no count, before the bracket is taken for one cluster.
_MAX_STEPS = 150
_OFF_CENTRE = 0.47  # Round numbers are too often eigenvalues of a leading block.


class Factoriser:
    """Keeps the last factors only, since they are the largest thing in memory."""

    def __init__(self, h: Any, c: Any) -> None:
        self.h, self.c = h, c
        self._shift: float | None = None
        self._factors: Any = None
        self._is_tested = False

    def approx_count(self, shift: float) -> int:
        """The number of eigenvalues below the shift."""
        self.release()
        self._factors, self._shift = self._unpivoted(shift), shift
        return int((self._factors.U.diagonal() < 0).sum())

    def approx_solve(self, shift: float, loads: np.ndarray) -> np.ndarray:
        """(H - shift · C)⁻¹ loads, with pivoting if the factors are poor without."""
        if shift != self._shift:
            self.release()
            try:
                self._factors = self._unpivoted(shift)
            except TooFewBits:
                self._factors, self._is_tested = _off_singular(self._pivoted, shift), True
            self._shift = shift
        if not self._is_tested:
            matrix, self._is_tested = self.h - shift * self.c, True
            if not _backward_error(matrix, self._factors.solve) < _POOR_RESIDUAL:
                self._factors = _off_singular(self._pivoted, shift)
        return self._factors.solve(loads)

    def release(self) -> None:
        self._shift, self._factors, self._is_tested = None, None, False

    def _unpivoted(self, shift: float) -> Any:
        return _off_singular(
            lambda t: approx_symmetric_lu(self.h - t * self.c, is_ordered=True), shift
        )

    def _pivoted(self, shift: float) -> Any:
        matrix = (self.h - shift * self.c).tocsc()
        return splu(matrix, "NATURAL", diag_pivot_thresh=0.1, options={"SymmetricMode": True})


def _off_singular(factorise: Callable[[float], Any], shift: float) -> Any:
    """The factors at the shift, or right beside it if they are singular in floats."""
    for offset in (0, 2.0**-50, 2.0**-44):
        try:
            return factorise(shift - offset * max(abs(shift), 1))
        except RuntimeError:
            continue
    raise TooFewBits("float64 cannot factor the shifted matrix")


def _backward_error(matrix: Any, solve: Solve) -> float:
    load = matrix @ np.random.default_rng(0).standard_normal(matrix.shape[0])
    solution = solve(load)
    scale = abs(matrix) @ abs(solution) + abs(load) + np.finfo(float).tiny
    return float((abs(matrix @ solution - load) / scale).max())


class TriedShifts:
    """Counts at the shifts tried so far, which all lie between `floor` and `ceiling`.

    `origin` is where the spectrum starts if A is semidefinite, as it is in most pencils.
    """

    def __init__(self, factoriser: Factoriser, origin: float, floor: float, ceiling: float) -> None:
        self.factoriser, self.floor, self.ceiling = factoriser, floor, ceiling
        self.counts: dict[float, int] = {}
        # The smallest eigenvalue is at most the least quotient of the diagonals.
        quotients = factoriser.h.diagonal() / factoriser.c.diagonal()
        quotients = np.sort(quotients[(quotients > floor) & (quotients != origin)])
        least = float(quotients[0]) if len(quotients) else origin + 1
        self._stride, self._is_semidefinite = abs(least - origin), floor < origin < least
        self._start = origin - self._stride * 2.0**-26
        if not self._is_semidefinite:
            below = least - self._stride / 3
            self._start = below if below > floor else floor + self._stride * 2.0**-10

    def count(self, shift: float) -> int:
        if shift not in self.counts:
            self.counts[shift] = self.factoriser.approx_count(shift)
        return self.counts[shift]

    def below(self, index: int) -> float:
        """A shift below eigenvalue `index`, with few others between."""
        if self._is_semidefinite and 0 < index - self.count(self._start) <= _NEAR:
            return self._start
        unchanged, counts = 0, (0, 0)
        for step in range(_MAX_STEPS):
            low, high = self._bracket(index)
            previous, counts = counts, (self.counts[low], self.counts[high])
            unchanged = unchanged + 1 if counts == previous else 0
            inside = counts[1] - counts[0]
            is_near = index - counts[0] <= _NEAR and inside <= _FEW
            if is_near or unchanged >= _PATIENCE and inside <= MAX_GROUP:
                return low
            aim = max(index - _NEAR / 2, counts[0] + 1) if index - counts[0] > _NEAR else index + 8
            share = min(max((aim - counts[0]) / inside, 2.0**-7), 1 - 2.0**-7)
            trial = _middle(low, high) if step % 2 else low + share * (high - low)
            if not low < trial < high:
                break
            self.count(trial)
        raise TooFewBits(GROUP_TOO_LARGE)

    def closer(self, index: int, steps: int) -> float:
        """A shift below eigenvalue `index`, after this many more halvings of its bracket."""
        for _ in range(steps):
            self.count(_middle(*self._bracket(index)))
        return self._bracket(index)[0]

    def _bracket(self, index: int) -> tuple[float, float]:
        """Neighbouring shifts with fewer than `index` eigenvalues below one, but not the other."""
        self.count(self._start)
        for growth in (2.0 ** (step * step / 2) for step in range(40)):
            lows = [shift for shift, count in self.counts.items() if count < index]
            highs = [shift for shift in self.counts if shift > max(lows, default=-math.inf)]
            if lows and highs:
                return max(lows), min(highs)
            end, limit = (max(lows), self.ceiling) if lows else (min(highs), self.floor)
            step = math.copysign(_OFF_CENTRE * self._stride * growth, 1 if lows else -1)
            is_inside = abs(step) < abs(limit - end)
            self.count(end + step if is_inside else limit + (end - limit) / 16)
        raise TooFewBits("it lies outside the range of float64")


def _middle(low: float, high: float) -> float:
    """Between the two; geometrically, if they are orders of magnitude apart."""
    small, large = sorted((abs(low), abs(high)))
    if large > 16 * small > 0:
        return math.copysign(math.sqrt(small) * math.sqrt(large), low + high)
    return low + _OFF_CENTRE * (high - low)
