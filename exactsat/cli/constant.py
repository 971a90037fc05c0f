"""`exactsat constant`."""

from typing import Any

import click

from exactsat.cli import destinations, options
from exactsat.cli.output import print_lines
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError, Undecided


@click.command("constant", short_help="Prove a trace, Markov, penalty or inf-sup constant.")
@click.argument("name")
@click.option("--element", required=True, help="interval, triangle, square, tetrahedron or cube.")
@click.option("-p", multiple=True, required=True, metavar="DEGREES", help="Such as 4, or 1-8,16.")
@click.option("-q", multiple=True, metavar="RULE", help="For saturation: degrees, or rules in p.")
@click.option("-r", multiple=True, metavar="RULE", help="Likewise, in p and q.  [default: 2q]")
@click.option(
    "--vertices", metavar="POINTS", help="Such as '0,0;2,0;0,1'; for a box, two opposite corners."
)
@click.option("--digits", default="15", metavar="N", help="Significant digits, correctly rounded.")
@click.option("--jobs", metavar="N", help="Worker processes.  [default: all cores]")
@click.option("--certificate", metavar="FILE", help="For one degree, also write a certificate.")
@destinations.table_output
@destinations.table_layout
def command(
    name: str,
    element: str,
    p: tuple[str, ...],
    q: tuple[str, ...],
    r: tuple[str, ...],
    vertices: str | None,
    digits: str,
    jobs: str | None,
    certificate: str | None,
    output: str | None,
    **layout: Any,
) -> None:
    """Prove the constant NAME of an element T, over the polynomials of degree p.

    These are P_p on a simplex and Q_p on a box. The norms are those of L^2, and no constant is
    squared or scaled by the element's size.

    \b
      trace       sup |v| on the boundary / |v|
      markov      sup |grad v| / |v|
      supg        sup |Laplace v| / |grad v|
      nitsche     sup |dv/dn| on the boundary / |grad v|
      inf-sup     inf over w, sup over v of (div v, w) / (|grad v| |w|)
      saturation  sup over loads of |grad u_r| / |grad u_q|

    \b
    Examples:
      exactsat constant trace --element triangle -p 4 --vertices '0,0;3,1;1/2,2'
      exactsat constant nitsche --element tetrahedron -p 1-6 -o penalty.tex
    """
    from exactsat.arithmetic.arguments import read_digits
    from exactsat.forms.constants.request import read_name
    from exactsat.io.families import family_named, new_opener
    from exactsat.io.tables.constants import render_constants
    from exactsat.quantities.grid import read_product
    from exactsat.quantities.sweep import prove_all

    style = destinations.take_style("constant", layout, output)
    destinations.require_outputs({"-o": output, "--certificate": certificate}, {})
    family = family_named(read_name(name))
    if (q or r) and "q" not in family.parameters:
        raise InputError(f"q and r belong to saturation; {family.name} has only p")
    given = {"element": element, "p": p, "q": q or None, "r": r or None, "vertices": vertices}
    grid = read_product(family, given, new_opener())
    if len(grid.axes["element"]) > 1:
        raise InputError("constant takes one element; for several, use table --of")
    requests = list(dict.fromkeys(grid.quantities))
    if certificate is not None and len(requests) > 1:
        raise InputError("a certificate is for one degree; give one p, and at most one q and r")
    with showing_progress("constant"):
        found = prove_all(requests, read_digits(digits), jobs=jobs)
    results = {request: found[request] for request in requests}
    first = results[requests[0]]

    is_plain = style.format == "text" and not style.transpose and style.caption is None
    if len(results) == 1 and is_plain and output is None:
        print_lines([str(first), f"{first.constant} = {first.definition}"])
    else:
        words = ["constant", name, "--element", element, "-p", ",".join(p), "--digits", digits]
        words += options.as_words({"-q": ",".join(q), "-r": ",".join(r), "--vertices": vertices})
        destinations.deliver(render_constants(results, style, style.command(words)), output)
    if certificate is not None:
        from exactsat.io.certificates import write_certificate

        write_certificate(first, certificate)
    if undecided := sum(not result.decided for result in results.values()):
        raise Undecided(f"{undecided} of {len(results)} roundings are undecided; change --digits")
