"""A richer solution on the same mesh, whose energy is what bounds an error from below."""

import numpy as np

from exactsat.afem.approx.estimation import Estimate, estimate
from exactsat.afem.approx.galerkin import solve
from exactsat.afem.loads import Load, PolynomialLoad
from exactsat.afem.solution import Solution
from exactsat.mesh import Mesh

# In Σ (p + 1)² over the richer solution's elements.
BUDGET_WITH_FLUX = 60_000
BUDGET_FOR_TWO_DEGREES_MORE = 150_000
MAX_RICHER_DEGREE = 72


def richer_solution(mesh: Mesh, load: Load) -> tuple[Solution, Estimate | None]:
    """With its fluxes, unless the mesh is too large for them."""
    degrees, with_flux = _richer_degrees(mesh, load)
    richer = solve(mesh.with_degrees(degrees.tolist()), load)
    return richer, estimate(richer) if with_flux else None


def _richer_degrees(mesh: Mesh, load: Load) -> tuple[np.ndarray, bool]:
    """Half as much again, as a fixed increase gains ever less; and the load's, if affordable."""
    degrees = np.array([element.degree for element in mesh.elements])
    raised = np.minimum(degrees + np.maximum(2, (degrees + 1) // 2), MAX_RICHER_DEGREE)
    load_degree = len(load.terms) - 1 if isinstance(load, PolynomialLoad) else 0
    for least in range(load_degree, -1, -1):
        if (((chosen := np.maximum(raised, least)) + 1) ** 2).sum() <= BUDGET_WITH_FLUX:
            return chosen, True
    return degrees + 1 + (((degrees + 3) ** 2).sum() <= BUDGET_FOR_TWO_DEGREES_MORE), False
