"""What each theorem rests on: the steps that run here, and those that are prose."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from proofs.robustness import envelope, flows, fortin, lower_bound, reflection, resolvents, tails
from proofs.verdicts import Correction, Finding, Verdict

Step = Callable[[], bool]


@dataclass(frozen=True)
class Proof:
    """`prose` names the arguments that join the steps. No machine checks those."""

    steps: tuple[Step, ...] = ()
    prose: tuple[str, ...] = ()
    pages: tuple[str, ...] = ()

    def __add__(self, other: "Proof") -> "Proof":
        return Proof(
            tuple(dict.fromkeys(self.steps + other.steps)),
            tuple(dict.fromkeys(self.prose + other.prose)),
            tuple(dict.fromkeys(self.pages + other.pages)),
        )

    def finding(self, summary: str, facts: dict[str, Any] | None = None) -> Finding:
        """Proved if every step holds. A failed step refutes nothing, so it leaves all open."""
        facts = facts or {}
        if failed := [_name(step) for step in self.steps if not step()]:
            summary = f"The proof fails at {', '.join(failed)}."
            return Finding(Verdict.OPEN, summary, facts=facts | {"failed": failed})
        pages = " and ".join(self.pages)
        summary += (
            f" A machine checked {len(self.steps)} of the proof's steps for all degrees; the "
            f"arguments that join them are prose, in {pages}."
            if self.steps
            else f" The proof is prose, in {pages}."
        )
        checked = {"machine_checked": list(map(_name, self.steps)), "prose": list(self.prose)}
        return Finding(Verdict.PROVED, summary, facts=facts | checked)

    def refutation(self, summary: str, correction: str, facts: dict[str, Any]) -> Finding:
        """The same for a proof that overturns a statement and gives its `correction`."""
        found = self.finding(summary, facts)
        if found.verdict is not Verdict.PROVED:
            return found
        corrected = Correction(correction, found.verdict)
        return Finding(Verdict.REFUTED, found.summary, corrected, found.facts)


def _name(step: Step) -> str:
    return f"{step.__module__.rpartition('.')[2]}.{step.__name__}"


FLOWS = Proof(
    flows.STEPS,
    (
        "Flows: the norms, degrees and end values of a function, and the density of polynomials",
        "Lemmas 1 and 2: Cauchy-Schwarz along a chain, and summation by parts",
    ),
    ("docs/proofs/robustness.md",),
)
_TAILS = Proof(tails.STEPS, ("Lemma 4: the comparison of the two minimisers by their currents",))
REFLECTION = Proof(
    (reflection.mirror_weight,), ("Lemma 5: the reflection as a cut-off of a mirror image",)
)

THEOREM_1 = (
    FLOWS
    + Proof(fortin.STEPS, ("Lemma 3: the reduction of the L² bound to (N1), (N2), (M1) and (M2)",))
    + _TAILS
    + Proof(
        envelope.STEPS,
        (
            "Theorem 1: tensor products for A, and the expansion in modes of y for B and C",
            "The envelope: S falls as q rises, so the first degree of a range bounds the others",
        ),
    )
)
THEOREM_2 = (
    FLOWS
    + REFLECTION
    + Proof(
        reflection.STEPS,
        (
            "The three estimates in the box, from the lengths and weights of the lines",
            "Theorem 2: the substitute for a test function, and the flux as a Riesz representer",
        ),
    )
)
THEOREM_3 = (
    THEOREM_1
    + REFLECTION
    + Proof(
        lower_bound.STEPS,
        (
            "Theorem 3: the load, its discrete dual norm, and the orthogonal test function",
            "Theorem 3: for q ≤ p+1, no test function of A5 sees the load L_(p+1)'(x)",
        ),
    )
)
THEOREM_4 = THEOREM_1 + Proof(
    resolvents.STEPS,
    (
        "Lemmas 6 and 7: the energy in the tails of a solution, and the construction of J",
        "Theorem 4: lowering the degree mode by mode, and coth t ≤ 1 + 1/t",
    ),
)
