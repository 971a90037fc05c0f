"""`exactsat plot`."""

from functools import partial
from typing import Any

import click

from exactsat.arithmetic.arguments import read_digits
from exactsat.cli import destinations, grid_options, options
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.io.plots.choices import read_choices
from exactsat.io.plots.curves import DIGITS
from exactsat.io.plots.figures import require_drawable
from exactsat.io.plots.plot import draw_grid
from exactsat.io.store import open_store
from exactsat.quantities.sweep import prove_all


@click.command("plot", short_help="Draw S against p and its convergence in r, or any family.")
@grid_options.grid
@options.names
@options.width
@click.option("--excess", is_flag=True, help="Draw S - 1, on a logarithmic scale.")
@click.option("--squared", is_flag=True, help="Draw the squares.")
@click.option("--no-convergence", is_flag=True, help="Leave out the convergence in r.")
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
      exactsat plot -q 2p --names paper --excess --no-convergence --width 3.3in -o figure.pdf
      exactsat plot --of inf-sup --set element=square -p 3-12 -o beta.pdf
    """
    destinations.require_outputs({"-o": output}, grid_options.files_to_keep(request))
    require_drawable(output)
    most_digits = read_digits(digits)
    looks = {name: request.pop(name) for name in ("names", "excess", "width", "squared")}
    choices = read_choices(convergence=not request.pop("no_convergence"), **looks)
    grid, _ = grid_options.take_grid(request, r="inf")
    with showing_progress("plot"), grid_options.executor_at(scheduler) as executor:
        prove = partial(prove_all, jobs=jobs, store=open_store(request["store"]), executor=executor)
        _, unresolved = draw_grid(grid, {}, prove, choices, output, most_digits)
    if unresolved:
        raise Undecided(
            f"{output} is written, but {unresolved} of its points are not resolved; "
            f"raise --digits above {max(most_digits, *DIGITS)}"
        )
