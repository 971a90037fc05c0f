"""From rows of results and text to a sheet, and what its caption says of their digits."""

import math
from collections.abc import Collection, Sequence
from itertools import takewhile
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.shown import Shown, View
from exactsat.errors import InputError, counted
from exactsat.io.tables.escaping import latex_text
from exactsat.io.tables.sheet import BLANK, Entry, Heading, Label, Latex, Line, Sheet
from exactsat.io.tables.style import Style

Content = str | Label | Enclosure


def sheet_of(
    names: Sequence[str | Label],
    rows: Sequence[Sequence[Content]],
    caption: Label,
    style: Style,
    caption_is_needed: bool,
) -> Sheet:
    """The leading columns without a result label the rows, but the last column never does."""

    def label(text: str | Label) -> Label:
        return text if isinstance(text, Label) else text_label(text, style)

    def entry(cell: Content) -> Entry:
        return entry_of(cell) if isinstance(cell, Enclosure) else label(cell)

    table: list[Sequence[Any]] = [names, *rows]
    columns: list[Sequence[Any]] = list(zip(*table, strict=True))
    count = len(list(takewhile(_has_no_result, columns[:-1])))
    if style.transpose:  # The first column gives the titles if it labels others.
        table, count = columns if count else [[""] * len(table), *columns], 1
    titles, *body = table
    lines = tuple(
        Line(tuple(map(label, row[:count])) or (BLANK,), tuple(map(entry, row[count:])))
        for row in body
    )
    stub_titles = tuple(map(label, titles[:count])) or (BLANK,)
    headings = tuple(Heading(label(title)) for title in titles[count:])
    return Sheet(caption, stub_titles, headings, lines, caption_is_needed=caption_is_needed)


def _has_no_result(cells: Sequence[Content]) -> bool:
    return not any(isinstance(cell, Enclosure) for cell in cells)


def entry_of(number: Enclosure) -> Entry:
    """The proven digits, or else the interval rounded outward."""
    if (value := number.value) is not None:
        return value
    fields = Enclosure.to_dict(number)
    return fields["lower"], fields["upper"]


def text_label(text: str, style: Style) -> Label:
    if isinstance(text, Latex):
        return Label.plain(str(text))
    return Label(text, latex_text(text) if style.format == "latex" else "")


def title_of(name: str) -> str | Label:
    """A name of one letter is a symbol."""
    return Label.formula(name) if len(name) == 1 else name


def parameter_of(text: str) -> str | Label:
    """As it is, but "inf" is ∞ in LaTeX."""
    return Label.number(text) if text == "inf" else text


def flat_record(
    names: list[str], row: Sequence[str | Enclosure], style: Style
) -> dict[str, object]:
    """In JSON a result is an object. In CSV its bounds get two more columns."""
    record: dict[str, object] = {}
    for name, cell in zip(names, row, strict=True):
        if isinstance(cell, str) or style.format == "json":
            record[name] = cell if isinstance(cell, str) else Enclosure.to_dict(cell)
            continue
        fields = Enclosure.to_dict(cell)
        record |= {f"{name} {x}": how for x, how in getattr(cell, "view", View()).fields().items()}
        record[name] = fields["value"]
        for end in ("lower", "upper"):
            if f"{name} {end}" in names:
                raise InputError(f"the header '{name} {end}' is needed for a bound; rename it")
            record[f"{name} {end}"] = fields[end]
    return record


def proven_sentences(results: Collection[Enclosure], digits: int | None, lead: str = "") -> Label:
    """A sentence for each kind of entry that occurs. Without `digits`, each has its own.

    `lead` replaces the words before "correctly rounded".
    """
    has_interval = not all(result.decided for result in results)
    has_infinity = any(result.lower == math.inf for result in results)
    subject = "single number" if has_interval else "finite entry" if has_infinity else "entry"
    lead = lead or f"Each {subject} is proven to be the exact value,"
    place = "" if digits is None else f" to {counted(digits, 'significant digit')}"
    view = next((result.view for result in results if isinstance(result, Shown)), View())
    if digits is None and view.side != "nearest":  # Without a count, `check` misses the side.
        least, *others = sorted({result.digits for result in results})
        place = f" to {counted(least, 'significant digit')}" + " or more" * bool(others)
    how = "correctly rounded" if view.side == "nearest" else f"rounded {view.side}"
    words = "The entries are the squares of these values. " * view.squared + f"{lead} {how}{place}."
    if has_infinity:
        words += " An entry ∞ is proven to be infinite."
    if has_interval:
        words += " An interval is proven to contain a value whose rounding is undecided."
    return Label(words, words.replace("∞", r"$\infty$"))


def is_plain(results: Collection[Enclosure]) -> bool:
    """Whether each is its value rounded to nearest, as a reader takes it without a caption."""
    return all(result.decided and not isinstance(result, Shown) for result in results)


def joined(*sentences: Label | str) -> Label:
    labels = [x if isinstance(x, Label) else Label.plain(x) for x in sentences]
    return Label(*(" ".join(filter(None, parts)) for parts in zip(*labels, strict=True)))
