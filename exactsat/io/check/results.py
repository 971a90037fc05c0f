"""Checking a file of results against the proven values."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, Undecided
from exactsat.io.check.explain import explain_failure, matches_other_power
from exactsat.io.check.hints import read_hints
from exactsat.io.check.reading import ResultRow, Results, read_results
from exactsat.io.check.report import CheckedRow, CheckReport, Subject
from exactsat.io.families import COEFFICIENT
from exactsat.io.files.output import PathLike
from exactsat.messages import track
from exactsat.quantities.family import Quantity
from exactsat.quantities.judge import (
    Claim,
    decided_part,
    first_digits,
    judge,
    read_rtol,
    square_of,
)
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import Aspect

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
        return [remark] * self.author_format + super()._preface()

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
        title = "proven S²" if super()._proven_column()[0] == "proven S" else "proven square"
        return [title, *(str(decided_part(square_of(row.truth))) for row in self.rows)]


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
    of: str | None = None,
    **parameters: Any,
) -> CheckReport:
    """Proven verdicts on a user's results, or else on the paper's.

    `path` is a file ("-": standard input), a DataFrame, an array or a list of rows. It holds the
    family that it states, or else that named by `of`, or else coefficients. `problem`, `q`, `r`,
    `aspect` and other `parameters` supply a field that it lacks; `columns` names its columns.

    A value passes if it lies within the relative tolerance `rtol` of the true one, or has four
    digits or more and is the true one rounded to as many; with `strict`, only by the first. With
    `squared`, the values are squares. Raises InputError for input that is broken, ambiguous or
    without rows, and Undecided if a value lies too near the edge of the tolerance to tell.
    docs/how-to/checking.md lists the formats.
    """
    tolerance = read_rtol(rtol)
    hints = read_hints(of, columns, squared, problem=problem, q=q, r=r, aspect=aspect, **parameters)
    if path is None:
        if squared or tolerance != read_rtol(DEFAULT_RTOL):
            raise InputError("--rtol and --squared apply to a file of results; name one")
        if strict or hints.values or columns is not None or of is not None:
            raise InputError(
                "--strict, --problem, -q, -r, --aspect, --of, --set and --columns apply to a file "
                "of results; name one"
            )
        from exactsat.io.check.paper import check_paper

        return check_paper(jobs)
    results = read_results(path, hints)
    truths = _prove(results.rows, jobs)
    checked = [
        _judge(row, truths[row.quantity], tolerance, bool(strict), results, hints.squared)
        for row in track(results.rows, "rows")
    ]
    return FileReport(
        checked,
        results.holds_squares,
        results.is_authors,
        tuple(results.skipped),
        results.tables_left_out,
    )


def _prove(rows: list[ResultRow], jobs: int | str | None) -> dict[Quantity, Enclosure]:
    """Each quantity once, to the digits of its longest claim. All limits are checked first."""
    digits: dict[Quantity, int] = {}
    for source, line, quantity, claim in rows:
        if claim.digits > digits.get(quantity, -1):
            with source.at(line):
                digits[quantity] = first_digits(quantity, claim)
    truths: dict[Quantity, Enclosure] = {}
    for count in sorted(set(digits.values())):
        truths |= prove_all((x for x in digits if digits[x] == count), count, jobs=jobs)
    return truths


def _judge(
    row: ResultRow, first: Enclosure, rtol: Fraction, strict: bool, results: Results, asked: bool
) -> CheckedRow:
    """`asked` says that the user, and not the file, calls the values squares."""
    source, line, quantity, claim = row
    try:
        verdict = judge(quantity, claim, first, rtol, results.holds_squares, strict)
    except Undecided as undecided:
        raise Undecided(f"{source.place(line)}: {undecided}", undecided.best) from None
    heading = quantity.words.heading
    subject = Subject(quantity.name, heading, quantity.fields(), quantity.labels())
    return CheckedRow(
        claim.text,
        **verdict._asdict(),
        note=None if verdict.ok else _explain(claim, verdict.truth, rtol, results, asked, heading),
        line=line,
        subject=None if quantity.name == COEFFICIENT else subject,
    )


def _explain(
    claim: Claim, truth: Enclosure, rtol: Fraction, results: Results, asked: bool, name: str
) -> str:
    if not matches_other_power(claim, truth, rtol, results.holds_squares):
        return explain_failure(claim, truth, rtol, results.holds_squares, name)
    if results.is_authors:
        return "the value matches S, but this format holds S²; square it, or use CSV"
    if asked:
        return f"the value matches {name} instead of {name}²; leave out --squared"
    if results.holds_squares:
        return "the value matches S, but its heading says S²"
    return f"the value matches {name}² instead of {name}; use --squared if the file holds squares"
