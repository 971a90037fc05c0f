"""A sheet as text or Markdown, records as CSV or JSON, and rows as aligned lines."""

import csv
import io
import json
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from exactsat.errors import InputError
from exactsat.io.tables.escaping import markdown_text
from exactsat.io.tables.sheet import Entry, Label, Sheet, split_at_point

Escape = Callable[[str], str]

TEXT_WIDTH = 132
CAPTION_WIDTH = 80
_GAP, _BAND_GAP = "  ", "   "


def render_text(sheet: Sheet, width: int = TEXT_WIDTH) -> str:
    """Columns past `width` continue below. A number is never broken, so it can be copied."""
    stubs = _side_by_side(_stub_columns(sheet))
    columns = [
        _padded([heading.title.text, heading.subtitle.text, *_at_points(sheet, index)], ">")
        for index, heading in enumerate(sheet.headings)
    ]

    def band_width(label: str, run: list[int]) -> int:
        return max(len(label), len(_GAP.join(columns[index][0] for index in run)))

    def fits(part: list[int]) -> bool:
        widths = (len(_BAND_GAP) + band_width(band.text, run) for band, run in sheet.bands(part))
        return len(stubs[0]) + sum(widths) <= width

    paragraphs = []
    for part in sheet.split(fits):
        blocks = [_padded(["", "", stubs[0], "", "-" * len(stubs[0]), *stubs[1:]], "<")]
        for band, run in sheet.bands(part):
            rule = "-" * band_width(band.text, run)
            title, under, *body = _side_by_side(columns[index] for index in run)
            banner = [band.text.center(len(rule)), rule if band.text else ""]
            blocks.append(_padded([*banner, title, under, rule, *body], ">"))
        rows = map(str.rstrip, _side_by_side(blocks, _BAND_GAP))
        paragraphs.append("\n".join(filter(None, rows)))
    paragraphs.append("\n".join(_filled(label.text) for label in (sheet.caption, *sheet.notes)))
    return "\n\n".join(paragraphs) + "\n"


def render_markdown(sheet: Sheet) -> str:
    """One pipe table. It has a single line of headings, so each repeats its band."""
    columns = [_padded(list(map(markdown_text, column)), "<", 3) for column in _stub_columns(sheet)]
    rules = [":".ljust(len(column[0]), "-") for column in columns]
    for index, (title, band, subtitle) in enumerate(sheet.headings):
        heading = markdown_text(", ".join(filter(None, [band.text, title.text, subtitle.text])))
        columns.append(_padded([heading, *_at_points(sheet, index, markdown_text)], ">", 3))
        rules.append(":".rjust(len(columns[-1][0]), "-"))
    titles, *body = zip(*columns, strict=True)
    grid = "\n".join(f"| {' | '.join(row)} |" for row in [titles, rules, *body])
    prose = [markdown_text(label.text) for label in (sheet.caption, *sheet.notes)]
    return "\n\n".join([grid, *prose]) + "\n"


def render_csv(records: Sequence[Mapping[str, object]]) -> str:
    """A line for each record, under every field that occurs. None becomes an empty cell."""
    fields = list(dict.fromkeys(field for record in records for field in record))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_inert, fields))
    writer.writerows([_inert(record.get(field)) for field in fields] for record in records)
    return text.getvalue()


def render_json(value: object) -> str:
    return json.dumps(value, indent=2) + "\n"


def aligned(table: Iterable[Sequence[str]], side: str = "<", widest: float = 48) -> list[str]:
    """Rows of text as lines with aligned columns. An entry past `widest` widens only its own line.

    >>> aligned([["1", "-1/2"], ["10", "3"]], ">")
    [' 1  -1/2', '10     3']
    """
    columns = [_padded(column, side, 0, widest) for column in zip(*table, strict=True)]
    return [line.rstrip() for line in _side_by_side(columns)]


def data_frame(records: Sequence[Mapping[str, object]]) -> Any:
    try:
        import pandas
    except ImportError:
        raise InputError("to_pandas needs pandas; run: pip install pandas") from None
    return pandas.DataFrame(records)


def _inert(value: object) -> str:
    """Text that a spreadsheet does not take for a formula."""
    text = "" if value is None else str(value)
    is_negative_number = re.fullmatch(r"-(inf|\d+(\.\d+)?(e[-+]?\d+)?)", text)
    return "'" + text if re.match(r"[-=+@\s]", text) and not is_negative_number else text


def _side_by_side(columns: Iterable[Sequence[str]], gap: str = _GAP) -> list[str]:
    return [gap.join(row) for row in zip(*columns, strict=True)]


def _stub_columns(sheet: Sheet) -> list[list[str]]:
    columns = zip(sheet.stub_titles, *(line.stubs for line in sheet.lines), strict=True)
    return [_padded([label.text for label in column], "<") for column in columns]


def _filled(prose: str) -> str:
    """A formula has no blanks, and stays whole beside its name."""
    if re.fullmatch(r"\S+ = \S+", prose):
        return prose
    return textwrap.fill(prose, CAPTION_WIDTH, break_long_words=False, break_on_hyphens=False)


def _at_points(sheet: Sheet, index: int, escaped: Escape = str) -> list[str]:
    """A column's texts, of one length and with the decimal points below each other."""
    entries = sheet.column(index)
    splits = list(map(split_at_point, entries))
    before = max((len(split[0]) for split in splits if split), default=0)
    after = max((len(split[1]) for split in splits if split), default=0)
    texts = [
        split[0].rjust(before) + split[1].ljust(after)
        if split
        else _whole(entry, sheet.infinity, escaped)
        for entry, split in zip(entries, splits, strict=True)
    ]
    return _padded(texts, "^")


def _whole(entry: Entry, infinity: str, escaped: Escape) -> str:
    if isinstance(entry, Label):
        return escaped(entry.text)
    return (entry if isinstance(entry, str) else "[{}, {}]".format(*entry)).replace("inf", infinity)


def _padded(texts: Sequence[str], side: str, least: int = 1, most: float = math.inf) -> list[str]:
    width = min(max([least, *map(len, texts)]), most)
    return [f"{text:{side}{width}}" for text in texts]
