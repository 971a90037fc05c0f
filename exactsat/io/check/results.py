"""Checking a file of results against the proven values."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, Undecided
from exactsat.io.check.audit import A_TABLE, LeftOut
from exactsat.io.check.explain import explain_failure, matches_other_power
from exactsat.io.check.reading import ResultRow, Results, read_results
from exactsat.io.check.report import CheckedRow, CheckReport, Subject
from exactsat.io.check.slips import MOST_SEARCHED, find_slip
from exactsat.io.check.subjects import Options
from exactsat.io.families import COEFFICIENT, family_named
from exactsat.io.files.output import PathLike
from exactsat.io.store import open_store
from exactsat.messages import track
from exactsat.quantities.family import Prover, Quantity
from exactsat.quantities.grid import require_parameters
from exactsat.quantities.judge import decided_part, first_digits, judge, read_rtol, square_of
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import Aspect

DEFAULT_RTOL = 1e-10
_MOST_LISTED = 20


@dataclass(frozen=True, repr=False)
class FileReport(CheckReport):
    """`squared` says that the claims were read as S²; `skipped` has the lines without a value.

    `left_out` has what could be a result and was not checked. If it is to be `complete`, the report
    is false unless both are empty.
    """

    squared: bool = False
    author_format: bool = False
    skipped: tuple[int, ...] = ()
    tables_left_out: int = 0
    left_out: tuple[LeftOut, ...] = ()
    complete: bool = False
    rtol: Fraction = Fraction(0)

    def __bool__(self) -> bool:
        return not (self.failed or self.complete and (self.skipped or self.left_out))

    def to_dict(self) -> dict[str, object]:
        fields = {"squared": self.squared, "skipped": len(self.skipped)}
        return super().to_dict() | fields | {"left_out": [x._asdict() for x in self.left_out]}

    def _conclusions(self) -> list[str]:
        unchecked = [f"line {line}: left out: {what}" for line, what in self.left_out]
        unchecked += [f"line {line}: skipped" for line in self.skipped if self.complete]
        more = ["..."] * (len(unchecked) > _MOST_LISTED)
        return [*unchecked[:_MOST_LISTED], *more, *super()._conclusions()]

    def _preface(self) -> list[str]:
        remark = "The file has the author's format, which holds S², and is read as such."
        return [remark] * self.author_format + super()._preface()

    def summary(self) -> str:
        rounded = sum(row.passed_by in ("rounding", "enclosure") for row in self.rows)
        tables = "table" if self.tables_left_out == 1 else "tables"
        others = sum(what != A_TABLE for _, what in self.left_out)
        counts = {
            "skipped for lack of a value": len(self.skipped),
            "passed by rounding (--strict counts only the tolerance)": rounded,
            f"{tables} left out": self.tables_left_out,
            "more left out" if self.tables_left_out else "left out": others,
        }
        extras = (f"{count} {what}" for what, count in counts.items() if count)
        return ", ".join([super().summary(), *extras])

    def _proven_column(self) -> list[str]:
        title, *plain = super()._proven_column()
        if self.squared:
            title = "proven S²" if title == "proven S" else "proven square"
        return [title] + [
            str(decided_part(square_of(row.truth))) if self.squared or row.is_square else text
            for row, text in zip(self.rows, plain, strict=True)
        ]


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
    complete: bool = False,
    store: PathLike | None = None,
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
    With `complete`, the report is also false if anything is skipped or left out. Proven values are
    kept in `store`. docs/reference/result-files.md lists the formats.
    """
    tolerance = read_rtol(rtol)
    given = {"problem": problem, "q": q, "r": r, "aspect": aspect} | parameters
    values = {name: value for name, value in given.items() if value is not None}
    if of is not None:
        require_parameters(family := family_named(of), values)
        of = family.name
    if path is None:
        if squared or tolerance != read_rtol(DEFAULT_RTOL):
            raise InputError("--rtol and --squared apply to a file of results; name one")
        if strict or values or columns is not None or of is not None:
            raise InputError(
                "--strict, --problem, -q, -r, --aspect, --of, --set and --columns apply to a file "
                "of results; name one"
            )
        from exactsat.io.check.paper import check_paper

        return check_paper(jobs, open_store(store))
    results = read_results(path, Options(of, values, columns, bool(squared)))
    prove = partial(prove_all, jobs=jobs, store=open_store(store))
    truths = _prove(results.rows, prove)
    checked = [
        _judge(row, truths[row.quantity], tolerance, results.holds_squares, bool(strict), prove)
        for row in track(results.rows, "rows")
    ]
    searches = 0
    for k, (row, verdict) in enumerate(zip(results.rows, checked, strict=True)):
        if not verdict.ok:
            searches += row.claim.value == row.claim.value  # A NaN matches nothing.
            seeker = prove if searches <= MOST_SEARCHED else None
            checked[k] = _explained(verdict, row, tolerance, results, bool(squared), seeker)
    return FileReport(
        checked,
        results.holds_squares or all(row.is_square for row in checked),
        results.is_authors,
        tuple(results.skipped),
        results.tables_left_out,
        tuple(results.left_out),
        bool(complete),
        tolerance,
    )


def _prove(rows: list[ResultRow], prove: Prover) -> dict[Quantity, Enclosure]:
    """Each quantity once, to the digits of its longest claim. All limits are checked first."""
    digits: dict[Quantity, int] = {}
    for source, line, quantity, claim in rows:
        if claim.digits > digits.get(quantity, -1):
            with source.at(line):
                digits[quantity] = first_digits(quantity, claim)
    truths: dict[Quantity, Enclosure] = {}
    for count in sorted(set(digits.values())):
        truths |= prove([x for x in digits if digits[x] == count], count)
    return truths


def _judge(
    row: ResultRow, first: Enclosure, rtol: Fraction, squared: bool, strict: bool, prove: Prover
) -> CheckedRow:
    source, line, quantity, claim = row
    try:
        verdict = judge(quantity, claim, first, rtol, squared or claim.view.squared, strict, prove)
    except Undecided as undecided:
        raise Undecided(f"{source.place(line)}: {undecided}", undecided.best) from None
    subject = Subject(quantity.name, quantity.words.heading, quantity.fields(), quantity.labels())
    own = None if quantity.name == COEFFICIENT else subject
    return CheckedRow(
        claim.text, **verdict._asdict(), line=line, subject=own, is_square=claim.view.squared
    )


def _explained(
    wrong: CheckedRow,
    row: ResultRow,
    rtol: Fraction,
    results: Results,
    asked: bool,
    prove: Prover | None,
) -> CheckedRow:
    """`asked` says that the user calls the values squares. With `prove`, a slip is sought."""
    name, squared = row.quantity.words.heading, results.holds_squares or wrong.is_square
    if matches_other_power(row.claim, wrong.truth, rtol, squared):
        note = _on_the_power(name, results, asked, squared)
        return replace(wrong, note=note, slip=name + "²" * (not squared))
    note = explain_failure(row.claim, wrong.truth, rtol, squared, name)
    if prove and (slip := find_slip(row.quantity, row.claim, wrong.truth, rtol, squared, prove)):
        return replace(wrong, note=f"the value matches {slip}; {note}", slip=slip)
    return replace(wrong, note=note)


def _on_the_power(name: str, results: Results, asked: bool, squared: bool) -> str:
    if results.is_authors:
        return "the value matches S, but this format holds S²; square it, or use CSV"
    if asked:
        return f"the value matches {name} instead of {name}²; leave out --squared"
    if squared:
        return f"the value matches {name}, but its heading says {name}²"
    return f"the value matches {name}² instead of {name}; use --squared if the file holds squares"
