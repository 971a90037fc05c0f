"""`exactsat table`."""

from typing import Any

import click

from exactsat.arithmetic.arguments import read_digits
from exactsat.cli import destinations, grid_options
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.io.certificates import require_certifiable, require_folder, write_certificates
from exactsat.io.tables.table import render_table, table
from exactsat.saturation.presets import read_grid


@click.command("table", short_help="Prove a table of coefficients, ready for a paper.")
@grid_options.grid
@destinations.table_output
@destinations.table_layout
@click.option("--certificates", metavar="DIR", help="Also write a certificate for each cell.")
def command(
    output: str | None, certificates: str | None, scheduler: str | None, **request: Any
) -> None:
    """Prove the saturation coefficients S on a grid of problems, degrees and rules.

    Without options, this is Table 1 of the paper with its dashes filled. Each of --problems,
    -p, -q and -r replaces the preset's choice. 'exactsat certify --help' lists the problems.

    \b
    Examples:
      exactsat table --standalone -o table.tex
      exactsat table --problems A1,B4 -p 4,8,16 -q 2p -q 'p+ceil(p/7)' --digits 12
      exactsat table -q 2p --transpose --caption 'Doubling p' --label tab:doubling -o t.tex
    """
    style = destinations.take_style("table", request, output)
    destinations.require_no_dash("--store", request["store"])
    destinations.require_no_dash("--certificates", certificates)
    destinations.require_outputs({"-o": output}, {"the store": request["store"]})
    request |= grid_options.lists_in(request)
    if certificates is not None:
        _require_certifiable(certificates, request)
    with showing_progress("table"), grid_options.executor_at(scheduler) as executor:
        result = table(**request, executor=executor)
    destinations.deliver(render_table(result, style), output)
    if certificates is not None:
        with showing_progress("table"):
            write_certificates(result, certificates, request["jobs"])
    if count := sum(not cell.decided for cell in result):
        raise Undecided(
            f"the rounding is undecided in {count} of {len(result)} cells, which show their "
            "proven intervals; change --digits"
        )


def _require_certifiable(folder: str, request: dict[str, Any]) -> None:
    lists = grid_options.lists_in(request)
    grid = read_grid(request["preset"], **lists, aspect=request["aspect"])
    cells = dict.fromkeys(cell for row in grid.cells for cell in row)
    for cell in cells:
        require_certifiable(cell, read_digits(request["digits"]))
    require_folder(folder, cells)
