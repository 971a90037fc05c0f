"""The steps of `adapt_hp`, one by one."""

from dataclasses import replace

import numpy as np
import pytest
from flint import arb

from exactsat import afem
from exactsat.afem import bounds
from exactsat.afem.approx.hp.grow import grow
from exactsat.afem.approx.hp.leaves import Leaves
from exactsat.afem.approx.hp.shrink import prune, tune
from exactsat.afem.approx.hp.tables import Tables
from exactsat.afem.loads import read_load
from exactsat.afem.prove import prove
from exactsat.mesh import Mesh
from tests.afem.test_search import sine_in_x


@pytest.fixture(scope="module")
def w():
    return grow(Leaves.of_roots(afem.square()), read_load("sin(pi*x)"), 2e-4, lambda _: None)


def functional(solution):
    return bounds.enclose_functional(solution)[0]


def test_the_float_bound_is_the_proven_one(w):
    assert w.bound == pytest.approx(bounds.enclose_error_bound(w.solution, w.fluxes), rel=1e-8)


def test_tuning_and_pruning_keep_to_the_budget(w):
    tables, budget = Tables(w.leaves, w.solution, 0), 1e-6
    tuned = tune(w, tables, budget)
    pruned = prune(tuned, w, tables, budget)
    assert pruned.solution.dofs <= tuned.solution.dofs < w.solution.dofs
    for v, limit in [(tuned, budget / 2), (pruned, budget)]:
        assert v.distance == pytest.approx(functional(w.solution) - functional(v.solution))
        assert v.distance <= limit


@pytest.mark.parametrize(("noise", "bits"), [(0, 128), (1e-3, 128), (1, 128), (0, 12)])
def test_the_proof_holds_for_any_floats_and_precision(w, monkeypatch, noise, bits):
    chance = np.random.default_rng(1)

    def spoiled(values):
        return values + noise * chance.standard_normal(values.shape)

    v, reference = (
        replace(solution, coefficients=spoiled(solution.coefficients))
        for solution in (afem.solve(afem.square(3), "sin(pi*x)"), w.solution)
    )
    squared_error = sine_in_x() - functional(v)
    monkeypatch.setattr(bounds, "BITS", bits)
    fluxes = replace(w.fluxes, fluxes=list(map(spoiled, w.fluxes.fluxes)))
    energy, error = prove(afem.square(), reference._problem.load, v, reference, fluxes)
    assert energy.lower <= sine_in_x() <= energy.upper
    assert error.lower**2 <= squared_error <= error.upper**2


def test_the_proof_refuses_another_problem(w):
    with pytest.raises(RuntimeError, match="domain"):
        prove(afem.lshape(), w.solution._problem.load, w.solution, w.solution, w.fluxes)
    with pytest.raises(RuntimeError, match="domain"):
        prove(
            afem.square(),
            w.solution._problem.load,
            afem.solve(afem.lshape(), "sin(pi*x)"),
            w.solution,
            w.fluxes,
        )
    with pytest.raises(RuntimeError, match="load"):
        prove(
            afem.square(), w.solution._problem.load, afem.solve(afem.square()), w.solution, w.fluxes
        )


def test_the_strip_bound_is_sharp_for_a_thin_source():
    """d̄ = 1 on the middle strip of a tall box, against e = a hat in x times a sine in y."""
    width, height = 1e-4, 1000
    area = width * height
    bound = bounds._enclose_effect_of_means(
        Mesh.grid([0, 1], [0, height]), arb(area), arb(width * area).sqrt()
    )
    work = width * (1 - width / 2) * 2 * height / np.pi
    norm = np.sqrt(2 * height + np.pi**2 / (6 * height))
    assert work / norm < float(bound) < 1.12 * work / norm


def test_the_strip_bound_gets_the_means_that_no_flux_balances(monkeypatch):
    """With σ = 0, d̄ is the load 7, on one piece of width 3 and area 15."""
    solution, given = afem.solve(Mesh.grid([0, 3], [0, 5]), "7"), []
    fluxes = afem.estimate(solution)
    monkeypatch.setattr(
        bounds, "_enclose_effect_of_means", lambda _, *sums: given.extend(sums) or arb(0)
    )
    bounds.enclose_error_bound(solution, replace(fluxes, fluxes=[0 * f for f in fluxes.fluxes]))
    assert list(map(float, given)) == pytest.approx([49 * 15, 7 * np.sqrt(3 * 15)])
