"""`exact --of`, against closed forms and sympy."""

import json
import math
import pickle
import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy
from flint import fmpz_poly

from exactsat import InputError, Undecided, constant, exact
from exactsat.forms.constants import algebraic
from exactsat.forms.constants.request import read_request

x, y, t = sympy.symbols("x y t")
LONG = "0,0;1.23456789,0.1234567;0.3141592653,0.987654321"
TRACE = "exact --of trace --set element=triangle -p 1"


@pytest.mark.parametrize("p", [1, 2, 5])
def test_closed_forms(p):
    trace = exact(of="trace", element="interval", p=p)
    assert trace.squared_to_sympy() == (p + 1) * (p + 2) // 2
    nitsche = exact(of="nitsche", element="square", vertices="0,0;1,1", p=p)
    assert nitsche.minimal_polynomial == (-p * (p + 1), 1)


def test_rational_zero_and_infinite_constants_are_points():
    assert exact(of="trace", element="interval", p=7)._interval == (6, 6)
    assert exact(of="supg", element="square", p=1).minimal_polynomial == (0, 1)
    infinite = exact(of="saturation", element="triangle", p=2, q=3)
    assert infinite == math.inf
    assert infinite.squared_to_sympy() == sympy.oo


@pytest.mark.parametrize("height", [1, 2])
def test_the_trace_on_a_triangle_against_monomials(height):
    basis = sympy.Matrix([1, x, y])
    products = basis * basis.T
    mass = products.integrate((y, 0, height * (1 - x)), (x, 0, 1))
    edges = [(t, 0, 1), (0, height * t, height), (t, height * (1 - t), sympy.sqrt(1 + height**2))]
    boundary = sympy.zeros(3)
    for a, b, length in edges:
        boundary += length * products.subs({x: a, y: b}).integrate((t, 0, 1))
    characteristic = sympy.Poly((mass.inv() * boundary).charpoly(x).as_expr(), x, extension=True)
    largest = max(sympy.Poly(characteristic.as_expr().evalf(60), x).nroots(n=50))
    found = exact(of="trace", element="triangle", vertices=f"0,0;1,0;0,{height}", p=1)
    factors = [f.monic() for f, _ in characteristic.norm().factor_list()[1]]
    assert sympy.Poly(found.minimal_polynomial[::-1], x).monic() in factors
    assert abs(found.squared_to_sympy().evalf(50) - largest) < 1e-40


@pytest.mark.parametrize(
    ("name", "element", "p", "more"),
    [
        ("nitsche", "triangle", 2, {"vertices": "0,0;3,1;1/2,2"}),
        ("trace", "tet", 1, {}),
        ("markov", "cube", 3, {}),
        ("supg", "triangle", 4, {}),
        ("inf-sup", "triangle", 5, {}),
        ("inf-sup", "square", 6, {}),
    ],
)
def test_the_root_has_more_digits_than_chose_it(name, element, p, more):
    root = exact(of=name, element=element, p=p, digits=3, **more).squared_to_sympy()
    sharp = constant(name, element, p, digits=50, **more)
    assert sharp.lower**2 <= Fraction(str(root.evalf(70))) <= sharp.upper**2


def test_saturation_on_the_square_is_a5():
    found = exact(of="saturation", element="square", p=2, q=4, r=7)
    assert found.minimal_polynomial == exact("A5", 2, 4, 7).minimal_polynomial
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_root_is_chosen_only_if_it_is_alone():
    problem = read_request("trace", "interval", 1, None, None, None).problem()
    true, near = fmpz_poly([-3, 1]), fmpz_poly([-3 * 10**60 - 1, 10**60])
    assert algebraic._only_root_in_enclosure([near, true], problem) == (true, 0)
    for candidates in [near, true, true], [fmpz_poly([-4, 1])]:
        with pytest.raises(Undecided):
            algebraic._only_root_in_enclosure(candidates, problem)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"p": 40}, "861 dimensions"),
        ({"p": 12}, "degree could reach 182"),
        ({"p": 20}, "order 231"),
        ({"of": "saturation", "p": 3, "q": 6, "vertices": LONG}, "too long"),
        ({"of": "inf-sup", "p": 9, "vertices": f"0,0;1,0;0.{'3' * 90},1"}, "too many digits"),
    ],
)
def test_limits(arguments, cause):
    with pytest.raises(InputError, match=cause):
        exact(**{"of": "trace", "element": "triangle"} | arguments)


def test_views_keep_the_polynomial(run):
    plain = json.loads(run(TRACE, "--json").stdout)
    up = json.loads(run(f"{TRACE} --json --squared --round up --digits 4").stdout)
    assert plain["minimal_polynomial"] == ["-4032", "576", "120", "-24", "1"]
    assert up["minimal_polynomial"] == plain["minimal_polynomial"]
    assert (up["value"], up["round"], up["squared"]) == ("13.86", "up", True)
    twelve = exact(of="nitsche", element="square", vertices="0,0;1,1", p=3, round="up", squared=1)
    assert Fraction(twelve.value) == 12
    down = exact("A5", 1, 3, 5, digits=4, round="down")
    assert (down.value, down.squared_to_sympy()) == ("1.023", sympy.Rational(719, 686))


@pytest.mark.parametrize("request_", [TRACE, "exact A5 -p 1 -q 3 --matrices --squared"])
@pytest.mark.parametrize(
    ("extension", "format"), [("txt", "text"), ("json", "json"), ("tex", "latex")]
)
def test_files_hold_what_is_printed(run, tmp_path, request_, extension, format):
    path = tmp_path / f"exact.{extension}"
    assert run(request_, "-o", path)[:2] == (0, "")
    assert path.read_text("utf-8") == run(request_, "--format", format).stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_states_a_bound_and_compiles(run, tmp_path):
    source = run(f"{TRACE} --format latex --squared --round down --digits 4").stdout
    assert r"^2 \ge 13.85" in source
    document = rf"\documentclass{{article}}\begin{{document}}{source}\end{{document}}"
    (tmp_path / "a.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("exact", "missing a PROBLEM"),
        ("exact A5 -p 1", "missing -q"),
        ("exact --of trace -p 1", "needs element"),
        ("exact --of energy", "named constants"),
        (f"{TRACE} A5", "no parameter 'problem'"),
        (f"{TRACE} -r 4", "no parameter 'r'"),
        (f"{TRACE} --set p=2", "one value"),
        (f"{TRACE} --matrices", "no --of"),
        (f"{TRACE} -o exact.csv", "not the format csv"),
    ],
)
def test_refusals(run, line, cause):
    code, _, stderr = run(line)
    assert code == 2
    assert cause in stderr
