"""The statements on the reference square: each verdict, and that it flips with the statement."""

import json
import math
from fractions import Fraction

import pytest
import sympy as sp

import exactsat
from exactsat.io.check.paper import paper_values
from exactsat.saturation.problems import TEN_PROBLEMS, read_problem
from proofs import bases, table, ten_problems
from proofs.bases import Family, k, t, x
from proofs.eigenproblem import check_eigenproblem
from proofs.ledger import decide
from proofs.rectangles import check_rectangles
from proofs.rules import check_any_lambda, check_p_robust
from tests.marks import slow

SMALL_TABLE = [value for value in paper_values() if value.cell.r <= 32]


@pytest.mark.parametrize(
    ("statement", "verdict", "correction"),
    [
        ("bases", "proved", None),
        ("load-sparsity", "refuted", "proved"),
        ("mean-zero-basis", "refuted", "proved"),
        slow("eigenproblem", "proved", None),
        ("ten-problems", "proved", None),
        ("rectangles", "proved", None),
        ("any-lambda", "refuted", "proved"),
        slow("table", "proved", None),
        slow("table-trends", "proved", None),
        slow("p-robust", "proved", None),
        ("working-rules", "proved", None),
        ("tends-to-one", "refuted", "proved"),
        slow("main-theorem", "proved", None),
    ],
)
def test_verdict(statement, verdict, correction):
    finding = decide(statement)
    detail = json.loads(json.dumps(finding.detail()))
    assert (finding.verdict, detail.get("correction_verdict")) == (verdict, correction)


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        ({"phi": Family(0, {0: sp.sqrt(k + 1)})}, "φ_k is orthonormal"),
        ({"xi": Family(2, {i: -c for i, c in bases.XI.terms.items()})}, "ξ_k has both forms"),
        ({"xi": Family(2, {-2: 1 / k, 0: -1 / k})}, "ξ_k is orthonormal in energy"),
        ({"xi_1": 1 - x}, "ξ_1 completes the basis"),
        ({"mass_offsets": {0, 2}}, "the ξ–ξ sparsity"),
        ({"orthogonal_from": 3}, "the ξ_1 sparsity"),
    ],
)
def test_falsified_bases(change, failure):
    finding = bases.check_bases(**change)
    assert finding.verdict == "refuted" and failure in finding.facts["failed"]


def test_another_generating_function_fails_the_identities():
    identities = bases.legendre_identities(1 - 3 * x * t + t**2)
    assert [name for name, holds in identities.items() if holds] == ["the primitive of G²"]


def test_load_sparsity():
    witnesses = bases.check_load_sparsity().facts["witnesses"]
    assert witnesses == {"⟨φ_0, ξ_2⟩": "√3/3", "⟨φ_4, ξ_2⟩": "0"}
    assert bases.check_load_sparsity(offsets={-2, 0}).verdict == "proved"


def test_mean_zero_basis():
    assert bases.check_mean_zero_basis().facts["means"] == {"1": "-√2/2", "2": "-√6/6"}
    assert bases.check_mean_zero_basis(factor=bases.HALF).verdict == "proved"


def test_falsified_eigenproblem():
    product = check_eigenproblem(entry=lambda ax, mx, ay, my: ax * ay)
    assert (product.verdict, product.facts["failed"]) == ("refuted", ["the stiffness matrix"])
    for wrong in (lambda value: value**2, lambda value: value - Fraction(1, 10**15)):
        finding = check_eigenproblem(squared_coefficient=wrong)
        assert (finding.verdict, finding.facts["failed"]) == ("refuted", ["the supremum"])


@pytest.mark.parametrize(
    "change",
    [
        {"sets_a": ten_problems.SETS_A[1:]},
        {"sets_a": (*ten_problems.SETS_A, {2, 4})},
        {"sets_b": ({2}, {4}, {2, 3}, {2, 3, 4})},
        {"total": 9},
    ],
)
def test_falsified_problem_lists(change):
    assert ten_problems.check_ten_problems(**change).verdict == "refuted"


def test_the_package_has_the_ten_problems():
    sets = [read_problem(name).dirichlet for name in TEN_PROBLEMS]
    assert sets == [*ten_problems.SETS_A, *ten_problems.SETS_B, set()]


def test_smaller_factors_for_rectangles():
    assert check_rectangles(factor=lambda kappa: 1).verdict == "refuted"
    assert check_rectangles(factor=lambda kappa: (1 + kappa) / 2).verdict == "open"


def test_a_misprint_is_corrected():
    assert table.check_table(values=SMALL_TABLE).verdict == "proved"
    misprinted = [SMALL_TABLE[0]._replace(printed="1.0016"), *SMALL_TABLE[1:]]
    finding = table.check_table(values=misprinted)
    assert finding.verdict == "refuted" and finding.correction.statement.endswith("is 1.0017.")


def test_digits_beyond_the_enclosure_stay_open():
    long = SMALL_TABLE[0]._replace(printed="1." + "0" * 60)
    assert table.check_table(values=[long]).verdict == "open"


@pytest.mark.parametrize("change", [{"p+4": "falls"}, {"2p": "grows"}])
def test_reversed_trends(change):
    assert table.check_table_trends(values=SMALL_TABLE).verdict == "proved"
    finding = table.check_table_trends(values=SMALL_TABLE, trends=table.TRENDS | change)
    assert finding.verdict == "refuted" and finding.facts["rule"] in change


def test_any_lambda():
    facts = check_any_lambda().facts
    assert facts["infinite_at"] == [1, 2, 3, 4, 5, 6, 7]
    assert exactsat.exact("A5", facts["p"], facts["q"], facts["q"] + 1).lower == math.inf
    assert check_any_lambda(slope=Fraction(1)).facts["infinite_at"] == [1]
    assert check_any_lambda(slope=Fraction(2)).verdict == "open"
    assert check_any_lambda(least_gap=1).verdict == "refuted"
    assert check_any_lambda(least_gap=2).verdict == "proved"


@pytest.mark.slow
def test_p_robust():
    finding = check_p_robust(slopes=[Fraction(1)], max_p=4)
    (maximum,) = finding.facts["maxima"]
    worst = exactsat.certify(maximum["problem"], maximum["p"], maximum["q"], math.inf)
    supremum = finding.facts["supremum"]
    assert finding.verdict == "proved"
    assert supremum["value"] == "1.0854486214777111719"
    assert supremum["attained"] == {"problem": "B4", "p": 3}
    assert check_p_robust(least_gap=0, slopes=[Fraction(2)], max_p=2).verdict == "open"
    assert 0 <= Fraction(maximum["bound"]) - worst.upper < Fraction(1, 10**6)
    assert check_p_robust(least_gap=0, max_p=2).verdict == "refuted"
