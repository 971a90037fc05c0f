"""Python's own containers: DataFrames, arrays, lists of rows and exactsat's results.

A number shows as it prints, and stays at hand: as a value it has no written digits.
"""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Real
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.lists import is_pandas
from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Source
from exactsat.io.lenient.results.containers.nested import Fields, Items, Node, nested_grids
from exactsat.io.lenient.results.grid import (
    MAX_CELLS,
    MAX_ROWS,
    Grid,
    Note,
    Row,
    padded,
    printed,
    require_rows,
    require_size,
)
from exactsat.io.lenient.results.vocabulary import CELL_FIELDS, field_of, is_name
from exactsat.saturation.coefficient import Coefficient

_MAX_DEPTH = 20
_MAX_ITEMS = 10 * MAX_ROWS  # Of a list beside the table.


def object_grids(data: object) -> tuple[Source, list[Grid]]:
    """What to call the data, and its tables. Rows count from 1."""
    if is_pandas(data, "Series"):
        data = _frame_of(data)
    if is_pandas(data, "DataFrame"):
        source = Source("the DataFrame", "row")
        return source, [_frame_grid(data, source)]
    if (
        isinstance(data, bytes)
        or hasattr(data, "read")
        or not isinstance(data, Iterable | Coefficient)
    ):
        raise InputError(
            f"expected the path of a file, a DataFrame or a list of rows, not {quoted(data)}"
        )
    source = Source("the data", "row")
    return source, data_grids(data, source)


def data_grids(data: object, source: Source) -> list[Grid]:
    require_rows(row_count(data), source)
    return nested_grids([node_of(data)], source)


def sheet_grid(title: str, values: list[tuple[Any, ...]], source: Source) -> Grid:
    rows = (Row(at, [str(text_of(x)) for x in row]) for at, row in enumerate(values, 1))
    filled = padded([row for row in rows if any(row.cells)], source)
    return Grid(source, filled, [Note(0, title)], is_typeset=True)


def row_count(data: Any, name: str = "value", depth: int = 0) -> int:
    """A quick count of the longest table's rows. A plain list under another name is no table."""
    if depth > _MAX_DEPTH or not _is_collection(data) or not len(data):
        return 0
    if isinstance(data, Mapping):
        if len(data) > MAX_ROWS:
            return len(data)
        return max(row_count(entry, str(key), depth + 1) for key, entry in data.items())
    first = next(iter(data))
    is_table = is_name(name) or _is_collection(first) or _pairs(first) is not None
    return max(len(data) * is_table, row_count(first, name, depth + 1))


def _is_collection(data: object) -> bool:
    return isinstance(data, Mapping | list | tuple) or bool(getattr(data, "ndim", 0))


def node_of(value: Any, line: int = 0, depth: int = 0) -> Node:
    """Nested data as nested text. The outermost list numbers what it holds."""
    if depth > _MAX_DEPTH:
        raise InputError("the data is nested too deeply")
    if is_pandas(value, "DataFrame"):  # A loop over it would give only its headings.
        raise InputError("a DataFrame inside other data is not read; use pandas.concat to get one")
    if isinstance(value, Coefficient) and depth < 2:  # Deeper down, it is the value of a row.
        value = value.to_dict()
    if (pairs := _pairs(value)) is not None:
        return Fields(line, [(text_of(name), node_of(v, line, depth + 1)) for name, v in pairs])
    if type(value).__name__ == "ndarray" and value.shape == ():
        value = value[()]
    is_scalar = getattr(value, "shape", None) == ()  # Such as a masked entry, which prints as --.
    if is_scalar or isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return text_of(value)
    if type(value).__name__ == "matrix":  # Its rows are matrices again.
        value = value.tolist()  # type: ignore[attr-defined]
    items = list(islice(value, _MAX_ITEMS + 1))
    cells = math.prod(length or 1 for length in getattr(value, "shape", ()))
    if len(items) > _MAX_ITEMS or cells > MAX_CELLS:
        raise InputError(f"past the limit of {MAX_ROWS} rows; split the data")
    return Items(line, [node_of(item, line or at, depth + 1) for at, item in enumerate(items, 1)])


def text_of(value: Any) -> str:
    """One value as it prints."""
    if isinstance(value, Enclosure):
        return value.value or "[{lower}, {upper}]".format_map(value.to_dict())
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, tuple | list | set | frozenset):
        parts = list(map(text_of, value))
        return printed(f"({', '.join(parts)})", parts)
    try:
        text = "" if value is None else str(value).strip()
    except ValueError:
        raise InputError("a number is too long to be read") from None
    return printed(text, value) if isinstance(value, Real) or hasattr(value, "_mpf_") else text


def _pairs(value: Any) -> Iterable[tuple[Any, Any]] | None:
    """The fields of anything that has named ones."""
    if isinstance(value, Enclosure):
        return None
    if isinstance(value, Mapping) or is_pandas(value, "Series"):
        return value.items()
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return zip(value._fields, value, strict=True)
    if dataclasses.is_dataclass(value) and not isinstance(value, Iterable):
        return [(field.name, getattr(value, field.name)) for field in dataclasses.fields(value)]
    names = getattr(getattr(value, "dtype", None), "names", None)
    return [(name, value[name]) for name in names] if names and value.shape == () else None


def _frame_of(series: Any) -> Any:
    if "p" in series.index.tolist():  # One row of a DataFrame.
        return series.to_frame().T.reset_index(drop=True)
    return series.to_frame("" if series.name is None else series.name)


def _frame_grid(frame: Any, source: Source) -> Grid:
    """Laid out as `to_csv` would, with the names of the column levels."""
    require_rows(len(frame), source, MAX_ROWS)
    require_size(frame.size, source)
    index, levels = frame.index, frame.columns
    is_default = index.names == [None] and index.tolist() == list(range(len(index)))
    stubs = [] if is_default else [index.get_level_values(at) for at in range(index.nlevels)]
    titles = [text_of(stub.name) for stub in stubs]
    header = []
    for at in range(levels.nlevels):
        labels = list(map(text_of, levels.get_level_values(at)))
        header.append([""] * len(stubs) + labels)
        if levels.names[at] is not None:
            header[-1][len(stubs) :] = [_labelled(levels.names[at], label) for label in labels]
    header[-1][: len(stubs)] = titles
    columns = [*stubs, *(frame.iloc[:, at] for at in range(len(levels)))]
    body = zip(*map(_column_text, columns), strict=True)
    rows = [Row(number, list(cells)) for number, cells in enumerate(body, 1)]
    return Grid(
        source, [*(Row(0, cells) for cells in header), *rows], is_pandas_pivot=any(levels.names)
    )


def _labelled(level: object, label: str) -> str:
    is_field = field_of(str(level)) in CELL_FIELDS
    return f"{level}={label}" if is_field and label and not is_name(label) else label


def _column_text(column: Any) -> list[str]:
    """A NaN among floats is a value. Elsewhere it marks a gap."""
    values = column.to_numpy()
    if values.dtype.kind == "f":
        return list(map(text_of, values))
    return ["" if gap else text_of(v) for v, gap in zip(values, column.isna(), strict=True)]
