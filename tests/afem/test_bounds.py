"""The proven bounds of the adaptive loop, against exact energies."""

import math
import pickle
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import flint
import numpy as np
import pytest

from exactsat import InputError, Undecided, afem
from exactsat.afem import limits
from exactsat.afem.approx import richer
from exactsat.afem.bounds import enclose_error_bound, enclose_functional
from exactsat.mesh import Mesh

TORSION = Fraction("0.035144253738788428897")
# u = (x(1-x) y(1-y))², whose load has a higher degree than low-order fluxes can balance.
QUARTIC_LOAD = "-(2-12x+12x^2)*(y-y^2)^2 - (2-12y+12y^2)*(x-x^2)^2"
QUARTIC_ENERGY = 2 * Fraction(2, 105) * Fraction(1, 630)


def hanging_square(degree):
    return Mesh.grid([0, "1/3", 1], [0, "1/2", 1], degree).refine([0]).refine([3])


def assert_encloses(history, solutions, energy):
    squared = [energy - enclose_functional(solution)[0] for solution in solutions]
    for step, error in zip(history.steps, squared, strict=True):
        assert step.energy.lower <= energy <= step.energy.upper
        assert step.error.lower**2 - 1e-20 <= error <= step.error.upper**2 + 1e-20
    for step, (old, new) in zip(history.steps[1:], pairwise(squared), strict=True):
        assert step.contraction.lower**2 <= new / old <= step.contraction.upper**2


def recorded(solutions, spoil=lambda solution: solution):
    def solve(mesh, load):
        solutions.append(spoil(afem.solve(mesh, load)))
        return solutions[-1]

    return solve


@pytest.mark.parametrize("mesh", [afem.square(), hanging_square(1), afem.graded(afem.square(2), 3)])
def test_every_step_encloses_the_torsion_energy_and_contracts(mesh):
    solutions = []
    history = afem.adapt(mesh, steps=3, solve=recorded(solutions))
    assert_encloses(history, solutions, TORSION)
    assert history.proven and history.steps[0].contraction is None
    assert all(step.contraction.upper < 1 for step in history.steps[1:])


@pytest.mark.parametrize("degrees", [(1, 2, 5), pytest.param(range(1, 13), marks=pytest.mark.slow)])
def test_upper_bound_is_within_a_factor_of_the_error_at_every_degree(degrees):
    reported, by_own_flux = [], []
    for degree in degrees:
        history = afem.adapt(hanging_square(degree), steps=0)
        solution = history.solution
        error = math.sqrt(TORSION - enclose_functional(solution)[0])
        reported.append(float(history.steps[0].error.upper) / error)
        by_own_flux.append(float(enclose_error_bound(solution, afem.estimate(solution))) / error)
    assert min(reported) > 1 and max(reported) < 1.013
    assert min(by_own_flux) > 1 and max(by_own_flux) < 1.18


def test_l_shape_to_ten_decimals():
    energy = afem.adapt(afem.graded(afem.lshape(6), 24), steps=0).steps[0].energy
    assert (
        energy.upper - energy.lower < 1e-10 and abs(energy.lower - Fraction("0.2140758027")) < 1e-10
    )


@pytest.mark.parametrize(
    ("changed", "domain", "load"), [("domain", afem.lshape, "1"), ("load", afem.square, "2")]
)
def test_a_richer_solution_of_another_problem_is_refused(changed, domain, load, monkeypatch):
    monkeypatch.setattr(richer, "solve", lambda *_: afem.solve(domain(), load))
    with pytest.raises(RuntimeError, match=changed):
        afem.adapt(afem.square(), "1", steps=0)


@pytest.mark.parametrize("seed", range(12))
def test_bounds_hold_whatever_the_floats_got_wrong(seed, monkeypatch):
    monkeypatch.setattr(
        richer, "BUDGET_WITH_FLUX", 0
    )  # Or an honest flux would hide the spoiled one.
    rng, noise = np.random.default_rng(seed), [1e-6, 1e-3, 1][seed % 3]

    def shaken(values):
        return values + noise * rng.normal(size=values.shape) * (seed % 2 or rng.integers(2))

    def estimate(solution):
        honest = afem.estimate(solution)
        spoil = [shaken, lambda f: f * np.nan, lambda f: 0.9 * f, lambda f: f[..., :2, :2]][
            seed % 4
        ]
        return replace(honest, fluxes=tuple(map(spoil, honest.fluxes)))

    solutions = []
    solve = recorded(solutions, lambda s: replace(s, coefficients=shaken(s.coefficients)))
    mesh = hanging_square(1)
    mesh = mesh.with_degrees([random.Random(seed + k).randint(1, 2) for k in range(len(mesh))])
    history = afem.adapt(
        mesh, QUARTIC_LOAD, steps=1, theta=0.2, q="p", solve=solve, estimate=estimate
    )
    assert_encloses(history, solutions, QUARTIC_ENERGY)


def test_a_flux_that_jumps_gains_nothing():
    """For v = 0 and f = 1, each square's own flux (x - its centre) is tiny but not conforming."""
    mesh = Mesh.grid(*[[Fraction(k, 8) for k in range(9)]] * 2)
    solution = afem.solve(mesh, solver=lambda _, vector: 0 * vector)
    honest = afem.estimate(solution)
    fluxes = tuple(np.zeros_like(flux) for flux in honest.fluxes)
    for flux in fluxes:
        flux[0, :, 0, 0], flux[0, :, 1, 0] = -(2**0.5) / 64, 2**0.5 / 64
    assert enclose_error_bound(solution, replace(honest, fluxes=fluxes)) ** 2 > TORSION


def test_a_function_gives_estimates():
    def load(x, y):
        return 2 * math.pi**2 * math.sin(math.pi * x) * math.sin(math.pi * y)

    history = afem.adapt(hanging_square(2), load, steps=1)
    assert not history.proven and not history.to_dict()["proven"]
    assert all(step.energy.lower < math.pi**2 / 2 < step.energy.upper for step in history.steps)


def test_stopping(monkeypatch):
    history = afem.adapt(afem.square(), tol=1e-3)
    assert history.steps[-1].error.upper <= 1e-3 < history.steps[-2].error.upper
    assert len(afem.adapt(afem.square(), "0").steps) == 1
    monkeypatch.setattr(limits, "MAX_DOFS", 50)
    with pytest.raises(Undecided, match="unknowns") as caught:
        afem.adapt(afem.square(), tol=1e-12)
    assert [step.dofs for step in caught.value.best.steps] == [0, 25]
    with pytest.raises(Undecided, match="degree"):
        afem.adapt(afem.square(), q="p^4+9999")


def test_a_replaced_step_may_not_change_the_problem():
    with pytest.raises(InputError, match="same domain"):
        afem.adapt(afem.lshape(), refine=lambda *_: Mesh.grid([-1, 0, 1], [-1, 0, 1]))
    with pytest.raises(InputError, match="mesh and load"):
        afem.adapt(afem.square(), solve=lambda mesh, _: afem.solve(mesh, "2"))
    assert len(afem.adapt(afem.lshape(), steps=2, refine=lambda mesh, *_: mesh.refine()).mesh) == 48


def test_results_pickle_and_ignore_the_global_precision():
    with flint.ctx.workprec(5):
        history = afem.adapt(hanging_square(2), "x", steps=0)
    assert (
        pickle.loads(pickle.dumps(history))
        == history
        == afem.adapt(hanging_square(2), "x", steps=0)
    )


def test_a_load_of_high_degree_keeps_the_bounds_sharp():
    error = afem.adapt(afem.square(), "x^20 * (y - y^2)", steps=0).steps[0].error
    assert error.upper < 1.01 * error.lower


@pytest.mark.parametrize(
    ("start", "side", "load"),
    [(0, 10**80, "1"), (0, Fraction(1, 10**100), "1"), (10**8, 1, "x^40"), (0, 1, "10^-99")],
)
def test_scales_past_float64_are_refused(start, side, load):
    with pytest.raises(InputError, match="rescale"):
        afem.adapt(Mesh([(start, 0, start + side, side, 2)]), load)
