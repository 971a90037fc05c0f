"""`exactsat afem`."""

import shlex
from collections import deque
from typing import Any

import click

import exactsat
from exactsat.arithmetic.arguments import read_rational
from exactsat.cli import destinations, options
from exactsat.cli.progress import showing_progress
from exactsat.io import domains
from exactsat.io.plots.figures import require_drawable
from exactsat.io.tables.history import render_steps, require_format_for_steps
from exactsat.mesh import Mesh
from exactsat.mesh.element import read_degree
from exactsat.messages import remark


@click.command("afem", short_help="Run the adaptive method, with proven error bounds.")
@click.argument("domain", metavar=domains.argument_name)
@options.load
@click.option(
    "--steps", metavar="N", help="Refine at most N times; 0 only solves.  [default: 3, or to --tol]"
)
@click.option("--tol", metavar="T", help="Stop once the error is proven to be at most T.")
@options.adaptive_step
@click.option("--degree", metavar="P", help="Starting degree.  [default: the mesh file's, or 1]")
@click.option("--grade", metavar="LAYERS", help="First halve the elements at corners so often.")
@options.draw("mesh, solution and errors")
@options.save_mesh
@destinations.table_output
def command(
    domain: str,
    degree: str | None,
    grade: str | None,
    draw: str | None,
    save_mesh: str | None,
    output: str | None,
    **request: Any,
) -> None:
    """Solve -Laplace u = F with zero boundary values by the paper's hp-adaptive method.

    Each step proves bounds on the exact solution's energy, on the error, and on the factor by
    which the error fell. The domain is the unit square, an L of three unit squares, or a mesh
    file. At the cap on unknowns or degree, the steps so far are written and the exit code is 3.

    \b
    Examples:
      exactsat afem square --load '1+x*y' --tol 1e-4
      exactsat afem lshape --grade 8 --steps 6 --draw run.png -o run.tex
    """
    from exactsat import afem

    style = destinations.take_style("afem", request, output)
    require_format_for_steps(style)
    destinations.require_outputs(
        {"-o": output, "--save-mesh": save_mesh, "--draw": draw},
        {"the mesh": domains.file_of(domain)},
    )
    if draw is not None:
        require_drawable(draw)

    given = {"degree": degree, "grade": grade} | request
    flags = {"-q" if name == "q" else f"--{name}": value for name, value in given.items()}
    command_line = shlex.join(["exactsat", "afem", domain, *options.as_words(flags)])

    def write(history: afem.History) -> None:
        destinations.deliver(render_steps(history, style, command_line), output)
        if save_mesh is not None:
            exactsat.write_mesh(history.mesh, save_mesh)
        if draw is not None:
            exactsat.draw_history(history, draw)

    finished: deque[afem.History] = deque(maxlen=1)
    try:
        with showing_progress("afem"):
            afem.adapt(_starting_mesh(domain, degree, grade), **request, on_step=finished.append)
    finally:  # Neither the cap nor Ctrl-C loses the steps that are done.
        if finished:
            write(finished[0])
    tol = request["tol"]
    if tol is not None and finished[0].steps[-1].error.upper > read_rational(tol, "the tolerance"):
        remark("the steps ran out before the tolerance was reached")


def _starting_mesh(domain: str, degree: str | None, layers: str | None) -> Mesh:
    from exactsat import afem

    mesh = domains.read_domain(domain)
    if degree is not None:
        given, mesh = mesh, mesh.with_degrees(read_degree(degree))
        if domains.file_of(domain) and mesh != given:
            remark(f"--degree {degree} replaces the degrees in the mesh file")
    return mesh if layers is None else afem.graded(mesh, layers)
