"""`exactsat bound`."""

from collections.abc import Iterator
from typing import Any

import click

import exactsat
from exactsat.cli import options
from exactsat.cli.output import Fields, interval_text, report
from exactsat.errors import Undecided


@click.command("bound", short_help="Prove one bound on S for all degrees p, given a rule q(p).")
@click.option("-q", required=True, metavar="RULE", help="Such as 2p or 'p+max(2,ceil(p/7))'.")
@click.option("--problems", multiple=True, metavar="NAMES", help="[default: all ten]")
@click.option("--from", "start", default="2", metavar="P", help="The lowest degree p.")
@options.aspect
@click.option("--digits", default="10", metavar="N", help="Significant digits, where decided.")
@click.option("--jobs", metavar="N", help="Worker processes.  [default: one for each core]")
@options.as_json
def command(as_json: bool, problems: tuple[str, ...], **request: Any) -> None:
    """Enclose the supremum of the true coefficient S over the problems and ALL degrees p.

    The exit code is 0 once it is proven finite or infinite, and 3 if neither is.

    \b
    Examples:
      exactsat bound -q 2p --digits 20
      exactsat bound -q 'p+max(2,ceil(p/7))' --problems A5 --aspect 4
    """

    def compute() -> Fields:
        found = exactsat.bound(problems=problems or None, **request)
        if found.bounded is None:
            raise Undecided("neither a bound nor its absence is proven", found)
        return found.to_dict()

    report("bound", compute, _describe, as_json)


def _describe(fields: Fields) -> Iterator[str]:
    interval = interval_text(fields)
    shape = "" if fields["aspect"] == "1" else f", aspect={fields['aspect']}"
    name = f"sup S(q={fields['rule']}, r=inf{shape}) over all p >= {fields['from']}"
    cell = "{problem} at p = {p}".format_map(fields["attained"])
    if fields["bounded"]:
        yield fields["value"] or interval
        yield f"{name} lies in {interval}"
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
