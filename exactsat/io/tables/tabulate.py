"""`tabulate`: a table of any results."""

import numbers
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure, UnprovenNumber
from exactsat.arithmetic.exact import fraction_text
from exactsat.arithmetic.lists import is_single, is_table
from exactsat.errors import InputError, quoted
from exactsat.io.tables.rows import flat_record, is_plain, proven_sentences, sheet_of, text_label
from exactsat.io.tables.sheet import Latex
from exactsat.io.tables.style import read_style

MAX_ROWS = 100_000
MAX_COLUMNS = 1000

_DECIMAL = re.compile(r"\d\.\d|(?<!\w)\.\d|\d[eE][-+]?\d")


def tabulate(
    rows: Iterable[Any],
    headers: Iterable[str] | None = None,
    format: str = "text",
    *,
    standalone: bool = False,
    transpose: bool = False,
    caption: str | None = None,
    label: str | None = None,
    bare: bool = False,
    **layout: Any,
) -> str:
    """A table of any results, as a file's contents in text, latex, markdown, csv or json.

    A row is a list, or a mapping from headers. A cell is an Enclosure of any kind, text, a whole
    number, a Fraction or None. A float proves nothing, so format it as text first. Text stays
    text, unless it is marked as `Latex`. The `layout` is that of `Table.render`.

    >>> third = Enclosure(Fraction(1, 3), Fraction(1, 3), 4)
    >>> print(tabulate([["a third", third]], ["name", "value"], "csv"), end="")
    name,value,value lower,value upper
    a third,0.3333,0.333333333,0.333333334
    """
    style = read_style(
        format, standalone, transpose=transpose, caption=caption, label=label, bare=bare, **layout
    )
    if style.format in ("c", "macros"):
        raise InputError(f"the format {style.format} needs named values; use Table.render")
    names, cells = _read_rows(rows, headers)
    if style.lists_records:
        return style.render_records([flat_record(names, row, style) for row in cells])
    caveats = _caveats(names, cells)
    results = [cell for row in cells for cell in row if isinstance(cell, Enclosure)]
    lead = "Each result is proven, and"
    claim = proven_sentences(results, None, lead).text if results else "Nothing is proven."
    words = text_label(" ".join([claim, *caveats]), style)
    sheet = sheet_of(names, cells, words, style, bool(results and caveats) or not is_plain(results))
    return style.render_sheet(sheet, "Written by exactsat.tabulate.")


def _caveats(names: list[str], rows: list[list[str | Enclosure]]) -> list[str]:
    """A sentence about the cells that a reader would take for proven digits."""
    unproven = [
        f"“{name}”"
        for name, *cells in zip(names, *rows, strict=True)
        if any(isinstance(cell, str) and _DECIMAL.search(cell) for cell in cells)
    ]
    return [f"Decimals given as text, in {', '.join(unproven)}, are not proven."] * bool(unproven)


def _read_rows(rows: Any, headers: Any) -> tuple[list[str], list[list[str | Enclosure]]]:
    listed = _listed(rows, "the rows", MAX_ROWS)
    names = None if headers is None else _listed(headers, "the headers", MAX_COLUMNS)
    if all(isinstance(row, Mapping) for row in listed):
        keys = list(dict.fromkeys(key for row in listed for key in row))
        names = keys if names is None else names
        if left_out := [key for key in keys if key not in names]:
            raise InputError(f"the rows have the key {quoted(left_out[0])}, but the headers do not")
        listed = [[row.get(name) for name in names] for row in listed]
    cells = [list(map(_read_cell, _listed(row, "a row", MAX_COLUMNS))) for row in listed]
    names = [f"column {k + 1}" for k in range(len(cells[0]))] if names is None else names
    texts = [_read_text(name) for name in names]
    if len(set(texts)) < len(texts):
        raise InputError("two columns have the same header")
    for number, row in enumerate(cells, 1):
        if len(row) != len(texts):
            raise InputError(
                f"row {number} has {len(row)} cells, but there are {len(texts)} columns"
            )
    return texts, cells


def _listed(given: Any, name: str, most: int) -> list[Any]:
    is_list = not (is_single(given) or is_table(given) or isinstance(given, Mapping | set))
    if not is_list or not (items := list(islice(given, most + 1))):
        raise InputError(f"{name} must be a list that is not empty, not {quoted(given)}")
    if len(items) > most:
        raise InputError(f"{name} may number at most {most}")
    return items


def _read_cell(given: Any) -> str | Enclosure:
    if isinstance(given, UnprovenNumber):
        raise InputError(f"{quoted(given)} is an estimate, not a proven result; format it as text")
    return given if isinstance(given, Enclosure) else _read_text(given)


def _read_text(given: Any) -> str:
    if given is not None and not isinstance(given, str | numbers.Integral | Fraction):
        raise InputError(
            f"a cell is text, a whole number, a Fraction or a proven result, not {quoted(given)}; "
            "format a float as text"
        )
    if isinstance(given, numbers.Rational):
        return str(given) if isinstance(given, bool) else fraction_text(given)
    if not (text := " ".join((given or "").split())).isprintable():
        raise InputError(f"a cell must be printable text, not {quoted(given)}")
    return Latex(text) if isinstance(given, Latex) else text
