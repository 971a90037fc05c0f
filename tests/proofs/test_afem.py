"""The statements on the adaptive method: their verdicts, and that each verdict can flip."""

import json
from fractions import Fraction

import pytest
from flint import fmpq

from exactsat.mesh import Mesh
from proofs import flux_lemmas, poisson
from proofs.contraction import check_contraction, enrich
from proofs.poisson import ONE, X
from proofs.refine_growth import check_refine_growth, draw_refine_growth, regular_dimension
from proofs.reliability import check_reliability_constant, ratio_lower
from proofs.residual import check_residual
from proofs.saturation_inequality import ERROR, GAIN, RHO, check_saturation_inequality
from proofs.verdicts import Verdict
from tests.marks import slow


def assert_refuted(finding, correction):
    assert (finding.verdict, finding.correction.verdict) == (Verdict.REFUTED, correction)
    assert json.loads(json.dumps(finding.detail())) == finding.detail()


def test_galerkin_and_flux_bound_the_torsion_energy_from_both_sides():
    known = fmpq(562308, 10**6)
    assert poisson.energy(poisson.solve(ONE, 2)) == fmpq(5, 9)
    assert known - fmpq(1, 10**4) < poisson.energy(poisson.solve(ONE, 6)) < known
    assert poisson.flux_bound((-X / 2, -poisson.Y / 2), ONE, (1, 2, 3, 4)) == fmpq(2, 3)


@pytest.mark.parametrize(("flux", "dirichlet"), [((X, 0 * X), (1, 3)), ((-X, 0 * X), (1, 2))])
def test_a_flux_out_of_balance_bounds_nothing(flux, dirichlet):
    with pytest.raises(ArithmeticError, match="not equilibrated"):
        poisson.flux_bound(flux, ONE, dirichlet)


def test_residual_holds():
    assert check_residual().verdict == Verdict.PROVED


@pytest.mark.parametrize(
    ("falsified", "parts"),
    [
        ({"jump_sign": -1}, {"formula", "constants"}),
        slow({"extra_degree": 0}, {"element degree", "edge degree"}),
        slow({"galerkin": False}, {"constants"}),
    ],
)
def test_a_falsified_residual_fails(falsified, parts):
    finding = check_residual(**falsified)
    assert (finding.verdict, set(finding.facts["failures"])) == (Verdict.REFUTED, parts)


def test_reliability_needs_more_than_three():
    finding = check_reliability_constant()
    assert_refuted(finding, Verdict.PROVED)
    assert (finding.facts["power"], finding.facts["overlap"]) == (9, 4)
    assert ratio_lower(1) == fmpq(35, 24)
    assert check_reliability_constant(4).verdict == Verdict.PROVED
    assert check_reliability_constant(Fraction(39, 10)).verdict == Verdict.OPEN


@pytest.mark.slow
def test_contraction_is_refuted_and_its_correction_proved():
    assert_refuted(check_contraction(), Verdict.PROVED)


def test_contraction_needs_the_hat_in_its_hypothesis():
    assert enrich(X, 2, 2, times_hat=False).rho == fmpq(64, 7)
    assert enrich(X, 2, 2, times_hat=True).rho is None
    step = enrich(X, 2, 3, times_hat=True)
    assert step.rho > 1 and 0 < step.gain < step.error_lower < step.error_upper


def test_too_strong_a_contraction_is_not_confirmed():
    assert check_contraction(times_hat=True, overlap=0).verdict == Verdict.OPEN


def test_refine_exceeds_both_factors():
    finding = check_refine_growth()
    assert_refuted(finding, Verdict.PROVED)
    assert finding.facts["elements"] == [43, 193]
    assert finding.facts["dimensions"] == [4 + 7**2, (3 * 19 - 1) ** 2]
    assert check_refine_growth(4, 1000).verdict == Verdict.REFUTED
    assert check_refine_growth(16, 16).verdict == Verdict.REFUTED
    assert check_refine_growth(16, 1000).verdict == Verdict.CHECKED


def test_growth_needs_its_premises(monkeypatch):
    monkeypatch.setattr("proofs.refine_growth.OVERLAP", 3)
    assert check_refine_growth(16, 1000).verdict == Verdict.REFUTED


def test_the_dimension_is_counted_on_regular_meshes_only():
    mesh = Mesh.grid([0, 1, 2], [0, 1], 3)
    assert regular_dimension(mesh) == 5 * 2
    with pytest.raises(ValueError, match="hanging"):
        regular_dimension(mesh.refine([0]))


def test_the_growth_witness_is_drawn(tmp_path):
    pytest.importorskip("matplotlib")
    draw_refine_growth(tmp_path / "growth.svg")
    assert "after: 193 elements" in (tmp_path / "growth.svg").read_text(encoding="utf-8")


def test_saturation_inequality_is_reversed():
    assert_refuted(check_saturation_inequality(), Verdict.PROVED)
    assert check_saturation_inequality(RHO * GAIN - ERROR).verdict == Verdict.PROVED
    assert check_saturation_inequality(RHO * GAIN - 2 * ERROR).verdict == Verdict.OPEN


@pytest.mark.slow
def test_flux_lemmas_are_proved_and_can_fail(monkeypatch):
    monkeypatch.setattr(flux_lemmas, "MAX_DEGREE", 1)
    written, repaired = flux_lemmas.check_flux_lemmas(), flux_lemmas.check_flux_lemmas(sign=-1)
    assert written.verdict == repaired.verdict == Verdict.PROVED
    assert (written.facts["term_left"], repaired.facts["term_left"]) == ("2", "0")
    assert flux_lemmas.check_flux_lemmas(extra_degree=-1).verdict == Verdict.REFUTED


def test_a_flux_that_is_a_gradient_has_constant_one():
    assert 1 <= flux_lemmas.squared_constant_upper([{1: ONE}], 0, (3,)) < 1 + fmpq(1, 10**8)
