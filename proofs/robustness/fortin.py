"""Lemma 3: the Fortin operator of degree m = p + 2g raises the L² norm by at most √K.

With g = 1 + u and p = u + w, the quadrant u, w >= 0 is the range 1 <= g <= p + 1.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from exactsat.saturation.robustness.theorems import triangular as T
from proofs.robustness.symbolic import (
    Quotient,
    is_nonnegative,
    is_positive,
    k,
    lift,
    sum_between,
    sum_up_to,
    u,
    v,
    w,
    x,
    y,
    z,
)

P, G = u + w, 1 + u


@dataclass(frozen=True)
class Chain:
    """Sums over a chain's links j, of the length 2j+1 times a power of the mass beyond j."""

    mass: Quotient
    first_power_on_inner_links: Quotient
    second_power_on_all_links: Quotient


@cache
def chain(number: int) -> Chain:
    """Chain 1 or 2, on which the cut-off falls from node n to node n + 2g."""
    n = P + 2 - number
    end = n + 2 * G
    node_mass = (2 * k + 1) * ((T(end) - T(k)) / (T(end) - T(n))) ** 2
    beyond_outer_link = sum_between(node_mass, k + 1, end)
    mass = T(n + 1) + beyond_outer_link.at(k=n + 1)
    beyond_inner_link, length = mass - T(k), 2 * k + 1
    return Chain(
        mass,
        sum_up_to(length * beyond_inner_link, n - 1),
        sum_up_to(length * beyond_inner_link**2, n - 1)
        + sum_between(length * beyond_outer_link**2, n + 1, end - 1),
    )


def shares(*numbers: int) -> list[Quotient]:
    """σ_i for each chain of the line that these chains form, and then Q."""
    line = [chain(number) for number in numbers]
    mass = sum((part.mass for part in line), lift(0))
    q = sum(part.second_power_on_all_links for part in line) / mass**2
    return [*(part.first_power_on_inner_links / mass for part in line), q]


def slack(p: Quotient = P, g: Quotient = G) -> Quotient:
    """δ = a₁ d₂ / d₁ - a₂."""
    m = p + 2 * g
    return T(p + 1) * (T(m) - T(p)) / (T(m + 1) - T(p + 1)) - T(p)


def divisors_are_positive(gap: int = 2) -> bool:
    """d₁, d₂ and the masses never vanish, so the factors that cancel below are harmless."""
    lengths = [T(n + gap * G) - T(n) for n in (P, P + 1)]
    return is_positive(*lengths, chain(1).mass, chain(2).mass)


def two_dirichlet_ends(shift: int = 1) -> bool:
    """δ = g(p+1)(m+1)/d₁ > 0, for every g >= 1."""
    p, g = w, 1 + u
    m, delta = p + 2 * g, slack(p, g)
    return delta == g * (p + shift) * (m + 1) / (T(m + 1) - T(p + 1)) and is_positive(delta)


def free_ends_on_chain_1(factor: int = 2) -> bool:
    """(N1) 2σ₁ - Q >= 0."""
    sigma, q = shares(1)
    return is_nonnegative(factor * sigma - q)


def free_ends_on_chain_2(share_of_slack: Fraction = Fraction(1)) -> bool:
    """(N2) 2σ₂ - Q + δ >= 0."""
    sigma, q = shares(2)
    return is_nonnegative(2 * sigma - q + share_of_slack * slack())


def one_dirichlet_end_diagonal(factor: int = 2) -> bool:
    """(M1) 2σ₁ - Q > 0."""
    sigma_1, _, q = shares(1, 2)
    return is_positive(factor * sigma_1 - q)


def one_dirichlet_end_determinant(share_of_slack: Fraction = Fraction(1)) -> bool:
    """(M2) (2σ₁ - Q) δ >= (σ₁ - σ₂)²."""
    sigma_1, sigma_2, q = shares(1, 2)
    return is_nonnegative((2 * sigma_1 - q) * share_of_slack * slack() - (sigma_1 - sigma_2) ** 2)


def form_of_the_determinant(factor: int = 2) -> bool:
    """(M2) is the determinant of diag(a₁, a₂ + δ) less the Gram matrix."""
    sigma_1, sigma_2, q, delta = x, y, z, v
    determinant = (2 * sigma_1 - q) * (2 * sigma_2 - q + delta) - (sigma_1 + sigma_2 - q) ** 2
    return determinant == (factor * sigma_1 - q) * delta - (sigma_1 - sigma_2) ** 2


STEPS = (
    divisors_are_positive,
    two_dirichlet_ends,
    free_ends_on_chain_1,
    free_ends_on_chain_2,
    one_dirichlet_end_diagonal,
    one_dirichlet_end_determinant,
    form_of_the_determinant,
)
