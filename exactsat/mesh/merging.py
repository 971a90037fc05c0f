"""Closing the gaps and overlaps that rounding leaves between rectangles.

Sides that touch, or nearly do, form a line, and each line gets one coordinate. Then the lines that
end in hanging nodes are centred. The rectangles need not form a valid mesh, before or after.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactsat.mesh.contacts import Sides, ends_of, rounding_error
from exactsat.mesh.element import EXACT, Coordinate, shown

NOISE = 10**9  # One part in so many of an element is noise, whatever the precision.
LARGEST_GAP = 100  # More than one part in so many is a gap, whatever the precision.
_UNIT_BITS = 64
END_SLACK = 4  # An edge's end makes up for its hanging node's error twice, and the other end's.

Combination = dict[int, Fraction]  # Σ weight × the coordinate of a line.


@dataclass(slots=True)
class _Line:
    """Sides that are to share a position in [low, high], where each is within its tolerance."""

    sides: list[int]
    low: int
    high: int


class Halving(NamedTuple):
    """The line `middle` should lie halfway between the other two."""

    start: int
    middle: int
    end: int


class Merged(NamedTuple):
    """Each coordinate is as precise as the one that it replaces. `moves` is for a remark."""

    coordinates: list[Coordinate]
    moves: str | None

    @property
    def boxes(self) -> Iterator[tuple[Fraction, Fraction, Fraction, Fraction]]:
        """(x0, y0, x1, y1) of each rectangle."""
        values = [coordinate.value for coordinate in self.coordinates]
        return zip(values[::4], values[1::4], values[2::4], values[3::4], strict=True)


def without_noise(
    given: list[Coordinate], *, will_cut: bool = False, shortest_edge: Fraction | None = None
) -> Merged:
    """The coordinates x0, y0, x1, y1, x0, ... of rectangles, without the noise between them.

    Exact ones stay, and so do all if nothing is amiss. Cutting draws sides on through the domain,
    so with `will_cut` those far apart are merged too. With `shortest_edge`, the coordinates are
    x, y, x, ... of the vertices of a polygon, which is always cut.

    >>> from exactsat.mesh.element import read_coordinate
    >>> merged = without_noise([*map(read_coordinate, [0, 0, 0.3, 1, 0.1 + 0.2, 0, 1, 1])])
    >>> merged.coordinates[2].value, merged.coordinates[4].value
    (Fraction(3, 10), Fraction(3, 10))
    """
    if shortest_edge is not None:
        merged = _along_axes(given, shortest_edge)
    else:
        merged = _at_contacts(given)
        if will_cut:
            size = min(abs(x.value - merged[side ^ 2].value) for side, x in enumerate(merged))
            merged = _along_axes(merged, size)
    return Merged(merged, _moves(given, merged, is_polygon=shortest_edge is not None))


def _at_contacts(coordinates: list[Coordinate]) -> list[Coordinate]:
    """A tolerance is far less than half of its element, so no chain joins two sides of one."""
    sides = Sides(coordinates)
    lines = _join_sides(sides)
    line_of = [0] * len(coordinates)
    for number, line in enumerate(lines):
        for side in line.sides:
            line_of[side] = number
    values = [_value_of(line, sides, coordinates) for line in lines]
    slacks = [END_SLACK * (line.high - line.low) * sides.unit for line in lines]
    values = _centred(values, slacks, _halvings(sides, lines, line_of, values))
    return [Coordinate(values[line], x.bits) for line, x in zip(line_of, coordinates, strict=True)]


def _along_axes(coordinates: list[Coordinate], size: Fraction) -> list[Coordinate]:
    axes = [_along_axis(set(coordinates[axis::2]), size) for axis in (0, 1)]
    return [Coordinate(axes[side % 2][x], x.bits) for side, x in enumerate(coordinates)]


def _along_axis(coordinates: set[Coordinate], size: Fraction) -> dict[Coordinate, Fraction]:
    """One value for the floats within the noise of `size`, however far apart their sides lie."""
    groups: list[list[Coordinate]] = []
    reach = None
    for x in sorted(coordinates):
        slack = tolerance_of(x, size)
        if reach is None or x.value - slack > reach:
            groups.append([])
            reach = x.value + slack
        groups[-1].append(x)
    merged: dict[Coordinate, Fraction] = {}
    for group in groups:
        common = simplest([x.value for x in group if x.bits == EXACT] or [x.value for x in group])
        merged |= {x: x.value if x.bits == EXACT else common for x in group}
    return merged


def _moves(given: list[Coordinate], merged: list[Coordinate], is_polygon: bool) -> str | None:
    moved = [side for side, x in enumerate(merged) if x.value != given[side].value]
    if not moved:
        return None
    side = max(moved, key=lambda side: abs(merged[side].value - given[side].value))
    old, new = given[side].value, merged[side].value
    # The two ends of a polygon's edge share a coordinate, which counts once.
    count = len({(side % 2, given[side]) for side in moved} if is_polygon else moved)
    place = f" (in elements[{side // 4}], {'xy'[side % 2]} = {shown(old)} became {shown(new)})"
    return (
        f"merged coordinates that differ only by rounding: {count} moved, by at most "
        f"{float(abs(new - old)):.1e}{'' if is_polygon else place}"
    )


def tolerance_of(coordinate: Coordinate, size: Fraction) -> Fraction:
    """How far noise may have moved a coordinate of something of this size."""
    if coordinate.bits == EXACT or size <= 0:
        return Fraction(0)
    unit = size / 2**_UNIT_BITS
    return _tolerance(2**_UNIT_BITS, coordinate.value // unit, coordinate.bits) * unit


def simplest(values: Iterable[Fraction]) -> Fraction:
    """0.3 before 0.30000000000000004."""
    return min(values, key=lambda value: (value.denominator, abs(value.numerator)))


def _tolerance(size: int, position: int, bits: int) -> int:
    return max(size // NOISE, min(rounding_error(size, position, bits), size // LARGEST_GAP))


def _join_sides(sides: Sides) -> list[_Line]:
    """Join the nearest pairs first, as long as one position suits all the sides of a line."""
    lines = []
    for side, (position, bits) in enumerate(zip(sides.positions, sides.bits, strict=True)):
        slack = 0 if bits == EXACT else _tolerance(sides.size(side), position, bits)
        lines.append(_Line([side], position - slack, position + slack))
    for _, side, other in sorted(sides.near_pairs(range(len(lines)), _tolerance)):
        long, short = lines[side], lines[other]
        if long is short or long.low > short.high or short.low > long.high:
            continue
        if len(long.sides) < len(short.sides):
            long, short = short, long
        long.low, long.high = max(long.low, short.low), min(long.high, short.high)
        long.sides += short.sides
        for joined in short.sides:
            lines[joined] = long
    return [line for side, line in enumerate(lines) if line.sides[0] == side]


def _value_of(line: _Line, sides: Sides, coordinates: Sequence[Coordinate]) -> Fraction:
    """The simplest given coordinate that suits the whole line."""
    suitable = [
        coordinates[s].value for s in line.sides if line.low <= sides.positions[s] <= line.high
    ]
    if not suitable:
        return (line.low + line.high) // 2 * sides.unit
    return simplest(suitable)


def _halvings(
    sides: Sides, lines: list[_Line], line_of: list[int], values: list[Fraction]
) -> list[Halving]:
    """The lines through the ends and the node of each side with one node near its centre.

    The longest come first, as the nodes of the shorter ones depend on them.
    """
    positions = [value // sides.unit for value in values]
    bits = [min(sides.bits[side] for side in line.sides) for line in lines]
    spans: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for side, number in enumerate(line_of):
        first, last = ends_of(side)
        spans[number].add((line_of[first], line_of[last]))
    lengths = {}
    for along in spans.values():
        crossings = sorted({(positions[end], end) for span in along for end in span})
        for start, end in along:
            place = bisect_left(crossings, (positions[start], start))
            if [number for _, number in crossings[place + 2 : place + 3]] != [end]:
                continue
            position, middle = crossings[place + 1]
            length = positions[end] - positions[start]
            error = rounding_error(length, position, min(bits[start], bits[middle], bits[end]))
            if abs(position - positions[start] - length // 2) <= max(length // NOISE, error):
                lengths[Halving(start, middle, end)] = length
    return sorted(lengths, key=lambda halving: (-lengths[halving], halving))


def _centred(
    values: list[Fraction], slacks: Sequence[Fraction], halvings: Sequence[Halving]
) -> list[Fraction]:
    """The lines' coordinates, changed to satisfy the halvings that exact lines do not forbid.

    An edge's end may lie on another node's line, so they are solved together, by elimination.
    A line with no slack is exact, and stays. The node's own line moves if it can. Otherwise
    another does, within its slack; if that is too little, nothing moves.
    """
    if all(2 * values[middle] == values[start] + values[end] for start, middle, end in halvings):
        return values
    solved: dict[int, Combination] = {}
    for start, middle, end in halvings:
        equation = _expanded({start: Fraction(1), middle: Fraction(-2), end: Fraction(1)}, solved)
        movable = [line for line in equation if slacks[line]]
        if movable:
            pivot = max(movable, key=lambda k: (k == middle, abs(equation[k]) * slacks[k]))
            factor = -equation.pop(pivot)
            solved[pivot] = {line: weight / factor for line, weight in equation.items()}
    result, middles = list(values), {halving.middle for halving in halvings}
    for line in reversed(solved):  # Each depends only on lines solved later, or never.
        result[line] = sum((w * result[k] for k, w in solved[line].items()), Fraction(0))
        if line not in middles and abs(result[line] - values[line]) > slacks[line]:
            return values
    return result


def _expanded(combination: Combination, solved: dict[int, Combination]) -> Combination:
    """The same sum in terms of the lines that are not solved for."""
    while not solved.keys().isdisjoint(combination):
        total: Combination = defaultdict(Fraction)
        for line, weight in combination.items():
            for other, share in solved.get(line, {line: 1}).items():
                total[other] += weight * share
        combination = {line: weight for line, weight in total.items() if weight}
    return combination
