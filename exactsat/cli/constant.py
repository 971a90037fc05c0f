"""`exactsat constant`."""

from typing import Any

import click
from click.core import ParameterSource

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.lists import list_items
from exactsat.cli import destinations, options, proofs
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError, Undecided
from exactsat.io.tables.style import Style


@click.command("constant", short_help="Prove a trace, Markov, penalty or inf-sup constant.")
@click.argument("name")
@click.option(
    "--element",
    required=True,
    metavar="NAME",
    help="interval, triangle, square, tet, cube or prism, or a list.",
)
@click.option("-p", multiple=True, metavar="DEGREES", help="Degrees, such as 4 or 1-8,16.")
@click.option("-q", multiple=True, metavar="RULE", help="For saturation: degrees, or rules in p.")
@click.option("-r", multiple=True, metavar="RULE", help="Likewise, in p and q.  [default: 2q]")
@click.option(
    "--vertices", metavar="POINTS", help="All corners, as in '0,0;2,0;1,sqrt(3)'; or two of a box."
)
@click.option("--facet", metavar="K", help="This facet in place of the whole boundary.")
@click.option(
    "--digits", default="15", metavar="N", help="Significant digits; over H1, 8 by default."
)
@options.jobs
@options.store
@options.view
@proofs.certificates
@destinations.table_output
@destinations.table_layout
def command(
    name: str, output: str | None, jobs: str | None, store: str | None, **request: Any
) -> None:
    """Prove the constant NAME of an element T, over polynomials of degree p, or over H1.

    These are P_p on a simplex and Q_p on a box or a prism. The norms are those of L^2, and no
    constant is scaled by the element's size. NAME may be a list.

    \b
      trace       sup |v| on the boundary / |v|
      markov      sup |grad v| / |v|
      supg        sup |Laplace v| / |grad v|
      nitsche     sup |dv/dn| on the boundary / |grad v|
      inf-sup     inf over w, sup over v of (div v, w) / (|grad v| |w|)
      saturation  sup over loads of |grad u_r| / |grad u_q|
      penalty     the least penalty with which Nitsche's method is stable

    \b
    Over all of H1, with no -p, as the sup of |v| / |grad v|:
      poincare          for v with mean zero
      friedrichs        for v that vanish on the boundary
      crouzeix-raviart  for v with mean zero on each facet
      steklov           with |v| and a zero mean on the boundary

    \b
    Examples:
      exactsat constant trace --element triangle -p 4 --vertices '0,0;3,1;1/2,2'
      exactsat constant nitsche --element tetrahedron -p 1-6 -o penalty.tex
      exactsat constant trace,nitsche --element triangle,tet -p 1-10 --squared --round up -o c.h
    """
    from exactsat.forms.constants.request import read_name, require_degree
    from exactsat.forms.solving import H1_DIGITS
    from exactsat.io.tables.table import prove_table, read_table_grid, require_renderable

    style, view = destinations.take_style("constant", request, output), options.take_view(request)
    names = list(map(read_name, list_items(name, "NAME")))
    for each in names:
        require_degree(each, request["p"] or None)
    is_default = (
        click.get_current_context().get_parameter_source("digits") is ParameterSource.DEFAULT
    )
    digits = H1_DIGITS if is_default and not request["p"] else read_digits(request["digits"])
    given = {
        x: request[x]
        for x in ("element", "p", "q", "r", "vertices", "facet")
        if request[x] not in (None, ())
    }
    if given.keys() & {"q", "r"} and (other := next((x for x in names if x != "saturation"), None)):
        raise InputError(f"q and r belong to saturation; {other} has only p")
    grid, arguments = read_table_grid(names, "paper", given)
    wanted = proofs.Certificates.take(request, len(set(grid.quantities)))
    destinations.require_outputs({"-o": output, "--certificate": wanted.file}, {"the store": store})
    wanted.require(grid.quantities, digits)
    require_renderable(grid, style)
    with showing_progress("constant"):
        table = prove_table(grid, arguments, digits, view, jobs, store, None)
    destinations.deliver(_render(table, names[0], given, style, output), output)
    wanted.write(table._results(), jobs)
    if undecided := sum(not result.decided for result in table):
        advice = "change --digits" if request["p"] else "their intervals are proven all the same"
        raise Undecided(f"{undecided} of {len(table)} roundings are undecided; {advice}")


def _render(table: Any, name: str, given: dict[str, Any], style: Style, output: str | None) -> str:
    """One constant of one element has its own definition below it."""
    from exactsat.io.tables.constants import render_constants
    from exactsat.io.tables.table import render_table

    results = dict(zip(table.grid.quantities, table, strict=True))
    is_one_kind = len({(x.constant, x.element, x.facet) for x in table}) == 1
    if style.format in ("c", "macros") or not (is_one_kind or style.lists_records):
        return render_table(table, style)
    if len(results) == 1 and style.format == "text" and not destinations.wants_table(style, output):
        subject = f"{name}^2 = the square of" if table._view.squared else f"{name} ="
        side = "" if table._view.side == "nearest" else f", rounded {table._view.side}"
        return f"{table[0]}\n{subject} {table[0].definition}{side}\n"
    words = ["constant", name, "--element", given["element"]]
    words += ["--digits", str(table.digits), *table._view.arguments()]
    rules = {f"-{x}": ",".join(given.get(x, ())) for x in "qr"}
    words[4:4] = options.as_words({"-p": ",".join(given.get("p", ()))})
    words += options.as_words(rules | {f"--{x}": given.get(x) for x in ("vertices", "facet")})
    return render_constants(results, style, style.command(words))
