"""The named constants, against reference values, closed forms and scikit-fem."""

import csv
import math
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from exactsat import certify, constant
from exactsat.testing import assert_close

REFERENCE = list(csv.DictReader(Path(__file__).with_name("reference.csv").read_text().splitlines()))
SKEWED = [(0, 0), (3, 1), (Fraction(1, 2), 2)]


@pytest.mark.parametrize("row", REFERENCE, ids="{constant}-{element}-{p}".format_map)
def test_reference_values(row):
    options = {key: row[key] or None for key in ("q", "r", "vertices")}
    found = constant(row["constant"], row["element"], row["p"], **options, digits=25)
    assert found.value == row["value"]


def test_closed_forms_on_a_box():
    def square(name, *box):
        found = constant(name, *box[:2], vertices=box[2], digits=40)
        return found * found

    box = ("cube", 2, "0,1,0;2,0,1/3")
    assert_close(3 * 4 * Fraction(9, 2), square("trace", *box), rtol=1e-35)
    assert_close(2 * 3 * 3, square("nitsche", *box), rtol=1e-35)
    assert_close(15 * (1 + 4 + 36), square("markov", *box), rtol=1e-35)
    assert constant("supg", "interval", 6).value == constant("markov", "interval", 5).value


def test_saturation_on_a_rectangle_is_a5():
    found = constant("saturation", "square", 2, q="p+3", r="q+2", vertices="0,0;3,1")
    assert (found.p, found.q, found.r) == (2, 5, 7)
    assert found.value == certify("A5", 2, 5, 7, aspect=3, digits=30).value


@pytest.mark.parametrize(
    ("name", "factor"),
    [("trace", 2), ("nitsche", 2), ("markov", 4), ("supg", 4), ("inf-sup", 1), ("saturation", 1)],
)
def test_a_triangle_turned_shifted_renumbered_and_four_times_as_large(name, factor):
    image = [
        (Fraction(4, 5) * (3 * x - 4 * y) + 7, Fraction(4, 5) * (4 * x + 3 * y)) for x, y in SKEWED
    ]
    q = 6 if name == "saturation" else None
    small, large = (
        constant(name, "triangle", 3, q=q, vertices=vertices) for vertices in (SKEWED, image[::-1])
    )
    assert_close(small.lower, factor * large, rtol=1e-25)


@pytest.mark.parametrize(("element", "least"), [("triangle", 4), ("cube", 3)])
def test_saturation_is_finite_from_the_stated_degree(element, least):
    below, at = (constant("saturation", element, 1, q=q, r=5) for q in (least - 1, least))
    assert below.lower == math.inf and 1 < at.lower <= at.upper < math.inf


@pytest.mark.parametrize(
    ("element", "p", "vertices"),
    [("triangle", 4, SKEWED), ("tetrahedron", 2, [(0, 0, 0), (2, 1, 0), (0, 1, 1), (1, -1, 3)])],
)
def test_against_an_assembly_in_floats(element, p, vertices):
    import skfem
    from scipy.linalg import eigh
    from skfem.helpers import dot, grad

    kind, space = {
        "triangle": (skfem.MeshTri, skfem.ElementTriP4()),
        "tetrahedron": (skfem.MeshTet, skfem.ElementTetP2()),
    }[element]
    mesh = kind(np.array(vertices, dtype=float).T, np.arange(len(vertices))[:, None])
    inside, boundary = skfem.Basis(mesh, space), skfem.FacetBasis(mesh, space)

    def matrix(form, basis):
        return skfem.BilinearForm(form).assemble(basis).toarray()

    mass, edge = (matrix(lambda u, v, w: u * v, basis) for basis in (inside, boundary))
    energy = matrix(lambda u, v, w: dot(grad(u), grad(v)), inside)
    flux = matrix(lambda u, v, w: dot(grad(u), w.n) * dot(grad(v), w.n), boundary)
    pencils = {
        "trace": (edge, mass),
        "markov": (energy, mass),
        "nitsche": (flux[1:, 1:], energy[1:, 1:]),
    }
    for name, pencil in pencils.items():
        approx = math.sqrt(eigh(*pencil, eigvals_only=True)[-1])
        assert_close(approx, constant(name, element, p, vertices=vertices), rtol=1e-9)


def test_a_result_keeps_its_definition():
    found = pickle.loads(pickle.dumps(constant("inf-sup", "tetrahedron", 4)))
    assert "v in P_4" in found.definition and "w in P_1" in found.definition
    assert found.definition in repr(found)


def approx_dual_norms_on_the_cube(p, degree):
    """(f, u_f) for the Legendre loads, through the eigenfunctions of the interval."""
    from scipy.linalg import eigh

    mass = np.diag(2 / (2 * np.arange(degree + 1) + 1))
    bubbles = np.eye(degree + 1, degree - 1, -2) - np.eye(degree + 1, degree - 1)
    stiffness = np.diag(4.0 * np.arange(2, degree + 1) - 2)
    values, modes = eigh(stiffness, bubbles.T @ mass @ bubbles)
    moments = (mass @ bubbles @ modes)[: p + 1]
    loads = np.kron(np.kron(moments, moments), moments)
    return loads / np.add.outer(np.add.outer(values, values), values).ravel() @ loads.T


@pytest.mark.parametrize(("p", "q"), [(1, 3), (1, 4), (2, 4)])
def test_saturation_on_the_cube_against_separated_variables(p, q):
    from scipy.linalg import eigh

    fine, coarse = (approx_dual_norms_on_the_cube(p, degree) for degree in (2 * q, q))
    approx = math.sqrt(eigh(fine, coarse, eigvals_only=True)[-1])
    assert_close(approx, constant("saturation", "cube", p, q=q))
