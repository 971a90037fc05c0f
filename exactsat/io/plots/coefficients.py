"""Pictures of coefficients: S against p, and its convergence in r."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rules import Rule
from exactsat.io.files.output import PathLike
from exactsat.io.plots.choices import Choices
from exactsat.io.plots.curves import Band, Curves, gap_at, is_narrow, is_sharp
from exactsat.io.plots.figures import add_legend, degree_axis, drawing, line_style
from exactsat.io.tables.typeset import approx_width, latex_formula
from exactsat.saturation.cell import Cell
from exactsat.saturation.presets import Row
from exactsat.saturation.problems import TEN_PROBLEMS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Styles = dict[str, dict[str, Any]]
Results = Mapping[Cell, Enclosure]

# In inches. A band's two panels may be narrower, which saves a tall figure half its height.
_WIDTH, _PANEL, _PAIR, _STACKED_HEIGHT, _NOTE_HEIGHT = 6.5, 2.15, 3.0, 1.8, 0.15
_UPPER_BOUND = r"$\blacktriangledown$ is an upper bound"
_WIDEST_FORMULA = 14  # In em. A wider rule is set as text, which can be wrapped.
_DASHES = ("-", "--", ":", "-.")
_INFINITY_HEIGHT = 0.96  # As a share of the panel.


def draw_curves(curves: Curves, choices: Choices, path: PathLike | None) -> Figure:
    from matplotlib.lines import Line2D

    width, styles = choices.width or _WIDTH, _styles(curves.lines)
    places = _places(len(curves.bands), width, choices.convergence)
    rows, columns = (max(place[k] for band in places for place in band) + 1 for k in (0, 1))
    height = _STACKED_HEIGHT if width < 2 * _PANEL and rows > 1 else _PANEL
    with drawing(width, height * rows + 0.3, path) as figure:
        slots = figure.add_gridspec(rows, columns)
        for band, own in zip(curves.bands, places, strict=True):
            panels = [figure.add_subplot(slots[place]) for place in own]
            _draw_courses(panels[0], band, curves.results, styles, choices)
            if choices.convergence:
                _draw_gaps(panels[1], band, curves.results, styles, choices)
            if own[0][1] == 0:
                for panel, label in zip(panels, _ordinates(curves, choices), strict=False):
                    panel.set_ylabel(label)
        notes = max(panel.get_xlabel().count("\n") for panel in figure.axes)
        figure.set_figheight(figure.get_figheight() + _NOTE_HEIGHT * notes * rows)
        handles = [Line2D([], [], **style) for style in styles.values()]
        add_legend(figure, handles, list(map(choices.named, styles)), is_math=True)
        if curves.aspect not in (None, 1):
            figure.suptitle(f"Aspect {exact_text(curves.aspect)}", fontsize=10, wrap=True)
    return figure


def _places(count: int, width: float, convergence: bool) -> list[list[tuple[int, int]]]:
    """The row and column of each band's panels: side by side, or else one above the other."""
    fitting = max(int(width / _PANEL), 1)
    if convergence and (fitting > 1 if count == 1 else fitting == 1 and width >= _PAIR):
        return [[(row, 0), (row, 1)] for row in range(count)]
    across, panels = math.ceil(count / math.ceil(count / fitting)), 2 if convergence else 1
    return [[(n // across * panels + k, n % across) for k in range(panels)] for n in range(count)]


def _ordinates(curves: Curves, choices: Choices) -> tuple[str, str]:
    limit, discrete = (f"{choices.symbol}(p,q,{r})" for r in (r"\infty", "r"))
    course = f"${limit if curves.r_rule is None else discrete}{'-1' * choices.excess}$"
    if curves.r_rule is not None:
        course += " at $r$ = " + _formula(curves.r_rule, "r", ["p", "q"])
    return course, f"${limit}-{discrete}$"


def _draw_courses(
    axes: Axes, band: Band, results: Results, styles: Styles, choices: Choices
) -> None:
    axes.set_title("$q$ = " + _formula(band.q_rule, "q", ["p"]))
    finite: list[float] = []
    has_infinite, notes = False, []
    for name, cells in band.courses.items():
        degrees, points = [x.p for x in cells], [(x.p, results[x]) for x in cells]
        heights = [_approx_height(s, choices.excess) for _, s in points]
        finite += filter(math.isfinite, heights)
        axes.plot(degrees, heights, label=name, clip_on=False, **styles[name])
        blurred = [(p, float(s.upper - 1)) for p, s in points if not is_sharp(s)]
        if choices.excess and blurred:
            _draw_bounds(axes, blurred, name, styles)
            finite += filter(math.isfinite, (bound for _, bound in blurred))
            notes = [_UPPER_BOUND]
        if poles := [p for p, s in points if s.lower == math.inf]:
            has_infinite = True
            strip: dict[str, Any] = {"linestyle": "none", "transform": axes.get_xaxis_transform()}
            heights = [_INFINITY_HEIGHT] * len(poles)
            axes.plot(poles, heights, label=f"{name} infinite", **styles[name] | strip)
    share = 0.84 if has_infinite else 0.95
    if choices.excess:
        _excess_axis(axes, finite, share)
        if any(results[x].upper == 1 for cells in band.courses.values() for x in cells):
            notes.append("$S$ = 1 is not drawn")
    else:
        _coefficient_axis(axes, max(finite, default=None), share)
    degree_axis(axes, "\n".join(["$p$", *notes]), degrees)
    if has_infinite:
        axes.plot([0, 1], [0.91, 0.91], ":", color="0.5", linewidth=0.6, transform=axes.transAxes)
        axes.text(
            -0.04, _INFINITY_HEIGHT, r"$\infty$", ha="right", va="center", transform=axes.transAxes
        )


def _approx_height(s: Enclosure, excess: bool) -> float:
    """NaN for what has no place on the axis."""
    if s.upper == math.inf or excess and (s.upper == 1 or not is_sharp(s)):
        return math.nan
    return float((s.lower + s.upper) / 2 - excess)


def _excess_axis(axes: Axes, heights: list[float], share: float) -> None:
    """Logarithmic, with the highest value at this share of the height at most."""
    from matplotlib.ticker import LogLocator

    if not heights:
        axes.set_yticks([])
        return
    axes.set_yscale("log")
    lowest, highest = min(heights), max(heights)
    # The axis spans a decade at least, and is labelled at 2 and 5 too if it is short.
    bottom = min(lowest * (lowest / highest) ** 0.05, highest / 10) / 1.1
    axes.set_ylim(bottom, bottom * (highest / bottom) ** (1 / share))
    if highest < 100 * bottom and bottom > 1e-4:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
    axes.set_yticks([tick for tick in axes.get_yticks() if bottom <= tick <= highest])
    axes.tick_params(axis="y", which="minor", labelleft=False)


def _coefficient_axis(axes: Axes, highest: float | None, share: float) -> None:
    """From 1, the least possible S, with the highest value at this share of the height."""
    if highest is None or highest == 1:
        axes.set_ylim(0.99, 1.1)
        axes.set_yticks([1])
        return
    if highest > 20:
        axes.set_yscale("log")
        axes.set_ylim(highest**-0.03, highest ** (1 / share))
    else:
        excess = max(highest - 1, 1e-11)  # Floats near 1 cannot carry a finer axis.
        axes.set_ylim(1 - 0.03 * excess, 1 + excess / share)
        axes.ticklabel_format(axis="y", useOffset=1 if excess < 1e-4 else False, useMathText=True)
        axes.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10])
    # No tick may stand beside the strip for ∞.
    top = axes.transData.inverted().transform(axes.transAxes.transform((0, share + 0.04)))[1]
    axes.set_yticks([1, *(tick for tick in axes.get_yticks() if 1 + 1e-14 < tick <= top)])


def _draw_gaps(axes: Axes, band: Band, results: Results, styles: Styles, choices: Choices) -> None:
    axes.set_title(f"$p={band.site.p}$, $q={band.site.q}$")
    gaps = {name: {int(x.r): gap_at(x, results) for x in xs} for name, xs in band.steps.items()}
    drawn = {name: line for name, line in gaps.items() if any(gap.upper for gap in line.values())}
    exact = [name for name in gaps if name not in drawn]
    infinite = [name for name in band.courses if name not in gaps]
    notes = _note("The limit is infinite", infinite, styles, choices)
    notes += _note("$S$ = 1 at every $r$", exact, styles, choices)
    if not drawn:
        axes.text(0.5, 0.5, "\n".join(notes), ha="center", va="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[], xlabel="$r$")
        return
    axes.set_yscale("log")
    for name, line in drawn.items():
        heights = [float(gap.upper) if is_narrow(*gap) else math.nan for gap in line.values()]
        axes.plot(list(line), heights, label=name, **styles[name])
        if bounds := [(r, float(gap.upper)) for r, gap in line.items() if not is_narrow(*gap)]:
            _draw_bounds(axes, bounds, name, styles)
            notes += [_UPPER_BOUND] * (_UPPER_BOUND not in notes)
    degree_axis(axes, "\n".join(["$r$", *notes]), list(line), logarithmic=True)


def _draw_bounds(axes: Axes, points: list[tuple[int, float]], name: str, styles: Styles) -> None:
    axes.plot(*zip(*points, strict=True), "v", color=styles[name]["color"], label=f"{name} at most")


def _note(fact: str, names: list[str], styles: Styles, choices: Choices) -> list[str]:
    """A sentence about these lines, if there are any."""
    sentence = fact if names == list(styles) else f"{fact} for {', '.join(names)}"
    return [choices.named(textwrap.fill(sentence, 24))] if names else []


def _styles(lines: Mapping[str, Row]) -> Styles:
    """Each of the ten problems looks the same in every picture, and differs in grey too.

    If the aspects differ, colours and dashes tell them apart, and markers the problems.
    """
    problems = list(dict.fromkeys([*TEN_PROBLEMS, *(row.problem for row in lines.values())]))
    aspects = list(dict.fromkeys(row.aspect for row in lines.values()))
    styles = {}
    for name, row in lines.items():
        number = problems.index(row.problem)
        shade = number if row.aspect is None else aspects.index(row.aspect)
        dashes = _DASHES["ABC".index(name[0]) if row.aspect is None else shade % 4]
        styles[name] = line_style(number, dashes) | {"color": f"C{shade % 10}"}
    return styles


def _formula(rule: str, name: str, variables: list[str]) -> str:
    source = latex_formula(Rule.parse(rule, name, variables).tree).replace(r"\allowbreak ", "")
    if approx_width(source) > _WIDEST_FORMULA or r"\mbox" in source:
        return textwrap.fill(rule, 20)
    return f"${source}$"
