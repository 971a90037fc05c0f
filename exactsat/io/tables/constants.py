"""A table of one constant at several degrees, with its definition."""

from collections.abc import Mapping
from typing import Any

from exactsat.forms.constants.constant import Constant
from exactsat.forms.constants.words import title_of, typeset
from exactsat.io.tables.families import record_of
from exactsat.io.tables.rows import joined, proven_sentences, sheet_of
from exactsat.io.tables.sheet import Label
from exactsat.io.tables.style import Style
from exactsat.quantities.family import Quantity


def render_constants(results: Mapping[Quantity, Constant], style: Style, command: str) -> str:
    if style.lists_records:
        records = (record_of(*pair, as_text=style.format == "csv") for pair in results.items())
        return style.render_records([{k: x for k, x in r.items() if k != "of"} for r in records])
    first, *others = constants = list(results.values())
    names = list(map(Label.formula, first._degrees)) or [Label.plain("element")]
    rows: list[list[Any]] = [[*map(str, x._degrees.values() or [x.element]), x] for x in constants]
    words = f"{title_of(first.constant)}: {first._request.definition(in_general=bool(others))}."
    proven = proven_sentences(constants, first.digits, "Each number is proven, and")
    caption = joined(Label(words, typeset(words)), proven)
    sheet = sheet_of([*names, first.constant], rows, caption, style, caption_is_needed=True)
    return style.render_sheet(sheet, command)
