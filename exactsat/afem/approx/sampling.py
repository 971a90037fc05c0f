"""A function of x and y, sampled on cells that are halved until a polynomial fits it on each.

The first cells are small against the whole domain, however large the elements are. So a narrow
peak shows in some sample, if only by its tail, and the halving then closes in on it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from exactsat.afem.operators import approx_values
from exactsat.errors import InputError
from exactsat.mesh import Mesh
from exactsat.messages import track

Function = Callable[[Any, Any], Any]

POINTS = 16  # Gauss points along a cell. The count is even, as singularities like centres.
CELLS_ACROSS = 32  # At least so many cells span the domain's width, and its height.
MAX_EXTRA_CELLS = 6000  # A jump would have cells halved for ever.
MAX_HALVINGS = 24
FIT = 1e-11  # A polynomial fits if its last coefficients are so small against the largest value.
SMALLEST_CELL = 1e-10  # Against its coordinates; a smaller one has no distinct Gauss points left.
CELLS_AT_ONCE = 64
PROBE_STRIDE = 251  # About one point a cell is tried alone too; prime, so that its place varies.
AGREEMENT = 1e-6  # Between a call with arrays and one with a point, even in float32.


@dataclass(frozen=True)
class Samples:
    """One entry for each cell, in the order of the elements that own them.

    A cell's `places` are (x, width) and (y, height), as fractions of its element. `interpolants`
    has orthonormal Legendre coefficients, and `misfits` the size of the last, or 0 if they fit.
    """

    owners: np.ndarray
    places: np.ndarray
    interpolants: np.ndarray
    misfits: np.ndarray


def sample(function: Function, mesh: Mesh) -> Samples:
    """The function on cells that tile the mesh's elements."""
    frames = frames_of(mesh)
    owners, places = _first_cells(mesh)
    interpolants = _interpolate(function, absolute(frames[owners], places))
    budget = len(owners) + MAX_EXTRA_CELLS
    for _ in range(MAX_HALVINGS):
        cells = absolute(frames[owners], places)
        halved = _worst(_misfits(interpolants), cells)[: (budget - len(owners)) // 3]
        if not len(halved):
            break
        new_owners, new_places = owners[halved].repeat(4), _quarters(places[halved])
        new = _interpolate(function, absolute(frames[new_owners], new_places))
        owners, places, interpolants = (
            np.concatenate([np.delete(old, halved, axis=0), added])
            for old, added in ((owners, new_owners), (places, new_places), (interpolants, new))
        )
    order = np.argsort(owners, kind="stable")
    return Samples(owners[order], places[order], interpolants[order], _misfits(interpolants)[order])


def frames_of(mesh: Mesh) -> np.ndarray:
    """Each element's (x, width) and (y, height)."""
    return np.array([[(e.x0, e.width), (e.y0, e.height)] for e in mesh.elements], dtype=float)


def absolute(frames: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The cells' (x, width) and (y, height) in the plane."""
    cells = places * frames[..., 1:]
    cells[..., 0] += frames[..., 0]
    return cells


@cache
def gauss(size: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss points in [0, 1], and the matrix from values there to Legendre coefficients."""
    points, weights = np.polynomial.legendre.leggauss(size)
    return (points + 1) / 2, approx_values(points, size).T * weights


def _first_cells(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """Halves of halves, so that a refined element has the cells that it had before."""
    xs, ys = mesh._topology.xs, mesh._topology.ys
    width, height = (xs[-1] - xs[0]) / CELLS_ACROSS, (ys[-1] - ys[0]) / CELLS_ACROSS
    owners, places = [], []
    for index, element in enumerate(mesh.elements):
        needed = -(-element.width // width), -(-element.height // height)
        columns, rows = (1 << (count - 1).bit_length() for count in needed)
        for i, j in product(range(columns), range(rows)):
            owners.append(index)
            places.append([(i / columns, 1 / columns), (j / rows, 1 / rows)])
    return np.array(owners), np.array(places)


def _quarters(places: np.ndarray) -> np.ndarray:
    quarters = np.array([[(x, 0.5), (y, 0.5)] for x, y in product((0, 0.5), repeat=2)])
    return absolute(places[:, None], quarters).reshape(-1, 2, 2)


def _misfits(interpolants: np.ndarray) -> np.ndarray:
    """From the last two degrees, as symmetry can make every other one vanish."""
    last_in_x, last_in_y = abs(interpolants[:, -2:]), abs(interpolants[:, :, -2:])
    tails = np.maximum(last_in_x.max(axis=(1, 2)), last_in_y.max(axis=(1, 2)))
    return np.where(tails > FIT * max(interpolants.max(), -interpolants.min()), tails, 0)


def _worst(misfits: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The cells that need halving and allow it, those that spoil the integrals most first."""
    starts, sizes = cells[..., 0], cells[..., 1]
    chosen = np.flatnonzero((misfits > 0) & (sizes > SMALLEST_CELL * abs(starts)).all(axis=1))
    return chosen[np.argsort(-misfits[chosen] * sizes[chosen].prod(axis=1), kind="stable")]


def _interpolate(function: Function, cells: np.ndarray) -> np.ndarray:
    points, analysis = gauss(POINTS)
    parts = []
    for start in track(range(0, len(cells), CELLS_AT_ONCE), "load"):
        some = cells[start : start + CELLS_AT_ONCE]
        lines = some[..., :1] + some[..., 1:] * points
        xs, ys = np.broadcast_arrays(lines[:, 0, :, None], lines[:, 1, None, :])
        parts.append(analysis @ _values(function, xs, ys).reshape(xs.shape) @ analysis.T)
    return np.concatenate(parts)


def _values(function: Function, xs: np.ndarray, ys: np.ndarray) -> np.ndarray:
    values = _values_on_grids(function, xs, ys)
    if values is None:
        found = list(map(function, xs.ravel().tolist(), ys.ravel().tolist()))
        values = _real(found)
        if values.size != xs.size:
            raise InputError("the load must return one number for each point")
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        x, y = xs.flat[bad[0]], ys.flat[bad[0]]
        raise InputError(f"the load is not real and finite near ({x:g}, {y:g})")
    return values


def _values_on_grids(function: Function, xs: np.ndarray, ys: np.ndarray) -> np.ndarray | None:
    """None if the function was written for one point at a time.

    Such a function may fail on arrays, but it may also mix their points up, as norm([x, y]) does.
    Each cell gets a call of its own, since a function may rely on a square tensor grid.
    """
    grid = (POINTS, POINTS)
    try:
        parts = [_real(function(x, y)) for x, y in zip(xs.copy(), ys.copy(), strict=True)]
        whole = np.array([v if v.shape == grid else np.broadcast_to(v, grid) for v in parts])
    except (TypeError, ValueError):
        return None
    if not np.isfinite(whole).all():
        return whole
    probes = [int(whole.argmin()), int(whole.argmax()), *range(0, whole.size, PROBE_STRIDE)]
    try:
        singly = _real([function(xs.flat[k], ys.flat[k]) for k in probes]).reshape(len(probes))
    except Exception:  # It was written for arrays alone.
        return whole
    is_same = abs(singly - whole.flat[probes]).max() <= AGREEMENT * abs(whole).max()
    return whole if is_same and all(v.shape == grid for v in parts) else None


def _real(found: Any) -> np.ndarray:
    """Floats, with NaN for all that is masked or not real."""
    if np.ma.isMaskedArray(found):
        found = np.where(np.ma.getmaskarray(found), np.nan, found.data)
    values = np.asarray(found)
    if np.iscomplexobj(values):
        return np.where(values.imag == 0, values.real, np.nan)
    return values.astype(float)
