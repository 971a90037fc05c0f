"""The labels of rows and columns, which say what belongs together when their orders differ."""

from collections.abc import Sequence
from typing import NamedTuple

from exactsat.errors import InputError

REORDERED = "the columns are put in the order of the row labels"


class Unknowns(NamedTuple):
    """What a file says of them. If their count is a guess, `doubt` is the refusal of that."""

    labels: Sequence[str] = ()
    doubt: str = ""


def column_order(rows: Sequence[str], columns: Sequence[str], name: str) -> list[int] | None:
    """The column for each row label, if the columns have the same labels in another order."""
    if not _are_permuted(rows, columns):
        return None
    places = {label: place for place, label in enumerate(columns)}
    if len(places) < len(columns):
        raise InputError(
            f"{name} has repeated labels, in one order for rows and another for columns; "
            "put them in the same order"
        )
    return [places[label] for label in rows]


def require_same_order(labels_of_a: Sequence[str], labels_of_b: Sequence[str]) -> None:
    """Refuse a pencil whose matrices list the same unknowns in different orders."""
    if _are_permuted(labels_of_a, labels_of_b):
        raise InputError("A and B have the same labels in different orders; give both one order")


def _are_permuted(first: Sequence[str], second: Sequence[str]) -> bool:
    return list(first) != list(second) and sorted(first) == sorted(second)
