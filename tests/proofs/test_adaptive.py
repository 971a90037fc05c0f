"""The machine checks of the contraction theorem: each holds, and each can fail."""

from fractions import Fraction

import pytest

from exactsat.mesh import patch_types
from proofs.adaptive import gluing, hats, operator
from proofs.adaptive.picture import draw_idea
from proofs.adaptive.theorems import CONTRACTION
from tests.marks import slow

HATS, OPERATOR, GLUING = (f"proofs.adaptive.{name}." for name in ("hats", "operator", "gluing"))
PACKAGE = "exactsat.saturation.robustness."
SUMS = operator.scaled_sums


def spoiled_sums(mu):
    *others, variance = SUMS(mu)
    return *others, variance + 1


def rescaled_sums(mu):
    unit, mass, *sums = SUMS(mu)
    return 2 * unit, 2 * mass, *(4 * x for x in sums)


def lifted_hat(kind, true=hats.hat_on_squares):
    return {corner: value + 1 for corner, value in true(kind).items()}


FALSIFIED = [
    (hats.values_at_nodes, HATS + "VALUES", {0, 1}),
    (hats.zero_on_neumann_edges, HATS + "hat_on_squares", lifted_hat),
    (hats.elements_and_levels, HATS + "MAX_ELEMENTS", 7),
    (hats.elements_and_levels, HATS + "MAX_LEVELS", 1),
    (operator.corner_inequality, PACKAGE + "patch_bound.corner_factor", lambda _: 1),
    slow(operator.chain_sums, OPERATOR + "scaled_sums", spoiled_sums),
    slow(operator.chain_sums, OPERATOR + "scaled_sums", rescaled_sums),
    (operator.closed_form, OPERATOR + "CLOSED_FORM", 15),
    slow(operator.table_of_factors, OPERATOR + "TABLE", [("2p", None, "0.9887", "1", "1")]),
    (operator.by_products, OPERATOR + "BY_PRODUCTS", [(2, "2.14", "0.808")]),
    (operator.by_products, OPERATOR + "BY_PRODUCTS", [(2, "2.15", "0.807")]),
    (operator.by_products, OPERATOR + "MAIN_THEOREM", "1.87"),
    (gluing.cell_inequalities, GLUING + "BELOW_PI_SQUARED", Fraction(987, 100)),
    slow(gluing.hat_constants, GLUING + "HAT_CONSTANTS", gluing.HAT_CONSTANTS | {"all": 2.7}),
]


@pytest.mark.parametrize(("step", "name", "false"), FALSIFIED)
def test_a_step_holds_and_can_fail(step, name, false, monkeypatch):
    assert step in CONTRACTION.steps
    assert step()
    if isinstance(false, dict):
        false = {key: Fraction(value) for key, value in false.items()}
    monkeypatch.setattr(name, false)
    assert not step()


@pytest.mark.parametrize(("index", "true", "false"), [(0, "2.1", "1.6"), (6, "2.6", "1.95")])
def test_no_hat_constant_below_what_galerkin_solutions_reach(index, true, false):
    kind = patch_types()[index]
    assert gluing.holds_for(kind, Fraction(true))
    assert not gluing.holds_for(kind, Fraction(false))


def test_the_pivots_are_counted():
    def count(corner):
        a, b = (0, 0), (0, 1)
        return gluing._count_negative({(a, a): 1, (a, b): corner, (b, a): corner, (b, b): 4})

    assert [count(1), count(2), count(3)] == [0, None, 1]


@pytest.mark.slow
def test_the_picture_can_be_drawn(tmp_path):
    draw_idea(tmp_path / "idea.svg")
    assert "mirrored" in (tmp_path / "idea.svg").read_text(encoding="utf-8")
