"""A named shape and the vertices that a user gives for it, as an element."""

import re
from collections.abc import Iterable, Mapping
from itertools import accumulate, islice
from typing import Any

from exactsat.arithmetic.lists import split_at_commas
from exactsat.arithmetic.radicals import real_text
from exactsat.errors import InputError
from exactsat.forms.elements import Box, Parallelotope, Prism, Simplex, listed, moved, read_numbers
from exactsat.forms.geometry import Element, Point

DIMENSIONS = {"interval": 1, "triangle": 2, "square": 2, "tetrahedron": 3, "cube": 3, "prism": 3}
USUAL_NAMES = {"quad": "square", "quadrilateral": "square", "parallelogram": "square"}
USUAL_NAMES |= {"hex": "cube", "hexahedron": "cube", "parallelepiped": "cube"}
USUAL_NAMES |= {"tet": "tetrahedron", "wedge": "prism"}
SIMPLICES = ("triangle", "tetrahedron")

_COUNTS = {"interval": [2], "triangle": [3], "tetrahedron": [4], "prism": [6]}
_COUNTS |= {"square": [2, 4], "cube": [2, 8]}
_AFFINE_NAMES = {"square": "parallelogram", "cube": "parallelepiped"}
_GMSH_ORDER = (0, 1, 3, 2, 4, 5, 7, 6)  # Around the bottom, and then around the top.
_MOST_VERTICES = 9


def element_of(shape: str, vertices: tuple[Point, ...]) -> Element:
    if shape in SIMPLICES:
        return Simplex(*vertices)
    if len(vertices) == 2:
        return Box(*map(sorted, zip(*vertices, strict=True)))
    origin = vertices[0]
    element: Element
    order: Iterable[int]
    if shape == "prism":
        element, order = Prism(vertices[:3], moved(vertices[3], origin, -1)), range(6)
    else:
        edges = (moved(vertices[k], origin, -1) for k in (1, 3, 4)[: DIMENSIONS[shape]])
        element, order = Parallelotope(origin, *edges), _GMSH_ORDER
    for given, number in zip(vertices, order, strict=False):
        if given != element.vertices[number]:
            raise InputError(
                f"in Gmsh's order, the {_AFFINE_NAMES.get(shape, shape)} has the corner "
                f"{listed([element.vertices[number]])}, not {listed([given])}; an element that is "
                "not affine has rational integrands, which are not covered"
            )
    return element


def in_words(shape: str, vertices: tuple[Point, ...]) -> str:
    if len(vertices) > 2:
        return f"the {_AFFINE_NAMES.get(shape, shape)} T with the vertices {listed(vertices)}"
    ranges = map(sorted, zip(*vertices, strict=True))
    return "T = " + " × ".join(f"[{', '.join(map(real_text, ends))}]" for ends in ranges)


def read_vertices(given: Any, shape: str) -> tuple[Point, ...]:
    d = DIMENSIONS[shape]
    if given is None:
        given = _default_vertices(shape)
    elif isinstance(given, str):
        given = _split_points(given)
    is_list = isinstance(given, Iterable) and not isinstance(given, Mapping | bytes)
    found = list(islice(given, _MOST_VERTICES)) if is_list else []
    points = tuple(read_numbers(x, "a vertex") for x in found if len(found) in _COUNTS[shape])
    if {*map(len, points)} != {d}:
        *corners, count = _COUNTS[shape]
        what = "two opposite corners" if corners else f"{count} vertices"
        example = ";".join(",".join(map(str, point)) for point in _default_vertices(shape))
        others = f", or all {count} in Gmsh's order" * len(corners)
        raise InputError(f"the {shape} takes {what}, as in '{example}'{others}")
    return points


def _default_vertices(shape: str) -> list[list[int]]:
    d = DIMENSIONS[shape]
    if shape == "prism":
        return [[*point, z] for z in (0, 1) for point in _default_vertices("triangle")]
    if shape in SIMPLICES:
        return [[int(k == j) for k in range(d)] for j in range(-1, d)]
    return [[-1] * d, [1] * d]


def _split_points(text: str) -> list[list[str]]:
    """From '0,0;2,1', or with each point in round brackets. [0,2] might be a range, so it stays."""
    points: list[list[str]] = []
    for chunk in text.strip().rstrip(";").split(";"):
        items = split_at_commas(chunk)
        inside = [item[1:-1] for item in items if _is_in_brackets(item)]
        is_list = len(inside) == len(items) and (
            ";" not in text or "," in inside[0] or not items[1:]
        )
        points += map(split_at_commas, inside) if is_list else [items]
    return points


def _is_in_brackets(text: str) -> bool:
    depths = accumulate((letter == "(") - (letter == ")") for letter in text[:-1])
    return bool(re.fullmatch(r"\(.*\)", text)) and 0 not in depths
