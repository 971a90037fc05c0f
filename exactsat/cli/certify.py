"""`exactsat certify`."""

from typing import Any

import click

import exactsat
from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.lists import is_list_text
from exactsat.arithmetic.precision import read_max_bits
from exactsat.arithmetic.shown import View
from exactsat.cli import destinations, options, proofs
from exactsat.cli.output import describe_coefficient, show
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError, Undecided
from exactsat.io.tables.plain import render_json
from exactsat.io.tables.style import Style
from exactsat.messages import track
from exactsat.quantities.showing import show_all
from exactsat.saturation.cell import Cell, read_cell
from exactsat.saturation.certify import certify_cell
from exactsat.saturation.lists import read_degrees


@click.command(
    "certify",
    short_help="Prove the digits of a saturation coefficient.",
    epilog=options.PROBLEMS_HELP,
)
@options.cell
@options.digits("30")
@options.view
@options.max_bits
@proofs.certificates
@options.draw("the worst load")
@destinations.table_output
@destinations.table_layout
def command(output: str | None, draw: str | None, max_bits: str | None, **request: Any) -> None:
    """Prove the digits of the saturation coefficient S of PROBLEM.

    S is the largest ratio, over all loads of degree p, of the load's dual norm on test functions
    of degree r to that on test functions of degree q. The first line of output is S correctly
    rounded; the second is the proven enclosure, or the reason why S is 1 or infinite. With a list
    for -p, or with -o or --format, the output is a table.

    \b
    Examples:
      exactsat certify A2 -p 64 -q 128 -r 256 --digits 30
      exactsat certify B --dirichlet e2,e4 -p 8 -q p+4 --aspect 1/3 --json
      exactsat certify B4 -p 1-8 -q 2p -r inf --round up --digits 5 -o b4.tex
    """
    style, view = destinations.take_style("certify", request, output), options.take_view(request)
    given = {name: request.pop(name) for name in Cell.parameters}
    is_list = is_list_text(given["p"])
    degrees = read_degrees(given["p"]) if is_list else [given["p"]]
    requests: list[dict[str, Any]] = [given | {"p": p} for p in degrees]
    cells = [read_cell(**request) for request in requests]
    digits, cap = read_digits(request["digits"]), read_max_bits(max_bits)
    wanted = proofs.Certificates.take(request, len(cells))
    wanted.require(cells, digits)
    destinations.require_outputs({"-o": output, "--certificate": wanted.file, "--draw": draw}, {})
    if draw is not None:
        _require_drawable(draw, cells)

    with showing_progress("certify"):
        results, failure = _certify(cells, digits, cap)
        shown = show_all(results, digits, view)
    if is_list or destinations.wants_table(style, output):
        destinations.deliver(_render(given, shown, digits, view, style, is_list), output)
    else:
        show(shown[cells[0]].to_dict(), describe_coefficient, style.format == "json")
    if failure or not all(result.decided for result in shown.values()):
        raise Undecided(
            f"{failure or 'a rounding is undecided'}; raise --max-bits or change --digits"
        )
    wanted.write(results)
    if draw is not None:
        with showing_progress("certify"):
            exactsat.worst_load(**requests[0], digits=digits).draw(draw)


def _certify(cells: list[Cell], digits: int, cap: int | None) -> tuple[dict[Cell, Any], str]:
    """The results, decided or not, and the message if any is not."""
    results, failure = {}, ""
    for cell in cells[1:]:
        cell.approx_seconds(digits)
    for cell in track(cells, "degrees") if cells[1:] else cells:
        try:
            results[cell] = certify_cell(cell, digits, cap)
        except Undecided as undecided:
            results[cell], failure = undecided.best, str(undecided)
    return results, failure


def _render(
    given: dict[str, Any],
    shown: dict[Cell, Any],
    digits: int,
    view: View,
    style: Style,
    is_list: bool,
) -> str:
    from exactsat.io.tables.table import Table, read_table_grid, render_table

    if style.format == "json" and not is_list:
        return render_json(next(iter(shown.values())).to_dict())
    stated = {name: [x] if name in ("q", "r") else x for name, x in given.items() if x is not None}
    grid, arguments = read_table_grid("coefficient", "paper", stated)
    return render_table(Table._of(grid, arguments, shown, digits, view), style)


def _require_drawable(path: str, cells: list[Cell]) -> None:
    from exactsat.io.plots.figures import require_drawable

    if len(cells) > 1:
        raise InputError("--draw shows the worst load of one degree; give one p")
    require_drawable(path)
