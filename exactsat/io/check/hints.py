"""What a user says about the results, beside the file."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from exactsat.arithmetic.rules import Rule, means_infinity
from exactsat.io.families import family_named
from exactsat.quantities.grid import require_parameters
from exactsat.saturation.cell import read_aspect
from exactsat.saturation.problems import read_problem


class Options(NamedTuple):
    """`values` are parameters that hold for every row. `columns` replace the headings."""

    of: str | None
    values: dict[str, Any]
    columns: str | Iterable[str] | None
    squared: bool


def read_hints(
    of: str | None = None,
    columns: str | Iterable[str] | None = None,
    squared: bool = False,
    **parameters: Any,
) -> Options:
    values = {name: value for name, value in parameters.items() if value is not None}
    if of is not None:
        require_parameters(family := family_named(of), values)
        of = family.name
    return Options(of, values, columns, bool(squared))


def coefficient_fields(given: dict[str, Any]) -> dict[str, str]:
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
