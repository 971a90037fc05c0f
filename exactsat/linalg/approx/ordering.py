"""An order of the unknowns that keeps the factors sparse, and what they will cost.

Nothing here is trusted: any permutation leaves the eigenvalues alone.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import spilu

from exactsat.errors import InputError
from exactsat.linalg.limits import MAX_FILL, MAX_WORK

_FIRST_PART = 8000  # Unknowns. Even a dense factor of this order is about within the limits.
_SUSPECT_WORK = 100 * MAX_WORK  # Of a banded factor. Meshes within the limits stay below it.


class Ordering(NamedTuple):
    """Unknown `order[k]` is eliminated k-th. L gets `fill` entries, in `work` multiplications."""

    order: np.ndarray
    fill: float
    work: float


def affordable_order(graph: Any) -> Ordering:
    """As `plan_elimination`, or InputError if the factors would be past the limits."""
    start, banded = _banded(graph)
    for part in _suspect_parts(banded):
        _require_affordable(plan_elimination(part), "a part of this pencil alone")
    ordering = _plan_banded(start, banded)
    _require_affordable(ordering, "this pencil")
    return ordering


def _require_affordable(ordering: Ordering, subject: str) -> None:
    if ordering.fill > MAX_FILL or ordering.work > MAX_WORK:
        raise InputError(
            f"the factors of {subject} would have {ordering.fill:.1e} entries and take "
            f"{ordering.work:.1e} multiplications, past the limits of {MAX_FILL:.0e} and "
            f"{MAX_WORK:.0e}; use a coarser mesh"
        )


def _suspect_parts(banded: Any) -> Iterator[Any]:
    """Growing neighbourhoods in a graph with a wide band, such as a random one.

    Where fill is hopeless, the ordering is itself slow; a part shows that much sooner.
    """
    size = banded.shape[0]
    widths = np.arange(size, dtype=float) - np.minimum.reduceat(banded.indices, banded.indptr[:-1])
    part = _FIRST_PART
    while part < 2 * size // 3 and widths @ widths > _SUSPECT_WORK:
        yield banded[-part:, -part:]
        part += part // 2


def plan_elimination(graph: Any) -> Ordering:
    """For the symmetric pattern of a CSR matrix, without forming a factor."""
    return _plan_banded(*_banded(graph))


def _banded(graph: Any) -> tuple[np.ndarray, Any]:
    """An order that gives a narrow band, and the graph in that order."""
    order = reverse_cuthill_mckee(graph, symmetric_mode=True)
    return order, graph[order][:, order]


def _plan_banded(start: np.ndarray, graph: Any) -> Ordering:
    order = _minimum_degree(graph)
    parents = elimination_tree(graph[order][:, order])
    ranks = _postorder_ranks(parents)
    postorder = np.argsort(ranks[:-1])
    order, parents = order[postorder], ranks[parents[postorder]]
    counts = column_counts(graph[order][:, order], parents).astype(float)
    return Ordering(start[order], counts.sum(), counts @ counts)


def _minimum_degree(graph: Any) -> np.ndarray:
    """SuperLU's order, which it reveals only with a factorisation: so ask for a trivial one."""
    size = graph.shape[0]
    dominant = (graph + 4.0 * size * sparse.identity(size)).tocsc()
    options = {"SymmetricMode": True}
    factors = spilu(dominant, 1, 1, permc_spec="MMD_AT_PLUS_A", options=options)
    return np.argsort(factors.perm_c)


def elimination_tree(graph: Any) -> np.ndarray:
    """The parent of each unknown, by Liu's algorithm. Roots have the parent n."""
    size, lower = graph.shape[0], sparse.tril(graph, -1, format="csr")
    starts, columns = lower.indptr.tolist(), lower.indices.tolist()
    parents, shortcuts = [size] * size, [size] * size
    for row in range(size):
        for node in columns[starts[row] : starts[row + 1]]:
            while node < row:
                above, shortcuts[node] = shortcuts[node], row
                if above == size:
                    parents[node] = row
                node = above
    return np.array(parents)


def _subtree_sums(weights: np.ndarray, parents: np.ndarray) -> list[int]:
    """`weights` has one more entry, for the common parent n of the roots."""
    sums = weights.tolist()
    for node, parent in enumerate(parents.tolist()):
        sums[parent] += sums[node]
    return sums


def _postorder_ranks(parents: np.ndarray) -> np.ndarray:
    """New numbers, under which each subtree is a range that ends at its root. n stays n."""
    size = len(parents)
    sizes = _subtree_sums(np.ones(size + 1, int), parents)
    ranks, highest_free = [size] * (size + 1), [size - 1] * (size + 1)
    for node, parent in reversed(list(enumerate(parents.tolist()))):
        ranks[node] = highest_free[parent]
        highest_free[parent] -= sizes[node]
        highest_free[node] = ranks[node] - 1
    return np.array(ranks)


def column_counts(graph: Any, parents: np.ndarray) -> np.ndarray:
    """The number of entries in each column of L, for a graph in postorder with a full diagonal.

    Row i of L is the union of the tree's paths from the entries of row i up to i. Weights of 1
    at those entries, and of -1 where consecutive paths meet and above i, sum to 1 over just the
    subtrees whose root is in that union (Gilbert, Ng and Peyton).
    """
    size, lower = graph.shape[0], sparse.tril(graph, format="csr").sorted_indices().tocoo()
    is_same_row = lower.row[1:] == lower.row[:-1]
    meetings = _common_ancestors(lower.col[:-1][is_same_row], lower.col[1:][is_same_row], parents)
    weights = np.bincount(lower.col, minlength=size + 1)
    weights -= np.bincount(np.concatenate([meetings, parents]), minlength=size + 1)
    return np.array(_subtree_sums(weights, parents)[:-1])


def _common_ancestors(earlier: np.ndarray, later: np.ndarray, parents: np.ndarray) -> np.ndarray:
    """In postorder, that of u < v is the first ancestor of u that is not below v."""
    jumps = [np.append(parents, len(parents)).astype(np.int32)]  # 1, 2, 4, ... steps up.
    while jumps[-1].min() < len(parents):
        jumps.append(jumps[-1][jumps[-1]])
    for jump in reversed(jumps):
        above = jump[earlier]
        earlier = np.where(above < later, above, earlier)
    return jumps[0][earlier]
