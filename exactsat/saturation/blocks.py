"""The independent blocks into which a problem's loads split, and how their Gram matrices look."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from operator import add, sub

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import to_fmpq
from exactsat.linalg.balls import Rows
from exactsat.saturation.cell import Cell
from exactsat.saturation.chains import Chain, chains_for

Pieces = dict[tuple[int, int], Rows]
Load = tuple[int, int]  # The number of an end load, and a place in the chain across it.


@dataclass(frozen=True)
class EdgeBlock:
    """The loads on e1 from one chain in y. The x direction has `x_ends` Dirichlet ends."""

    x_ends: int
    y: Chain


@dataclass(frozen=True)
class AreaBlock:
    """The loads e ⊗ L_m and L_k ⊗ e', for end loads e and e', all m, and the inner k."""

    x: Chain
    y: Chain


@dataclass(frozen=True)
class LineBlock:
    """The loads on the square that are constant in a direction with two Neumann ends."""

    chain: Chain


Block = EdgeBlock | AreaBlock | LineBlock


def blocks_of(cell: Cell) -> list[Block]:
    """Blocks whose largest eigenvalue is S², if S is finite. All other loads have eigenvalue 1."""
    problem = cell.problem
    xs, ys = (
        [chain for chain in chains_for(ends) if chain.degrees(cell.p)]
        for ends in (problem.x_ends, problem.y_ends)
    )
    if problem.kind != "A":
        return [EdgeBlock(problem.x_ends, y) for y in ys]
    blocks: list[Block] = []
    for x in xs:
        for y in ys:
            if cell.aspect != 1 or AreaBlock(y, x) not in blocks:
                blocks.append(AreaBlock(x, y))
    if cell.q < cell.p + 2:  # From p + 2 on, the test space holds the solutions in one dimension.
        across = xs if problem.y_ends == 0 else ys if problem.x_ends == 0 else []
        blocks.extend(map(LineBlock, across))
    return blocks


def constant_mode_gram(block: EdgeBlock, p: int, n: int, aspect: Fraction) -> arb_mat:
    """What the test functions that are constant in x add to an edge block's Gram matrix."""
    return arb_mat(block.y.static_gram(p, n) * to_fmpq((block.x_ends == 0) / (2 * aspect**2)))


def assemble_area_grams(
    block: AreaBlock, aspect: Fraction, xx: Pieces, yy: Pieces, xy: Pieces
) -> list[arb_mat]:
    """The diagonal blocks of an area block's Gram matrix R, from its pieces: for a <= b

    xx[a, b][m][n] = R[e_a ⊗ L_m, e_b ⊗ L_n] and yy[a, b][k][l] = R[L_k ⊗ e'_a, L_l ⊗ e'_b],
    both symmetric, and for all a, b, xy[a, b][m][k] = R[e_a ⊗ L_m, L_k ⊗ e'_b].
    """
    if block.x is block.y and aspect == 1:
        return _swap_halves(xx, xy)
    return [whole_gram(xx, yy, xy, block.x.inner)]


def part_loads(
    block: AreaBlock, p: int, aspect: Fraction, number: int, vector: np.ndarray
) -> np.ndarray:
    """As `whole_loads`, for the loads of this diagonal block of `assemble_area_grams`."""
    if block.x is not block.y or aspect != 1:
        return whole_loads(block, p, vector)
    ends = np.array(block.x.end_loads(p), object)
    weights = np.zeros(ends.shape, object)
    weights[tuple(zip(*_half_loads(*ends.shape)[number], strict=True))] = vector
    return (add, sub)[number](ends.T @ weights, weights.T @ ends)


def whole_loads(block: AreaBlock, p: int, vector: np.ndarray) -> np.ndarray:
    """A combination of the loads of `whole_gram`, as coefficients by the places in x and in y."""
    x_ends, y_ends = (np.array(chain.end_loads(p), object) for chain in (block.x, block.y))
    count = len(x_ends) * y_ends.shape[1]
    load = x_ends.T @ vector[:count].reshape(len(x_ends), -1)
    if len(vector) > count:
        load[block.x.inner] += vector[count:].reshape(len(y_ends), -1).T @ y_ends
    return load


def _piece(pieces: Pieces, a: int, b: int) -> Rows:
    """xx and yy hold each pair of end loads once."""
    return pieces[min(a, b), max(a, b)]


def whole_gram(xx: Pieces, yy: Pieces, xy: Pieces, inner: slice) -> arb_mat:
    """R on the loads e_a ⊗ L_m for all m, followed by the L_k ⊗ e'_b for the `inner` k."""
    x_loads, y_loads = (range(last + 1) for last in max(xy))
    every_m, inner_k = range(len(xx[0, 0])), range(len(yy[0, 0]))[inner]

    def row_of_x_load(a: int, m: int) -> list[arb]:
        with_x_loads = [entry for other in x_loads for entry in _piece(xx, a, other)[m]]
        return with_x_loads + [entry for b in y_loads for entry in xy[a, b][m][inner]]

    def row_of_y_load(b: int, k: int) -> list[arb]:
        with_y_loads = [entry for other in y_loads for entry in _piece(yy, b, other)[k][inner]]
        return [xy[a, b][m][k] for a in x_loads for m in every_m] + with_y_loads

    top = [row_of_x_load(a, m) for a in x_loads for m in every_m]
    return arb_mat(top + [row_of_y_load(b, k) for b in y_loads for k in inner_k])


def _swap_halves(xx: Pieces, xy: Pieces) -> list[arb_mat]:
    """Half of R on the loads e_a ⊗ L_m + L_m ⊗ e_a, and on those with a minus, if there are any."""
    halves = zip((add, sub), _half_loads(max(xy)[0] + 1, len(xx[0, 0])), strict=True)
    return [_half_gram(xx, xy, sign, loads) for sign, loads in halves if loads]


def _half_loads(end_loads: int, places: int) -> list[list[Load]]:
    """A basis of the symmetric loads, and one of the antisymmetric ones, which may be empty."""
    loads = list(product(range(end_loads), range(places)))
    dependent = _dependent_loads(end_loads, places - 1)
    return [[load for load in loads if load not in others] for others in dependent]


def _dependent_loads(end_loads: int, last: int) -> tuple[list[Load], list[Load]]:
    """The symmetric and the antisymmetric loads that the others span.

    The top degrees have the places 0 and `last` if there are two end loads, and `last` if one.
    """
    if end_loads == 1:
        return [], [(0, last)]
    return [(1, last)], [(0, last), (1, 0), (1, last)]


def _half_gram(
    xx: Pieces, xy: Pieces, sign: Callable[[arb, arb], arb], loads: list[Load]
) -> arb_mat:
    """xx[a, b][m][n] ± xy[a, b][m][n] between the loads (a, m) and (b, n), in ascending order."""
    rows: Rows = []
    for i, (a, m) in enumerate(loads):
        onward = [sign(xx[a, b][m][n], xy[a, b][m][n]) for b, n in loads[i:]]
        rows.append([earlier[i] for earlier in rows] + onward)
    return arb_mat(rows)
