"""`exactsat eig`."""

import io
from typing import Any

import click
import numpy as np

import exactsat
from exactsat.arithmetic.arguments import read_digits, read_rational
from exactsat.arithmetic.intervals import is_finite
from exactsat.arithmetic.precision import read_max_bits
from exactsat.cli import destinations, options
from exactsat.cli.exits import ExitCode
from exactsat.cli.matrix_files import MatrixFiles, Paths, files_to_keep, read_files
from exactsat.cli.output import interval_text, print_json, print_lines
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError, Undecided
from exactsat.io.files.output import write_atomically
from exactsat.io.tables.eigenvalues import on_finite_count, render_eigenvalues
from exactsat.io.tables.style import Style
from exactsat.linalg.limits import MAX_SIZE, MAX_SPARSE_SIZE
from exactsat.linalg.pencils.eigenvalue import Eigenvalue
from exactsat.linalg.pencils.request import is_one_index, read_spans
from exactsat.messages import remark


@click.command("eig", short_help="Prove eigenvalues of your own matrices.")
@click.argument("a", metavar="A")
@click.argument("b", metavar="[B]", required=False)
@click.option(
    "--index",
    metavar="K",
    help="1 is the smallest eigenvalue, -1 the largest. Also 1-6 or 1,2,-1.  [default: -1]",
)
@options.digits
@click.option("--above", metavar="X", help="Prove or refute that every eigenvalue exceeds X.")
@click.option("--vectors", metavar="FILE.npy", help="Write eigenvectors, with a proven angle.")
@click.option("--symmetrize", is_flag=True, help="Replace each matrix M by (M + M^H)/2.")
@options.max_bits
@click.option("--certificate", metavar="FILE", help="Write a proof for `exactsat verify`.")
@destinations.table_output
@destinations.table_layout
def command(
    a: str,
    b: str | None,
    index: str | None,
    above: str | None,
    vectors: str | None,
    certificate: str | None,
    output: str | None,
    **request: Any,
) -> ExitCode:
    """Prove the digits and the indices of eigenvalues of A x = lambda B x.

    A is symmetric or Hermitian, and B is positive semidefinite (by default the identity). They may
    be large and sparse. Each is a Matrix Market, Harwell-Boeing, .mat, .npy, .npz, CSV or text
    file; FILE:NAME picks a variable, and - is standard input. Decimal text means exactly what is
    written, and a binary float means its exact value.

    \b
    Examples:
      exactsat eig stiffness.mtx mass.mtx --index 1-6 -o modes.tex --vectors modes.npy
      exactsat eig model.mat:K model.mat:M --above 19.7
      exactsat eig gram.npy --symmetrize --certificate largest.json
    """
    paths = {"A": a} if b is None else {"A": a, "B": b}
    style = destinations.take_style("eig", request, output)
    outputs = {"-o": output, "--vectors": vectors, "--certificate": certificate}
    destinations.require_outputs(outputs, files_to_keep(paths))
    is_plain = output is None and _has_no_table_options(style)
    # Slips should not wait for large files to be read.
    digits = read_digits(request.pop("digits"))
    read_max_bits(request["max_bits"])
    if above is not None:
        if not is_plain or index is not None or any(outputs.values()):
            raise InputError(
                "--above gives a verdict, and no indices, vectors, table or certificate"
            )
        read_rational(above, "the bound")
        options.remark_if_given("digits", "with --above")
        return _decide_above(paths, above, style, request)
    index = "-1" if index is None else index
    read_spans(index, MAX_SPARSE_SIZE)
    is_single = is_one_index(index)
    if certificate is not None and not is_single:
        raise InputError("a certificate is for one eigenvalue; give one index")
    if vectors is not None and not vectors.lower().endswith(".npy"):
        remark(f"{vectors} will hold a binary .npy array, as --vectors writes no other format")

    with showing_progress("eig"):
        files = read_files(paths, request["symmetrize"])
        if certificate is not None:
            _require_certifiable(files.order, digits)
        results, failure = _compute(files, index, digits, vectors is not None, request)
    if is_single and is_plain:
        if results and is_finite(results[0].upper):
            _show(results[0], files, style)
    elif results:
        words = ["eig", *paths.values(), "--index", index, "--digits", str(digits)]
        words += ["--symmetrize"] * request["symmetrize"]
        words += options.as_words({"--vectors": vectors, "--max-bits": request["max_bits"]})
        _deliver_table(results, files, is_single, style, words, output)
    if vectors is not None and results and all(x.vector is not None for x in results):
        _write_vectors(results, vectors)
    elif vectors is not None:
        failure += " (no vectors were written)"
    if failure:
        raise Undecided(failure + " (no certificate was written)" * (certificate is not None))
    if certificate is not None:
        exactsat.write_certificate(results[0], certificate)
    return ExitCode.DONE


def _has_no_table_options(style: Style) -> bool:
    return style in (Style(format, encoding=style.encoding) for format in ("text", "json"))


def _require_certifiable(order: int, digits: int) -> None:
    from exactsat.io.certificates import require_certifiable_pencil

    if order > MAX_SIZE:
        raise InputError(
            f"no certificate for a pencil of size {order}: past the limit of {MAX_SIZE}, the proof "
            "is the sparse one, which has none; leave out --certificate"
        )
    require_certifiable_pencil(order, digits)


def _compute(
    files: MatrixFiles, index: str, digits: int, vectors: bool, request: dict[str, Any]
) -> tuple[list[Eigenvalue], str]:
    """The results, decided or not, and the message if any is not."""
    settings = {"indices": index, "digits": digits, "vectors": vectors, **request}
    try:
        return exactsat.eigs(*files.matrices, **settings), ""
    except Undecided as undecided:
        return undecided.best or [], _advised(undecided, "raise --max-bits or change --digits")


def _advised(undecided: Undecided, advice: str) -> str:
    """The message, with the advice if the cap on the bits was the cause."""
    return f"{undecided}; {advice}" if " bits" in str(undecided) else str(undecided)


def _decide_above(paths: Paths, above: str, style: Style, request: dict[str, Any]) -> ExitCode:
    failure = ""
    with showing_progress("eig"):
        files = read_files(paths, request["symmetrize"])
        try:
            verdict = exactsat.eigs_above(*files.matrices, above=above, **request)
        except Undecided as undecided:
            verdict, failure = undecided.best, _advised(undecided, "raise --max-bits")
    if style.format == "json":
        print_json(verdict.to_dict())
        files.remark_on_notes()
    else:
        print_lines([str(verdict), *files.readings()])
    if failure:
        raise Undecided(failure)
    return ExitCode.DONE if verdict else ExitCode.CLAIM_FALSE


def _show(result: Eigenvalue, files: MatrixFiles, style: Style) -> None:
    """The value alone on a line (the interval, if undecided), the enclosure, and the readings."""
    fields = {**result.to_dict(), **files.provenance}
    if style.format == "json":
        print_json(fields)
        return
    interval = interval_text(fields)
    lines = [fields["value"] or interval, f"eigenvalue {fields['index']} lies in {interval}"]
    if "vector_error" in fields:
        lines.append(f"the sine of the vector's angle is at most {fields['vector_error']}")
    if result.size < files.order:
        lines.append(f"B is singular: {on_finite_count(result.size)}")
    print_lines([*lines, *files.readings()])


def _deliver_table(
    results: list[Eigenvalue],
    files: MatrixFiles,
    is_single: bool,
    style: Style,
    words: list[str],
    output: str | None,
) -> None:
    command = style.command(words)
    text = render_eigenvalues(
        results, files.provenance, style, command, order=files.order, as_list=not is_single
    )
    if style.format == "text":
        text += "".join(f"{line}\n" for line in files.readings())
    elif style.format != "json":
        files.remark_on_notes()
    destinations.deliver(text, output)


def _write_vectors(results: list[Eigenvalue], path: str) -> None:
    content = io.BytesIO()
    np.save(content, np.column_stack([result.vector for result in results]))
    write_atomically(path, content.getvalue())
