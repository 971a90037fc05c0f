"""`exactsat min-q`."""

from collections.abc import Iterator
from decimal import Decimal

import click

from exactsat.cli import options
from exactsat.cli.output import Fields, describe_coefficient, print_json, print_lines
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.messages import track
from exactsat.saturation.min_q import searches_for


@click.command("min-q", short_help="Prove the smallest q that keeps S below a bound.")
@click.option(
    "-p", multiple=True, required=True, metavar="DEGREES", help="Degrees, such as 9 or 4,8 or 1-9."
)
@click.option("--bound", required=True, metavar="NUMBER", help="The largest S to allow.")
@click.option("--problems", multiple=True, metavar="NAMES", help="[default: all ten]")
@click.option("-r", default="inf", metavar="RULE", help="A degree, a rule in p and q, or inf.")
@options.aspect
@click.option("--digits", default="10", metavar="N", help="Least number of digits to show.")
@options.as_json
def command(
    p: tuple[str, ...],
    bound: str,
    problems: tuple[str, ...],
    r: str,
    aspect: str,
    digits: str,
    as_json: bool,
) -> None:
    """Find the smallest q with S <= bound for all the problems.

    For each p, the output has the largest coefficient at q, and one at q - 1 that is too large.

    \b
    Example:
      exactsat min-q -p 9 --bound 1.05
    """
    entries: list[Fields] = []
    try:
        with showing_progress("min-q"):
            for search in track(searches_for(p, bound, problems or None, r, aspect, digits), "p"):
                entries.append(search.run().to_dict())
    except Undecided as undecided:
        best = undecided.best.to_dict()
        _show([*entries, {"p": best["p"], "q": None, "best": best}], as_json)
        raise
    _show(entries, as_json)


def _show(entries: list[Fields], as_json: bool) -> None:
    if as_json:
        print_json(entries)
    else:
        print_lines(line for entry in entries for line in _describe(entry))


def _describe(entry: Fields) -> Iterator[str]:
    yield f"p = {entry['p']}: q {'is undecided' if entry['q'] is None else '= ' + str(entry['q'])}"
    if entry["q"] is None:
        shown = [entry["best"]]
    else:
        shown = [max(entry["at_q"], key=lambda s: Decimal(s["upper"])), entry["below_q"]]
    for fields in shown:
        _, statement = describe_coefficient(fields)
        yield f"  {statement}"
