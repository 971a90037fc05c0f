"""One picture of an adaptive run: its last mesh and solution, and how the error fell."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from exactsat.errors import InputError, counted, quoted
from exactsat.io.files.output import PathLike
from exactsat.io.plots.figures import drawing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from exactsat.afem import History, Solution, Solved
    from exactsat.mesh import Mesh

_PIXELS = 700
_LONGEST_TO_SCALE = 12  # A more slender domain is stretched, or it would be a line.
_MOST_VECTOR_ELEMENTS = 3000
_BLUE = "#1f5fa8"


def draw_history(history: History | Solved, path: PathLike | None = None) -> Figure:
    """Draw an adaptive run. `path` ends in .png, .pdf or .svg.

    Four panels show the last mesh coloured by degree, the last solution, the degrees against the
    elements' sizes (which reveals layers too small to see), and each step's bounds on the error.
    For the result of `adapt_hp`, the last has the estimates on the way and the one proven bound.
    """
    from exactsat.afem import History, Solved

    if not isinstance(history, History | Solved):
        raise InputError(f"the history must be a History or a Solved, not {quoted(history)}")
    with drawing(7, 5.6, path) as figure:
        (mesh, solution), (sizes, errors) = figure.subplots(2, 2, height_ratios=[4, 3])
        frame = _Frame(history.mesh)
        colours = _degree_colours(history.mesh)
        _draw_mesh(mesh, history.mesh, frame, colours)
        _draw_solution(solution, history.solution, frame)
        _draw_sizes(sizes, history.mesh, colours)
        if isinstance(history, Solved):
            _draw_search(errors, history)
        else:
            _draw_errors(errors, history)
    return figure


class _Frame:
    """The elements in floats, measured from a corner if the domain is far from the origin."""

    def __init__(self, mesh: Mesh) -> None:
        self.origin, self.ranges = [], []
        for axis in (0, 1):
            low = Fraction(min(element[axis] for element in mesh.elements))
            high = max(element[axis + 2] for element in mesh.elements)
            start = low if abs(low) > 10**4 * (high - low) else Fraction(0)
            self.origin.append(start)
            self.ranges.append((float(low - start), float(high - start)))
        x, y = self.origin
        self.boxes = np.array(
            [(e.x0 - x, e.y0 - y, e.x1 - x, e.y1 - y) for e in mesh.elements], dtype=float
        )
        self.spans = [high - low for low, high in self.ranges]

    def fit(self, axes: Axes, title: str) -> None:
        to_scale = max(self.spans) <= _LONGEST_TO_SCALE * min(self.spans)
        axes.set_aspect("equal" if to_scale else "auto")
        labels = [
            rf"${name} - \min\,{name}$" if start else f"${name}$"
            for name, start in zip("xy", self.origin, strict=True)
        ]
        axes.set(xlim=self.ranges[0], ylim=self.ranges[1], xlabel=labels[0], ylabel=labels[1])
        axes.set_title(title)
        axes.locator_params(nbins=4)
        axes.spines[["left", "bottom"]].set_position(("outward", 4))


def _degree_colours(mesh: Mesh) -> dict[str, Any]:
    from matplotlib import colormaps
    from matplotlib.colors import ListedColormap, Normalize

    degrees = [element.degree for element in mesh.elements]
    low, high = min(degrees), max(degrees)
    count = high - low + 1
    # The dark end is left out, so that the edges show on every element.
    shades = [colormaps["YlOrRd"](0.05 + 0.8 * (i + 0.5) / count) for i in range(count)]
    return {"cmap": ListedColormap(shades), "norm": Normalize(low - 0.5, high + 0.5)}


def _whole_ticks() -> Any:
    from matplotlib.ticker import MaxNLocator

    return MaxNLocator(nbins=8, integer=True, min_n_ticks=1)


def _colour_bar(axes: Axes, artist: Any, **options: Any) -> None:
    axes.figure.colorbar(artist, cax=axes.inset_axes((1.05, 0, 0.05, 1)), **options)


def _draw_mesh(axes: Axes, mesh: Mesh, frame: _Frame, colours: dict[str, Any]) -> None:
    from matplotlib.collections import PolyCollection

    boxes = frame.boxes
    # Lines thin out with their elements, or a graded corner would be a black blot.
    shares = ((boxes[:, 2:] - boxes[:, :2]) / frame.spans).min(axis=1)
    rectangles = PolyCollection(
        list(boxes[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]),
        array=[element.degree for element in mesh.elements],
        edgecolors="0.15",
        linewidths=(12 * shares).clip(max=0.45),
        clip_on=False,
        rasterized=len(mesh) > _MOST_VECTOR_ELEMENTS,
        **colours,
    )
    axes.add_collection(rectangles)
    frame.fit(axes, f"Degrees on {counted(len(mesh), 'element')}")
    _colour_bar(axes, rectangles, ticks=_whole_ticks())


def _approx_pixels(solution: Solution, frame: _Frame) -> Any:
    """The solution at the centres of the pixels, indexed [x, y], and NaN outside the domain."""
    xs, ys = (np.linspace(*ends, 2 * _PIXELS + 1)[1::2] for ends in frame.ranges)
    values = np.full((_PIXELS, _PIXELS), np.nan)
    for index, (x0, y0, x1, y1) in enumerate(frame.boxes):
        columns, rows = slice(*xs.searchsorted([x0, x1])), slice(*ys.searchsorted([y0, y1]))
        if values[columns, rows].size:
            values[columns, rows] = solution.approx_on_element(
                index, 2 * (xs[columns] - x0) / (x1 - x0) - 1, 2 * (ys[rows] - y0) / (y1 - y0) - 1
            )
    return values


def _draw_solution(axes: Axes, solution: Solution, frame: _Frame) -> None:
    values = _approx_pixels(solution, frame)
    inside = values[np.isfinite(values)]
    low, high = inside.min(initial=0), inside.max(initial=0)
    image = axes.imshow(
        values.T,
        origin="lower",
        extent=(*frame.ranges[0], *frame.ranges[1]),
        interpolation="nearest",
        vmin=low,
        vmax=high if high > low else 1,
    )
    frame.fit(axes, "Solution $u_T$" if high > low else "Solution $u_T = 0$")
    _colour_bar(axes, image)


def _draw_sizes(axes: Axes, mesh: Mesh, colours: dict[str, Any]) -> None:
    pairs = sorted({(float(max(e.width, e.height)), e.degree) for e in mesh.elements})
    sizes, degrees = zip(*pairs, strict=True)
    axes.scatter(sizes, degrees, c=degrees, s=14, edgecolors="0.15", linewidths=0.4, **colours)
    axes.set_xscale("log", base=2)
    margin = max(2, (sizes[-1] / sizes[0]) ** 0.04)
    axes.set(xlim=(sizes[0] / margin, sizes[-1] * margin), ylim=(0, max(degrees) * 1.05 + 0.5))
    axes.set(title="Degrees by size", xlabel="longer side of the element", ylabel="degree")
    axes.yaxis.set_major_locator(_whole_ticks())
    axes.set_axisbelow(True)
    axes.grid()


def _draw_errors(axes: Axes, history: History) -> None:
    """Against the cube root of the unknowns, where the best hp rate in the plane is a line."""
    dofs = np.array([step.dofs for step in history.steps])
    places = np.cbrt(dofs)
    lower, upper = np.array([(s.error.lower, s.error.upper) for s in history.steps], dtype=float).T
    shown = [end for end in (*lower, *upper) if 0 < end < math.inf] or [1.0]
    bottom, top = min(shown) / 4, max(shown) * 4
    axes.set(yscale="log", ylim=(bottom, top))
    # A logarithmic axis has no place for 0 and infinity, so such a bar runs to its edge.
    ends = lower.clip(bottom, top), upper.clip(bottom, top)
    axes.fill_between(places, *ends, color=_BLUE, alpha=0.15, linewidth=0)
    axes.vlines(places, *ends, color=_BLUE, linewidth=0.6)
    kind = "bound" if history.proven else "estimate"
    for values, style, name in [(upper, "v-", "upper"), (lower, "^", "lower")]:
        visible = np.where((values > 0) & (values < math.inf), values, np.nan)
        face = _BLUE if name == "upper" else "white"
        axes.plot(places, visible, style, color=_BLUE, mfc=face, label=f"{name} {kind}")
    if upper.any():
        axes.legend(frameon=True, framealpha=1, edgecolor="none")
    else:
        axes.tick_params(axis="y", which="both", left=False, labelleft=False)
    if not upper.all():
        note = f"The error is 0 at step {upper.argmin()}"
        axes.text(0.5, 0.5, note, ha="center", transform=axes.transAxes)
    _label_errors(axes, dofs, history.proven)


def _draw_search(axes: Axes, solved: Solved) -> None:
    dofs, bounds = np.array(solved._references).T
    if bounds.all():
        label = "references, estimated"
        axes.semilogy(np.cbrt(dofs), bounds, ".", color="0.55", markersize=3, label=label)
        axes.plot(np.cbrt(solved.dofs), float(solved.error.upper), "v", color=_BLUE, label="result")
        axes.legend(frameon=True, framealpha=1, edgecolor="0.4")  # Or its marks look like data.
    _label_errors(axes, np.r_[dofs, solved.dofs].astype(int), solved.proven)


def _label_errors(axes: Axes, dofs: Any, proven: bool) -> None:
    places = np.cbrt(dofs)
    margin = max(0.06 * np.ptp(places), 0.1)
    rounded = (int(float(f"{root**3:.2g}")) for root in np.linspace(min(places), max(places), 5))
    ticks = sorted({*dofs} if np.ptp(places) < 0.3 * max(places) and len(dofs) < 3 else {*rounded})
    axes.set_xticks(np.cbrt(ticks), [f"{tick:,}" for tick in ticks])
    axes.set_xlim(np.cbrt(min(*ticks, *dofs)) - margin, np.cbrt(max(*ticks, *dofs)) + margin)
    axes.set(xlabel="unknowns, on a cube-root scale", ylabel=r"$\Vert\nabla(u - u_T)\Vert$")
    axes.set_title("Proven error" if proven else "Estimated error, not proven")
    axes.grid()
