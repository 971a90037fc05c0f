"""Gram matrices and worst loads, against the exact assembly, `certify` and a series."""

import math
import random
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

import mpmath
import numpy as np
import pytest
import sympy
from flint import fmpq_mat

import exactsat
from exactsat import InputError, gram, worst_load
from exactsat.arithmetic.precision import endpoints, to_fmpq, to_fraction
from exactsat.errors import TooFewBits
from exactsat.saturation import peaks
from exactsat.saturation import worst_load as finding
from exactsat.saturation.cell import Cell, read_cell
from exactsat.saturation.full_gram import enclose_gram
from exactsat.saturation.problems import TEN_PROBLEMS, read_problem
from exactsat.saturation.references.float64 import approx_solution


def with_edges(kind, edges):
    sets = (x for count in range(1, 5) for x in combinations(edges, count))
    return [f"{kind}({','.join(f'e{edge}' for edge in chosen)})" for chosen in sets]


PROBLEMS = [*with_edges("A", (1, 2, 3, 4)), *with_edges("B", (2, 3, 4)), "C"]
ASPECTS = [1, Fraction(1, 3), Fraction(7, 2)]


def assert_encloses(balls, exact):
    for ball, entry in zip(balls.entries(), exact.entries(), strict=True):
        lower, upper = endpoints(ball)
        assert lower <= to_fraction(entry) <= upper


def exact_square(problem, load, p, q, r, aspect=1):
    row = fmpq_mat([list(map(to_fmpq, load.coefficients))])
    norms = (row * gram(problem, p, n, aspect=aspect).to_flint() * row.transpose() for n in (r, q))
    return [to_fraction(norm[0, 0]) for norm in norms]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_balls_hold_the_exact_matrix_and_are_narrow(problem):
    rng = random.Random(problem)
    for n in (2, 3, 4, rng.randint(5, 9)):
        p, aspect = rng.randint(problem == "C", 5), rng.choice(ASPECTS)
        exact, balls = (gram(problem, p, n, aspect=aspect, digits=x) for x in (None, 25))
        assert_encloses(balls.to_flint(), exact.to_flint())
        for (i, j), entry in np.ndenumerate(np.array(balls, object)):
            assert (entry.upper - entry.lower) ** 2 * 10**50 <= exact[i, i] * exact[j, j]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_starved_balls_widen_but_never_miss(problem):
    rng, parsed = random.Random(problem), read_problem(problem)
    p, n, aspect = rng.randint(1, 3), rng.randint(3, 8), Fraction(rng.choice(ASPECTS))
    exact, limit = (
        gram(problem, p, n, aspect=aspect),
        gram(problem, p, "inf", aspect=aspect, digits=30),
    )
    finite, endless = (Cell(parsed, p, 0, r, aspect) for r in (n, math.inf))
    enclosed = 0
    for bits, guard in [(2, 0), (3, 60), (8, 4), (12, 40)]:
        with suppress(TooFewBits):
            assert_encloses(enclose_gram(finite, bits, guard), exact.to_flint())
            enclosed += 1
            assert enclose_gram(endless, bits, guard).overlaps(limit.to_flint())
    assert enclosed >= 2


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_limit_lies_just_above_a_high_degree(problem):
    aspect = random.Random(problem).choice(ASPECTS)
    high, limit = (
        np.array(gram(problem, 3, n, aspect=aspect, digits=15)) for n in (3000, math.inf)
    )
    assert abs(limit - high).max() < 1e-12 * limit.max()


@pytest.mark.parametrize("problem", ["A2", "A(e3,e4)", "B2", "B(e4)", "C"])
def test_the_gram_matrix_is_made_of_the_other_two(problem):
    a, loads = exactsat.stiffness(problem, 5, aspect=2), exactsat.load_matrix(problem, 2, 5)
    product = loads.to_sympy() * a.to_sympy().LUsolve(loads.to_sympy().T)
    assert product == gram(problem, 2, 5, aspect=2).to_sympy()


@pytest.mark.parametrize("r", [12, "inf"])
@pytest.mark.parametrize("problem", TEN_PROBLEMS)
def test_the_eigenvalue_is_the_square_of_the_coefficient(problem, r):
    square = exactsat.eig(*(gram(problem, 3, n, digits=40, aspect=2) for n in (r, 5)), digits=25)
    assert f"{square**0.5:.20f}" == f"{exactsat.certify(problem, 3, 5, r, aspect=2):.20f}"


def test_the_limit_has_the_torsion_of_the_square():
    with mpmath.workdps(50):
        terms = mpmath.nsum(
            lambda k: mpmath.tanh((k + 0.5) * mpmath.pi) / (2 * k + 1) ** 5, [0, mpmath.inf]
        )
        torsion = mpmath.mpf(4) / 3 - 256 / mpmath.pi**5 * terms
        assert abs(gram("A5", 4, math.inf, digits=35)[0, 0].to_mpmath() - torsion) < 1e-34


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: gram("A2", 16, 64), "give digits"),
        (lambda: gram("B4", 2, math.inf), "give digits"),
        (lambda: gram("A2", 44, 64, digits=5), "2025 loads"),
        (lambda: gram("A2", 43, 10**5, digits=10_000), "joint limit"),
        (lambda: gram("A5", 1, 1), "no test functions"),
        (lambda: gram("C", 0, 3), "at least 1"),
        (lambda: exactsat.stiffness("A2", 49), "limit of 48"),
        (lambda: exactsat.load_matrix("A2", 1, math.inf), "limit of 48"),
        (lambda: worst_load("B4", 2, 4)(0, 0), "takes y"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_worst_load_has_its_ratio_and_the_digits_of_s(problem):
    rng = random.Random(problem)
    for aspect, excess in [(1, 2), (1, 0), (1, 1), (rng.choice(ASPECTS[1:]), rng.randint(1, 3))]:
        p = rng.randint(problem == "C", 3)
        q = max(p + excess, 2)
        load = worst_load(problem, p, q, q + 3, aspect=aspect, digits=20)
        fine, coarse = exact_square(problem, load, p, q, q + 3, aspect)
        assert max(load.coefficients, key=abs) == 1
        assert (
            load.ratio.value
            == exactsat.certify(problem, p, q, q + 3, aspect=aspect, digits=20).value
        )
        if load.ratio == math.inf:
            assert coarse == 0 < fine
        else:
            assert load.ratio.lower**2 <= fine / coarse <= load.ratio.upper**2


@pytest.mark.parametrize("problem", ["A1", "A(e3,e4)", "B(e4)", "C"])
def test_a_false_suggestion_still_gets_its_own_ratio(monkeypatch, problem):
    monkeypatch.setattr(
        peaks, "approx_eigenvector", lambda a, *_: np.arange(1, a.nrows() + 1).astype(object)
    )
    found = finding.attempt_worst_load(read_cell(problem, 3, 4, 7), 10, 40)
    fine, coarse = exact_square(problem, found, 3, 4, 7)
    assert found.ratio.lower**2 <= fine / coarse <= found.ratio.upper**2
    assert not found.decided


def test_the_worst_load_of_the_true_coefficient():
    load = worst_load("A2", 6, 9, "inf", digits=25)
    f = np.array(load.coefficients)
    fine, coarse = (f @ np.array(gram("A2", 6, n, digits=45), object) @ f for n in ("inf", 9))
    assert f"{(fine / coarse) ** 0.5:.24f}" == load.ratio.value


def test_where_balls_cannot_settle_the_ratio_the_exact_matrices_do(monkeypatch):
    attempt, wide = finding.attempt_worst_load, exactsat.Enclosure(Fraction(1), Fraction(2), 8)
    monkeypatch.setattr(finding, "attempt_worst_load", lambda *x: attempt(*x)._replace(ratio=wide))
    assert (
        worst_load("B1", 2, 4, digits=8).ratio.value == exactsat.certify("B1", 2, 4, digits=8).value
    )


def test_an_unseen_load_between_neumann_ends():
    assert exact_square("C", worst_load("C", 4, 2, 3), 4, 2, 3)[1] == 0


@pytest.mark.parametrize("problem", ["A(e3)", "B1", "C"])
def test_a_load_as_polynomial_function_and_picture(problem, tmp_path):
    load, point = worst_load(problem, 3, 5), {"x": 0.3, "y": -0.7}
    names = "xy" if problem[0] == "A" else "y"
    assert load(*map(point.get, names)) == pytest.approx(float(load.to_sympy().subs(point)))
    assert load(*[np.zeros((2, 3))] * len(names)).shape == (2, 3)
    assert len(load.draw(tmp_path / "load.pdf").axes) >= 3
    assert (tmp_path / "load.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("problem", ["A(e2,e3)", "B(e4)", "C"])
def test_the_drawn_solution_does_the_work_that_the_gram_matrix_says(problem):
    load, cell = worst_load(problem, 2, 4, aspect=2), read_cell(problem, 2, 4, aspect=2)
    u, f = approx_solution(cell, load._approx_table, 6), load._approx_table
    norms = 2 / (2 * np.arange(3) + 1)
    tested = norms[:, None] * u[:3, :3] if problem[0] == "A" else u.sum(axis=0)[None, :3]
    assert np.sum(f * tested * norms) == pytest.approx(
        float(exact_square(problem, load, 2, 4, 6, 2)[0])
    )


def test_the_commands(run, tmp_path):
    assert run("certify A5 -p 4 -q 4 --draw", tmp_path / "load.svg").code == 0
    assert b"<svg" in (tmp_path / "load.svg").read_bytes()
    assert run("certify A5 -p 4 -q 8 --draw", tmp_path / "load.txt").stdout == ""
    latex = run("exact A5 -p 1 -q 3 -r 5 --matrices --format latex").stdout
    assert r"S^2 = \frac{719}{686}" in latex
    assert latex.count(r"\begin{array}") == 2


def test_the_polynomial_in_latex_is_the_minimal_one():
    result = exactsat.exact("B1", 1, 2, 3)
    typeset = "".join(result._latex_equation()[:-1]).replace(" S^{", "*S**(").replace("}", ")")
    polynomial = sympy.Poly(sympy.sympify(typeset, {"S": sympy.Symbol("S")}))
    assert polynomial.all_coeffs()[::-2] == list(result.minimal_polynomial)
