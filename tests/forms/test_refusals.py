"""Each mistake gets a message in the user's terms."""

import math

import numpy as np
import pytest

from exactsat.errors import InputError
from exactsat.forms import Box, P, Q, Simplex, div, dn, grad, inf, inner, norm, project, sup
from tests.forms.examples import BRICK, RECTANGLE, dual
from tests.forms.examples import TRIANGLE as T

v, w, u = P(T, 2), P(T, 1), P(T, 1, components=2)
balanced = P(T, 1, mean_zero_on=T.boundary)

MISTAKES = [
    (lambda: Simplex((0, 0), (1, 1), (2, 2)), "flat"),
    (lambda: Simplex([(0, 0), (1, 0), (0, 1)]), "argument of its own"),
    (lambda: Simplex(np.array(1), np.array(1)), "coincide"),
    (lambda: Box((0, 1), (2, 2)), "flat"),
    (lambda: Box((1, 0)), "low to high"),
    (lambda: RECTANGLE.facets[4], "numbered 0 to 3"),
    (lambda: T.facets[0] + T.facets[1], "in a list"),
    (lambda: Q(T, 2), "needs a Box"),
    (lambda: P(T, 2, zero_on=T.boundary), "empty"),
    (lambda: P(T, 0, mean_zero_on=T.boundary), "empty"),
    (lambda: P(T, 2, zero_on=T), "takes facets"),
    (lambda: norm(v, RECTANGLE.boundary), "belongs to Box"),
    (lambda: norm(v, [T.facets[0]] * 2), "twice"),
    (lambda: norm(v, 2), "the place must be"),
    (lambda: norm(dn(v)), "only on facets"),
    (lambda: grad(dn(v)), "only on facets"),
    (lambda: project(dn(v), w), "only on facets"),
    (lambda: project(v, 2 * w), "as P or Q gave it"),
    (lambda: project(v, balanced), "square roots"),
    (lambda: div(v), "vector of 2"),
    (lambda: inner(u, v), "one shape"),
    (lambda: u[2], "no component 2"),
    (lambda: grad(u)[0, 1], "one whole number at a time"),
    (lambda: v + w, "only one unknown"),
    (lambda: 1 - v, "must be an expression"),
    (lambda: v * v, "use inner"),
    (lambda: u @ u, "use inner"),
    (lambda: abs(v), "use norm"),
    (lambda: v / 0, "by zero"),
    (lambda: 1 / norm(v), "can be divided"),
    (lambda: norm(v) / v, "must be a norm"),
    (lambda: norm(v) + norm(v), "cannot be added"),
    (lambda: 1 - inner(v, v), "adds only to another"),
    (lambda: -2 * norm(v), "negative"),
    (lambda: math.sqrt(inner(v, v)), r"\*\* 0.5"),
    (lambda: norm(v) < 1, "has no value"),
    (lambda: (norm(v) / norm(v)) ** 2, "no powers"),
    (lambda: norm(v) / sup(norm(grad(v)) / norm(v)), "not an enclosure"),
    (lambda: sup(norm(grad(v)) / norm(v)) * norm(v), "not an enclosure"),
    (lambda: sup(norm(v)), "take a ratio"),
    (lambda: sup(norm(v) / inner(v, v)), "norm over a square"),
    (lambda: sup(norm(v) / norm(w)), "left free"),
    (lambda: sup(inner(v, v) / (inner(v, v) - inner(v, v, T.boundary))), "positive factors"),
    (lambda: sup(norm(v - v) / (0 * norm(v))), "0/0"),
    (lambda: sup(sup(inner(0 * w, v) / norm(0 * v), over=v) / norm(w)), "0/0"),
    (lambda: sup(inner(v, w) / norm(v), over=w), "names another"),
    (lambda: sup(inner(v, w) / norm(v), over=v, digits=5), "outer call"),
    (lambda: inf(inner(v, w) / norm(v), over=v), "only a sup"),
    (lambda: sup(dual(w, v) / norm(w)), "is infinite"),
    (lambda: sup(dual(w, v, T.boundary) / norm(w)), "is infinite"),
    (lambda: sup(dual(balanced, v) / norm(balanced)), "is infinite"),
    (lambda: sup(dual(balanced, v, T.facets[:2]) / norm(balanced)), "square roots"),
    (lambda: sup(norm(balanced) / norm(grad(balanced)[0])), "square roots"),
    (
        lambda: sup(0 * norm(w) / sup(inner(w, balanced) / norm(0 * balanced), over=balanced)),
        "roots",
    ),
]


@pytest.mark.parametrize(("mistake", "message"), MISTAKES)
def test_mistakes(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


def test_costly_requests_are_refused_before_assembly(monkeypatch):
    monkeypatch.delattr("exactsat.forms.quadratic.assemble")
    big, brick, modest = P(T, 100), Q(BRICK, 20), P(T, 30)
    for ratio, digits in [
        (norm(grad(big)) / norm(big), 30),
        (norm(grad(modest)) / norm(modest), 10_000),
        (norm(brick, BRICK.facets[::2]) / norm(brick), 30),
        (norm(brick + sum(grad(brick))) / norm(brick), 30),
        (dual(w, P(T, 300, zero_on=T.boundary)) / norm(w), 30),
    ]:
        with pytest.raises(InputError, match="limit"):
            sup(ratio, digits=digits)
