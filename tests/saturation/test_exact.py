import dataclasses
import itertools
import math
import pickle
from fractions import Fraction

import pytest
import sympy
from flint import ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from exactsat import InputError, exact
from exactsat.arithmetic.precision import to_fmpq
from exactsat.saturation import exact as route
from exactsat.saturation.assembly import exact_gram
from exactsat.saturation.cell import read_cell
from exactsat.saturation.degenerate import degenerate_coefficient
from exactsat.saturation.problems import TEN_PROBLEMS, read_problem


def is_definite(a, b, scale):
    """Whether scale * a - b is positive definite, by its leading minors."""
    rows = [
        [to_fmpq(scale * x - y) for x, y in zip(*pair, strict=True)]
        for pair in zip(a, b, strict=True)
    ]
    return all(fmpq_mat([row[:k] for row in rows[:k]]).det() > 0 for k in range(1, len(a) + 1))


def monomial_gram(problem, p, n, aspect):
    """The Gram matrix from monomials times boundary factors, by direct integration."""
    x = fmpq_poly([0, 1])

    def dot(f, g):
        return (f * g).integral()(1) - (f * g).integral()(-1)

    def line(plus, minus):
        factor = (1 - x) ** int(plus in problem.dirichlet) * (1 + x) ** int(
            minus in problem.dirichlet
        )
        return [factor * x**k for k in range(n + 1 - factor.degree())]

    def energy(f, g, u, v):
        along_y = dot(f, u) * dot(g.derivative(), v.derivative())
        return dot(f.derivative(), u.derivative()) * dot(g, v) + to_fmpq(aspect**2) * along_y

    skip = int(problem.kind == "C")
    tests = list(itertools.product(line(1, 3), line(2, 4)))[skip:]
    legendre = [fmpq_poly.legendre_p(k) for k in range(skip, p + 1)]
    if problem.kind == "A":
        rows = [[dot(a, f) * dot(b, g) for f, g in tests] for a in legendre for b in legendre]
    else:
        rows = [[f(1) * dot(b, g) for f, g in tests] for b in legendre]
    stiffness, loads = fmpq_mat([[energy(*s, *t) for s in tests] for t in tests]), fmpq_mat(rows)
    return loads * stiffness.inv() * loads.transpose()


@pytest.mark.parametrize("name", [*TEN_PROBLEMS, "A(e3,e4)", "A(e2)", "B(e4)", "B(e2,e4)"])
def test_assembly_matches_monomials(name):
    arguments = read_problem(name), 2, 4, Fraction(3, 2)
    assert exact_gram(*arguments) == monomial_gram(*arguments)


def test_a_rational_square():
    s = exact("A5", 1, 3, 5)
    assert s.squared_to_sympy() == sympy.Rational(719, 686)
    assert s.to_dict()["minimal_polynomial"] == ["-719", "686"]
    assert "gram_q" not in s.to_dict()
    assert s.to_dict(matrices=True)["gram_q"][0][0] == "5/9"
    assert pickle.loads(pickle.dumps(s)) == s
    with pytest.raises(dataclasses.FrozenInstanceError):
        s.gram_q = ()


@pytest.mark.parametrize("aspect", [1, "1/1000000", 1000])
@pytest.mark.parametrize("name", TEN_PROBLEMS)
def test_enclosure_and_polynomial_belong_to_the_largest_eigenvalue(name, aspect):
    with ctx.workprec(5):
        s = exact(name, 2, 4, 7, aspect=aspect)
        assert ctx.prec == 5
    assert s.decided
    assert is_definite(s.gram_q, s.gram_r, s.upper**2)
    assert not is_definite(s.gram_q, s.gram_r, s.lower**2)
    polynomial = fmpz_poly(list(s.minimal_polynomial))
    assert polynomial.factor() == (1, [(polynomial, 1)])
    assert polynomial(to_fmpq(s.upper**2)) > 0


def test_sympy_root_is_the_square():
    s = exact("A2", 2, 4, 6, digits=10)
    root = s.squared_to_sympy()
    assert root.has(sympy.CRootOf)
    assert s.lower**2 < Fraction(str(root.evalf(30))) < s.upper**2


@pytest.mark.parametrize("name", [*TEN_PROBLEMS, "B(e2,e4)"])
def test_ranks_agree_with_the_structural_rules(name):
    for p, q, step in itertools.product(range(name == "C", 4), range(2, 5), range(3)):
        s = exact(name, p, q, q + step)
        known = degenerate_coefficient(read_cell(name, p, q, q + step), 30)
        if known is None:
            assert 1 < s.lower <= s.upper < math.inf
        else:
            assert known.to_dict().items() <= s.to_dict().items()


def test_infinite():
    s = exact("A5", 3, 4, 6)
    assert (str(s), s.smallest_finite_q, s.squared_to_sympy()) == ("inf", 5, sympy.oo)
    assert s.to_dict()["minimal_polynomial"] is None


@pytest.mark.parametrize("nudge, value", [(0, "1.2"), (1, "1.3"), (-1, "1.2")])
def test_ties_and_near_ties_are_decided(monkeypatch, nudge, value):
    square = fmpq(25, 16) + fmpq(nudge, 10**200)
    grams = {2: fmpq_mat([[1]]), 4: fmpq_mat([[square]])}
    monkeypatch.setattr(route, "exact_gram", lambda problem, p, n, aspect: grams[n])
    s = exact("A5", 0, 2, 4, digits=2)
    assert s.value == value
    assert (s.lower == s.upper) == (nudge == 0)


def test_close_roots_of_different_factors_are_told_apart(monkeypatch):
    below = fmpq(3 * 10**60 + math.isqrt(5 * 10**120), 2 * 10**60)  # just under (3 + √5)/2
    identity = fmpq_mat([[1, 0, 0], [0, 1, 0], [0, 0, 1]])
    for rival, degree in ((below, 2), (below + fmpq(1, 10**60), 1)):
        grams = {3: identity, 6: identity + fmpq_mat([[2, 1, 0], [1, 1, 0], [0, 0, rival]])}
        monkeypatch.setattr(route, "exact_gram", lambda _, p, n, aspect, grams=grams: grams[n])
        assert len(exact("B1", 2, 3, 6).minimal_polynomial) == degree + 1


def test_very_long_integers_print():
    s = exact("B1", 1, 2, 7, aspect="1." + "37" * 45, digits=5000)
    fields = s.to_dict(matrices=True)
    assert max(map(len, fields["minimal_polynomial"])) > 4300
    assert tuple(int(fmpz(c)) for c in fields["minimal_polynomial"]) == s.minimal_polynomial
    assert fmpq(fields["gram_r"][0][0]) == to_fmpq(s.gram_r[0][0])
    assert len(str(s)) == 5001


@pytest.mark.parametrize("name", TEN_PROBLEMS)
def test_the_first_row_of_the_paper_is_within_the_limits(name):
    assert route.within_exact_limits(read_cell(name, 4, 8, 16, 10**6))


@pytest.mark.parametrize(
    "degrees, aspect",
    [
        ((1, 3, 33), 1),
        ((11, 12, 13), 1),
        ((8, 16, 32), 1),
        ((4, 8, 16), "1." + "3" * 50),
        ((1, 3, "inf"), 1),
        ((1, 3, math.inf), 1),
    ],
)
def test_past_the_limits(degrees, aspect):
    with pytest.raises(InputError, match="use certify"):
        exact("A2", *degrees, aspect=aspect)
