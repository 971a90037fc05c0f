"""The adaptive methods of docs/reference/adaptive.md, with proven bounds."""

from exactsat.afem.approx.estimation import Estimate, estimate
from exactsat.afem.approx.galerkin import solve
from exactsat.afem.approx.refinement import mark, refine
from exactsat.afem.approx.residuals import localized_residual
from exactsat.afem.domains import graded, lshape, square
from exactsat.afem.history import History, Step
from exactsat.afem.loop import adapt
from exactsat.afem.search import adapt_hp
from exactsat.afem.solution import Solution
from exactsat.afem.solved import Solved
from exactsat.mesh.polygons import polygon

__all__ = [
    "Estimate",
    "History",
    "Solution",
    "Solved",
    "Step",
    "adapt",
    "adapt_hp",
    "estimate",
    "graded",
    "localized_residual",
    "lshape",
    "mark",
    "polygon",
    "refine",
    "solve",
    "square",
]
