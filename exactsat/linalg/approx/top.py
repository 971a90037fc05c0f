"""Floats that suggest a gap, a factor and a vector to `linalg.gap`. Nothing here is trusted."""

import numpy as np

from exactsat.errors import TooFewBits
from exactsat.linalg.balls import ball_vector

_LEAST_GAP = 2.0**-30


def approx_scales(diagonal: np.ndarray) -> np.ndarray:
    """Exponents e that put 4^e times the diagonal in [1/8, 1/2)."""
    return -((np.frexp(diagonal)[1] + 2) // 2)


def approx_factor(matrix: np.ndarray, shift: float = 0) -> np.ndarray:
    """The lower Cholesky factor of matrix - shift I."""
    try:
        return np.linalg.cholesky(matrix - shift * np.eye(len(matrix)))
    except np.linalg.LinAlgError as error:
        raise TooFewBits("float64 finds no factor") from error


class Top:
    """The top of a pencil's spectrum: a point `middle` in the gap below it, the eigenvector, and a
    `lift` u that should make middle B - A + u uᵀ positive definite."""

    def __init__(self, a: np.ndarray, b: np.ndarray) -> None:
        if len(a) < 2 or not (np.isfinite(a).all() and np.isfinite(b).all()):
            raise TooFewBits("float64 has no two eigenvalues")
        scale = np.ldexp(1.0, approx_scales(b.diagonal()))
        try:
            whiten = np.linalg.inv(approx_factor(b * scale * scale[:, None])) * scale
            values, vectors = np.linalg.eigh(whiten @ (a - b) @ whiten.T)
        except np.linalg.LinAlgError as error:
            raise TooFewBits("float64 finds no eigenvalues") from error
        if not values[-1] - values[-2] > _LEAST_GAP * (1 + values[-1]):
            raise TooFewBits("float64 sees no gap")
        self._whiten, self._others = whiten, vectors[:, :-1]
        self._distances = values[-1] - values[:-1]
        self.middle = float(1 + (values[-1] + values[-2]) / 2)
        self.vector = vectors[:, -1] @ whiten
        self.lift = b @ self.vector * self._distances[-1] ** 0.5

    def improved(self, x: np.ndarray, residual: np.ndarray) -> np.ndarray:
        """One step of Newton's method, from λ B x - A x."""
        unit = max(abs(r.mid()) for r in residual)
        along = self._whiten @ (residual / unit).astype(float) @ self._others
        step = self._others @ (along / self._distances) @ self._whiten
        changes = zip(x, step.tolist(), strict=True)
        return ball_vector((value - unit * change).mid() for value, change in changes)
