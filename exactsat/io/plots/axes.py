"""An axis of degrees, and the markers of the lines above it."""

from __future__ import annotations

import math
from itertools import pairwise
from statistics import median
from typing import TYPE_CHECKING

from exactsat.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MARKERS = "osD^<>phPX*"  # Without "v", which marks an upper bound.
MAX_LINES = 30


def require_few_lines(count: int) -> None:
    if count > MAX_LINES:
        raise InputError(f"{count} lines are past the limit of {MAX_LINES} in one picture")


def grows_geometrically(degrees: list[int]) -> bool:
    """Whether a logarithmic scale would spread these rising degrees more evenly."""
    return 0 < 4 * degrees[0] <= degrees[-1] and median(degrees) < 0.42 * (degrees[0] + degrees[-1])


def degree_axis(axes: Axes, label: str, degrees: list[int], logarithmic: bool) -> None:
    """Whole-number ticks: at `degrees` themselves if they leave room for the labels."""
    from matplotlib.ticker import MaxNLocator

    first, last = degrees[0], degrees[-1]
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
