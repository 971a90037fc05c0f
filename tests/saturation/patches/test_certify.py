"""The constants of whole patches, against the reference problems and a nodal assembly in floats."""

import math
from functools import partial
from itertools import product

import numpy as np
import pytest
from flint import ctx
from numpy.polynomial import legendre
from scipy import linalg

from exactsat import certify
from exactsat.arithmetic.precision import refine
from exactsat.errors import InputError, TooFewBits, Undecided
from exactsat.mesh.shapes import PatchShape, edges_of
from exactsat.mesh.types import patch_types
from exactsat.saturation.patches import degenerate
from exactsat.saturation.patches.certify import certify_patch, enclose_constant, read_degrees
from exactsat.saturation.patches.limits import require_affordable
from exactsat.saturation.patches.spaces import count_functions, count_loads, loads_of


def patch(squares, dirichlet=()):
    """`dirichlet` lists pairs of a square and the number 1 to 4 of one of its edges."""
    edges = frozenset(edges_of(square)[number - 1] for square, number in dirichlet)
    return PatchShape(frozenset(squares), edges)


def one_square(*numbers):
    return patch([(0, 0)], [((0, 0), number) for number in numbers])


REGULAR = patch(product((-1, 0), repeat=2))
PAIR = patch([(-1, 0), (0, 0)], [((-1, 0), 4), ((0, 0), 4)])
CORNER = patch([(0, 0), (-1, 0), (-1, -1)], [((0, 0), 4), ((-1, -1), 1)])
STAIRS = patch([*product((-2, -1), (-2, -1, 0)), (0, -1), (0, 0)])
LOPSIDED = patch([(-1, 0), *product((0, 1), (0, 1))], [((x, 0), 4) for x in (-1, 0, 1)])
SHAPES = {"regular": REGULAR, "pair": PAIR, "corner": CORNER, "stairs": STAIRS, "lop": LOPSIDED}


def nodal_gram(shape, p, n):
    """The loads' dual Gram matrix, from Lagrange elements and Gauss quadrature."""
    points, weights = legendre.leggauss(n + p + 1)
    series = np.linalg.inv(legendre.legvander(-np.cos(np.pi * np.arange(n + 1) / n), n))
    values, slopes = (legendre.legval(points, c) for c in (series, legendre.legder(series)))
    mass, stiffness = ((f * weights) @ f.T for f in (values, slopes))
    moments = (legendre.legvander(points, p).T * weights) @ values.T

    def nodes(low, high):
        return list(product(*(range(n * a, n * b + 1) for a, b in zip(low, high, strict=True))))

    cells = [nodes((x, y), (x + 1, y + 1)) for x, y in sorted(shape.squares)]
    number = {node: k for k, node in enumerate(sorted({node for cell in cells for node in cell}))}
    energy, loads = np.zeros((len(number), len(number))), []

    def add_loads(support, block):
        loads.append(np.zeros((len(block), len(number))))
        loads[-1][:, [number[node] for node in support]] = block

    for cell in cells:
        rows = [number[node] for node in cell]
        energy[np.ix_(rows, rows)] += np.kron(stiffness, mass) + np.kron(mass, stiffness)
        add_loads(cell, np.kron(moments, moments))
    for edge in sorted(shape.interior_edges):
        add_loads(nodes(*edge), moments)
    fixed = {node for edge in shape.dirichlet_edges for node in nodes(*edge)}
    free = [k for node, k in number.items() if node not in fixed]
    pairing, energy = np.vstack(loads)[:, free], energy[np.ix_(free, free)]
    if shape.is_interior:
        totals = np.concatenate([block.sum(axis=1) for block in loads]).round(9)
        pairing, energy = linalg.null_space(totals[None]).T @ pairing, energy + 1 / len(free)
    return pairing @ np.linalg.solve(energy, pairing.T)


def nodal_constant(shape, p, q, r):
    gram_q, gram_r = nodal_gram(shape, p, q), nodal_gram(shape, p, r)
    seen = linalg.orth(gram_r, rcond=1e-11)
    ratios = linalg.eigvalsh(seen.T @ gram_q @ seen, seen.T @ gram_r @ seen)
    return ratios[0] ** -0.5 if ratios[0] > 1e-7 else math.inf


def test_regular_interior_patch():
    assert str(certify_patch(REGULAR, 2, 4, 8, 11)) == "1.1180276211"


@pytest.mark.parametrize(
    ("problem", "edges"),
    [("A1", [1]), ("A2", [3, 4]), ("A3", [1, 3]), ("A4", [1, 2, 3]), ("A5", [1, 2, 3, 4])],
)
def test_one_square_is_a_reference_problem(problem, edges):
    values = set()
    for p, q, more in product(range(4), range(1 if problem in ("A1", "A2") else 2, 6), (0, 1, 3)):
        expected = certify(problem, p, q, q + more, digits=20).value
        assert certify_patch(one_square(*edges), p, q, q + more, 20).value == expected
        values.add(expected)
    assert "inf" in values and len(values) > 10


def test_many_digits():
    expected = certify("A2", 4, 8, 16, digits=200)
    assert str(certify_patch(one_square(3, 4), 4, 8, 16, 200)) == str(expected)


@pytest.mark.parametrize("name", SHAPES)
def test_against_nodal_assembly(name):
    shape = SHAPES[name]
    for degrees in [(0, 1, 2), (0, 2, 5), (1, 1, 2), (1, 2, 3), (1, 3, 4), (2, 1, 2), (2, 4, 7)]:
        expected = pytest.approx(nodal_constant(shape, *degrees), rel=1e-9)
        assert float(certify_patch(shape, *degrees, 12)) == expected, degrees


@pytest.mark.parametrize(
    "degrees", [(0, 2, 3), (1, 2, 3), pytest.param((2, 4, 8), marks=pytest.mark.slow)]
)
def test_every_patch_type_against_nodal_assembly(degrees):
    for shape in (found.shape for found in patch_types()):
        expected = pytest.approx(nodal_constant(shape, *degrees), rel=1e-9)
        assert float(certify_patch(shape, *degrees, 12)) == expected, shape


def test_finite_below_p_plus_two_only_if_no_loads_cancel():
    assert certify_patch(REGULAR, 1, 2, 4, 10).upper < math.inf
    assert certify_patch(STAIRS, 1, 2, 4, 10).lower == math.inf


@pytest.mark.parametrize("name", SHAPES)
def test_an_unlucky_prime_changes_no_rank(name, monkeypatch):
    def ranks():
        found = (degenerate.deciding_loads(SHAPES[name], 1, q, q + 1) for q in (1, 2))
        return [loads and len(loads) for loads in found]

    expected = ranks()
    monkeypatch.setattr("exactsat.linalg.kernels._PRIME", 2)
    assert ranks() == expected


def test_loads_that_vanish_on_both_spaces_are_left_out():
    loads = degenerate.deciding_loads(one_square(3, 4), 2, 2, 2)
    assert len(loads) == count_functions(one_square(3, 4), 2) == 4


def test_equal_degrees_give_exactly_one():
    result = certify_patch(STAIRS, 900, 3, 3, 10)
    assert result.lower == result.upper == 1


def test_large_infinite_cases_need_no_matrix():
    assert str(certify_patch(one_square(3, 4), 500, 500, 1000, 10)) == "inf"
    assert str(certify_patch(STAIRS, 500, 100, 101, 10)) == "inf"


@pytest.mark.parametrize("name", SHAPES)
def test_loads_are_counted_correctly(name):
    assert count_loads(SHAPES[name], 3) == len(loads_of(SHAPES[name], 3))


@pytest.mark.parametrize("shape", [STAIRS, LOPSIDED])
def test_symmetries_leave_the_constant_unchanged(shape):
    assert len({str(certify_patch(image, 1, 3, 5, 30)) for image in shape.images()}) == 1


@pytest.mark.parametrize("shape", [REGULAR, LOPSIDED])
def test_starved_precision_fails_or_encloses(shape):
    true, outcomes = certify_patch(shape, 1, 3, 6, 50), set()
    for bits in range(2, 80, 3):
        try:
            lower, upper = enclose_constant(shape, loads_of(shape, 1), 1, 3, 6, bits, guard=0)
        except TooFewBits:
            outcomes.add("failed")
        else:
            outcomes.add("enclosed")
            assert lower <= true.lower and true.upper <= upper
    assert outcomes == {"failed", "enclosed"}


def test_the_cap_gives_the_best_enclosure(monkeypatch):
    true = certify_patch(CORNER, 1, 3, 6, 40)
    monkeypatch.setattr("exactsat.saturation.patches.certify.refine", partial(refine, max_bits=20))
    with pytest.raises(Undecided, match="cap of 20 bits") as caught:
        certify_patch(CORNER, 1, 3, 6, 40)
    assert 1 < caught.value.best.lower < true.lower <= true.upper < caught.value.best.upper < 2


def test_the_global_precision_is_neither_used_nor_changed():
    expected = certify_patch(PAIR, 1, 3, 6, 25)
    with ctx.workprec(7):
        assert str(certify_patch(PAIR, 1, 3, 6, 25)) == str(expected) and ctx.prec == 7


def test_degrees_may_be_rules():
    assert read_degrees("3", "p+2") == (3, 5, 10)
    assert read_degrees(3, 5, "q+p") == (3, 5, 8)


@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        ((2, 4, "inf"), "take a finite r"),
        ((2, 4, math.inf), "take a finite r"),
        ((2, 4, 3), "at least q"),
        ((2, 0, 3), "q must"),
        ((-1, 4, 8), "p must"),
    ],
)
def test_bad_degrees_are_refused(degrees, message):
    with pytest.raises(InputError, match=message):
        read_degrees(*degrees)


def test_a_patch_without_loads_is_refused():
    with pytest.raises(InputError, match="take p >= 1"):
        certify_patch(one_square(), 0, 2, 4, 10)


def test_the_joint_limit():
    large = patch(product(range(5), range(6)))
    require_affordable(large, 4, 8, 16, 30)
    for request in [(20, 40, 80, 10), (2, 4, 1000, 10), (4, 8, 16, 10_000)]:
        with pytest.raises(InputError, match="joint limit"):
            certify_patch(large, *request)
