"""The options with which a user supplies what a table does not say."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from exactsat.arithmetic.arguments import remark_if_mapping
from exactsat.arithmetic.rules import Rule, means_infinity
from exactsat.errors import InputError, quoted
from exactsat.io.lenient.results.vocabulary import BRACKETS, facts_of, field_of
from exactsat.saturation.cell import read_aspect
from exactsat.saturation.problems import read_problem

OPTIONS = {"problem": "--problem", "q": "-q", "r": "-r", "aspect": "--aspect"}
FLAGS = OPTIONS | {"p": "--set p =", "dirichlet": "--set dirichlet ="}
LEFT_OUT = "-"


class Hints(NamedTuple):
    """`fields` hold for every row. `columns` replace the headings."""

    fields: dict[str, str]
    columns: tuple[str, ...] = ()
    squared: bool = False


def columns_option(names: list[str]) -> str:
    """The option as it is typed. After a blank, a leading dash would look like another option."""
    return "--columns" + ("=" if names[0] == LEFT_OUT else " ") + ",".join(names)


def read_columns(columns: str | Iterable[str] | None) -> tuple[str, ...]:
    if columns is None:
        return ()
    remark_if_mapping(columns, "columns")
    if isinstance(columns, str):
        separator = "," if "," in columns else " "
        columns = re.findall(rf"((?:{BRACKETS}|[^{separator}])*){separator}", columns + separator)
    if not isinstance(columns, Iterable) or not (names := [str(name).strip() for name in columns]):
        raise InputError(f"--columns takes names such as p,q,r,value, not {quoted(columns)}")
    if not any(field_of(name) or facts_of(name) for name in names):
        raise InputError(
            f"--columns names no field in {quoted(','.join(names))}; use problem, p, q, r, "
            f"aspect, dirichlet and value, and {LEFT_OUT} for a column to leave out"
        )
    return tuple(LEFT_OUT if name in ("", "_") else name for name in names)


def read_fields(given: dict[str, Any]) -> dict[str, str]:
    """The options as text. InputError for one that is wrong whatever the table holds."""
    fields = {name: str(value).strip() for name, value in given.items()}
    if fields.get("problem", "A").upper() not in ("A", "B"):
        read_problem(given["problem"])
    if "q" in fields:
        Rule.parse(fields["q"], "q", ["p"])
    if "r" in fields and not means_infinity(fields["r"]):
        Rule.parse(fields["r"], "r", ["p", "q"])
    if "aspect" in fields:
        read_aspect(given["aspect"])
    return fields
