"""Bounds on the exact energy from a richer solution, which is what bounds an error from below."""

from fractions import Fraction

import numpy as np

from exactsat.afem.approx.estimation import estimate
from exactsat.afem.approx.galerkin import solve
from exactsat.afem.bounds import enclose_error_bound, enclose_functional
from exactsat.afem.loads import Load, PolynomialLoad
from exactsat.mesh import Mesh

# In Σ (p + 1)² over the richer solution's elements.
BUDGET_WITH_FLUX = 60_000
BUDGET_FOR_TWO_DEGREES_MORE = 150_000
MAX_RICHER_DEGREE = 72


def enclose_energy_by_higher_degrees(mesh: Mesh, load: Load) -> tuple[Fraction, Fraction | None]:
    """A lower bound on ‖∇u‖², and an upper one unless the mesh is too large for another flux."""
    degrees, with_flux = _richer_degrees(mesh, load)
    richer = solve(mesh.with_degrees(degrees.tolist()), load)
    low, high = enclose_functional(richer)
    return low, high + enclose_error_bound(richer, estimate(richer)) ** 2 if with_flux else None


def _richer_degrees(mesh: Mesh, load: Load) -> tuple[np.ndarray, bool]:
    """Half as much again, as a fixed increase gains ever less; and the load's, if affordable."""
    degrees = np.array([element.degree for element in mesh.elements])
    raised = np.minimum(degrees + np.maximum(2, (degrees + 1) // 2), MAX_RICHER_DEGREE)
    load_degree = len(load.terms) - 1 if isinstance(load, PolynomialLoad) else 0
    for least in range(load_degree, -1, -1):
        if (((chosen := np.maximum(raised, least)) + 1) ** 2).sum() <= BUDGET_WITH_FLUX:
            return chosen, True
    return degrees + 1 + (((degrees + 3) ** 2).sum() <= BUDGET_FOR_TWO_DEGREES_MORE), False
