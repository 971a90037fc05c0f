"""From a user's rows to a valid mesh, with remarks on all that may not be as it was meant."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exactsat.errors import InputError
from exactsat.mesh.contacts import Sides, rounding_error
from exactsat.mesh.element import EXACT, Coordinate, Element, read_row, require_valid, shown
from exactsat.mesh.merging import NOISE, without_noise
from exactsat.mesh.topology import Topology
from exactsat.messages import remark

# A gap of one part in so many of an element is suspect: float32 or six printed digits leave such.
NARROW_GAP = 10**5
WIDE_GAP = 4  # One part in so many is never put down to rounding.

_SIDE_NUMBERS = (1, 3, 0, 2)  # Of `Topology.sides`, in the numbering of `contacts`.

Gap = tuple[int, int]  # Two sides that face each other.


def read_topology(rows: Sequence[Any]) -> Topology:
    """The mesh of the rows (x0, y0, x1, y1, degree), whose inexact coordinates may be merged."""
    coordinates: list[Coordinate] = []
    elements = []
    for index, row in enumerate(rows):
        box, element = read_row(row, index)
        coordinates += box
        elements.append(element)
    has_floats = any(coordinate.bits != EXACT for coordinate in coordinates)
    try:
        topology = Topology(tuple(elements))
    except InputError:
        if not has_floats:
            raise
        is_amiss = True
    else:
        is_amiss = bool(gaps := _narrow_gaps(topology, coordinates))
    if is_amiss and has_floats:
        topology, coordinates = _merged(elements, coordinates)
        gaps = _narrow_gaps(topology, coordinates)
    remark_on_gaps(gaps, coordinates)
    remark_on_slivers_and_parts(topology)
    return topology


def remark_on_slivers_and_parts(topology: Topology) -> None:
    _remark_on_thin_elements(topology)
    if len(topology.roots) > 1:
        first, second = topology.roots[:2]
        remark(
            f"the domain has {len(topology.roots)} separate parts, each with its own boundary: "
            f"no path across edges leads from elements[{first}] to elements[{second}]"
        )


def _merged(
    elements: list[Element], coordinates: list[Coordinate]
) -> tuple[Topology, list[Coordinate]]:
    merged = without_noise(coordinates)
    moves = merged.moves
    moved = tuple(Element(*box, e.degree) for box, e in zip(merged.boxes, elements, strict=True))
    try:
        require_valid(moved)
        topology = Topology(moved)
    except InputError as error:
        raise InputError(f"{error}; before that, {moves}" if moves else str(error)) from None
    if moves:
        remark(f"{moves}; to keep a coordinate as it is, give it as a string")
    return topology, merged.coordinates


def _narrow_gaps(topology: Topology, coordinates: list[Coordinate]) -> list[Gap]:
    """Those between boundary sides. Merging closes no others."""
    sides = [
        4 * users[0] + _SIDE_NUMBERS[topology.sides(users[0]).index(side)]
        for side, users in topology.users.items()
        if topology.is_boundary(side)
    ]
    return gaps_between(sides, coordinates)


def gaps_between(sides: Iterable[int], coordinates: list[Coordinate]) -> list[Gap]:
    """The pairs of these sides with next to nothing between them, the narrowest first."""

    def limit(size: int, position: int, bits: int) -> int:
        return max(size // NARROW_GAP, min(rounding_error(size, position, bits), size // WIDE_GAP))

    pairs = Sides(coordinates).near_pairs(sides, limit)
    return [(a, b) for distance, a, b in sorted(pairs) if distance and a % 4 != b % 4]


def remark_on_gaps(gaps: list[Gap], coordinates: list[Coordinate]) -> None:
    if not gaps:
        return
    first, second = sorted(gaps[0])
    here, there = coordinates[first].value, coordinates[second].value
    others = ", like the other such gaps" if len(gaps) > 1 else ""
    remark(
        f"a sliver of a gap, {float(abs(here - there)):.1e} wide, lies between "
        f"elements[{first // 4}] and elements[{second // 4}] at {'xy'[first % 2]} = {shown(here)}; "
        f"it stays{others}, as a wall with zero boundary values. If they should touch, give both "
        "the same coordinate"
    )


def _remark_on_thin_elements(topology: Topology) -> None:
    """An element that is within the noise of its neighbour may be a gap that was meshed."""
    elements = topology.elements
    for name, values in (("width", topology.xs), ("height", topology.ys)):
        noise = (values[-1] - values[0]) / NOISE
        if all(b - a >= noise for a, b in pairwise(values)):
            continue
        sizes: list[Fraction] = [getattr(element, name) for element in elements]
        for index in (index for index, size in enumerate(sizes) if size < noise):
            for other, _ in topology.neighbours(index):
                if sizes[index] * NOISE < sizes[other]:
                    remark(
                        f"elements[{index}] is a sliver, of {name} {float(sizes[index]):.1e} "
                        f"beside {float(sizes[other]):.1e} in elements[{other}]; it stays"
                    )
                    return
