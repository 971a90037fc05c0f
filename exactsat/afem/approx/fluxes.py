"""The equilibrated Raviart-Thomas fluxes of refined patches, in float64.

σ_a minimises ‖ψ∇u + σ‖ over RT_k, k = p_a + 1, with div σ = Π_k(ψf) - ∇ψ·∇u and no flow through
the Neumann edges. It is any one flux with that divergence, plus the curl of a stream function.

On each square, flux[0] is the x component, hierarchical in x and Legendre in y. flux[1] is the y
component, Legendre in x and hierarchical in y. So the first two rows of one, and the first two
columns of the other, are the normal components on the edges.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from scipy import sparse

from exactsat.afem.approx.galerkin import approx_inverse, assemble_blocks
from exactsat.afem.approx.residuals import PatchView
from exactsat.afem.operators import approx, approx_slopes, from_hierarchical
from exactsat.mesh import PatchShape
from exactsat.mesh.shapes import edges_of

_MAX_KEPT_COEFFICIENTS = 5000


def approx_fluxes(view: PatchView) -> tuple[np.ndarray, np.ndarray]:
    """The σ_a with the axes (patch, component, square, x, y), and the indicators ‖ψ∇u + σ_a‖.

    The view's patches also agree in their elements' aspects, so one factorisation serves all.
    """
    basis, slopes = approx(from_hierarchical, view.size), approx_slopes(view.size)
    widths, heights = view.widths, view.heights
    divergence = view.times_bilinear(view.hat, view.f) - view.hat_gradient_dot(*view.gradient)
    flux = _flux_with_divergence(divergence, view)
    weighted = [view.times_bilinear(view.hat, part) for part in view.gradient]

    def misfit() -> tuple[np.ndarray, np.ndarray]:
        return weighted[0] + basis @ flux[0], weighted[1] + flux[1] @ basis.T

    x_part, y_part = misfit()
    against_curls = (basis.T @ x_part @ slopes * widths - slopes.T @ y_part @ basis * heights) / 2
    aspects = tuple(view.by_patch(widths / heights)[0].tolist())
    is_small = len(view.pieces) * view.size**2 <= _MAX_KEPT_COEFFICIENTS
    solver = (_kept_stream_solver if is_small else _stream_solver)(view.shape, view.size, aspects)
    stream = -solver(view.by_patch(against_curls).T).T.reshape(flux[0].shape)
    flux[0] += stream @ slopes.T * (2 / heights)
    flux[1] -= slopes @ stream * (2 / widths)
    x_part, y_part = misfit()
    squares = view.by_patch((x_part**2 + y_part**2) * (widths * heights / 4)).sum(axis=1)
    return flux.reshape(2, len(squares), -1, view.size, view.size).swapaxes(0, 1), np.sqrt(squares)


def _flux_with_divergence(divergence: np.ndarray, view: PatchView) -> np.ndarray:
    """Bubbles carry all but each square's mean, and constant flows through the edges carry that."""
    steps = np.diag(approx_slopes(view.size), 1)[1:]
    flux = np.zeros((2, *divergence.shape))
    flux[0, :, 2:, :-1] = divergence[:, 1:-1, :-1] / steps[:, None] * (view.widths / 2)
    flux[1, :, :1, 2:] = divergence[:, :1, 1:-1] / steps * (view.heights / 2)
    widths, heights = view.sides.T
    sources = view.by_patch(divergence[:, 0, 0] * widths * heights / 2)
    flows = (sources @ _flow_solver(view.shape).T).reshape(-1, 4)
    right, top, left, bottom = flows.T * 2**0.5
    flux[0, :, 0, 0], flux[0, :, 1, 0] = left / heights, right / heights
    flux[1, :, 0, 0], flux[1, :, 0, 1] = bottom / widths, top / widths
    return flux


@cache
def _flow_solver(shape: PatchShape) -> np.ndarray:
    """From the squares' sources to the flows, rightward or upward, through each one's edges."""
    squares = sorted(shape.squares)
    places = {
        edge: k for k, edge in enumerate(sorted(shape.interior_edges | shape.dirichlet_edges))
    }
    select = np.zeros((len(squares), 4, len(places)))
    for row, square in zip(select, squares, strict=True):
        for side, edge in enumerate(edges_of(square)):
            if edge in places:
                row[side, places[edge]] = 1
    outflow = np.array([1, 1, -1, -1]) @ select
    return select.reshape(-1, len(places)) @ np.linalg.pinv(outflow, 1e-10)


def _stream_solver(
    shape: PatchShape, size: int, aspects: tuple[float, ...]
) -> Callable[[np.ndarray], np.ndarray]:
    """The Poisson solver on the patch, for continuous functions that vanish on its Neumann edges.

    It maps each square's moments to each square's hierarchical coefficients, a column a patch.
    """
    squares, step = sorted(shape.squares), size - 1
    offsets = np.r_[0, step, 1:step]
    # Squares that touch only at the vertex share no function.
    spacing = step if shape.interior_edges else size
    xs, ys = (
        np.add.outer(spacing * np.array(axis), offsets) for axis in zip(*squares, strict=True)
    )
    labels = xs[:, :, None] * (16 * size) + ys[:, None, :]
    on_neumann = np.zeros(labels.shape, dtype=bool)
    for mask, square in zip(on_neumann, squares, strict=True):
        for line, edge in zip(
            (mask[1], mask[:, 1], mask[0], mask[:, 0]), edges_of(square), strict=True
        ):
            line |= edge in shape.neumann_edges
    free = np.flatnonzero(~np.isin(labels, labels[on_neumann]))
    _, dofs = np.unique(labels.ravel()[free], return_inverse=True)
    spread = sparse.csr_array((np.ones(len(free)), (free, dofs)), (labels.size, dofs.max() + 1))
    gather = spread.T.tocsr()
    starts, sides = np.arange(len(squares) + 1) * size**2, np.c_[aspects, np.ones(len(squares))]
    inverse = approx_inverse(
        gather @ assemble_blocks(np.full(len(squares), size), starts, sides) @ spread
    )
    return lambda moments: spread @ inverse(gather @ moments)


# The adaptive loops meet the same small patches again and again, so their factors are kept.
_kept_stream_solver = lru_cache(maxsize=512)(_stream_solver)
