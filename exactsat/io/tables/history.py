"""The steps of an adaptive run, as a table."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.rounding import decimal_exponent, decimal_text, round_significant
from exactsat.io.tables.plain import render_csv, render_json
from exactsat.io.tables.sheet import Heading, Label, Line, Sheet
from exactsat.io.tables.style import Style, read_style

if TYPE_CHECKING:
    from exactsat.afem import History, Step

_LEAST_DIGITS, _MOST_DIGITS = 3, 20
_ERROR_DIGITS = 4  # More would tell a reader nothing, and split the table on a page.
_TERMINAL_WIDTH = 80
_INTERVALS = ("energy", "error", "contraction")
_MEANINGS = (
    Label(
        "Energy: ‖∇u‖² of the exact solution u. Error: ‖∇(u - u_T)‖.",
        r"Energy: $\|\nabla u\|^2$ of the exact solution $u$. Error: $\|\nabla(u-u_T)\|$.",
    ),
    Label.plain("Contraction: the error over that of the step before. Oscillation: approximate."),
)


def render_history(
    history: History,
    format: str = "text",
    standalone: bool = False,
    *,
    comment: str = "Written by exactsat.",
) -> str:
    """A table of a run's steps, as a file's contents in text, latex, markdown, csv or json.

    Every interval is rounded outward. CSV and JSON have all the fields of `history.to_dict()`;
    the others show each interval up to the second digit of its width, but errors and contractions
    to at most four digits. With `standalone`, LaTeX is a whole document instead of a fragment.
    LaTeX carries the `comment`, on one line.
    """
    from exactsat.afem import History

    require_type(history, History, "the history")
    require_type(comment, str, "the comment")
    return render_steps(history, read_style(format, standalone), comment)


def require_format_for_steps(style: Style) -> None:
    style.require_rows("a run's steps are intervals")


def render_steps(history: History, style: Style, comment: str) -> str:
    require_format_for_steps(style)
    if style.format == "json":
        return render_json(history.to_dict())
    if style.format == "csv":
        return render_csv(list(_records(history)))
    one_line = "".join(c if c.isprintable() else " " for c in comment)
    return style.render_sheet(_sheet(history), one_line, _TERMINAL_WIDTH)


def outward_ends(
    number: Enclosure, spell: Callable[[Decimal], str], most: int = _MOST_DIGITS
) -> tuple[str, str]:
    """Short decimals around the interval. An upper end below 1 stays so: it proves contraction.

    >>> outward_ends(Enclosure(Fraction("0.2140751"), Fraction("0.2140879"), 5), str)
    ('0.214075', '0.214088')
    >>> outward_ends(Enclosure(Fraction(1, 3), Fraction("0.99991"), 5), str)
    ('0.333', '0.99991')
    """
    width = number.upper - number.lower

    def text(end: Fraction | float, mode: Callable[[Fraction], int]) -> str:
        if end in (0, math.inf):
            return "inf" if end else "0"
        end, digits = Fraction(end), _LEAST_DIGITS
        if width == 0:
            digits = most
        elif width < math.inf:
            digits = max(digits, decimal_exponent(end) - decimal_exponent(Fraction(width)) + 2)
        digits = min(digits, most)
        while digits < _MOST_DIGITS and end < 1 <= round_significant(end, digits, mode):
            digits += 1
        return spell(round_significant(end, digits, mode))

    return text(number.lower, math.floor), text(number.upper, math.ceil)


def _records(history: History) -> Iterator[dict[str, Any]]:
    for number, fields in enumerate(history.to_dict()["steps"]):
        record: dict[str, Any] = {"step": number}
        for name, value in fields.items():
            if name in _INTERVALS:
                record |= {f"{name}_{end}": value and value[end] for end in ("lower", "upper")}
            else:
                record[name] = value
        yield record | {"proven": json.dumps(history.proven)}


def _sheet(history: History) -> Sheet:
    if history.proven:
        mark, claim = "", "Lower and upper bounds are proven, and rounded outward."
    else:
        mark, claim = " (estimate)", "Lower and upper values are estimates, not proven bounds."
    columns = [(title, "") for title in ("elements", "dofs", "degree")]
    columns += [(end, name + mark) for name in _INTERVALS for end in ("lower", "upper")]
    headings = (Heading(*map(Label.plain, x)) for x in [*columns, ("oscillation", "")])
    caption = Label(
        f"The adaptive method for -Δu = f with zero boundary values. {claim}",
        rf"The adaptive method for $-\Delta u=f$ with zero boundary values. {claim}",
    )
    lines = tuple(Line((Label.plain(str(n)),), _entries(x)) for n, x in enumerate(history.steps))
    return Sheet(caption, (Label.plain("step"),), tuple(headings), lines, _MEANINGS)


def _entries(step: Step) -> tuple[str, ...]:
    factor = step.contraction
    return (
        *map(str, (step.elements, step.dofs, step.max_degree)),
        *outward_ends(step.energy, decimal_text),
        *outward_ends(step.error, _scientific, _ERROR_DIGITS),
        *(("", "") if factor is None else outward_ends(factor, decimal_text, _ERROR_DIGITS)),
        _approx_text(step.oscillation),
    )


def _approx_text(number: float) -> str:
    if number in (0, math.inf):
        return "inf" if number else "0"
    return _scientific(round_significant(Fraction(number), 2))


def _scientific(number: Decimal) -> str:
    return format(number, "e").removesuffix("e+0")
