"""Users' lists, read as what they hold and not as whatever iterating over them gives."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from exactsat.arithmetic.arguments import read_integer, remark_if_mapping
from exactsat.arithmetic.lists import is_single, is_table
from exactsat.errors import InputError, quoted
from exactsat.messages import remark


def items_of(given: Any, name: str) -> Iterable[Any]:
    """The items of a list, an array, a column or a generator, each with its own type."""
    if isinstance(given, str):
        return [given]
    if is_single(given) or is_table(given):
        kind = "a table; give one column" if is_table(given) else quoted(given)
        raise InputError(f"{name} must be a list, not {kind}")
    remark_if_mapping(given, name)
    # A loop over a pandas column would widen float32, and so hide how coarse its rounding is.
    return given.to_numpy() if hasattr(given, "to_numpy") else given


def in_order(given: Any, name: str) -> Iterable[Any]:
    """As `items_of`, where the order carries meaning."""
    if isinstance(given, Mapping | Set):
        raise InputError(f"{name} must be a list in order, not a {type(given).__name__}")
    return items_of(given, name)


def labels_of(row: Any) -> list[Any]:
    """The names in a named tuple, a numpy record, a pandas row or a table."""
    if is_table(row):
        return list(row.columns)
    if hasattr(row, "keys"):
        return list(row.keys())
    record_names = getattr(getattr(row, "dtype", None), "names", None)
    return list(record_names or getattr(row, "_fields", ()))


def has_y_first(pair: Any) -> bool:
    """Whether the names of a point's parts, or of a table's columns, put y before x."""
    return [str(label).strip().lower() for label in labels_of(pair)] == ["y", "x"]


def read_indices(given: Any, name: str, count: int) -> list[int]:
    """Places in a list of `count` things."""
    items = list(items_of(given, "the indices"))
    if any(isinstance(item, bool | np.bool_) for item in items):
        raise InputError(f"{name} must be a whole number; for a mask, give numpy.flatnonzero(mask)")
    indices = [read_integer(item, name, 0, count - 1) for item in items]
    if len(indices) == count > 2 and max(indices) <= 1:
        remark(
            f"these {count} zeros and ones are read as indices; if they are a mask, give "
            "numpy.flatnonzero(mask)"
        )
    return indices


def read_floats(given: Any, name: str) -> np.ndarray:
    """A float64 vector from one number, a list, a row or a column of real numbers."""
    if isinstance(given, Mapping | set | frozenset):
        raise InputError(f"{name} must be a list in order, not a {type(given).__name__}")
    if np.ma.is_masked(given):
        raise InputError(f"some of {name} are masked; fill them in")
    try:
        values = np.asarray(given if is_single(given) or is_table(given) else list(given))
        if not np.iscomplexobj(values) and values.squeeze().ndim <= 1:
            return values.astype(float).ravel()
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be one list of real numbers, not {quoted(given)}")
