"""Lemmas 6 and 7, and the two bounds behind Theorem 4, for every p >= 14 and real q >= 2p."""

from fractions import Fraction

from exactsat.saturation.problems import read_problem
from exactsat.saturation.robustness.theorems import LEAST_P_OF_THEOREM_4, square_by_resolvents
from exactsat.saturation.robustness.theorems import triangular as T
from proofs.robustness.symbolic import is_nonnegative, is_positive, u, v
from proofs.robustness.tails import SIMPLE_BRACKET

P = LEAST_P_OF_THEOREM_4 + u
Q = 2 * P + v
TAU, B_STAR, D_STAR = T(P + 2), T(Q) - 4, T(Q) - T(P + 1) - 4
AREA_LOADS, EDGE_LOADS = read_problem("A5"), read_problem("B4")

QUADRATIC_LOSS, LINEAR_LOSS = Fraction(7, 20), Fraction(2, 7)  # Lemma 4.
RESOLVENT_LOSS = QUADRATIC_LOSS / 4  # Lemma 6.
MASS_OF_J, ENERGY_OF_J = Fraction(9, 5), Fraction(11, 12)  # Lemma 7.
REACH_OF_J = Fraction(9, 4)
OMEGA_SQUARED = ENERGY_OF_J / MASS_OF_J * TAU**2
LEAST_Z, LEAST_OMEGA, TRACE_CONSTANT = 4, 90, Fraction(13, 10)


def room_for_tails(factor: int = 3) -> bool:
    """T_q >= 3 T_(p+1) + 4, as Lemma 4 asks, and J ends before node q."""
    return is_positive(T(Q) - factor * T(P + 1) - 4, T(Q) - REACH_OF_J * T(P + 1), D_STAR)


def norms_of_j(reach: Fraction = REACH_OF_J) -> bool:
    """A linear fall from a = T_n to 9a/4 gives the constants of Lemma 7, for n >= 1."""
    n, fall = 1 + u, reach - 1
    inside = T(n) * T(n + 2) / 2
    outside = (2 * n + 5) / (2 * n + 3) * fall / 3 * T(n) ** 2
    return is_nonnegative(MASS_OF_J - 1 - 1 / fall, ENERGY_OF_J * T(n + 1) ** 2 - inside - outside)


def frequency_is_resolved(least_z: int = LEAST_Z) -> bool:
    """b*/ω* >= 4."""
    return is_positive(B_STAR, B_STAR**2 - least_z**2 * OMEGA_SQUARED)


def frequency_is_high(least_omega: int = LEAST_OMEGA) -> bool:
    """ω* >= 90."""
    return is_nonnegative(OMEGA_SQUARED - least_omega**2)


def trace_constant(constant: Fraction = TRACE_CONSTANT) -> bool:
    """(9/5) Φ ω* coth 2ω* <= (13/10) τ, with coth t <= 1 + 1/t."""
    phi, coth = 1 + 1 / SIMPLE_BRACKET.at(z=LEAST_Z), 1 + Fraction(1, 2 * LEAST_OMEGA)
    return is_nonnegative((constant * TAU) ** 2 - (MASS_OF_J * phi * coth) ** 2 * OMEGA_SQUARED)


def formula_for_area_loads(directions: int = 2) -> bool:
    """The package's bound for A is the loss in both directions over the least dual norm."""
    loss = directions * RESOLVENT_LOSS / D_STAR**2
    energy = 2 * MASS_OF_J * ENERGY_OF_J * TAU**2
    return square_by_resolvents(AREA_LOADS, P, Q) == 1 + loss * energy


def formula_for_edge_loads(shift: int = 1) -> bool:
    """Likewise for B and C, where the modes of x have Σ c_i(1)² <= (q+1)²/2."""
    loss_in_x = LINEAR_LOSS / B_STAR + QUADRATIC_LOSS / (2 * B_STAR**2)
    loss_in_y = (Q + shift) ** 2 / 2 * RESOLVENT_LOSS / D_STAR**2
    bound = 1 + (loss_in_x + loss_in_y) * TRACE_CONSTANT * TAU
    return square_by_resolvents(EDGE_LOADS, P, Q) == bound


def formulas_fall_with_q(sign: int = -1) -> bool:
    """So a real lower bound on q may stand for q."""
    bounds = [square_by_resolvents(problem, P, Q) for problem in (AREA_LOADS, EDGE_LOADS)]
    return all(is_positive(sign * bound.derivative("v")) for bound in bounds)


def high_degrees_stay_below(most: Fraction = Fraction("1.0854")) -> bool:
    """At q = 2p and p >= 25, both formulas give S <= 1.0854."""
    p = 25 + u
    bounds = [square_by_resolvents(problem, p, 2 * p) for problem in (AREA_LOADS, EDGE_LOADS)]
    return all(is_nonnegative(most**2 - bound) for bound in bounds)


STEPS = (
    room_for_tails,
    norms_of_j,
    frequency_is_resolved,
    frequency_is_high,
    trace_constant,
    formula_for_area_loads,
    formula_for_edge_loads,
    formulas_fall_with_q,
    high_degrees_stay_below,
)
