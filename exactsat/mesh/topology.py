"""How the elements of a mesh meet, and the refusal of meshes that are not 1-irregular.

Coordinates are replaced by their ranks, so that nearly all the work is on small integers.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from functools import cache, cached_property

from exactsat.errors import InputError
from exactsat.mesh.element import Element, Point
from exactsat.messages import track

Node = tuple[int, int]
Segment = tuple[Node, Node]  # With the lower or left end first.

# The corners of an element are numbered as in `Element.corners`. Its sides join these pairs.
SIDES = ((0, 1), (2, 3), (0, 2), (1, 3))


class Topology:
    """The incidences of a valid mesh.

    corners[e]: the four nodes of element e.
    around[node][c]: the element that has the node as its corner c, or None.
    users[segment]: the one or two elements that have exactly this side.
    middles[segment]: the node that hangs on this side; masters[node] is the converse.
    levels[e]: one more across each hanging node, and equal across each whole side.
    roots: the first element of each part of the domain. Parts share no side.
    """

    def __init__(self, elements: Sequence[Element]) -> None:
        self.elements = elements
        self.xs, x_ranks = _ranked([x for e in elements for x in (e.x0, e.x1)])
        self.ys, y_ranks = _ranked([y for e in elements for y in (e.y0, e.y1)])
        boxes = zip(x_ranks[::2], y_ranks[::2], x_ranks[1::2], y_ranks[1::2], strict=True)
        self.corners = [((i0, j0), (i1, j0), (i0, j1), (i1, j1)) for i0, j0, i1, j1 in boxes]
        self._refuse_overlaps()
        self.around: dict[Node, list[int | None]] = {}
        self.users: dict[Segment, list[int]] = {}
        for index, corners in enumerate(track(self.corners, "mesh")):
            for c, node in enumerate(corners):
                self.around.setdefault(node, [None] * 4)[c] = index
            for side in self.sides(index):
                self.users.setdefault(side, []).append(index)
        self.middles = self._find_hanging_nodes()
        self.masters = {node: segment for segment, node in self.middles.items()}
        self.levels, self.roots = self._assign_levels()

    def carrying(self, elements: Sequence[Element]) -> "Topology":
        """The same incidences, shared, for the same rectangles with other degrees."""
        other = copy(self)
        other.elements = elements
        return other

    @cached_property
    def dimensions(self) -> tuple[list[tuple[Fraction, Fraction]], list[int]]:
        """The distinct pairs (width, height), and the place of each element's among them."""
        x_gap = cache(lambda start, end: self.xs[end] - self.xs[start])
        y_gap = cache(lambda start, end: self.ys[end] - self.ys[start])
        widths, columns = _ranked([x_gap(low[0], high[0]) for low, _, _, high in self.corners])
        heights, rows = _ranked([y_gap(low[1], high[1]) for low, _, _, high in self.corners])
        found: dict[tuple[int, int], int] = {}
        places = [found.setdefault(pair, len(found)) for pair in zip(columns, rows, strict=True)]
        return [(widths[column], heights[row]) for column, row in found], places

    def point(self, node: Node) -> Point:
        return self.xs[node[0]], self.ys[node[1]]

    def sides(self, index: int) -> list[Segment]:
        """Bottom, top, left and right."""
        corners = self.corners[index]
        return [(corners[start], corners[end]) for start, end in SIDES]

    def master_of(self, side: Segment) -> Segment:
        """The coarser neighbour's side of which this is a half, or else the side itself."""
        for end, other in (side, side[::-1]):
            if other in (master := self.masters.get(end, ())):
                return master  # type: ignore[return-value]
        return side

    def is_boundary(self, side: Segment) -> bool:
        """Whether no element lies across this side, of whatever size."""
        is_whole = side not in self.middles and self.master_of(side) == side
        return is_whole and len(self.users[side]) == 1

    def halves(self, side: Segment) -> list[Segment]:
        """The two sides of finer neighbours that make up this one, if there are such."""
        middle = self.middles.get(side)
        return [] if middle is None else [(side[0], middle), (middle, side[1])]

    def neighbours(self, index: int) -> list[tuple[int, int]]:
        """Each element across a side, with how many levels finer it is."""
        found = []
        for side in self.sides(index):
            if len(users := self.users[side]) == 2:
                found.append((sum(users) - index, 0))
            elif (master := self.master_of(side)) != side:
                found.append((self.users[master][0], -1))
            else:
                found.extend((self.users[half][0], 1) for half in self.halves(side))
        return found

    def _named(self, index: int) -> str:
        return f"elements[{index}] = {self.elements[index]}"

    def _refuse_overlaps(self) -> None:
        """Sweep from left to right, keeping the elements under the line in order of height."""
        events = sorted(
            (corners[3 * (1 - opens)][0], opens, corners[0][1], corners[3][1], index)
            for index, corners in enumerate(self.corners)
            for opens in (0, 1)
        )
        active: list[tuple[int, int, int]] = []
        for _, opens, bottom, top, index in events:
            place = bisect_left(active, (bottom, top, index))
            if not opens:
                del active[place]
                continue
            for other_bottom, other_top, other in active[max(place - 1, 0) : place + 1]:
                if other_bottom < top and bottom < other_top:
                    raise InputError(f"{self._named(index)} overlaps {self._named(other)}")
            active.insert(place, (bottom, top, index))

    def _find_hanging_nodes(self) -> dict[Segment, Node]:
        lines: dict[tuple[int, int], list[Node]] = defaultdict(list)
        for node in sorted(self.around):
            lines[0, node[1]].append(node)
            lines[1, node[0]].append(node)
        middles = {}
        for (start, end), users in self.users.items():
            if end[0] - start[0] + end[1] - start[1] == 1:  # No rank lies between its ends.
                continue
            index = users[0]
            axis = int(start[0] == end[0])
            line = lines[axis, start[1 - axis]]
            inside = line[bisect_right(line, start) : bisect_left(line, end)]
            if len(inside) > 1:
                raise InputError(
                    f"{self._named(index)} has {len(inside)} hanging nodes on one edge, "
                    "but at most one is allowed; refine it"
                )
            if inside:
                first, middle, last = (self.point(node) for node in (start, inside[0], end))
                if 2 * middle[axis] != first[axis] + last[axis]:
                    raise InputError(
                        f"{self._named(index)} has a node hanging off-centre at "
                        f"({middle[0]}, {middle[1]}); it must halve the edge"
                    )
                middles[start, end] = inside[0]
        for (start, end), node in middles.items():
            if (start, node) not in self.users or (node, end) not in self.users:
                raise InputError(
                    f"{self._named(self.users[start, end][0])} has a hanging node, but the two "
                    "halves of that edge are not both whole edges of its neighbours; split it there"
                )
        return middles

    def _assign_levels(self) -> tuple[list[int], list[int]]:
        levels: dict[int, int] = {}
        roots = []
        for root in range(len(self.elements)):
            if root in levels:
                continue
            roots.append(root)
            levels[root], pending = 0, [root]
            while pending:
                index = pending.pop()
                for other, step in self.neighbours(index):
                    if other not in levels:
                        levels[other] = levels[index] + step
                        pending.append(other)
                    elif levels[other] != levels[index] + step:
                        raise InputError(
                            f"{self._named(other)} would be both finer and no finer than "
                            f"{self._named(index)}, as in a pinwheel; the mesh must come from a "
                            "regular one by red refinement"
                        )
        return [levels[index] for index in range(len(self.elements))], roots


def _ranked(values: list[Fraction]) -> tuple[list[Fraction], list[int]]:
    """The distinct values in order, and the place of each given one among them."""
    keys = [value.as_integer_ratio() for value in values]  # Far quicker to hash than a Fraction.
    distinct = sorted(dict(zip(keys, values, strict=True)).values())
    ranks = {value.as_integer_ratio(): rank for rank, value in enumerate(distinct)}
    return distinct, [ranks[key] for key in keys]
