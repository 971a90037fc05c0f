"""Lemma D: the constant Λ of each patch type, from the inertia of a matrix on small cells."""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
from flint import arb

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.mesh import PatchType, patch_types
from exactsat.mesh.shapes import Edge, Point, Square, edges_of
from exactsat.saturation.robustness.contraction import HAT_CONSTANTS
from exactsat.saturation.robustness.patch_bound import corner_factor
from proofs.adaptive.hats import hat_on_squares

CELLS, BITS = 8, 400
BELOW_PI_SQUARED = Fraction(986, 100)
_OFFSETS = ((0, 0), (1, 0), (0, 1), (1, 1))

Hat = dict[Point, Fraction]  # At the corners of the cells.
Entries = dict[tuple[Square, Square], Fraction]


def hat_constants() -> bool:
    """Each type has the Λ of the smallest class that holds it, and its Γ = 1 in the first."""
    for kind in patch_types():
        is_regular, is_reentrant = not any(kind.levels), len(kind.levels) == 3
        name = "all" if not is_regular else "regular" if is_reentrant else "no-reentrant"
        if name == "no-reentrant" and corner_factor(kind.shape) != 1:
            return False
        if not holds_for(kind, HAT_CONSTANTS[name]):
            return False
    return sorted(HAT_CONSTANTS.values()) == list(HAT_CONSTANTS.values())


def cell_inequalities() -> bool:
    """On the unit square, the constants 1/π² and coth(π)/π lie below those that are used."""
    with working_precision(64):
        pi = arb.pi()
        return bool(pi**2 > to_ball(BELOW_PI_SQUARED) and 3 * pi.coth() < pi)


@cache
def holds_for(kind: PatchType, constant: Fraction) -> bool:
    entries = _condensed_matrix(kind, constant)
    return entries is not None and _count_negative(entries) == int(kind.shape.is_interior)


def _condensed_matrix(kind: PatchType, constant: Fraction) -> Entries | None:
    """The form of the lemma's last display, without the v_e. None unless a_C and pivots are > 0."""
    hat = _hat_on_cells(kind)
    cells = [cell for square in kind.shape.squares for cell in _cells_of(square)]
    sides: dict[Edge, list[Square]] = defaultdict(list)
    for cell in cells:
        for edge in edges_of(cell):
            sides[edge].append(cell)
    on_edge = {e: _edge_weight(hat, e) if len(x) == 2 else Fraction(0) for e, x in sides.items()}

    entries: Entries = defaultdict(Fraction)
    spare = {}
    for cell in cells:
        of_gradient, of_value = _cell_weights(hat, cell)
        of_edges = sum(on_edge[edge] for edge in edges_of(cell)) / Fraction(6)
        spare[cell] = constant - of_gradient - of_value / BELOW_PI_SQUARED - of_edges
        entries[cell, cell] -= of_value
    if min(spare.values()) <= 0:
        return None
    dirichlet = {part for edge in kind.shape.dirichlet_edges for part in _parts_of(edge)}
    for edge, pair in sides.items():
        for cell in pair if len(pair) == 2 or edge in dirichlet else ():
            entries[cell, cell] += 2 * spare[cell]
        if len(pair) == 2:
            if (pivot := 2 * sum(spare[cell] for cell in pair) - on_edge[edge]) <= 0:
                return None
            for one, other in product(pair, repeat=2):
                entries[one, other] -= 4 * spare[one] * spare[other] / pivot
    return entries


def _cells_of(square: Square) -> list[Square]:
    x, y = square
    return [(CELLS * x + i, CELLS * y + j) for i, j in product(range(CELLS), repeat=2)]


def _parts_of(edge: Edge) -> list[Edge]:
    (x, y), (x1, y1) = edge
    points = [(CELLS * x + i * (x1 - x), CELLS * y + i * (y1 - y)) for i in range(CELLS + 1)]
    return list(zip(points, points[1:], strict=False))


def _hat_on_cells(kind: PatchType) -> Hat:
    coarse, hat = hat_on_squares(kind), {}
    for (x, y), i, j in product(kind.shape.squares, range(CELLS + 1), range(CELLS + 1)):
        s, t = Fraction(i, CELLS), Fraction(j, CELLS)
        sw, se, nw, ne = (coarse[x + a, y + b] for a, b in _OFFSETS)
        value = (sw * (1 - s) + se * s) * (1 - t) + (nw * (1 - s) + ne * s) * t
        hat[CELLS * x + i, CELLS * y + j] = value
    return hat


def _nu(psi: Fraction) -> Fraction:
    return (4 * psi + 1) / 8


def _cell_weights(hat: Hat, cell: Square) -> tuple[Fraction, Fraction]:
    """t_C >= ψ²/ν, which rises with ψ, and t'_C >= ψ |∇ψ|²/(2ν²), where ψ/ν² peaks at 1/4."""
    sw, se, nw, ne = values = [hat[cell[0] + a, cell[1] + b] for a, b in _OFFSETS]
    slope = max((se - sw) ** 2, (ne - nw) ** 2) + max((nw - sw) ** 2, (ne - se) ** 2)
    top, nearest = max(values), min(max(Fraction(1, 4), min(values)), max(values))
    return top**2 / _nu(top), slope * nearest / (2 * _nu(nearest) ** 2)


def _edge_weight(hat: Hat, edge: Edge) -> Fraction:
    """t_e >= (ψ/ν) J, for J the sum of the outward derivatives from both sides."""
    (x0, y0), (x1, y1) = edge
    i, j = y1 - y0, x1 - x0  # Across the edge.
    jumps = [2 * hat[x, y] - hat[x + i, y + j] - hat[x - i, y - j] for x, y in edge]
    top = max(hat[end] for end in edge)
    return top / _nu(top) * max([*jumps, Fraction(0)])


def _count_negative(entries: Entries) -> int | None:
    """The negative pivots of LDLᵀ in balls, or None if one may be zero. The matrix is banded."""
    place = {cell: i for i, cell in enumerate(sorted({cell for cell, _ in entries}))}
    width = max(place[b] - place[a] for a, b in entries) + 1
    negative = 0
    with working_precision(BITS):
        band = np.full((len(place) + width, width), arb(0))  # Row i starts on the diagonal.
        for (a, b), entry in entries.items():
            if a <= b:
                band[place[a], place[b] - place[a]] = to_ball(entry)
        for i, row in enumerate(band[: len(place)]):
            if not abs(row[0]) > 0:
                return None
            negative += bool(row[0] < 0)
            last = max(j for j in range(width) if not row[j].is_zero()) + 1
            for j in range(1, last):
                band[i + j, : last - j] -= row[j:last] * (row[j] / row[0])
    return negative
