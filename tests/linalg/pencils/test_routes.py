"""The sparse route against the dense one and against exact inertia, and the choice between them."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from exactsat import InputError, Undecided, eig, eigs, eigs_above
from exactsat.linalg.exact_sparse import SparseMatrix
from tests.linalg.oracle import exact, holds_eigenvalue
from tests.linalg.pencils.models import DIFFICULTIES, box, encloses, line, random_pencil
from tests.linalg.pencils.routes import only
from tests.marks import slow


@pytest.mark.parametrize("difficulty", DIFFICULTIES)
@pytest.mark.parametrize(("seed", "size"), [(1, 12), *(slow(seed, 24) for seed in range(2, 8))])
def test_both_routes_give_the_same_digits(difficulty, seed, size):
    a, b = random_pencil(difficulty, seed, size)
    digits, indices = (3, 30, 60)[seed % 3], "1..-1" if size > 12 else "1-2,-1"
    with only("sparse"):
        results = eigs(a, b, indices=indices, digits=digits)
    with only("dense"):
        references = eigs(a, b, indices=indices, digits=digits)
    for result, reference in zip(results, references, strict=True):
        assert repr(result) == repr(reference)
        assert max(result.lower, reference.lower) <= min(result.upper, reference.upper)


@pytest.mark.parametrize("difficulty", DIFFICULTIES)
@pytest.mark.parametrize("seed", [0, *map(slow, range(11, 18))])
def test_each_index_alone_against_exact_inertia(difficulty, seed, sparse_route):
    a, b = random_pencil(difficulty, seed, 12)
    left, right, copies = exact(a), exact(b), 1 + (difficulty == "complex")
    count = right.rank() // copies
    for index in range(1, count + 1) if seed else [(count + 1) // 2]:
        result = eig(a, b, index=index, digits=20)
        assert result.size == count
        assert holds_eigenvalue(left, right, copies * index, result.lower, result.upper)


@pytest.mark.parametrize("scale", [Fraction(10) ** 500, Fraction(-1, 3**1000)])
def test_scales_past_float64(scale, sparse_route):
    a, b, _ = line(8)
    a, b = a.toarray().astype(object) * scale, b.toarray().astype(object) / abs(scale)
    result = eig(a, b, index=2)
    assert holds_eigenvalue(exact(a), exact(b), 2, result.lower, result.upper)


def stiff_spring(size):
    """A penalty 1e30 (x_2 - x_3)², which no diagonal scaling removes."""
    a = line(size)[0].toarray().astype(object)
    a[2:4, 2:4] += np.array([[1, -1], [-1, 1]], object) * 10**30
    return a


def test_what_floats_cannot_prove_falls_back_to_the_dense_route(as_if_large):
    a = stiff_spring(12)
    with only("sparse"), pytest.raises(Undecided, match="undecided"):
        eig(a, index=1)
    result = eig(a, index=1)
    assert holds_eigenvalue(exact(a), exact(np.eye(12)), 1, result.lower, result.upper)


@pytest.mark.slow
def test_past_the_dense_limit_pivots_prove_it_but_give_no_vector():
    size = 2001
    spring = SparseMatrix.from_integers(
        size, [2, 2, 3, 3], [2, 3, 2, 3], [10**30, -(10**30), -(10**30), 10**30]
    )
    grid = line(size)[0].tocoo()
    a = spring.plus(SparseMatrix.from_integers(size, grid.row, grid.col, grid.data.tolist()))
    # So stiff a spring makes its two unknowns one.
    merged = np.arange(size) - (np.arange(size) > 2)
    tie = sparse.csr_matrix((np.ones(size, int), (np.arange(size), merged)))
    expected = eig(tie.T @ grid @ tie, tie.T @ tie, index=1, digits=15)
    assert eig(a, index=1, digits=15).value == expected.value
    with pytest.raises(Undecided, match="undecided"):
        eigs(a, indices=1, vectors=True)


def test_a_cap_on_the_bits_leaves_a_true_enclosure(sparse_route):
    a, b, values = line(20)
    with pytest.raises(Undecided, match="cap of 64 bits") as caught:
        eig(a, b, index=3, digits=65, max_bits=64)
    best = caught.value.best
    assert best.index == 3 and not best.decided and encloses(best, values[2])
    assert best.upper - best.lower < 2**-64


def test_the_rows_of_the_pencil_are_kept_up_to_the_dense_limit():
    a, b, _ = box(15, 14)
    rows = eig(a, b, digits=3).pencil
    assert [np.array(x, int).tolist() for x in rows] == [x.toarray().tolist() for x in (a, b)]


def peak_bytes(call):
    tracemalloc.start()
    try:
        return call(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", ["definite", slow("singular"), slow("complex")])
def test_sparse_input_never_becomes_dense(kind, monkeypatch):
    size = 2100
    a, b, _ = line(size)
    if kind == "singular":
        b = sparse.diags(np.arange(size) % 2.0)
    elif kind == "complex":
        a = a + 1j * (sparse.eye(size, k=1) - sparse.eye(size, k=-1))
    densifiers = [(SparseMatrix, "to_dense")]
    densifiers += [(type(x.asformat(f)), "toarray") for x in (a, b) for f in ("csr", "csc", "coo")]
    for owner, name in densifiers:
        monkeypatch.setattr(owner, name, lambda *_, **__: pytest.fail("a matrix became dense"))
    (result,) = eigs(a, b, indices=[1], digits=10, vectors=True)
    assert result.pencil is None and result.vector.shape == (size,)
    assert eigs_above(a, b, above=result.lower - 1)


@pytest.mark.slow
def test_memory_stays_below_a_byte_for_each_place():
    a, b, values = line(10_000)
    result, peak = peak_bytes(lambda: eig(a, b, index=1))
    assert encloses(result, values[0]) and peak < 10_000**2


def few_entries(size):
    places = np.array([7, size - 1])
    return sparse.coo_array(([1, 3, 3, 1], (places.repeat(2), np.tile(places, 2))), (size, size))


def test_a_huge_order_with_few_entries_costs_no_memory():
    size = 5_000_000
    eigs(few_entries(300), indices=[1])  # Imports would count.
    results, peak = peak_bytes(lambda: eigs(few_entries(size), indices="1,2,-2,-1", digits=2))
    assert [str(x) for x in results] == ["-2.0", "0", "0", "4.0"]
    assert results[0].size == size and peak < size // 5


@pytest.mark.parametrize(("size", "cause"), [(5_000_000, "row 1 is zero"), (10**9, "the limit")])
def test_nor_does_its_refusal(size, cause):
    def refuse():
        with pytest.raises(InputError, match=cause):
            eig(few_entries(size), few_entries(size))

    assert peak_bytes(refuse)[1] < 10**6


def test_too_much_work_is_refused():
    with pytest.raises(InputError, match="joint limit.*fewer indices"):
        eigs(*box(60, 60)[:2], indices="1-3000", digits=1000)
