"""`eigs_above` against exact inertia."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from scipy import sparse

from exactsat import InputError, Undecided, eig, eigs_above
from tests.linalg.oracle import counts, exact
from tests.linalg.pencils.models import DIFFICULTIES, MP, box, line, random_pencil
from tests.marks import slow


@pytest.mark.parametrize("difficulty", DIFFICULTIES)
@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 4))])
def test_counts_beside_and_far_from_eigenvalues(difficulty, seed, route):
    a, b = random_pencil(difficulty, seed, 12 if seed else 6)
    left, right, copies = exact(a), exact(b), 1 + (difficulty == "complex")
    edge = eig(a, b, index=(1, -1)[seed % 2], digits=20)
    for bound in (edge.lower, edge.upper, *(-(10**90), 0, 1, 10**90)[: 4 * bool(seed)]):
        count = counts(left, right, bound)[1] // copies
        verdict = eigs_above(a, b, above=bound)
        assert (verdict.holds, verdict.count_not_above) == (count == 0, count)


@pytest.mark.parametrize(("bound", "count"), [(0, 1), ("-1e-50", 0), ("1e-50", 1), (2, 9), (-9, 0)])
def test_an_eigenvalue_at_the_bound_refutes(bound, count, route):
    assert eigs_above(*line(9, neumann=True)[:2], above=bound).count_not_above == count


@pytest.mark.parametrize(("bound", "count"), [(-(10**9), 0), (0, 1), (0.25, 2), (10**30, 2)])
def test_infinite_eigenvalues_are_above_every_bound(bound, count, route):
    a, b = line(9, neumann=True)[0], np.diag([1, *[0] * 7, 1])
    assert eigs_above(a, b, above=bound).count_not_above == count


@pytest.mark.parametrize("side", [15, slow(100)])
def test_a_large_pencil_on_both_sides_of_its_smallest_eigenvalue(side):
    a, b, values = box(side, side)
    least = Fraction(MP.nstr(values[0], 60))
    for margin in (Fraction(1, 10), Fraction(1, 10**40)):
        assert eigs_above(a, b, above=least * (1 - margin)).holds
        assert eigs_above(a, b, above=least * (1 + margin)).count_not_above == 1


def test_the_verdict_as_truth_text_and_fields():
    a = np.diag([1, 2, 2])
    proven, refuted = eigs_above(a, above="1/3"), eigs_above(a, above=2)
    assert proven and str(proven) == "proven: every eigenvalue exceeds 1/3"
    assert not refuted and str(refuted) == "refuted: 3 eigenvalues are at most 2"
    assert refuted.to_dict() == {"above": "2", "holds": False, "count_not_above": 3}


def test_a_float_bound_means_its_decimal_and_a_float_entry_its_binary_value():
    assert eigs_above([[0.1]], above=0.1) and not eigs_above([["0.1"]], above=0.1)


def test_a_ball_around_the_bound_is_undecided():
    with pytest.raises(Undecided, match="exceeds 1 is undecided") as caught:
        eigs_above([[arb(1, 1e-9)]], above=1, max_bits=200)
    assert caught.value.best.holds is None and not caught.value.best


def test_a_refutation_stands_without_its_count(sparse_route):
    a, b, _ = line(9, neumann=True)
    a = sparse.block_diag([a, -b]).toarray() + np.eye(18, dtype=object) * Fraction(1, 10**400)
    verdict = eigs_above(a, above=0, max_bits=200)
    assert (verdict.holds, verdict.count_not_above) == (False, None)


def test_a_refutation_does_not_wait_for_a_higher_eigenvalue():
    verdict = eigs_above([[-1, 0], [0, arb(0, 1e-9)]], above=0, max_bits=200)
    assert (verdict.holds, verdict.count_not_above) == (False, None)


@pytest.mark.parametrize("size", [3, 201])
def test_a_negative_unknown_without_mass_is_refused(size):
    a = sparse.block_diag([line(size - 1)[0], [[-5]]])
    with pytest.raises(InputError, match="positive definite on the null space"):
        eigs_above(a, sparse.diags([1.0] * (size - 1) + [0]), above=0)


def test_the_digits_of_an_enclosure_are_no_bound():
    a = [[2, 1], [1, 3]]
    with pytest.raises(InputError, match="lower or .upper"):
        eigs_above(a, above=eig(a, index=1, digits=3))


@pytest.mark.parametrize("bound", ["x", float("nan"), float("inf"), 1j, "1e2000", None])
def test_bad_bounds(bound):
    with pytest.raises(InputError, match="bound"):
        eigs_above([[1]], above=bound)
