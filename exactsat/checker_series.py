"""The method "series" of checker.py: bounds on the true coefficient, at r = inf.

Keep this file beside checker.py, which loads it. The quoted headings are those of
docs/proofs/true-coefficient.md. All series are in u = 1/ω, for the frequency ω of a mode.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import accumulate, count, zip_longest
from operator import mul
from typing import Any, NamedTuple

from .checker import (
    MAX_BITS,
    AreaLoad,
    Ball,
    Cell,
    Chain,
    Triangle,
    Vector,
    X,
    afford,
    area_loads,
    chains,
    check_resolvents,
    fields,
    integer,
    prove,
)

MAX_MODES = 10**6

Polynomial = list[Any]  # Of ints or Fractions, from the constant term up.
Response = dict[str, Polynomial]  # Σ polynomial(1/κ) · F(κ), by the name of F.


# π, exp and ζ, each with its remainder.


def widened(x: Ball, error: Fraction) -> Ball:
    return Ball(x.mid, x.rad + math.ceil(error * 2**x.bits), x.bits)


def size_of(x: Ball) -> Fraction:
    return max(map(abs, x.ends()))


@cache
def pi(bits: int) -> Ball:
    """Machin's 16 atan(1/5) - 4 atan(1/239)."""
    return arctan_of_inverse(5, bits) * 16 - arctan_of_inverse(239, bits) * 4


def arctan_of_inverse(n: int, bits: int) -> Ball:
    """The terms alternate and fall, so the first one that is left out bounds the remainder."""
    total, k = Ball(0, 0, bits), 0
    while (divisor := (2 * k + 1) * n ** (2 * k + 1)).bit_length() <= bits:
        total += Ball.around(Fraction((-1) ** k, divisor), bits)
        k += 1
    return widened(total, Fraction(1, divisor))


def exp(x: Ball) -> Ball:
    """Taylor's series at y = x / 2^h, squared h times.

    As |y| <= 1/2, each term is at most half the one before. So the last one bounds the remainder.
    """
    halvings = math.ceil(2 * size_of(x)).bit_length() + 1
    y = x * Ball.around(Fraction(1, 2**halvings), x.bits)
    prove(size_of(y) <= Fraction(1, 2), "the witness has too few bits for an exponential")
    total = term = Ball(1 << x.bits, 0, x.bits)
    for k in range(1, x.bits // 2 + 2):
        term = term * y * Ball.around(Fraction(1, k), x.bits)
        total += term
    total = widened(total, size_of(term))
    for _ in range(halvings):
        total *= total
        prove(total.rad < 1 << x.bits, "the witness has too few bits for an exponential")
    return total


@cache
def bernoulli_over_factorial(j: int) -> Fraction:
    """B_2j / (2j)!, from (x/2) coth(x/2) · sinh(x/2) / (x/2) = cosh(x/2). Call it for j in turn."""
    earlier = (
        bernoulli_over_factorial(i) / (4 ** (j - i) * math.factorial(2 * (j - i) + 1))
        for i in range(j)
    )
    return Fraction(1, 4**j * math.factorial(2 * j)) - sum(earlier)


def hurwitz_zeta(n: int, a: Fraction, bits: int) -> Ball:
    """Σ (a + k)^-n over k >= 0, for n >= 2 and a > 0, by Euler and Maclaurin.

    The even derivatives of x^-n are positive, so the first term left out bounds the remainder.
    """
    total = Ball.around(a ** (1 - n) / (n - 1) + a**-n / 2, bits)
    derivative = n * a ** (-n - 1)  # n (n+1) ... (n+2j-2) a^(-n-2j+1).
    for j in count(1):
        term = bernoulli_over_factorial(j) * derivative
        if abs(term) * 2**bits < 1 or j > 3 * a or j > bits:
            break
        total += Ball.around(term, bits)
        derivative *= (n + 2 * j - 1) * (n + 2 * j) / a**2
    return widened(total, abs(term))


# "The series in y".

LIMITS = {"1": 1, "tanh": 1, "coth": 1, "tanh2": 1, "coth2": 1, "sech2": 0}  # As κ grows.


def hyperbolic(name: str, e: Ball) -> Ball:
    """The function of κ, or of 2κ if its name ends in 2, from e = exp(-2κ)."""
    if name == "1":
        return e * 0 + 1
    if name == "sech2":
        return e * 2 * (e * e + 1).inverse()
    x = e * e if name.endswith("2") else e
    minus, plus = x * -1 + 1, x + 1
    return minus * plus.inverse() if name.startswith("tanh") else plus * minus.inverse()


class Modes(NamedTuple):
    """The modes with ω = π (k + offset) and t = sign/ω, at this aspect."""

    sign: int
    offset: Fraction
    aspect: Fraction
    head: int  # So many are added one by one.
    length: int  # The highest power of u that is needed.
    bits: int


@cache
def power_sums(modes: Modes, name: str) -> Vector:
    """Σ u^n F(κ) over all the modes, for n = 2, ..., length."""
    _, offset, aspect, head, length, bits = modes
    rate = pi(bits) * Ball.around(-2 * aspect, bits)
    over_pi, step = pi(bits).inverse(), exp(rate)
    geometric_sum = (step * -1 + 1).inverse()  # This shows step < 1, so that e stays short.
    e = exp(rate * Ball.around(offset, bits))
    sums = [Ball(0, 0, bits)] * (length - 1)
    for k in range(head):
        u = over_pi * Ball.around(1 / (k + offset), bits)
        terms = accumulate([u] * (length - 2), mul, initial=u * u * hyperbolic(name, e))
        sums, e = [total + term for total, term in zip(sums, terms, strict=True)], e * step

    # From here on κ > 1 and u < 1, so u^n |F - its limit| < 3 exp(-2κ): a geometric series.
    prove(3 * aspect * head > 1, "the tail starts too early for its bound")
    rest = size_of(e * 3 * geometric_sum)
    tails = zeta_tails(offset + head, length, bits)
    pairs = zip(sums, tails, strict=True)
    return Vector.of([widened(total + tail * LIMITS[name], rest) for total, tail in pairs])


@cache
def zeta_tails(start: Fraction, length: int, bits: int) -> list[Ball]:
    """Σ (π (start + k))^-n over k >= 0, for n = 2, ..., length."""
    over_pi = pi(bits).inverse()
    scales = accumulate([over_pi] * (length - 2), mul, initial=over_pi * over_pi)
    return [scale * hurwitz_zeta(n, start, bits) for n, scale in enumerate(scales, 2)]


def families(chain: Chain) -> list[tuple[int, Fraction]]:
    """The signs and offsets in the table of "The modes are polynomials in 1/ω"."""
    if chain.ends == 1:
        return [(1, Fraction(1, 4)), (-1, Fraction(3, 4))]
    is_cosine = (chain.ends == 2) == (chain.lowest % 2 == 0)
    return [(1, Fraction(1, 2) if is_cosine else Fraction(1))]


# Polynomials.


def plus(*polynomials: Polynomial) -> Polynomial:
    return list(map(sum, zip_longest(*polynomials, fillvalue=0)))


def times(f: Polynomial, g: Polynomial) -> Polynomial:
    result = [0] * (len(f) + len(g) - 1)
    for i, x in enumerate(f):
        for j, y in enumerate(g if x else ()):
            result[i + j] += x * y
    return result


Load = dict[int, int]  # Legendre coefficients, by their degrees.


def derivatives(load: Load, end: int) -> list[int]:
    """Its value and all its derivatives at this end, which is ±1."""

    def of_legendre(k: int, n: int) -> int:
        return end ** (k + n) * math.comb(k + n, n) * math.perm(k, n) // 2**n

    return [sum(c * of_legendre(k, n) for k, c in load.items()) for n in range(max(load) + 1)]


def mode_coefficient(chain: Chain, load: Load, sign: int) -> Polynomial:
    """(load, d) as a polynomial in u, from "The modes are polynomials in 1/ω"."""
    shares = {0: (0, 2), 1: (1, 1), 2: (2, 0)}[chain.ends]  # Of the two sums there.
    pairs = enumerate(zip(derivatives(load, 1), derivatives(load, -1), strict=True))
    in_t = [(-1) ** (n // 2) * (-shares[1] * y if n % 2 else shares[0] * x) for n, (x, y) in pairs]
    return [0, *(c * sign**power for power, c in enumerate(in_t, 1))]


def particular(load: Load, end: int, order: int) -> Polynomial:
    """P_load, or its derivative if the order is 1, at this end; as a polynomial in 1/κ."""
    terms = derivatives(load, end)[order:] or [0]
    return [0, 0, *(0 if n % 2 else x for n, x in enumerate(terms))]


def resolvent(chain: Chain, f: Load, g: Load, end: int) -> Response:
    """G(κ²)[f, g] of "The sum in x", where g is the chain's end load with the number `end`."""
    a_f, d_f = particular(f, 1, 0), particular(f, -1, 1)
    a, b, c, d = (particular(g, side, order) for side in (1, -1) for order in (0, 1))
    minus_kappa_a, d_over_kappa = times([-1], a[1:]), [0, *d]
    is_neumann = chain.ends == 0 or end == 1
    own = times([-4], d_f) if is_neumann else times([2], a_f)  # (P_f, g).
    if chain.ends == 1:
        return {
            "1": plus(own, times(a_f, b), times(d_f, c)),
            "tanh2": plus(times(a_f, minus_kappa_a), times(d_f, d_over_kappa)),
            "sech2": times([-1], plus(times(a_f, d), times(d_f, a))),
        }
    tau, over_tau = ("coth", "tanh") if chain.lowest % 2 else ("tanh", "coth")
    if chain.ends == 2:
        twice = times([2], a_f)
        return {"1": plus(own, times(twice, b)), tau: times(twice, minus_kappa_a)}
    twice = times([2], d_f)
    return {"1": plus(own, times(twice, c)), over_tau: times(twice, d_over_kappa)}


# The Gram matrices.


class Sums:
    """Sums over the modes of one chain, at one aspect."""

    def __init__(self, chain: Chain, p: int, aspect: Fraction, head: int, bits: int) -> None:
        self.chain, self.p, self.aspect, self.bits = chain, p, aspect, bits
        self.modes = [Modes(*x, aspect, head, 4 * p + 9, bits) for x in families(chain)]

    def pairings(self, response: Response, first: Load, seconds: list[Load]) -> list[Ball]:
        """For each second load, Σ (first, d) (second, d) response(κ) over the modes d."""
        totals = [Ball(0, 0, self.bits)] * len(seconds)
        for modes in self.modes:
            moments = self.moments(modes, response, first)
            for i, second in enumerate(seconds):
                coefficients = mode_coefficient(self.chain, second, modes.sign)[1:]
                assert len(coefficients) <= len(moments)
                totals[i] = sum(map(mul, moments, coefficients), totals[i])
        return totals

    def moments(self, modes: Modes, response: Response, load: Load) -> list[Ball]:
        """Σ u^n (load, d) response(κ), for n = 1, ..., p + 1. Here 1/κ = u / aspect."""
        totals = [Ball(0, 0, self.bits)] * (self.p + 1)
        for name, in_w in response.items():
            in_u = [c / self.aspect**n for n, c in enumerate(in_w)]
            whole = times(mode_coefficient(self.chain, load, modes.sign), in_u)[1:]
            weights = Vector.of([Ball.around(c, self.bits) for c in whole])
            sums = power_sums(modes, name)
            assert self.p + len(whole) <= len(sums.mids)
            for n in range(self.p + 1):
                totals[n] += weights.dot(sums._replace(mids=sums.mids[n : n + len(whole)]))
        return totals


def legendre_loads(chain: Chain, p: int) -> list[Load]:
    return [{k: 1} for k in chain.degrees(p)]


def end_load(chain: Chain, p: int, end: int) -> Load:
    return dict(zip(chain.degrees(p), chain.end_loads(p)[end], strict=True))


def edge_gram(x_ends: int, y: Sums) -> Triangle:
    response = {"tanh2" if x_ends else "coth2": [0, 1]}
    loads = legendre_loads(y.chain, y.p)
    return [y.pairings(response, load, loads[: i + 1]) for i, load in enumerate(loads)]


def area_gram(x: Sums, y: Sums) -> Triangle:
    """R_∞ on `area_loads`. `x` has the inverse aspect, and serves where x and y are swapped."""
    p = x.p

    @cache
    def row_of(row: AreaLoad, side: int, end: int) -> list[Ball]:
        """R between this load and all that have this end load on this side."""
        across, along = (x.chain, y) if side == X else (y.chain, x)
        own = legendre_loads((y if row.side == X else x).chain, p)[row.place]
        other = end_load((x if row.side == X else y).chain, p, row.end)
        f, first = (other, own) if row.side == side else (own, other)
        response = resolvent(across, f, end_load(across, p, end), end)
        entries = along.pairings(response, first, legendre_loads(along.chain, p))
        # With x and y swapped, the energy is that of the aspect 1/α, times α².
        return entries if side == X else [e * Ball.around(x.aspect**2, x.bits) for e in entries]

    loads = area_loads(x.chain, y.chain, p)
    return [
        [row_of(row, column.side, column.end)[column.place] for column in loads[: i + 1]]
        for i, row in enumerate(loads)
    ]


def true_blocks(cell: Cell, head: int, bits: int) -> Iterator[Triangle]:
    """The blocks of R_∞, in the order of `gram_blocks`."""
    p, aspect = cell.p, Fraction(*map(math.isqrt, cell.sigma.as_integer_ratio()))
    xs = [Sums(chain, p, 1 / aspect, head, bits) for chain in chains(cell.x_ends, p)]
    ys = [Sums(chain, p, aspect, head, bits) for chain in chains(cell.y_ends, p)]
    if cell.kind != "A":
        yield from (edge_gram(cell.x_ends, y) for y in ys)
        return
    yield from (area_gram(x, y) for x in xs for y in ys)
    if 0 in (cell.x_ends, cell.y_ends):
        for sums in xs if cell.y_ends == 0 else ys:
            yield sums.chain.static_gram(p, p + 2, Fraction(1), bits)


def afford_series(cell: Cell, head: int, bits: int) -> int:
    """The factors below are rough costs of each step, in products of short integers."""
    length, blocks = 4 * cell.p + 9, 12 if cell.kind == "A" else 2
    aspect_bits = math.prod(cell.sigma.as_integer_ratio()).bit_length()
    afford(20 * blocks * (cell.p + 2) ** 3, (cell.p + 2) * aspect_bits)  # Its exact powers.
    zetas = 10 * bits**2 + 400 * length * bits
    return afford(zetas + blocks * (60 * head * (length + 10) + 400 * (cell.p + 2) ** 3), bits)


def check_kind(cell: Cell, lower: Fraction, upper: Fraction, witness: Any) -> None:
    """lower <= S <= upper at r = inf. The shifts serve degree q alone."""
    *_, head = fields(witness, "witness", "method first step count bits modes")
    head, bits = (
        integer(head, "modes", 1, MAX_MODES),
        integer(witness["bits"], "bits", 16, MAX_BITS),
    )
    prove(cell.r == math.inf, "the series prove nothing about a finite r")
    afford_series(cell, head, bits)
    for_q = {key: value for key, value in witness.items() if key != "modes"}
    check_resolvents(cell._replace(r=cell.q), lower, upper, for_q, true_blocks(cell, head, bits))
