"""What a user asks of a pencil: digits, a cap on the bits, and indices."""

import re
from typing import Any, NamedTuple

from exactsat.arithmetic.arguments import read_digits, read_integer
from exactsat.arithmetic.lists import Span, list_items, read_span
from exactsat.arithmetic.precision import bits_for, read_max_bits
from exactsat.errors import InputError, counted

MAX_INDICES = 5000

_LARGEST_DENSE = 200  # Past this order the sparse route is faster, even for a full matrix.
_SMALLEST_SPARSE, _MANY_INDICES = 60, 8  # It shares its work between indices.


class Request(NamedTuple):
    """About `wanted` eigenvalues, each to `digits` digits."""

    digits: int
    cap: int | None
    wanted: int = 1

    @property
    def bits(self) -> int:
        return bits_for(self.digits)

    def prefers_sparse(self, size: int) -> bool:
        return size > _LARGEST_DENSE or size >= _SMALLEST_SPARSE and self.wanted >= _MANY_INDICES


def read_request(digits: object, max_bits: object) -> Request:
    return Request(read_digits(digits), read_max_bits(max_bits))


def read_index(index: object, size: int) -> int:
    number = read_integer(index, "the index", -size, size)
    if number == 0:
        raise InputError("there is no index 0; 1 is the smallest eigenvalue and -1 the largest")
    return number


def is_one_index(text: str) -> bool:
    """Whether it is written as one number, and not as a range or a list."""
    return re.fullmatch(r"\s*[+-]?\d+\s*", text) is not None


def read_spans(indices: Any, size: int) -> list[Span]:
    """Indices and ranges, which include both ends."""
    spans = [
        read_span(item, "the index", -size, size) for item in list_items(indices, "the indices")
    ]
    return [
        Span(read_index(first, size), read_index(last, size), step) for first, last, step in spans
    ]


def list_indices(spans: list[Span], count: int, skipped: int = 0) -> list[int]:
    """Each index once, in the order given, for a pencil with `count` finite eigenvalues.

    The spans do not count the `skipped` smallest ones, and the result does.

    >>> list_indices([Span(-2, -1), Span(3, -1), Span(3, 3)], 4)
    [-2, -1, 3, 4]
    """
    indices: dict[int, None] = {}
    count -= skipped
    for first, last, step in spans:
        if (largest := max(first, last, key=abs)) > count or largest < -count:
            subject = counted(count, "eigenvalue") + (" is" if count == 1 else " are")
            cause = f"B is singular, and only {subject} finite"
            cause = f"{subject} above the value of --after" if skipped else cause
            raise InputError(f"there is no index {largest}: {cause}")
        if first * last < 0:
            first, last = first % (count + 1), last % (count + 1)
        indices |= dict.fromkeys(Span(first, last, step).members()[: MAX_INDICES + 1])
        if len(indices) > MAX_INDICES:
            raise InputError(f"the indices are past the limit of {MAX_INDICES}")
    return [index + skipped * (index > 0) for index in indices]
