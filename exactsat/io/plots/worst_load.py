"""A worst load beside the part of its solution that degree q misses. All of it is in floats."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import legendre

from exactsat.arithmetic.enclosure import Enclosure, with_decided_digits
from exactsat.arithmetic.precision import quiet_floats
from exactsat.io.files.output import PathLike
from exactsat.io.plots.figures import drawing, require_drawable
from exactsat.saturation.cell import Cell
from exactsat.saturation.references.float64 import approx_solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HIGHEST_DEGREE = 1500
_HIGHEST_UNSTRETCHED = 16  # Past this q, the axes give the layers along the edges more room.
_OUT = 1.045  # An edge is marked beside the square, so that the mark hides nothing.
_EDGES: dict[int, tuple[list[float], list[float]]] = {
    1: ([_OUT, _OUT], [-1, 1]),
    2: ([-1, 1], [_OUT, _OUT]),
    3: ([-_OUT, -_OUT], [-1, 1]),
    4: ([-1, 1], [-_OUT, -_OUT]),
}
_DECADES = 3  # Of the colours. Worst loads live near corners, where a linear scale shows only dots.


@quiet_floats()
def draw_worst_load(
    cell: Cell, load: np.ndarray, ratio: Enclosure, path: PathLike | None
) -> Figure:
    """`load` has the coefficient of L_i(x) L_j(y) at (i, j), in one row for a load on e1."""
    require_drawable(path)
    fine = int(min(cell.r, max(4 * cell.q + 32, 128), max(_HIGHEST_DEGREE, cell.q + 1)))
    missed = approx_solution(cell, load, fine)
    missed[: cell.q + 1, : cell.q + 1] -= approx_solution(cell, load, cell.q)
    with drawing(6.5, 3.35, path) as figure:
        left, right = figure.subplots(1, 2)
        if cell.problem.kind == "A":
            _draw_field(left, cell, load, "Worst load $f$")
        else:
            _draw_edge_load(left, cell, load[0])
        limit = "u" if cell.r == math.inf else f"u_{{{cell.r}}}"
        stand_in = "" if fine == cell.r else f", with $u_{{{fine}}}$ for ${limit}$"
        _draw_field(right, cell, missed, f"${limit} - u_{{{cell.q}}}${stand_in}")
        shown = with_decided_digits(Enclosure(ratio.lower, ratio.upper, min(ratio.digits, 8)))
        stretched = " (axes stretched near the edges)" * (cell.q > _HIGHEST_UNSTRETCHED)
        figure.suptitle(f"{cell}: ratio {shown}{stretched}".replace("inf", "∞"), fontsize=10)
        figure.legend(*right.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _points(cell: Cell) -> tuple[np.ndarray, np.ndarray]:
    """Even places along an axis, and the coordinates that are drawn there."""
    places = np.linspace(-1, 1, min(max(8 * cell.q, 400), 1600))
    return places, np.sin(places * np.pi / 2) if cell.q > _HIGHEST_UNSTRETCHED else places


def _ticks(cell: Cell) -> tuple[np.ndarray, list[str]]:
    ticks = [-1, -0.7, 0, 0.7, 1] if cell.q > _HIGHEST_UNSTRETCHED else [-1, 0, 1]
    places, coordinates = _points(cell)
    return np.interp(ticks, coordinates, places), [f"${tick}$" for tick in ticks]


def _draw_field(axes: Axes, cell: Cell, series: np.ndarray, title: str) -> None:
    from matplotlib.colors import SymLogNorm

    across = legendre.legvander(_points(cell)[1], len(series) - 1)
    values = across @ series.T @ across.T  # Rows go with y.
    largest = float(abs(values).max()) or 1.0
    top = 10.0 ** math.floor(math.log10(largest))
    norm = SymLogNorm(top / 10 ** (_DECADES - 1), 0.5, vmin=-largest, vmax=largest)
    image = axes.imshow(values, norm=norm, cmap="RdBu_r", origin="lower", extent=(-1, 1, -1, 1))
    ticks = [0, *(sign * top / 10**k for k in range(_DECADES) for sign in (-1, 1))]
    axes.figure.colorbar(image, ax=axes, ticks=ticks, shrink=0.9).minorticks_off()
    for number, edge in enumerate(sorted(cell.problem.dirichlet)):
        label = None if number else "Dirichlet edge"
        axes.plot(*_EDGES[edge], "k", linewidth=3, solid_capstyle="butt", label=label)
    if cell.problem.kind != "A":
        axes.plot(*_EDGES[1], "C2", linewidth=3, solid_capstyle="butt", label="Loaded edge $e_1$")
    axes.set(title=title, xlabel="$x$", xlim=(-1.08, 1.08), ylim=(-1.08, 1.08), aspect="equal")
    axes.set_xticks(*_ticks(cell))
    axes.set_yticks(*_ticks(cell))
    axes.set_ylabel("$y$", rotation=0)
    axes.spines[:].set_visible(False)


def _draw_edge_load(axes: Axes, cell: Cell, series: np.ndarray) -> None:
    places, coordinates = _points(cell)
    axes.axvline(0, color="0.7", linewidth=0.6)
    axes.plot(legendre.legval(coordinates, series), places, "C2")
    axes.set(title="Worst load $f$ on $e_1$", xlabel="$f$", ylim=(-1.08, 1.08))
    axes.set_yticks(*_ticks(cell))
    axes.set_ylabel("$y$", rotation=0)
    axes.set_box_aspect(1)
