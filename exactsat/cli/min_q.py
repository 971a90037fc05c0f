"""`exactsat min-q`."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

import click

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.cli import destinations, options
from exactsat.cli.output import Fields, describe_coefficient, show
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.io.tables.listing import Listing, render_listing
from exactsat.io.tables.sheet import Label
from exactsat.messages import track
from exactsat.saturation.min_q import MinimalDegree, searches_for, shown_degree


@click.command("min-q", short_help="Prove the smallest q that keeps S below a bound.")
@click.option(
    "-p", multiple=True, required=True, metavar="DEGREES", help="Degrees, such as 9 or 4,8 or 1-9."
)
@click.option("--bound", required=True, metavar="NUMBER", help="The largest S to allow.")
@options.problems
@click.option("-r", default="inf", metavar="RULE", help="A degree, a rule in p and q, or inf.")
@options.aspect
@click.option("--digits", default="10", metavar="N", help="Least number of digits to show.")
@options.view
@destinations.table_output
@destinations.table_layout
def command(output: str | None, problems: tuple[str, ...], **request: Any) -> None:
    """Find the smallest q with S <= bound for all the problems.

    For each p, the output has the largest coefficient at q, and one at q - 1 that is too large.

    \b
    Example:
      exactsat min-q -p 9 --bound 1.05
    """
    style, view = destinations.take_style("min-q", request, output), options.take_view(request)
    destinations.require_outputs({"-o": output}, {})
    p, bound, *settings = (request[name] for name in ("p", "bound", "r", "aspect", "digits"))
    found: list[MinimalDegree] = []
    unfinished: list[Fields] = []
    failure = None
    try:
        with showing_progress("min-q"):
            for search in track(searches_for(p, bound, problems or None, *settings), "p"):
                found.append(shown_degree(search.run(), view))
    except Undecided as undecided:
        best, failure = undecided.best.to_dict(), undecided
        unfinished.append({"p": best["p"], "q": None, "best": best})
    entries = [*(result.to_dict() for result in found), *unfinished]
    if found and destinations.wants_table(style, output):
        words = ["min-q", "-p", ",".join(p), "--bound", bound, "-r", request["r"]]
        aspect = None if request["aspect"] == "1" else request["aspect"]
        words += options.as_words({"--problems": ",".join(problems), "--aspect": aspect})
        words += ["--digits", request["digits"]]
        command = style.command([*words, *view.arguments()])
        destinations.deliver(render_listing(_listing(found, entries), style, command), output)
    else:
        show(entries, lambda found: chain(*map(_describe, found)), style.format == "json")
    if failure is not None:
        raise failure


def _listing(found: list[MinimalDegree], entries: list[Fields]) -> Listing:
    rows = []
    for result in found:
        s = max(result.at_q, key=lambda s: s.upper)
        rows.append({"p": str(s.p), "q": str(s.q), "r": str(s.r), "problem": s.problem, "S": s})
    bound = exact_text(found[0].bound)
    words = f"The least {{q}} with {{S}} at most {bound}, and the largest {{S}} there."
    if (aspect := found[0].below_q.aspect) != 1:
        words += f" The aspect is {exact_text(aspect)}."
    subject = Label(words.format(q="q", S="S"), words.format(q="$q$", S="$S$"))
    keyed = {f"min-q,{x.p}": Enclosure(Fraction(x.q), Fraction(x.q), len(str(x.q))) for x in found}
    return Listing(subject, rows, keyed, entries)


def _describe(entry: Fields) -> Iterator[str]:
    yield f"p = {entry['p']}: q {'is undecided' if entry['q'] is None else '= ' + str(entry['q'])}"
    if entry["q"] is None:
        shown = [entry["best"]]
    else:
        shown = [max(entry["at_q"], key=lambda s: Decimal(s["upper"])), entry["below_q"]]
    for fields in shown:
        _, statement = describe_coefficient(fields)
        yield f"  {statement}"
