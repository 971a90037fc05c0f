"""The bound η of `afem.bounds` in floats, and each element's share of it. It only suggests."""

from functools import cache
from itertools import product

import numpy as np

from exactsat.afem.approx.estimation import Estimate
from exactsat.afem.bounds import Place, Shares, conforming_shares
from exactsat.afem.operators import approx, approx_on_pieces, derivative, from_hierarchical
from exactsat.afem.solution import Solution


def approx_bound(solution: Solution, estimate: Estimate) -> tuple[float, np.ndarray]:
    """About η, and for each element its share of η², less what rounding adds."""
    problem, fluxes = solution._problem, conforming_shares(solution.mesh, estimate)
    elements = zip(solution._legendre, problem.loads, fluxes, problem.sides.tolist(), strict=True)
    squares = np.array([_element_square(*element) for element in elements])
    missed = problem.approx_missed_load()
    return float(np.sqrt(squares.sum()) + np.linalg.norm(missed)), squares + missed**2


def _element_square(v: np.ndarray, f: np.ndarray, shares: Shares, sides: list[float]) -> float:
    """Σ (‖∇v + σ‖ + h/π ‖d - d̄‖)² over the finest pieces, whose arrays are (piece, x, y)."""
    size = max(len(v), len(f), *(flux.shape[-1] for given in shares.values() for flux in given))
    parts = max(parts for _, _, parts in shares)
    width, height = sides[0] / parts, sides[1] / parts
    d_dx, d_dy = approx(derivative, size) * (2 / width), approx(derivative, size).T * (2 / height)
    x_flux, y_flux = _flux_on_pieces(shares, size, parts)
    v, f = approx_on_pieces(v, size, parts), approx_on_pieces(f, size, parts)
    misfit = ((d_dx @ v + x_flux) ** 2 + (v @ d_dy + y_flux) ** 2).sum(axis=(1, 2))
    defect = f - d_dx @ x_flux - y_flux @ d_dy
    defect[:, 0, 0] = 0
    terms = np.sqrt(misfit) + max(width, height) / np.pi * np.sqrt((defect**2).sum(axis=(1, 2)))
    return float(terms @ terms) * width * height / 4


def _flux_on_pieces(shares: Shares, size: int, parts: int) -> np.ndarray:
    total = np.zeros((2, parts**2, size, size))
    basis = approx(from_hierarchical, size)
    for place, given in shares.items():
        flux = np.zeros((2, size, size))
        for part in given:
            flux[:, : part.shape[1], : part.shape[2]] += part
        flux[0], flux[1] = basis @ flux[0], flux[1] @ basis.T
        if place[2] == parts:
            total[:, place[0] * parts + place[1]] += flux
        else:
            finer = approx_on_pieces(flux, size, parts // place[2])
            total[:, _pieces_within(place, parts)] += finer
    return total


@cache
def _pieces_within(place: Place, parts: int) -> np.ndarray:
    i, j, coarse = place
    ratio = parts // coarse
    inner = product(range(i * ratio, (i + 1) * ratio), range(j * ratio, (j + 1) * ratio))
    return np.array([a * parts + b for a, b in inner])
