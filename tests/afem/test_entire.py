"""Loads that are entire functions, against mpmath and closed forms."""

import pickle
import random
from fractions import Fraction

import mpmath
import pytest
from flint import arb

from exactsat import InputError, afem
from exactsat.afem import bounds, entire, interpolation
from exactsat.afem.formulas import compiled
from exactsat.afem.loads import read_load
from exactsat.arithmetic.precision import endpoints, working_precision
from exactsat.mesh import Element
from tests.marks import slow

UNIT = Element(*map(Fraction, (0, 0, 1, 1)), 1)
# Products g(x) h(y), whose integrals are products of integrals in one variable.
PRODUCTS = [
    ("sin(3x)*exp(y)", lambda x: mpmath.sin(3 * x), mpmath.exp),
    ("cos(90x)*y^2/pi", lambda x: mpmath.cos(90 * x), lambda y: y * y / mpmath.pi),
    ("e^x*exp(-900(y-1/4)^2)", mpmath.exp, lambda y: mpmath.exp(-900 * (y - 0.25) ** 2)),
]


@pytest.fixture(autouse=True)
def forty_digits():
    with mpmath.workdps(40):
        yield


def real(number):
    return mpmath.mpf(number.numerator) / number.denominator


def ends(ball):
    with working_precision(200):
        return tuple(map(real, endpoints(ball)))


def legendre(t, size):
    values = [1, t]
    for k in range(1, size):
        values.append(((2 * k + 1) * t * values[k] - k * values[k - 1]) / (k + 1))
    return mpmath.matrix([mpmath.sqrt(k + 0.5) * values[k] for k in range(size)])


def moments(function, start, end, size):
    """The first orthonormal Legendre coefficients, and the squared norm, on [-1, 1]."""
    middle, half = real((start + end) / 2), real((end - start) / 2)
    with working_precision(200):
        rule = [arb.legendre_p_root(128, k, weight=True) for k in range(128)]
    coefficients, squared_norm = mpmath.zeros(size, 1), 0
    for t, weight in ((ends(t)[0], ends(weight)[0]) for t, weight in rule):
        value = function(middle + half * t)
        coefficients += legendre(t, size) * (weight * value)
        squared_norm += weight * value**2
    return coefficients, squared_norm


@pytest.mark.parametrize(("text", "g", "h"), PRODUCTS, ids=[row[0] for row in PRODUCTS])
def test_coefficients_and_rest_agree_with_quadrature(monkeypatch, text, g, h):
    element = Element(Fraction(-1, 3), Fraction(0), Fraction(1), Fraction(1, 2), 2)
    (in_x, x_norm), (in_y, y_norm) = moments(g, *element[0:3:2], 6), moments(h, *element[1:4:2], 6)
    kept = mpmath.norm(in_x) ** 2 * mpmath.norm(in_y) ** 2
    rest = (x_norm * y_norm - kept) * real(element.width * element.height / 4)
    for bits, accuracy_bits, width in [(128, 90, 1e-24), (128, 6, 1), (24, 90, 1)]:
        monkeypatch.setattr(entire, "BITS", bits)
        monkeypatch.setattr(entire, "ACCURACY_BITS", accuracy_bits)
        load = read_load(text)
        for i, row in enumerate(load.enclose(element).tolist()):
            for j, (low, high) in enumerate(map(ends, row)):
                assert low - 1e-37 <= in_x[i] * in_y[j] <= high + 1e-37 and high - low < width
        assert rest <= ends(load.enclose_squared_rest(element))[1] < rest + width


@pytest.mark.parametrize("seed", range(8))
def test_the_remainder_bounds_a_crude_interpolant(seed):
    chance = random.Random(seed)
    a, b, c = (chance.randint(1, 6) for _ in range(3))
    with working_precision(128):
        f = compiled(read_load(f"sin({a}x+{b}y^2)*exp({c}x*y/4)").tree)
        g, remainder = interpolation.interpolate(f, UNIT[:4], arb(10) ** -chance.randint(0, 6))
    rows, errors = [[ends(entry)[0] for entry in row] for row in g.tolist()], []
    for _ in range(5):
        x, y = (mpmath.mpf(chance.random()) for _ in "xy")
        xs, ys = legendre(2 * x - 1, g.nrows()), legendre(2 * y - 1, g.ncols())
        exact = mpmath.sin(a * x + b * y * y) * mpmath.exp(c * x * y / 4)
        errors.append(abs(exact - (xs.T * mpmath.matrix(rows) * ys)[0]))
    assert 1e-30 < max(errors) <= ends(remainder)[1] < 1


@pytest.mark.slow
def test_a_peak_between_all_samples_is_found():
    mean = read_load("exp(-1e6((x-0.3)^2+(y-0.4)^2))").enclose(UNIT)[0, 0] / 2
    assert all(abs(end - mpmath.pi / 10**6) < 1e-20 for end in ends(mean))


def test_the_bound_needs_the_rest_of_the_load(monkeypatch):
    """The projection to one coarse element hardly sees this load."""
    solution = afem.solve(afem.square(), "sin(21pi*x)*sin(21pi*y)")
    fluxes, error = afem.estimate(solution), 1 / (mpmath.sqrt(8) * 21 * mpmath.pi)
    assert real(bounds.enclose_error_bound(solution, fluxes)) > error
    monkeypatch.setattr(bounds, "_enclose_effect_of_rest", lambda *_: arb(0))
    assert real(bounds.enclose_error_bound(solution, fluxes)) < error


def test_the_papers_loop_proves_its_bounds_too():
    history = afem.adapt(afem.square(), "sin(pi*x)*sin(pi*y)", steps=2)
    energy = history.steps[-1].energy
    assert history.proven and energy.upper - energy.lower < 1e-15
    assert real(energy.lower) <= 1 / (8 * mpmath.pi**2) <= real(energy.upper)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("2πxy", "2*pi*x*y"),
        ("2e^x", "2*e^x"),
        ("3e^(-2x)", "3*e^(-2*x)"),
        ("2e-1sin(x)", "0.2*sin(x)"),
        ("e^x sin(y)", "(e^x)*sin(y)"),
        ("2exp(-x^2)", "2*exp(-(x^2))"),
    ],
)
def test_spellings(text, same):
    assert read_load(text) == read_load(same) == pickle.loads(pickle.dumps(read_load(text)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sin(x)/x", "pole"),
        ("exp(1/(y-2))", "pole"),
        ("cos(x)^-1", "pole"),
        ("1/sin(pi)", "divides by zero"),
        ("sin(x)^0.5", "exponent"),
        ("pi^x", "exponent"),
        ("sin(x,y)", "more than one"),
        ("tan(x)", "unexpected"),
        *[(text, "ambiguous") for text in ("1/2pi", "e^2x", "e**-xy")],
        *[(text, "after a number") for text in ("2e", "1e -3", "1 e-3", "1e−3", "1e^-3")],
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_load(text)


@pytest.mark.parametrize(("text", "cause"), [("exp(1000x)", "1e60"), ("sin(1e9x)", "too fast")])
def test_limits(monkeypatch, text, cause):
    monkeypatch.setattr(entire, "MAX_SPLITS", 10)
    with pytest.raises(InputError, match=cause):
        read_load(text).enclose(UNIT)


def test_a_hopeless_load_is_refused_before_the_work(monkeypatch):
    monkeypatch.setattr(entire, "MAX_SPLITS", 200)
    load = read_load("sin(1e9x)")
    with pytest.raises(InputError, match="too fast"):
        load.enclose(UNIT)
    assert load._interpolant.cache_info().misses < 200


@slow
@pytest.mark.parametrize("text", ["sin(100x)", "exp(-1000(x-0.3)^2)"])
def test_counting_refuses_no_load_within_the_limit(monkeypatch, text):
    (load := read_load(text)).enclose(UNIT)
    monkeypatch.setattr(entire, "MAX_SPLITS", next(load._splits) - 1)
    monkeypatch.setattr(entire, "SPLITS_BEFORE_COUNTING", 0)
    assert read_load(text).enclose(UNIT).overlaps(load.enclose(UNIT))


def test_sympy_expressions():
    import sympy

    x, y = sympy.symbols("x y")
    assert read_load(sympy.E * sympy.sin(sympy.pi * x)) == read_load("e*sin(pi*x)")
    for bad in (sympy.Symbol("e") * x, sympy.Function("x")(y), sympy.exp(sympy.I * x), 1 / x):
        with pytest.raises(InputError, match="load"):
            read_load(bad)
