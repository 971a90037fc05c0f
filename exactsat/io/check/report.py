"""Claimed values beside proven ones."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from exactsat.arithmetic.enclosure import Enclosure, with_decided_digits
from exactsat.io.files.output import PathLike
from exactsat.io.plots.errors import draw_errors
from exactsat.io.tables.plain import aligned, data_frame
from exactsat.io.tables.reports import render_report, report_records
from exactsat.io.tables.style import read_style

_OF_A_COEFFICIENT = ("problem", "p", "q", "r", "aspect")
_OF_A_VERDICT = ("correct_digits", "ok", "passed_by", "relative_error")
_ROWS_IN_REPR, _DIGITS_IN_REPR = 3, 12  # pytest shows only the two ends of a long repr.
_ALWAYS_SHOWN = ("problem", "element", "type", "domain", "p", "q", "r", "index")
_MOST_NOTEBOOK_ROWS = 200
_ASCII_SIGNS = str.maketrans({"∞": "inf"} | dict.fromkeys("−‐‑‒–", "-"))


class Subject(NamedTuple):
    """What a row is about: a family, with a member's JSON fields and its parameters as text."""

    of: str
    heading: str
    fields: dict[str, Any]
    labels: dict[str, str]


@dataclass(frozen=True)
class CheckedRow:
    """The verdict on one claimed value. `note` explains a failure; `line` is where it stands.

    `passed_by` is "tolerance", "rounding" or "enclosure", and None for a failure. A coefficient
    names itself, and needs no `subject`.
    """

    claimed: str
    truth: Any
    correct_digits: int
    ok: bool
    note: str | None = None
    line: int | None = None
    passed_by: str | None = None
    subject: Subject | None = field(default=None, hash=False)
    relative_error: str | None = None  # An upper bound.
    slip: str | None = None  # What a wrong value does match.
    is_square: bool = False  # By its own table's word.

    @property
    def _labels(self) -> dict[str, str]:
        if self.subject is not None:
            return {"of": self.subject.of} | self.subject.labels
        proven = self.truth.to_dict()
        return {name: str(proven[name]) for name in _OF_A_COEFFICIENT}

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one row of `exactsat check`."""
        proven = self.truth.to_dict()
        if self.subject is None:
            fields = {name: proven[name] for name in _OF_A_COEFFICIENT}
        else:
            fields = {"of": self.subject.of} | self.subject.fields
        fields |= {"claimed": self.claimed, "value": proven["value"]}
        fields |= {name: getattr(self, name) for name in _OF_A_VERDICT}
        extras = {"note": self.note, "line": self.line}
        return fields | {name: extra for name, extra in extras.items() if extra is not None}


@dataclass(frozen=True, repr=False)
class CheckReport:
    """The verdicts on a set of claimed values. It is true if every row passed."""

    __module__ = "exactsat"

    rows: Sequence[CheckedRow]

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", tuple(self.rows))

    def __bool__(self) -> bool:
        return not self.failed

    @property
    def failed(self) -> int:
        """The number of wrong rows."""
        return sum(not row.ok for row in self.rows)

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of `exactsat check`."""
        return {"rows": [row.to_dict() for row in self.rows], "failed": self.failed}

    def lines(self) -> list[str]:
        """The text that `exactsat check` prints: a table, the notes, and a count."""
        return [*self._preface(), *aligned(self._table()), "", *self._conclusions()]

    def summary(self) -> str:
        """The outcome in one line."""
        return f"{len(self.rows)} checked, {self.failed} wrong"

    def render(self, format: str = "text", standalone: bool = False, **layout: Any) -> str:
        """The contents of a file, with the choices of `Table.render`."""
        return render_report(self, read_style(format, standalone, **layout))

    def to_pandas(self) -> Any:
        """A row for each verdict. The relative error is a float, and other decimals stay text."""
        return data_frame(report_records(self)).astype({"relative_error": float})

    def draw(self, path: PathLike | None = None) -> Any:
        """The relative errors against p, as a figure. `path` ends in .png, .pdf or .svg."""
        return draw_errors(self, float(getattr(self, "rtol", 0)), path)

    def _preface(self) -> list[str]:
        """What all rows share, and the table leaves out."""
        if not any(row.subject for row in self.rows):
            return []
        shown, labels = self._shown(), self.rows[0]._labels
        shared = [f"{name} = {text}" for name, text in labels.items() if name not in shown]
        return [f"In all rows, {', '.join(shared)}."] * bool(shared)

    def _shown(self) -> list[str]:
        """The parameters that get a column."""
        labels = [row._labels for row in self.rows]
        names = dict.fromkeys(name for own in labels for name in own)
        usual = (labels[0] if labels else {}) | {"aspect": "1"}
        return [
            name
            for name in names
            if name in _ALWAYS_SHOWN or any(own.get(name) != usual.get(name) for own in labels)
        ]

    def _table(self) -> list[list[str]]:
        """The headings, and then the entries of each row."""
        shown, (title, *proven) = self._shown(), self._proven_column()
        rows = (_columns(row, shown, text) for row, text in zip(self.rows, proven, strict=True))
        return [["line", *shown, "claimed", title, "error", "digits", ""], *rows]

    def _conclusions(self) -> list[str]:
        """A note for each failure, which names the cell if its line has several, and the count."""
        on_line, shown = Counter(row.line for row in self.rows), self._shown()
        notes = [
            f"line {row.line}{_cell_text(row, shown) if on_line[row.line] > 1 else ''}: {row.note}"
            for row in self.rows
            if row.note
        ]
        return [*notes, *self._worst_row(shown), self.summary()]

    def _worst_row(self, shown: list[str]) -> list[str]:
        measured = [row for row in self.rows if row.relative_error is not None]
        if len(self.rows) < 2 or not measured:
            return []
        row = max(measured, key=lambda row: Decimal(str(row.relative_error)))
        place = f"line {row.line}{_cell_text(row, shown)}"
        return [f"The worst row is {place}, with a relative error of at most {row.relative_error}."]

    def _proven_column(self) -> list[str]:
        headings = {row.subject.heading if row.subject else "S" for row in self.rows}
        return ["proven S" if headings <= {"S"} else "proven", *(str(x.truth) for x in self.rows)]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def __repr__(self) -> str:
        """With the first wrong rows, for a failed `assert`."""
        wrong, shown = [row for row in self.rows if not row.ok], self._shown()
        if not wrong:
            return f"<{type(self).__name__}: {self.summary()}>"
        rows = [_wrong_text(row, shown) for row in wrong[:_ROWS_IN_REPR]]
        more = ["..."] * (len(wrong) > _ROWS_IN_REPR)
        return f"<{type(self).__name__}: {'; '.join([CheckReport.summary(self), *rows, *more])}>"

    def _repr_html_(self) -> str:
        """The text's table and conclusions. Of a long report, the wrong rows are shown first."""
        heading, *body = self._table()
        prose = [*self._preface(), *self._conclusions()[-_MOST_NOTEBOOK_ROWS:]]
        judged = list(zip(self.rows, body, strict=True))
        if len(judged) > _MOST_NOTEBOOK_ROWS:
            prose.append(
                f"Of {len(judged)} rows, {_MOST_NOTEBOOK_ROWS} are shown; print() has all."
            )
            judged = sorted(judged, key=lambda pair: pair[0].ok)[:_MOST_NOTEBOOK_ROWS]
        rows = "".join(_html_row(entries, "td", not row.ok) for row, entries in judged)
        table = f"<table><thead>{_html_row(heading, 'th')}</thead><tbody>{rows}</tbody></table>"
        return f"{table}<p>{'<br>'.join(map(html.escape, prose))}</p>"


def _html_row(entries: list[str], tag: str, stands_out: bool = False) -> str:
    style = ' style="font-weight: bold; color: #d33"' if stands_out else ""
    cells = (f'<{tag} style="text-align: left">{html.escape(text)}</{tag}>' for text in entries)
    return f"<tr{style}>{''.join(cells)}</tr>"


def _cell_text(row: CheckedRow, shown: list[str]) -> str:
    labels = {name: text for name, text in row._labels.items() if name in shown}
    parts = (
        text if name in ("problem", "of") else f"{name}={text}" for name, text in labels.items()
    )
    return f" ({', '.join(parts)})"


def _wrong_text(row: CheckedRow, shown: list[str]) -> str:
    proven = Enclosure(row.truth.lower, row.truth.upper, min(row.truth.digits, _DIGITS_IN_REPR))
    text = f"line {row.line}{_cell_text(row, shown)}: {row.claimed}"
    return f"{text} is {row.slip}" if row.slip else f"{text} for {with_decided_digits(proven)}"


def _columns(row: CheckedRow, shown: list[str], proven: str) -> list[str]:
    labels = row._labels
    # In ASCII, since a terminal that lacks a sign would print a longer escape for it.
    claimed = row.claimed.translate(_ASCII_SIGNS).encode("ascii", "backslashreplace").decode()
    cell = [str(row.line or ""), *(labels.get(name, "") for name in shown)]
    verdict = [row.relative_error or "-", str(row.correct_digits), "ok" if row.ok else "WRONG"]
    return [*cell, claimed, proven, *verdict]
