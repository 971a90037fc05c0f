"""`exactsat certify`."""

from typing import Any

import click

import exactsat
from exactsat.cli import options
from exactsat.cli.output import Fields, describe_coefficient, report
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided


@click.command(
    "certify",
    short_help="Prove the digits of one saturation coefficient.",
    epilog=options.PROBLEMS_HELP,
)
@options.cell
@options.digits
@options.max_bits
@click.option("--certificate", metavar="FILE", help="Also write a certificate for 'verify'.")
@click.option("--draw", metavar="FILE", help="Draw the worst load: .png, .pdf or .svg.")
@options.as_json
def command(as_json: bool, certificate: str | None, draw: str | None, **request: Any) -> None:
    """Prove the digits of the saturation coefficient S of PROBLEM.

    S is the largest ratio, over all loads of degree p, of the load's dual norm on test functions
    of degree r to that on test functions of degree q. The first line of output is S correctly
    rounded; the second is the proven enclosure, or the reason why S is 1 or infinite.

    \b
    Examples:
      exactsat certify A2 -p 64 -q 128 -r 256 --digits 30
      exactsat certify B --dirichlet e2,e4 -p 8 -q p+4 --aspect 1/3 --json
    """
    if draw is not None:
        from exactsat.cli.destinations import require_outputs
        from exactsat.io.plots.figures import require_drawable

        require_outputs({"--certificate": certificate, "--draw": draw}, {})
        require_drawable(draw)
    if certificate is not None:
        _require_certifiable(certificate, **request)
    results = []

    def compute() -> Fields:
        try:
            results.append(exactsat.certify(**request))
            return results[0].to_dict()
        except Undecided as undecided:
            message = f"{undecided}; raise --max-bits or change --digits"
            raise Undecided(message, undecided.best) from None

    report("certify", compute, describe_coefficient, as_json)
    if certificate is not None:
        from exactsat.io.certificates import write_certificate

        write_certificate(results[0], certificate)
    if draw is not None:
        del request["max_bits"]
        with showing_progress("certify"):
            exactsat.worst_load(**request).draw(draw)


def _require_certifiable(path: str, digits: str, max_bits: str | None, **cell: Any) -> None:
    from exactsat.arithmetic.arguments import read_digits
    from exactsat.cli.destinations import require_outputs
    from exactsat.io.certificates import require_certifiable
    from exactsat.saturation.cell import read_cell

    require_certifiable(read_cell(**cell), read_digits(digits))
    require_outputs({"--certificate": path}, {})
