"""A table of any family: its numbers down the side, and one list of names across the top."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.io.tables.code import Series
from exactsat.io.tables.rows import joined, proven_sentences, sheet_of, text_label, title_of
from exactsat.io.tables.sheet import Heading, Label
from exactsat.io.tables.style import Style
from exactsat.messages import remark
from exactsat.quantities.family import Quantity
from exactsat.quantities.grid import Product

_MOST_ACROSS = 6
_ONE_FACET = Label(
    "The one facet that is named stands for ∂T, or for each facet.",
    r"The one facet that is named stands for $\partial T$, or for each facet.",
)

Entries = list[tuple[dict[str, str], Enclosure]]  # Each result, with the labels of its quantity.


def record_of(quantity: Quantity, result: Enclosure, as_text: bool) -> dict[str, Any]:
    """The JSON fields; or `as_text`, with one line of text in place of each list."""
    record = {"of": quantity.name} | quantity.fields() | result.to_dict()
    if not as_text:
        return record
    labels = quantity.labels()
    lists = (name for name, field in record.items() if isinstance(field, list))
    return record | {name: labels.get(name) or " ".join(map(str, record[name])) for name in lists}


def render_grid(
    grid: Product, results: Sequence[Enclosure], digits: int, style: Style, command: str
) -> str:
    if style.paper_names or style.show_q:
        remark("--names and --show-q are for tables of coefficients, and have no effect here")
    across = _across(grid)
    columns: dict[tuple[str, ...], Entries] = {}
    for cell, result in dict(zip(grid.quantities, results, strict=True)).items():
        labels = {"of": cell.words.heading} | cell.labels()
        columns.setdefault(tuple(labels[name] for name in across), []).append((labels, result))
    down = _down(grid, list(columns.values()))
    rows = [
        [*(_stub(line[0][0].get(name, "")) for name in down), *(result for _, result in line)]
        for line in zip(*columns.values(), strict=True)
    ]
    titles = [*map(title_of, down), *map(", ".join, columns)]
    definitions = dict.fromkeys(Label(x.words.definition, x.words.latex) for x in grid.quantities)
    particulars = text_label(_particulars(columns, ["of", *down, *across]), style)
    notes = [_ONE_FACET] * ("facet" in grid.axes)
    caption = joined(
        *_without_repeats(definitions), *notes, particulars, proven_sentences(results, digits)
    )
    sheet = sheet_of(titles, rows, caption, style, caption_is_needed=True)
    if len(across) == 2 and style.format == "latex" and not style.transpose:
        headings = (
            Heading(text_label(title, style), text_label(band, style)) for band, title in columns
        )
        sheet = replace(sheet, headings=tuple(headings))
    return style.comment(command) + style.render_sheet(sheet, command)


def _without_repeats(definitions: Iterable[Label]) -> list[Label]:
    """A last sentence that several definitions share stands once, at the end."""
    split = [[part.rsplit(". ", 1) for part in label] for label in definitions]
    if len(split) < 2 or any(len(part) < 2 for parts in split for part in parts):
        return list(definitions)
    firsts = (Label(*(f"{part[0]}." for part in parts)) for parts in split)
    return [*firsts, *dict.fromkeys(Label(*(part[1] for part in parts)) for parts in split)]


def keyed_values(grid: Product, results: Sequence[Enclosure]) -> dict[str, Enclosure]:
    """Each by its family and its parameters. Text and files count only where they were given."""
    parameters = grid.family.parameters
    names = [x for x in parameters if x in grid.axes or parameters[x].is_number]
    keys = []
    for choice, quantity in zip(grid.choices(), grid.quantities, strict=True):
        # The unknowns that `auto` or a range stands for may be thousands.
        typed = {name: str(choice[name]) for name in {"drop", "deflate"} & choice.keys()}
        labels = quantity.labels() | typed
        keys.append([quantity.name, *(labels[name] for name in names if name in labels)])
    return dict(zip(map(",".join, keys), results, strict=True))


def series_of(grid: Product, results: Sequence[Enclosure]) -> tuple[Series, str]:
    """The results along the first number, by the family and all else that tells them apart.

    Without such a number, its name is empty, and each series has one result.
    """
    parameters = grid.family.parameters
    index = next(iter(_degrees(grid)), "")
    series: dict[tuple[str, ...], dict[int, Enclosure]] = {}
    for choice, quantity, result in zip(grid.choices(), grid.quantities, results, strict=True):
        words = [quantity.name]
        for name in (x for x in parameters if x in choice and x != index):
            if parameters[name].kind == "names":
                words.append(quantity.labels()[name])
            elif parameters[name].is_number:
                words.append(f"{name}_{choice[name]}")
            elif len(grid.axes[name]) > 1:
                words.append(f"{name}{grid.axes[name].index(choice[name]) + 1}")
        series.setdefault(tuple(words), {})[int(quantity.labels().get(index, 0))] = result
    return series, index


def _degrees(grid: Product) -> list[str]:
    """The numbers that every member has, unlike a facet."""
    return [k for k, x in grid.family.parameters.items() if x.is_number and x.default != ""]


def _stub(text: str) -> Any:
    return Label.number(text) if text.removeprefix("-").isdecimal() else text


def arguments_of(grid: Product) -> list[str]:
    """The options of a command line that asks for this grid."""
    words = ["--of", ",".join(grid.axes.get("of", [grid.family.name]))]
    for name, values in grid.axes.items():
        if name == "of":
            continue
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


def _across(grid: Product) -> list[str]:
    """The family, one short list of names, or both."""
    parameters = grid.family.parameters
    listed = (name for name, values in grid.axes.items() if 1 < len(values) <= _MOST_ACROSS)
    names = [name for name in listed if name != "of" and parameters[name].kind == "names"][:1]
    names = names if _degrees(grid) else []  # Or else nothing would go down the side.
    return ["of"] * ("of" in grid.axes or not names) + names


def _down(grid: Product, columns: list[Entries]) -> list[str]:
    """The numbers, and all else that varies within a column."""

    def varies(name: str) -> bool:
        return any(len({labels.get(name) for labels, _ in column}) > 1 for column in columns)

    parameters = grid.family.parameters
    down = [name for name in parameters if name in _degrees(grid) or varies(name)]
    return down or list(parameters)[:1]


def _particulars(columns: dict[tuple[str, ...], Entries], shown: list[str]) -> str:
    """The parameters that neither the rows nor the headings give."""
    rest = {
        heading[-1]: ", ".join(
            f"{name} = {x}" for name, x in entries[0][0].items() if name not in shown
        )
        for heading, entries in columns.items()
    }
    if len(set(rest.values())) > 1:
        return " ".join(f"For {heading}, {values}." for heading, values in rest.items())
    return next(f"Here {values}." if values else "" for values in rest.values())
