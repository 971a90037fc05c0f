"""`exactsat check`."""

import os
import stat
import sys
from typing import Any

import click

from exactsat.cli import destinations, grid_options, options
from exactsat.cli.exits import ExitCode
from exactsat.cli.output import (
    Fields,
    describe_coefficient,
    interval_text,
    print_lines,
    show,
)
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError, Undecided
from exactsat.io.plots.figures import require_drawable
from exactsat.messages import remark


@click.command("check", short_help="Test a file of results, or the paper's, against proven values.")
@click.argument("path", metavar="[FILE]", required=False)
@click.option("--rtol", default="1e-10", metavar="TOL", help="Relative tolerance; 0 is allowed.")
@click.option("--squared", is_flag=True, help="The file holds squares, such as S^2 for S.")
@click.option("--strict", is_flag=True, help="Let a value pass by the tolerance alone.")
@options.family
@click.option(
    "--problem", "--problems", metavar="NAME", help="The problem, if the file does not say."
)
@click.option("-q", metavar="RULE", help="q, if the file does not say: a number or a rule in p.")
@click.option("-r", metavar="RULE", help="r, if the file does not say.  [default: 2q]")
@click.option("--aspect", metavar="RATIO", help="The aspect, if the file does not say.")
@click.option(
    "--columns",
    metavar="NAMES",
    help="The name of each column, such as p,q,r,value; - leaves one out.",
)
@options.jobs
@click.option("--complete", is_flag=True, help="Also fail if anything is skipped or left out.")
@options.store
@options.draw("the errors against p")
@destinations.table_output
@destinations.table_layout
def command(output: str | None, draw: str | None, **request: Any) -> ExitCode:
    """Test the results in FILE (- for standard input), and exit with 1 if any is wrong.

    A value passes if it lies within --rtol of the true one, or has four digits or more and is
    the true one rounded to as many. FILE holds a list or a pivoted table with the fields problem,
    p, q, r and value (optional: aspect, dirichlet): as CSV, aligned text, Markdown, LaTeX, HTML,
    JSON, name=value lines, .xlsx, .mat, .npy or .npz. The author's lines 'kind index p q r: value'
    hold S^2. Without FILE, the paper's table is checked.

    For another family, FILE is a table that exactsat wrote, or has a column for each parameter and
    one called value. --of names the family unless the file does, and --set gives what it lacks.

    \b
    Examples:
      exactsat check results.csv --rtol 1e-12
      exactsat check manuscript.tex
      exactsat check numbers.txt --problem A2 --columns p,q,r,value
      exactsat check mine.csv --of eigenvalue --set A=K.mtx --set B=M.mtx
      exactsat check
    """
    from exactsat.io.check.results import check
    from exactsat.io.tables.reports import render_report, require_format_for_report

    style = destinations.take_style("check", request, output)
    require_format_for_report(style)
    kept = grid_options.files_to_keep(request) | {"the results": request["path"]}
    destinations.require_outputs({"-o": output, "--draw": draw}, kept)
    if draw is not None:
        require_drawable(draw)
    if request["path"] is None and _has_piped_input():
        remark("no FILE is named, so the paper's table is checked; `check -` reads standard input")
    given: dict[str, Any] = {
        name: options.only_value(name, x) for name, x in options.take_parameters(request).items()
    }
    if taken := given.keys() & {*request, "path"}:
        raise InputError(f"{taken.pop()} is no parameter of a family, so --set does not take it")
    try:
        with showing_progress("check"):
            report = check(**request, **given)
    except Undecided as undecided:
        if undecided.best is not None:
            fields = undecided.best.to_dict()
            show(
                fields,
                describe_coefficient if "problem" in fields else _describe_bounds,
                style.format == "json",
            )
        raise
    destinations.deliver(render_report(report, style), output)
    if output is not None:
        print_lines(report._conclusions())
    if draw is not None:
        report.draw(draw)
    return ExitCode.DONE if report else ExitCode.CLAIM_FALSE


def _describe_bounds(fields: Fields) -> list[str]:
    return [interval_text(fields)]


def _has_piped_input() -> bool:
    """Whether standard input is a pipe or a file, rather than a terminal or nothing."""
    try:
        mode = os.fstat(sys.stdin.fileno()).st_mode
    except (AttributeError, OSError, ValueError):
        return False
    return stat.S_ISFIFO(mode) or stat.S_ISREG(mode) or stat.S_ISSOCK(mode)
