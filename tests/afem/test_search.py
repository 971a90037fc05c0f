"""`adapt_hp` against series solutions and scikit-fem, and its early ends."""

from collections import namedtuple
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from exactsat import InputError, Undecided, afem
from exactsat.afem import limits, search
from exactsat.mesh import Mesh

slow = pytest.mark.slow


def exactly(number):
    mantissa, exponent = number.man_exp
    return mantissa * Fraction(2) ** exponent


@mpmath.workdps(50)
def torsion(a, b=1):
    """The energy for the load 1 on an a × b rectangle."""
    series = mpmath.nsum(
        lambda k: mpmath.tanh((2 * k + 1) * mpmath.pi * a / (2 * b)) / (2 * k + 1) ** 5,
        [0, mpmath.inf],
    )
    return exactly(mpmath.mpf(a) * b**3 / 12 - 16 * b**4 / mpmath.pi**5 * series)


@mpmath.workdps(50)
def sine_in_x():
    """For sin πx on the unit square, u = sin πx (1 - cosh π(y - ½) / cosh ½π) / π²."""
    return exactly((1 - 2 / mpmath.pi * mpmath.tanh(mpmath.pi / 2)) / (2 * mpmath.pi**2))


@mpmath.workdps(50)
def eigenfunction(m, n):
    return exactly(1 / (4 * mpmath.pi**2 * (m * m + n * n)))


def assert_solved(solved, energy, tol):
    assert solved.proven and solved.energy.lower <= energy <= solved.energy.upper
    assert solved.error.upper <= min(Fraction(tol), Fraction("1.05") * solved.error.lower)


@pytest.mark.parametrize(
    ("width", "load", "tol", "energy"),
    [
        (1, "1", "1e-4", lambda: torsion(1)),
        (7, "1", "1e-2", lambda: torsion(7)),
        (1, "1", "1e400", lambda: torsion(1)),
        (1, "sin(pi*x)", "1e-4", sine_in_x),
        (1, "sin(pi*x)*sin(pi*y)", "1e-8", lambda: eigenfunction(1, 1)),
        (1, "1e50*sin(pi*x)", "1e47", lambda: sine_in_x() * 10**100),
        (1, "1e-50*sin(pi*x)", "1e-53", lambda: sine_in_x() / 10**100),
        pytest.param(1, "1", "1e-8", lambda: torsion(1), marks=slow),
        pytest.param(1, "sin(9pi*x)*sin(4pi*y)", "1e-6", lambda: eigenfunction(9, 4), marks=slow),
    ],
)
def test_energies_of_rectangles(width, load, tol, energy):
    assert_solved(afem.adapt_hp(Mesh.grid([0, width], [0, 1]), load, tol=tol), energy(), tol)


@pytest.mark.filterwarnings("ignore:the domain has")
def test_the_energies_of_separate_parts_add_up():
    mesh = Mesh([(0, 0, 1, 1, 1), (1, 1, 3, 2, 1), (5, 0, 6, 1, 1)])
    assert_solved(afem.adapt_hp(mesh, tol="1e-2"), 2 * torsion(1) + torsion(2), "1e-2")


@pytest.mark.parametrize(
    ("tol", "dofs"),
    [("1e-2", 180), pytest.param("1e-4", 1750, marks=slow), pytest.param("1e-6", 7000, marks=slow)],
)
def test_the_l_shape_takes_few_unknowns(tol, dofs):
    solved = afem.adapt_hp(afem.lshape(), tol=tol)
    assert_solved(solved, Fraction("0.21407580268653"), tol)
    assert solved.dofs <= dofs


def scikit_fem_solution(mesh, degree, load):
    """The energy, the basis and the coefficients of the Galerkin solution on a regular mesh."""
    import skfem
    from skfem.models.poisson import laplace

    places = {vertex: place for place, vertex in enumerate(mesh.vertices)}
    cells = [[places[e.corners()[k]] for k in (0, 1, 3, 2)] for e in mesh.elements]
    grid = skfem.MeshQuad(np.array(mesh.vertices, float).T.copy(), np.array(cells).T.copy())
    basis = skfem.Basis(grid, skfem.ElementQuadP(degree), intorder=2 * degree + 8)
    vector = skfem.LinearForm(lambda v, w: load(*w.x) * v).assemble(basis)
    values = skfem.solve(*skfem.condense(laplace.assemble(basis), vector, D=basis.get_dofs()))
    return vector @ values, basis, values


def test_the_result_is_the_galerkin_solution_of_scikit_fem():
    solved = afem.adapt_hp(afem.square(), "exp(x)*cos(y)", tol="2e-3")
    assert solved.elements == 1 and solved.max_degree > 2
    energy, basis, values = scikit_fem_solution(
        solved.mesh, solved.max_degree, lambda x, y: np.exp(x) * np.cos(y)
    )
    assert solved.approx_at(0.3, 0.6) == pytest.approx(
        basis.interpolator(values)(np.array([[0.3], [0.6]]))[0], rel=1e-9
    )
    assert solved.energy.lower - energy == pytest.approx(solved.error.lower**2, rel=1e-6)


@slow
def test_scikit_fem_converges_to_the_energy_of_a_domain_with_a_hole():
    ring = [(i, j, i + 1, j + 1, 1) for i in range(3) for j in range(3) if (i, j) != (1, 1)]
    solved, mesh, gaps = afem.adapt_hp(Mesh(ring), "sin(x)+y", tol="1e-2"), Mesh(ring), []
    for _ in range(4):
        mesh = mesh.refine(range(len(mesh)))
        gaps.append(
            solved.energy.upper - scikit_fem_solution(mesh, 2, lambda x, y: np.sin(x) + y)[0]
        )
    assert gaps[-2] / gaps[-1] == pytest.approx(2 ** (4 / 3), rel=0.1) and gaps[-1] > 0


@pytest.mark.parametrize("load", ["0", "0*sin(x)", "sin(pi)", "sin(x)^2+cos(x)^2-1"])
def test_a_load_of_zero(load):
    solved = afem.adapt_hp(afem.square(), load)
    assert solved.dofs == solved.energy.lower == 0 and solved.error.upper < 1e-30


@slow
def test_a_function_keeps_its_mesh_and_proves_nothing():
    mesh = Mesh.grid([0, "1/3", 1], [0, 1]).refine([0])
    solved = afem.adapt_hp(mesh, lambda x, y: np.sin(np.pi * x), tol=1e-2)
    assert not solved.proven and "estimated" in repr(solved) and solved.elements >= len(mesh)
    assert solved.energy.lower < sine_in_x() < solved.energy.upper


def test_a_cap_gives_the_best_proven_result(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOFS", 100)
    with pytest.raises(Undecided, match="cap of 100") as caught:
        afem.adapt_hp(afem.square(), tol=1e-8)
    best = caught.value.best
    assert best.energy.lower < torsion(1) < best.energy.upper and 0 < best.dofs <= 100
    assert afem.adapt_hp(afem.square(), tol=2 * best.error.upper).error.upper < 2 * best.error.upper


def test_a_proof_that_misses_the_tolerance_is_no_success(monkeypatch):
    monkeypatch.setattr(search, "BUDGET_SHARE", 1e4)
    with pytest.raises(Undecided, match="above the tolerance"):
        afem.adapt_hp(afem.square(), tol=1e-3)


@pytest.mark.parametrize(("load", "tol"), [("1", 0), ("1", "1e-20"), ("sin(exp(1000))", "1e-3")])
def test_a_tolerance_out_of_reach_is_refused(load, tol):
    with pytest.raises(InputError, match="tolerance"):
        afem.adapt_hp(afem.square(), load, tol=tol)


def test_a_point_has_an_order():
    solved = afem.adapt_hp(afem.square(), "x", tol="1e-1")
    (point,) = solved.to_dict([namedtuple("Point", "y x")(0.25, 0.5)])["points"]
    assert (point["x"], point["y"]) == ("0.5", "0.25")
    for unordered in ({0.25, 0.5}, {0: 0.5, 1: 0.5}):
        with pytest.raises(InputError, match="in order"):
            solved.to_dict([unordered])
