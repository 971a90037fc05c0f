"""A picture of any family: the first number that varies is the abscissa, the rest give lines."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.io.files.output import PathLike
from exactsat.io.plots.choices import Choices
from exactsat.io.plots.figures import (
    add_legend,
    degree_axis,
    drawing,
    line_style,
    require_few_lines,
)
from exactsat.messages import remark
from exactsat.quantities.family import Prover, Quantity
from exactsat.quantities.grid import Product
from exactsat.quantities.sweep import narrow

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDTH = 4.4  # In inches.
_CHARACTERS_PER_INCH = 13
_RESOLUTION = 500  # The widest enclosure is this many times smaller than the range of the values.
_DIGITS = (5, 9, 13)
_LOGARITHMIC_SPREAD = 200

Points = dict[str, Enclosure]  # By the label of the abscissa.


def draw_family(grid: Product, prove: Prover, choices: Choices, path: PathLike | None) -> Figure:
    if choices.paper_names or choices.excess:
        remark("--names and --excess are for pictures of coefficients, and have no effect here")
    abscissa, legend = _roles(grid)
    courses: dict[str, list[Quantity]] = {}
    for choice, quantity in zip(grid.choices(), grid.quantities, strict=True):
        name = ", ".join(_named(x, _label(quantity, x), choice[x], grid) for x in legend)
        courses.setdefault(name, []).append(quantity)
    require_few_lines(len(courses))
    results: dict[Quantity, Enclosure] = {}
    narrow(results, lambda: _blurred(grid, results), _DIGITS, prove)
    lines = {name: {_label(x, abscissa): results[x] for x in xs} for name, xs in courses.items()}
    width = choices.width or _WIDTH
    with drawing(width, min(max(0.66 * width, 2.2), 3.4), path) as figure:
        axes = figure.add_subplot()
        _draw_lines(axes, lines, abscissa, _is_scale(grid, abscissa))
        axes.set_ylabel(_symbols(grid, choices.squared))
        axes.set_title(_wrapped(_title(grid, [abscissa, *legend]), axes), parse_math=False)
        if legend:
            add_legend(figure, axes.lines, [_wrapped(name, axes) for name in lines], is_math=False)
    return figure


def _is_scale(grid: Product, name: str) -> bool:
    """Whether its values have an order. The number of a facet only names it."""
    return name not in ("of", "facet") and grid.family.parameters[name].is_number


def _label(quantity: Quantity, name: str) -> str:
    return quantity.name if name == "of" else quantity.labels()[name]


def _roles(grid: Product) -> tuple[str, list[str]]:
    """The parameter along the axis, and those that tell the lines apart."""
    varying = [name for name, values in grid.axes.items() if len(values) > 1]
    numbers = [name for name in grid.axes if _is_scale(grid, name)]
    own = [name for name in varying if name != "of"]
    abscissa, *_ = *(name for name in numbers if name in own), *own, *numbers, *grid.axes
    return abscissa, [name for name in varying if name != abscissa]


def _named(name: str, label: str, given: object, grid: Product) -> str:
    """A rule names a line as it was given, since its value changes along the line."""
    kind = "names" if name == "of" else grid.family.parameters[name].kind
    return label if kind == "names" else f"{name} = {given if kind == 'rules' else label}"


def _symbols(grid: Product, squared: bool) -> str:
    symbols = list(dict.fromkeys(x.words.symbol for x in grid.quantities))
    if squared:
        symbols = [f"({x})^2" if "^" in x else f"{x}^2" for x in symbols]
    return ", ".join(f"${x}$" for x in symbols)


def _title(grid: Product, shown: list[str]) -> str:
    first = grid.quantities[0]
    fixed = (
        _named(x, _label(first, x), grid.axes[x][0], grid) for x in grid.axes if x not in shown
    )
    return ", ".join(fixed if "of" in shown else [grid.family.name, *fixed])


def _wrapped(text: str, axes: Axes) -> str:
    inches = axes.figure.bbox.width / axes.figure.dpi
    return textwrap.fill(text, int(_CHARACTERS_PER_INCH * (inches - 0.5)))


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
        style = line_style(number, "-" * is_number)
        (line,) = axes.plot([places[x] for x in order], values, label=name, **style)
        for x, value in zip(order, values, strict=True):
            if math.isfinite(value) and not points[x].decided:  # A bar shows all that is proven.
                ends = float(points[x].lower), float(points[x].upper)
                axes.vlines(places[x], *ends, color=line.get_color())
    if heights and 0 < _LOGARITHMIC_SPREAD * min(heights) < max(heights):
        axes.set_yscale("log")
    title = f"${abscissa}$" if len(abscissa) == 1 else abscissa
    title += "\n" + _wrapped(f"Infinite or unbounded: {'; '.join(notes)}", axes) if notes else ""
    if is_number:
        degree_axis(axes, title, sorted(places.values()))
    else:
        axes.set_xticks(range(len(labels)), labels, rotation=40, ha="right", parse_math=False)
        axes.set_xlabel(title)
        axes.grid(True)


def _approx_height(result: Enclosure) -> float:
    """NaN for what has no place on the axis: an infinite value, or an unknown bound."""
    return float(result) if -math.inf < result.lower and result.upper < math.inf else math.nan
