"""A sampled load as one polynomial on each element, and how much of the load that leaves out."""

from functools import lru_cache

import numpy as np

from exactsat.afem.approx.sampling import POINTS, Samples, absolute, frames_of, gauss
from exactsat.afem.operators import approx_values
from exactsat.errors import InputError
from exactsat.mesh import Mesh
from exactsat.messages import remark

DEGREE_SURPLUS = 8  # The projection has so many coefficients more than the element's degree.
UNRESOLVED = 0.01  # A remainder of this share of the load's norm gets a remark.
ROUGH = 1e-7  # So does this doubt about the load's integral, against that of its size.
NEGLIGIBLE = 1e-100  # The squares of such values are about to underflow.


class Projection:
    """The L² projection Πf of a sampled load f. All is in floats, and nothing is proven.

    coefficients[e]: those of Πf on element e, in the orthonormal Legendre basis.
    remainders[e]: ‖f - Πf‖ on element e.
    effects[e]: its share of the energy norm of the solution for the load f - Πf.
    """

    def __init__(self, samples: Samples, mesh: Mesh) -> None:
        self._samples, frames = samples, frames_of(mesh)
        self._cells = absolute(frames[samples.owners], samples.places)
        self._areas = self._cells[..., 1].prod(axis=1)
        sizes = np.array([element.degree + DEGREE_SURPLUS for element in mesh.elements])
        starts = np.searchsorted(samples.owners, range(len(mesh) + 1))
        self.coefficients, squares = [], []
        for size, start, end in zip(sizes.tolist(), starts, starts[1:], strict=False):
            places, interpolants = samples.places[start:end], samples.interpolants[start:end]
            whole, left_out = _project(places, interpolants, size)
            self.coefficients.append(whole)
            squares.append((left_out**2).sum(axis=(1, 2)))
        self._squares = np.concatenate(squares) * self._areas / 4
        self.remainders = np.sqrt(np.bincount(samples.owners, self._squares))
        # On a side h, ‖v - Πv‖ ≤ h ‖∇v‖ / (2 √(n (n + 1))) for n coefficients.
        poincare = frames[..., 1].max(axis=1) / (2 * np.sqrt(sizes * (sizes + 1)))
        self._doubts = samples.misfits * self._areas
        self.effects = poincare * self.remainders + np.bincount(samples.owners, self._doubts)
        if not np.isfinite(np.linalg.norm(self.effects)):
            raise InputError("the load is too large for floats; rescale the domain or the load")

    def remark_on_what_is_missed(self) -> None:
        """Say if the samples found nothing, could not follow the load, or outrun the mesh."""
        interpolants = self._samples.interpolants
        if abs(interpolants).max() < NEGLIGIBLE:
            remark(
                f"the load is zero, or below {NEGLIGIBLE}, at all {len(interpolants) * POINTS**2} "
                "points where it was sampled, so the errors say nothing. If it has a narrow peak "
                "that they missed, refine the mesh there"
            )
            return
        squares = (interpolants**2).sum(axis=(1, 2)) / 4
        if self._squares.sum() > UNRESOLVED**2 * (squares @ self._areas):
            remark(
                f"the mesh does not resolve the load near {self._peak_of(self._squares)}, which "
                "adds to the estimated error; refine the mesh there"
            )
        elif self._doubts.sum() > ROUGH * (np.sqrt(squares) @ self._areas):
            remark(
                f"the quadrature does not resolve the load near {self._peak_of(self._doubts)}, "
                "which adds to the estimated error; if it jumps there, put edges on the jump"
            )

    def _peak_of(self, amounts: np.ndarray) -> str:
        """The centre of the cell where the amount is densest."""
        x, y = self._cells[(amounts / self._areas).argmax()] @ (1, 0.5)
        return f"({x:.4g}, {y:.4g})"


def _project(
    places: np.ndarray, interpolants: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients of Πf on one element, and the first of f - Πf on each of its cells."""
    across, up = (
        np.array([_restriction(size, *place) for place in places[:, axis].tolist()])
        for axis in (0, 1)
    )
    shares = places[..., 1].prod(axis=1)[:, None, None]
    whole = np.tensordot(shares * interpolants.swapaxes(1, 2) @ across, up, ([0, 1], [0, 1]))
    return whole, interpolants - across @ whole @ up.swapaxes(1, 2)


@lru_cache(maxsize=4096)
def _restriction(size: int, start: float, width: float) -> np.ndarray:
    """From `size` coefficients on an interval to the first POINTS on a part of it."""
    points, analysis = gauss(max(size, POINTS))
    return analysis[:POINTS] @ approx_values(2 * (start + width * points) - 1, size)
