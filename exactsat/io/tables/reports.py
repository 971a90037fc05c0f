"""A report of `check`, as a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactsat.io.tables.plain import render_csv, render_json
from exactsat.io.tables.rows import parameter_of, sheet_of, text_label, title_of
from exactsat.io.tables.sheet import Label
from exactsat.io.tables.style import Style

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


def require_format_for_report(style: Style) -> None:
    style.require_rows("a report holds verdicts")


def render_report(report: CheckReport, style: Style) -> str:
    require_format_for_report(style)
    if style.format == "json":
        return render_json(report.to_dict())
    if style.format == "csv":
        return render_csv(report_records(report))
    if style.format == "text" and not style.transpose and style.caption is None:
        return f"{report}\n"
    shown = report._shown()
    rows: list[list[Any]] = [
        [
            *(parameter_of(row._labels.get(name, "")) for name in shown),
            row.claimed,
            row.truth**2 if row.is_square or getattr(report, "squared", False) else row.truth,
            Label.number(row.relative_error or ""),
            "ok" if row.ok else "wrong",
        ]
        for row in report.rows
    ]
    words = "Claimed values beside proven ones, with upper bounds on their relative errors."
    caption = text_label(" ".join([words, *report._preface(), f"{report.summary()}."]), style)
    titles = [*map(title_of, shown), "claimed", "proven", "error", "verdict"]
    sheet = sheet_of(titles, rows, caption, style, caption_is_needed=False)
    return style.render_sheet(sheet, "Written by exactsat check.")
