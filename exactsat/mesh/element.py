"""One rectangle with its polynomial degree, and how it is read from a user's row."""

from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from exactsat.arithmetic.arguments import read_integer, read_rational
from exactsat.arithmetic.lists import is_table
from exactsat.errors import InputError, quoted
from exactsat.mesh.lists import items_of, labels_of
from exactsat.messages import remark

MAX_ELEMENT_DEGREE = 1000
MAX_COORDINATE_BITS = 1000

EXACT = 10**6  # As a count of significant bits: more than any coordinate has.
FLOAT_BITS = 53
UNPRINTED_BITS = 4  # sympy and mpmath print about one digit less than they hold.

Point = tuple[Fraction, Fraction]


class Element(NamedTuple):
    """The rectangle [x0, x1] × [y0, y1], carrying the polynomials Q_degree."""

    x0: Fraction
    y0: Fraction
    x1: Fraction
    y1: Fraction
    degree: int

    @property
    def width(self) -> Fraction:
        """The side along x."""
        return self.x1 - self.x0

    @property
    def height(self) -> Fraction:
        """The side along y."""
        return self.y1 - self.y0

    def corners(self) -> tuple[Point, Point, Point, Point]:
        """Lower left, lower right, upper left, upper right."""
        return (self.x0, self.y0), (self.x1, self.y0), (self.x0, self.y1), (self.x1, self.y1)

    def part(self, i: int, j: int, parts: int) -> "Element":
        """The rectangle in column i and row j, when each side is cut into `parts` equal pieces."""
        if parts == 1:
            return self
        width, height = self.width / parts, self.height / parts
        x0, y0 = self.x0 + i * width, self.y0 + j * height
        return Element(x0, y0, x0 + width, y0 + height, self.degree)

    def __str__(self) -> str:
        return f"[{', '.join(map(str, self))}]"


Element.__module__ = "exactsat.mesh"


class Coordinate(NamedTuple):
    """A number as it was given, with the significant `bits` of its type, or EXACT."""

    value: Fraction
    bits: int


def rows_of(given: Any) -> Iterable[Any]:
    """The rows of a list of elements. A DataFrame's columns go by name, if they have names."""
    if not is_table(given):
        return items_of(given, "the elements")
    labels = list(given.columns)
    if labels != list(range(len(Element._fields))):
        places = _places_by_name(labels)
        if places is None or len(set(labels)) < len(labels):
            raise InputError(
                f"a table of elements needs the columns x0, y0, x1, y1 and degree, once each, "
                f"not {quoted(labels)}"
            )
        if others := [label for place, label in enumerate(labels) if place not in places]:
            remark(f"the mesh leaves out the columns {quoted(others)}")
        labels = [labels[place] for place in places]
    return zip(*(given[label].to_numpy() for label in labels), strict=True)


def read_row(given: Any, index: int) -> tuple[list[Coordinate], Element]:
    """The coordinates and the element in (x0, y0, x1, y1, degree). Errors name its place."""
    try:
        *numbers, degree = _fields_of(given)
        box = [read_coordinate(number) for number in numbers]
        if isinstance(degree, float | np.floating) and float(degree).is_integer():
            degree = int(degree)  # An array has one type for coordinates and degrees.
        x0, y0, x1, y1 = (coordinate.value for coordinate in box)
        _require_area(x0, y0, x1, y1)
        return box, Element(x0, y0, x1, y1, read_degree(degree))
    except InputError as error:
        raise InputError(f"elements[{index}]: {error}") from None


def read_degree(degree: Any) -> int:
    return read_integer(degree, "the degree", 1, MAX_ELEMENT_DEGREE)


def read_coordinate(given: Any) -> Coordinate:
    """A float of any library means the decimal that it prints as, and is not exact."""
    if isinstance(given, Coordinate):
        coordinate = given
    elif isinstance(given, Fraction):
        coordinate = Coordinate(given, EXACT)
    elif type(given) is int:
        coordinate = Coordinate(Fraction(given), EXACT)
    elif isinstance(given, float | np.floating | str):
        coordinate = _read_repeated(given)
    else:
        coordinate = _read_printed(given)
    _require_short(coordinate.value)
    return coordinate


def require_valid(elements: Iterable[Element]) -> None:
    """Elements that were computed keep to the limits of those that are read."""
    for index, (x0, y0, x1, y1, _) in enumerate(elements):
        try:
            _require_area(x0, y0, x1, y1)
            for value in (x0, y0, x1, y1):
                _require_short(value)
        except InputError as error:
            raise InputError(f"elements[{index}]: {error}") from None


def shown(value: Fraction) -> str:
    """A coordinate for a message: as a decimal, unless a fraction says it better."""
    decimal, fraction = repr(float(value)), str(value)
    if Fraction(decimal) == value:
        return decimal.removesuffix(".0")
    return fraction if len(fraction) <= len(decimal) else f"about {decimal}"


def _fields_of(row: Any) -> list[Any]:
    """The five values, by name if the row has our names, as a record or a named tuple may."""
    if type(row) in (tuple, list, Element) and len(row) == len(Element._fields):
        return list(row)
    if (
        isinstance(row, str | bytes | Mapping | Set)
        or is_table(row)
        or not hasattr(row, "__len__")
        or (isinstance(row, np.ndarray) and not row.ndim)
        or len(row) != len(Element._fields)
    ):
        raise InputError(f"expected [x0, y0, x1, y1, degree], not {quoted(row)}")
    values = list(row.to_numpy() if hasattr(row, "to_numpy") else row)
    places = _places_by_name(labels_of(row))
    return values if places is None else [values[place] for place in places]


def _places_by_name(labels: list[Any]) -> list[int] | None:
    """Where x0, y0, x1, y1 and the degree stand. Among five, the degree may have any name."""
    names = [str(label).strip().lower() for label in labels]
    places = [names.index(name) for name in Element._fields[:4] if names.count(name) == 1]
    rest = [place for place in range(len(names)) if place not in places]
    degrees = rest if len(rest) == 1 else [place for place in rest if names[place] == "degree"]
    return places + degrees if (len(places), len(degrees)) == (4, 1) else None


def _read_printed(given: Any) -> Coordinate:
    return Coordinate(read_rational(given, "a coordinate"), _bits_of(given))


_read_repeated = lru_cache(maxsize=4096, typed=True)(_read_printed)


def _bits_of(number: Any) -> int:
    if isinstance(number, float):
        return FLOAT_BITS
    if getattr(getattr(number, "dtype", None), "kind", None) == "f":
        return np.finfo(number.dtype).nmant + 1
    if hasattr(number, "_mpf_"):  # A float of sympy or mpmath.
        bits = number._prec if hasattr(number, "_prec") else number.context.prec
        return max(1, min(bits, EXACT) - UNPRINTED_BITS)
    return EXACT


def _require_area(x0: Fraction, y0: Fraction, x1: Fraction, y1: Fraction) -> None:
    if not (x0 < x1 and y0 < y1):
        raise InputError(f"[{x0}, {y0}, {x1}, {y1}] needs x0 < x1 and y0 < y1")


def _require_short(value: Fraction) -> None:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_COORDINATE_BITS:
        raise InputError(f"a coordinate is past the limit of {MAX_COORDINATE_BITS} bits")
