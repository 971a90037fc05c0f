"""GROW: refine in h and p at once, until the reference solution meets a target."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from exactsat.afem.approx.estimation import Estimate, estimate
from exactsat.afem.approx.galerkin import solve
from exactsat.afem.approx.hp.leaves import Leaves
from exactsat.afem.approx.hp.shares import approx_bound
from exactsat.afem.limits import past_the_cap
from exactsat.afem.loads import Load
from exactsat.afem.solution import Solution
from exactsat.errors import Undecided
from exactsat.messages import track

MAX_PASSES = 40
MARKED_SHARE = 0.6
TIE = 1e-3  # Mirror images differ by rounding, and must be marked together.
SPLITS_AT_A_CORNER = 3  # One gains only 2^(-2/3) there.
STALL_PASSES, STALL_FACTOR = 4, 0.9


class Reference(NamedTuple):
    """A solution w with its fluxes. `bound` is about η(w), and `shares` make up its square."""

    leaves: Leaves
    solution: Solution
    fluxes: Estimate
    bound: float
    shares: np.ndarray


def reference_on(leaves: Leaves, load: Load) -> Reference:
    solution = solve(leaves.mesh, load)
    fluxes = estimate(solution)
    return Reference(leaves, solution, fluxes, *approx_bound(solution, fluxes))


def grow(
    leaves: Leaves, load: Load, target: float, on_pass: Callable[[Reference], object]
) -> Reference:
    """A reference with η <= target, on a refinement of the leaves. Undecided if none is found."""
    leaves, bounds = leaves.capped(leaves.degrees + 1), []
    for _ in track(range(MAX_PASSES), "grow"):
        if excess := past_the_cap(leaves.mesh):
            raise Undecided(f"the next mesh would have {excess}")
        on_pass(reference := reference_on(leaves, load))
        if reference.bound <= target:
            return reference
        bounds.append(reference.bound)
        if len(bounds) > STALL_PASSES and not bounds[-1] < STALL_FACTOR * bounds[-1 - STALL_PASSES]:
            raise Undecided("the error has stopped falling")
        leaves = _refined(leaves, _marked(reference.shares))
    raise Undecided(f"the error is still too large after {MAX_PASSES} refinements")


def _marked(shares: np.ndarray) -> np.ndarray:
    """The largest shares that reach MARKED_SHARE of the sum, and those that tie with the last."""
    descending = np.sort(shares)[::-1]
    last = descending[np.argmax(np.cumsum(descending) >= MARKED_SHARE * shares.sum())]
    return shares >= last * (1 - TIE)


def _refined(leaves: Leaves, is_marked: np.ndarray) -> Leaves:
    degrees = leaves.degrees + is_marked
    for _ in range(SPLITS_AT_A_CORNER):
        if is_marked.any():
            leaves, parents = leaves.split(np.flatnonzero(is_marked))
            degrees = degrees[parents]
            is_marked = is_marked[parents] & leaves.touch_reentrant_corners()
    return leaves.capped(degrees)
