"""What every picture shares: the optional library, the style, lines over degrees, and saving."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Any

from exactsat.errors import InputError
from exactsat.io.files.output import PathLike, require_path, require_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_LINES = 30
_MARKERS = "osD^<>phPX*"  # Without "v", which marks an upper bound.
# Without dates and with a fixed salt, the same picture gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
_STYLE: dict[str, Any] = {
    "font.family": "STIXGeneral",  # It comes with matplotlib, and matches Times.
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "lines.linewidth": 0.9,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "legend.frameon": False,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.hashsalt": "exactsat",
}
_LEGEND_SPACING: dict[str, Any] = {"columnspacing": 1.1, "handletextpad": 0.4}


def require_drawable(path: PathLike | None = None) -> None:
    """Refuse now, before any work, a picture that could not be drawn, or saved at `path`."""
    if path is not None:
        require_path(path)
        _format_of(path)
        require_writable(path)
    try:
        import_module("matplotlib.figure")
    except ImportError:
        raise InputError(
            "drawing needs matplotlib; pip install matplotlib, or the extra '.[plot]' in a clone"
        ) from None


def require_few_lines(count: int) -> None:
    if count > MAX_LINES:
        raise InputError(f"{count} lines are past the limit of {MAX_LINES} in one picture")


@contextmanager
def drawing(width: float, height: float, path: PathLike | None = None) -> Iterator[Figure]:
    """A figure of this size in inches, to fill within the block. It is then saved at `path`.

    The user's rcParams have no effect and are restored, and pyplot never learns of the figure.
    """
    require_drawable(path)
    from matplotlib.figure import Figure

    with _paper_style():
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        if path is None:
            figure.draw_without_rendering()  # Ticks are made late, and must get the style too.
        else:
            write_atomically(path, _render(figure, _format_of(path)))
    # A notebook cannot otherwise show a figure until pyplot has been used.
    vars(figure)["_repr_png_"] = partial(_render, figure, "png", dpi=120)


def line_style(number: int, dashes: str) -> dict[str, Any]:
    """Open markers that differ from line to line, so that a print in grey tells them apart."""
    marker = _MARKERS[number % len(_MARKERS)]
    return {"marker": marker, "markerfacecolor": "none", "linestyle": dashes}


def degree_axis(axes: Axes, label: str, degrees: list[int], logarithmic: bool = False) -> None:
    """Whole-number ticks: at the rising `degrees` themselves if they leave room for the labels.

    The scale is also logarithmic if that spreads the degrees more evenly.
    """
    from matplotlib.ticker import MaxNLocator

    first, last = degrees[0], degrees[-1]
    logarithmic |= 0 < 4 * first <= last and median(degrees) < 0.42 * (first + last)
    if logarithmic and first < last:
        axes.set_xscale("log")
        ticks = [first << shift for shift in range((last // first).bit_length())]
        ticks = ticks[:: math.ceil(len(ticks) / 6)]
    else:
        spread = MaxNLocator(5, integer=True, steps=[1, 2, 4, 5, 10]).tick_values(first, last + 1)
        ticks = [int(tick) for tick in spread if first <= tick <= last]
    places = [math.log(degree) if logarithmic else degree for degree in degrees]
    room = (places[-1] - places[0]) / 8
    if all(right - left >= room for left, right in pairwise(places)):
        ticks = degrees
    if first == last:
        axes.set_xlim(first - 1, first + 1)
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_xticks([], minor=True)
    axes.set_xlabel(label)
    axes.grid(True)


def add_legend(figure: Figure, lines: Sequence[Artist], labels: list[str], is_math: bool) -> None:
    """Below the panels, in as few rows as fit the width. The figure grows by its height."""
    for columns in sorted({math.ceil(len(lines) / (k + 1)) for k in range(len(lines))})[::-1]:
        legend = figure.legend(
            lines, labels, loc="outside lower center", ncols=columns, **_LEGEND_SPACING
        )
        for text in legend.get_texts():
            text.set_parse_math(is_math)
        box = legend.get_window_extent()
        if box.width <= figure.bbox.width or columns == 1:
            break
        legend.remove()
    figure.set_figheight(figure.get_figheight() + box.height / figure.dpi)


def _paper_style() -> AbstractContextManager[None]:
    from matplotlib import style

    return style.context(["default", _STYLE])


def _render(figure: Figure, format: str, **options: Any) -> bytes:
    buffer = io.BytesIO()
    with _paper_style():
        figure.savefig(buffer, format=format, metadata=_METADATA[format], **options)
    return buffer.getvalue()


def _format_of(path: PathLike) -> str:
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in _METADATA:
        raise InputError(f"cannot draw to {path}: end its name in .png, .pdf or .svg")
    return format
