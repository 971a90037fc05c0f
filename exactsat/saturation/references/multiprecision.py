"""S in mpmath's floating point, by separation of variables over all loads. Nothing is proven."""

from functools import lru_cache
from itertools import product
from typing import Any

from mpmath import MPContext

from exactsat.saturation.cell import Cell

DECIMALS = 50

_mp = MPContext()  # Our own, so that the user's precision neither matters nor changes.
_mp.dps = DECIMALS


def approx_coefficient_mpmath(cell: Cell) -> Any:
    """A finite S at a finite r, with most of `DECIMALS` digits right. For small degrees only."""
    whiten = _mp.inverse(_mp.cholesky(_gram(cell, cell.q)))
    reduced = whiten * _gram(cell, int(cell.r)) * whiten.T
    return _mp.sqrt(max(_mp.eigsy((reduced + reduced.T) / 2, eigvals_only=True)))


@lru_cache(maxsize=16)
def _modes(n: int, ends: int) -> list[tuple[Any, list[Any]]]:
    """The eigenpairs of ‖v'‖² at degree n, in orthonormal Legendre coordinates.

    A single Dirichlet end is at -1.
    """
    series = _mp.zeros(n + 1)
    for k in range(1 if ends < 2 else 2, n + 1):
        series[k, k] = 1 / _mp.sqrt((2 * k - 1) * (2 * k + 1))
        if k == 1:
            series[0, 1] = ends
        elif k > 2 or ends:
            series[k - 2, k] = -1 / _mp.sqrt((2 * k - 1) * (2 * k - 3))
    inverses, vectors = _mp.eigsy(series * series.T)
    modes = [(1 / inverses[j], list(vectors[:, j])) for j in range(max(ends, 1), n + 1)]
    return modes if ends else [(_mp.zero, [1] + [0] * n), *modes]


def _gram(cell: Cell, n: int) -> Any:
    problem = cell.problem
    x_modes, y_modes = _modes(n, problem.x_ends), _modes(n, problem.y_ends)
    if problem.kind == "A":
        x_loads = [[vector[k] for _, vector in x_modes] for k in range(cell.p + 1)]
    else:
        at_one = [_mp.sqrt(k + _mp.mpf(1) / 2) for k in range(n + 1)]
        x_loads = [[_mp.fdot(at_one, vector) for _, vector in x_modes]]
    y_loads = [[vector[k] for _, vector in y_modes] for k in range(problem.kind == "C", cell.p + 1)]
    stretch = (_mp.mpf(cell.aspect.numerator) / cell.aspect.denominator) ** 2
    # The constant of problem C has no energy, and no load sees it.
    weights = [
        (lam + stretch * mu) ** -0.5 if lam + mu else 0
        for (lam, _), (mu, _) in product(x_modes, y_modes)
    ]
    rows = [
        [weight * a * b for weight, (a, b) in zip(weights, product(f, g), strict=True)]
        for f, g in product(x_loads, y_loads)
    ]
    return _mp.matrix([[_mp.fdot(row, other) for other in rows] for row in rows])
