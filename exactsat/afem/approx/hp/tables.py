"""How well one polynomial on each node of the forest can stand for the reference w."""

from functools import cache

import numpy as np

from exactsat.afem.approx.hp.forest import Forest
from exactsat.afem.approx.hp.leaves import CORNER_DEGREE, MAX_DEGREE, Leaves
from exactsat.afem.operators import approx, approx_values, derivative, transfer
from exactsat.afem.solution import Solution

EXTRA_DEGREES = 4


class Tables:
    """For node D and degree p, at [D, p]; entries past `highest[D]`, and at p = 0, are infinite.

    `errors` is the least |w - q|² on D, over the q in Q_p that vanish on D's boundary sides, and
    `unknowns` is about what D would add. No energies are subtracted, so small errors stay right.
    """

    def __init__(self, leaves: Leaves, w: Solution, extra_degrees: int = EXTRA_DEGREES) -> None:
        self.forest = forest = Forest(leaves)
        self.lowest_of_w = forest.gathered(leaves.degrees, np.minimum)
        self._size = int(min(leaves.degrees.max() + extra_degrees, MAX_DEGREE)) + 1
        self.highest = np.where(forest.is_at_corner, CORNER_DEGREE, self._size - 1)
        self._flatness = forest.gathered(_flatness(w), np.maximum)
        self._project(w)
        degrees = np.arange(self._size)
        y_sides, x_sides = forest.is_boundary.reshape(-1, 2, 2).sum(axis=2).T[:, :, None]
        self.unknowns = (degrees - x_sides / 2) * (degrees - y_sides / 2)
        self.errors = self._tabulate_errors()

    def squared_distance(self, leaves: Leaves, v: Solution) -> float:
        """|w - v|², for a v whose elements are nodes of the forest."""
        nodes = [self.forest.numbers[address] for address in leaves.addresses]
        difference = self._gradients[nodes] - _scaled_gradients(v, self._size)
        return float(self._lost[nodes].sum() + (difference**2).sum())

    def _project(self, w: Solution) -> None:
        """∇w on each node in Legendre coefficients (node, component, x, y), and the square lost."""
        forest, size = self.forest, self._size
        self._gradients, self._lost = np.zeros((len(forest), 2, size, size)), np.zeros(len(forest))
        self._gradients[: forest.leaf_count] = _scaled_gradients(w, size)
        halves = np.array([approx(transfer, size, size, half, 2) for half in (0, 1)]) / 2**0.5
        across, up = halves[[0, 1, 0, 1], None], halves[[0, 0, 1, 1], None]
        for nodes in forest.generations:
            children = self._gradients[forest.children[nodes]]
            parents = self._gradients[nodes] = (across.swapaxes(2, 3) @ children @ up).sum(axis=1)
            lost = (children - across @ parents[:, None] @ up.swapaxes(2, 3)) ** 2
            inherited = self._lost[forest.children[nodes]].sum(axis=1)
            self._lost[nodes] = inherited + lost.sum(axis=(1, 2, 3, 4))

    def _tabulate_errors(self) -> np.ndarray:
        errors = np.full((len(self.forest), self._size), np.inf)
        kinds, kind_of = np.unique(self.forest.is_boundary, axis=0, return_inverse=True)
        for number, kind in enumerate(kinds.tolist()):
            nodes = np.flatnonzero(kind_of.ravel() == number)
            gradients, flatness = self._gradients[nodes], self._flatness[nodes, None, None]
            squares = (gradients**2).sum(axis=1)
            beyond = self._lost[nodes]
            for p in reversed(range(1, self._size)):
                block = gradients[:, :, : p + 1, : p + 1]
                errors[nodes, p] = beyond + _least_misfit(block, flatness, tuple(kind))
                beyond = beyond + squares[:, p, : p + 1].sum(axis=1) + squares[:, :p, p].sum(axis=1)
        errors[np.arange(self._size) > self.highest[:, None]] = np.inf
        return errors


def _flatness(v: Solution) -> np.ndarray:
    """√(height / width) of each element."""
    widths, heights = v._problem.sides.T
    return np.sqrt(heights / widths)


def _scaled_gradients(v: Solution, size: int) -> np.ndarray:
    """Coefficients (element, component, x, y) whose squares add up to |v|²."""
    gradients = np.zeros((len(v.mesh), 2, size, size))
    for gradient, legendre, flatness in zip(gradients, v._legendre, _flatness(v), strict=True):
        own, slopes = len(legendre), approx(derivative, len(legendre))
        gradient[:, :own, :own] = slopes @ legendre * flatness, legendre @ slopes.T / flatness
    return gradients


def _least_misfit(
    gradients: np.ndarray, a: np.ndarray, is_boundary: tuple[bool, ...]
) -> np.ndarray:
    """min ‖gradient - ∇q‖² for each node of flatness a, in bases that diagonalise x and y."""
    size = gradients.shape[-1]
    y_values, y_slopes, y_stiffness = _modes(size, *is_boundary[:2])
    x_values, x_slopes, x_stiffness = _modes(size, *is_boundary[2:])
    x_part, y_part = gradients[:, 0], gradients[:, 1]
    moments = a * (x_slopes.T @ x_part @ y_values) + (x_values.T @ y_part @ y_slopes) / a
    energies = a**2 * x_stiffness[:, None] + y_stiffness / a**2
    q = moments / np.where(energies > 0, energies, np.inf)  # The constant is free.
    misfit = (x_part - a * (x_slopes @ q @ y_values.T)) ** 2
    return (misfit + (y_part - (x_values @ q @ y_slopes.T) / a) ** 2).sum(axis=(1, 2))


@cache
def _modes(size: int, zero_at_start: bool, zero_at_end: bool) -> tuple[np.ndarray, ...]:
    """Orthonormal polynomials with orthogonal slopes: both in columns, and the slopes' squares."""
    ends = approx_values([-1, 1], size)[[zero_at_start, zero_at_end]]
    space = np.linalg.svd(ends)[2][len(ends) :].T if len(ends) else np.eye(size)
    if not space.size:
        return space, space, np.zeros(0)
    _, norms, rotation = np.linalg.svd(approx(derivative, size) @ space)
    values = space @ rotation.T
    return values, approx(derivative, size) @ values, np.where(norms > 0.1, norms**2, 0)
