"""The theorems' bounds on S², the square of the true coefficient, as exact rationals.

The names follow docs/proofs/robustness.md. The bounds of a cell and of a span give `math.inf`
where no theorem applies; the other functions state what they assume.
"""

import math
from fractions import Fraction
from typing import Any

from flint import arb

from exactsat.arithmetic.precision import endpoints, to_ball, working_precision
from exactsat.saturation.problems import Problem
from exactsat.saturation.robustness.spans import P, Span

SquareBound = Fraction | float  # On S². The only float is `math.inf`.

LEAST_P_OF_THEOREM_4 = 14
_STEEPEST_SLOPE = 3  # The Fortin operator stops at degree 3p + 2.
_BITS = 96


def triangular(j: Any) -> Any:
    """T_j, for a number or a function of p."""
    return j * (j + 1) * Fraction(1, 2)


def upper_square_of_cell(problem: Problem, p: int, q: int, aspect: Fraction) -> SquareBound:
    """The better of Theorems 1 and 4."""
    if q < p + 2:
        return math.inf
    bound = upper_square_by_fortin(problem, p, q, aspect)
    if aspect == 1 and p >= LEAST_P_OF_THEOREM_4 and q >= 2 * p:
        return min(bound, square_by_resolvents(problem, p, q))
    return bound


def upper_square_by_fortin(problem: Problem, p: int, q: int, aspect: Fraction) -> Fraction:
    """Theorem 1, for q >= p + 2."""
    most = min(q, 3 * p + 2)
    m = most - (most - p) % 2
    k = triangular(m + 1) / (triangular(m + 1) - triangular(p + 1))
    return k if problem.kind == "A" else _edge_square(problem, k, m, q, aspect)


def upper_square_of_span(
    problem: Problem, span: Span, slope: Fraction, aspect: Fraction
) -> SquareBound:
    """The envelope: a bound for every p of the span and every q >= slope · p."""
    first, capped_slope = span.first, min(slope, Fraction(_STEEPEST_SLOPE))
    if (capped_slope - 1) * first <= 1:
        return math.inf
    k = 1 / (1 - triangular(first + 1) / triangular(capped_slope * first))
    q = math.ceil(capped_slope * first)
    bound = k if problem.kind == "A" else _edge_square(problem, k, q, q, aspect)
    if aspect == 1 and first >= LEAST_P_OF_THEOREM_4 and slope >= 2:
        # The formula falls as q rises, so slope · p may stand for q.
        return min(bound, square_by_resolvents(problem, P, P * slope).most_on(span))
    return bound


def lower_square_of_a5(p: int, q: int) -> Fraction:
    """Theorem 3, for q >= p + 2, on every rectangle."""
    node = q + (q - p - 1) % 2
    x = triangular(p + 1) / triangular(node)
    return 1 + x**4 / (4 * (1 - x))


def _edge_square(problem: Problem, k: Fraction, m: int, q: int, aspect: Fraction) -> Fraction:
    """K′ · min(K, ρ√K), rounded up."""
    with working_precision(_BITS):
        alpha = to_ball(aspect)
        highest_frequency = alpha * to_ball(triangular(m) * triangular(m + 2) / 2).sqrt()
        rho = (alpha * arb.pi() / 2).coth() if problem.x_ends else arb(1)
        loss_in_y = to_ball(k).min(rho * to_ball(k).sqrt())
        return endpoints(_enclose_phi(highest_frequency, to_ball(triangular(q))) * loss_in_y)[1]


def _enclose_phi(omega: arb, b: arb) -> arb:
    """Φ(ω, 0, b) of Lemma 4: the cost of cutting a tail at the point b >= 3."""
    growth = b / omega * (1 + (b - 1) * (b - 3) / (6 * omega * omega))
    decay = 1 + (2 * b - 1) / (2 * omega) + b * (b - 1) / (2 * omega * omega)
    return 1 + 1 / (growth * decay)


def square_by_resolvents(problem: Problem, p: Any, q: Any) -> Any:
    """The bounds behind Theorem 4: on the square, for p >= 14 and q >= 2p."""
    tau = triangular(p + 2)
    b = triangular(q) - 4
    d = triangular(q) - triangular(p + 1) - 4
    if problem.kind == "A":
        return tau * tau * 231 / (d * d * 400) + 1
    loss_in_x = (b * 80 + 49) / (b * b * 280)  # 2/(7b) + 7/(40b²)
    loss_in_y = (q + 1) * (q + 1) * 7 / (d * d * 160)
    return tau * (loss_in_x + loss_in_y) * Fraction(13, 10) + 1
