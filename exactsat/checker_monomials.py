"""The method "monomials" of checker.py: a constant of an element, from its name and vertices.

Keep this file beside checker.py, which loads it. docs/proofs/certificates.md has the argument.
An element is a product of simplices, its factors, with the coordinates λ_1, ..., λ_d of each.
"""

from __future__ import annotations

import math
import re
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from typing import Any, NamedTuple

from .checker import (
    MAX_BITS,
    NUMBER,
    Ball,
    Triangle,
    afford,
    bound_nonpositive,
    combination,
    expect,
    fields,
    figures,
    integer,
    prove,
    rational,
)

MAX_DEGREE, MAX_TEXT = 400, 2_000
FACTORS = {"interval": (1,), "triangle": (2,), "tetrahedron": (3,), "prism": (2, 1)}
FACTORS |= {"square": (1, 1), "cube": (1, 1, 1)}
# For each corner after the first, the edges that lead to it, in Gmsh's order.
CORNERS = {"square": "0 01 1", "cube": "0 01 1 2 02 012 12", "prism": "0 1 2 02 12"}
CORNERS |= {"interval": "0", "triangle": "0 1", "tetrahedron": "0 1 2"}
INEQUALITIES = {
    "trace": "|v|_F <= C |v|",
    "markov": "|grad v| <= C |v|",
    "nitsche": "|dv/dn|_F <= C |grad v|",
    "penalty": "|grad v|^2 - 2 (dv/dn, v)_F + C |v|_F^2 >= 0",
}
TERM = re.compile(r"([+-])(?:(?:(\d+)\*)?sqrt\((\d{1,80})\)|(\d+))(?:/([1-9]\d*))?", re.ASCII)

Coordinate = dict[int, Fraction]  # Σ c √s, by s.
Powers = tuple[int, ...]  # A monomial in the λ's.
Facet = tuple[int, int]  # A factor, and its vertex that lies opposite.
Operator = list[tuple[Ball, int | None]]  # Σ factor · ∂/∂λ_j; None stands for no derivative.


# The element.


def read_coordinate(text: Any) -> Coordinate:
    """A rational, or a sum such as 1/2-3*sqrt(5)/4."""
    expect(isinstance(text, str) and len(text) <= MAX_TEXT, "a coordinate must be a short string")
    if NUMBER.fullmatch(text):
        expect(figures(text, "a coordinate") <= MAX_TEXT, "a coordinate must be a short string")
        return added([{1: rational(text, "a coordinate")}])
    signed = text if text.startswith("-") else f"+{text}"
    expect(not TERM.sub("", signed), 'a coordinate must be a string such as "1/2+sqrt(3)/2"')
    terms = TERM.findall(signed)
    return added(
        [
            {int(s or 1): Fraction(int(sign + (n or c or "1")), int(d or 1))}
            for sign, c, s, n, d in terms
        ]
    )


def added(terms: list[Coordinate], less: Coordinate | None = None) -> Coordinate:
    total = {s: -c for s, c in (less or {}).items()}
    for s, c in (item for term in terms for item in term.items()):
        total[s] = total.get(s, 0) + c
    return {s: c for s, c in total.items() if c}


def read_edges(element: str, vertices: Any) -> list[list[Coordinate]]:
    """Along each λ. Every corner must be where these edges lead."""
    d, paths = sum(FACTORS[element]), CORNERS[element].split()
    is_box = element in ("square", "cube") and isinstance(vertices, list) and len(vertices) == 2
    is_list = isinstance(vertices, list) and (is_box or len(vertices) == len(paths) + 1)
    has_shape = is_list and all(isinstance(point, list) and len(point) == d for point in vertices)
    expect(has_shape, f"these are not the vertices of the {element}")
    origin, *others = ([*map(read_coordinate, point)] for point in vertices)
    offsets = [[added([x], o) for x, o in zip(point, origin, strict=True)] for point in others]
    if is_box:  # Two opposite corners. A reflection changes no constant, so any two will do.
        return [[x if i == k else {} for i in range(d)] for k, x in enumerate(offsets[0])]
    edges = [offsets[paths.index(str(j))] for j in range(d)]
    reached = [[added([edges[int(j)][i] for j in path]) for i in range(d)] for path in paths]
    expect(reached == offsets, f"the {element} is not an affine image of the usual one")
    return edges


def root(x: Ball) -> Ball:
    prove(x.mid >= x.rad, "the witness has too few bits to show that a square is positive")
    low, high = (math.isqrt(end << x.bits) for end in (x.mid - x.rad, x.mid + x.rad))
    return Ball(low, high + 1 - low, x.bits)


def enclose(coordinate: Coordinate, bits: int) -> Ball:
    terms = (root(Ball(s << bits, 0, bits)) * Ball.around(c, bits) for s, c in coordinate.items())
    return sum(terms, Ball(0, 0, bits))


def determinant(rows: list[list[Ball]], one: Ball) -> Ball:
    minors = (without(rows, 0, k) for k in range(len(rows)))
    terms = (rows[0][k] * determinant(minor, one) * (-1) ** k for k, minor in enumerate(minors))
    return sum(terms, one * 0) if rows else one


def without(rows: list[list[Ball]], i: int, j: int) -> list[list[Ball]]:
    return [row[:j] + row[j + 1 :] for row in rows[:i] + rows[i + 1 :]]


def inverse_metric(edges: list[list[Coordinate]], bits: int) -> list[list[Ball]]:
    """H[j][k] = ∇λ_j · ∇λ_k, the inverse of the edges' Gram matrix. This fails if T is flat."""
    one, axes = Ball(1 << bits, 0, bits), range(len(edges))
    balls = [[enclose(x, bits) for x in edge] for edge in edges]
    gram = [[sum((a[i] * b[i] for i in axes), one * 0) for b in balls] for a in balls]
    scale = determinant(gram, one).inverse()
    return [
        [determinant(without(gram, j, k), one) * scale * (-1) ** (j + k) for k in axes]
        for j in axes
    ]


def facets_of(element: str) -> list[Facet]:
    """In the order of docs/reference/forms.md."""
    factors = FACTORS[element]
    if element == "prism":
        return [(1, 1), (1, 0), (0, 0), (0, 1), (0, 2)]
    if factors[0] > 1:
        return [(0, vertex) for vertex in range(factors[0] + 1)]
    return list(product(range(len(factors)), (1, 0)))


def axes_of(factors: tuple[int, ...]) -> list[range]:
    return [range(end - d, end) for d, end in zip(factors, accumulate(factors), strict=True)]


# Integrals. Each is divided by |T|, which changes no constant.


@cache
def mean(powers: Powers, factors: tuple[int, ...], facet: Facet | None, bits: int) -> Ball:
    """Of a monomial, on T or a facet. On a simplex of dimension d it is α! d! / (|α| + d)!."""
    value = Fraction(math.prod(map(math.factorial, powers)))
    for k, axes in enumerate(axes_of(factors)):
        d = len(axes)
        if facet is not None and facet[0] == k:
            if facet[1] > 0 and powers[axes[facet[1] - 1]] > 0:  # That λ is 0 there.
                return Ball(0, 0, bits)
            d -= 1
        value *= Fraction(math.factorial(d), math.factorial(sum(powers[j] for j in axes) + d))
    return Ball.around(value, bits)


def derivative(powers: Powers, axis: int | None) -> tuple[int, Powers]:
    """A factor, and a monomial."""
    if axis is None:
        return 1, powers
    return powers[axis], tuple(n - (j == axis) for j, n in enumerate(powers))


class Term(NamedTuple):
    """weight times the mean of (∂_left u)(∂_right v), on T or a facet."""

    weight: Ball
    left: int | None
    right: int | None
    facet: Facet | None


def matrix(form: list[Term], basis: list[Powers], factors: tuple[int, ...], bits: int) -> Triangle:
    """Of a symmetric form."""

    def entry(u: Powers, v: Powers) -> Ball:
        total = Ball(0, 0, bits)
        for weight, left, right, facet in form:
            (a, one), (b, other) = derivative(u, left), derivative(v, right)
            if a * b:
                powers = tuple(map(sum, zip(one, other, strict=True)))
                total += weight * mean(powers, factors, facet, bits) * (a * b)
        return total

    return [[entry(u, v) for v in basis[: i + 1]] for i, u in enumerate(basis)]


def geometry(h: list[list[Ball]], factors: tuple[int, ...], facet: Facet) -> tuple[Ball, Operator]:
    """|F|/|T| and ∂/∂n. The barycentric coordinate μ of the opposite vertex has n = -∇μ/|∇μ|,
    and |F|/|T| = d |∇μ| for the dimension d of its factor."""
    axes, zero = axes_of(factors)[facet[0]], h[0][0] * 0
    outward = dict.fromkeys(axes, 1) if facet[1] == 0 else {axes[facet[1] - 1]: -1}  # -μ in λ's.
    slopes = [sum((row[k] * sign for k, sign in outward.items()), zero) for row in h]
    length = root(sum((slopes[k] * sign for k, sign in outward.items()), zero))
    return length * len(axes), [(x * length.inverse(), j) for j, x in enumerate(slopes)]


def forms(
    name: str, h: list[list[Ball]], factors: tuple[int, ...], facets: list[Facet]
) -> tuple[list[Term], list[Term]]:
    """A and B, such that the constant's square is the sup of A/B; for `penalty`, the constant."""
    one = h[0][0] * 0 + 1
    value: Operator = [(one, None)]
    energy = [Term(x, j, k, None) for j, row in enumerate(h) for k, x in enumerate(row)]
    traces, fluxes, mixed = (list[Term]() for _ in range(3))
    for facet in facets:
        measure, normal = geometry(h, factors, facet)
        for form, left, right in [
            (traces, value, value),
            (fluxes, normal, normal),
            (mixed, normal, value),
            (mixed, value, normal),
        ]:
            form += [Term(measure * a * b, j, k, facet) for (a, j), (b, k) in product(left, right)]
    mass = [Term(one, None, None, None)]
    return {
        "trace": (traces, mass),
        "markov": (energy, mass),
        "nitsche": (fluxes, energy),
        "penalty": (mixed + [x._replace(weight=x.weight * -1) for x in energy], traces),
    }[name]


def monomials(factors: tuple[int, ...], p: int) -> list[Powers]:
    """Those of degree at most p in each factor. The constant comes first."""
    parts = ([x for x in product(range(p + 1), repeat=d) if sum(x) <= p] for d in factors)
    return [sum(chosen, ()) for chosen in product(*parts)]


def afford_monomials(element: str, p: int, bits: int) -> int:
    size = math.prod(math.comb(p + d, d) for d in FACTORS[element])
    return afford(size**3 // 2 + 100 * size**2 * sum(FACTORS[element]) ** 2 * 7, bits)


def check_kind(problem: Any, lower: Fraction, upper: Fraction, witness: Any) -> str:
    """lower <= C <= upper. It returns the inequality of which C is the best constant."""
    name, element, vertices, p, facet = fields(problem, "problem", "name element vertices p facet")
    bits = integer(fields(witness, "witness", "method bits")[1], "bits", 16, MAX_BITS)
    expect(name in list(INEQUALITIES), "the constant's name is unknown")
    expect(element in list(FACTORS), "the element's name is unknown")
    p, facets = integer(p, "p", int(name == "nitsche"), MAX_DEGREE), facets_of(element)
    if facet is not None:
        expect(name != "markov", "markov has no facet")
        facets = [facets[integer(facet, "the facet", 0, len(facets) - 1)]]
    expect(max(-lower, upper) < 10**1000, "the ends are past the limit of 1e1000")
    afford_monomials(element, p, bits)

    factors, h = FACTORS[element], inverse_metric(read_edges(element, vertices), bits)
    basis = monomials(factors, p)[name == "nitsche" :]  # Neither of its forms sees a constant.
    a, b = (matrix(form, basis, factors, bits) for form in forms(name, h, factors, facets))
    if name != "penalty":
        prove(upper >= 0, "the constant is not negative")
        lower, upper = lower * abs(lower), upper**2
    gap = combination(-1, a, Ball.around(upper, bits), b)
    prove(bound_nonpositive(gap) == 0, "the upper bound does not follow")
    excess = combination(1, a, Ball.around(-lower, bits), b)
    prove(bound_nonpositive(excess) < len(excess), "the lower bound does not follow")
    return statement(name, element, vertices, p, facet)


def statement(name: str, element: str, vertices: Any, p: int, facet: int | None) -> str:
    inequality = INEQUALITIES[name].replace("_F", "_dT" if facet is None else f"_(facet {facet})")
    space = {"triangle": "P", "tetrahedron": "P", "prism": f"P_{p} x P"}.get(element, "Q")
    shape = {"square": "parallelogram", "cube": "parallelepiped"}.get(element, element)
    where = f"{shape} T with the vertices"
    if shape != element and len(vertices) == 2:
        where = "box T with the opposite corners"
    points = ", ".join(f"({', '.join(point)})" for point in vertices)
    return (
        f"{name}: the least C with {inequality} for all v in {space}_{p}, in L2 norms on the "
        f"{where} {points},"
    )
