"""§3.3 and §6: the rules q(p), above all p + max(least_gap, ⌈λp⌉). The paper's have no gap."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_poly

import exactsat
from exactsat.bases import BabuskaShen
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import read_cell
from exactsat.saturation.problems import TEN_PROBLEMS
from proofs.robustness.theorems import THEOREM_1, THEOREM_3, THEOREM_4, Proof
from proofs.verdicts import Correction, Finding, Verdict

SLOPES = (Fraction(1, 7), Fraction(1))
REPAIRED_GAP = 2  # Theorem 1 holds for q >= p + 2.
PLACES = 6
SUPREMUM_DIGITS = 20


def check_any_lambda(
    *, least_gap: int = 0, slope: Fraction = SLOPES[0], max_p: int = 20
) -> Finding:
    """For every λ > 0 and p >= 1, the rule makes all ten coefficients finite.

    S is infinite if a load vanishes on the test functions of degree q but not on all. For A5 the
    load L_(p+1)'(x) is tried, with λ = `slope`; the test functions are products, so integrals in
    x decide. The converse is Theorem 1.
    """
    unseen = [p for p in range(1, max_p + 1) if _is_unseen(p, _q(p, slope, least_gap))]
    if not unseen:
        if least_gap >= REPAIRED_GAP:
            return THEOREM_1.finding(_finite_statement(least_gap))
        return Finding(Verdict.OPEN, f"No counterexample for λ = {slope} and p ≤ {max_p}.")
    corrected = THEOREM_1.finding(_finite_statement(REPAIRED_GAP))
    p = unseen[-1]
    q = _q(p, slope, least_gap)
    return Finding(
        Verdict.REFUTED,
        f"For λ = {slope}, the coefficient of A5 is infinite at p = {', '.join(map(str, unseen))}. "
        f"At p = {p}, the load L_{p + 1}'(x) vanishes on all test functions of degree q = {q}, "
        f"but not on those of degree {p + 2}.",
        Correction(corrected.summary, corrected.verdict),
        {"lambda": str(slope), "problem": "A5", "p": p, "q": q, "infinite_at": unseen}
        | corrected.facts,
    )


def check_p_robust(
    *, least_gap: int = REPAIRED_GAP, slopes: Sequence[Fraction] = SLOPES, max_p: int = 16
) -> Finding:
    """The true coefficients (r = ∞) of the ten problems are bounded over all p.

    The rules are those that `check_any_lambda` repairs, as the paper's own fail at small p for
    that reason alone. Theorem 1 and its envelope prove the claim, and Theorem 4 gives the supremum
    for q = 2p. The cells up to `max_p` show its size, and refute it if one is infinite.
    """
    maxima: list[dict[str, Any]] = []
    for slope in slopes:
        cells = [
            read_cell(name, p, _q(p, slope, least_gap), math.inf)
            for p in range(1, max_p + 1)
            for name in TEN_PROBLEMS
        ]
        coefficients = prove_all(cells, PLACES + 2, jobs=1).values()
        worst = max(coefficients, key=lambda s: (s.upper, s.lower))
        where = {"lambda": str(slope), "problem": worst.problem, "p": worst.p, "q": worst.q}
        if worst.lower == math.inf:
            return Finding(Verdict.REFUTED, f"For λ = {slope}, {worst!r}.", facts=where)
        units = math.ceil(worst.upper * 10**PLACES)
        maxima.append(where | {"bound": f"{units // 10**PLACES}.{units % 10**PLACES:0{PLACES}}"})
    listed = " and ".join(
        "{bound} for λ = {lambda} (the bound for {problem} at p = {p})".format_map(maximum)
        for maximum in maxima
    )
    facts: dict[str, Any] = {"max_p": max_p, "maxima": maxima}
    cells_text = f"For 1 ≤ p ≤ {max_p} they are at most {listed}."
    if least_gap < REPAIRED_GAP:
        summary = f"No theorem bounds the coefficients for q < p + {REPAIRED_GAP}. {cells_text}"
        return Finding(Verdict.OPEN, summary, facts=facts)
    supremum = exactsat.bound("2p", digits=SUPREMUM_DIGITS)
    return THEOREM_4.finding(
        f"For q = p + max({least_gap}, ⌈λp⌉) and every λ > 0, the ten true coefficients (r = ∞) "
        f"are bounded in p, on every rectangle. On the square with q = 2p, their supremum over "
        f"p ≥ 2 is {supremum}, for {supremum.attained.problem} at p = {supremum.attained.p}. "
        f"{cells_text}",
        facts | {"supremum": supremum.to_dict()},
    )


def check_working_rules() -> Finding:
    """Theorem 3: which rules keep all ten coefficients bounded."""
    return THEOREM_3.finding(
        "A rule q(p) keeps the ten coefficients bounded over p ≥ p₀ ≥ 1 if and only if "
        "q(p) ≥ p + 2 for each such p and liminf q(p)/p > 1. For q ≥ p + 2, A5 has "
        "S² > p / (8(q - p)) on every rectangle, so no rule p + c is bounded."
    )


def check_tends_to_one() -> Finding:
    """§6: for q = 2p, the values tend to 1.

    Let n be the even one of p and p + 1. The loads of degree n - 1 are among those of degree p,
    and Theorem 3 applies to them with N = q and x >= T_p / T_q. Its test function has degree
    2q - 1, so the lower bound holds at the paper's r = 2q as well as at r = ∞.
    """
    proof = THEOREM_3 + Proof(prose=("For q = 2p, loads of odd degree need no more than r = 2q",))
    return proof.refutation(
        "For q = 2p and every p ≥ 2, A5 has S² > 1 + 1/768, both at r = 2q and at r = ∞.",
        "The values for q = 2p are bounded, and those of A5 stay away from 1.",
        {"problem": "A5", "squared_lower": "769/768"},
    )


def _q(p: int, slope: Fraction, least_gap: int) -> int:
    return p + max(least_gap, math.ceil(slope * p))


def _is_unseen(p: int, q: int) -> bool:
    """Whether L_(p+1)' vanishes on the test functions of degree q, but not of degree p+2."""
    load = fmpq_poly.legendre_p(p + 1).derivative()

    def sees(degree: int) -> bool:
        return any(_integral(load * v) != 0 for v in BabuskaShen(degree).polynomials())

    return not sees(q) and sees(p + 2)


def _finite_statement(least_gap: int) -> str:
    return (
        f"With q = p + max({least_gap}, ⌈λp⌉), each of the ten coefficients is finite for every "
        "λ > 0 and p ≥ 1, since Theorem 1 bounds it whenever q ≥ p + 2."
    )


def _integral(f: fmpq_poly) -> fmpq:
    primitive = f.integral()
    return primitive(1) - primitive(-1)
