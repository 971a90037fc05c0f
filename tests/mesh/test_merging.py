"""Floats that differ by rounding are merged with a remark; all else stays."""

import json
import pickle
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactsat
from exactsat import InputError, afem
from exactsat.mesh import Mesh
from exactsat.messages import heard_by
from tests.mesh.samples import heard, random_mesh

pytestmark = pytest.mark.filterwarnings("error::exactsat.messages.Remark")

NOISY = 0.1 + 0.2
HALVES = Mesh.grid([0, "0.3", 1], [0, 1])


def two(right, left):
    return [(0, 0, right, 1, 1), (left, 0, 1, 1, 1)]


def incidences(mesh):
    """Which corners coincide, and which of them hang."""
    first, hanging = {}, set(mesh.hanging_nodes)
    corners = [corner for element in mesh.elements for corner in element.corners()]
    return [(first.setdefault(c, k), c in hanging) for k, c in enumerate(corners)]


def as_printed(rows):
    return tuple((*(Fraction(str(x)) for x in row[:4]), row[4]) for row in rows)


@pytest.mark.parametrize("sides", [(0.3, NOISY), (0.5000000000013, 0.4999999999987)])
def test_the_unit_square_keeps_its_energy(run, tmp_path, sides):
    (tmp_path / "m.json").write_text(json.dumps({"elements": two(*sides)}))
    code, output, message = run("afem --steps 1 --json", tmp_path / "m.json")
    energy = json.loads(output)["steps"][-1]["energy"]
    assert code == 0 and message.count("\n") == 1 and "merged" in message
    assert 0.035 < float(energy["lower"]) < 0.0351442537 < float(energy["upper"]) < 0.0352


@pytest.mark.parametrize(
    "near",
    [
        NOISY,
        0.3 - 1e-12,
        np.float64(NOISY),
        np.longdouble("0.30000000000000000005"),
        np.nextafter(np.float32(0.3), np.float32(1)),
        sympy.Float("0.300000000000001"),
        mpmath.mpf("0.299999999999999"),
    ],
)
@pytest.mark.parametrize("other", [0.3, "0.3", Fraction(3, 10), sympy.Rational(3, 10)])
def test_floats_of_any_library_give_way(near, other):
    for rows in two(near, other), two(other, near):
        mesh, remarks = heard(Mesh, rows)
        assert mesh == HALVES and "merged" in remarks


def test_the_exact_coordinate_stays_even_if_the_float_is_simpler():
    assert heard(Mesh, two(0.3, str(NOISY)))[0] == Mesh.grid([0, str(NOISY), 1], [0, 1])


@pytest.mark.parametrize(
    ("header", "kind", "merges"),
    [
        ({}, float, True),
        ({"version": 1}, float, True),
        ({}, str, False),
        ({"format": "exactsat-mesh", "version": 1}, float, False),
    ],
)
def test_what_is_exact_in_a_file(tmp_path, header, kind, merges):
    rows = two(kind(0.3), kind(NOISY))
    (tmp_path / "m.json").write_text(json.dumps(header | {"elements": rows}))
    mesh, remarks = heard(exactsat.read_mesh, tmp_path / "m.json")
    assert mesh.elements == (HALVES.elements if merges else as_printed(rows))
    assert ("merged" in remarks) == merges != ("sliver" in remarks and "2 separate" in remarks)


def test_integers_are_exact_and_exact_overlaps_are_refused():
    rows = [(0, 0, 10**12, 10**12, 1), (10**12 + 1, 0, 2 * 10**12, 10**12, 1)]
    mesh, remarks = heard(Mesh, rows)
    assert mesh.elements == as_printed(rows) and "sliver" in remarks
    with pytest.raises(InputError, match="overlaps"):
        Mesh(two(str(NOISY), "0.3"))


def test_a_slit_in_one_part_gets_a_warning_and_a_wide_one_does_not():
    def slit(width):
        return Mesh.grid([0, 1, 1 + width, 2], [0, 1, 2]).elements

    rows = heard(slit, Fraction(1, 10**12))[0]
    assert "sliver of a gap" in heard(Mesh, rows[:1] + rows[2:])[1]
    rows = slit(Fraction(1, 100))
    assert len(Mesh(rows[:1] + rows[2:])) == 5


def test_a_true_gap_between_floats_stays():
    mesh, remarks = heard(Mesh, two(0.3, 0.3000001))
    assert mesh.elements == as_printed(two(0.3, 0.3000001)) and "merged" not in remarks
    assert "sliver" in remarks and "2 separate parts" in remarks


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("kind", "offset", "noise"),
    [(float, 0, 0), (float, -3, 1e-13), (float, 10**9, 1e-7), (np.float32, -3, 1e-7)],
)
def test_noise_on_every_coordinate(seed, kind, offset, noise):
    rng = random.Random(seed)
    exact = random_mesh(rng, 12)

    def blurred(x):
        return kind(float(x + offset) + rng.uniform(-noise, noise))

    mesh, _ = heard(Mesh, [(*map(blurred, e[:4]), 1) for e in exact.elements])
    assert incidences(mesh) == incidences(exact)


@pytest.mark.parametrize("seed", range(20))
def test_exact_coordinates_among_noisy_ones_stay(seed):
    rng = random.Random(seed)
    exact = random_mesh(rng, 12)
    rows = [
        [x if rng.random() < 0.05 else float(x) + rng.uniform(-1e-13, 1e-13) for x in e[:4]] + [1]
        for e in exact.elements
    ]
    mesh, _ = heard(Mesh, rows)
    assert incidences(mesh) == incidences(exact)
    for row, element in zip(rows, mesh.elements, strict=True):
        for old, new in zip(row, element, strict=True):
            assert abs(old - new) <= 1e-10 * isinstance(old, float)


def test_an_exact_hanging_node_moves_the_end_of_its_edge():
    mesh, _ = heard(Mesh, [(0, 0, 1, 1 / 3, 1), (1, 0, 2, "1/6", 1), (1, "1/6", 2, 1 / 3, 1)])
    assert mesh.elements[0].y1 == Fraction(1, 3)


def test_a_node_that_is_truly_off_centre_is_refused():
    with pytest.raises(InputError, match="off-centre"):
        Mesh([(0, 0, 1, 1.0, 1), (1, 0, 2, 0.500001, 1), (1, 0.500001, 2, 1.0, 1)])


def test_a_gap_does_not_hide_a_junction_that_is_not_allowed():
    with pytest.raises(InputError, match="2 hanging nodes.*merged"):
        Mesh([(0, NOISY, 3, 1, 1), (1, 0, 2, 0.3, 1)])


def test_noise_around_zero_and_at_a_corner():
    zero = 0.1 * 3 - 0.3
    mesh, _ = heard(Mesh, [(-1, -1, -zero, -0.0, 1), (zero, zero, 1, 1, 1), (-1, 0, 0.0, 1, 1)])
    assert set(mesh.elements) == set(afem.lshape().elements)
    mesh, _ = heard(Mesh, [(0, 0, 0.3, 0.3, 1), (NOISY, NOISY, 1, 1, 1)])
    assert len(mesh.vertices) == 7


@pytest.mark.parametrize(("layers", "scale", "shift"), [(60, 1, 0), (60, 0.1, 0), (45, 0.7, 1)])
def test_grading_survives(layers, scale, shift):
    exact = Mesh.grid([0, 1], [0, 1])
    for _ in range(layers):
        exact = exact.refine([0])
    rows = [(*(float(x) * scale + shift for x in e[:4]), 1) for e in exact.elements]
    mesh, remarks = heard(Mesh, rows)
    assert incidences(mesh) == incidences(exact) and "sliver" not in remarks


def test_noise_on_a_line_that_reaches_the_finest_layer():
    exact = afem.graded(afem.lshape(), 60)
    rows = [[*map(float, e[:4]), 1] for e in exact.elements]
    next(row for row in rows if row[0] == 0 and row[2] > 0.1)[0] = 1e-13
    assert incidences(heard(Mesh, rows)[0]) == incidences(exact)


def test_floats_that_fit_keep_their_values_without_a_remark():
    xs = [0, *(0.15**k for k in range(60, -1, -1))]
    assert [e.x1 for e in Mesh.grid(xs, [0, 0.1]).elements] == [Fraction(str(x)) for x in xs[1:]]
    # The arms of this C end at nearly the same x, but far from each other.
    rows = [(-1, y, 0, y + 1, 1) for y in range(3)] + [(0, 0, 0.3, 1, 1), (0, 2, NOISY, 3, 1)]
    assert Mesh(rows).elements == as_printed(rows)


def test_the_sides_of_one_element_never_merge():
    mesh, remarks = heard(Mesh.grid, [0, 0.3, NOISY, 1], [0, 1])
    assert len(mesh) == 3 and "elements[1] is a sliver" in remarks and "merged" not in remarks
    # The side of a long element lies between those of the sliver, and is near both.
    low, middle, high = 0.3, 0.3 + 1e-12, 0.3 + 2e-12
    rows = [(0, 0, low, 1, 1), (low, 0, high, 1, 1), (high, 0, 1, 1, 1), (0, 1, middle, 2, 1)]
    with pytest.raises(InputError, match="off-centre"):
        Mesh(rows)


def test_rebuilding_repeats_no_remark():
    mesh, _ = heard(Mesh, two("0.3", str(NOISY)))
    assert pickle.loads(pickle.dumps(mesh)) == mesh
    assert len(afem.adapt(afem.graded(mesh.refine().with_degrees(2), 1), steps=1).steps) == 2


LONG = st.integers(-(2**998), 2**998)
COORDINATES = st.one_of(
    st.floats(-1e30, 1e30).filter(lambda x: not 0 < abs(x) < 1e-200).map(repr).map(Fraction),
    st.builds(Fraction, LONG, st.integers(1, 2**998)),
    LONG,
    st.integers(0, 3).map(lambda k: 1 + Fraction(k, 10**20)),
)
LINES = st.lists(COORDINATES, min_size=2, max_size=5, unique=True).map(sorted)


@given(LINES, LINES, st.integers(1, 1000), st.randoms(use_true_random=False))
def test_what_is_written_is_read_back_exactly(tmp_path_factory, xs, ys, degree, rng):
    path = tmp_path_factory.getbasetemp() / "written.json"
    with heard_by(lambda _: None):
        elements = Mesh.grid(xs, ys, degree).elements
        mesh = Mesh(rng.sample(elements, rng.randint(1, len(elements))))
    exactsat.write_mesh(mesh, path)
    read, remarks = heard(exactsat.read_mesh, path)
    assert read == mesh and "merged" not in remarks and "left out" not in remarks


def test_our_own_files_may_be_longer_than_other_text(tmp_path, monkeypatch):
    monkeypatch.setattr("exactsat.io.meshes.json_files.MAX_BYTES", 20)
    exactsat.write_mesh(HALVES, tmp_path / "m.json")
    assert exactsat.read_mesh(tmp_path / "m.json") == HALVES
    (tmp_path / "m.json").write_text(json.dumps({"elements": two(0.3, 0.3)}))
    with pytest.raises(InputError, match="limit"):
        exactsat.read_mesh(tmp_path / "m.json")
