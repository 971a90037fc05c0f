"""`python -m proofs`: print the ledger."""

import sys
import textwrap
from collections.abc import Iterator

import click

from exactsat.cli import main
from exactsat.cli.output import print_json, print_lines
from exactsat.cli.progress import showing_progress
from exactsat.errors import Undecided
from exactsat.messages import remark
from proofs import coq_build
from proofs.ledger import COQ, MODULES, compute_ledger
from proofs.verdicts import Finding


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("statements", nargs=-1, type=click.Choice(list(MODULES)), metavar="[ID]...")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
def command(statements: tuple[str, ...], as_json: bool) -> None:
    """Decide the paper's statements by computation: all of them, or those named.

    A refuted statement is a result, so the exit code is 0 whatever the verdicts are.
    """
    with showing_progress("proofs"):
        ledger = compute_ledger(statements or tuple(MODULES))
        if ledger.keys() & COQ.keys():
            _check_with_coq()
    if as_json:
        print_json(
            [{"id": id, "verdict": f.verdict, "detail": f.detail()} for id, f in ledger.items()]
        )
    else:
        print_lines(line for entry in ledger.items() for line in _describe(*entry))


def _check_with_coq() -> None:
    if not coq_build.has_coq():
        remark("Coq or Coquelicot is not installed, so the theorems of proofs/coq were not checked")
        return
    try:
        coq_build.build()
    except coq_build.Rejected as cause:
        raise Undecided(f"Coq does not confirm proofs/coq: {cause}") from None
    remark("Coq has checked the theorems of proofs/coq")


def _describe(statement: str, finding: Finding) -> Iterator[str]:
    yield f"{statement}: {finding.verdict}"
    paragraphs = [finding.summary]
    if finding.correction is not None:
        paragraphs.append(
            f"Corrected ({finding.correction.verdict}): {finding.correction.statement}"
        )
    if theorems := finding.facts["coq"]:
        paragraphs.append(f"In Coq, whole or in part: {', '.join(theorems)}.")
    for paragraph in paragraphs:
        yield from textwrap.wrap(paragraph, 100, initial_indent="    ", subsequent_indent="    ")


if __name__ == "__main__":
    sys.exit(main(program=(command, "python -m proofs")))
