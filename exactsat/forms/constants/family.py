"""The named constants, as families of quantities."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, Undecided
from exactsat.forms.constants.constant import Constant
from exactsat.forms.constants.definitions import DEFINITIONS
from exactsat.forms.constants.request import Request, read_request, require_facet
from exactsat.forms.constants.vertices import DIMENSIONS
from exactsat.forms.constants.words import words_of
from exactsat.forms.solving import DEFAULT_DIGITS, H1_DIGITS
from exactsat.quantities.family import Fields, Parameter, Quantity

_SIMPLEX = re.compile(r"on the (\w+) T with the vertices ((?:\((?:[^()]|\(\d+\))*\)[, ]*)+)\.")
_FACET = re.compile(r"is facet (\d+)")
_BOX = re.compile(r"on T ?= ?((?:\[[^\[\]]*\][^\[.]{0,9})+)\.")


@dataclass(frozen=True)
class NamedConstant(Quantity):
    request: Request

    least = Fraction(0)

    @classmethod
    def read(cls, **values: Any) -> Self:
        names = "element", "p", "q", "r", "vertices", "facet"
        return cls(read_request(cls.name, *map(values.get, names)))

    def fields(self) -> Fields:
        return {k: x for k, x in self.request.fields().items() if k != "facet" or x is not None}

    def key(self) -> Fields:
        return {
            name: x for name, x in self.fields().items() if name != "definition" and x is not None
        }

    def labels(self) -> dict[str, str]:
        """The vertices are in brackets, since a spreadsheet takes a leading minus for a formula."""
        points = (f"({','.join(point)})" for point in self.fields()["vertices"])
        labels = {name: x for name, x in super().labels().items() if name in self.key()}
        return labels | {"vertices": ";".join(points)}

    @classmethod
    def values_in(cls, record: Mapping[str, Any], caption: str) -> Fields:
        """The element and facet in the definition that `constant` prints below a table."""
        if facet := _FACET.search(caption):
            require_facet(cls.name)
        return cls._element_in(caption) | ({"facet": facet[1]} if facet else {})

    @staticmethod
    def _element_in(caption: str) -> Fields:
        if simplex := _SIMPLEX.search(caption):
            return {"element": simplex[1], "vertices": simplex[2].strip(", ")}
        if not (box := _BOX.search(caption)):
            if "norms on T" in caption or "with the vertices" in caption:
                raise InputError("the caption names an element, but not as `constant` writes it")
            return {}
        ranges = re.findall(r"\[(.*?), ?(.*?)\]", box[1])
        corners = ";".join(map(",".join, zip(*ranges, strict=True)))
        return {"element": ("interval", "square", "cube")[len(ranges[:3]) - 1], "vertices": corners}

    def approx_seconds(self, digits: int, is_local: bool = True) -> float:
        try:
            return self.request.problem().approx_seconds(digits)
        except InputError as refusal:
            where = "".join(f"at p = {p}, " for p in self.request.degrees[:1])
            raise InputError(f"{where}{refusal}") from None

    def enclose(self, digits: int) -> Constant:
        return Constant._proven(self.request, digits)

    def result(self, bounds: Enclosure, notes: Mapping[str, Any]) -> Constant:
        return Constant(bounds.lower, bounds.upper, bounds.digits, self.request)

    def _slips(self) -> Iterator[Fields]:
        """Another element comes with its own vertices."""
        return (
            {"vertices": None} | slip if "element" in slip else slip for slip in super()._slips()
        )

    def exact_square(self) -> Fraction | None:
        try:
            found = self.enclose(DEFAULT_DIGITS)
        except (InputError, Undecided):
            return None
        if found.lower == found.upper < math.inf:
            return Fraction(found.lower) ** 2
        return found._exact_square


class _OverH1(NamedConstant):
    """Each further digit needs a higher degree, and none is known to be rational."""

    digits_per_step = 2

    def first_digits(self, written: int) -> int:
        return min(written + 1, H1_DIGITS)

    def exact_square(self) -> Fraction | None:
        return None


def _elements() -> list[str]:
    return list(DIMENSIONS)


def _family_of(name: str) -> type[NamedConstant]:
    """With just the parameters that its definition takes."""
    definition = DEFINITIONS[name]
    parameters = {
        "element": Parameter("names", choices=_elements),
        "vertices": Parameter("text", ""),
    }
    if definition.takes_facet:
        parameters["facet"] = Parameter("numbers", "")
    if not definition.is_over_h1:
        parameters["p"] = Parameter("numbers")
    if name == "saturation":
        parameters |= {"q": Parameter("rules"), "r": Parameter("rules", "2q")}
    base = _OverH1 if definition.is_over_h1 else NamedConstant
    own = {"name": name, "words": words_of(name), "parameters": parameters, "__module__": __name__}
    return type(name.title().replace("-", ""), (base,), own)


FAMILIES = {name: _family_of(name) for name in DEFINITIONS}
# Pickles and io/families.py look for each in this module, as Trace, InfSup and so on.
globals().update({family.__name__: family for family in FAMILIES.values()})
