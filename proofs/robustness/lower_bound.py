"""Theorem 3: S² >= 1 + x⁴ / (4(1-x)) for A5, with x = T_n / T_N."""

from fractions import Fraction

from exactsat.saturation.robustness.theorems import triangular as T
from proofs.robustness.symbolic import (
    Quotient,
    is_nonnegative,
    is_positive,
    k,
    sum_up_to,
    u,
    v,
    x,
)


def second_moment(n: Quotient) -> Quotient:
    """V_n."""
    return sum_up_to((2 * k + 1) * T(k) ** 2, n)


def excess(ratio: Quotient) -> Quotient:
    """The lower bound on S² - 1."""
    return ratio**4 / (4 * (1 - ratio))


def change_on_a_mirrored_link(constant: int = 2) -> bool:
    """(N+1) h changes by 3j² + 4j + 2 along the mirror image of link j."""
    j = u
    return T(j + 1) * (j + 2) - T(j - 1) * j == 3 * j**2 + 4 * j + constant


def energy_of_the_mirror_image(share: Fraction = Fraction(1)) -> bool:
    """Σ (3j² + 4j + 2)² <= T_N (N+1)² (2N+3) over the links j < N, by induction from -1 and 0."""
    j, bound = u, share * T(k) * (k + 1) ** 2 * (2 * k + 3)
    step = bound.at(k=j + 1) - bound.at(k=j - 1) - (3 * j**2 + 4 * j + 2) ** 2
    return is_nonnegative(bound.at(k=-1), bound.at(k=0), step)


def closed_form_of_v(divisor: int = 3) -> bool:
    n = u
    closed = (n + 2) * (n + 3) * (n**2 + 3 * n - 1) / (divisor * n**2 * (n + 1) ** 2)
    return second_moment(n) / T(n) ** 3 == closed


def scaled_v_falls(power: int = 3) -> bool:
    """V_n / T_n³ falls in n >= 1, so V_n / V_N >= x³."""
    n = 1 + u
    return is_positive(-(second_moment(n) / T(n) ** power).derivative("u"))


def simpler_lower_bound(divisor: int = 4) -> bool:
    """1 + x⁴ / (4(1-x)) >= 1 / (4(1-x)) on 0 <= x < 1."""
    ratio = x / (1 + x)
    return is_nonnegative(1 + excess(ratio) - 1 / (divisor * (1 - ratio)))


def growth_with_p(divisor: int = 8) -> bool:
    """1 / (4(1-x)) > p / (8(q-p)), for q >= p + 2 and N either of q and q + 1."""
    p, q = u, u + 2 + v
    ratios = [T(p + 1) / T(node) for node in (q, q + 1)]
    return all(is_positive(1 / (4 * (1 - r)) - p / (divisor * (q - p))) for r in ratios)


def excess_rises(sign: int = 1) -> bool:
    """The bound rises with x on 0 <= x < 1."""
    return is_nonnegative(sign * excess(x / (1 + x)).derivative("x"))


def gap_at_twice_p(gap: Fraction = Fraction(1, 768)) -> bool:
    """For N = 2p >= 4 and n = p, the bound exceeds 1 + 1/768."""
    p = 2 + u
    return is_positive(excess(T(p) / T(2 * p)) - gap)


STEPS = (
    change_on_a_mirrored_link,
    energy_of_the_mirror_image,
    closed_form_of_v,
    scaled_v_falls,
    simpler_lower_bound,
    growth_with_p,
    excess_rises,
    gap_at_twice_p,
)
