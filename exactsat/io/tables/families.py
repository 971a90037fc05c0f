"""A table of any family: its numbers down the side, and one list of names across the top."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.io.tables.captions import joined, proven_sentences
from exactsat.io.tables.sheet import Label, Sheet
from exactsat.io.tables.style import Style
from exactsat.io.tables.tabulate import sheet_of, text_label
from exactsat.quantities.family import Quantity
from exactsat.quantities.grid import Product

_MOST_ACROSS = 6

Entries = list[tuple[dict[str, str], Enclosure]]  # Each result, with the labels of its quantity.


def record_of(quantity: Quantity, result: Enclosure, as_text: bool) -> dict[str, Any]:
    """The JSON fields; or `as_text`, with one line of text in place of each list."""
    record = {"of": quantity.name} | quantity.fields() | result.to_dict()
    if not as_text:
        return record
    labels = quantity.labels()
    lists = (name for name, field in record.items() if isinstance(field, list))
    return record | {name: labels.get(name) or " ".join(map(str, record[name])) for name in lists}


def family_sheet(grid: Product, results: Sequence[Enclosure], digits: int, style: Style) -> Sheet:
    words, across = grid.family.words, _across(grid)
    columns: dict[str, Entries] = {}
    for cell, result in dict(zip(grid.quantities, results, strict=True)).items():
        labels = cell.labels()
        columns.setdefault(labels[across] if across else words.heading, []).append((labels, result))
    down = _down(grid, list(columns.values()))
    rows = [
        [*(_stub(line[0][0].get(name, "")) for name in down), *(result for _, result in line)]
        for line in zip(*columns.values(), strict=True)
    ]
    titles = [Label(name, f"${name}$") if len(name) == 1 else name for name in down]
    caption = joined(
        Label(words.definition, words.latex),
        text_label(_particulars(columns, [*down, across]), style),
        proven_sentences(results, digits),
    )
    return replace(sheet_of([*titles, *columns], rows, caption, style), caption_is_needed=True)


def _stub(text: str) -> Any:
    return Label(text, f"${text}$") if text.removeprefix("-").isdecimal() else text


def arguments_of(grid: Product) -> list[str]:
    """The options of a command line that asks for this grid."""
    words = ["--of", grid.family.name]
    for name, values in grid.axes.items():
        parameter = grid.family.parameters[name]
        if parameter.all_by_default and values == tuple(parameter.choices()):
            continue
        if parameter.kind in ("numbers", "rules", "names"):
            texts = [",".join(map(str, values))]
        else:  # As the distinct quantities spell them.
            labels = (cell.labels().get(name, "") for cell in dict.fromkeys(grid.quantities))
            texts = list(dict.fromkeys(labels))
        words += [word for text in texts if text for word in ("--set", f"{name}={text}")]
    return words


def _across(grid: Product) -> str | None:
    parameters = grid.family.parameters
    listed = (name for name, values in grid.axes.items() if 1 < len(values) <= _MOST_ACROSS)
    return next((name for name in listed if parameters[name].kind == "names"), None)


def _down(grid: Product, columns: list[Entries]) -> list[str]:
    """The numbers, and all else that varies within a column."""

    def varies(name: str) -> bool:
        return any(len({labels.get(name) for labels, _ in column}) > 1 for column in columns)

    parameters = grid.family.parameters
    down = [name for name, parameter in parameters.items() if parameter.is_number or varies(name)]
    return down or list(parameters)[:1]


def _particulars(columns: dict[str, Entries], shown: list[str | None]) -> str:
    """The parameters that neither the rows nor the headings give."""
    rest = {
        heading: ", ".join(
            f"{name} = {x}" for name, x in entries[0][0].items() if name not in shown
        )
        for heading, entries in columns.items()
    }
    if len(set(rest.values())) > 1:
        return " ".join(f"For {heading}, {values}." for heading, values in rest.items())
    return next(f"Here {values}." if values else "" for values in rest.values())
