"""Large ball matrices as grids of `arb_mat`, so that no entry passes through Python.

numpy adds and scales such grids tile by tile. A symmetric matrix is given by its entries on and
above the diagonal; whatever stands below is never read.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from flint import arb, arb_mat

from exactsat.linalg.balls import mirrored, multiply, rounded, to_array, to_balls
from exactsat.messages import track

Tiles = np.ndarray

# Smaller tiles waste less on the diagonal, but flint is slow on them.
_MIN_TILE, _MAX_TILES = 48, 8


def one_tile(matrix: arb_mat) -> Tiles:
    return np.fromiter([matrix], object).reshape(1, 1)


def products(lefts: np.ndarray, rights: np.ndarray, upper: bool) -> Tiles:
    """The matrix of the lefts[i] · rights[j]; if `upper`, with no tile below the diagonal."""
    bands = [rounded(to_balls(band)) for band in _bands(lefts)]
    panels = [rounded(to_balls(band.T)) for band in _bands(rights)]
    tiles = np.zeros((len(bands), len(panels)), object)
    for i, band in enumerate(track(bands, "matrix product")):
        for j in range(i if upper else 0, len(panels)):
            tiles[i, j] = multiply(band, panels[j])
    return tiles


def _bands(rows: np.ndarray) -> list[np.ndarray]:
    step = math.ceil(len(rows) / min(max(len(rows) // _MIN_TILE, 1), _MAX_TILES))
    return np.split(rows, range(step, len(rows), step))


def mirrored_products(lefts: np.ndarray, rights: np.ndarray) -> Tiles:
    """All of the symmetric matrix whose entry (i, j), for i <= j, is lefts[i] · rights[j]."""
    tiles = products(lefts, rights, upper=True)
    for i in range(len(tiles)):
        tiles[i, i] = to_balls(mirrored(to_array(tiles[i, i])))
        for j in range(i):
            tiles[i, j] = tiles[j, i].transpose()
    return tiles


def add_entry(tiles: Tiles, i: int, j: int, entry: arb) -> None:
    """For a square grid from `products`, and i <= j."""
    step = tiles[0, 0].nrows()
    tiles[i // step, j // step][i % step, j % step] += entry


def upper_tiles(tiles: Tiles) -> Iterator[tuple[slice, slice, arb_mat]]:
    """The tiles that define a symmetric matrix, each after its rows and columns."""
    ends = np.cumsum([0] + [tile.nrows() for tile in tiles.diagonal()]).tolist()
    for i, j in zip(*np.triu_indices(len(tiles)), strict=True):
        yield slice(*ends[i : i + 2]), slice(*ends[j : j + 2]), tiles[i, j]


def order_of(tiles: Tiles) -> int:
    return sum(tile.nrows() for tile in tiles.diagonal())


def gather(tiles: Tiles, read: Callable[[arb_mat], np.ndarray], kept: np.ndarray) -> np.ndarray:
    """What `read` makes of a symmetric matrix, on the rows and columns `kept`, which ascend."""
    found = [(rows, columns, read(tile)) for rows, columns, tile in upper_tiles(tiles)]
    whole = np.zeros((order_of(tiles),) * 2, found[0][2].dtype)
    for rows, columns, array in found:
        whole[rows, columns] = array
    return mirrored(whole[np.ix_(kept, kept)])


def to_matrix(tiles: Tiles, kept: np.ndarray) -> arb_mat:
    return to_balls(gather(tiles, to_array, kept))
