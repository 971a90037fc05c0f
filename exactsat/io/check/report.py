"""Claimed values beside proven ones."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rounding import decimal_exponent
from exactsat.io.tables.plain import aligned
from exactsat.saturation.coefficient import Coefficient

_MOST_NOTEBOOK_ROWS = 200
_ASCII_SIGNS = str.maketrans({"∞": "inf"} | dict.fromkeys("−‐‑‒–", "-"))


def correct_digits(claimed: Fraction, truth: Enclosure) -> int:
    """How many significant digits of `claimed` are proven right, at most `truth.digits`.

    n digits are right if the error is at most half a unit in the n-th digit of the true value.
    Unlike a count of equal figures, this gives 0.9999 its due as an approximation of 1.

    >>> pi = Enclosure(Fraction("3.1415926"), Fraction("3.1415927"), digits=6)
    >>> correct_digits(Fraction(22, 7), pi), correct_digits(Fraction(355, 113), pi)
    (3, 6)
    """
    if not isinstance(truth.lower, Fraction) or not isinstance(truth.upper, Fraction):
        return 0
    error = max(claimed - truth.lower, truth.upper - claimed)
    if not error:
        return truth.digits
    if truth.lower <= 0 <= truth.upper:
        return 0
    leading = decimal_exponent(min(abs(truth.lower), abs(truth.upper)))
    count = decimal_exponent(Fraction(10) ** (leading + 1) / (2 * error))
    return max(0, min(count, truth.digits))


@dataclass(frozen=True)
class CheckedRow:
    """The verdict on one claimed value. `note` explains a failure; `line` is where it stands.

    `passed_by` is "tolerance", "rounding" or "enclosure", and None for a failure.
    """

    claimed: str
    truth: Coefficient
    correct_digits: int
    ok: bool
    note: str | None = None
    line: int | None = None
    passed_by: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one row of `exactsat check`."""
        proven = self.truth.to_dict()
        fields = {name: proven[name] for name in ("problem", "p", "q", "r", "aspect")}
        fields |= {"claimed": self.claimed, "value": proven["value"]}
        fields |= {name: getattr(self, name) for name in ("correct_digits", "ok", "passed_by")}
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

    def _preface(self) -> list[str]:
        return []

    def _table(self) -> list[list[str]]:
        """The headings, and then the entries of each row."""
        title, *proven = self._proven_column()
        heading = ["line", "problem", "p", "q", "r", "aspect", "claimed", title, "digits", ""]
        table = [heading, *map(_columns, self.rows, proven)]
        if all(row.truth.aspect == 1 for row in self.rows):
            table = [columns[:5] + columns[6:] for columns in table]
        return table

    def _conclusions(self) -> list[str]:
        """A note for each failure, which names the cell if its line has several, and the count."""
        on_line = Counter(row.line for row in self.rows)
        notes = [
            f"line {row.line}{_cell_text(row.truth) if on_line[row.line] > 1 else ''}: {row.note}"
            for row in self.rows
            if row.note
        ]
        return [*notes, self.summary()]

    def _proven_column(self) -> list[str]:
        return ["proven S", *(str(row.truth) for row in self.rows)]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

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


def _cell_text(truth: Coefficient) -> str:
    return f" ({truth.problem}, p={truth.p}, q={truth.q}, r={truth.r})"


def _columns(row: CheckedRow, proven: str) -> list[str]:
    truth = row.truth
    cell = (truth.problem, truth.p, truth.q, truth.r, exact_text(truth.aspect))
    # In ASCII, since a terminal that lacks a sign would print a longer escape for it.
    claimed = row.claimed.translate(_ASCII_SIGNS).encode("ascii", "backslashreplace").decode()
    outcome = (claimed, proven, row.correct_digits, "ok" if row.ok else "WRONG")
    return [str(entry) for entry in (row.line or "", *cell, *outcome)]
