"""Lemmas 1 and 2: the sums along a chain, Markov's inequality and cut-offs."""

from exactsat.saturation.robustness.theorems import triangular as T
from proofs.robustness.symbolic import is_nonnegative, k, sum_up_to, u, v, w, x, y

n = u


def weight_of_a_chain(shift: int = 1) -> bool:
    """Σ (2k+1) = T_(n+1)."""
    return sum_up_to(2 * k + 1, n) == T(n + shift)


def first_moment_of_a_chain(divisor: int = 2) -> bool:
    """Σ (2k+1) T_k = T_n T_(n+2) / 2."""
    return sum_up_to((2 * k + 1) * T(k), n) == T(n) * T(n + 2) / divisor


def markov_sum(divisor: int = 2) -> bool:
    """Σ (2k+1)(T_n - T_k) = T_(n-1) T_(n+1) / 2, which is larger at n = m+1 than at n = m."""
    total = sum_up_to((2 * k + 1) * (T(n) - T(k)), n - 2)
    grows = is_nonnegative(total.at(u=u + 1) - total)
    return total == T(n - 1) * T(n + 1) / divisor and grows


def cut_off_on_a_link(factor: int = 1) -> bool:
    """The square of the difference of χF, split into a part of D and one that telescopes."""
    chi_0, chi_1, f_0, f_1 = v, w, x, y
    telescoping = (chi_1 - chi_0) * (chi_1 * f_1**2 - chi_0 * f_0**2)
    kept = factor * chi_0 * chi_1 * (f_1 - f_0) ** 2
    return (chi_1 * f_1 - chi_0 * f_0) ** 2 == kept + telescoping


STEPS = (weight_of_a_chain, first_moment_of_a_chain, markov_sum, cut_off_on_a_link)
