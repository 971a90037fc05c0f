"""A conforming mesh of a region, with elements near to squares."""

from collections import defaultdict
from fractions import Fraction
from itertools import count

from exactsat.mesh.element import Element
from exactsat.mesh.regions import Region
from exactsat.messages import remark

ELEMENT_BUDGET = 3000  # Cutting may add this many; past it, longer elements are accepted.
_ASPECT_WORTH_A_REMARK = 16


def near_squares(region: Region) -> list[Element]:
    """Elements of degree 1, at most twice as long as wide if the budget allows it."""
    rectangles = region.rectangles()
    for doublings in count(1):
        if (elements := _cut_to_aspect(rectangles, 2**doublings)) is not None:
            break
    assert elements is not None
    if 2**doublings >= _ASPECT_WORTH_A_REMARK:
        remark(
            f"the domain has features so narrow that some elements stay up to {2**doublings} times "
            "as long as wide, which costs unknowns and time"
        )
    return sorted(elements, key=lambda element: (element.y0, element.x0))


def _cut_to_aspect(elements: list[Element], aspect: int) -> list[Element] | None:
    """Cut columns and rows in turn. No cut goes below the shortest side, so this ends."""
    most = len(elements) + ELEMENT_BUDGET
    while True:
        before = len(elements)
        for _ in "xy":
            if (cut := _cut_columns(elements, aspect, most)) is None:
                return None
            elements = [Element(y0, x0, y1, x1, 1) for x0, y0, x1, y1, _ in cut]
        if len(elements) == before:
            return elements


def _cut_columns(elements: list[Element], aspect: int, most: int) -> list[Element] | None:
    """Each column in equal parts, if one of its elements is too wide. None past `most` in all."""
    cut: list[Element] = []
    for column in _columns(elements):
        ratio: Fraction = column[0].width / min(element.height for element in column)
        parts = 2 * ratio // aspect if ratio > aspect else 1
        if len(cut) + parts * len(column) > most:
            return None
        x0, width = column[0].x0, column[0].width / parts
        for element in column:
            cut += (
                element._replace(x0=x0 + k * width, x1=x0 + (k + 1) * width) for k in range(parts)
            )
    return cut


def _columns(elements: list[Element]) -> list[list[Element]]:
    """The stacks of elements that lie on each other. A cut must go through a whole stack."""
    stacks: dict[tuple[Fraction, Fraction], list[list[Element]]] = defaultdict(list)
    for element in sorted(elements, key=lambda element: element.y0):
        found = stacks[element.x0, element.x1]
        if not found or found[-1][-1].y1 != element.y0:
            found.append([])
        found[-1].append(element)
    return [stack for found in stacks.values() for stack in found]
