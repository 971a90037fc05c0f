"""`exactsat table`."""

from typing import Any

import click

from exactsat.arithmetic.arguments import read_digits
from exactsat.cli import destinations, grid_options, options, proofs
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.io.tables.table import prove_table, render_table, require_renderable


@click.command("table", short_help="Prove a table of any quantity, ready for a paper.")
@grid_options.grid
@destinations.table_output
@destinations.table_layout
@destinations.paper_layout
@options.view
@proofs.certificates
def command(output: str | None, scheduler: str | None, **request: Any) -> None:
    """Prove the saturation coefficients S, or another family, on a grid of parameters.

    Without options, this is Table 1 of the paper with its dashes filled. Each of --problems,
    -p, -q and -r replaces the preset's choice. 'exactsat certify --help' lists the problems.

    \b
    With --of, the parameters for --set are:
      trace, nitsche, penalty                 element, p, vertices, facet
      markov, supg, inf-sup                   element, p, vertices
      saturation                              element, p, q, r, vertices
      poincare                                element, vertices
      friedrichs, crouzeix-raviart, steklov   element, vertices, facet
      patch                                   type, p, q, r
      eigenvalue                              A, B, index, symmetrize, drop, deflate
      energy                                  domain, load

    \b
    Examples:
      exactsat table --standalone -o table.tex
      exactsat table --problems A1,B4 -p 4,8,16 -q 2p -q 'p+ceil(p/7)' --digits 12
      exactsat table -q 2p --transpose --caption 'Doubling p' --label tab:doubling -o t.tex
      exactsat table --of nitsche --set element=triangle,square -p 1-8 -o t.csv
    """
    style = destinations.take_style("table", request, output)
    kept = grid_options.files_to_keep(request)
    destinations.require_outputs({"-o": output}, kept)
    digits, view = read_digits(request.pop("digits")), options.take_view(request)
    with showing_progress("table"):
        grid, arguments = grid_options.take_grid(request)
    wanted = proofs.Certificates.take(request, len(set(grid.quantities)))
    destinations.require_outputs({"-o": output, "--certificate": wanted.file}, kept)
    wanted.require(grid.quantities, digits)
    require_renderable(grid, style)
    with showing_progress("table"), grid_options.executor_at(scheduler) as executor:
        result = prove_table(grid, arguments, digits, view, **request, executor=executor)
    destinations.deliver(render_table(result, style), output)
    wanted.write(result._results(), request["jobs"])
    if count := sum(not cell.decided for cell in result):
        raise Undecided(
            f"the rounding is undecided in {count} of {len(result)} cells, which show their "
            "proven intervals; change --digits"
        )
