"""Lemma C: the corners, the sums along a chain, the closed form, and the table's suprema."""

from collections import defaultdict
from fractions import Fraction
from itertools import product

import sympy

import exactsat
from exactsat.arithmetic.precision import to_fraction
from exactsat.arithmetic.rules import Rule
from exactsat.mesh import PatchShape, patch_types
from exactsat.mesh.shapes import Point, Square, edges_of
from exactsat.saturation.robustness import patch_bound
from exactsat.saturation.robustness.chain_sums import scaled_sums
from exactsat.saturation.robustness.growth import RuleForm
from exactsat.saturation.robustness.spans import Span
from proofs.robustness.symbolic import is_nonnegative, k, sum_up_to, u

DEGREE = 14  # Of the scaled sums, as polynomials in n and N.
CLOSED_FORM = 16  # ρ² <= 4 + CLOSED_FORM h.
DEFAULT = "p+max(2,ceil(p/7))"
# The rule, the mesh, and α for θ = 1, for θ = 1/2 with dual norms, and for θ = 1/2 with fluxes.
TABLE = [
    ("2p", "square", "0.9762", "0.9941", "0.9982"),
    ("2p", "lshape", "0.9862", "0.9966", "0.9990"),
    ("2p", None, "0.9888", "0.9973", "0.9992"),
    (DEFAULT, None, "0.9971", "0.9993", "0.9997"),
    ("2p-1", None, "0.9915", "0.9979", "0.9993"),
]
# Γ, the bound on patch constants for q = 2p, and α of a uniform step to m = 2p + 4.
BY_PRODUCTS = [(1, "1.77", "0.747"), (2, "2.15", "0.808")]
MAIN_THEOREM = "1.88"  # ρ for m = 2p + 1, on all types.


def corner_inequality() -> bool:
    """(3) holds at every corner of every type, with the Γ that the package takes for the type."""
    for kind in patch_types():
        around: dict[Point, list[Square]] = defaultdict(list)
        for (x, y), (i, j) in product(kind.shape.squares, product((0, 1), repeat=2)):
            around[x + i, y + j].append((x, y))
        factor = patch_bound.corner_factor(kind.shape)
        slacks = {_slack(kind.shape, z, sorted(squares), factor) for z, squares in around.items()}
        if not all(slack.is_positive_semidefinite for slack in slacks):
            return False
    return True


def _slack(shape: PatchShape, z: Point, squares: list[Square], factor: int) -> sympy.Matrix:
    """The right side of (3), at its least over the values b_e, less the left side."""
    size = len(squares)
    right, left = sympy.zeros(size), sympy.eye(size) - sympy.ones(size) / size
    for edge in {edge for square in squares for edge in edges_of(square) if z in edge}:
        sides = [sympy.eye(size)[:, i] for i, x in enumerate(squares) if edge in edges_of(x)]
        if edge in shape.dirichlet_edges:
            right, left = right + sides[0] * sides[0].T, sympy.eye(size)
        elif len(sides) == 2:
            right += (sides[0] - sides[1]) * (sides[0] - sides[1]).T / 2
    return sympy.ImmutableMatrix(factor * right - left)


def sums_by_definition(n: int, end: int, mu: int) -> list[Fraction]:
    """M, R, Q and V."""
    nodes = range(n % 2, end + 1, 2)
    t = {node: node * (node + 1) // 2 for node in nodes}
    if mu == 1:
        cut_off = {
            node: min(Fraction(t[end] - t[node], t[end] - t[n]), Fraction(1)) for node in nodes
        }
        masses = {node: (2 * node + 1) * cut_off[node] ** 2 for node in nodes}
    else:
        masses = {node: Fraction(2 * (2 * node + 1) * (node <= n)) for node in nodes}
    total = Fraction(sum(masses.values()))
    links = range(1 - n % 2, end, 2)
    s = {j: sum(mass for node, mass in masses.items() if node > j) / total for j in links}
    terms = [
        [(2 * j + 1) * x for x in (((j < n) - s[j]) ** 2, s[j] ** 2, s[j] * (1 - s[j]))]
        for j in links
    ]
    return [total, *(sum(column, Fraction(0)) for column in zip(*terms, strict=True))]


def chain_sums() -> bool:
    """With the unit (T_N - T_n)² or 1, both sides are polynomials for either parity of n.

    So a grid past their degree decides.
    """
    for mu, n, steps in product((1, 2), range(1, 2 * DEGREE + 3), range(1, DEGREE + 2)):
        if any(f.total_degree() > DEGREE for f in scaled_sums(mu)):
            return False
        unit, mass, *sums = (to_fraction(f(0, n, n + 2 * steps)) for f in scaled_sums(mu))
        if unit != (steps * (2 * n + 2 * steps + 1)) ** (2 if mu == 1 else 0):
            return False
        found = [mass * mu / unit, *(x / mass**2 for x in sums)]
        if found != sums_by_definition(n, n + 2 * steps, mu):
            return False
    return True


def closed_form() -> bool:
    """For μ = 2 and n >= p >= 2: R, Q <= M/2, V <= M/4, g β M <= (2n+3)/8, and ρ² <= 4 + 16 h."""
    n = u + 2
    mass = (n + 1) * (n + 2) / 2
    before = k * (k + 1) / 2 / mass
    r, q, v = (
        sum_up_to((2 * k + 1) * x, n - 1)
        for x in (before**2, (1 - before) ** 2, before * (1 - before))
    )
    ratio = Fraction(5, 3)
    first, second = Fraction(1, 2), ratio**2 / 4 + 2 * (ratio + 1 / ratio) * ratio / 2
    room = Fraction(CLOSED_FORM, 2) - first - second  # It must hold 2 √(first · second).
    return is_nonnegative(
        *(mass / 2 - r, mass / 2 - q, mass / 4 - v),
        (2 * n + 3) / 8 - mass / (2 * n + 3),
        ratio - (n + 3) / (n + 1),
        room,
        room**2 - 4 * first * second,
    )


def table_of_factors() -> bool:
    """The package bounds ρ over all degrees, and so α by the figures of the page."""
    settings = [(Fraction(1), "flux"), (Fraction(1, 2), "dual"), (Fraction(1, 2), "flux")]
    for rule, mesh, *factors in TABLE:
        for (theta, indicator), stated in zip(settings, factors, strict=True):
            alpha = exactsat.contraction(mesh, q=rule, theta=theta, indicator=indicator).alpha
            if alpha is None or alpha > Fraction(stated):
                return False
    return True


def by_products() -> bool:
    form = RuleForm(Rule.parse("2p", "q", ["p"]))
    for corners, on_patches, uniform in BY_PRODUCTS:
        patch = patch_bound.enclose_patch_constant(form, [Span(2)], 0, 1, corners)
        later = patch_bound.enclose_patch_constant(form, [Span(2)], 4, 1, corners)
        square = max(later**2, patch_bound.squared_constant_at(1, 6, 1, corners))
        if patch > Fraction(on_patches) or 1 - 1 / square > Fraction(uniform) ** 2:
            return False
    return patch_bound.enclose_patch_constant(form, [Span(2)], 1, 1, 2) <= Fraction(MAIN_THEOREM)
