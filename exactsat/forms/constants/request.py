"""One named constant, fully specified and checked."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from exactsat.arithmetic.arguments import read_integer
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rules import means_infinity, read_degree, read_r
from exactsat.errors import InputError, quoted
from exactsat.forms.constants.definitions import DEFINITIONS, pressure_gap
from exactsat.forms.elements import Box, Element, Point, Simplex, read_numbers
from exactsat.forms.extrema import read_problem
from exactsat.forms.solving import Problem
from exactsat.forms.unknowns import MAX_DEGREE

DIMENSIONS = {"interval": 1, "triangle": 2, "square": 2, "tetrahedron": 3, "cube": 3}
_USUAL_NAMES = {"quad": "square", "quadrilateral": "square", "tet": "tetrahedron"}
_USUAL_NAMES |= {"hex": "cube", "hexahedron": "cube"}
_SIMPLICES = ("triangle", "tetrahedron")
_MOST_VERTICES = 9


@dataclass(frozen=True)
class Request:
    """A box has two opposite corners for `vertices`. `degrees` is (p,), or (p, q, r)."""

    name: str
    shape: str
    vertices: tuple[Point, ...]
    degrees: tuple[int, ...]

    @property
    def element(self) -> Element:
        if self.shape in _SIMPLICES:
            return Simplex(*self.vertices)
        return Box(*map(sorted, zip(*self.vertices, strict=True)))

    def fields(self) -> dict[str, Any]:
        """The JSON fields that name it."""
        vertices = [list(map(exact_text, point)) for point in self.vertices]
        fields = {"constant": self.name, "element": self.shape, "vertices": vertices}
        degrees = dict(zip("pqr", self.degrees, strict=False))
        return fields | degrees | {"definition": self.definition()}

    def problem(self) -> Problem:
        definition = DEFINITIONS[self.name]
        return read_problem(definition.ratio(self.element, *self.degrees), definition.is_infimum)

    def definition(self, in_general: bool = False) -> str:
        """In words, with these degrees or with their letters."""
        definition, element = DEFINITIONS[self.name], self.element
        gap = pressure_gap(element)
        degrees: dict[str, Any] = dict(zip("pqr", self.degrees, strict=False))
        degrees["w"] = degrees["p"] - gap
        if in_general:
            degrees = {"p": "p", "q": "q", "r": "r", "w": f"(p-{gap})"}
        letter = "P" if element.is_simplex else "Q"
        spaces = definition.spaces.format_map({k: f"{letter}_{n}" for k, n in degrees.items()})
        return f"{definition.formula} over {spaces}, in L² norms on {self._element_in_words()}"

    def _element_in_words(self) -> str:
        if self.shape in _SIMPLICES:
            points = (f"({', '.join(map(exact_text, point))})" for point in self.vertices)
            return f"the {self.shape} T with the vertices {', '.join(points)}"
        ranges = map(sorted, zip(*self.vertices, strict=True))
        return "T = " + " × ".join(f"[{', '.join(map(exact_text, ends))}]" for ends in ranges)


def read_name(name: Any) -> str:
    return _read_choice(name, "constant", DEFINITIONS)


def read_request(name: Any, shape: Any, p: Any, q: Any, r: Any, vertices: Any) -> Request:
    name = read_name(name)
    shape = _read_choice(_USUAL_NAMES.get(str(shape).strip().lower(), shape), "element", DIMENSIONS)
    request = Request(name, shape, _read_vertices(vertices, shape), _read_degrees(name, p, q, r))
    if request.degrees[0] < (least := DEFINITIONS[name].least_p(request.element)):
        raise InputError(
            f"{name} on the {shape} needs p >= {least}: below that, its space is empty"
        )
    least = DIMENSIONS[shape] + 1 if shape in _SIMPLICES else 2
    if name == "saturation" and request.degrees[1] < least:
        raise InputError(
            f"saturation on the {shape} needs q >= {least}, not {request.degrees[1]}: below that, "
            "its space is empty, as only 0 vanishes on the boundary"
        )
    return request


def _read_choice(given: Any, what: str, choices: Iterable[str]) -> str:
    text = given.strip().lower().replace("_", "-") if isinstance(given, str) else None
    if text is None or text not in choices:
        raise InputError(f"unknown {what} {quoted(given)}; choose from {', '.join(choices)}")
    return text


def _read_vertices(given: Any, shape: str) -> tuple[Point, ...]:
    d = DIMENSIONS[shape]
    if given is None and shape in _SIMPLICES:
        given = [[int(k == j) for k in range(d)] for j in range(-1, d)]
    elif given is None:
        given = [[-1] * d, [1] * d]
    elif isinstance(given, str):
        given = _split_points(given)
    is_list = isinstance(given, Iterable) and not isinstance(given, Mapping | bytes)
    listed = list(islice(given, _MOST_VERTICES)) if is_list else []
    count = d + 1 if shape in _SIMPLICES else 2
    points = tuple(read_numbers(point, "a vertex") for point in listed if len(listed) == count)
    if {*map(len, points)} != {d}:
        what = f"{count} vertices" if shape in _SIMPLICES or d == 1 else "two opposite corners"
        example = ";".join(",".join(map(str, point)) for point in _read_vertices(None, shape))
        raise InputError(f"the {shape} takes {what}, as in '{example}'")
    return points


def _split_points(text: str) -> list[list[str]]:
    """From '0,0;2,1', or with each point in round brackets. [0,2] might be a range, so it stays."""
    points = re.split(r";|(?<=\))\s*,\s*(?=\()", text.strip().rstrip(";"))
    return [re.sub(r"^\((.*)\)$", r"\1", point.strip()).split(",") for point in points]


def _read_degrees(name: str, p: Any, q: Any, r: Any) -> tuple[int, ...]:
    p = read_integer(p, "p", 0, MAX_DEGREE)
    if name != "saturation":
        if q is not None or r is not None:
            raise InputError(f"q and r belong to saturation; {name} has only p")
        return (p,)
    if q is None:
        raise InputError("saturation needs q, a degree or a rule such as 2p")
    for letter, rule in (("q", q), ("r", r)):
        if means_infinity(rule):
            raise InputError(f"{letter} must be finite; on rectangles, `certify A5` takes r = inf")
    q = read_degree(q, "q", high=MAX_DEGREE, p=p)
    return p, q, int(read_r("2q" if r is None else r, MAX_DEGREE, p=p, q=q))
