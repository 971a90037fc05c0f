"""The main theorem, with the repairs of the ledger and without its hypothesis."""

from collections.abc import Callable

from proofs.adaptive.theorems import LEMMA_C, RESIDUAL
from proofs.reduction import check_reduction_repaired
from proofs.robustness.theorems import THEOREM_1, THEOREM_2, Proof
from proofs.verdicts import Finding, Verdict

ASSEMBLY = Proof(
    prose=("The paper's Steps A to C, with the signs of `flux-lemmas` and degree p_a+1 in Step C",)
)


def check_main_theorem(reduction: Callable[[], Finding] = check_reduction_repaired) -> Finding:
    """Claim: every patch saturates, with a constant that is independent of the degrees.

    The reduction leads to reference problems on single rectangles. Theorem 2 supplies the fluxes
    that pass from one step to the next, and Theorem 1 bounds each problem's coefficient.
    Lemma C needs no reduction, and gives the constant.
    """
    if (reduced := reduction()).verdict is not Verdict.PROVED:
        return Finding(Verdict.OPEN, f"The reduction is not proved. {reduced.summary}")
    return (THEOREM_1 + THEOREM_2 + ASSEMBLY + RESIDUAL + LEMMA_C).finding(
        f"For q(p) = p + max(2, ⌈λp⌉) with any λ > 0, and on all {reduced.facts['types']} patch "
        "types, the discrete residual's dual norm is at most a constant times that over degree "
        "q(p_a+1)+1 on the refined patch. The constant is κρ, for elements of aspect at most κ. "
        "Here ρ² ≤ 4 + 27/λ if λ ≤ 1, and ρ ≤ 1.88 if λ ≥ 1.",
        {"rests_on": ["reduction-repaired", "flux-lemmas", "p-robust", "residual"]},
    )
