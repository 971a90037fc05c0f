"""The constants of a mesh whose elements are not squares."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy.linalg import block_diag, eigh

import exactsat
from exactsat.mesh import Mesh, patch_types

pytestmark = pytest.mark.filterwarnings("ignore::exactsat.messages.Remark")

THIN = Mesh.grid([0, 100, 200], [0, 1])


def constants_of(mesh, p=2, q=4, r=8):
    found = exactsat.certify_patches(p, q, r, types=patch_types(mesh), jobs=1)
    return {constant.patch.name: constant for constant in found}


def moments(left, right):
    return np.array([[(f * g).integ(lbnd=0)(1) for g in right] for f in left])


def approx_two_elements(widths, p, q, r):
    """S for two rectangles of height 1, side by side on a Dirichlet edge, from monomials."""
    t = Polynomial([0, 1])
    loads = [t**k for k in range(p + 1)]

    def dual_gram(n):
        ys = [t**k for k in range(1, n + 1)]
        dys = [y.deriv() for y in ys]
        xs = [t**0, *ys]  # In the distance from the shared edge, so the constant joins the two.
        dxs = [x.deriv() for x in xs]
        join = np.delete(np.eye(2 * n + 2), n + 1, axis=1)
        join[n + 1, 0] = 1
        mass = join.T @ block_diag(*(moments(xs, xs) * w for w in widths)) @ join
        slope = join.T @ block_diag(*(moments(dxs, dxs) / w for w in widths)) @ join
        stiffness = np.kron(slope, moments(ys, ys)) + np.kron(mass, moments(dys, dys))
        on_elements = block_diag(*[moments(loads, xs)] * 2) @ join
        pairing = np.kron(np.vstack([on_elements, join[0]]), moments(loads, ys))
        return pairing @ np.linalg.solve(stiffness, pairing.T)

    return math.sqrt(eigh(dual_gram(r), dual_gram(q), eigvals_only=True)[-1])


@pytest.mark.parametrize("widths", [(1, 1), (1.01, 1.01), (1, 1.25), (0.5, 3), (100, 100)])
def test_the_interval_holds_the_constant_of_the_rectangles(widths):
    first, second = (Fraction(str(width)) for width in widths)
    found = constants_of(Mesh.grid([0, first, first + second], [0, 1]), 0, 2, 4)["boundary 00"]
    assert found.lower - 1e-8 <= approx_two_elements(widths, 0, 2, 4) <= found.upper + 1e-8
    assert found.decided == (widths == (1, 1))


@pytest.mark.parametrize(
    "elements",
    [
        [[0, 0, 100, 1, 1]],
        [[0, 0, 1, 100, 1]],
        [[0, 0, 1, 1, 1], [1, 0, 101, 1, 1]],
        [[0, 0, 1, 1, 1], [1, 1, 101, 2, 1]],
    ],
)
def test_corners_get_the_largest_of_their_own_constants(elements):
    assert constants_of(Mesh(elements))["boundary 0"].value == "1.178367602"


def test_a_type_of_squares_keeps_its_value_beside_rectangles():
    found = constants_of(Mesh.grid([0, 1, 5, 6], [0, 1]))
    assert found["boundary 0"].value == "1.040903040"
    assert found["boundary 00"].value is None


def test_values_that_stretching_cannot_change():
    assert constants_of(THIN, 2, 4, 4)["boundary 00"].upper == 1
    assert constants_of(THIN, 4, 2, 8)["boundary 00"].lower == math.inf


def test_a_corner_past_the_limit_on_aspects_gets_an_interval():
    assert constants_of(Mesh.grid([0, 10**7], [0, 1]))["boundary 0"].value is None


def test_stretched_types_are_still_the_types():
    assert set(patch_types(THIN)) <= set(patch_types())


def test_the_command_says_why_there_is_no_value(run, tmp_path):
    exactsat.write_mesh(THIN, mesh := tmp_path / "m.json")
    code, output, message = run("patches -p 2 -q 4 --jobs 1 --json", mesh)
    assert code == 3
    assert "no value for boundary 00: the mesh has other rectangles" in message
    entries = [(entry["value"], entry["stretch"]) for entry in json.loads(output)]
    assert entries == [(None, "100"), ("1.178367602", "100")]


def test_drawings_mark_stretched_types(run, tmp_path):
    exactsat.write_mesh(Mesh.grid([0, 1, 5, 6], [0, 1]), mesh := tmp_path / "m.json")
    assert run("patches --draw", tmp_path / "t.tex", mesh).code == 0
    text = (tmp_path / "t.tex").read_text()
    assert "boundary 00*" in text
    assert "boundary 0*" not in text
    assert "Star: drawn as squares" in text
