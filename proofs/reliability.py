"""Proposition 3.1: the constant by which the local residuals bound the error."""

import math
from fractions import Fraction

from flint import fmpq

from exactsat.mesh import Mesh
from proofs import poisson
from proofs.adaptive.theorems import RELIABILITY
from proofs.poisson import CORNERS, NORMALS, gradient
from proofs.sample_meshes import sample_meshes
from proofs.verdicts import Correction, Finding, Verdict

MAX_POWER = 12
OVERLAP = 4


def check_reliability_constant(constant: int | Fraction = 3) -> Finding:
    """Claim: ‖∇(u - u_T)‖² ≤ constant · Σ_a ‖r_a‖².

    Let e = u - u_T. The hats sum to 1, so ‖∇e‖² = Σ_a r_a(e) ≤ Σ_a ‖r_a‖ ‖∇e‖_{ω_a}. By
    Cauchy-Schwarz, the number of patches that share an element is a valid constant. That is 3
    for triangles. The witness against it is one square of degree 1 with u = ((1-x²)(1-y²))ⁿ.
    """
    overlap = max(map(count_overlap, sample_meshes()))
    proved = RELIABILITY.finding(
        f"The hats sum to 1, and at most {OVERLAP} share an element, which gives the constant "
        f"{OVERLAP} for any load. No smaller one does.",
        {"overlap": overlap},
    )
    if overlap != OVERLAP:
        proved = Finding(Verdict.OPEN, f"On a sample mesh, {overlap} patches share an element.")
    if constant >= OVERLAP:
        return proved
    for power in range(1, MAX_POWER + 1):
        ratio = ratio_lower(power)
        if ratio > fmpq(*constant.as_integer_ratio()):
            return Finding(
                Verdict.REFUTED,
                f"On one square of degree 1 with u = ((1-x²)(1-y²))^{power}, the squared error is "
                f"at least {poisson.decimal(ratio, math.floor)} times Σ_a ‖r_a‖².",
                Correction(f"The best constant is {OVERLAP}. {proved.summary}", proved.verdict),
                {"power": power, "ratio_lower": str(ratio)} | proved.facts,
            )
    return Finding(Verdict.OPEN, f"No power up to {MAX_POWER} exceeds the constant {constant}.")


def ratio_lower(power: int) -> fmpq:
    """A lower bound of ‖∇u‖² / Σ_a ‖r_a‖² for u = ((1-x²)(1-y²))^power, where u_T = 0.

    The flux ψ_a ∇u - u ∇ψ_a balances ψ_a f exactly, and so bounds ‖r_a‖ from above.
    """
    u = (16 * poisson.vanishing_on(NORMALS)) ** power
    load, estimate = -poisson.divergence(gradient(u)), fmpq(0)
    for corner in CORNERS:
        hat = poisson.corner_hat(corner)
        across, up = (hat * du - u * dh for du, dh in zip(gradient(u), gradient(hat), strict=True))
        estimate += poisson.flux_bound((across, up), hat * load, corner)
    return poisson.energy(u) / estimate


def count_overlap(mesh: Mesh) -> int:
    """The most patches that share an element, once the hats are seen to sum to 1."""
    hats: list[list[tuple[Fraction, ...]]] = [[] for _ in mesh.elements]
    for patch in mesh.patches():
        for index, values in patch.hat.items():
            hats[index].append(values)
    if any([sum(corner) for corner in zip(*on, strict=True)] != [1] * 4 for on in hats):
        raise ArithmeticError("the hat functions do not sum to 1")
    return max(map(len, hats))
