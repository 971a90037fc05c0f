"""The relative errors of a report against the degree: how many digits a code loses as p grows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exactsat.io.files.output import PathLike
from exactsat.io.plots.figures import degree_axis, drawing, line_style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from exactsat.io.check.report import CheckedRow, CheckReport

_NAME_A_LINE = ("of", "problem", "element", "type")
_MOST_NAMED = 15


def draw_errors(report: CheckReport, tolerance: float, path: PathLike | None) -> Figure:
    """Without a degree or an index in every row, the abscissa is the row's number."""
    labels = [row._labels for row in report.rows]
    abscissa = next((x for x in ("p", "index") if all(x in own for own in labels)), "row")
    lines: dict[str, list[tuple[int, float, CheckedRow]]] = {}
    for number, (row, own) in enumerate(zip(report.rows, labels, strict=True), 1):
        if error := float(row.relative_error or 0):
            name = ", ".join(own[x] for x in _NAME_A_LINE if x in own)
            lines.setdefault(name, []).append((int(own.get(abscissa, number)), error, row))
    points = [point for line in lines.values() for point in line]
    with drawing(4.8, 3.2 + 0.17 * min(len(lines) // 4, 4), path) as figure:
        axes = figure.add_subplot(yscale="log", ylabel="relative error")
        for number, (name, line) in enumerate(lines.items()):
            places, errors = zip(*sorted(point[:2] for point in line), strict=True)
            style = line_style(number, "-" * (len(set(places)) == len(places)))
            axes.plot(places, errors, label=name if len(lines) <= _MOST_NAMED else None, **style)
        if wrong := [point[:2] for point in points if not point[2].ok]:
            axes.plot(*zip(*wrong, strict=True), "kx", markersize=8, label="wrong")
        if tolerance:
            axes.axhline(tolerance, color="0.4", linestyle=":", label="tolerance")
        title = "$p$" if abscissa == "p" else abscissa
        if missing := len(report.rows) - len(points):
            title += f"\nRows that are exact or have no finite error, and are not drawn: {missing}"
        degree_axis(axes, title, sorted({point[0] for point in points}) or [0])
        axes.set_title(f"{len(report.rows)} checked, {report.failed} wrong")
        if axes.get_legend_handles_labels()[0]:
            figure.legend(loc="outside lower center", ncols=4)
    return figure
