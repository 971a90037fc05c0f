"""Prisms, parallelotopes, roots in vertices, further conditions, and the sharp penalty."""

import math
import pickle
from fractions import Fraction

import pytest
import sympy

from exactsat import InputError, constant
from exactsat.arithmetic.radicals import as_square, read_real, real_text
from exactsat.forms import (
    Box,
    P,
    Parallelotope,
    Prism,
    Q,
    Simplex,
    dn,
    grad,
    inf,
    inner,
    norm,
    project,
    sup,
)

T = Simplex((0, 0), (1, 0), (0, 1))
EQUILATERAL = "0,0;1,0;1/2,sqrt(3)/2"


@pytest.mark.parametrize(
    "text", ["sqrt(2/3)", "(1+sqrt(5))/2", "1/(√2+√3)", "sqrt(3+2sqrt(2))", "sqrt(2-sqrt(3))^3"]
)
def test_roots_are_read_exactly(text):
    value = read_real(text, "x")
    spelled = text.replace("√2+√3", "sqrt(2)+sqrt(3)").replace("2sqrt", "2*sqrt")
    assert abs(sympy.sympify(value) - sympy.sympify(spelled)).evalf(50) < 1e-45
    assert read_real(real_text(value), "x") == value == pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "text", ["sqrt(-1)", "sqrt(1+sqrt(2))", "sqrt(2)/0", "sqrt(x)", "sqrt(1,2)"]
)
def test_other_roots_are_refused(text):
    with pytest.raises(InputError):
        read_real(text, "x")


def test_squares_are_recognised():
    k = read_real("1+sqrt(2)/3-sqrt(15)+2sqrt(6)", "k")
    c, root = as_square(k * k * 7)
    assert root * root * c == k * k * 7
    assert as_square(k * k * read_real("2+sqrt(2)", "x")) is None


@pytest.mark.parametrize("name", ["trace", "markov", "supg", "nitsche", "inf-sup", "penalty"])
@pytest.mark.parametrize(
    ("shape", "plain", "turned"),
    [
        ("triangle", "0,0;2,0;0,4", "0,0;sqrt(3),1;-2,2sqrt(3)"),
        ("square", "0,0;2,4", "0,0;sqrt(2),sqrt(2);-sqrt(2),3sqrt(2);-2sqrt(2),2sqrt(2)"),
    ],
)
def test_a_rotation_changes_nothing(name, shape, plain, turned):
    one, other = (constant(name, shape, 3, vertices=x, digits=20) for x in (plain, turned))
    assert one.value == other.value


@pytest.mark.parametrize("name", ["trace", "nitsche", "penalty", "saturation"])
def test_an_irrational_metric_agrees_with_a_rational_neighbour(name):
    near = Fraction(math.isqrt(2 * 10**60), 10**30)
    rules = {"q": 5, "r": 6} if name == "saturation" else {}
    one, other = (
        constant(name, "triangle", 2, vertices=[(0, 0), (1, 0), (x, y)], digits=20, **rules)
        for x, y in [(sympy.sqrt(2), 1 + sympy.sqrt(2)), (near, 1 + near)]
    )
    assert one.value == other.value


def test_a_projection_of_a_gradient_with_roots():
    S = Simplex((0, 0), (1, 0), ("sqrt(2)", "sqrt(3)"))
    v = P(S, 2)
    assert str(sup(norm(project(grad(v), P(S, 1))) / norm(grad(v)), digits=10)) == "1.000000000"


def test_a_right_prism_is_a_product():
    W = Prism([(0, 0, 0), (1, 0, 0), (0, 1, 0)], (0, 0, 3))
    v, u = Q(W, 2), P(T, 2)
    flat = sup(norm(grad(u)) ** 2 / norm(u) ** 2)
    assert (
        sup(norm(grad(v)) ** 2 / norm(v) ** 2, digits=12).value == f"{flat + Fraction(60, 9):.12g}"
    )
    traces = [str(sup(norm(v, F) ** 2 / norm(v) ** 2, digits=4)) for F in W.facets]
    assert traces == ["3.000", "3.000", "16.97", "12.00", "12.00"]
    assert (W.measure, W.facets[2].measure, W.facets[0].diameter) == (
        Fraction(3, 2),
        3 * sympy.sqrt(2),
        sympy.sqrt(2),
    )
    assert eval(repr(W)) == W == pickle.loads(pickle.dumps(W))


def test_a_parallelotope_numbers_its_facets_as_a_box():
    for k in range(4):
        values = []
        for element in (Box((0, 1), (0, 5)), Parallelotope((7, 7), (0, 1), (5, 0))):
            v = Q(element, 2, zero_on=element.facets[0])
            values.append(str(sup(norm(v, element.facets[k]) / norm(v), digits=9)))
        assert values[0] == values[1]


@pytest.mark.parametrize(
    ("shape", "vertices", "cause"),
    [
        ("quad", "0,0;2,0;1,1;0,1", "rational integrands"),
        ("quad", "0,0;1,0;0,1;1,1", "Gmsh's order"),
        ("wedge", "0,0,0;1,0,0;0,1,0;0,0,1;1,0,1;0,1,2", "rational integrands"),
        ("triangle", "0,0;1,sqrt(2);sqrt(2),2", "flat"),
    ],
)
def test_elements_that_are_refused(shape, vertices, cause):
    with pytest.raises(InputError, match=cause):
        constant("trace", shape, 1, vertices=vertices)


def test_means_on_each_facet_and_values_at_points():
    v = P(T, 8, mean_zero_on_each=T.boundary)
    assert 0.2377023 < sup(norm(v) / norm(grad(v)), digits=12) < 0.2377023742078
    assert sup(norm(project(v, P(T, 0)), T.boundary) / norm(v), digits=3) > 0
    interval = Simplex(0, 1)
    u = P(interval, 2, zero_at=[0, 1])
    assert str(sup(norm(grad(u)) ** 2 / norm(u) ** 2, digits=5)) == "10.000"
    for element, space, p in [(T, P, 1), (Box((0, 1), (0, 2)), Q, 1)]:
        with pytest.raises(InputError, match="empty"):
            space(element, p, zero_at=element.vertices)
    w = P(T, 1, zero_at=T.vertices[:2])
    assert sup(norm(w, T.facets[2]) / norm(w)) == 0


@pytest.mark.parametrize(
    ("element", "vertices", "p", "value"),
    [
        ("triangle", None, 1, "2.675417437"),
        ("triangle", None, 4, "27.54912190"),
        ("triangle", EQUILATERAL, 1, "1.732050808"),
        ("triangle", EQUILATERAL, 8, "83.56187364"),
        ("tet", None, 2, "10.00469508"),
        ("triangle", None, 0, "0"),
    ],
)
def test_the_sharp_penalty(element, vertices, p, value):
    assert str(constant("penalty", element, p, vertices=vertices, digits=10)) == value


@pytest.mark.parametrize("p", [1, 2, 5])
def test_one_facet_has_a_rational_penalty(p):
    assert Fraction(constant("penalty", "triangle", p, facet=1, round="up").value) == p * (p + 1)


def test_the_penalty_is_the_threshold_of_stability():
    v, threshold = P(T, 3), constant("penalty", "triangle", 3, digits=6)
    for step in (-1, 1):
        gamma = Fraction(threshold.value) + Fraction(step, 1000)
        form = (
            norm(grad(v)) ** 2 - 2 * inner(dn(v), v, T.boundary) + gamma * norm(v, T.boundary) ** 2
        )
        assert inf(form / norm(v) ** 2, digits=3) * step > 0


def test_indefinite_numerators_at_their_ends():
    I = Box((-1, 1))  # noqa: E741
    v = P(I, 3)
    edge = norm(v, I.boundary) ** 2
    assert str(sup(-inner(v, v) / inner(v, v), digits=3)) == "-1.00"
    assert sup(-inner(grad(v), grad(v)) / inner(v, v)) == 0
    assert str(sup((inner(v, v) - edge) / edge)) == "inf"
    assert str(inf((edge - inner(v, v)) / edge)) == "-inf"
    assert str(sup(inner(dn(v), v, I.boundary) / edge)) == "inf"
