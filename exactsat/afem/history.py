"""The steps of a run, with the enclosures that all of them together give."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import exactsat
from exactsat.afem.prove import ENERGY_DIGITS, Evidence, enclose_root, enclose_squared_error
from exactsat.afem.solution import Solution
from exactsat.arithmetic.enclosure import Enclosure, UnprovenNumber, unproven
from exactsat.arithmetic.intervals import Interval, subtract
from exactsat.mesh import Mesh

QUADRATURE_NOISE = Fraction(1, 10**13)  # In an energy from a sampled load, against its size.


class Findings(NamedTuple):
    """What one step shows by itself."""

    elements: int
    dofs: int
    max_degree: int
    evidence: Evidence  # Of the step's solution.
    energy: Interval
    estimator: float
    oscillation: float


@dataclass(frozen=True)
class Step:
    """One solve of `adapt`, with its bounds.

    `energy` encloses ‖∇u‖² for the exact solution u, and `error` ‖∇(u - v)‖ for the computed v.
    `contraction` encloses this error over the last one, and is None on the first step. The floats
    `estimator` and `oscillation` are the Euclidean norm of the indicators and the paper's osc.
    """

    __module__ = "exactsat.afem"

    elements: int
    dofs: int
    max_degree: int
    energy: Enclosure
    error: Enclosure
    contraction: Enclosure | None
    estimator: float
    oscillation: float

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one step of `exactsat afem`."""
        fields: dict[str, Any] = {n: getattr(self, n) for n in ("elements", "dofs", "max_degree")}
        for name in ("energy", "error", "contraction"):
            number = getattr(self, name)
            fields[name] = None if number is None else ends_of(number)
        return fields | {"estimator": repr(self.estimator), "oscillation": repr(self.oscillation)}

    def _repr_markdown_(self) -> str:
        lines = [f"{self.elements} elements, {self.dofs} unknowns, degree {self.max_degree}", ""]
        for name in ("energy", "error", "contraction"):
            if (ends := self.to_dict()[name]) is not None:
                lines.append(f"- {name} in \\[{ends['lower']}, {ends['upper']}]")
        if isinstance(self.error, UnprovenNumber):
            lines += ["", "These are estimates, not proven bounds."]
        return "\n".join(lines)


@dataclass(frozen=True, repr=False)
class History:
    """The steps of `adapt` and the last solution. Unless `proven`, bounds are only estimates."""

    __module__ = "exactsat.afem"

    steps: tuple[Step, ...]
    proven: bool
    solution: Solution = field(compare=False)

    @property
    def mesh(self) -> Mesh:
        """The last step's mesh."""
        return self.solution.mesh

    def __repr__(self) -> str:
        kind, last = "proven" if self.proven else "estimated", self.steps[-1]
        return f"<History of {len(self.steps)} solves, to {last.dofs} unknowns, with {kind} bounds>"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of `exactsat afem`."""
        return {"steps": [step.to_dict() for step in self.steps], "proven": self.proven}

    def _repr_markdown_(self) -> str:
        return exactsat.render_history(self, "markdown")


def ends_of(number: Enclosure) -> dict[str, Any]:
    """The JSON fields of an interval."""
    fields = number.to_dict()
    return {"lower": fields["lower"], "upper": fields["upper"]}


def history_of(findings: Sequence[Findings], solution: Solution) -> History:
    """A step's energy is the best known until then. Errors and contractions use the final one."""
    proven = solution._problem.load.is_exact
    energies = [found.energy for found in findings]
    if proven:  # Otherwise each step has its own projection of the load, and its own energy.
        for k in range(1, len(energies)):
            (low, high), (old_low, old_high) = energies[k], energies[k - 1]
            energies[k] = Interval(max(low, old_low), min(high, old_high))
    errors = [
        enclose_squared_error(energies[-1] if proven else _widened(energy), found.evidence)
        for found, energy in zip(findings, energies, strict=True)
    ]
    steps = []
    for k, found in enumerate(findings):
        contraction = None
        if k:
            new, old = found.evidence.functional, findings[k - 1].evidence.functional
            gain = subtract(new, old) if proven else None
            contraction = enclose_root(_squared_ratio(errors[k], errors[k - 1], gain))
        energy = Enclosure(*energies[k], ENERGY_DIGITS)
        sizes, floats = found[:3], (found.estimator, found.oscillation)
        error = enclose_root(errors[k])
        if not proven:
            energy, error = unproven(energy), unproven(error)
            contraction = None if contraction is None else unproven(contraction)
        steps.append(Step(*sizes, energy, error, contraction, *floats))
    return History(tuple(steps), proven, solution)


def _widened(energy: Interval) -> Interval:
    """Without this, noise in the difference of two energies could pass for an error of zero."""
    noise = QUADRATURE_NOISE * abs(Fraction(energy.upper))
    return Interval(energy.lower - noise, energy.upper + noise)


def _squared_ratio(new: Interval, old: Interval, gain: Interval | None) -> Interval:
    """new / old, sharpened by new = old - gain: both errors move with the unknown energy."""
    low = new.lower / old.upper if old.upper else Fraction(0)
    high = new.upper / old.lower if old.lower else math.inf
    if gain is not None and old.lower:
        ratios = [1 - change / error for change in gain for error in old]
        low, high = max(low, min(ratios)), min(high, max(ratios))
    return Interval(low, high)
