"""A table of one constant at several degrees, with its definition."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from exactsat.forms.constants.constant import Constant
from exactsat.io.tables.escaping import latex_text
from exactsat.io.tables.sheet import Label
from exactsat.io.tables.style import Style
from exactsat.io.tables.tabulate import Content, sheet_of

# The formulas of `definitions`, as they are typeset.
_LATEX = {
    "sup ‖v‖_∂T / ‖v‖": r"\sup \|v\|_{\partial T} / \|v\|",
    "sup ‖∇v‖ / ‖v‖": r"\sup \|\nabla v\| / \|v\|",
    "sup ‖Δv‖ / ‖∇v‖": r"\sup \|\Delta v\| / \|\nabla v\|",
    "sup ‖∂v/∂n‖_∂T / ‖∇v‖": r"\sup \|\partial_n v\|_{\partial T} / \|\nabla v\|",
    "inf_w sup_v (div v, w) / (‖∇v‖ ‖w‖)": (
        r"\inf_w \sup_v (\mathrm{div}\, v, w) / (\|\nabla v\| \|w\|)"
    ),
    "sup ‖∇u_r‖ / ‖∇u_q‖": r"\sup \|\nabla u_r\| / \|\nabla u_q\|",
    "-Δu = f": r"-\Delta u = f",
    "∂T": r"\partial T",
    "L²": "L^2",
}
_PROPER_NAMES = {"markov": "Markov", "supg": "SUPG", "nitsche": "Nitsche"}
_SUBSCRIPTED, _POINT_OR_RANGE = r"[PQu]_(?:\w+|\(p-\d\))", r"[(\[][-\d./, ]+[)\]]"
_SYMBOL = re.compile(
    f"({'|'.join([*map(re.escape, _LATEX), _SUBSCRIPTED, _POINT_OR_RANGE])}|\\b[Tvwf]\\b)"
)


def render_constants(results: Sequence[Constant], style: Style, command: str) -> str:
    if style.format == "json":
        return style.render_records([result.to_dict() for result in results])
    if style.format == "csv":
        return style.render_records(list(map(_csv_record, results)))
    first = results[0]
    names = [Label(letter, f"${letter}$") for letter in first._degrees]
    rows: list[list[Content]] = [
        [*map(str, result._degrees.values()), result] for result in results
    ]
    definition = first._request.definition(in_general=len(results) > 1)
    name = _PROPER_NAMES.get(first.constant, first.constant)
    words = (
        f"The {name} constant: {definition}. Each number is proven, and correctly "
        f"rounded to {first.digits} significant digit{'s' * (first.digits > 1)}."
    )
    if any(result.lower == math.inf for result in results):
        words += " An entry ∞ is proven to be infinite."
    if not all(result.decided for result in results):
        words += " An interval is proven to contain its value."
    sheet = sheet_of([*names, first.constant], rows, Label(words, _typeset(words)), style)
    return style.render_sheet(replace(sheet, caption_is_needed=True), command)


def _csv_record(result: Constant) -> dict[str, object]:
    """The vertices are in brackets, since a spreadsheet takes a leading minus for a formula."""
    record = result.to_dict()
    return record | {"vertices": ";".join(f"({','.join(point)})" for point in record["vertices"])}


def _typeset(words: str) -> str:
    parts = _SYMBOL.split(words)
    formulas = (
        _LATEX.get(part) or re.sub(r"_\(?([^()]+)\)?", r"_{\1}", part) for part in parts[1::2]
    )
    parts[::2], parts[1::2] = map(latex_text, parts[::2]), (f"${formula}$" for formula in formulas)
    return "".join(parts)
