"""The paper's Table 1 against the proven values, and against two unproven routes."""

import csv
from dataclasses import dataclass
from fractions import Fraction
from importlib.resources import files
from typing import Any, NamedTuple

from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.errors import Undecided
from exactsat.io.check.report import CheckedRow, CheckReport
from exactsat.io.store import Store
from exactsat.quantities.judge import correct_digits, relative_error
from exactsat.quantities.sweep import prove_all
from exactsat.quantities.workers import read_jobs, run_tasks
from exactsat.saturation.cell import Cell, read_cell
from exactsat.saturation.coefficient import Coefficient

DIGITS = 30
MAX_MPMATH_DEGREE = 32
MAX_MPMATH_LOADS = 25


class PaperValue(NamedTuple):
    cell: Cell
    rule: str
    printed: str


@dataclass(frozen=True, kw_only=True)
class PaperRow(CheckedRow):
    """A printed value, with fresh values in float64 and, for a small cell, in mpmath."""

    float64: str
    float64_correct_digits: int
    mpmath: str | None
    mpmath_correct_digits: int | None

    def to_dict(self) -> dict[str, Any]:
        added = ("float64", "float64_correct_digits", "mpmath", "mpmath_correct_digits")
        return super().to_dict() | {name: getattr(self, name) for name in added}


class PaperReport(CheckReport):
    def _table(self) -> list[list[str]]:
        rows = [row.to_dict() for row in self.rows]
        columns = {"problem": "problem", "p": "p", "q": "q", "r": "r", "claimed": "paper"}
        columns |= {"value": "proven S", "float64": "float64", "float64_correct_digits": "right"}
        columns |= {"mpmath_correct_digits": "mpmath"}
        table = [
            ["-" if row[name] is None else str(row[name]) for name in columns]
            + ["ok" if row["ok"] else "WRONG"]
            for row in rows
        ]
        return [[*columns.values(), ""], *table]

    def _conclusions(self) -> list[str]:
        counts = [row.to_dict()["float64_correct_digits"] for row in self.rows]
        total = len(self.rows)
        return [
            f"{total - self.failed} of the paper's {total} values are correctly rounded.",
            f"float64 has {min(counts)} to {max(counts)} digits right. The mpmath column counts "
            f"the right digits of a third route, out of {DIGITS}.",
        ]


def paper_values() -> list[PaperValue]:
    """The 177 values in the source of the paper's table, in its order."""
    lines = files(__package__).joinpath("paper_table.csv").read_text("utf-8").splitlines()
    return [
        PaperValue(
            read_cell(row["problem"], row["p"], row["q"], row["r"]), row["rule"], row["value"]
        )
        for row in csv.DictReader(line for line in lines if not line.startswith("#"))
    ]


def check_paper(jobs: int | str | None = None, store: Store | None = None) -> CheckReport:
    """Whether each value of the paper is the true one rounded to the digits printed."""
    values = paper_values()
    truths = prove_all((value.cell for value in values), DIGITS, jobs=jobs, store=store)
    opinions = dict(
        run_tasks(_approx_opinions, list(truths), "float64 and mpmath", read_jobs(jobs))
    )
    return PaperReport(
        tuple(_compare(printed, truths[cell], *opinions[cell]) for cell, _, printed in values)
    )


def _compare(printed: str, truth: Coefficient, float64: float, mpmath: str | None) -> PaperRow:
    figures = len(printed.replace(".", ""))
    low, high = (round_significant(Fraction(end), figures) for end in (truth.lower, truth.upper))
    if low != high:
        raise Undecided(f"the rounding of {truth!r} to {figures} digits is undecided")
    ok = decimal_text(low) == printed
    return PaperRow(
        claimed=printed,
        truth=truth,
        correct_digits=min(figures, correct_digits(Fraction(printed), truth)),
        ok=ok,
        passed_by="rounding" if ok else None,
        relative_error=relative_error(Fraction(printed), truth),
        float64=repr(float64),
        float64_correct_digits=correct_digits(Fraction(float64), truth),
        mpmath=mpmath,
        mpmath_correct_digits=None if mpmath is None else correct_digits(Fraction(mpmath), truth),
    )


def _approx_opinions(cell: Cell) -> tuple[float, str | None]:
    from exactsat.saturation.references.float64 import approx_coefficient, approx_gram_by_modes
    from exactsat.saturation.references.multiprecision import approx_coefficient_mpmath

    loads = (cell.p + 1) ** (2 if cell.problem.kind == "A" else 1)
    small = cell.r <= MAX_MPMATH_DEGREE and loads <= MAX_MPMATH_LOADS
    third = str(approx_coefficient_mpmath(cell)) if small else None
    return approx_coefficient(cell, approx_gram_by_modes), third
