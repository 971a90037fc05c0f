"""Rows of results that belong to no grid, in any format of a table."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.shown import Shown
from exactsat.errors import InputError
from exactsat.io.tables.code import render_macros
from exactsat.io.tables.plain import render_csv, render_json
from exactsat.io.tables.rows import (
    flat_record,
    joined,
    parameter_of,
    proven_sentences,
    sheet_of,
    title_of,
)
from exactsat.io.tables.sheet import Label
from exactsat.io.tables.style import Style


class Listing(NamedTuple):
    """`rows` hold text and results by their headings. `keyed` has the values for macros."""

    subject: Label
    rows: list[dict[str, Any]]
    keyed: Mapping[str, Enclosure]
    json: Any


def render_listing(listing: Listing, style: Style, command: str) -> str:
    names, rows = list(listing.rows[0]), [list(row.values()) for row in listing.rows]
    if style.format == "json":
        return render_json(listing.json)
    if style.format == "csv":
        return render_csv([flat_record(names, row, style) for row in rows])
    if style.format == "macros" and listing.keyed:
        return render_macros(listing.keyed, None, command)
    if style.format in ("c", "macros"):
        raise InputError(f"these results have no form in the format {style.format}; see table --of")
    results = [cell for row in rows for cell in row if isinstance(cell, Enclosure)]
    caption = joined(listing.subject, proven_sentences(results, None) if results else "")
    is_squared = any(isinstance(x, Shown) and x.view.squared for x in results)
    titles = [Label.formula("S^2") if is_squared and x == "S" else title_of(x) for x in names]
    cells = [[parameter_of(x) if isinstance(x, str) else x for x in row] for row in rows]
    return style.render_sheet(sheet_of(titles, cells, caption, style, bool(results)), command)
