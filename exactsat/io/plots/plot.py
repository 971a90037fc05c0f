"""`plot`, and its pictures of coefficients: S against p, and its convergence in r."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING, Any

from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rules import Rule
from exactsat.errors import InputError, quoted
from exactsat.io.files.output import PathLike
from exactsat.io.plots.axes import MARKERS, degree_axis, grows_geometrically
from exactsat.io.plots.curves import Band, Curves, prove_curves
from exactsat.io.plots.families import draw_family
from exactsat.io.plots.figures import drawing, require_drawable
from exactsat.io.store import open_store
from exactsat.io.tables.table import Table
from exactsat.io.tables.typeset import approx_width, latex_formula
from exactsat.quantities.grid import Product
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.problems import TEN_PROBLEMS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Styles = dict[str, dict[str, Any]]

_BANDS_ACROSS = 3
_WIDEST_FORMULA = 14  # In em. A wider rule is set as text, which can be wrapped.
_DASHES = {"A": "-", "B": "--", "C": ":"}
_INFINITY_HEIGHT = 0.96  # As a share of the panel.


def plot(
    table: Table,
    path: PathLike | None = None,
    *,
    jobs: int | str | None = None,
    store: PathLike | None = None,
    executor: Executor | None = None,
) -> Figure:
    """Draw a table. `path` ends in .png, .pdf or .svg.

    For coefficients, the upper panels show S against p for each rule for q, at the table's highest
    r that all its problems have, and the lower ones S(p, q, ∞) - S(p, q, r) against r. For another
    family, the first number that varies is the abscissa. What the picture needs beyond the table
    (the limit, more r, more digits) is proven here, with `jobs`, `store` and `executor` as in
    `exactsat.table`.
    """
    if not isinstance(table, Table):
        raise InputError(f"plot takes the result of exactsat.table, not {quoted(table)}")
    require_drawable(path)
    prove = partial(prove_all, jobs=jobs, store=open_store(store), executor=executor)
    if isinstance(table.grid, Product):
        return draw_family(table.grid, table.digits, prove, table._results(), path)
    return draw_curves(prove_curves(table.grid, table.digits, prove, table._results()), path)


def draw_curves(curves: Curves, path: PathLike | None) -> Figure:
    """Two panels for each band: one above the other, or side by side for a single band."""
    count = len(curves.bands)
    tiers = math.ceil(count / _BANDS_ACROSS)
    across = math.ceil(count / tiers)
    rows, columns = (1, 2) if count == 1 else (2 * tiers, across)
    styles = _styles(curves.bands[0].courses)
    s_label = r"$S(p,q,\infty)$"
    if curves.r_rule is not None:
        s_label = "$S(p,q,r)$ at $r$ = " + _formula(curves.r_rule, "r", ["p", "q"])
    with drawing(6.5, 2.15 * rows + 0.6, path) as figure:
        slots = figure.add_gridspec(rows, columns)
        for number, band in enumerate(curves.bands):
            tier, column = divmod(number, across)
            course = figure.add_subplot(slots[2 * tier, column])
            gaps = figure.add_subplot(slots[0, 1] if count == 1 else slots[2 * tier + 1, column])
            _draw_courses(course, band, styles)
            _draw_gaps(gaps, band, styles)
            if column == 0:
                course.set_ylabel(s_label)
                gaps.set_ylabel(r"$S(p,q,\infty)-S(p,q,r)$")
        _draw_legend(figure, styles)
        if curves.aspect != 1:
            figure.suptitle(f"Aspect {exact_text(curves.aspect)}", fontsize=10, wrap=True)
    return figure


def _draw_courses(axes: Axes, band: Band, styles: Styles) -> None:
    axes.set_title("$q$ = " + _formula(band.q_rule, "q", ["p"]))
    finite: list[float] = []
    has_infinite = False
    for name, course in band.courses.items():
        values = [float(s) if s.upper < math.inf else math.inf for s in course]
        finite += filter(math.isfinite, values)
        heights = [value if math.isfinite(value) else math.nan for value in values]
        axes.plot([s.p for s in course], heights, label=name, clip_on=False, **styles[name])
        if poles := [s.p for s in course if s.lower == math.inf]:
            has_infinite = True
            markers: dict[str, Any] = styles[name] | {"linestyle": "none"}
            axes.plot(
                poles,
                [_INFINITY_HEIGHT] * len(poles),
                transform=axes.get_xaxis_transform(),
                label=f"{name} infinite",
                **markers,
            )
    degrees = [s.p for s in next(iter(band.courses.values()))]
    degree_axis(axes, "$p$", degrees, grows_geometrically(degrees))
    _coefficient_axis(axes, max(finite, default=None), 0.84 if has_infinite else 0.95)
    if has_infinite:
        axes.plot([0, 1], [0.91, 0.91], ":", color="0.5", linewidth=0.6, transform=axes.transAxes)
        axes.text(
            -0.04, _INFINITY_HEIGHT, r"$\infty$", ha="right", va="center", transform=axes.transAxes
        )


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


def _draw_gaps(axes: Axes, band: Band, styles: Styles) -> None:
    axes.set_title(f"$p={band.p}$, $q={band.q}$")
    exact = [name for name, gaps in band.gaps.items() if all(gap.bounds.upper == 0 for gap in gaps)]
    infinite = [name for name in band.courses if name not in band.gaps]
    drawn = {name: gaps for name, gaps in band.gaps.items() if name not in exact}
    notes = [
        fact if names == list(styles) else textwrap.fill(f"{fact} for {', '.join(names)}", 32)
        for fact, names in [("The limit is infinite", infinite), ("$S$ = 1 at every $r$", exact)]
        if names
    ]
    if not drawn:
        axes.text(0.5, 0.5, "\n".join(notes), ha="center", va="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[], xlabel="$r$")
        return
    axes.set_yscale("log")
    for name, gaps in drawn.items():
        heights = [float(gap.bounds.upper) if gap.resolved else math.nan for gap in gaps]
        axes.plot([gap.r for gap in gaps], heights, label=name, **styles[name])
        if bounds := [(gap.r, float(gap.bounds.upper)) for gap in gaps if not gap.resolved]:
            color = styles[name]["color"]
            axes.plot(*zip(*bounds, strict=True), "v", color=color, label=f"{name} at most")
    if any(not gap.resolved for gaps in drawn.values() for gap in gaps):
        notes.append(r"$\blacktriangledown$ is an upper bound")
    degrees = [gap.r for gap in next(iter(drawn.values()))]
    degree_axis(axes, "\n".join(["$r$", *notes]), degrees, logarithmic=True)


def _draw_legend(figure: Figure, styles: Styles) -> None:
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], label=name, **style) for name, style in styles.items()]
    columns = 10 if max(map(len, styles)) <= 2 else 6
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=columns,
        columnspacing=1.1,
        handletextpad=0.4,
    )


def _styles(names: Iterable[str]) -> Styles:
    """Each of the ten problems looks the same in every picture, and differs in grey too."""
    order = list(dict.fromkeys([*TEN_PROBLEMS, *names]))
    return {
        name: {
            "color": f"C{order.index(name) % 10}",
            "marker": MARKERS[order.index(name) % len(MARKERS)],
            "markerfacecolor": "none",
            "linestyle": _DASHES[name[0]],
        }
        for name in names
    }


def _formula(rule: str, name: str, variables: list[str]) -> str:
    source = latex_formula(Rule.parse(rule, name, variables).tree).replace(r"\allowbreak ", "")
    if approx_width(source) > _WIDEST_FORMULA or r"\mbox" in source:
        return textwrap.fill(rule, 20)
    return f"${source}$"
