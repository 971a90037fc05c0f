"""`exactsat patches`."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import click

import exactsat
from exactsat.cli import destinations, options
from exactsat.cli.output import Fields, interval_text, print_json, print_lines
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError, Undecided
from exactsat.io.plots.patch_drawing import draw_patch_types, require_patch_picture
from exactsat.io.tables.plain import aligned
from exactsat.mesh import patch_types
from exactsat.messages import remark


@click.command("patches", short_help="List the refined patch types, and prove their constants.")
@click.argument("mesh", required=False)
@click.option("-p", metavar="DEGREE", help="Degree of the loads; asks for the constants.")
@click.option("-q", metavar="RULE", help="Degree of the test space: a number, or a rule in p.")
@click.option("-r", metavar="RULE", help="Degree of the reference space.  [default: 2q]")
@click.option("--digits", default="10", metavar="N", help="Significant digits, correctly rounded.")
@click.option("--jobs", metavar="N", help="Worker processes.  [default: one for each core]")
@click.option("--draw", metavar="FILE", help="Draw the types: .png, .pdf, .svg, .tex or .tikz.")
@options.as_json
def command(
    mesh: str | None,
    p: str | None,
    q: str | None,
    r: str | None,
    digits: str,
    jobs: str | None,
    draw: str | None,
    as_json: bool,
) -> None:
    """Derive the types of refined patches, up to symmetry: all of them, or those in a MESH file.

    With -p and -q, prove the saturation constant of each whole patch of unit squares. With a
    MESH, it is the largest over the mesh's own patches of that type; where those are not made of
    squares, it may be known only as an interval (exit code 3).

    \b
    Examples:
      exactsat patches --draw types.pdf
      exactsat patches -p 2 -q 4 -r 8 --digits 10
    """
    if (p is None) != (q is None) or (p is None and r is not None):
        raise InputError("the constants need both -p and -q, as in -p 2 -q 4")
    if draw is not None:
        destinations.require_outputs({"--draw": draw}, {"the mesh": mesh})
        require_patch_picture(draw)
    with showing_progress("patches"):
        given = None if mesh is None else exactsat.read_mesh(mesh, cut=True)
        types, constants = patch_types(given), []
        if p is not None and q is not None:
            r = "2q" if r is None else r
            constants = exactsat.certify_patches(p, q, r, digits=digits, types=types, jobs=jobs)
    if not constants:
        for name in ("digits", "jobs"):
            options.remark_if_given(name, "without -p and -q")
    elif given is not None and any(x.degree not in (1, constants[0].p) for x in given.elements):
        remark(f"the constants are for -p {p}; the degrees in the mesh file are not used")
    entries = [found.to_dict() for found in constants or types]
    if as_json:
        print_json(entries)
    else:
        print_lines(_describe(entries))
    if draw is not None:
        draw_patch_types(types, draw)
    undecided = [constant.patch for constant in constants if not constant.decided]
    if any(patch.stretch == 1 for patch in undecided):
        raise Undecided("some roundings are undecided, and show their intervals; change --digits")
    if undecided:
        raise Undecided("some types have no value; without MESH, all are proven on squares")


def _describe(entries: Sequence[Fields]) -> list[str]:
    has_stretch = any("stretch" in entry for entry in entries)
    titles = ["vertex", "levels", "squares", "interior edges"] + ["stretch"] * has_stretch
    table = [[*titles, "S" * ("value" in entries[0])]]
    for entry in entries:
        value = entry.get("value", "")
        if value is None:
            value = interval_text(entry)
        sizes = [str(entry["squares"]), str(entry["interior_edges"])]
        if has_stretch:
            sizes.append(_shortened(entry.get("stretch", "1")))
        table.append([entry["vertex"], " ".join(map(str, entry["levels"])), *sizes, value])
    return aligned(table)


def _shortened(exact: str) -> str:
    """Float coordinates give ratios of very long integers."""
    ratio = Fraction(exact)
    return exact if len(exact) <= 7 else f"~{Decimal(ratio.numerator) / ratio.denominator:.4g}"
