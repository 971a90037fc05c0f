"""`exactsat plot`."""

from functools import partial
from typing import Any

import click

from exactsat.arithmetic.arguments import read_digits
from exactsat.cli import destinations, grid_options
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.io.plots.curves import DIGITS, prove_curves
from exactsat.io.plots.families import draw_family
from exactsat.io.plots.figures import require_drawable
from exactsat.io.plots.plot import draw_curves
from exactsat.io.store import open_store
from exactsat.quantities.grid import Product
from exactsat.quantities.sweep import prove_all


@click.command("plot", short_help="Draw S against p and its convergence in r, or any family.")
@grid_options.grid
@click.option("-o", "--output", required=True, metavar="FILE", help="A .png, .pdf or .svg file.")
def command(
    output: str, digits: str, jobs: str | None, scheduler: str | None, **request: Any
) -> None:
    """Draw S against p for each rule for q, and its convergence in r toward the proven limit.

    The grid is that of 'exactsat table'. Without -r, the first panel of each rule shows the true
    coefficient (r = inf), and the second how far r = 2q, 4q and 8q fall short of it at the
    highest p. With -r, the first shows the highest r given. Digits are raised as the picture
    needs them. With --of, the first number that varies is the abscissa, and the other parameters
    give a line each.

    \b
    Examples:
      exactsat plot -o saturation.pdf
      exactsat plot --problems A2,B1 -p 2-16 -q 2p -r q+2,2q,4q,16q,inf -o doubling.svg
      exactsat plot --of inf-sup --set element=square -p 3-12 -o beta.pdf
    """
    destinations.require_no_dash("--store", request["store"])
    destinations.require_outputs({"-o": output}, grid_options.files_to_keep(request))
    require_drawable(output)
    least_digits = read_digits(digits)
    grid, _ = grid_options.take_grid(request, r="inf")
    with showing_progress("plot"), grid_options.executor_at(scheduler) as executor:
        prove = partial(prove_all, jobs=jobs, store=open_store(request["store"]), executor=executor)
        if isinstance(grid, Product):
            draw_family(grid, least_digits, prove, {}, output)
            return
        curves = prove_curves(grid, least_digits, prove, known={})
    draw_curves(curves, output)
    if curves.unresolved:
        raise Undecided(
            f"{output} is written, but {curves.unresolved} of its points are not resolved; "
            f"raise --digits above {max(least_digits, *DIGITS)}"
        )
