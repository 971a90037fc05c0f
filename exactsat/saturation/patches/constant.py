"""The result for one patch type."""

from dataclasses import dataclass
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.mesh.types import PatchType


@dataclass(frozen=True, repr=False)
class PatchConstant(Enclosure):
    """lower <= S <= upper for the saturation constant S of one whole refined patch."""

    __module__ = "exactsat"

    patch: PatchType
    p: int
    q: int
    r: int

    def __repr__(self) -> str:
        return f"<S({self.patch.label}, p={self.p}, q={self.q}, r={self.r}) = {self}>"

    def _latex_name(self) -> str:
        return rf"S_{{\text{{{self.patch.label}}}}}({self.p}, {self.q}, {self.r})"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one entry of `exactsat patches -p`."""
        return self.patch.to_dict() | {"p": self.p, "q": self.q, "r": self.r} | super().to_dict()
