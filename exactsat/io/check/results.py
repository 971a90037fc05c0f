"""Checking a file of results against the proven values."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from exactsat.errors import InputError, Undecided
from exactsat.io.check.explain import explain_failure, matches_other_power
from exactsat.io.check.reading import ResultRow, Results, read_hints, read_results
from exactsat.io.check.report import CheckedRow, CheckReport
from exactsat.io.files.output import PathLike
from exactsat.messages import track
from exactsat.quantities.judge import (
    Claim,
    decided_part,
    first_digits,
    judge,
    read_rtol,
    square_of,
)
from exactsat.quantities.sweep import certify_cells
from exactsat.saturation.cell import Aspect, Cell
from exactsat.saturation.coefficient import Coefficient

DEFAULT_RTOL = 1e-10


@dataclass(frozen=True, repr=False)
class FileReport(CheckReport):
    """`squared` says that the claims were read as S²; `skipped` has the lines without a value."""

    squared: bool = False
    author_format: bool = False
    skipped: tuple[int, ...] = ()
    tables_left_out: int = 0

    def to_dict(self) -> dict[str, object]:
        return super().to_dict() | {"squared": self.squared, "skipped": len(self.skipped)}

    def _preface(self) -> list[str]:
        remark = "The file has the author's format, which holds S², and is read as such."
        return [remark] * self.author_format

    def summary(self) -> str:
        rounded = sum(row.passed_by in ("rounding", "enclosure") for row in self.rows)
        tables = "table" if self.tables_left_out == 1 else "tables"
        counts = {
            "skipped for lack of a value": len(self.skipped),
            "passed by rounding (--strict counts only the tolerance)": rounded,
            f"{tables} left out": self.tables_left_out,
        }
        extras = (f"{count} {what}" for what, count in counts.items() if count)
        return ", ".join([super().summary(), *extras])

    def _proven_column(self) -> list[str]:
        if not self.squared:
            return super()._proven_column()
        return ["proven S²", *(str(decided_part(square_of(row.truth))) for row in self.rows)]


def check(
    path: PathLike | Iterable[Any] | None = None,
    *,
    rtol: float | str | Fraction = DEFAULT_RTOL,
    squared: bool = False,
    jobs: int | str | None = None,
    strict: bool = False,
    problem: str | None = None,
    q: int | str | None = None,
    r: int | float | str | None = None,
    aspect: Aspect | None = None,
    columns: str | Iterable[str] | None = None,
) -> CheckReport:
    """Proven verdicts on a user's results, or else on the paper's.

    `path` is a file ("-": standard input), a DataFrame, an array or a list of rows. `problem`,
    `q`, `r` and `aspect` supply a field that it lacks, and `columns` names its columns.

    A value passes if it lies within the relative tolerance `rtol` of the true one, or has four
    digits or more and is the true one rounded to as many; with `strict`, only by the first. With
    `squared`, the values are S². Raises InputError for input that is broken, ambiguous or without
    rows, and Undecided if a value lies too near the edge of the tolerance to tell.
    docs/how-to/checking.md lists the formats.
    """
    tolerance = read_rtol(rtol)
    hints = read_hints(problem, q, r, aspect, columns, squared)
    if path is None:
        if squared or tolerance != read_rtol(DEFAULT_RTOL):
            raise InputError("--rtol and --squared apply to a file of results; name one")
        if strict or hints.fields or hints.columns:
            raise InputError(
                "--strict, --problem, -q, -r, --aspect and --columns apply to a file of results; "
                "name one"
            )
        from exactsat.io.check.paper import check_paper

        return check_paper(jobs)
    results = read_results(path, hints)
    truths = _prove(results.rows, jobs)
    checked = []
    for row in track(results.rows, "rows"):
        verdict = _judge(row, truths[row.cell], tolerance, results.holds_squares, bool(strict))
        if not verdict.ok:
            note = _explain(row.claim, verdict.truth, tolerance, results, hints.squared)
            verdict = replace(verdict, note=note)
        checked.append(verdict)
    return FileReport(
        checked,
        results.holds_squares,
        results.is_authors,
        tuple(results.skipped),
        results.tables_left_out,
    )


def _prove(rows: list[ResultRow], jobs: int | str | None) -> dict[Cell, Coefficient]:
    """Each cell once, to the digits of its longest claim. All limits are checked first."""
    digits: dict[Cell, int] = {}
    for source, line, cell, claim in rows:
        if claim.digits > digits.get(cell, -1):
            with source.at(line):
                digits[cell] = first_digits(cell, claim)
    truths: dict[Cell, Coefficient] = {}
    for count in sorted(set(digits.values())):
        cells = [cell for cell in digits if digits[cell] == count]
        truths |= certify_cells(cells, count, jobs=jobs)
    return truths


def _judge(
    row: ResultRow, truth: Coefficient, rtol: Fraction, squared: bool, strict: bool
) -> CheckedRow:
    try:
        return judge(row.cell, row.claim, truth, rtol, squared, row.line, strict)
    except Undecided as undecided:
        raise Undecided(f"{row.source.place(row.line)}: {undecided}", undecided.best) from None


def _explain(
    claim: Claim, truth: Coefficient, rtol: Fraction, results: Results, asked_for_squares: bool
) -> str:
    if not matches_other_power(claim, truth, rtol, results.holds_squares):
        return explain_failure(claim, truth, rtol, results.holds_squares)
    if results.is_authors:
        return "the value matches S, but this format holds S²; square it, or use CSV"
    if asked_for_squares:
        return "the value matches S instead of S²; leave out --squared"
    if results.holds_squares:
        return "the value matches S, but its heading says S²"
    return "the value matches S² instead of S; use --squared if the file holds squares"
