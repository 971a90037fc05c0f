"""One named constant, fully specified and checked."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from exactsat.arithmetic.arguments import read_integer
from exactsat.arithmetic.radicals import real_text
from exactsat.arithmetic.rules import means_infinity, read_degree, read_r
from exactsat.errors import InputError, quoted
from exactsat.forms.constants.definitions import DEFINITIONS, pressure_gap
from exactsat.forms.constants.vertices import (
    DIMENSIONS,
    USUAL_NAMES,
    element_of,
    in_words,
    read_vertices,
)
from exactsat.forms.elements import Element, Point
from exactsat.forms.extrema import read_problem
from exactsat.forms.solving import Problem
from exactsat.forms.unknowns import MAX_DEGREE


@dataclass(frozen=True)
class Request:
    """A box may have two corners for `vertices`. `degrees` is (p,), (p, q, r), or () over H¹."""

    name: str
    shape: str
    vertices: tuple[Point, ...]
    degrees: tuple[int, ...]
    facet: int | None = None

    @property
    def element(self) -> Element:
        return element_of(self.shape, self.vertices)

    def fields(self) -> dict[str, Any]:
        """The JSON fields that name it."""
        vertices = [list(map(real_text, point)) for point in self.vertices]
        fields = {"constant": self.name, "element": self.shape, "vertices": vertices}
        degrees = {"p": None} | dict(zip("pqr", self.degrees, strict=False))
        return fields | degrees | {"definition": self.definition(), "facet": self.facet}

    def problem(self) -> Problem:
        definition, element = DEFINITIONS[self.name], self.element
        facet = [] if self.facet is None else [element.facets[self.facet]]
        return read_problem(definition.ratio(element, *self.degrees, *facet), definition.is_infimum)

    def definition(self, in_general: bool = False) -> str:
        """In words, with these degrees or with their letters."""
        definition, element = DEFINITIONS[self.name], self.element
        gap = pressure_gap(element)
        degrees: dict[str, Any] = dict(zip("pqr", self.degrees, strict=False))
        degrees["w"] = degrees.get("p", 0) - gap
        if in_general:
            degrees = {"p": "p", "q": "q", "r": "r", "w": f"(p-{gap})"}
        letter = "P" if element.is_simplex else "Q"
        spaces = definition.spaces.format_map({k: f"{letter}_{n}" for k, n in degrees.items()})
        words = f"{definition.formula} over {spaces}"
        if self.facet is not None:
            words = re.sub("∂T|each facet", "F", words) + f", where F is facet {self.facet}"
        return f"{words}, in L² norms on {in_words(self.shape, self.vertices)}"


def read_name(name: Any) -> str:
    return _read_choice(name, "constant", DEFINITIONS)


def read_request(
    name: Any, shape: Any, p: Any, q: Any, r: Any, vertices: Any, facet: Any = None
) -> Request:
    name = read_name(name)
    shape = _read_choice(USUAL_NAMES.get(str(shape).strip().lower(), shape), "element", DIMENSIONS)
    element = element_of(shape, points := read_vertices(vertices, shape))
    degrees = _read_degrees(name, p, q, r)
    if facet is not None:
        require_facet(name)
        facet = read_integer(facet, "the facet", 0, len(element.facets) - 1)
    if degrees and degrees[0] < (least := DEFINITIONS[name].least_p(element)):
        raise InputError(
            f"{name} on the {shape} needs p >= {least}: below that, its space is empty"
        )
    least = max(element._shape.factors) + 1
    if name == "saturation" and degrees[1] < least:
        raise InputError(
            f"saturation on the {shape} needs q >= {least}, not {degrees[1]}: below that, "
            "its space is empty, as only 0 vanishes on the boundary"
        )
    return Request(name, shape, points, degrees, facet)


def _read_choice(given: Any, what: str, choices: Iterable[str]) -> str:
    text = given.strip().lower() if isinstance(given, str) else ""
    if (text := text.replace("_", "-").replace("é", "e")) not in choices:
        raise InputError(f"unknown {what} {quoted(given)}; choose from {', '.join(choices)}")
    return text


def require_facet(name: str) -> None:
    if not DEFINITIONS[name].takes_facet:
        takers = ", ".join(x for x, definition in DEFINITIONS.items() if definition.takes_facet)
        raise InputError(f"{name} has no facet; one belongs to {takers}")


def require_degree(name: str, p: Any) -> None:
    """A constant over polynomials needs one, and one over H¹ takes none."""
    if DEFINITIONS[name].is_over_h1 and p is not None:
        raise InputError(f"{name} is a constant over all of H1, and takes no degree")
    if not DEFINITIONS[name].is_over_h1 and p is None:
        raise InputError(f"{name} needs the degree p, as in -p 4")


def _read_degrees(name: str, p: Any, q: Any, r: Any) -> tuple[int, ...]:
    require_degree(name, p)
    if p is None:
        require_degree(name, r if q is None else q)
        return ()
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
