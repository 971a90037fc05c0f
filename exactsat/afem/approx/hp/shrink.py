"""A small mesh inside the reference's space, whose solution stays within a budget of it.

TUNE uses up to half the budget. PRUNE spends the rest by lowering single degrees, at true costs.
"""

from typing import Any, NamedTuple

import numpy as np

from exactsat.afem.approx.galerkin import approx_system, solve
from exactsat.afem.approx.hp.grow import Reference
from exactsat.afem.approx.hp.leaves import Leaves
from exactsat.afem.approx.hp.reduce import reduce
from exactsat.afem.approx.hp.tables import Tables
from exactsat.afem.solution import Solution
from exactsat.messages import track

TRIES = 8
SWEEPS = 25
SHARE_PER_SWEEP = 0.3


class Candidate(NamedTuple):
    """A solution v in the space of the reference w. `distance` is about |w - v|²."""

    leaves: Leaves
    solution: Solution
    distance: float


def _candidate_on(leaves: Leaves, w: Reference, tables: Tables) -> Candidate:
    v = solve(leaves.mesh, w.solution._problem.load)
    return Candidate(leaves, v, tables.squared_distance(leaves, v))


def tune(w: Reference, tables: Tables, budget: float) -> Candidate:
    """The tables ignore continuity, so each try is solved, and the allowance falls if it missed."""
    highest, allowance = np.minimum(tables.highest, tables.lowest_of_w), budget / 8
    for attempt in track(range(TRIES), "tune"):
        v = _candidate_on(reduce(tables, allowance, highest), w, tables)
        if v.distance <= budget / 2:
            return v
        allowance *= min(budget / (4 * v.distance), 2.0**-attempt)
    return Candidate(w.leaves, w.solution, 0.0)


class _Offer(NamedTuple):
    """Lowering an element adds at most about `loss` to |w - v|², and saves some unknowns."""

    loss_per_unknown: float
    loss: float


def prune(v: Candidate, w: Reference, tables: Tables, budget: float) -> Candidate:
    offers: dict[int, _Offer | None] = {}
    for _ in track(range(SWEEPS), "prune"):
        matrix = approx_system(v.solution._problem)[0]
        for index in range(len(v.leaves.mesh)):
            if index not in offers:
                offers[index] = _offer(v, index, matrix)
        chosen = _choose(v, offers, budget - v.distance)
        if not chosen:
            break
        lowered = _lowered(v, chosen, w, tables)
        if lowered.distance > budget and len(chosen) > 1:
            lowered = _lowered(v, chosen := chosen[:1], w, tables)
        if lowered.distance > budget:
            offers[chosen[0]] = None
            continue
        v = lowered
        for index in chosen:  # Farther away, the losses hardly change.
            for changed in (index, *_neighbours(v, index)):
                offers.pop(changed, None)
    return v


def _offer(v: Candidate, index: int, matrix: Any) -> _Offer | None:
    """Zero the unknowns S, and let those coupled to them, N, make up for it as best they can."""
    removed = v.solution._problem.space.top_unknowns(index)
    if not len(removed):
        return None
    values, (rows, columns, entries) = v.solution.coefficients[removed], _columns(matrix, removed)
    forces = np.bincount(rows, entries * values[columns], matrix.shape[0])
    coupled = np.setdiff1d(rows, removed)
    relief = np.linalg.solve(_principal_block(matrix, coupled), forces[coupled])
    loss = max(float(values @ forces[removed] - forces[coupled] @ relief), 0.0)
    return _Offer(loss / len(removed), loss)


def _columns(matrix: Any, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Row, place in `chosen` and value of these CSC columns' entries. scipy's slices are slow."""
    starts, ends = matrix.indptr[chosen], matrix.indptr[chosen + 1]
    columns = np.repeat(np.arange(len(chosen)), ends - starts)
    stored = np.arange(len(columns)) + (ends - np.cumsum(ends - starts))[columns]
    return matrix.indices[stored], columns, matrix.data[stored]


def _principal_block(matrix: Any, chosen: np.ndarray) -> np.ndarray:
    rows, columns, entries = _columns(matrix, chosen)
    places = np.full(matrix.shape[0], len(chosen))  # One spare row takes all the other rows.
    places[chosen] = range(len(chosen))
    block = np.zeros((len(chosen) + 1, len(chosen)))
    block[places[rows], columns] = entries
    return block[:-1]


def _choose(v: Candidate, offers: dict[int, _Offer | None], unspent: float) -> list[int]:
    """The best offers, of no two neighbours, within a share of what is unspent; or else one."""
    chosen: list[int] = []
    blocked: set[int] = set()
    spent = 0.0
    for offer, index in sorted((offer, index) for index, offer in offers.items() if offer):
        room = SHARE_PER_SWEEP * unspent - spent if chosen else unspent
        if offer.loss > room and chosen:
            break
        if offer.loss <= room and index not in blocked:
            chosen.append(index)
            blocked.update(_neighbours(v, index))
            spent += offer.loss
    return chosen


def _lowered(v: Candidate, indices: list[int], w: Reference, tables: Tables) -> Candidate:
    degrees = v.leaves.degrees
    degrees[indices] -= 1
    return _candidate_on(v.leaves.with_degrees(degrees), w, tables)


def _neighbours(v: Candidate, index: int) -> list[int]:
    return [other for other, _ in v.leaves.mesh._topology.neighbours(index)]
