"""Bases of the test functions and of the loads of a patch."""

from itertools import product
from typing import NamedTuple

from flint import fmpq

from exactsat.bases import Hierarchical
from exactsat.mesh.shapes import PatchShape, Square, edges_of

Pair = tuple[int, int]  # The numbers of the factors in x and in y.


class Function(NamedTuple):
    """A continuous function. In x it is the hat at x if i = 0, else of degree i on [x, x+1]."""

    x: int
    i: int
    y: int
    j: int


class Moment(NamedTuple):
    """A Legendre moment on a square, or on its right or top edge: see `load_factors`."""

    square: Square
    factors: Pair


class Load(NamedTuple):
    """A moment, or the difference of two means."""

    plus: Moment
    minus: Moment | None = None


def load_factors(p: int, n: int) -> list[list[fmpq]]:
    """Row a <= p is the mean of L_a times each shape function; row p+1 is its value at +1.

    So the load (p+1, b) lies on the right edge of a square, and (a, p+1) on its top edge.
    """
    basis = Hierarchical(n)
    return [*(basis.load(p) / 2).tolist(), *basis.end_values(1).tolist()]


def function_on(square: Square, factors: Pair) -> Function:
    """The function of the patch that continues this shape function of a square."""
    (x, y), (i, j) = square, factors
    return Function(*((x + i, 0) if i < 2 else (x, i)), *((y + j, 0) if j < 2 else (y, j)))


def fixed_functions(shape: PatchShape, n: int) -> set[Function]:
    """The functions left out of the test space of degree n.

    Without a Dirichlet edge, one hat is left out, which gives a complement of the constants.
    """
    if shape.is_interior:
        return {function_on(min(shape.squares), (1, 1))}
    fixed = {Function(x, 0, y, 0) for edge in shape.dirichlet_edges for x, y in edge}
    for ((x, y), (x_end, _)), k in product(shape.dirichlet_edges, range(2, n + 1)):
        fixed.add(Function(x, 0, y, k) if x == x_end else Function(x, k, y, 0))
    return fixed


def count_functions(shape: PatchShape, n: int) -> int:
    """The dimension of the test space of degree n."""
    corners = {
        function_on(square, (i, j)) for square in shape.squares for i in (0, 1) for j in (0, 1)
    }
    hats = len(corners - fixed_functions(shape, 1))
    edges = len(shape.interior_edges) + len(shape.neumann_edges)
    return hats + edges * (n - 1) + len(shape.squares) * (n - 1) ** 2


def count_loads(shape: PatchShape, p: int) -> int:
    moments = len(shape.squares) * (p + 1) ** 2 + len(shape.interior_edges) * (p + 1)
    return moments - shape.is_interior


def moments_on(shape: PatchShape, square: Square, p: int) -> list[Moment]:
    """Those of the square, and of its right and top edges if they are interior edges."""
    pairs = list(product(range(p + 1), range(p + 1)))
    right, top, _, _ = edges_of(square)
    if right in shape.interior_edges:
        pairs += [(p + 1, b) for b in range(p + 1)]
    if top in shape.interior_edges:
        pairs += [(a, p + 1) for a in range(p + 1)]
    return [Moment(square, pair) for pair in pairs]


def loads_of(shape: PatchShape, p: int) -> list[Load]:
    """A basis of the loads; at an interior vertex, of those that vanish on constants.

    Only the means see constants. Each but the first has the nearest earlier one subtracted,
    which also keeps the Gram matrices well conditioned.
    """
    loads: list[Load] = []
    centres: dict[Moment, complex] = {}
    for square in sorted(shape.squares):
        for moment in moments_on(shape, square, p):
            a, b = moment.factors
            if not {a, b} <= {0, p + 1}:
                loads.append(Load(moment))
                continue
            centre = complex(2 * square[0] + (a > 0), 2 * square[1] + (b > 0))
            if centres or not shape.is_interior:
                nearest = min(centres, key=lambda mean: abs(centres[mean] - centre), default=None)
                loads.append(Load(moment, nearest))
            centres[moment] = centre
    return loads
