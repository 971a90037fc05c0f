"""REDUCE: the cheapest mesh within the reference's forest that stays near the reference."""

import numpy as np

from exactsat.afem.approx.hp.forest import NONE, Forest
from exactsat.afem.approx.hp.leaves import Leaves
from exactsat.afem.approx.hp.tables import Tables

BISECTIONS = 18
PRICES = (1e-9, 1e3)  # Of one unknown, as multiples of the allowance.


def reduce(tables: Tables, allowance: float, highest: np.ndarray) -> Leaves:
    """The mesh at the highest price at which its tabulated errors add up to at most `allowance`.

    No node gets a degree above `highest`. If no price will do, the lowest one is taken.
    """
    errors = np.where(np.arange(tables.errors.shape[1]) > highest[:, None], np.inf, tables.errors)
    cheap, dear = (allowance * factor for factor in PRICES)
    best = _choice_at(cheap, tables, errors, highest)
    for _ in range(BISECTIONS):
        price = cheap * (dear / cheap) ** 0.5
        choice = _choice_at(price, tables, errors, highest)
        if errors[choice].sum() <= allowance:
            best, cheap = choice, price
        else:
            dear = price
    return tables.forest.leaves_of(*best)


def _choice_at(
    price: float, tables: Tables, errors: np.ndarray, highest: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes and degrees that about minimise the error plus the price of the unknowns."""
    forest, costs = tables.forest, errors + price * tables.unknowns
    is_split = _closed(forest, _best_splits(forest, costs.min(axis=1)))
    is_leaf = ~is_split & ((forest.parents == NONE) | is_split[forest.parents])
    nodes = np.flatnonzero(is_leaf)
    return nodes, np.minimum(_lifted(forest, is_leaf, costs.argmin(axis=1)), highest)[nodes]


def _best_splits(forest: Forest, costs: np.ndarray) -> np.ndarray:
    """Upward, each node takes the cheaper of itself and its children; downward, read off."""
    is_split = np.zeros(len(forest), bool)
    for nodes in forest.generations:
        of_children = costs[forest.children[nodes]].sum(axis=1)
        is_split[nodes] = of_children < costs[nodes]
        costs[nodes] = np.minimum(costs[nodes], of_children)
    for nodes in reversed(forest.generations):
        is_split[nodes] &= (forest.parents[nodes] == NONE) | is_split[forest.parents[nodes]]
    return is_split


def _closed(forest: Forest, is_split: np.ndarray) -> np.ndarray:
    """For 1-irregularity, a split node's neighbours must exist: their parents are split too."""
    new = np.flatnonzero(is_split)
    while len(new):
        needed = np.r_[new, forest.neighbours[new].ravel()]
        parents = forest.parents[needed[needed != NONE]]
        new = np.unique(parents[(parents != NONE) & ~is_split[parents]])
        is_split[new] = True
    return is_split


def _lifted(forest: Forest, is_leaf: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    """A hanging edge has the least degree beside it, so small elements follow the large one."""
    is_hanging = (forest.coarser != NONE) & is_leaf[forest.coarser]
    return np.maximum(degrees, np.where(is_hanging, degrees[forest.coarser], 0).max(axis=1))
