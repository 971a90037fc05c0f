"""`exactsat solve`."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import click

import exactsat
from exactsat.cli import destinations, options
from exactsat.cli.output import Fields, on_the_rounding, show
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided, counted
from exactsat.io import domains
from exactsat.io.plots.figures import require_drawable
from exactsat.messages import remark

if TYPE_CHECKING:
    from exactsat.afem import Solved


@click.command(
    "solve", short_help="Solve on your own domain to a tolerance, with the error proven."
)
@click.argument("domain", metavar=domains.argument_name)
@options.load
@click.option("--tol", default="1e-6", metavar="T", help="The largest error, in the energy norm.")
@click.option("--digits", metavar="N", help="Also prove this many digits of the energy.")
@options.rounding
@click.option("--at", multiple=True, metavar="X,Y", help="Also give the value there, unproven.")
@click.option("-o", "--output", metavar="FILE.vtu", help="Write the solution as a VTK file.")
@options.draw("degrees, solution and errors")
@options.save_mesh
@options.as_json
def command(
    domain: str,
    load: str,
    tol: str,
    digits: str | None,
    round: str,
    at: tuple[str, ...],
    output: str | None,
    draw: str | None,
    save_mesh: str | None,
    as_json: bool,
) -> None:
    """Solve -Laplace u = F with zero boundary values, and prove that the error is at most T.

    FILE holds rectangles, an axis-parallel polygon {"vertices": [[x, y], ...], "holes": [...]},
    or a generator's mesh; only its region counts. At a cap (exit code 3) or Ctrl-C, the best result
    so far is proven and written.

    \b
    Examples:
      exactsat solve lshape --tol 1e-7
      exactsat solve square --digits 12 --round up
      exactsat solve room.json --load 'sin(pi*x)' --at 0.5,0.5 -o u.vtu --draw u.png
    """
    from exactsat.afem.approx.points import element_at, read_point
    from exactsat.io.meshes.vtk import require_vtk_name
    from exactsat.io.solving import read_search

    outputs = {"-o": output, "--save-mesh": save_mesh, "--draw": draw}
    destinations.require_outputs(outputs, {"the domain": domains.file_of(domain)})
    if output is not None:
        require_vtk_name(output)
    if draw is not None:
        require_drawable(draw)
    search, points = read_search(domain, load, tol, digits, round), list(map(read_point, at))
    for point in points:
        element_at(search.domain, point)

    solved: Solved | None = None
    try:
        with showing_progress("solve"):
            solved = search.run()
    except Undecided as undecided:
        solved = undecided.best
        raise
    except KeyboardInterrupt:
        remark("proving the best result so far; Ctrl-C again gives it up")
        with showing_progress("solve"):
            solved = search.best_so_far()
        raise
    finally:
        if solved is not None:
            show(solved.to_dict(points), partial(_describe, solved), as_json)
            if output is not None:
                exactsat.write_vtk(solved.solution, output)
            if save_mesh is not None:
                exactsat.write_mesh(solved.mesh, save_mesh)
            if draw is not None:
                exactsat.draw_history(solved, draw)


def _describe(solved: "Solved", fields: Fields) -> Iterator[str]:
    from exactsat.io.tables.history import outward_ends

    elements, unknowns = counted(solved.elements, "element"), counted(solved.dofs, "unknown")
    yield f"{elements}, {unknowns}, degrees up to {fields['max_degree']}"
    yield "error |grad(u - v)| is proven to lie in [{}, {}]".format(
        *outward_ends(solved.error, "{:e}".format)
    )
    yield "energy |grad u|^2 is proven to lie in [{}, {}]".format(*outward_ends(solved.energy, str))
    if value := (energy := fields["energy"]).get("value"):
        digits = counted(energy["digits"], "proven digit")
        yield f"energy |grad u|^2 is {value} to {digits}{on_the_rounding(energy)}"
    for point in fields["points"]:
        yield "v({x}, {y}) is about {approx} (not proven)".format_map(point)
