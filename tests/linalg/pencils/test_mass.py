"""A singular, an indefinite and a complex B, on both routes."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from exactsat import InputError, eig, eigs
from tests.linalg.oracle import exact, holds_eigenvalue
from tests.linalg.pencils.models import box, line, random_pencil

STIFFNESS = line(6)[0].toarray()
NEUMANN = line(6, neumann=True)[0].toarray()
ENDS = np.diag([1, 0, 0, 0, 0, 1])


def test_steklov_on_a_line_has_two_finite_eigenvalues(route):
    results = eigs(NEUMANN, ENDS, indices="1,2,-1,-2", digits=2)
    assert [str(x) for x in results] == ["0", "0.40", "0.40", "0"]
    assert all(x.size == 2 and x.pencil is None for x in results)


@pytest.mark.parametrize("index", [3, -3])
def test_infinite_eigenvalues_have_no_index(index, route):
    with pytest.raises(InputError, match=f"no index {index}.*only 2 eigenvalues are finite"):
        eig(NEUMANN, ENDS, index=index)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        pytest.param(STIFFNESS, NEUMANN, id="no zero row"),
        pytest.param(STIFFNESS, np.ones((6, 6), int), id="rank one"),
        pytest.param(STIFFNESS - 1000 * ENDS, ENDS, id="negative eigenvalues"),
        pytest.param(STIFFNESS, ENDS + np.diag([0, 0, 2.0**-30, 0, 0, 0]), id="small mass"),
        pytest.param(STIFFNESS, np.kron(np.diag([1, 0, 3]), [[1, 2], [2, 4]]), id="blocks"),
    ],
)
def test_indices_count_the_finite_eigenvalues(a, b, route):
    results = eigs(a, b, indices="1..-1", digits=15)
    assert len(results) == exact(b).rank()
    assert all(holds_eigenvalue(exact(a), exact(b), x.index, x.lower, x.upper) for x in results)


def nudged_neumann(least):
    return NEUMANN + np.eye(6, dtype=object) * least


@pytest.mark.parametrize("least", [-1 + Fraction(1, 8), Fraction(-1, 10**9), Fraction(-1, 10**40)])
def test_an_indefinite_mass_is_refused_however_slightly(least, route):
    with pytest.raises(InputError, match="negative eigenvalue.*swap"):
        eig(STIFFNESS, nudged_neumann(least), index=1)


def test_a_barely_definite_mass_is_not_taken_for_singular(route):
    b = nudged_neumann(Fraction(1, 10**40))
    result = eig(STIFFNESS, b, index=5)
    assert result.size == 6
    assert holds_eigenvalue(exact(STIFFNESS), exact(b), 5, result.lower, result.upper)


def test_no_advice_to_swap_if_that_fails_too(route):
    with pytest.raises(InputError, match="negative eigenvalue$"):
        eig(-STIFFNESS, nudged_neumann(Fraction(-1, 2)))


@pytest.mark.parametrize(
    ("a", "b", "cause"),
    [
        (STIFFNESS, 0 * ENDS, "B is zero"),
        (STIFFNESS, -ENDS, "diagonal entry in row 1"),
        (STIFFNESS, np.fliplr(ENDS), "diagonal entry in row 1"),
        (-STIFFNESS, ENDS, "null space of B"),
    ],
)
def test_pencils_without_a_meaning_for_their_indices(a, b, cause, route):
    with pytest.raises(InputError, match=cause):
        eig(a, b)


@pytest.mark.parametrize(("a", "b"), [(NEUMANN, NEUMANN), (STIFFNESS - np.eye(6), ENDS)])
@pytest.mark.parametrize("copies", [1, 340])
def test_a_must_be_definite_on_the_null_space(a, b, copies):
    with pytest.raises(InputError, match="null space of B"):
        eig(sparse.block_diag([a] * copies), sparse.block_diag([b] * copies))


def test_a_large_singular_block_is_refused_as_undecided():
    stiffness, mass, _ = box(46, 46, neumann=True)
    with pytest.raises(InputError, match="singular, indefinite or only ill-conditioned"):
        eig(mass, stiffness, index=1)


def test_a_hermitian_matrix_counts_each_eigenvalue_once(route):
    results = eigs([[2, 3 + 4j], [3 - 4j, 2]], indices="1..-1", digits=3)
    assert [(str(x), x.size, x.pencil) for x in results] == [("-3.00", 2, None), ("7.00", 2, None)]


@pytest.mark.parametrize("is_complex", [(True, False), (False, True), (True, True)], ids=str)
def test_either_matrix_may_be_complex(is_complex, route):
    pairs = zip(random_pencil("complex", 3, 6), is_complex, strict=True)
    a, b = (x if keeps_phase else x.real for x, keeps_phase in pairs)
    result = eig(sparse.csr_array(a), b, index=2)
    for index in (3, 4):
        assert holds_eigenvalue(exact(a + 0j), exact(b + 0j), index, result.lower, result.upper)


def test_a_singular_complex_mass(route):
    result = eig(2 * np.eye(2), [[1, 1j], [-1j, 1]], digits=3)
    assert (str(result), result.size) == ("1.00", 1)


def test_complex_symmetric_is_not_hermitian(route):
    a = np.array([[1, 3j], [1j, 1]])
    with pytest.raises(InputError, match="not Hermitian"):
        eig(a + a.T)
    assert str(eig(a, symmetrize=True, digits=3)) == "2.00"


def test_an_eigenvalue_that_floats_take_for_an_infinite_one():
    a = line(202)[0].toarray().astype(float)
    a[101, 101] = 1e10
    b = sparse.block_diag([[[1, 1], [1, 1 + 2.0**-48]], sparse.identity(199), [[1e-20]]])
    assert eig(a, b, digits=2).value == "2.0e+20"
