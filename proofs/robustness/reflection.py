"""Lemma 5 and the three estimates in the box, which give the constants of Theorem 2."""

from fractions import Fraction

from exactsat.saturation.robustness.theorems import triangular as T
from proofs.robustness.symbolic import Quotient, is_nonnegative, lift, u, v, x

# β₀ has a formula of its own, so each estimate is proved at 0 and from 1 on.
DEGREES = (lift(0), 1 + u)


def beta(n: Quotient) -> Quotient:
    """The cut-off's first rate of descent. `n` is 0, or is at least 1 throughout."""
    return lift(Fraction(1, 3)) if n == 0 else 2 / ((n + 1) * (2 * n + 3))


def gamma(p: Quotient) -> Quotient:
    return beta(p) / T(p + 1)


def mirror_weight(factor: int = 4) -> bool:
    """A node k = n - 2i weighs at least as much in W as its scaled mirror image."""
    node, i = u, 1 + v
    n = node + 2 * i
    excess = (2 * node + 1) * (n + 1) ** 2 - (2 * (2 * n - node) + 1) * (node + 1) ** 2
    return excess == factor * i * ((i - 1) * (2 * node + 1) + node) and is_nonnegative(excess)


def beta_falls(step: int = 1) -> bool:
    return all(is_nonnegative(beta(n) - beta(n + step)) for n in DEGREES)


def ends_of_a_line(constant: Fraction = Fraction(1)) -> bool:
    """Estimate 1: β_p times the length T_p + T_(p+1) of a line is at most 1."""
    return all(is_nonnegative(constant - beta(p) * (T(p) + T(p + 1))) for p in DEGREES)


def ends_of_dirichlet_chains(constant: Fraction = Fraction(1, 2)) -> bool:
    """Estimate 1 for two Dirichlet ends: β_n T_n <= 1/2."""
    return all(is_nonnegative(constant - beta(n) * T(n)) for n in DEGREES)


def variance_of_a_line(constant: Fraction = Fraction(1)) -> bool:
    """Estimate 3: γ times a quarter of a line's weight and length is at most 1."""
    return all(
        is_nonnegative(constant - gamma(p) * (T(p + 1) + T(p + 2)) * (T(p) + T(p + 1)) / 4)
        for p in DEGREES
    )


def weight_of_dirichlet_chains(constant: Fraction = Fraction(1)) -> bool:
    """Estimate 3 for two Dirichlet ends: γ T_(p+1) T_(p+3) / 2 <= 1."""
    return all(is_nonnegative(constant - gamma(p) * T(p + 1) * T(p + 3) / 2) for p in DEGREES)


def constant_for_any_data(offset: int = 4) -> bool:
    """The parts of the substitute's energy add up to 4 + 2(1+κ)²."""
    kappa = x
    own_direction, other_direction = 2 * (2 + (1 + kappa)), 2 * (1 + 1 / kappa)
    return own_direction + other_direction * kappa**2 == offset + 2 * (1 + kappa) ** 2


STEPS = (
    mirror_weight,
    beta_falls,
    ends_of_a_line,
    ends_of_dirichlet_chains,
    variance_of_a_line,
    weight_of_dirichlet_chains,
    constant_for_any_data,
)
