"""The six named constants, as families of quantities."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, Self

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, Undecided
from exactsat.forms.constants.constant import Constant
from exactsat.forms.constants.request import DIMENSIONS, Request, read_request
from exactsat.forms.constants.words import words_of
from exactsat.forms.solving import DEFAULT_DIGITS
from exactsat.quantities.family import Fields, Parameter, Quantity

_SIMPLEX = re.compile(r"on the (\w+) T with the vertices ((?:\([^()]*\)[, ]*)+)\.")
_BOX = re.compile(r"on T ?= ?((?:\[[^\[\]]*\][^\[.]{0,9})+)\.")


@dataclass(frozen=True)
class NamedConstant(Quantity):
    request: Request

    least = Fraction(0)
    parameters: ClassVar[Mapping[str, Parameter]] = {
        "element": Parameter("names", choices=lambda: list(DIMENSIONS)),
        "vertices": Parameter("text", ""),
        "p": Parameter("numbers"),
    }

    def __init_subclass__(cls) -> None:
        cls.words = words_of(cls.name)

    @classmethod
    def read(cls, **values: Any) -> Self:
        return cls(read_request(cls.name, *map(values.get, ("element", "p", "q", "r", "vertices"))))

    def fields(self) -> Fields:
        return self.request.fields()

    def key(self) -> Fields:
        return {name: x for name, x in self.fields().items() if name != "definition"}

    def labels(self) -> dict[str, str]:
        """The vertices are in brackets, since a spreadsheet takes a leading minus for a formula."""
        points = (f"({','.join(point)})" for point in self.fields()["vertices"])
        return super().labels() | {"vertices": ";".join(points)}

    @classmethod
    def values_in(cls, record: Mapping[str, Any], caption: str) -> Fields:
        """The element in the definition that `constant` prints below a table."""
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
            raise InputError(f"at p = {self.request.degrees[0]}, {refusal}") from None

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


def member_for(request: Request) -> NamedConstant:
    return next(x for x in NamedConstant.__subclasses__() if x.name == request.name)(request)
