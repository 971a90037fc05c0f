"""Large pencils whose spectra are known, on the route that `eig` chooses by itself."""

import numpy as np
import pytest
from scipy import sparse

from exactsat import eigs
from tests.linalg.pencils.models import MP, box, encloses, line
from tests.marks import slow


def assert_spectrum(a, b, values, indices, digits=30):
    """The unknowns are shuffled first."""
    order = np.random.default_rng(0).permutation(a.shape[0])
    a, b = (None if x is None else sparse.csr_array(x)[order][:, order] for x in (a, b))
    results = eigs(a, b, indices=indices, digits=digits)
    assert results
    for result in results:
        value = values[result.index - (result.index > 0)]
        assert result.size == len(values) and encloses(result, value)
        assert MP.mpf(str(result)) == MP.mpf(MP.nstr(value, digits))


@pytest.mark.parametrize(
    ("sizes", "indices"),
    [
        ((15, 15), "1-4,100,-1"),
        ((6, 6, 6), "2"),
        slow((15, 15), "1..-1"),
        slow((20_000,), "1,10000,-1"),
        slow((100, 100), "1-6,500,-3..-1"),
        slow((50, 47), "1100-1170"),
        slow((14, 14, 14), "1-17,-1"),
        slow((316, 316), "1"),
    ],
    ids=str,
)
def test_dirichlet_laplacian(sizes, indices):
    assert_spectrum(*box(*sizes), indices)


@pytest.mark.parametrize("sizes", [(15, 15), slow((70, 70)), slow((13, 13, 13))], ids=str)
def test_neumann_laplacian_starts_at_an_exact_zero(sizes):
    assert_spectrum(*box(*sizes, neumann=True), "1-3")


@pytest.mark.parametrize("side", [15, slow(50)])
def test_the_middle_of_the_five_point_stencil_is_highly_multiple(side):
    stiffness = line(side)[0]
    own = [2 - 2 * MP.cospi(MP.mpf(k + 1) / (side + 1)) for k in range(side)]
    values = sorted(x + y for x in own for y in own)
    first = (side * side - side) // 2 + 1
    indices = [first - 1, first, first + side - 1, first + side]
    assert_spectrum(sparse.kronsum(stiffness, stiffness), None, values, indices)


@pytest.mark.parametrize("size", [201, slow(2500)])
def test_a_beam(size):
    stiffness = line(size)[0]
    values = [(2 - 2 * MP.cospi(MP.mpf(k + 1) / (size + 1))) ** 2 for k in range(size)]
    assert_spectrum(stiffness @ stiffness, None, values, "1-2")


@pytest.mark.parametrize("masses", [101, slow(5000)])
def test_a_chain_with_every_other_mass_missing(masses):
    """Each pair of springs acts as one of half the stiffness."""
    size = 2 * masses + 1
    values = [1 - MP.cospi(MP.mpf(k + 1) / (masses + 1)) for k in range(masses)]
    assert_spectrum(line(size)[0], sparse.diags(np.arange(size) % 2.0), values, "1-2,40,-1")


@pytest.mark.parametrize("size", [202, slow(3001)])
def test_a_ring_in_a_magnetic_field(size):
    shift = sparse.eye(size, k=1) + sparse.eye(size, k=1 - size)
    a = (3 + 4j) * shift + (3 - 4j) * shift.T
    values = [10 * MP.cos(2 * MP.pi * k / size + MP.atan2(4, 3)) for k in range(size)]
    assert_spectrum(a, None, sorted(values), "1-2,-1")


def test_many_digits():
    assert_spectrum(*line(201), "1", digits=70)
