"""The sums along one chain that bound the operator of docs/proofs/contraction.md, section 3.

The chain leaves the box at node n and ends at node N. μ is 1 for dual norms, and 2 for fluxes.
"""

from functools import cache
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactsat.saturation.robustness.spans import RationalFunction

_RING = fmpq_mpoly_ctx.get(("k", "n", "N"), "lex")
_K, _LEAVES, _ENDS = _RING.gens()


class ChainSums(NamedTuple):
    """M, R, Q and V of the page, as functions of p. β is the largest of the `slopes`."""

    slopes: list[RationalFunction]
    m: RationalFunction
    r: RationalFunction
    q: RationalFunction
    v: RationalFunction


def chain_sums(n: fmpq_poly, end: fmpq_poly, mu: int) -> ChainSums:
    """For nodes n < `end` that are polynomials in p, wherever they are whole and of one parity."""
    leaves, ends = RationalFunction.of(n), RationalFunction.of(end)
    unit, mass, *sums = (_at(polynomial, n, end) for polynomial in scaled_sums(mu))
    two = RationalFunction.of(2)
    if mu == 1:
        slopes = [two / ((ends - leaves) * (ends + leaves + 1))]
    else:
        slopes = [two / (twice_g * (leaves * 2 + 3)) for twice_g in (ends - leaves, leaves + 1)]
    return ChainSums(slopes, mass * mu / unit, *(x / (mass * mass) for x in sums))


@cache
def scaled_sums(mu: int) -> tuple[fmpq_mpoly, ...]:
    """Polynomials in n and N: a unit u, the mass M' = u M/μ, and M'² times R, Q and V."""
    k, n, end = _K, _LEAVES, _ENDS
    if mu == 1:
        unit = (_triangle(end) - _triangle(n)) ** 2
        beyond = _sum((_triangle(end) - _triangle(k)) ** 2, k + 1, end)  # The mass past link k > n.
    else:
        unit, beyond = _RING.constant(1), _RING.constant(0)
    before = unit * _triangle(k)  # The mass before link k < n.
    mass = unit * _triangle(n + 1) + beyond.compose(n + 1, n, end)

    def over_links(inside: fmpq_mpoly, outside: fmpq_mpoly) -> fmpq_mpoly:
        # The terms are odd under k -> -1 - k, so the links may as well start at 1 as at 0.
        return _sum(inside, _RING.constant(1), n - 1) + _sum(outside, n + 1, end - 1)

    return (
        unit,
        mass,
        over_links(before**2, beyond**2),
        over_links((mass - before) ** 2, beyond**2),
        over_links(before * (mass - before), beyond * (mass - beyond)),
    )


def _triangle(k: fmpq_mpoly) -> fmpq_mpoly:
    return k * (k + 1) / 2


def _sum(term: fmpq_mpoly, first: fmpq_mpoly, last: fmpq_mpoly) -> fmpq_mpoly:
    """Σ (2k+1) term over k = first, first + 2, ..., last."""

    def at(f: fmpq_mpoly, k: fmpq_mpoly) -> fmpq_mpoly:
        return f.compose(k, _LEAVES, _ENDS)

    primitive, rest = _RING.constant(0), (2 * _K + 1) * term
    while not rest.is_zero():  # Each round lowers the degree in k.
        part = rest.integral("k") / 2
        primitive += part
        rest -= at(part, _K + 1) - at(part, _K - 1)
    return at(primitive, last + 1) - at(primitive, first - 1)


def _at(polynomial: fmpq_mpoly, n: fmpq_poly, end: fmpq_poly) -> RationalFunction:
    terms = (c * n ** int(i) * end ** int(j) for (_, i, j), c in polynomial.terms())
    return RationalFunction.of(sum(terms, fmpq_poly()))
