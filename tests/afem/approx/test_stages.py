"""SOLVE, ESTIMATE, MARK and REFINE, each by itself."""

import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import sympy
from numpy.polynomial.legendre import legvander

from exactsat import InputError, afem
from exactsat.afem.approx import estimation
from exactsat.afem.approx.residuals import PatchView
from exactsat.afem.bounds import enclose_functional
from exactsat.afem.loads import read_load
from exactsat.afem.operators import approx, approx_values, derivative, from_hierarchical
from exactsat.mesh import Mesh, patch_types
from exactsat.mesh.shapes import edges_of
from tests.mesh.samples import random_mesh

CUBIC_LOAD = "6xy(1-y^2) + 6xy(1-x^2)"  # Of u = xy (1-x²)(1-y²).


def reference_point(element, x, y):
    return float(2 * (x - element.x0) / element.width - 1), float(
        2 * (y - element.y0) / element.height - 1
    )


@pytest.mark.parametrize("patch_type", patch_types(), ids=lambda t: t.name)
def test_a_polynomial_solution_is_recovered_on_every_patch_type(patch_type):
    rng = random.Random(patch_type.name)
    mesh = patch_type.witness.with_degrees([rng.randint(3, 6) for _ in patch_type.witness.elements])
    history = afem.adapt(mesh, CUBIC_LOAD, steps=0)
    assert history.steps[0].error.upper < 1e-13
    for index, element in enumerate(mesh.elements):
        x, y = element.x0 + element.width / 3, element.y0 + element.height / 5
        value = history.solution.approx_on_element(index, [-1 / 3], [-3 / 5])[0, 0]
        assert value == pytest.approx(float(x * y * (1 - x * x) * (1 - y * y)), abs=1e-14)


@pytest.mark.parametrize("seed", range(6))
def test_the_space_is_all_the_continuous_functions(seed):
    """By brute force: broken polynomials that agree, or vanish, at points of each edge."""
    mesh = random_mesh(random.Random(seed), 4, max_degree=4)
    solution = afem.solve(mesh, "1 + x")
    starts = np.cumsum([0] + [(e.degree + 1) ** 2 for e in mesh.elements])
    places = [Fraction(k, 11) for k in range(1, 11)]
    points = {(e.x0 + t * e.width, y) for e in mesh.elements for t in places for y in (e.y0, e.y1)}
    points |= {
        (x, e.y0 + t * e.height) for e in mesh.elements for t in places for x in (e.x0, e.x1)
    }
    rows = []
    for x, y in points:
        row, jump = np.zeros(starts[-1]), 0
        holders = [
            (k, e) for k, e in enumerate(mesh.elements) if e.x0 <= x <= e.x1 and e.y0 <= y <= e.y1
        ]
        for sign, (k, element) in zip((1, -1), holders, strict=False):
            s, t = reference_point(element, x, y)
            row[starts[k] : starts[k + 1]] = sign * np.kron(*legvander([s, t], element.degree))
            jump += sign * solution.approx_on_element(k, [s], [t])[0, 0]
        rows.append(row)
        assert abs(jump) < 1e-13
    assert solution.dofs == starts[-1] - np.linalg.matrix_rank(np.array(rows), 1e-9)


@pytest.mark.parametrize("degree", [1, 2, 3, 6])
def test_energies_agree_with_scikit_fem(degree):
    import skfem
    from skfem.models.poisson import laplace

    xs, ys = [0, 0.25, 1, 1.5], [-1, 0, 0.5]
    basis = skfem.Basis(
        skfem.MeshQuad.init_tensor(np.array(xs), np.array(ys)),
        skfem.ElementQuadP(degree),
        intorder=2 * degree + 4,
    )
    vector = skfem.LinearForm(lambda v, w: (1 + w.x[0] * w.x[1] ** 2) * v).assemble(basis)
    values = skfem.solve(*skfem.condense(laplace.assemble(basis), vector, D=basis.get_dofs()))
    ours = enclose_functional(afem.solve(Mesh.grid(xs, ys, degree), "1 + x*y^2"))
    assert float(ours[0]) == pytest.approx(vector @ values, rel=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_each_flux_represents_its_localized_residual(seed):
    """With τ = ψ∇u + σ: div τ = φ_T on each square, and τ·n jumps by φ_e across each edge."""
    mesh = random_mesh(random.Random(seed), 5, max_degree=3)
    solution = afem.solve(mesh, "1 + x*y")
    fluxes = afem.estimate(solution).fluxes
    for patch, flux in zip(mesh.patches(), fluxes, strict=True):
        view, (on_squares, on_edges) = (
            PatchView(solution, [patch]),
            afem.localized_residual(solution, patch),
        )
        basis, slope = approx(from_hierarchical, view.size), approx(derivative, view.size)
        assert not flux[0][:, :, -1].any() and not flux[1][:, -1].any()  # It lies in RT_(p+1).
        x_part = view.times_bilinear(view.hat, view.gradient[0]) + basis @ flux[0]
        y_part = view.times_bilinear(view.hat, view.gradient[1]) + flux[1] @ basis.T
        divergence = slope @ x_part * 2 / view.widths + y_part @ slope.T * 2 / view.heights
        low, high = approx_values([-1, 1], view.size)
        left_over = dict.fromkeys(patch.shape.neumann_edges, 0 * low) | on_edges
        for k, square in enumerate(sorted(patch.shape.squares)):
            assert np.allclose(divergence[k], on_squares[square], atol=1e-9)
            outward = high @ x_part[k], y_part[k] @ high, -low @ x_part[k], -y_part[k] @ low
            for edge, flow in zip(edges_of(square), outward, strict=True):
                if edge in left_over:
                    left_over[edge] = left_over[edge] + flow
        assert all(np.allclose(rest, 0, atol=1e-9) for rest in left_over.values())


def test_batches_give_the_fluxes_of_single_patches(monkeypatch):
    mesh = Mesh.grid([0, 1, 2, 3, 5, 7, 9], range(5), 2).refine([7, 10])
    solution = afem.solve(mesh.with_degrees([3] + [2] * (len(mesh) - 1)), "1 + x*y")
    together = afem.estimate(solution)
    monkeypatch.setattr(estimation, "BATCH_COEFFICIENTS", 0)
    alone = afem.estimate(solution)
    assert np.allclose(together.indicators, alone.indicators, rtol=1e-11, atol=0)
    for first, second in zip(together.fluxes, alone.fluxes, strict=True):
        assert np.allclose(first, second, rtol=0, atol=1e-11)


def test_oscillation():
    """x² less its linear part has the squared norm 1/180 on the unit square."""
    assert afem.estimate(afem.solve(afem.square(1), "x^2")).oscillation == pytest.approx(
        (2 / 180) ** 0.5
    )
    assert afem.estimate(afem.solve(afem.square(2), "x^2")).oscillation == 0


def test_marking_takes_a_smallest_set():
    rng = np.random.default_rng(0)
    for theta in rng.uniform(0.05, 1, 30):
        sizes = rng.uniform(size=7) ** 3
        enough = [
            s
            for n in range(8)
            for s in combinations(sizes, n)
            if np.linalg.norm(s) >= theta * np.linalg.norm(sizes)
        ]
        marked = afem.mark(sizes, theta)
        assert len(marked) == len(enough[0]) and tuple(sizes[sorted(marked)]) in enough
    assert afem.mark([1e-30, 0, 1], 1) == [2, 0] and afem.mark([0, 0]) == []


def test_refine_follows_the_three_steps():
    mesh = max(patch_types(), key=lambda t: len(t.shape.squares)).witness
    vertex = mesh.vertices.index((0, 0))
    refined = afem.refine(mesh, [vertex], "2p")
    pieces = {
        square.element._replace(degree=6) for square in mesh.patches()[vertex].refined().values()
    }
    assert {element for element in refined.elements if element.degree > 1} == pieces
    assert afem.refine(mesh, []) == mesh


def test_loads():
    x, y = sympy.symbols("x y")
    assert read_load(x**2 * y / 3 - 1) == read_load("x^2 y/3 - 1") == read_load("-1 + 3^-1*(X*x)*y")
    assert read_load(0.1) == read_load("1/10") != read_load("0")


@pytest.mark.parametrize(
    "text",
    ["", "z", "1/x", "x^-1", "x^0.5", "2^x", "1/0", "9**9**9", "(x^9)^9", "x^30*x^30", "log(x)"],
)
def test_bad_loads(text):
    with pytest.raises(InputError, match="load"):
        read_load(text)
