"""What a user says about the results, beside the file."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from exactsat.io.families import family_named
from exactsat.quantities.grid import require_parameters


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
