"""A solution seen from refined patches, and its localized residual r_a(v) = r(ψ_a v)."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from exactsat.afem.operators import (
    approx,
    approx_hat_products,
    approx_on_pieces,
    approx_values,
    derivative,
)
from exactsat.afem.solution import Solution
from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.precision import quiet_floats
from exactsat.errors import InputError
from exactsat.mesh import Patch
from exactsat.mesh.patch import Layout, layout_of, pieces_of
from exactsat.mesh.shapes import Edge, Square, edges_of


class PatchView:
    """Float arrays with one entry for each square of each patch, patch after patch.

    The patches agree in their layout and in their elements' degrees. Polynomials have
    `size` = p_a + 3 coefficients in each direction, in the orthonormal Legendre basis.
    """

    def __init__(self, solution: Solution, patches: Sequence[Patch]) -> None:
        problem, first = solution._problem, patches[0]
        self.shape, self.pieces = first.shape, pieces_of(layout_of(first))
        self.size = size = first.degree + 3
        counts = len(patches), len(self.pieces)
        u, f = np.empty((2, *counts, size, size))
        hat, sides = np.empty((*counts, 2, 2)), np.empty((*counts, 2))
        members = zip(*(patch.elements for patch in patches), strict=True)
        for parents, (parts, places) in zip(members, _places_of(layout_of(first)), strict=True):
            for target, source in ((u, solution._legendre), (f, problem.loads)):
                wholes = np.array([source[parent] for parent in parents])
                target[:, places] = approx_on_pieces(wholes, size, parts)
            hat[:, places] = _hat_on_pieces(tuple(map(float, first.hat[parents[0]])), parts)
            sides[:, places] = problem.sides.take(parents, axis=0)[:, None] / parts
        self.u, self.f = u.reshape(-1, size, size), f.reshape(-1, size, size)
        self.hat, self.sides = hat.reshape(-1, 2, 2), sides.reshape(-1, 2)
        self.widths, self.heights = self.sides.T[:, :, None, None]
        self.gradient = self.d_dx(self.u), self.d_dy(self.u)

    def by_patch(self, values: np.ndarray) -> np.ndarray:
        """An array with one entry for each square, as a matrix with a row for each patch."""
        return values.reshape(len(self.u) // len(self.pieces), -1)

    def d_dx(self, values: np.ndarray) -> np.ndarray:
        return approx(derivative, self.size) @ values * (2 / self.widths)

    def d_dy(self, values: np.ndarray) -> np.ndarray:
        return values @ approx(derivative, self.size).T * (2 / self.heights)

    def times_bilinear(self, corners: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The product with the bilinear function that has these values at the corners."""
        hats = approx_hat_products(self.size)
        along_y = corners.reshape(-1, 2) @ hats.reshape(2, -1)
        return (hats @ values[:, None] @ along_y.reshape(-1, *hats.shape)).sum(axis=1)

    def hat_gradient_dot(self, x_part: np.ndarray, y_part: np.ndarray) -> np.ndarray:
        x_slopes = np.diff(self.hat, axis=1).repeat(2, axis=1) / self.widths
        y_slopes = np.diff(self.hat, axis=2).repeat(2, axis=2) / self.heights
        return self.times_bilinear(x_slopes, x_part) + self.times_bilinear(y_slopes, y_part)


@cache
def _places_of(layout: Layout) -> list[tuple[int, np.ndarray]]:
    """For each member, its parts, and where its pieces (i, j) stand in `pieces_of`."""
    places = {piece[1:4]: place for place, piece in enumerate(pieces_of(layout))}
    return [
        (parts, np.array([places[member, i, j] for i in range(parts) for j in range(parts)]))
        for member, (_, _, parts) in enumerate(layout)
    ]


@cache
def _hat_on_pieces(corners: tuple[float, ...], parts: int) -> np.ndarray:
    """From a bilinear function's values at an element's corners to those of each piece."""
    a, b, c, d = corners
    weights = np.array([[1 - k / parts, k / parts] for k in range(parts + 1)])  # Of the two ends.
    ends = [weights[part : part + 2] for part in range(parts)]
    return np.array([across @ ((a, c), (b, d)) @ up.T for across in ends for up in ends])


@quiet_floats()
def localized_residual(
    solution: Solution, patch: Patch
) -> tuple[dict[Square, np.ndarray], dict[Edge, np.ndarray]]:
    """The paper's φ_T = ψ (Πf + Δu) and φ_e = ψ [∂u/∂n], on the squares and interior edges.

    Each is an array of float coefficients in the orthonormal Legendre basis of [-1, 1]. The
    discrete residual is Σ ⟨φ_T, v⟩ + Σ ⟨φ_e, v⟩, and Π projects onto the element's degree.
    """
    require_type(solution, Solution, "the solution")
    solution.mesh._require_own(patch)
    if any(solution.mesh.elements[index].degree > patch.degree for index in patch.elements):
        raise InputError("the patch is from a mesh of lower degrees than the solution's")
    view = PatchView(solution, [patch])
    source = view.d_dx(view.gradient[0]) + view.d_dy(view.gradient[1])
    for place, piece in enumerate(view.pieces):
        size = solution.mesh.elements[patch.elements[piece.member]].degree + 1
        source[place, :size, :size] += view.f[place, :size, :size]
    squares = [piece.square for piece in view.pieces]
    on_edges = {edge: np.zeros(view.size) for edge in patch.shape.interior_edges}
    low, high = approx_values([-1, 1], view.size)
    x_parts, y_parts = (view.times_bilinear(view.hat, part) for part in view.gradient)
    for square, x_part, y_part in zip(squares, x_parts, y_parts, strict=True):
        outward = high @ x_part, y_part @ high, -low @ x_part, -y_part @ low
        for edge, flow in zip(edges_of(square), outward, strict=True):
            if edge in on_edges:
                on_edges[edge] -= flow
    return dict(zip(squares, view.times_bilinear(view.hat, source), strict=True)), on_edges
