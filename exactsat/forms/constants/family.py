"""The named constants, as families of quantities."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, Self

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, Undecided
from exactsat.forms.constants.constant import Constant
from exactsat.forms.constants.request import Request, read_request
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
    parameters: ClassVar[Mapping[str, Parameter]] = {
        "element": Parameter("names", choices=lambda: list(DIMENSIONS)),
        "vertices": Parameter("text", ""),
        "facet": Parameter("numbers", ""),
        "p": Parameter("numbers"),
    }

    def __init_subclass__(cls) -> None:
        cls.words = words_of(cls.name)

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
        facet = _FACET.search(caption)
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


class Trace(NamedConstant):
    name = "trace"


class Markov(NamedConstant):
    name = "markov"


class Supg(NamedConstant):
    name = "supg"


class Nitsche(NamedConstant):
    name = "nitsche"


class InfSup(NamedConstant):
    name = "inf-sup"


class Saturation(NamedConstant):
    name = "saturation"
    parameters = {
        **NamedConstant.parameters,
        "q": Parameter("rules"),
        "r": Parameter("rules", "2q"),
    }


class Penalty(NamedConstant):
    name = "penalty"


class _OverH1:
    """Each further digit needs a higher degree, and none is known to be rational."""

    parameters: ClassVar[Mapping[str, Parameter]] = {
        name: x for name, x in NamedConstant.parameters.items() if name != "p"
    }
    digits_per_step: ClassVar[int] = 2

    def first_digits(self, written: int) -> int:
        return min(written + 1, H1_DIGITS)

    def exact_square(self) -> Fraction | None:
        return None


class Poincare(_OverH1, NamedConstant):
    name = "poincare"


class Friedrichs(_OverH1, NamedConstant):
    name = "friedrichs"


class CrouzeixRaviart(_OverH1, NamedConstant):
    name = "crouzeix-raviart"


class Steklov(_OverH1, NamedConstant):
    name = "steklov"


def member_for(request: Request) -> NamedConstant:
    return next(x for x in NamedConstant.__subclasses__() if x.name == request.name)(request)
