"""A report of `check`, as a table."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from exactsat.arithmetic.rounding import latex_number
from exactsat.io.tables.sheet import Label
from exactsat.io.tables.style import Style
from exactsat.io.tables.tabulate import sheet_of, text_label

if TYPE_CHECKING:
    from exactsat.io.check.report import CheckReport


def report_records(report: CheckReport) -> list[dict[str, Any]]:
    """The JSON rows, with the parameters that are lists as text."""
    return [
        {
            name: row._labels.get(name, str(x)) if isinstance(x, list) else x
            for name, x in row.to_dict().items()
        }
        for row in report.rows
    ]


def render_report(report: CheckReport, style: Style) -> str:
    if style.format == "json":
        return json.dumps(report.to_dict(), indent=2) + "\n"
    if style.format == "csv":
        return style.render_records(report_records(report))
    if style.format == "text" and not style.transpose and style.caption is None:
        return f"{report}\n"
    shown = report._shown()
    rows: list[list[Any]] = [
        [
            *(row._labels.get(name, "") for name in shown),
            row.claimed,
            row.truth**2 if row.is_square or getattr(report, "squared", False) else row.truth,
            Label(error := row.relative_error or "", error and f"${latex_number(error)}$"),
            "ok" if row.ok else "wrong",
        ]
        for row in report.rows
    ]
    words = "Claimed values beside proven ones, with upper bounds on their relative errors."
    caption = text_label(" ".join([words, *report._preface(), f"{report.summary()}."]), style)
    titles = [Label(name, f"${name}$") if len(name) == 1 else name for name in shown]
    sheet = sheet_of([*titles, "claimed", "proven", "error", "verdict"], rows, caption, style)
    return style.render_sheet(sheet, "Written by exactsat check.")
