"""Proposition 3.3: do small oscillation, Dörfler marking and local saturation give contraction?"""

import math
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from proofs import poisson
from proofs.adaptive.theorems import CONTRACTION
from proofs.poisson import CORNERS, NORMALS, X, corner_hat, energy, flux_bound, solve
from proofs.verdicts import Correction, Finding, Verdict

MAX_DEGREE = 3
# On the square ‖∇(ψ_a v)‖ ≤ 2 ‖∇v‖, since |ψ_a|, |∇ψ_a| ≤ 1 and ‖v‖² ≤ (8/π²) ‖∇v‖².
EFFICIENCY = 2


@dataclass(frozen=True)
class Step:
    """One enrichment of one square, with all vertices marked and no oscillation. All is squared."""

    rho: fmpq | None  # A constant for which (c) is proven; None if there is none to be had.
    gain: fmpq  # ‖∇(ū - u_T)‖², exactly.
    error_lower: fmpq
    error_upper: fmpq


def check_contraction(times_hat: bool = False, overlap: int = 4) -> Finding:
    """Claim: hypotheses (a) to (c) reduce the error by a factor α < 1.

    The paper's (c) tests the local residual with the v in Ū; with `times_hat`, with the v that have
    ψ_a v in Ū. Only the latter turns r_a(v) = r(ψ_a v) into ⟨∇(ū - u_T), ∇(ψ_a v)⟩. The witness is
    one square of degree 2 with f = x and Ū = U_T. Nothing oscillates, so (a) holds for any λ, and
    marking everything gives (b) with θ = 1. The paper's α is then below 1 whatever C_eff is.
    """
    step = enrich(X, 2, 2, times_hat)
    if step.rho is not None and step.gain == 0 and step.error_lower > 0:
        repaired = _check_correction(check_contraction(times_hat=True, overlap=overlap))
        rho = poisson.decimal(step.rho, math.ceil)
        return Finding(
            Verdict.REFUTED,
            f"On one square of degree 2 with f = x, the space Ū = U_T meets (a) to (c) with θ = 1 "
            f"and ρ² = {rho}, and the nonzero error stays as it is.",
            Correction(
                "In (c), take the dual norm over the v in H¹_*(ω_a) with ψ_a v in Ū, and in α "
                "replace 3 by 4, with C_eff and C_osc in their patchwise forms. "
                + repaired.summary,
                repaired.verdict,
            ),
            {"rho_squared": rho, "error_squared_lower": str(step.error_lower)} | repaired.facts,
        )
    steps = [
        enrich(load, p, enriched, times_hat)
        for p in range(1, MAX_DEGREE + 1)
        for load in poisson.monomials(p, p)
        for enriched in range(p, p + 4)
    ]
    # As λ → 0, the claim reads error ≤ overlap · C_eff · ρ · gain.
    holds = [
        s.error_upper <= (overlap * EFFICIENCY) ** 2 * s.rho * s.gain
        for s in steps
        if s.rho is not None
    ]
    if not holds or not all(holds):
        return Finding(Verdict.OPEN, "The bounds on the error do not confirm the factor α.")
    return Finding(
        Verdict.CHECKED,
        f"The factor α holds in all {len(holds)} enrichments of one square that meet (c), among "
        f"those of degree p ≤ {MAX_DEGREE} by at most 3, with monomial loads in Q_p.",
        facts={"enrichments": len(holds)},
    )


def _check_correction(examples: Finding) -> Finding:
    if examples.verdict is not Verdict.CHECKED:
        return examples
    return CONTRACTION.finding(
        "REFINE with the paper's degree q(p_a+1)+1 and q(p) = p + max(2, ⌈λp⌉) then contracts, by "
        "an explicit factor that is free of the degrees: at most 0.9915 on meshes of squares, for "
        "λ = 1, θ = 1 and no oscillation.",
        examples.facts,
    )


def enrich(load: fmpq_mpoly, p: int, enriched: int, times_hat: bool) -> Step:
    """Go from degree p to `enriched` on the square, for a load in Q_p."""
    coarse = solve(load, p)
    residual = load + poisson.divergence(poisson.gradient(coarse))
    ratios = []
    for corner in CORNERS:
        local = corner_hat(corner) * residual
        # Ū is the bubble times Q_{enriched-2}; dividing by the hat frees the two far edges.
        seen = solve(local, enriched - 1, corner) if times_hat else solve(local, enriched)
        if seen != 0:
            ratios.append(_dual_norm_upper(local, corner) / energy(seen))
    return Step(
        rho=max(ratios) if len(ratios) == len(CORNERS) else None,
        gain=energy(solve(load, enriched) - coarse),
        error_lower=energy(solve(load, p + 3) - coarse),
        error_upper=_dual_norm_upper(residual, tuple(NORMALS)),
    )


def _dual_norm_upper(load: fmpq_mpoly, dirichlet: tuple[int, ...]) -> fmpq:
    """The squared norm of a flux that carries the load horizontally to a Dirichlet edge."""
    primitive = load.integral("x")
    start = poisson.trace(primitive, 3 if 1 in dirichlet else 1)
    return flux_bound((start - primitive, 0 * X), load, dirichlet)
