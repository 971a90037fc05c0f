"""A function as load is found and integrated, or the run says that it was not."""

import math
import pickle

import numpy as np
import pytest

from exactsat import InputError, Undecided, afem
from exactsat.afem import loop
from exactsat.mesh import Mesh

pytestmark = pytest.mark.filterwarnings("error::exactsat.messages.Remark")

CENTRE = 0.37, 0.61


def peak(width, background=0):
    """A Gaussian of mass 1."""
    return lambda x, y: (
        background
        + np.exp(-((x - CENTRE[0]) ** 2 + (y - CENTRE[1]) ** 2) / width**2) / (np.pi * width**2)
    )


def peak_energy(width):
    """On the unit square, by the sine series."""
    k = np.pi * np.arange(1, 6 / width)
    across, up = (2 * (np.sin(k * c) * np.exp(-((k * width) ** 2) / 4)) ** 2 for c in CENTRE)
    return across @ (1 / np.add.outer(k**2, k**2)) @ up


@pytest.mark.parametrize(("width", "background"), [(1e-2, 0), (2e-4, 0), (1e-3, 1), (1e-3, 1e3)])
def test_a_narrow_peak_is_integrated(width, background):
    with pytest.warns(UserWarning, match=r"not resolve the load near \(0\.3[67].*, 0\.6[01]"):
        solution = afem.solve(afem.square(2), peak(width, background))
    bubble = math.prod(c * (1 - c) - width**2 / 2 for c in CENTRE) + background / 36
    value = solution.approx_on_element(0, [0], [0])[0, 0]
    assert value == pytest.approx(45 * bubble / 16, rel=1e-8)


@pytest.mark.parametrize("cap", [21, pytest.param(loop.MAX_DEGREE, marks=pytest.mark.slow)])
def test_an_unresolved_peak_does_not_pass_for_converged(cap, monkeypatch):
    monkeypatch.setattr(loop, "MAX_DEGREE", cap)
    with pytest.warns(UserWarning, match="not resolve") as remarks, pytest.raises(Undecided) as end:
        afem.adapt(afem.square(), peak(3e-3), tol=1e-2, q="p+20")
    assert len(remarks) == 1
    energy = peak_energy(3e-3)
    assert all(step.energy.lower <= energy < step.energy.upper for step in end.value.best.steps)


def test_a_peak_that_the_mesh_resolves_converges_without_a_remark():
    lines = ([0, c - 0.15, c - 0.04, c + 0.04, c + 0.15, 1] for c in CENTRE)
    last = afem.adapt(Mesh.grid(*lines, 8), peak(0.02), tol=3e-3).steps[-1]
    assert last.energy.lower < peak_energy(0.02) < last.energy.upper < last.energy.lower + 1e-5


@pytest.mark.parametrize("degree", range(10, 18))
def test_rounding_does_not_pass_for_an_error_of_zero(degree):
    def load(x, y):
        return 2 * np.pi**2 * np.sin(np.pi * x) * np.sin(np.pi * y)

    error = afem.adapt(afem.square(degree), load, steps=0).steps[0].error
    assert error.lower == 0 < error.upper < 1e-7


def test_a_load_that_no_sample_finds():
    with pytest.warns(UserWarning, match="zero.* at all"):
        afem.adapt(afem.square(), peak(1e-7), tol=1e-3)


def test_a_small_jump_is_named():
    with pytest.warns(UserWarning, match="quadrature does not resolve"):
        afem.solve(afem.square(2), lambda x, y: 1 + 0.01 * (x + y < 0.7))


def test_a_jump_on_an_edge_and_a_polynomial_need_no_remark():
    afem.solve(Mesh.grid([0, 0.3, 1], [0, 1]), lambda x, y: x < 0.3)
    mesh = afem.lshape(3).refine([0])
    sampled, exact = (afem.solve(mesh, f) for f in (lambda x, y: 1 + x**5 * y, "1 + x^5 y"))
    assert np.allclose(sampled.coefficients, exact.coefficients, rtol=0, atol=1e-13)
    assert afem.estimate(sampled).oscillation == pytest.approx(afem.estimate(exact).oscillation)


def test_oscillation_holds_what_the_projection_leaves_out():
    with pytest.warns(UserWarning, match="not resolve"):
        solution = afem.solve(afem.square(1), lambda x, y: np.cos(200 * np.pi * x))
    assert afem.estimate(solution).oscillation == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize(
    ("load", "text"),
    [
        (lambda x, y: np.sum([x, y]), "x + y"),
        (lambda x, y: x * np.sum([x, y]), "x (x + y)"),
        (lambda x, y: np.full(x.shape, 2), "2"),
        (lambda x, y: 2, "2"),
        (np.multiply, "x y"),
    ],
)
def test_functions_for_points_and_for_arrays(load, text):
    found, wanted = (afem.solve(afem.square(3), f).coefficients for f in (load, text))
    assert np.allclose(found, wanted, rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    "load",
    [lambda x, y: np.ma.sqrt(x - 0.5), lambda x, y: 1j * x, lambda x, y: None, lambda x, y: (x, y)],
)
def test_values_that_are_no_real_numbers(load):
    with pytest.raises(InputError, match="load"):
        afem.solve(afem.square(), load)


def test_a_history_pickles():
    history = afem.adapt(afem.square(2), np.multiply, steps=0)
    assert pickle.loads(pickle.dumps(history)) == history


@pytest.mark.parametrize(
    ("function", "polynomial"),
    [
        (lambda x, y: np.outer(x[:, 0], y[0]), "xy"),
        (lambda x, y: np.ones(len(x)), "1"),
        (lambda x, y: np.ones((x.shape[0], x.shape[0])), "1"),
    ],
)
def test_a_function_may_rely_on_a_square_tensor_grid(function, polynomial):
    found, true = (
        afem.solve(afem.square(3), load).approx_on_element(0, [0.2], [-0.4])
        for load in (function, polynomial)
    )
    assert found == pytest.approx(true, rel=1e-10)


@pytest.mark.parametrize(("side", "size"), [(1, 1e200), (1e20, 1e140)])
def test_a_load_that_overflows_is_refused(side, size):
    with pytest.raises(InputError, match="rescale"):
        afem.adapt(Mesh.grid([0, side], [0, side], 2), lambda x, y: size + 0 * x, steps=0)
