"""The independent blocks into which a problem's loads split, and how their Gram matrices look."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from exactsat.arithmetic.precision import to_fmpq
from exactsat.linalg.tiles import Tiles
from exactsat.saturation.cell import Cell
from exactsat.saturation.chains import Chain, chains_for

Pieces = dict[tuple[int, int], Tiles]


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
    xs, ys = chains_for(problem.x_ends, cell.p), chains_for(problem.y_ends, cell.p)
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


def constant_mode_entries(
    block: EdgeBlock, p: int, n: int, aspect: Fraction
) -> Iterator[tuple[int, int, arb]]:
    """What the test functions that are constant in x add to an edge block's Gram matrix.

    That is tridiagonal. These are its entries (i, j) with i <= j.
    """
    if block.x_ends == 0:
        gram, factor = block.y.static_gram(p, n), to_fmpq(1 / (2 * aspect**2))
        for j in range(gram.nrows()):
            for i in range(max(j - 1, 0), j + 1):
                yield i, j, arb(gram[i, j] * factor)


class Part(NamedTuple):
    """The loads of one pencil: those `kept` of a list of `total`.

    An area block lists all e_a ⊗ L_m, and then all L_k ⊗ e'_b. If `sign` is ±1, it lists the
    e_a ⊗ L_m ± L_m ⊗ e_a instead.
    """

    sign: int
    total: int
    kept: np.ndarray

    def spread(self, vector: np.ndarray, zero: object) -> np.ndarray:
        """A combination of the loads that are kept, as one of the whole list."""
        whole = np.full(self.total, zero, object)
        whole[self.kept] = vector
        return whole


def splits_by_swap(block: Block, aspect: Fraction) -> bool:
    return isinstance(block, AreaBlock) and block.x is block.y and aspect == 1


def parts_of(block: Block, p: int, aspect: Fraction) -> list[Part]:
    """Independent loads, orthogonal from part to part, that together span the block's."""
    if isinstance(block, AreaBlock):
        return _halves(block.x, p) if splits_by_swap(block, aspect) else [whole_part(block, p)]
    places = len((block.y if isinstance(block, EdgeBlock) else block.chain).degrees(p))
    return [Part(0, places, np.arange(places))]


def whole_part(block: AreaBlock, p: int) -> Part:
    """The loads e_a ⊗ L_m for all m, followed by the L_k ⊗ e'_b for the inner k."""
    first = len(block.x.end_loads(p)) * len(block.y.degrees(p))
    ends, places = len(block.y.end_loads(p)), len(block.x.degrees(p))
    second = first + np.arange(ends * places).reshape(ends, places)
    return Part(0, first + second.size, np.r_[:first, second[:, block.x.inner].ravel()])


def _halves(chain: Chain, p: int) -> list[Part]:
    """A basis of the symmetric loads, and one of the antisymmetric ones, if there are any."""
    ends, places = len(chain.end_loads(p)), len(chain.degrees(p))
    halves = []
    for sign, dependent in zip((1, -1), _dependent_loads(ends, places - 1), strict=True):
        kept = np.delete(np.arange(ends * places), [a * places + m for a, m in dependent])
        halves.append(Part(sign, ends * places, kept))
    return [half for half in halves if len(half.kept)]


def _dependent_loads(end_loads: int, last: int) -> tuple[list[tuple[int, int]], ...]:
    """The symmetric and the antisymmetric loads (a, m) that the others span.

    The top degrees have the places 0 and `last` if there are two end loads, and `last` if one.
    """
    if end_loads == 1:
        return [], [(0, last)]
    return [(1, last)], [(0, last), (1, 0), (1, last)]


def part_loads(block: AreaBlock, part: Part, p: int, vector: np.ndarray) -> np.ndarray:
    """A combination of the part's loads, as coefficients by the places in x and in y."""
    x_ends, y_ends = (np.array(chain.end_loads(p), object) for chain in (block.x, block.y))
    whole, first = part.spread(vector, 0), len(x_ends) * y_ends.shape[1]
    load = x_ends.T @ whole[:first].reshape(len(x_ends), -1)
    if part.sign:
        return load + part.sign * load.T
    return load + whole[first:].reshape(len(y_ends), -1).T @ y_ends


def assemble_area_gram(part: Part, xx: Pieces, yy: Pieces, xy: Pieces) -> Tiles:
    """R on the whole list of a part's loads, or half of R if it has a sign. For a <= b,

    xx[a, b][m, n] = R[e_a ⊗ L_m, e_b ⊗ L_n] and yy[a, b][k, l] = R[L_k ⊗ e'_a, L_l ⊗ e'_b],
    and for all a, b, xy[a, b][m, k] = R[e_a ⊗ L_m, L_k ⊗ e'_b]. Nothing that would stand below
    the diagonal is needed.
    """
    with_x, across = _joined(xx), _joined(xy)
    if part.sign == 0:
        return np.block([[with_x, across], [np.zeros_like(across.T), _joined(yy)]])
    return (np.add if part.sign > 0 else np.subtract)(np.triu(with_x), np.triu(across))


def _joined(pieces: Pieces) -> Tiles:
    rows, columns = (range(last + 1) for last in max(pieces))
    blank = np.zeros_like(pieces[0, 0])
    return np.block([[pieces.get((a, b), blank) for b in columns] for a in rows])
