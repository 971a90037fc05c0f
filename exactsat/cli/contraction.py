"""`exactsat contraction`."""

from collections.abc import Iterator
from typing import Any

import click

import exactsat
from exactsat.cli import options
from exactsat.cli.output import Fields, show
from exactsat.errors import Undecided
from exactsat.io import domains

_CLASSES = {
    "no-reentrant": "meshes without hanging nodes or re-entrant corners",
    "regular": "meshes without hanging nodes",
    "all": "1-irregular meshes",
}


@click.command("contraction", short_help="Prove a factor by which every adaptive step contracts.")
@click.argument("mesh", required=False, metavar=f"[{domains.argument_name}]")
@options.adaptive_step
@click.option(
    "--indicator",
    default="flux",
    metavar="flux|dual",
    help="afem's fluxes, or the paper's dual norms.",
)
@click.option(
    "--oscillation", default="0", metavar="DELTA", help="Assume osc <= DELTA times the estimator."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
def command(as_json: bool, **request: Any) -> None:
    """Bound the error after a step of afem by a factor below 1 times the error before.

    The factor holds for ALL degrees, and for all meshes of the given one's class and aspect, or
    else all 1-irregular meshes of squares. Runs do far better. The exit code is 3 if a
    hypothesis fails.

    \b
    Examples:
      exactsat contraction -q 2p --theta 1
      exactsat contraction lshape --oscillation 0.01 --json
    """
    found = exactsat.contraction(**request)
    show(found.to_dict(), _describe, as_json)
    if found.bounded is None:
        raise Undecided("no factor is claimed")


def _describe(fields: Fields) -> Iterator[str]:
    shape = "squares" if fields["aspect"] == "1" else f"aspect at most {fields['aspect']}"
    yield fields["alpha"] or ("undecided" if fields["bounded"] is None else "no factor below 1")
    yield f"on all {_CLASSES[fields['mesh_class']]}, of {shape}, and for all degrees"
    yield (
        "with q={rule}, theta={theta}, {indicator} indicators, and oscillation {oscillation}"
    ).format_map(fields)
    if not fields["bounded"]:
        yield fields["reason"]
        return
    yield "each step multiplies the error by at most {alpha}".format_map(fields)
    if fields["growth"]:
        yield "and the sum of (degree + 1)^2 over the elements by at most " + fields["growth"]
    yield "patch constant at most {patch_constant}, hat constant {hat_constant}".format_map(fields)
    if fields["oscillation"] == "0":
        yield "the load must be a polynomial of at most each element's degree"
    elif fields["indicator"] == "flux":
        yield "the load must be a polynomial, and afem does not enforce the oscillation's bound"
