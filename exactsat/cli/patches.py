"""`exactsat patches`."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import click

import exactsat
from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.lists import is_list_text, read_whole_numbers
from exactsat.arithmetic.shown import View
from exactsat.cli import destinations, options
from exactsat.cli.output import Fields, interval_text, show
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError, Undecided
from exactsat.io.domains import file_of, read_domain
from exactsat.io.plots.patch_drawing import draw_patch_types, require_patch_picture
from exactsat.io.tables.listing import Listing, render_listing
from exactsat.io.tables.plain import aligned
from exactsat.io.tables.sheet import Label
from exactsat.io.tables.style import Style
from exactsat.mesh import PatchType, patch_types
from exactsat.messages import remark
from exactsat.saturation.cell import MAX_P
from exactsat.saturation.patches.certify import read_degrees
from exactsat.saturation.patches.family import WholePatch


@click.command("patches", short_help="List the refined patch types, and prove their constants.")
@click.argument("mesh", required=False)
@click.option("-p", metavar="DEGREES", help="Such as 2 or 1-4; asks for the constants.")
@click.option("-q", metavar="RULE", help="Degree of the test space: a number, or a rule in p.")
@click.option("-r", metavar="RULE", help="Degree of the reference space.  [default: 2q]")
@options.digits("10")
@options.jobs
@click.option("--draw", metavar="FILE", help="Draw the types: .png, .pdf, .svg, .tex or .tikz.")
@options.view
@destinations.table_output
@destinations.table_layout
def command(
    mesh: str | None,
    p: str | None,
    q: str | None,
    r: str | None,
    draw: str | None,
    output: str | None,
    **request: Any,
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
    style, view = destinations.take_style("patches", request, output), options.take_view(request)
    destinations.require_outputs(
        {"-o": output, "--draw": draw}, {"the mesh": mesh and file_of(mesh)}
    )
    if draw is not None:
        require_patch_picture(draw)
    with showing_progress("patches"):
        given = None if mesh is None else read_domain(mesh)
        types, constants = patch_types(given), []
        if p is not None and q is not None:
            constants = _constants(
                types, p, q, r or "2q", read_digits(request["digits"]), view, request["jobs"]
            )
    if not constants:
        for name in ("digits", "jobs", "round", "squared"):
            options.remark_if_given(name, "without -p and -q")
    elif given is not None and any(x.degree not in (1, constants[0].p) for x in given.elements):
        remark(f"the constants are for -p {p}; the degrees in the mesh file are not used")
    entries = [x.to_dict() for x in constants] or [
        x.to_dict() | {"all_degrees": None} for x in types
    ]
    if not destinations.wants_table(style, output):
        show(entries, _describe, style.format == "json")
    elif constants and all(x.stretch == 1 for x in types) and style.format != "json":
        destinations.deliver(
            _family_table(constants, {"p": p, "q": q, "r": r}, view, style), output
        )
    else:
        destinations.deliver(
            render_listing(_listing(entries, constants), style, "Written by exactsat patches."),
            output,
        )
    if draw is not None:
        draw_patch_types(types, draw)
    undecided = [constant.patch for constant in constants if not constant.decided]
    if any(patch.stretch == 1 for patch in undecided):
        raise Undecided("some roundings are undecided, and show their intervals; change --digits")
    if undecided:
        raise Undecided("some types have no value; without MESH, all are proven on squares")


def _constants(
    types: list[PatchType], p: str, q: str, r: str, digits: int, view: View, jobs: str | None
) -> list[Any]:
    degrees = read_whole_numbers(p, "p", 0, MAX_P) if is_list_text(p) else [p]
    cells = [
        WholePatch(patch, *read_degrees(degree, q, r)) for degree in degrees for patch in types
    ]
    for cell in cells:
        cell.approx_seconds(digits)
    request: dict[str, Any] = {"digits": digits, "types": types, "jobs": jobs} | view.fields()
    return [x for n in degrees for x in exactsat.certify_patches(n, q, r, **request)]


def _family_table(constants: list[Any], rules: dict[str, Any], view: View, style: Style) -> str:
    from exactsat.io.tables.table import Table, read_table_grid, render_table

    shown = {WholePatch(x.patch, x.p, x.q, x.r): x for x in constants}
    types = list(dict.fromkeys(cell.labels()["type"] for cell in shown))
    grid, arguments = read_table_grid("patch", "paper", {"type": types, **rules})
    return render_table(Table._of(grid, arguments, shown, constants[0].digits, view), style)


def _rows(entries: Sequence[Fields]) -> list[dict[str, Any]]:
    has_stretch = any("stretch" in entry for entry in entries)
    rows = []
    for entry in entries:
        row = {"vertex": entry["vertex"], "levels": " ".join(map(str, entry["levels"]))}
        row |= {"squares": str(entry["squares"]), "interior edges": str(entry["interior_edges"])}
        rows.append(
            row | ({"stretch": _shortened(entry.get("stretch", "1"))} if has_stretch else {})
        )
    return rows


def _listing(entries: list[Fields], constants: list[Any]) -> Listing:
    rows = _rows(entries)
    for row, x in zip(rows, constants, strict=False):
        row |= {"p": str(x.p), "q": str(x.q), "r": str(x.r), "S": x}
    words = "The types of refined patches" + ", with their largest constants in the mesh" * bool(
        constants
    )
    return Listing(Label(f"{words}.", f"{words}."), rows, {}, entries)


def _describe(entries: Sequence[Fields]) -> list[str]:
    """Below the constants, their degrees. If those differ, each row has its own."""
    rows = _rows(entries)
    if "value" not in entries[0]:
        return aligned([[*rows[0], ""], *([*row.values(), ""] for row in rows)])
    is_alike = len({entry["p"] for entry in entries}) == 1
    for row, entry in zip(rows, entries, strict=True):
        row |= {name: str(entry[name]) for name in "pqr" if not is_alike}
        row["S^2" if "squared" in entry else "S"] = entry["value"] or interval_text(entry)
        if entry["all_degrees"]:
            row["S for all p >= 2"] = f"<= {entry['all_degrees']}"
    degrees = ["for p = {p}, q = {q}, r = {r}".format_map(entries[0])] * is_alike
    side = [f"rounded {entries[0]['round']}"] if "round" in entries[0] else []
    lines = aligned([list(rows[0]), *(list(row.values()) for row in rows)])
    return [*lines, ", ".join(degrees + side)] if degrees + side else lines


def _shortened(exact: str) -> str:
    """Float coordinates give ratios of very long integers."""
    ratio = Fraction(exact)
    return exact if len(exact) <= 7 else f"~{Decimal(ratio.numerator) / ratio.denominator:.4g}"
