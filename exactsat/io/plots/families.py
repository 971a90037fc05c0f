"""A picture of any family: the first number that varies is the abscissa, the rest give lines."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError
from exactsat.io.files.output import PathLike
from exactsat.io.plots.axes import MARKERS, degree_axis, grows_geometrically
from exactsat.io.plots.figures import drawing
from exactsat.quantities.family import Quantity
from exactsat.quantities.grid import Product
from exactsat.quantities.sweep import Prover, narrow

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_LINES = 30
_RESOLUTION = 500  # The widest enclosure is this many times smaller than the range of the values.
_EXTRA_DIGITS = (0, 4, 8)
_LOGARITHMIC_SPREAD = 200

Points = dict[str, Enclosure]  # By the label of the abscissa.


def draw_family(
    grid: Product,
    digits: int,
    prove: Prover,
    known: Mapping[Quantity, Enclosure],
    path: PathLike | None,
) -> Figure:
    abscissa, legend = _roles(grid)
    courses: dict[str, list[Quantity]] = {}
    for choice, quantity in zip(grid.choices(), grid.quantities, strict=True):
        name = ", ".join(_named(x, quantity.labels()[x], choice[x], grid) for x in legend)
        courses.setdefault(name, []).append(quantity)
    if len(courses) > MAX_LINES:
        raise InputError(f"{len(courses)} lines are past the limit of {MAX_LINES} in one picture")
    results = dict(known)
    levels = (digits + extra for extra in _EXTRA_DIGITS)
    narrow(results, lambda: _blurred(grid, results), levels, prove)
    lines = {name: {x.labels()[abscissa]: results[x] for x in xs} for name, xs in courses.items()}
    with drawing(4.4, 3 + 0.17 * (len(lines) // 3), path) as figure:
        axes = figure.add_subplot()
        _draw_lines(axes, lines, abscissa, grid.family.parameters[abscissa].is_number)
        axes.set_ylabel(f"${grid.family.words.symbol}$")
        axes.set_title(_title(grid, [abscissa, *legend]), parse_math=False)
        if legend:
            for text in figure.legend(loc="outside lower center", ncols=3).get_texts():
                text.set_parse_math(False)
    return figure


def _roles(grid: Product) -> tuple[str, list[str]]:
    """The parameter along the axis, and those that tell the lines apart."""
    varying = [name for name, values in grid.axes.items() if len(values) > 1]
    numbers = [name for name in grid.axes if grid.family.parameters[name].is_number]
    abscissa, *_ = *(name for name in numbers if name in varying), *varying, *numbers, *grid.axes
    return abscissa, [name for name in varying if name != abscissa]


def _named(name: str, label: str, given: object, grid: Product) -> str:
    """A rule names a line as it was given, since its value changes along the line."""
    kind = grid.family.parameters[name].kind
    return label if kind == "names" else f"{name} = {given if kind == 'rules' else label}"


def _title(grid: Product, shown: list[str]) -> str:
    labels = grid.quantities[0].labels()
    fixed = (_named(x, labels[x], grid.axes[x][0], grid) for x in grid.axes if x not in shown)
    return textwrap.fill(", ".join([grid.family.name, *fixed]), 60)


def _blurred(grid: Product, results: Mapping[Quantity, Enclosure]) -> list[Quantity]:
    """Those that are missing, or so wide that the eye could tell."""
    if missing := [x for x in grid.quantities if x not in results]:
        return missing
    finite = {x: results[x] for x in grid.quantities if results[x].upper < math.inf}
    if len(finite) < 2:
        return []
    spread = max(x.upper for x in finite.values()) - min(x.lower for x in finite.values())
    return [
        x for x, result in finite.items() if (result.upper - result.lower) * _RESOLUTION > spread
    ]


def _draw_lines(axes: Axes, lines: Mapping[str, Points], abscissa: str, is_number: bool) -> None:
    labels = list(dict.fromkeys(label for points in lines.values() for label in points))
    places = {x: int(x) if is_number else number for number, x in enumerate(labels)}
    heights: list[float] = []
    notes: list[str] = []
    for number, (name, points) in enumerate(lines.items()):
        order = sorted(points, key=places.__getitem__)
        values = [_approx_height(points[x]) for x in order]
        heights += filter(math.isfinite, values)
        if lost := [x for x, value in zip(order, values, strict=True) if math.isnan(value)]:
            notes.append(f"{name} at {', '.join(lost)}".strip())
        style: dict[str, Any] = {
            "marker": MARKERS[number % len(MARKERS)],
            "linestyle": "-" if is_number else "",
        }
        axes.plot([places[x] for x in order], values, label=name, markerfacecolor="none", **style)
    if heights and 0 < _LOGARITHMIC_SPREAD * min(heights) < max(heights):
        axes.set_yscale("log")
    title = f"${abscissa}$" if len(abscissa) == 1 else abscissa
    title += "\n" + textwrap.fill(f"Infinite or unbounded: {'; '.join(notes)}", 70) if notes else ""
    if is_number:
        degrees = sorted(places.values())
        degree_axis(axes, title, degrees, grows_geometrically(degrees))
    else:
        axes.set_xticks(range(len(labels)), labels, rotation=40, ha="right", parse_math=False)
        axes.set_xlabel(title)
        axes.grid(True)


def _approx_height(result: Enclosure) -> float:
    """NaN for what has no place on the axis: an infinite value, or an unknown bound."""
    return float(result) if -math.inf < result.lower and result.upper < math.inf else math.nan
