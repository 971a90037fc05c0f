"""`exactsat verify`."""

import click

from exactsat import checker
from exactsat.cli import options
from exactsat.cli.exits import ExitCode, explain
from exactsat.cli.output import print_json, print_lines
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError


@click.command("verify", short_help="Check certificates in integer arithmetic, without FLINT.")
@click.argument("paths", metavar="CERTIFICATE...", nargs=-1, required=True)
@options.as_json
def command(paths: tuple[str, ...], as_json: bool) -> ExitCode:
    """Prove the claim of each CERTIFICATE anew. A folder stands for its *.json files.

    The exit code is 0 if all are proven, 1 if a claim does not follow, and 2 if a file is
    unreadable, past a limit or of an unknown version. The checker, exactsat/checker.py, needs
    only Python's standard library, and also runs on its own.

    \b
    Example:
      exactsat certify A2 -p 4 -q 8 --certificate a2.json
      exactsat verify a2.json
    """
    from exactsat.io.certificates import verify

    rows, worst = [], ExitCode.DONE
    files = checker.files_in(paths)
    for number, path in enumerate(files, 1):
        try:
            with showing_progress("verify" if len(files) == 1 else f"verify {number}/{len(files)}"):
                result = verify(path)
        except InputError as refusal:
            worst = explain(refusal)
            rows.append({"file": str(path), "verdict": "refused", "detail": str(refusal)})
            continue
        worst = max(worst, ExitCode.DONE if result else ExitCode.CLAIM_FALSE)
        verdict = "proven" if result else "not proven"
        rows.append({"file": str(path), "verdict": verdict, "detail": result.detail})
        if not as_json:
            print_lines([f"{path}: {result}"])
    if as_json:
        print_json(rows)
    return worst
