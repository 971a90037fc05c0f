"""The result that users get: a saturation coefficient with its proven enclosure."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.saturation.cell import Cell


@dataclass(frozen=True, repr=False)
class Coefficient(Enclosure):
    """An enclosure of the saturation coefficient S (never S²) of one problem.

    `reason` says why S is infinite or exactly 1, and is None otherwise. For an infinite S,
    `smallest_finite_q` is the least q at which it is finite for every r.
    """

    __module__ = "exactsat"

    problem: str
    p: int
    q: int
    r: int | float
    aspect: Fraction
    reason: str | None = None
    smallest_finite_q: int | None = None

    @classmethod
    def _of(
        cls, cell: Cell, lower: Fraction | float, upper: Fraction | float, digits: int, **more: Any
    ) -> Self:
        name = cell.problem.name
        return cls(lower, upper, digits, name, cell.p, cell.q, cell.r, cell.aspect, **more)

    def __repr__(self) -> str:
        shape = "" if self.aspect == 1 else f", aspect={self.aspect}"
        return f"<S({self.problem}, p={self.p}, q={self.q}, r={self.r}{shape}) = {self}>"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of `exactsat certify`."""
        r = self.r if isinstance(self.r, int) else "inf"
        cell = {"problem": self.problem, "p": self.p, "q": self.q, "r": r}
        notes = {"reason": self.reason, "smallest_finite_q": self.smallest_finite_q}
        given = {name: note for name, note in notes.items() if note is not None}
        return cell | {"aspect": exact_text(self.aspect)} | super().to_dict() | given

    def _latex_name(self) -> str:
        shape = "" if self.aspect == 1 else rf";\ \text{{aspect }} {self.aspect}"
        degrees = f"{self.p}, {self.q}, {self.r}".replace("inf", r"\infty")
        return rf"S_{{\text{{{self.problem}}}}}({degrees}{shape})"
