"""Constants over H¹: against closed forms, with few bits, and with false suggestions."""

import json
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from exactsat import InputError, Undecided, constant
from exactsat.arithmetic.precision import working_precision
from exactsat.errors import TooFewBits
from exactsat.forms import H1, Box, P, Simplex, dn, grad, inf, inner, norm, sup
from exactsat.forms.approx import sobolev as approx
from exactsat.forms.sobolev import ratio
from exactsat.forms.sobolev.bounds import Gap, Level
from exactsat.forms.sobolev.estimates import enclose_crude_constant, enclose_projection_error
from tests.marks import slow

mp = mpmath.MPContext()
mp.dps = 50
T, EQUILATERAL = Simplex((0, 0), (1, 0), (0, 1)), "0,0;1,0;1/2,sqrt(3)/2"
TAN, TANH = (mp.findroot(lambda z, f=f: mp.tan(z) + f(z), 2.2) for f in (lambda z: z, mp.tanh))


def holds(result, value):
    return result.lower <= Fraction(mp.nstr(value, 48)) <= result.upper


@pytest.mark.parametrize(
    ("name", "element", "given", "digits", "value"),
    [
        ("poincare", "triangle", {}, 25, 1 / mp.pi),
        ("poincare", "triangle", {"vertices": EQUILATERAL}, 25, 3 / (4 * mp.pi)),
        ("poincare", "interval", {"vertices": "0;sqrt(2)"}, 40, mp.sqrt(2) / mp.pi),
        slow("poincare", "square", {"vertices": "0,0;3,1"}, 25, 3 / mp.pi),
        slow("poincare", "quad", {"vertices": "0,0;3,4;-1,7;-4,3"}, 25, 5 / mp.pi),
        slow("poincare", "cube", {}, 8, 2 / mp.pi),
        slow("friedrichs", "prism", {}, 4, 1 / (mp.pi * mp.sqrt(6))),
        slow("friedrichs", "triangle", {}, 25, 1 / (mp.pi * mp.sqrt(5))),
        slow("friedrichs", "triangle", {"vertices": EQUILATERAL}, 25, mp.sqrt(3) / (4 * mp.pi)),
        ("friedrichs", "triangle", {"facet": 1}, 25, mp.sqrt(2) / mp.pi),
        ("friedrichs", "prism", {"facet": 0}, 5, 2 / mp.pi),
        ("crouzeix-raviart", "triangle", {"facet": 1}, 25, 1 / TAN),
        ("steklov", "triangle", {"facet": 2}, 25, 1 / mp.sqrt(TANH * mp.tanh(TANH))),
    ],
)
def test_closed_forms(name, element, given, digits, value):
    result = constant(name, element, digits=digits, **given)
    assert result.decided and holds(result, value)


def test_an_irrational_mean():
    assert str(constant("steklov", "triangle", digits=12)) == "1.16954451127"


@pytest.mark.slow
def test_the_regular_tetrahedron_lies_above_lius_lower_bounds():
    vertices = "0,0,0;1,0,0;1/2,sqrt(3)/2,0;1/2,sqrt(3)/6,sqrt(2/3)"
    result = constant("crouzeix-raviart", "tet", vertices=vertices, digits=7)
    assert 0.144451844193374 < result.lower < 0.144452204376366 + 1e-9
    assert 0.144452204376366 < result.upper < 0.1444523


def poincare_level(degree, bits):
    return Level(H1(T, mean_zero_on=T).unknown.space.up_to(degree), (None,), bits)


def outcome_of(degree, bits):
    """Whether bounds were proven. They must hold 1/π²."""
    with working_precision(bits):
        try:
            level = poincare_level(degree, bits // 2)
            lower, upper = level.enclose_both(level.enclose_rough(1, min(degree, 6)), 2)
        except (TooFewBits, ZeroDivisionError):
            return False
    assert lower <= Fraction(mp.nstr(1 / mp.pi**2, 48)) <= upper
    return True


def test_few_bits_widen_but_never_miss():
    outcomes = [outcome_of(n, bits) for n in (2, 4, 7) for bits in (8, 20, 30, 50, 90)]
    assert 3 < sum(outcomes) < 15


@pytest.mark.parametrize("size", [1e-9, 1e-4, 1e-2, 1])
@pytest.mark.parametrize("spoils", ["functions", "fluxes", "short fluxes"])
def test_spoiled_suggestions_widen_but_never_miss(monkeypatch, spoils, size):
    rng = np.random.default_rng(0)
    improved, of = approx.Eigenfunctions.improved, approx.Fluxes.of

    def spoiled(array):
        noise = -1 if spoils == "short fluxes" else rng.normal(size=array.shape)
        return approx.exactly(array * (1 + size * noise))

    def fluxes(*arguments):
        found, multiples = of(*arguments)
        return spoiled(found), multiples

    if spoils == "functions":
        monkeypatch.setattr(approx.Eigenfunctions, "improved", lambda *x: spoiled(improved(*x)))
    else:
        monkeypatch.setattr(approx.Fluxes, "of", fluxes)
    assert outcome_of(7, 120) or size > 1e-4


def test_the_second_eigenfunction_proves_nothing(monkeypatch):
    with working_precision(120):
        level = poincare_level(7, 60)
        gap = level.enclose_rough(1, 6)
        second = level._eigenfunctions.first(2)[:, 1:]
        monkeypatch.setattr(level._eigenfunctions, "first", lambda _: second)
        with pytest.raises(TooFewBits):
            level.enclose_both(Gap(1, gap.above), 1)


@pytest.mark.parametrize("seed", range(4))
def test_the_a_priori_constants_bound_those_of_polynomials(seed):
    from exactsat.forms import Parallelotope, Prism, Q, project

    rng = random.Random(seed)
    skew = Fraction(rng.randint(1, 9), 3)
    element, space = [
        (Simplex((0, 0), (2, 0), (skew, 1)), P),
        (Box((0, skew), (0, 1)), Q),
        (Parallelotope((0, 0), (1, 0), (skew, 1)), Q),
        (Prism([(0, 0, 0), (1, 0, 0), (0, 2, 0)], (skew, 0, 1)), Q),
    ][seed]
    v, place = space(element, 3), rng.randrange(len(element.facets))
    rest, free = v - project(v, space(element, 1)), space(element, 3, zero_on=element.facets[0])
    whole = norm(free) ** 2 + norm(free, element.boundary) ** 2
    with working_precision(64):
        bounds = [enclose_projection_error(element, 1, k) for k in (None, place)]
        bounds.append(enclose_crude_constant(element))
    tops = [norm(rest) ** 2, norm(rest, element.facets[place]) ** 2, whole]
    for top, u, bound in zip(tops, (v, v, free), bounds, strict=True):
        assert float(bound) / 400 < sup(top / norm(grad(u)) ** 2, digits=4) < float(bound)


def test_the_ratios_of_forms():
    v, free = H1(T, mean_zero_on=T), H1(T)
    assert str(sup(2 * norm(v) / norm(grad(v)))) == "0.63661977"
    assert str(inf(inner(grad(v), grad(v)) / norm(v) ** 2, digits=5)) == "9.8696"
    assert str(sup(norm(free) / norm(grad(free)))) == "inf"
    fixed = H1(T, zero_on=T.facets[0])
    assert sup(norm(fixed, T.facets[0]) / norm(grad(fixed))) == 0


def test_other_ratios_are_refused():
    v, w = H1(T, mean_zero_on=T), P(T, 2)
    for attempt in [
        lambda: sup(norm(grad(v)) / norm(v)),
        lambda: sup(norm(dn(v), T.boundary) / norm(grad(v))),
        lambda: sup(norm(v) / norm(grad(v)[0])),
        lambda: sup((norm(v) ** 2 + norm(v, T.boundary) ** 2) / norm(grad(v)) ** 2),
        lambda: sup(-inner(v, v) / norm(grad(v)) ** 2),
        lambda: sup(sup(inner(w, v) / norm(grad(v)), over=v) / norm(w)),
        lambda: H1(T, zero_at=T.vertices),
    ]:
        with pytest.raises(InputError, match="H1"):
            attempt()


def test_digits_out_of_reach_give_the_interval(run, monkeypatch):
    monkeypatch.setattr(ratio, "_MOST_POLYNOMIALS", 30)
    with pytest.raises(Undecided) as undecided:
        constant("poincare", "triangle", digits=20)
    assert holds(undecided.value.best, 1 / mp.pi)
    outcome = run("constant steklov --element triangle --digits 20 --json --jobs 1")
    (row,) = json.loads(outcome.stdout)
    assert (outcome.code, row["value"], row["p"], row["facet"]) == (3, None, None, None)
    assert float(row["lower"]) < 1.169544511267 < float(row["upper"]) < 3


@pytest.mark.parametrize("path", ["t.tex", "t.csv", "t.json", "t.md", "t.txt"])
@pytest.mark.parametrize(
    "command",
    [
        "constant poincare,friedrichs --element triangle,interval --digits 5",
        f"constant steklov --element triangle --facet 1 --vertices '{EQUILATERAL}' --digits 5",
        "constant penalty --element quad --facet 2 --vertices '0,0;2,0;3,1;1,1' -p 1-2 --round up",
        "table --of trace --set element=prism --set facet=0,2 -p 1,2",
    ],
)
def test_their_tables_read_back(run, tmp_path, command, path):
    assert run(f"{command} --jobs 1 -o {tmp_path / path}").code == 0
    outcome = run(f"check {tmp_path / path} --complete --jobs 1")
    assert outcome.code == 0, outcome.stdout + outcome.stderr


def test_a_header_without_a_degree_has_single_numbers(run):
    text = run("constant poincare --element triangle,interval --digits 3 --round up --format c")
    assert "static const double exactsat_poincare_triangle = 0.319;" in text.stdout
