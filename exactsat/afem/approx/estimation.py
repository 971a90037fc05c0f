"""ESTIMATE: an error indicator and a flux for each vertex, and the data oscillation."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from exactsat.afem.approx.fluxes import approx_fluxes
from exactsat.afem.approx.residuals import PatchView
from exactsat.afem.solution import Discretization, Solution
from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.precision import quiet_floats
from exactsat.mesh import Patch
from exactsat.mesh.patch import layout_of
from exactsat.messages import track

BATCH_COEFFICIENTS = 2**16  # Of one polynomial on a batch of patches; so it stays in the cache.


@dataclass(frozen=True, eq=False)
class Estimate:
    """Error indicators and fluxes, as floats in the order of `mesh.patches()`.

    indicators[a] = ‖ψ_a ∇u + σ_a‖, which is at least about the dual norm of the residual r_a.
    fluxes[a] is σ_a, in the layout that afem/approx/fluxes.py describes.
    oscillation² = Σ_T diam(T)² ‖f - Πf‖²_T, for Π the projection onto the element's degree.
    For a load that is no polynomial, an indicator also holds what the load's projection leaves out.
    """

    __module__ = "exactsat.afem"

    indicators: np.ndarray
    oscillation: float
    fluxes: tuple[np.ndarray, ...] = field(repr=False)


@quiet_floats()
def estimate(solution: Solution) -> Estimate:
    """The `Estimate` of a solution, from an equilibrated flux on every refined patch."""
    require_type(solution, Solution, "the solution")
    patches, problem = solution.mesh.patches(), solution._problem
    indicators, fluxes = np.empty(len(patches)), [np.empty(0)] * len(patches)
    for batch in track(_batches(patches, problem), "fluxes"):
        found, indicators[batch] = approx_fluxes(PatchView(solution, [patches[a] for a in batch]))
        for a, flux in zip(batch, found, strict=True):
            fluxes[a] = flux
    if (missed := problem.approx_missed_load()).any():
        effects = [np.linalg.norm(missed[[*patch.hat]]) for patch in patches]
        indicators = np.hypot(indicators, effects)
    return Estimate(indicators, _approx_oscillation(problem), tuple(fluxes))


def _batches(patches: list[Patch], problem: Discretization) -> list[list[int]]:
    """Lists of patches that agree in their layout and in their elements' aspects and degrees.

    Those that can share a factorisation come one after another.
    """
    aspects = (problem.sides[:, 0] / problem.sides[:, 1]).tolist()
    sizes, alike = problem.space.sizes.tolist(), defaultdict(list)
    for a, patch in enumerate(patches):
        elements = patch.elements
        system = patch.degree, layout_of(patch), tuple([aspects[e] for e in elements])
        alike[system, tuple([sizes[e] for e in elements])].append(a)
    batches = []
    for _, group in sorted(alike.items()):
        first = patches[group[0]]
        step = 1 + BATCH_COEFFICIENTS // (len(first.shape.squares) * (first.degree + 3) ** 2)
        batches += [group[start : start + step] for start in range(0, len(group), step)]
    return batches


def _approx_oscillation(problem: Discretization) -> float:
    squared, sizes = 0.0, problem.space.sizes.tolist()
    for load, size, sides in zip(problem.loads, sizes, problem.sides.tolist(), strict=True):
        if len(load) > size:
            width, height = sides
            rest = (load[size:] ** 2).sum() + (load[:size, size:] ** 2).sum()
            squared += (width**2 + height**2) * width * height / 4 * rest
    squared += (problem.sides**2).sum(axis=1) @ problem.approx_rests() ** 2
    return float(squared**0.5)
