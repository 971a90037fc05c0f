"""The result for one patch type."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.mesh.types import PatchType


@dataclass(frozen=True, repr=False)
class PatchConstant(Enclosure):
    """An enclosure of the saturation constant S of one whole refined patch.

    `all_degrees` bounds S for all p >= 2 and all r, if q came from a rule that has such a bound.
    """

    __module__ = "exactsat"

    patch: PatchType
    p: int
    q: int
    r: int
    all_degrees: Fraction | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<S({self.patch.label}, p={self.p}, q={self.q}, r={self.r}) = {self}>"

    def _latex_name(self) -> str:
        return rf"S_{{\text{{{self.patch.label}}}}}({self.p}, {self.q}, {self.r})"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one entry of `exactsat patches -p`."""
        degrees = {"p": self.p, "q": self.q, "r": self.r}
        bound = {"all_degrees": self.all_degrees and exact_text(self.all_degrees)}
        return self.patch.to_dict() | degrees | super().to_dict() | bound
