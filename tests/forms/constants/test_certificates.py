"""Certificates of the rational pencils behind constants."""

import json
from fractions import Fraction

import pytest

from exactsat import InputError, constant, verify, write_certificate
from exactsat.forms import Box, P, Q, Simplex, grad, inf, inner, norm, sup
from exactsat.messages import Remark


def checked_claim(result, path, subject):
    with pytest.warns(Remark, match=f"bounds {subject} as .* does not cover their assembly"):
        write_certificate(result, path)
    assert verify(path)
    claim = json.loads(path.read_text())["claim"]
    return Fraction(claim["lower"]), Fraction(claim["upper"])


@pytest.mark.parametrize(
    ("name", "element", "p", "options"),
    [
        ("supg", "tetrahedron", 2, {}),
        ("inf-sup", "square", 4, {}),
        ("inf-sup", "interval", 4, {}),
        ("saturation", "triangle", 1, {"q": 4}),
    ],
)
def test_the_claim_holds_the_square(tmp_path, name, element, p, options):
    found = constant(name, element, p, **options, digits=12)
    lower, upper = checked_claim(found, tmp_path / "c.json", "the square of the constant")
    assert lower <= found.lower**2 <= found.upper**2 <= upper < lower * (1 + Fraction(1, 10**11))


def test_other_powers(tmp_path):
    interval, path = Box((-1, 1)), tmp_path / "c.json"
    v = Q(interval, 2)
    lower, upper = checked_claim(sup(inner(grad(v), grad(v)) / inner(v, v)), path, "the constant")
    assert lower <= 15 <= upper
    subject = "the reciprocal of the constant's square"
    lower, upper = checked_claim(inf(norm(v) / norm(v, interval.facets[0])), path, subject)
    assert lower <= Fraction(9, 2) <= upper


def test_a_changed_matrix_fails(tmp_path, run):
    path = tmp_path / "c.json"
    code, _, errors = run("constant supg --element triangle -p 2 --certificate", path)
    assert code == 0 and "does not cover their assembly" in errors
    assert run("verify", path).code == 0
    certificate = json.loads(path.read_text())
    certificate["problem"]["A"][0][0] = "1000"
    path.write_text(json.dumps(certificate))
    assert run("verify", path).code == 1


def test_what_has_no_certificate(tmp_path):
    v, w = P(Simplex((0,), (1,)), 1), P(T := Simplex((0, 0), (1, 0), (0, 1)), 1)
    for result, cause in [
        (sup(norm(w, T.boundary) / norm(w)), "square roots"),
        (constant("poincare", "interval"), "over H1"),
        (constant("markov", "square", 0), "positive and finite"),
        (sup(norm(v) / norm(grad(v))), "positive and finite"),
    ]:
        with pytest.raises(InputError, match=cause):
            write_certificate(result, tmp_path / "c.json")
    assert not list(tmp_path.iterdir())
