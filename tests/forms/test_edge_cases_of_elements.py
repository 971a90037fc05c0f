"""Elements of extreme sizes and shapes, the facets of an interval, and pictures over facets."""

import math

import pytest

import exactsat
from exactsat.arithmetic.precision import working_precision
from exactsat.forms import H1, Box, P, Parallelotope, Prism, Simplex, grad, inf, norm, sup
from exactsat.forms.extrema import read_problem
from exactsat.forms.sobolev import ratio
from exactsat.forms.sobolev.estimates import enclose_a_priori


@pytest.fixture
def low_degrees(monkeypatch):
    monkeypatch.setattr(ratio, "_MOST_POLYNOMIALS", 50)


def first_bounds(quotient):
    problem = read_problem(quotient, False)
    return next(ratio.read_h1_ratio(problem.top, problem.bottom).narrowing_bounds(5))


@pytest.mark.parametrize("exponent", [-90, -30, 60])
def test_tiny_and_huge_elements_get_their_digits(exponent):
    vertices = f"0,0;1e{exponent},0;0,1e{exponent}"
    poincare = exactsat.constant("poincare", "triangle", vertices=vertices)
    steklov = exactsat.constant("steklov", "triangle", vertices=vertices)
    assert float(poincare) / 10.0**exponent == pytest.approx(1 / math.pi, rel=1e-7)
    assert float(steklov) / 10.0 ** (exponent / 2) == pytest.approx(1.169544511267, rel=1e-7)


def test_scaling_keeps_the_facets_and_the_roots():
    T = Parallelotope((5, 7), ("1000*sqrt(2)", 0), (0, 100))
    v = H1(T, zero_on=T.facets[0])
    found = sup(norm(v, T.facets[1]) ** 2 / norm(grad(v)) ** 2)
    assert float(found) == pytest.approx(1000 * math.sqrt(2), rel=1e-7)


@pytest.mark.parametrize("height", ["1e-9", "1e-90"])
def test_an_element_too_thin_for_floats_keeps_a_useful_upper_bound(height):
    T = Box((0, 1), (0, height))
    v = H1(T, mean_zero_on=T)
    lower, upper = first_bounds(norm(v) / norm(grad(v)))
    assert lower < 1 / math.pi**2 < upper < 0.13


@pytest.mark.parametrize(
    "T",
    [
        Simplex(0, 3),
        Simplex((0, 0), (3, 1), (-1, "sqrt(2)")),
        Parallelotope((0, 0), (4, 0), (1, "1/2")),
        Prism([(0, 0, 0), (2, 0, 0), (0, 1, 0)], (1, 0, 1)),
    ],
)
@pytest.mark.parametrize("condition", ["zero_on", "mean_zero_on"])
@pytest.mark.parametrize("facet", [None, 1])
def test_the_a_priori_bound_lies_above_the_polynomials(T, condition, facet):
    arguments = {condition: T.facets[0]}
    v = P(T, 3, **arguments)
    place = T if facet is None else T.facets[facet]
    below = sup(norm(v, place) ** 2 / norm(grad(v)) ** 2, digits=5)
    with working_precision(64):
        above = enclose_a_priori(H1(T, **arguments).unknown.space, [facet])
    assert below.upper < float(above)


@pytest.mark.parametrize("T", [Box((0, 1)), Simplex(0, 1)])
def test_a_zero_mean_at_the_end_of_an_interval_is_a_zero_value(T):
    left, right = T.facets
    each = H1(T, mean_zero_on_each=T.boundary)
    both = H1(T, zero_on=left, mean_zero_on=T.boundary)
    one = H1(T, mean_zero_on=left)
    assert sup(norm(each, T.boundary) / norm(grad(each))).upper == 0
    assert inf(norm(grad(both)) / norm(both, right)).lower == math.inf
    assert sup(norm(one, left) / norm(grad(one))).upper == 0
    assert float(sup(norm(one, T.boundary) / norm(grad(one)))) == pytest.approx(1)


def test_a_picture_has_a_line_for_each_facet():
    table = exactsat.table(of="trace", element="triangle", facet="0-1", p="1-3", jobs=1)
    figure = exactsat.plot(table, jobs=1)
    assert [list(line.get_xdata()) for line in figure.axes[0].lines] == [[1, 2, 3]] * 2


def test_a_picture_shows_an_undecided_value_as_a_bar(low_degrees):
    table = exactsat.table(of="friedrichs", element="square", vertices="0,0;1,1/100", jobs=1)
    figure = exactsat.plot(table, jobs=1)
    ((_, lower), (_, upper)) = figure.axes[0].collections[0].get_segments()[0]
    assert lower < 1 / (math.pi * math.hypot(1, 100)) < upper
