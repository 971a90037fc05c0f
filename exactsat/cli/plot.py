"""`exactsat plot`."""

from functools import partial
from typing import Any

import click

from exactsat.arithmetic.arguments import read_digits
from exactsat.cli import destinations, grid_options
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.io.plots.curves import DIGITS, prove_curves
from exactsat.io.plots.figures import require_drawable
from exactsat.io.plots.plot import draw_curves
from exactsat.quantities.sweep import certify_cells
from exactsat.saturation.presets import read_grid


@click.command("plot", short_help="Draw S against p, and its convergence in r.")
@grid_options.grid
@click.option("-o", "--output", required=True, metavar="FILE", help="A .png, .pdf or .svg file.")
def command(
    output: str,
    preset: str,
    aspect: str,
    digits: str,
    jobs: str | None,
    store: str | None,
    scheduler: str | None,
    **lists: Any,
) -> None:
    """Draw S against p for each rule for q, and its convergence in r toward the proven limit.

    The grid is that of 'exactsat table'. Without -r, the first panel of each rule shows the true
    coefficient (r = inf), and the second how far r = 2q, 4q and 8q fall short of it at the
    highest p. With -r, the first shows the highest r given. Digits are raised as the picture
    needs them.

    \b
    Examples:
      exactsat plot -o saturation.pdf
      exactsat plot --problems A2,B1 -p 2-16 -q 2p -r q+2,2q,4q,16q,inf -o doubling.svg
    """
    destinations.require_no_dash("--store", store)
    destinations.require_outputs({"-o": output}, {"the store": store})
    require_drawable(output)
    lists = grid_options.lists_in(lists) | {"r": lists["r"] or "inf"}
    grid = read_grid(preset, **lists, aspect=aspect)
    least_digits = read_digits(digits)
    with showing_progress("plot"), grid_options.executor_at(scheduler) as executor:
        certify = partial(certify_cells, jobs=jobs, store=store, executor=executor)
        curves = prove_curves(grid, least_digits, certify, known={})
    draw_curves(curves, output)
    if curves.unresolved:
        raise Undecided(
            f"{output} is written, but {curves.unresolved} of its points are not resolved; "
            f"raise --digits above {max(least_digits, *DIGITS)}"
        )
