"""`exactsat bound`."""

from collections.abc import Iterator
from typing import Any

import click

import exactsat
from exactsat.arithmetic.arguments import read_digits
from exactsat.cli import destinations, options, proofs
from exactsat.cli.output import Fields, interval_text, on_the_rounding, show
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.io.tables.listing import Listing, render_listing
from exactsat.io.tables.sheet import Label
from exactsat.saturation.cell import read_cell


@click.command("bound", short_help="Prove one bound on S for all degrees p, given a rule q(p).")
@click.option(
    "-q", required=True, metavar="RULE", help="A rule, such as 2p or 'p+max(2,ceil(p/7))'."
)
@options.problems
@click.option("--from", "start", default="2", metavar="P", help="The lowest degree p.")
@options.aspect
@options.digits("10")
@options.jobs
@options.written(
    "--certificates",
    "--certificate",
    metavar="DIR",
    help="Write a certificate for each cell computed.",
)
@options.view
@destinations.table_output
@destinations.table_layout
def command(output: str | None, problems: tuple[str, ...], **request: Any) -> None:
    """Enclose the supremum of the true coefficient S over the problems and ALL degrees p.

    The exit code is 0 once it is proven finite or infinite, and 3 if neither is.

    \b
    Examples:
      exactsat bound -q 2p --digits 20
      exactsat bound -q 'p+max(2,ceil(p/7))' --problems A5 --aspect 4
    """
    style, view = destinations.take_style("bound", request, output), options.take_view(request)
    destinations.require_outputs({"-o": output}, {})
    wanted = proofs.Certificates(request.pop("certificates"), is_folder=True)
    wanted.require([], 1)
    digits = read_digits(request["digits"])
    with showing_progress("bound"):
        found = exactsat.bound(problems=problems or None, **request, **view.fields())
    fields = found.to_dict()
    if destinations.wants_table(style, output):
        words = ["bound", "-q", request["q"], "--from", request["start"], "--digits", str(digits)]
        words += options.as_words({"--problems": ",".join(problems), "--aspect": request["aspect"]})
        listing = _listing(found, fields, problems)
        destinations.deliver(
            render_listing(listing, style, style.command([*words, *view.arguments()])), output
        )
    else:
        show(fields, _describe, style.format == "json")
    cells = {read_cell(x.problem, x.p, x.q, x.r, x.aspect): x for x in found.cells}
    wanted.write(cells, request["jobs"])
    if found.bounded is None:
        raise Undecided("neither a bound nor its absence is proven")


def _listing(result: Any, fields: Fields, problems: tuple[str, ...]) -> Listing:
    words = (
        "The supremum of the true coefficient {S} over the problems and all degrees from the first."
    )
    row = {
        "rule": fields["rule"],
        "problems": ",".join(problems) or "all ten",
        "first degree": str(fields["from"]),
    }
    row |= {"aspect": fields["aspect"], "supremum": result}
    return Listing(
        Label(words.format(S="S"), words.format(S="$S$")),
        [row],
        {f"bound,{fields['rule']}": result},
        fields,
    )


def _describe(fields: Fields) -> Iterator[str]:
    interval = interval_text(fields)
    shape = "" if fields["aspect"] == "1" else f", aspect={fields['aspect']}"
    name = f"sup S(q={fields['rule']}, r=inf{shape}) over all p >= {fields['from']}"
    name = f"the square of {name}" if "squared" in fields else name
    cell = "{problem} at p = {p}".format_map(fields["attained"])
    if fields["bounded"]:
        yield fields["value"] or interval
        yield f"{name} lies in {interval}{on_the_rounding(fields)}"
    elif fields["bounded"] is None:
        yield "undecided"
        yield f"{name} is at least {fields['lower']}"
    else:
        yield "unbounded"
        yield f"{name} is infinite"
    if fields["reason"]:
        yield fields["reason"]
    if fields["bounded"] is not False:
        yield f"the lower bound comes from {cell}"
