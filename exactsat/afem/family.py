"""The energy ‖∇u‖² of the exact solution of -Δu = f, as a family of quantities."""

import hashlib
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Self

from exactsat.afem.entire import EntireLoad
from exactsat.afem.loads import PolynomialLoad, read_load
from exactsat.afem.search import Search
from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError
from exactsat.mesh import Mesh
from exactsat.mesh.regions import signed_corners
from exactsat.quantities.family import Content, Fields, Parameter, Quantity, Words

MAX_DIGITS = 24  # The search is in float64, and the energy has twice the digits of its error.
_USUAL_DIGITS = 12


def _content(domain: Mesh) -> tuple[str, Mesh]:
    """The corners determine the domain, however it is cut."""
    require_type(domain, Mesh, "the domain")
    corners = sorted(signed_corners(domain.elements).items())
    return _digest([(str(x), str(y), weight) for (x, y), weight in corners]), domain


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()


@dataclass(frozen=True)
class Energy(Quantity):
    domain: Content
    load: PolynomialLoad | EntireLoad
    load_text: str = field(compare=False)

    name = "energy"
    words = Words(
        "energy",
        r"\Vert\nabla u\Vert^2",
        "The energy ‖∇u‖² of the exact solution of -Δu = f with zero boundary values, where f is "
        "the load.",
        r"The energy $\|\nabla u\|^2$ of the exact solution of $-\Delta u = f$ with zero boundary "
        "values, where $f$ is the load.",
    )
    parameters = {"domain": Parameter("domain", content=_content), "load": Parameter("text", "1")}
    least = Fraction(0)
    digits_per_step = 3

    @classmethod
    def read(cls, **values: Any) -> Self:
        load = read_load(values["load"])
        if not isinstance(load, PolynomialLoad | EntireLoad):
            raise InputError("a Python function as load gives only an estimate; give a formula")
        return cls(values["domain"], load, " ".join(str(values["load"]).split()))

    def fields(self) -> Fields:
        return self.domain.fields("domain") | {"load": self.load_text}

    def _values(self) -> Fields:
        return self.labels() | {"domain": self.domain}

    def key(self) -> Fields:
        exact = self.load.terms if isinstance(self.load, PolynomialLoad) else self.load.tree
        return super().key() | {"load": _digest(exact)}

    def approx_seconds(self, digits: int, is_local: bool = True) -> float:
        if digits > MAX_DIGITS:
            raise InputError(f"{digits} digits of an energy are past the limit of {MAX_DIGITS}")
        Search(self.domain.value, self.load, 1)  # It checks the sizes and scales.
        return len(signed_corners(self.domain.value.elements)) * (digits / 12) ** 3

    def first_digits(self, written: int) -> int:
        return min(written + 2, _USUAL_DIGITS) if written else _USUAL_DIGITS

    def enclose(self, digits: int) -> Enclosure:
        return Search(self.domain.value, self.load, 1).enclose_energy(digits)
