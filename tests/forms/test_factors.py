"""Measures and diameters, and irrational factors of norms."""

import pickle
from fractions import Fraction

import pytest
import sympy
from sympy import sqrt

from exactsat import InputError
from exactsat.forms import Box, P, Simplex, grad, inf, inner, norm, sup

T = Simplex((0, 0), (3, 1), ("1/2", 2))
PERIMETER = sum(F.measure for F in T.facets)
v = P(T, 2)


def holds(result, number):
    return result.lower <= Fraction(str(sympy.N(number, 80))) <= result.upper


def test_measures_and_diameters_of_a_triangle():
    shape = sympy.Triangle(*T.vertices)
    sides = [side.length for side in shape.sides]
    assert T.measure == abs(shape.area)
    assert T.diameter == max(sides)
    assert [F.measure for F in T.facets] == [sides[1], sides[2], sides[0]]
    assert [F.diameter for F in T.facets] == [sides[1], sides[2], sides[0]]


def test_measures_and_diameters_in_other_dimensions():
    brick, point = Box((0, 3), (0, 4), (0, 12)), Box((0, 2)).facets[1]
    assert (brick.measure, brick.diameter) == (144, 13)
    assert isinstance(brick.diameter, Fraction)
    assert [F.measure for F in brick.facets] == [48, 48, 36, 36, 12, 12]
    assert [F.diameter for F in brick.facets[1::2]] == [sqrt(160), sqrt(153), 5]
    assert (point.measure, point.diameter) == (1, 0)
    slanted = Simplex((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)).facets[0]
    assert (slanted.measure, slanted.diameter) == (sqrt(3) / 2, sqrt(2))


@pytest.mark.parametrize("F", T.facets)
def test_the_scaled_trace_constant_is_that_of_every_triangle(F):
    assert sup(sqrt(T.measure / F.measure) * norm(v, F) / norm(v)) ** 2 == 6
    assert sup(norm(v, F) ** 2 / (F.measure / T.measure * norm(v) ** 2)) ** 2 == 36


@pytest.mark.parametrize(
    "factor",
    [sympy.Integer(3), sqrt(2), sqrt(T.diameter), sqrt(T.measure / PERIMETER), sqrt(2) - 1],
)
def test_a_factor_scales_the_result_from_any_place(factor):
    w, u = P(T, 1), P(T, 4, zero_on=T.boundary)
    dual = sup(inner(w, u) / norm(grad(u)), over=u)
    for top, bottom in (norm(v, T.boundary), norm(v)), (dual, norm(w)), (norm(w), dual):
        expected = factor * sympy.Rational(sup(top / bottom, digits=70).lower)
        assert holds(sup(factor * top / bottom), expected)
        assert holds(sup(top / (bottom / factor)), expected)
        assert holds(sup(top / bottom * factor), expected)


def test_kernels_stay_exact_where_the_parts_of_a_factor_cancel():
    energy = (sqrt(2) - 1) * norm(grad(v)) ** 2
    markov = sympy.Rational(sup(norm(grad(grad(v))) ** 2 / norm(grad(v)) ** 2, digits=70).lower)
    assert holds(sup(norm(grad(grad(v))) ** 2 / energy), markov / (sqrt(2) - 1))
    assert sup(norm(v) ** 2 / energy) == float("inf")
    assert inf(energy / norm(v) ** 2) == 0


def test_terms_with_different_roots_add_up():
    line = Box((0, 1))
    u = P(line, 1, zero_on=line.facets[0])
    penalised = norm(grad(u)) ** 2 * sqrt(3) + sqrt(2) * norm(u, line.boundary) ** 2
    assert holds(sup(penalised / norm(u) ** 2), 3 * (sqrt(3) + sqrt(2)))


def test_dependent_roots_cancel_in_a_pairing():
    w, F = P(T, 1), T.facets[2]
    nothing = F.measure * (F.measure * inner(w, v, F)) - 10 * inner(w, v, F)
    assert sup(sup(nothing / norm(grad(v)), over=v) / norm(w)) == 0


def test_a_radicand_need_not_be_factored():
    first, second = sympy.nextprime(10**60), sympy.nextprime(10**61)
    hidden = sqrt(first**2 * second)
    assert hidden != first * sqrt(second)
    mass = norm(v) ** 2
    assert holds(sup(hidden * mass / (sqrt(second) * mass)), first)
    assert sup((hidden * mass - first * sqrt(second) * mass) / mass) == 0


def test_an_element_that_has_met_roots_pickles():
    sup(sqrt(T.diameter) * norm(v, T.boundary) / norm(v))
    assert pickle.loads(pickle.dumps(T)).diameter == T.diameter


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: sympy.pi * norm(v), "cannot hold"),
        (lambda: sympy.cbrt(2) * norm(v), "cannot hold"),
        (lambda: sqrt(sqrt(2)) * inner(v, v), "cannot hold"),
        (lambda: sympy.Symbol("h", positive=True) * norm(v), "real constant"),
        (lambda: sympy.I * norm(v), "real constant"),
        (lambda: 0.1 * sqrt(2) * norm(v), "holds a float"),
        (lambda: (1 + sqrt(2)) ** 10**9 * norm(v), "exponents up to"),
        (lambda: (1 - sqrt(2)) * norm(v), "negative"),
        (lambda: sup(inner(v, v) / ((1 - sqrt(2)) * inner(v, v))), "positive factors"),
        (lambda: sqrt(2) * v, "on its norm"),
        (lambda: sqrt(2) / norm(v), "can be divided"),
        (lambda: sqrt(inner(v, v)), r"\*\* 0.5"),
    ],
)
def test_what_cannot_be_held_is_refused(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
