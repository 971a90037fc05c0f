"""The loop of `solve`: grow and reduce toward the tolerance, then tune, prune and prove."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from exactsat.afem.approx.hp.grow import Reference, grow, reference_on
from exactsat.afem.approx.hp.leaves import Leaves
from exactsat.afem.approx.hp.reduce import reduce
from exactsat.afem.approx.hp.shrink import Candidate, prune, tune
from exactsat.afem.approx.hp.tables import Tables
from exactsat.afem.entire import EntireLoad
from exactsat.afem.limits import read_tolerance, require_within_limits
from exactsat.afem.loads import Load, read_load
from exactsat.afem.prove import prove
from exactsat.afem.solution import Solution
from exactsat.afem.solved import Solved
from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.enclosure import Enclosure, unproven
from exactsat.arithmetic.precision import quiet_floats
from exactsat.arithmetic.shown import Shown, View
from exactsat.errors import InputError, Undecided
from exactsat.mesh import Mesh
from exactsat.mesh.cutting import near_squares
from exactsat.mesh.mesh import _rebuilt
from exactsat.mesh.regions import MAX_COORDINATES, Region, signed_corners
from exactsat.messages import track

GAIN_PER_ROUND = 4  # Also how far below the tolerance the last reference lies.
BUDGET_SHARE = 0.998  # The rest covers the difference between floats and balls.
SHARP_RATIO = 0.32  # With η(w) below this times |w - v|, the two bounds are within 1.05.
SHARPENINGS = 3
ENERGY_ATTEMPTS = 5
LOAD_NOISE_MARGIN = 100
FLOAT_NOISE = 1e-14  # Against ‖∇w‖. Below it, float64 refines its own rounding.


def adapt_hp(mesh: Mesh, load: Any = "1", *, tol: float | str | Fraction = 1e-6) -> Solved:
    """Solve -Δu = load with u = 0 on the boundary, to a proven error ‖∇(u - v)‖ <= tol.

    The mesh only gives the domain, which is cut anew, unless the load is a Python function: that
    may jump along the mesh's edges. At a cap, Undecided carries the best proven result.

    >>> solved = adapt_hp(Mesh.grid([0, 1], [0, 1]), tol=1e-3)
    >>> solved.error <= 1e-3, f"{solved.energy:.5f}"
    (True, '0.03514')
    """
    return Search(mesh, load, tol).run()


class Search:
    """One request. It remembers its best reference, so that an early end still gives a result."""

    def __init__(
        self,
        mesh: Mesh,
        load: Any,
        tol: float | str | Fraction,
        digits: int | None = None,
        view: View | None = None,
    ) -> None:
        require_type(mesh, Mesh, "the mesh")
        self.domain = mesh
        self.load, self.tolerance = read_load(load), read_tolerance(tol)
        self.digits, self.view = digits, view or View()
        if digits is not None and not self.load.is_exact:
            raise InputError("a Python function as load proves no digits; give a formula")
        self.roots = Leaves.of_roots(_roots(mesh, self.load))
        require_within_limits(self.roots.mesh, self.load)
        self._best: Reference | None = None
        self._references: list[tuple[int, float]] = []

    def run(self) -> Solved:
        """Within the tolerance, and with the energy's digits if any are asked for."""
        solved = self._within_tolerance()
        if self.digits is None or self._is_settled(solved.energy):
            return solved
        try:
            return self._with_energy(solved, self.enclose_energy(self.digits))
        except Undecided as stop:
            solved = self._with_energy(solved, stop.best)
            if solved.energy.decided:  # Rounded to a side, a tie only costs one unit.
                return solved
            raise Undecided(str(stop), solved) from None

    @quiet_floats()
    def _within_tolerance(self) -> Solved:
        try:
            solved = self._solve()
        except Undecided as stop:
            best = self.best_so_far()  # It aimed below the tolerance, and may meet it.
            if best is None or best.error.upper > self.tolerance:
                raise Undecided(f"the tolerance is not reached: {stop}", best) from None
            return best
        if solved.error.upper > self.tolerance:
            raise Undecided("rounding keeps the proven error above the tolerance", solved)
        return solved

    @quiet_floats()
    def best_so_far(self) -> Solved | None:
        """The best reference, proven."""
        return self._best and self._proven(self._best.solution, self._best)

    @quiet_floats()
    def enclose_energy(self, digits: int) -> Enclosure:
        """The energy to so many digits, whatever the tolerance. Its width is about η(w)²."""
        first = reference_on(self.roots.with_degrees(self.roots.degrees + 1), self.load)
        norm = math.hypot(_approx_norm(first.solution), first.bound)
        best = Enclosure(Fraction(0), math.inf, digits)
        for _ in range(ENERGY_ATTEMPTS):
            self.tolerance = Fraction(norm * 10 ** (-digits / 2))
            try:
                w = self._last_reference()
            except (InputError, Undecided) as stop:
                if (solved := self.best_so_far()) is None:
                    raise
                best = replace(solved.energy, digits=digits)
                raise Undecided(f"the energy's rounding is undecided: {stop}", best) from None
            best = replace(self._proven(w.solution, w).energy, digits=digits)
            if self._is_settled(best):
                return best
            norm = min(norm, math.sqrt(best.upper)) / GAIN_PER_ROUND
        raise Undecided("the energy's rounding is undecided, as it lies very near a tie", best)

    def _solve(self) -> Solved:
        w = self._last_reference()
        tables = Tables(w.leaves, w.solution, extra_degrees=0)
        budget = BUDGET_SHARE * self._target**2 - w.bound**2
        v = prune(tune(w, tables, budget), w, tables, budget)
        return self._proven(v.solution, self._sharpened(w, v))

    @property
    def _target(self) -> float:
        """The tolerance in float64, within the range in which its square is one too."""
        return float(min(max(self.tolerance, Fraction(1, 10**150)), Fraction(10**150)))

    def _last_reference(self) -> Reference:
        leaves = self.roots
        self._note(first := reference_on(leaves.with_degrees(leaves.degrees + 1), self.load))
        excess = max(GAIN_PER_ROUND * first.bound / self._target, 1)
        rounds = max(math.ceil(math.log(excess, GAIN_PER_ROUND)), 1)
        for left in track(range(rounds)[::-1], "rounds"):
            target = self._target * GAIN_PER_ROUND ** (left - 1.0)
            w = grow(leaves, self.load, target, self._note)
            if left:
                tables = Tables(w.leaves, w.solution)
                leaves = reduce(tables, target**2, tables.highest)
        return w

    def _sharpened(self, w: Reference, v: Candidate) -> Reference:
        """A reference so much better than v that the lower bound on v's error is sharp too."""
        distance, noise = math.sqrt(v.distance), _approx_noise(w.solution)
        for _ in range(SHARPENINGS):
            if w.bound <= max(SHARP_RATIO * distance, noise):
                break
            try:
                w = grow(w.leaves, self.load, max(distance, w.bound) / GAIN_PER_ROUND, self._note)
            except Undecided:  # The tolerance is met already.
                break
            distance = math.sqrt(Tables(w.leaves, w.solution, 0).squared_distance(*v[:2]))
        return w

    def _note(self, w: Reference) -> None:
        if not math.isfinite(w.bound):
            raise InputError("float64 cannot solve this problem; rescale the domain or the load")
        if self._target < (least := _approx_noise(w.solution)):
            raise InputError(
                f"the tolerance is below the rounding in the solve or the load, about {least:.1g}"
            )
        self._references.append((w.solution.dofs, w.bound))
        if self._best is None or w.bound < self._best.bound:
            self._best = w

    def _proven(self, v: Solution, w: Reference) -> Solved:
        if (projection := w.solution._problem.projection) is not None:
            projection.remark_on_what_is_missed()
        energy, error = prove(self.domain, self.load, v, w.solution, w.fluxes)
        if not self.load.is_exact:
            energy, error = unproven(energy), unproven(error)
        solved = Solved(energy, error, self.load.is_exact, v, tuple(self._references))
        return solved if self.digits is None else self._with_energy(solved, energy)

    def _with_energy(self, solved: Solved, other: Enclosure) -> Solved:
        """With what both enclosures prove of the energy, at the digits that were asked for."""
        assert self.digits is not None
        ends = max(solved.energy.lower, other.lower), min(solved.energy.upper, other.upper)
        energy = Enclosure(*ends, self.digits)
        shown = energy if self.view.is_plain else Shown.of(energy, self.digits, self.view)
        return replace(solved, energy=shown, _has_digits=True)

    def _is_settled(self, energy: Enclosure) -> bool:
        return Shown.of(energy, energy.digits, self.view).is_settled


def _roots(mesh: Mesh, load: Load) -> Mesh:
    """The coarsest elements. A function may jump along the given edges, so it keeps them."""
    corners = signed_corners(mesh.elements)
    if not load.is_exact or len(corners) > MAX_COORDINATES:
        return mesh
    return _rebuilt(near_squares(Region(corners)))


def _approx_noise(w: Solution) -> float:
    """The error that no refinement removes. A load whose terms cancel adds its own rounding."""
    load, area = w._problem.load, w._problem.sides.prod(axis=1).sum()
    of_load = LOAD_NOISE_MARGIN * load.approx_noise * area if isinstance(load, EntireLoad) else 0
    return max(FLOAT_NOISE * _approx_norm(w), of_load)


def _approx_norm(w: Solution) -> float:
    """‖∇w‖ of a Galerkin solution, whose square is (f, w)."""
    work, problem = 0.0, w._problem
    for v, f, area in zip(w._legendre, problem.loads, problem.sides.prod(axis=1), strict=True):
        size = min(len(v), len(f))
        work += area / 4 * np.vdot(v[:size, :size], f[:size, :size])
    return math.sqrt(max(work, 0))
