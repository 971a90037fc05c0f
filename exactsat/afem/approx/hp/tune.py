"""TUNE: a small mesh inside the reference's space, whose solution uses up to half the budget."""

from typing import NamedTuple

import numpy as np

from exactsat.afem.approx.galerkin import solve
from exactsat.afem.approx.hp.grow import Reference
from exactsat.afem.approx.hp.leaves import Leaves
from exactsat.afem.approx.hp.reduce import reduce
from exactsat.afem.approx.hp.tables import Tables
from exactsat.afem.solution import Solution
from exactsat.messages import track

TRIES = 8


class Candidate(NamedTuple):
    """A solution v in the space of the reference w. `distance` is about |w - v|²."""

    leaves: Leaves
    solution: Solution
    distance: float


def candidate_on(leaves: Leaves, w: Reference, tables: Tables) -> Candidate:
    v = solve(leaves.mesh, w.solution._problem.load)
    return Candidate(leaves, v, tables.squared_distance(leaves, v))


def tune(w: Reference, tables: Tables, budget: float) -> Candidate:
    """The tables ignore continuity, so each try is solved, and the allowance falls if it missed."""
    highest, allowance = np.minimum(tables.highest, tables.lowest_of_w), budget / 8
    for attempt in track(range(TRIES), "tune"):
        v = candidate_on(reduce(tables, allowance, highest), w, tables)
        if v.distance <= budget / 2:
            return v
        allowance *= min(budget / (4 * v.distance), 2.0**-attempt)
    return Candidate(w.leaves, w.solution, 0.0)
