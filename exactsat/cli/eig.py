"""`exactsat eig`: a verdict on all eigenvalues, or the digits of some.

Slips in the options are refused before a file is read, and a certificate past the limits before
the work. What is proven is delivered even if something else stays undecided.
"""

import io
from dataclasses import dataclass, replace
from typing import Any

import click
import numpy as np

import exactsat
from exactsat.arithmetic.arguments import read_digits, read_rational
from exactsat.arithmetic.intervals import is_finite
from exactsat.arithmetic.precision import read_max_bits
from exactsat.arithmetic.shown import View
from exactsat.cli import destinations, options, proofs
from exactsat.cli.exits import ExitCode
from exactsat.cli.matrix_files import MatrixFiles, Paths, files_to_keep, read_files
from exactsat.cli.output import interval_text, on_the_rounding, print_json, print_lines
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError, Undecided
from exactsat.io.files.output import write_atomically
from exactsat.io.tables.eigenvalues import on_dropped, on_finite_count, render_eigenvalues
from exactsat.io.tables.style import Style
from exactsat.linalg.limits import MAX_SPARSE_SIZE
from exactsat.linalg.pencils.eigenvalue import Eigenvalue, default_index
from exactsat.linalg.pencils.posed import Changes
from exactsat.linalg.pencils.request import is_one_index, read_spans
from exactsat.linalg.pencils.spectrum import AtBitCap
from exactsat.messages import remark
from exactsat.quantities.showing import show_all


@dataclass(frozen=True)
class _Options:
    paths: Paths
    style: Style
    index: str | None
    digits: int
    symmetrize: bool
    drop: str | None
    deflate: str | None
    after: str | None
    max_bits: str | None
    output: str | None
    vectors: str | None
    certificates: proofs.Certificates
    view: View

    @property
    def outputs(self) -> dict[str, str | None]:
        return {
            "-o": self.output,
            "--vectors": self.vectors,
            "--certificate": self.certificates.file,
        }

    @property
    def settings(self) -> dict[str, Any]:
        return {"max_bits": self.max_bits, **self.changes._asdict()}

    @property
    def changes(self) -> Changes:
        return Changes(self.symmetrize, self.drop, self.deflate)

    @property
    def wants_table(self) -> bool:
        return destinations.wants_table(self.style, self.output)


@click.command("eig", short_help="Prove eigenvalues of your own matrices.")
@click.argument("a", metavar="A")
@click.argument("b", metavar="[B]", required=False)
@click.option(
    "--index",
    metavar="K",
    help="1 is the smallest eigenvalue, -1 the largest. Also 1-6 or 1,2,-1.  [default: -1]",
)
@options.digits("30")
@click.option("--after", metavar="X", help="Give the first eigenvalue above X, and count from it.")
@click.option("--above", metavar="X", help="Prove or refute that every eigenvalue exceeds X.")
@click.option("--vectors", metavar="FILE.npy", help="Write eigenvectors, with a proven angle.")
@click.option("--symmetrize", is_flag=True, help="Replace each matrix M by (M + M^H)/2.")
@click.option("--drop", metavar="auto|1,5-9", help="Remove fixed unknowns from both matrices.")
@click.option("--deflate", metavar="TOL", help="Remove the kernel that A and B share, up to TOL.")
@options.max_bits
@options.rounding
@proofs.certificates
@destinations.table_output
@destinations.table_layout
def command(a: str, b: str | None, above: str | None, **given: Any) -> ExitCode:
    """Prove the digits and the indices of eigenvalues of A x = lambda B x.

    A is symmetric or Hermitian, and B is positive semidefinite (by default the identity). They may
    be large and sparse. Each is a Matrix Market, Harwell-Boeing, PETSc, .mat, .npy, .npz or text
    file; FILE:NAME picks a variable, and - is standard input. Decimal text means exactly what is
    written, and a binary float means its exact value.

    \b
    Examples:
      exactsat eig stiffness.mtx mass.mtx --index 1-6 -o modes.tex --vectors modes.npy
      exactsat eig model.mat:K model.mat:M --above 19.7
      exactsat eig curl.mtx mass.mtx --drop auto --after 1e-6 --index 1-5
      exactsat eig gram.npy --symmetrize --certificate largest.json
    """
    paths = {"A": a} if b is None else {"A": a, "B": b}
    style = destinations.take_style("eig", given, given["output"])
    wanted = proofs.Certificates.take(given, 1 + (not is_one_index(given["index"] or "-1")))
    view, digits = options.take_view(given), read_digits(given.pop("digits"))
    asked = _Options(paths, style, digits=digits, certificates=wanted, view=view, **given)
    destinations.require_outputs(asked.outputs, files_to_keep(paths))
    read_max_bits(asked.max_bits)
    asked.changes.listed_unknowns(MAX_SPARSE_SIZE)
    asked.changes.tolerance()
    if above is not None:
        return _decide_above(asked, above)
    index = str(default_index(asked.after)) if asked.index is None else asked.index
    return _prove_eigenvalues(asked, index)


def _decide_above(asked: _Options, above: str) -> ExitCode:
    if (
        asked.wants_table
        or (asked.index, asked.after) != (None, None)
        or any([asked.certificates.path, *asked.outputs.values()])
    ):
        raise InputError("--above gives a verdict, and no indices, vectors, table or certificate")
    read_rational(above, "the bound")
    for name in ("digits", "round"):
        options.remark_if_given(name, "with --above")
    failure = ""
    with showing_progress("eig"):
        files = read_files(asked.paths, asked.symmetrize)
        try:
            verdict = exactsat.eigs_above(*files.matrices, above=above, **asked.settings)
        except Undecided as undecided:
            verdict, failure = undecided.best, _advised(undecided, "raise --max-bits")
    if asked.style.format == "json":
        print_json(verdict.to_dict())
        files.remark_on_notes()
    else:
        print_lines([str(verdict), *on_dropped(verdict.dropped), *files.readings()])
    if failure:
        raise Undecided(failure)
    return ExitCode.DONE if verdict else ExitCode.CLAIM_FALSE


def _prove_eigenvalues(asked: _Options, index: str) -> ExitCode:
    read_spans(index, MAX_SPARSE_SIZE)
    read_rational(asked.after or 0, "after")
    if asked.vectors is not None and not asked.vectors.lower().endswith(".npy"):
        remark(
            f"{asked.vectors} will hold a binary .npy array, as --vectors writes no other format"
        )
    with showing_progress("eig"):
        files = read_files(asked.paths, asked.symmetrize)
        if asked.certificates.path is not None:
            from exactsat.io.certificates import require_certifiable_pencil

            require_certifiable_pencil(files.order, asked.digits)
        results, failure = _compute(files, index, asked)
        shown = _shown(results, files, asked)
    if results and (asked.wants_table or not is_one_index(index)):
        _deliver_table(shown, files, index, asked)
    elif results and is_finite(results[0].upper):
        _show(shown[0], files, asked.style)
    _write_files(results, files, failure, asked)
    return ExitCode.DONE


def _compute(files: MatrixFiles, index: str, asked: _Options) -> tuple[list[Eigenvalue], str]:
    """The results, decided or not, and the message if any is not."""
    wanted: dict[str, Any] = {
        "indices": index,
        "after": asked.after,
        "digits": asked.digits,
        "vectors": asked.vectors is not None,
    }
    a, b = (*files.matrices, None)[:2]
    try:
        return exactsat.eigs(a, b, **wanted, **asked.settings), ""
    except Undecided as undecided:
        return undecided.best or [], _advised(undecided, "raise --max-bits or change --digits")


def _grid(results: list[Any], files: MatrixFiles, asked: _Options) -> tuple[Any, list[str]]:
    """The same eigenvalues as quantities, for what only those can do."""
    from exactsat.io.families import named_matrices
    from exactsat.io.tables.table import read_table_grid

    given = named_matrices(asked.paths, files.matrices) | {"index": [x.index for x in results]}
    given |= asked.changes._asdict() | {"symmetrize": asked.symmetrize or None}
    return read_table_grid("eigenvalue", "paper", given)


def _shown(results: list[Eigenvalue], files: MatrixFiles, asked: _Options) -> list[Any]:
    if asked.view.is_plain or not results:
        return results
    quantities = _grid(results, files, asked)[0].quantities
    shown = show_all(dict(zip(quantities, results, strict=True)), asked.digits, asked.view)
    return [replace(shown[x], source=result) for x, result in zip(quantities, results, strict=True)]


def _advised(undecided: Undecided, advice: str) -> str:
    return f"{undecided}; {advice}" if isinstance(undecided, AtBitCap) else str(undecided)


def _show(result: Eigenvalue, files: MatrixFiles, style: Style) -> None:
    """The value alone on a line (the interval, if undecided), the enclosure, and the readings."""
    fields = {**result.to_dict(), **files.provenance}
    if style.format == "json":
        print_json(fields)
        return
    interval = interval_text(fields)
    lines = [
        fields["value"] or interval,
        f"eigenvalue {fields['index']} lies in {interval}{on_the_rounding(fields)}",
    ]
    if "vector_error" in fields:
        lines.append(f"the sine of the vector's angle is at most {fields['vector_error']}")
    if result.size + len(result.dropped or ()) < files.order:
        lines.append(f"B is singular: {on_finite_count(result.size)}")
    print_lines([*lines, *on_dropped(result.dropped), *files.readings()])


def _deliver_table(
    results: list[Eigenvalue], files: MatrixFiles, index: str, asked: _Options
) -> None:
    words = ["eig", *asked.paths.values(), "--index", index, "--digits", str(asked.digits)]
    words += ["--symmetrize"] * asked.symmetrize + asked.view.arguments()
    given = {"--drop": asked.drop, "--deflate": asked.deflate, "--after": asked.after}
    words += options.as_words({**given, "--vectors": asked.vectors, "--max-bits": asked.max_bits})
    style, as_list = asked.style, not is_one_index(index)
    if style.format in ("c", "macros"):
        from exactsat.io.tables.table import Table, render_table

        grid, arguments = _grid(results, files, asked)
        shown = dict(zip(grid.quantities, results, strict=True))
        text = render_table(Table._of(grid, arguments, shown, asked.digits, asked.view), style)
    else:
        command = style.command(words)
        text = render_eigenvalues(
            results, files.provenance, style, command, order=files.order, as_list=as_list
        )
    if style.format == "text":
        text += "".join(f"{line}\n" for line in files.readings())
    elif style.format != "json":
        files.remark_on_notes()
    destinations.deliver(text, asked.output)


def _write_files(
    results: list[Eigenvalue], files: MatrixFiles, failure: str, asked: _Options
) -> None:
    """The vectors need every vector, and the certificate no failure. Undecided names what lacks."""
    if asked.vectors is not None and results and all(x.vector is not None for x in results):
        content = io.BytesIO()
        np.save(content, np.column_stack([result.vector for result in results]))
        write_atomically(asked.vectors, content.getvalue())
    elif asked.vectors is not None:
        failure += " (no vectors were written)"
    if failure:
        raise Undecided(failure + " (no certificate was written)" * bool(asked.certificates.path))
    if asked.certificates.is_folder and asked.certificates.path is not None:
        quantities = _grid(results, files, asked)[0].quantities
        asked.certificates.require(quantities, asked.digits)
        asked.certificates.write(dict(zip(quantities, results, strict=True)))
    elif asked.certificates.file is not None:
        exactsat.write_certificate(results[0], asked.certificates.file)
