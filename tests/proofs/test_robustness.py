"""The symbolic steps of docs/proofs/robustness.md: each holds, and fails with a wrong constant."""

from fractions import Fraction

import pytest

import exactsat
from exactsat.saturation.robustness import theorems as bounds
from proofs.ledger import decide
from proofs.main_theorem import check_main_theorem
from proofs.robustness import envelope, flows, fortin, lower_bound, reflection, resolvents, tails
from proofs.robustness.symbolic import (
    is_nonnegative,
    is_positive,
    is_positive_by_roots,
    k,
    sum_between,
    sum_up_to,
    u,
    z,
)
from proofs.robustness.theorems import THEOREM_2, THEOREM_3, THEOREM_4
from proofs.verdicts import Finding, Verdict

SPOILED = {
    flows.weight_of_a_chain: 0,
    flows.first_moment_of_a_chain: 3,
    flows.markov_sum: 3,
    flows.cut_off_on_a_link: 2,
    fortin.divisors_are_positive: 0,
    fortin.two_dirichlet_ends: 2,
    fortin.free_ends_on_chain_1: 1,
    fortin.free_ends_on_chain_2: 0,
    fortin.one_dirichlet_end_diagonal: 1,
    fortin.one_dirichlet_end_determinant: Fraction(99, 100),
    fortin.form_of_the_determinant: 1,
    tails.energy_of_a_link: 2,
    tails.current_of_h: 3,
    tails.growth_and_decay: 1,
    tails.simpler_bracket: 0,
    tails.quadratic_loss: Fraction(1, 3),
    tails.linear_loss: Fraction(1, 4),
    tails.monotone_in_b_and_omega: 1,
    envelope.k_falls: -1,
    envelope.frequency_falls: -1,
    reflection.mirror_weight: 3,
    reflection.beta_falls: -Fraction(1, 2),
    reflection.ends_of_a_line: Fraction(99, 100),
    reflection.ends_of_dirichlet_chains: Fraction(49, 100),
    reflection.variance_of_a_line: Fraction(1, 2),
    reflection.weight_of_dirichlet_chains: Fraction(99, 100),
    reflection.constant_for_any_data: 3,
    lower_bound.change_on_a_mirrored_link: 1,
    lower_bound.energy_of_the_mirror_image: Fraction(4, 5),
    lower_bound.closed_form_of_v: 4,
    lower_bound.scaled_v_falls: 2,
    lower_bound.simpler_lower_bound: 3,
    lower_bound.growth_with_p: 7,
    lower_bound.excess_rises: -1,
    lower_bound.gap_at_twice_p: Fraction(1, 767),
    resolvents.room_for_tails: 4,
    resolvents.norms_of_j: Fraction(7, 3),
    resolvents.frequency_is_resolved: 5,
    resolvents.frequency_is_high: 98,
    resolvents.trace_constant: Fraction(129, 100),
    resolvents.formula_for_area_loads: 1,
    resolvents.formula_for_edge_loads: 0,
    resolvents.formulas_fall_with_q: 1,
    resolvents.high_degrees_stay_below: Fraction("1.0847"),
}


@pytest.mark.parametrize("step", SPOILED, ids=lambda step: step.__name__)
def test_a_step_holds_and_can_fail(step):
    assert step()
    assert not step(SPOILED[step])


def test_the_theorems_use_just_these_steps():
    assert set((THEOREM_2 + THEOREM_3 + THEOREM_4).steps) == set(SPOILED)


def test_the_detail_tells_machine_from_prose():
    detail = decide("working-rules").detail()
    assert "fortin.one_dirichlet_end_determinant" in detail["machine_checked"]
    assert any(argument.startswith("Theorem 3") for argument in detail["prose"])


def test_a_failed_step_reopens_what_rests_on_it(monkeypatch):
    monkeypatch.setattr(flows.markov_sum, "__defaults__", (3,))
    proved_reduction = Finding(Verdict.PROVED, "", facts={"types": 15})
    findings = [decide("working-rules"), decide("tends-to-one")]
    for finding in [*findings, check_main_theorem(lambda: proved_reduction)]:
        assert (finding.verdict, finding.facts["failed"]) == ("open", ["flows.markov_sum"])
    assert decide("any-lambda").correction.verdict == "open"


def test_the_main_theorem_needs_the_reduction():
    assert check_main_theorem(lambda: Finding(Verdict.OPEN, "")).verdict == "open"


def test_sums_agree_with_adding_up():
    for n in range(7):
        direct = sum((2 * j + 1) * j * (j + 1) for j in range(n % 2, n + 1, 2))
        assert sum_up_to((2 * k + 1) * k * (k + 1), u).at(u=n) == direct
    assert sum_between(k**3 / (1 + u), 3, 7) == (27 + 125 + 343) / (1 + u)
    with pytest.raises(ArithmeticError, match="parity"):
        sum_up_to(k, u)
    with pytest.raises(ArithmeticError, match="polynomial"):
        sum_between(1 / k, 1, u)


def test_signs_are_not_claimed_in_error():
    assert is_nonnegative(u, 0) and is_positive((-1 - u) / (-2 - u))
    assert not any(map(is_nonnegative, [u - 1, 1 / (u - 1), 1 / (1 - u), 1 / u, -1]))
    assert not is_positive(u) and not is_positive(1, 0)
    assert is_positive_by_roots(z**2 - z + 1)
    assert not any(map(is_positive_by_roots, [(z - 1) ** 2, z, -1 - z, 2 - z]))


@pytest.mark.parametrize(("p", "g"), [(0, 1), (1, 2), (4, 3), (5, 1)])
def test_the_shares_agree_with_their_definition(p, g):
    t, masses = bounds.triangular, {}
    for n in (p + 1, p):
        for node in range(n % 2, n + 2 * g, 2):
            chi = min(1, (t(n + 2 * g) - t(node)) / (t(n + 2 * g) - t(n)))
            masses[node] = (2 * node + 1) * Fraction(chi) ** 2
    links = range(p + 2 * g + 1)
    beyond = [sum(masses.get(node, 0) for node in range(j + 1, len(links), 2)) for j in links]
    share = [mass / sum(masses.values()) for mass in beyond]
    sigmas = [sum((2 * j + 1) * share[j] for j in range(n - 1, -1, -2)) for n in (p + 1, p)]
    q = sum((2 * j + 1) * share[j] ** 2 for j in links)
    assert [s.at(u=g - 1, w=p - g + 1) for s in fortin.shares(1, 2)] == [*sigmas, q]


@pytest.mark.parametrize("p", [2, 3, 4, 5])
def test_a5_stays_away_from_one_at_the_paper_s_r(p):
    odd = p - 1 + p % 2
    square = exactsat.certify("A5", p, 2 * p, 4 * p, digits=6).lower ** 2
    assert square > bounds.lower_square_of_a5(odd, 2 * p) > Fraction(769, 768)
