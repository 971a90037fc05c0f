"""Eigenfunctions and least fluxes: solved in floats, and improved with residuals in balls."""

import numpy as np
from flint import arb
from scipy.linalg import lu_factor, lu_solve, solve_triangular

from exactsat.errors import TooFewBits
from exactsat.forms.sobolev.operators import Polynomials
from exactsat.linalg.balls import to_array, to_balls

MOST_FUNCTIONS = 24
_REGULARISATION = 1e-14

exactly = np.frompyfunc(lambda x: arb(x).mid(), 1, 1)


def _floats(balls: np.ndarray) -> np.ndarray:
    if not np.isfinite(floats := balls.astype(float)).all():
        raise TooFewBits("the element is out of the range of float64")
    return floats


def _solved(solve: object, residual: np.ndarray) -> np.ndarray:
    """A float solve for a residual that may lie below the range of floats."""
    unit = max(abs(x.mid()) for x in residual.flat)
    if unit.is_zero():
        unit = arb(1)
    return exactly(solve(_floats(residual / unit))) * unit  # type: ignore[operator]


class Eigenfunctions:
    """Rayleigh-Ritz on the space. `values` are the μ = 1/λ, from the top."""

    def __init__(self, on: Polynomials, seen: np.ndarray, mean: np.ndarray | None) -> None:
        """`mean` is a functional that must vanish too, on the coefficients of the space."""
        self._on, self._seen = on, seen
        free = np.eye(on.basis.floats.shape[1])
        if mean is not None:
            free = np.linalg.qr(_floats(mean)[:, None], "complete")[0][:, 1:]
        basis, root = on.basis.floats @ free, np.sqrt(_floats(on.weights))[:, None]
        slopes = np.stack([slope.floats @ basis * root[: len(basis)] for slope in on.slopes])
        gradient = np.tensordot(np.linalg.cholesky(_floats(on.inverse_metric)).T, slopes, 1)
        factor = np.linalg.qr(gradient.reshape(-1, basis.shape[1]), "r")
        inverse = solve_triangular(factor, np.eye(len(factor)))
        loads = (on.values.floats[seen] * root[seen]) @ basis @ inverse
        values, vectors = np.linalg.eigh(loads.T @ loads)
        self.values, self._vectors = values[::-1], free @ inverse @ vectors[:, ::-1]

    def first(self, count: int) -> np.ndarray:
        return exactly(self._vectors[:, :count])

    def improved(self, coefficients: np.ndarray) -> np.ndarray:
        """One step of Newton's method on the invariant subspace."""
        on, count = self._on, coefficients.shape[1]
        functions = on.basis.times(coefficients)
        fields = on.weighted(on.inverse_metric, on.gradient(functions))
        a = sum(slope.transposed_times(x) for slope, x in zip(on.slopes, fields, strict=True))
        b = on.values.transposed_times(
            on.values.times(functions) * (on.weights * self._seen)[:, None]
        )
        mixing = to_balls(functions.T @ a).solve(to_balls(functions.T @ b), algorithm="approx")
        residual = on.basis.transposed_times(a @ to_array(mixing) - b)
        others, gaps = self._vectors[:, count:], self.values[:count] - self.values[count:, None]
        return exactly(coefficients - _solved(lambda x: others @ (others.T @ x / gaps), residual))


class Fluxes:
    """The least σ whose balance, plus multiples of the means, is a given density."""

    def __init__(self, on: Polynomials) -> None:
        self._on, size = on, len(on.indices)
        weights = _floats(on.weights)[:, None]
        balance = _floats(on.outflows)[:, :, None] * on.values.floats
        balance[:, :size] -= np.stack([slope.floats for slope in on.slopes])
        self._balance = balance * weights
        factor = np.linalg.cholesky(_floats(on.inverse_metric)).T
        half = np.hstack(np.tensordot(factor, self._balance, 1) / np.sqrt(weights[:size].T))
        normal, means = half @ half.T, on.means * weights
        diagonal = np.where(normal.diagonal() > 0, normal.diagonal(), 1)
        lengths = np.linalg.norm(means / np.sqrt(diagonal)[:, None], axis=0)
        self._scale = np.r_[diagonal**-0.5, 1 / np.where(lengths > 0, lengths, 1)][:, None]
        system = np.block([[normal, means], [means.T, np.zeros((len(lengths),) * 2)]])
        signs = np.r_[np.ones(len(normal)), -np.ones(len(lengths))]
        scaled = system * self._scale * self._scale.T + _REGULARISATION * np.diag(signs)
        self._factors = lu_factor(scaled)

    def _solve(self, right: np.ndarray) -> np.ndarray:
        return self._scale * lu_solve(self._factors, self._scale * right)

    def of(self, loads: np.ndarray, rounds: int) -> tuple[np.ndarray, np.ndarray]:
        """The fluxes and the multiples, to about ten more digits for each round."""
        on, rows = self._on, len(loads)
        weights, extra = on.weights[:, None], np.zeros((on.means.shape[1], loads.shape[1]))
        if not rounds:
            found = self._solve(np.vstack([_floats(loads) * _floats(weights), extra]))
            pulled = self._balance.transpose(0, 2, 1) @ found[:rows] / _floats(on.inside)[:, None]
            fluxes = np.tensordot(_floats(on.inverse_metric), pulled, 1)
            return exactly(fluxes), exactly(found[rows:])
        residual = np.vstack([loads * weights, exactly(extra)])
        found = residual * 0
        for _ in range(rounds):
            found = exactly(found + _solved(self._solve, residual))
            fluxes, multiples = self._pulled_back(found[:rows] * weights), found[rows:]
            unmet = loads - on.balance(fluxes) - on.means @ multiples
            residual = np.vstack([unmet * weights, -on.means.T @ (found[:rows] * weights)])
        return fluxes, multiples

    def _pulled_back(self, density: np.ndarray) -> np.ndarray:
        on, size = self._on, len(self._on.indices)
        parts = [
            on.values.transposed_times(density * factors[:, None])
            - slope.transposed_times(density[:size])
            for factors, slope in zip(on.outflows, on.slopes, strict=True)
        ]
        return exactly(np.tensordot(on.inverse_metric, np.stack(parts) / on.inside[:, None], 1))
