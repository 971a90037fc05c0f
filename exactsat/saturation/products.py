"""R̃_r and R̃_q times one vector, in balls, at the cost of shifts × p. No Gram matrix is formed.

docs/proofs/gap.md has the formulas. An axis is named n for the degrees r and q, l for the shifts,
u or v for the two potentials a and b of a ladder, f for loads, and e or c for end loads.
"""

from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import arb

from exactsat.arithmetic.precision import working_precision
from exactsat.linalg.balls import to_array, to_balls
from exactsat.saturation.blocks import AreaBlock, EdgeBlock, Part, constant_mode_entries
from exactsat.saturation.cell import Cell
from exactsat.saturation.chains import Chain
from exactsat.saturation.resolvents import Resolvents, enclose_trace_resolvents
from exactsat.saturation.shifts import Shifts


def enclose_products(
    block: EdgeBlock | AreaBlock, part: Part, cell: Cell, shifts: Shifts, vector: np.ndarray
) -> np.ndarray:
    """The part's matrices of `enclose_tiles` for n = r and n = q, times the vector, as two rows."""
    degrees = cell.p, cell.q, int(cell.r)
    load = part.spread(vector, arb(0))
    with working_precision(shifts.precisions.inner):
        y = _direction(block.y, *degrees, cell.aspect**2, shifts)
        if isinstance(block, EdgeBlock):
            return _edge_products(block, cell, y, shifts, load)
        x = _direction(block.x, *degrees, Fraction(1), shifts)
        return _area_products(x, y, part.sign, load)[:, part.kept]


def _area_products(x: "Direction", y: "Direction", sign: int, load: np.ndarray) -> np.ndarray:
    """For the load Σ e ⊗ g + Σ h ⊗ e', where h = ±g in a half of the swap."""
    first = len(x.end_loads) * y.end_loads.shape[1]
    gs = load[:first].reshape(len(x.end_loads), -1)
    hs = gs * sign if sign else load[first:].reshape(len(y.end_loads), -1)
    rows = [y.combine(gs, x.weights(x.end_loads), x.weights(hs))]
    if not sign:
        rows.append(x.combine(hs, y.weights(y.end_loads), y.weights(gs)))
    return np.hstack(rows)


def _edge_products(
    block: EdgeBlock, cell: Cell, y: "Direction", shifts: Shifts, load: np.ndarray
) -> np.ndarray:
    degrees = int(cell.r), cell.q
    traces = [enclose_trace_resolvents(block.x_ends, cell.p, n, shifts) for n in degrees]
    weights = np.stack([to_array(shifts.weigh(trace)).T for trace in traces])
    rows = y.combine(load[None], weights[None], None)
    for row, n in zip(rows, degrees, strict=True):
        for i, j, entry in constant_mode_entries(block, cell.p, n, cell.aspect):
            row[i] += entry * load[j]
            if i != j:
                row[j] += entry * load[i]
    return rows


class Direction:
    """G_n(s) of one chain for n = r and q, both from the ladder of degree q.

    H_n = H_q + (a b) changes[n] (a b)ᵀ, and G_n e = (a b) images[n, e] for an end load e.
    """

    def __init__(
        self, chain: Chain, p: int, q: int, r: int, stiffness: Fraction, shifts: Shifts
    ) -> None:
        self._shifts = shifts
        self._ladder = ladder = Resolvents(chain, p, q, stiffness, shifts)
        self._potentials = to_balls(ladder.left), to_balls(ladder.right)
        self.end_loads = np.array(chain.end_loads(p), object) * arb(1)
        change = enclose_change_of_degree(ladder, r)
        self._changes = np.stack([change, 0 * change])  # n u v l
        currents = [[ladder.end_currents(e, n) for e in chain.end_loads(p)] for n in (r, q)]
        sources = np.array(currents) * ladder.factors  # n e end l
        self._images = np.einsum("nekl,nkul->neul", sources, self._end_columns())

    def _end_columns(self) -> np.ndarray:
        """The first and the last column of H_n, as combinations of a and b."""
        (a0, a1), (b0, b1) = self._ladder.left[[0, -1]], self._ladder.right[[0, -1]]
        at_degree_q = np.array([[0 * a0, a0], [b1, 0 * b1]])
        at_ends = np.array([[a0, b0], [a1, b1]])
        return at_degree_q + np.einsum("kvl,nuvl->nkul", at_ends, self._changes)

    def _moments(self, loads: np.ndarray) -> np.ndarray:
        """a · f and b · f, on the axes f u l."""
        rows = to_balls(loads)
        return np.stack([to_array(rows * potentials) for potentials in self._potentials], axis=1)

    def weights(self, loads: np.ndarray) -> np.ndarray:
        """W G_n[c, f], on the axes f n c l."""
        forms = np.einsum("ful,ncul->fncl", self._moments(loads), self._images)
        weighted = self._shifts.weigh(to_balls(forms.reshape(-1, forms.shape[-1]).T))
        return to_array(weighted).T.reshape(forms.shape)

    def combine(
        self, loads: np.ndarray, of_loads: np.ndarray, of_ends: np.ndarray | None
    ) -> np.ndarray:
        """Σ_l (Σ_f of_loads[f, n, c, l] G_n(s_l) f + Σ_e of_ends[e, n, c, l] G_n(s_l) e).

        There is a row for each n, with the results for all c one after the other.
        """
        ladder, count = self._ladder, of_loads.shape[-1]
        scales = of_loads * ladder.factors
        changed = np.einsum("nuvl,fvl->fnul", self._changes, self._moments(loads))
        along = -np.einsum("fncl,fnul->uncl", scales, changed)
        if of_ends is not None:
            along += np.einsum("encl,neul->uncl", of_ends, self._images)
        (a, b), (of_a, of_b) = self._potentials, along.reshape(2, -1, count)
        total = a * to_balls(of_a.T) + b * to_balls(of_b.T)
        scales = scales.reshape(len(loads), -1, count)
        for load, scale in zip(loads, scales, strict=True):
            total -= to_balls(ladder.enclose_potentials(load)) * to_balls(scale.T)
        diagonal = scales.sum(axis=-1).T @ (loads / ladder.leaks)
        return (to_array(total).T + diagonal).reshape(2, -1)


def enclose_change_of_degree(ladder: Resolvents, r: int) -> np.ndarray:
    """Lemma 4: the 2 × 2 matrices C with H_r = H + (a b) C (a b)ᵀ, on the axes u v l."""
    (a0, a1), (b0, b1) = ladder.left[[0, -1]], ladder.right[[0, -1]]
    before, after = ladder.admittances(r) - ladder.admittances(ladder.n)
    phi = -after * b1 * b1 / (1 + after * a1 * b1)
    psi = -before * a0 * a0 / (1 + before * a0 * b0)
    return np.array([[phi, phi * psi], [phi * psi, psi]]) / (1 - phi * psi)


_direction = lru_cache(maxsize=5)(Direction)  # The cells of a table share these.
