"""Lemma 3 with true and false proposals: an enclosure may widen or fail, but never miss."""

from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest

from exactsat.errors import TooFewBits
from exactsat.linalg.approx.guesses import Layout, Scout
from exactsat.linalg.approx.refinement import Refiner
from exactsat.linalg.exact_sparse import to_fixed_point
from exactsat.linalg.sparse import groups as groups_module
from exactsat.linalg.sparse import ties
from exactsat.linalg.sparse.counts import Guesses
from exactsat.linalg.sparse.ritz import FixedPoint, Ritz
from tests.linalg.sparse.pencils import DEFINITE, Case, random_case


@pytest.fixture
def prove(monkeypatch):
    """The groups that one proposal leads to."""

    def proven_groups(case, below, walls, guesses):
        layout = Layout(below, list(map(float, walls)), guesses)
        monkeypatch.setattr(Scout, "approx_layouts", lambda *_: iter([layout]))
        return case.isolator().isolate(below + 1, below + 1)

    return proven_groups


def assert_true(case, groups):
    assert groups
    for group in groups:
        below, above = (case.counts(wall) for wall in group.walls)
        assert (below[1], above[0]) == (group.indices[0] - 1, group.indices[-1])
        assert group.ritz.distance(group.walls) > 2 * group.ritz.rho
        assert all(case.holds(index, group.enclose(index)) for index in group.indices)


def width(group):
    return max(high - low for low, high in map(group.enclose, group.indices))


@pytest.mark.parametrize("difficulty", DEFINITE)
@pytest.mark.parametrize(("first", "last"), [(1, 3), (5, 5), (11, 12)])
def test_groups_hold_their_indices_and_narrow(difficulty, first, last):
    case = random_case(difficulty)
    groups = case.isolator().isolate(first, last)
    assert {first, last} & {index for group in groups for index in group.indices}
    assert_true(case, groups)
    group = groups[0]
    before = width(group)
    if before:
        group.refine()
        assert_true(case, [group])
        assert width(group) < before / 2


def test_a_true_proposal_is_proven(prove):
    case = random_case("copies")
    guesses = [case.guesses(4, 5, 6), case.guesses(7, 8, 9)]
    groups = prove(case, 3, map(case.wall, (3, 6, 9)), guesses)
    assert [group.indices for group in groups] == [range(4, 7), range(7, 10)]
    assert_true(case, groups)


@pytest.mark.parametrize(
    ("difficulty", "below", "walls", "members"),
    [
        pytest.param("copies", 0, (0, 3), [(1, 2)], id="copy missed at the bottom"),
        pytest.param("copies", 3, (3, 6), [(4, 5)], id="copy missed above"),
        pytest.param("copies", 4, (3, 6), [(4, 5)], id="copy missed below"),
        pytest.param("copies", 10, (9, 12), [(11, 12)], id="copy missed at the top"),
        pytest.param("copies", 3, (3, 6), [(4, 5, 5)], id="copy repeated"),
        pytest.param("near copies", 3, (3, 6), [(4, 6)], id="near copy missed"),
        pytest.param("plain", 3, (4, 5), [(5,)], id="index too low"),
        pytest.param("plain", 5, (4, 5), [(5,)], id="index too high"),
        pytest.param("plain", 0, (1, 2), [(2,)], id="second for first"),
        pytest.param("plain", 11, (10, 11), [(11,)], id="second last for last"),
        pytest.param("plain", 3, (3, 4, 6), [(4,), (6,)], id="value skipped"),
        pytest.param("plain", 3, (3, 4, 5), [(4,), (4,)], id="value used twice"),
        pytest.param("plain", 3, (3, 4, 5), [(5,), (4,)], id="groups swapped"),
        pytest.param("plain", 3, (4, 3), [(4,)], id="walls swapped"),
        pytest.param("plain", 3, (3, 4), [(7,)], id="value outside its walls"),
        pytest.param("plain", 3, (3, 5, 3, 6), [(4,), (5,), (4,)], id="walls that overlap"),
    ],
)
def test_a_false_proposal_is_refused(prove, difficulty, below, walls, members):
    case = random_case(difficulty)
    with pytest.raises(TooFewBits):
        prove(case, below, map(case.wall, walls), [case.guesses(*own) for own in members])


@pytest.mark.parametrize(("below", "walls"), [(0, (0, 1 + 2.0**-44)), (2, (1 - 2.0**-44, 2))])
def test_a_missed_value_just_inside_a_wall_is_noticed(prove, below, walls):
    """The nudge moves it across the wall, so a count on the wrong side would pass."""
    case = Case(np.diag([0.5, 1, 1.5]), np.eye(3))
    walls = [Fraction(wall) / case.pencil.unit for wall in walls]
    with pytest.raises(TooFewBits):
        prove(case, below, walls, [case.guesses(below + 1)])


def test_a_wall_past_the_finite_eigenvalues_is_refused(monkeypatch):
    """Else an infinite eigenvalue could stand in for the last finite one."""
    case = Case(np.diag([-2, -1, 0]), np.eye(3))
    layout = Layout(1, [float(case.wall(1)), float(case.wall(3)) + 9], [case.guesses(3)])
    monkeypatch.setattr(Scout, "approx_layouts", lambda *_: iter([layout]))
    with pytest.raises(TooFewBits):
        groups_module.Isolator(case.pencil, case.least_mass, 2, 0.0).isolate(2, 2)


@pytest.mark.parametrize("other", [1, 4, 6, 12])
def test_the_vector_of_another_eigenvalue_never_passes_for_it(prove, monkeypatch, other):
    case = random_case("plain")
    values, own_vector = case.guesses(5)
    monkeypatch.setattr(Refiner, "approx_step", lambda _, x, __: x)  # It might find the right one.

    def groups_from(vector):
        return prove(case, 4, map(case.wall, (4, 5)), [Guesses(values, vector)])

    (group,) = groups_from(own_vector)
    assert_true(case, [group])
    with pytest.raises(TooFewBits):
        groups_from(case.guesses(other).vectors)


@pytest.mark.parametrize("value", [0, np.nan, np.inf])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_vectors_without_a_direction_are_refused(prove, value):
    case = random_case("plain")
    guesses = Guesses(case.guesses(1).values, np.full((case.size, 1), value, float))
    with pytest.raises(TooFewBits):
        prove(case, 0, map(case.wall, (0, 1)), [guesses])


@pytest.mark.parametrize(("difficulty", "members"), [("plain", (4,)), ("near copies", (4, 5, 6))])
@pytest.mark.parametrize("can_refine", [True, False])
def test_noise_and_few_bits_widen_or_fail(prove, monkeypatch, difficulty, members, can_refine):
    case, rng, widths = random_case(difficulty), np.random.default_rng(0), []
    values, vectors = case.guesses(*members)
    if not can_refine:
        monkeypatch.setattr(Refiner, "approx_step", lambda _, x, __: x)
    for bits in (1, 3, 5, 7, 9, 12, 20, 40):
        noisy = vectors + 2.0**-bits * rng.standard_normal(vectors.shape)
        start = FixedPoint(to_fixed_point(noisy, bits), bits)
        monkeypatch.setattr(Refiner, "approx_start", lambda _, start=start: start)
        with suppress(TooFewBits):
            groups = prove(case, 3, map(case.wall, (3, members[-1])), [Guesses(values, vectors)])
            assert_true(case, groups)
            widths.append(width(groups[0]))
    assert len(widths) >= 3 and widths[-1] < 1e-18 and max(widths) > 1e-9
    assert can_refine or len(widths) < 8


@pytest.mark.parametrize("tilt", [2.0**-30, 2.0**-10, 2.0**-3])
def test_the_bounds_are_nearly_attained(prove, tilt):
    """The vector leans towards a neighbour right behind the wall."""
    case = Case(np.diag([1, 2]), np.eye(2))
    values, vectors = case.pairs
    walls = values[0] - 9, values[1] * (1 - 2.0**-12)
    (group,) = prove(case, 0, walls, [Guesses(values[:1], vectors @ [[1], [tilt]])])
    assert_true(case, [group])
    true_sine = tilt / np.hypot(1, tilt)
    assert group.steps == 0 and true_sine <= group.sine < 1.01 * true_sine
    low, high = group.enclose(1)
    assert Fraction(values[0]) - low < (high - low) / 10


def test_a_step_towards_another_eigenvalue_is_not_taken(prove, monkeypatch):
    case = random_case("plain")
    values, vectors = case.guesses(5)
    (group,) = prove(case, 4, map(case.wall, (4, 5)), [Guesses(values, vectors + 1e-5)])
    neighbour = FixedPoint(to_fixed_point(case.guesses(6).vectors, 60), 60)
    monkeypatch.setattr(Refiner, "approx_step", lambda *_: neighbour)
    with pytest.raises(TooFewBits):
        group.refine()
    assert_true(case, [group])


def test_nor_is_one_that_only_comes_too_close_to_a_wall(prove, monkeypatch):
    case = Case(np.diag([1, 2]), np.eye(2))
    values, vectors = case.pairs
    walls = values[0] - 9, values[1] * (1 - 2.0**-12)
    (group,) = prove(case, 0, walls, [Guesses(values[:1], vectors @ [[1], [2.0**-3]])])
    drifted = FixedPoint(to_fixed_point(vectors @ [[2.0**-8], [1]], 60), 60)
    monkeypatch.setattr(Refiner, "approx_step", lambda *_: drifted)
    with pytest.raises(TooFewBits):
        group.refine()
    assert_true(case, [group])


def with_spectrum(values):
    """A pencil whose eigenvectors are rational, but no unit vectors."""
    change = np.eye(len(values), dtype=object) * 3 + np.eye(len(values), k=1, dtype=object)
    return Case(change.T @ np.diag(np.array(values, object)) @ change, change.T @ change)


def exact_indices(case, index, point):
    """Those that a well refined group proves equal to the point."""
    group = next(x for x in case.isolator().isolate(index, index) if index in x.indices)
    while group.ritz.rho and group.accuracy < 130:
        group.try_exact(index, point)
        assert all(case.holds(k, group.enclose(k)) for k in group.indices)
        group.refine()
    group.try_exact(index, point)
    return [k for k in group.indices if group.enclose(k) == (point, point)]


TINY = Fraction(1, 2**70)


@pytest.mark.parametrize(
    ("values", "index", "expected"),
    [
        ([-1, 0, 1, 2, 3, 4], 2, [2]),
        ([-1, 0, 0, 0, 3, 4], 3, [2, 3, 4]),
        ([-TINY, 0, 0, TINY, 3, 4], 2, [2, 3]),
        ([-1, TINY**9, 1, 2, 3, 4], 2, []),
        ([-1, 0, TINY**9, 2, 3, 4], 3, []),
        ([-1, -(TINY**9), 0, 2, 3, 4], 2, []),
    ],
)
def test_only_exact_null_vectors_prove_a_zero(values, index, expected):
    assert exact_indices(with_spectrum(values), index, Fraction(0)) == expected


def test_an_exact_eigenvalue_of_another_group_is_not_adopted(monkeypatch):
    monkeypatch.setattr(groups_module, "proves_multiplicity", lambda *_: True)
    case = with_spectrum([-1, 0, 1, 2, 3, 4])
    assert exact_indices(case, 3, Fraction(0)) == []


def test_one_null_vector_does_not_count_twice(monkeypatch):
    case = Case(np.diag([0, TINY, 1, 2]), np.eye(4))
    x = FixedPoint(to_fixed_point(case.guesses(1, 2).vectors, 60), 60)
    ritz = Ritz(case.pencil, case.least_mass, x)
    null_vector = (case.pencil.pattern.order == 0).astype(int).astype(object)
    monkeypatch.setattr(ties, "_approx_integer_multiple", lambda *_: null_vector)
    assert ties.proves_multiplicity(case.pencil, ritz, Fraction(0), 1, 60)
    assert not ties.proves_multiplicity(case.pencil, ritz, Fraction(0), 2, 60)
