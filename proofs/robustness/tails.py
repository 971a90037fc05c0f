"""Lemma 4: cutting a tail at node N costs at most the factor Φ(ω, T_n, T_N)."""

from fractions import Fraction

from exactsat.saturation.robustness.theorems import triangular as T
from proofs.robustness.symbolic import (
    Quotient,
    Term,
    is_nonnegative,
    is_positive_by_roots,
    k,
    sum_between,
    u,
    v,
    w,
    x,
    y,
    z,
)

n, N, OMEGA = u, v, w
A, B = T(n), T(N)
D = B - A


def bracket(omega: Quotient, a: Term, b: Quotient) -> Quotient:
    """1 / (Φ - 1)."""
    d = b - a
    growth = d / omega * (1 + (d**2 - 4 * (a + b) + 3) / (6 * omega**2))
    return growth * (1 + (d - Fraction(1, 2)) / omega + d * (d - 1) / (2 * omega**2))


SIMPLE_BRACKET = z * (1 + z**2 / 6) * (1 + z + z**2 / 2)


def energy_of_a_link(divisor: int = 4) -> bool:
    """On a link of length h, the energy exceeds ω(x² - y²) by a sum of two squares."""
    h = z
    excess = OMEGA**2 * (x - y) ** 2 / h + h * (x**2 + y**2) / 2 - OMEGA * (x**2 - y**2)
    return excess == (OMEGA * (x - y) - h * (x + y) / 2) ** 2 / h + h * (x - y) ** 2 / divisor


def current_of_h(divisor: int = 2) -> bool:
    """The nodes before link j add (T_(j-1) - a)(T_(j+1) - a) / (2ω²) to its current."""
    j = x
    added = sum_between((2 * k + 1) * (T(k) - A), n + 2, j - 1)
    return added == (T(j - 1) - A) * (T(j + 1) - A) / divisor


def growth_and_decay(decay_offset: Fraction = Fraction(3, 2)) -> bool:
    """The sums that bound H_N and Z / F_N multiply to the bracket in Φ."""
    current = 1 + (T(k - 1) - A) * (T(k + 1) - A) / (2 * OMEGA**2)
    growth = sum_between((2 * k + 1) * current, n + 1, N - 1) / OMEGA**2
    flow = 1 + (B - T(k)) / OMEGA
    last_current = OMEGA - N - decay_offset
    decay = (n + 1) * flow.at(k=n) + sum_between((2 * k + 1) * flow, n + 2, N) + last_current
    return growth * decay == bracket(OMEGA, A, B)


def simpler_bracket(margin: int = 4) -> bool:
    """For b >= 3a + 4, the bracket is at least its simple form at z = (d - 4)/ω, which rises."""
    a, b, omega = x, 3 * x + 4 + y, 1 / z
    e = (b - a - margin) / omega
    simple = e * (1 + e**2 / 6) * (1 + e + e**2 / 2)
    return is_nonnegative(bracket(omega, a, b) - simple, SIMPLE_BRACKET.derivative("z"))


def quadratic_loss(constant: Fraction = Fraction(7, 20)) -> bool:
    """Φ - 1 <= 7 / (20 z²)."""
    return is_positive_by_roots(constant * SIMPLE_BRACKET / z - z)


def linear_loss(constant: Fraction = Fraction(2, 7)) -> bool:
    """1 - 1/Φ <= 2 / (7z)."""
    return is_positive_by_roots(constant * (1 + SIMPLE_BRACKET) - z)


def monotone_in_b_and_omega(least_b: int = 3) -> bool:
    """For b >= 3, Φ(ω, 0, b) falls as b or b/ω rises while the other stays."""
    b, ratio = least_b + y, z
    value = bracket(b / ratio, 0, b)
    return is_nonnegative(value.derivative("y"), value.derivative("z"))


STEPS = (
    energy_of_a_link,
    current_of_h,
    growth_and_decay,
    simpler_bracket,
    quadratic_loss,
    linear_loss,
    monotone_in_b_and_omega,
)
