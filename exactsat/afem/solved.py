"""What `solve` gives."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from exactsat.afem.approx.points import approx_value_at, approx_values_at, read_point
from exactsat.afem.history import ends_of
from exactsat.afem.solution import Solution
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.lists import is_single
from exactsat.mesh import Mesh


@dataclass(frozen=True, repr=False)
class Solved:
    """The result of `solve`: a solution v, with bounds on its error.

    `energy` encloses ‖∇u‖² for the exact solution u, and `error` ‖∇(u - v)‖ for `solution`.
    Unless `proven`, both are only estimates.
    """

    __module__ = "exactsat.afem"

    energy: Enclosure
    error: Enclosure
    proven: bool
    solution: Solution = field(compare=False)
    # The unknowns and the float bound of each reference on the way.
    _references: tuple[tuple[int, float], ...] = field(compare=False)
    _has_digits: bool = field(default=False, compare=False)  # Whether any were asked for.

    @property
    def mesh(self) -> Mesh:
        """The mesh that the search found."""
        return self.solution.mesh

    @property
    def elements(self) -> int:
        """The number of its elements."""
        return len(self.mesh)

    @property
    def dofs(self) -> int:
        """The number of unknowns."""
        return self.solution.dofs

    @property
    def max_degree(self) -> int:
        """The largest degree of an element."""
        return max(element.degree for element in self.mesh.elements)

    def approx_at(self, x: Any, y: Any) -> Any:
        """The computed solution at a point of the closed domain. Its error there is not proven.

        Arrays are broadcast against each other, and give an array with NaN outside the domain.
        """
        if is_single(x) and is_single(y):
            return approx_value_at(self.solution, read_point((x, y)))
        return approx_values_at(self.solution, x, y)

    def to_dict(self, points: Iterable[Any] = ()) -> dict[str, Any]:
        """The JSON fields of `exactsat solve`, with the values at these points."""
        fields: dict[str, Any] = {n: getattr(self, n) for n in ("elements", "dofs", "max_degree")}
        energy = self.energy.to_dict() if self._has_digits else ends_of(self.energy)
        fields |= {"energy": energy, "error": ends_of(self.error)}
        values = [
            {"x": exact_text(x), "y": exact_text(y), "approx": repr(self.approx_at(x, y))}
            for x, y in map(read_point, points)
        ]
        return fields | {"proven": self.proven, "points": values}

    def __repr__(self) -> str:
        kind, bound = "a proven" if self.proven else "an estimated", ends_of(self.error)["upper"]
        return f"<Solved with {self.dofs} unknowns, and {kind} error of at most {bound}>"
