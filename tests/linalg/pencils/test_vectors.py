"""Eigenvectors on both routes. Each proven angle is held against mpmath's eigenspaces."""

import re
import warnings
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from flint import arb
from scipy import sparse

from exactsat import InputError, Undecided, eigs
from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.pencils.request import Request
from exactsat.linalg.pencils.sparse import SparseSpectrum
from tests.linalg.pencils.models import DIFFICULTIES, MP, box, line, random_pencil
from tests.linalg.pencils.routes import ROUTES, only
from tests.marks import slow


def with_vectors(*pencil, indices):
    """The results, and the remarks on them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = eigs(*pencil, indices=indices, digits=10, vectors=True)
    return results, " ".join(str(x.message) for x in caught)


class Reference:
    """The eigenpairs of (H, C) in ascending order, in coordinates that make C the identity."""

    def __init__(self, h, c):
        scales = MP.diag([1 / MP.sqrt(c[i, i].real) for i in range(c.rows)])
        self.root = MP.cholesky(scales * c * scales).H * MP.diag([1 / x for x in scales if x])
        inverse = scales * MP.inverse(self.root * scales)
        self.values, self.vectors = MP.eigh(inverse.H * h * inverse)

    def sine(self, vector, indices):
        weights = self.vectors.H * (self.root * MP.matrix(vector.tolist()))
        outside = [weight for k, weight in enumerate(weights, 1) if k not in indices]
        return MP.norm(MP.matrix([0, *outside])) / MP.norm(weights)

    def cluster(self, index, closeness):
        own = self.values[index - 1]
        near = closeness * abs(own) + MP.mpf(10) ** -45
        return [k for k, value in enumerate(self.values, 1) if abs(value - own) <= near]


def reference_for(a, b, remarks=""):
    a, b = MP.matrix(a.tolist()), MP.matrix(b.tolist())
    if shift := re.search(r"c = 2\^(-?\d+)", remarks):
        return Reference(-b, a + b * MP.mpf(2) ** int(shift[1]))
    return Reference(a, b)


def as_mpf(fraction):
    return MP.mpf(fraction.numerator) / fraction.denominator


@pytest.mark.parametrize("difficulty", [x for x in DIFFICULTIES if x != "loose"])
@pytest.mark.parametrize(("seed", "size"), [(1, 6), slow(2, 12), slow(3, 12)])
def test_vectors_are_orthonormal_and_within_their_angle(difficulty, seed, size, route):
    a, b = random_pencil(difficulty, seed, size)
    results, remarks = with_vectors(a, b, indices="1..-1")
    vectors = np.column_stack([x.vector for x in results])
    assert np.iscomplexobj(vectors) == (difficulty == "complex")
    assert abs(vectors.conj().T @ b @ vectors - np.eye(len(results))).max() < 1e-9
    assert ("A + cB" in remarks) == (len(results) < size)
    reference = reference_for(a, b, remarks)
    closeness = 1e-9 if "cluster" in remarks else 0
    for result in results:
        sine = reference.sine(result.vector, reference.cluster(result.index, closeness))
        assert sine - 1e-40 <= as_mpf(result.vector_error) < 1e-13


@pytest.mark.parametrize("noise", [1e-12, 1e-3, 1])
def test_the_angle_of_a_poor_vector_is_bounded_closely(noise):
    a, b = random_pencil("copies", 0, 9)
    scales = 2.0 ** np.arange(9)
    a, b = (x * scales * scales[:, None] for x in (a, b))
    left, right = (SparseMatrix.from_floats(9, *x.nonzero(), x[x != 0]) for x in (a, b))
    cluster, reference = (
        SparseSpectrum(left, right, Request(15, None), 0).cluster(5),
        reference_for(a, b),
    )
    errors = noise * np.random.default_rng(0).standard_normal((9, 3)) / scales[:, None]
    poor = cluster.approx_vectors + errors
    assert cluster.indices == range(4, 7)
    for vector, bound in zip(poor.T, cluster.bound_sines(poor), strict=True):
        sine = reference.sine(vector, cluster.indices)
        assert sine <= as_mpf(bound) < 1.01 * sine


def test_both_routes_choose_one_sign():
    a, b, _ = line(7)
    columns = []
    for route in ROUTES:
        with only(route):
            columns.append([x.vector for x in with_vectors(a, b, indices="1-3")[0]])
    assert np.allclose(*columns, rtol=0, atol=1e-14)


def test_only_a_multiple_eigenvalue_gets_a_remark(route):
    a, b, _ = box(3, 3)
    assert with_vectors(a, b, indices=[1])[1] == ""
    assert "at index 2, the eigenvalue is multiple" in with_vectors(a, b, indices=[2])[1]


def test_a_multiple_complex_eigenvalue_gets_independent_vectors(route):
    a = np.kron(np.eye(3), [[2, 3 + 4j], [3 - 4j, 2]])
    vectors = np.column_stack([x.vector for x in with_vectors(a, indices="1-3")[0]])
    assert np.allclose(vectors.conj().T @ vectors, np.eye(3))
    assert np.allclose(a @ vectors, -3 * vectors)


@pytest.mark.parametrize("size", [201, slow(5000)])
def test_the_modes_of_a_string_are_sines(size):
    a, b, _ = line(size)
    for result in with_vectors(a, b, indices=[1, 50])[0]:
        mode = np.array(
            [MP.sinpi(MP.mpf(result.index * (k + 1)) / (size + 1)) for k in range(size)]
        )
        vector = np.array(list(map(MP.mpf, result.vector)))
        cosine_squared = mass_product(mode, vector) ** 2
        cosine_squared /= mass_product(mode, mode) * mass_product(vector, vector)
        assert MP.sqrt(1 - cosine_squared) <= as_mpf(result.vector_error) < 1e-14
        assert Fraction(result.to_dict()["vector_error"]) >= result.vector_error


def mass_product(x, y):
    return 4 * x.dot(y) + x[1:].dot(y[:-1]) + x[:-1].dot(y[1:])


def test_a_vector_outside_float64_is_refused(route):
    a, b, _ = line(3)
    with pytest.raises(InputError, match="range of float64"):
        with_vectors(a, b.toarray() * Fraction(1, 10**700), indices=[1])


def test_too_many_entries_are_refused():
    with pytest.raises(InputError, match="vectors are past the limit"):
        with_vectors(sparse.coo_array((10**6, 10**6)), indices="1-300")


def path(size):
    return line(size)[0].toarray().astype(float)


def tiny_masses():
    return path(24), np.diag([1e-20, 1, 1, 1e-40] + [1] * 20)


def one_stiff_spring():
    return path(3) + np.diag([1e60, 0, 0]), np.eye(3)


def two_penalties():
    return path(24) + np.diag([1e12] + [0] * 22 + [1.001e12]), np.eye(24)


@pytest.mark.parametrize("pencil", [tiny_masses, one_stiff_spring, two_penalties])
def test_distinct_eigenvalues_share_no_cluster(pencil, route):
    a, b = pencil()
    results, remarks = with_vectors(a, b, indices="1,2,-3..-1")
    assert not [text for text in remarks if "cluster" in text]
    with MP.workdps(200):
        reference = reference_for(a, b)
        for result in results:
            sine = reference.sine(result.vector, [result.index % (len(a) + 1)])
            assert sine <= as_mpf(result.vector_error) < 1e-14


def test_complex_vectors_of_a_multiple_eigenvalue_under_wild_scaling(route):
    scales = np.diag([1, 2.0**-60, 2.0**-120])
    a = scales @ np.array([[2, 1j, 1], [-1j, 2, -1j], [1, 1j, 2]]) @ scales
    results, _ = with_vectors(a, scales @ scales, indices="1-2")
    columns = scales @ np.column_stack([result.vector for result in results])
    np.testing.assert_allclose(columns.conj().T @ columns, np.eye(2), atol=1e-13)


def with_spectrum(values):
    """A full rational matrix with these eigenvalues, by a reflection."""
    normal = np.array([Fraction(k) for k in range(1, len(values) + 1)])
    reflection = np.eye(len(values), dtype=int) - 2 * np.outer(normal, normal) / normal.dot(normal)
    return reflection @ np.diag(values) @ reflection


def test_a_cluster_that_takes_in_an_earlier_one_keeps_the_vectors_orthonormal(route):
    """Seen from the first eigenvalue, the second is far. From the second, each is near the rest."""
    gaps = [Fraction(1, 2**bits) for bits in (80, 87, 67, 54, 42)]
    a = with_spectrum([*accumulate(gaps, initial=1), 2, 3])
    vectors = np.column_stack([x.vector for x in with_vectors(a, indices="1-6")[0]])
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(6), atol=1e-13)


@pytest.mark.parametrize("gap", [Fraction(1, 10**6), Fraction(1, 10**20)])
def test_a_near_neighbour_does_not_spoil_the_angle_of_a_multiple_eigenvalue(gap, route):
    results, _ = with_vectors(with_spectrum([1, 1, 1, 1 + gap, 2, 3]), indices="1-4")
    assert max(result.vector_error for result in results) < 1e-14


@pytest.mark.parametrize("radius", [1e-9, 1e-5, 1e-3])
def test_wide_balls_leave_distinct_eigenvalues_their_own_vectors(radius):
    a = path(3)
    balls = [[arb(entry, radius) for entry in row] for row in a]
    results = eigs(balls, indices="1-3", digits=1, vectors=True)
    vectors = np.column_stack([x.vector for x in results])
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(3), atol=1e-13)
    corner = reference_for(a + np.diag([radius, 0, -radius]), np.eye(3))
    for result in results:
        sine = corner.sine(result.vector, [result.index])
        assert sine <= as_mpf(result.vector_error) < 10 * radius


def test_balls_that_blur_two_eigenvalues_are_named_as_the_cause():
    blurred = [[arb(5, 0.01), 0], [0, arb(5, 0.01)]]
    with pytest.raises(Undecided, match="eigenvector is undecided.*entries are not exact"):
        eigs(blurred, indices=[1], digits=1, vectors=True, max_bits=200)
