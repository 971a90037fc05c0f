"""§3.1 and §3.2: the localized residual as a sum of element and edge terms."""

import random
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from flint import fmpq, fmpq_mat, fmpq_mpoly

from exactsat.mesh import Element, Mesh, Patch
from exactsat.mesh.shapes import edges_of
from proofs import poisson
from proofs.adaptive.theorems import RESIDUAL
from proofs.poisson import NORMALS, ONE, Box, X, Y, dot, gradient, integrate, normal_trace, side
from proofs.sample_meshes import sample_meshes
from proofs.verdicts import Finding, Verdict

Piecewise = dict[int, fmpq_mpoly]  # By the index of the element.
Terms = list[tuple[fmpq_mpoly, Box]]  # The functional v ↦ Σ ∫_box φ v.


def check_residual(jump_sign: int = 1, extra_degree: int = 1, galerkin: bool = True) -> Finding:
    """Claim: r_a is its sum of element and edge terms, whose discrete versions have the degrees
    p_T + extra_degree and p_a + extra_degree, and sum to zero at an interior vertex.

    We compare with r_a(v) = ⟨f, ψ_a v⟩ - ⟨∇u_T, ∇(ψ_a v)⟩ for seeded polynomials f and v and a
    seeded u_T in U_T. Of Galerkin orthogonality only r(ψ_a) = 0 matters, so `galerkin` imposes just
    that. The jump is the value on the side to which the normal points, less that on the other.
    Our v does not vanish on the Dirichlet edges of a boundary vertex, so we add their terms, which
    are zero for v in H¹_*.
    """
    rng, failures, patches = random.Random(0), Counter[str](), 0
    for mesh in sample_meshes():
        member = _random_member(mesh, rng)
        for patch in mesh.patches():
            # Each type has its own mesh, centred at the origin. Other meshes count in full.
            if patch.vertex == (0, 0) or min(mesh.vertices) == (0, 0):
                patches += 1
                failures.update(
                    _failures(mesh, patch, member, rng, jump_sign, extra_degree, galerkin)
                )
    facts = {"patches": patches, "failures": dict(failures)}
    if failures:
        return Finding(Verdict.REFUTED, f"These parts fail: {', '.join(failures)}.", facts=facts)
    return RESIDUAL.finding(
        "The formula holds for v in H¹_*, where the paper prints H¹. So do the degrees of φ_T and "
        "φ_e, and the vanishing on constants at interior vertices. As a test, all are exact for "
        f"seeded data on {patches} patches of all types, with mixed degrees up to 4.",
        facts=facts,
    )


def _failures(
    mesh: Mesh,
    patch: Patch,
    member: Piecewise,
    rng: random.Random,
    jump_sign: int,
    extra_degree: int,
    galerkin: bool,
) -> Iterator[str]:
    hat, f, v = _hat(mesh, patch), _random(5, rng), _random(2, rng)

    def residual(load: fmpq_mpoly, u: Piecewise, test: fmpq_mpoly) -> fmpq:
        return sum(
            integrate(
                load * hat[i] * test - dot(gradient(u[i]), gradient(hat[i] * test)),
                _box(mesh.elements[i]),
            )
            for i in hat
        )

    shift = 0
    if galerkin and patch.is_interior:
        shift = -residual(f, member, ONE) / residual(0 * ONE, hat, ONE)
    u = {i: member[i] + shift * hat[i] for i in hat}

    exact: Terms = []
    discrete: Terms = []
    for i, element in patch.refined().values():
        box, laplacian = _box(element), poisson.divergence(gradient(u[i]))
        exact.append((hat[i] * (f + laplacian), box))
        discrete.append((hat[i] * (_project(f, element) + laplacian), box))
        if max(discrete[-1][0].degrees()) > element.degree + extra_degree:
            yield "element degree"
    jumps, dirichlet = _edge_terms(patch, hat, u, jump_sign)
    if any(phi.total_degree() > patch.degree + extra_degree for phi, _ in jumps):
        yield "edge degree"
    if _apply(exact + jumps + dirichlet, v) != residual(f, u, v):
        yield "formula"
    if patch.is_interior and (_apply(exact + jumps, ONE) or _apply(discrete + jumps, ONE)):
        yield "constants"


def _edge_terms(patch: Patch, hat: Piecewise, u: Piecewise, sign: int) -> tuple[Terms, Terms]:
    """ψ_a [∇u_T·n] on the interior edges, and -ψ_a ∇u_T·n on the Dirichlet edges."""
    squares, jumps, dirichlet = patch.refined(), [], []
    for (x, y), (i, element) in squares.items():
        box = _box(element)
        for (edge, (dx, dy)), unit in zip(NORMALS.items(), edges_of((x, y)), strict=True):
            weight = poisson.trace(hat[i], edge, box)
            if unit in patch.shape.dirichlet_edges:
                dirichlet.append(
                    (-weight * normal_trace(gradient(u[i]), edge, box), side(box, edge))
                )
            elif unit in patch.shape.interior_edges and edge <= 2:
                jump = gradient(u[squares[x + dx, y + dy].parent] - u[i])
                jumps.append((sign * weight * normal_trace(jump, edge, box), side(box, edge)))
    return jumps, dirichlet


def _apply(terms: Terms, v: fmpq_mpoly) -> fmpq:
    return sum(integrate(phi * v, box) for phi, box in terms)


def _random_member(mesh: Mesh, rng: random.Random) -> Piecewise:
    """A member of U_T: bubbles, plus the interior hats times polynomials."""
    member = {}
    for i, element in enumerate(mesh.elements):
        s, t = _coordinates(element)
        member[i] = s * (1 - s) * t * (1 - t) * _random(element.degree - 2, rng)
    for patch in mesh.patches():
        if patch.is_interior:
            factor = _random(min(mesh.elements[i].degree for i in patch.elements) - 1, rng)
            for i, piece in _hat(mesh, patch).items():
                member[i] += piece * factor
    return member


def _random(degree: int, rng: random.Random) -> fmpq_mpoly:
    return sum((rng.randint(1, 99) * m for m in poisson.monomials(degree, degree)), 0 * ONE)


def _hat(mesh: Mesh, patch: Patch) -> Piecewise:
    pieces = {}
    for i, values in patch.hat.items():
        (a, b, c, d), (s, t) = map(_exact, values), _coordinates(mesh.elements[i])
        pieces[i] = (a * (1 - s) + b * s) * (1 - t) + (c * (1 - s) + d * s) * t
    return pieces


def _project(f: fmpq_mpoly, element: Element) -> fmpq_mpoly:
    """The L² projection onto Q_degree of the element, one variable at a time."""
    x0, y0, x1, y1 = _box(element)
    return sum(
        c
        * _project_power(i, element.degree, x0, x1)
        * _project_power(j, element.degree, y0, y1).compose(Y, X)
        for (i, j), c in f.terms()
    )


@cache
def _project_power(power: int, degree: int, start: fmpq, end: fmpq) -> fmpq_mpoly:
    basis, edge = poisson.monomials(degree, 0), (start, fmpq(0), end, fmpq(0))
    mass = fmpq_mat([[integrate(a * b, edge) for b in basis] for a in basis])
    weights = mass.solve(fmpq_mat([[integrate(a * X**power, edge)] for a in basis]))
    return sum(w * a for w, a in zip(weights.entries(), basis, strict=True))


def _coordinates(element: Element) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """They run from 0 to 1 across the element."""
    x0, y0, x1, y1 = _box(element)
    return (X - x0) / (x1 - x0), (Y - y0) / (y1 - y0)


def _box(element: Element) -> Box:
    return _exact(element.x0), _exact(element.y0), _exact(element.x1), _exact(element.y1)


def _exact(x: Fraction) -> fmpq:
    return fmpq(x.numerator, x.denominator)
