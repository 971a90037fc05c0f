"""The sparse proof under flush-to-zero, and with an order that is no permutation."""

import ctypes
import platform
from contextlib import contextmanager
from fractions import Fraction

import flint
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import exactsat
from exactsat import InputError, Undecided
from exactsat.arithmetic.subnormals import is_flushing
from exactsat.linalg.sparse import pencil

on_x86 = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="sets the MXCSR register"
)
FLUSH_RESULTS, FLUSH_OPERANDS = 0x8000, 0x40
MODES = [FLUSH_RESULTS, FLUSH_OPERANDS, FLUSH_RESULTS | FLUSH_OPERANDS]


@contextmanager
def flushing(mode):
    libm, saved = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    libm.fegetenv(saved)
    libm.fesetenv((ctypes.c_uint32 * 8)(*saved[:7], saved[7] | mode))
    try:
        assert is_flushing()
        yield
    finally:
        libm.fesetenv(saved)


def laplacian(size, scale=1.0, dtype=float):
    diagonals = [np.full(size - abs(k), x * scale, dtype) for k, x in ((-1, -1), (0, 2), (1, -1))]
    return sparse.diags(diagonals, [-1, 0, 1], dtype=dtype)


CONTAINERS = {
    "dia": lambda a: a,
    "csr": sparse.csr_array,
    "big-endian array": lambda a: a.toarray().astype(a.dtype.newbyteorder(">")),
    "small array": lambda a: a.toarray()[:3, :3],
    "lists": lambda a: [list(row) for row in a.toarray()[:3, :3]],
    "lil": lambda a: a.tolil(),
    "dok": lambda a: a.todok(),
    "rows of series": lambda a: list(map(pd.Series, a.toarray()[:3, :3])),
    "frame": lambda a: pd.DataFrame(a.toarray()[:3, :3]),
    "complex": lambda a: (a * 1j).toarray()[:3, :3],
}


@on_x86
@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize(("scale", "dtype"), [(1.5e-308, np.float64), (8e-39, np.float32)])
def test_subnormal_entries_are_refused_while_they_are_flushed(mode, container, scale, dtype):
    matrix = CONTAINERS[container](laplacian(300, scale, dtype))
    with flushing(mode), pytest.raises(InputError, match="flush-to-zero"):
        exactsat.eig(matrix, index=1, digits=10)


@on_x86
def test_a_subnormal_sum_of_normal_entries_is_refused():
    matrix = sparse.coo_array(([3e-308, -2.5e-308], ([0, 0], [0, 0])))
    with flushing(FLUSH_RESULTS), pytest.raises(InputError, match="flush-to-zero"):
        exactsat.eig(matrix)


@on_x86
@pytest.mark.parametrize("layout", ["csr", "dia", "bsr", "dense"])
def test_files_with_subnormal_entries_are_refused(tmp_path, layout):
    matrix, path = laplacian(4, 1.5e-308), tmp_path / "a.npz"
    if layout == "dense":
        np.savez(path, matrix.toarray())
    else:
        sparse.save_npz(path, matrix.asformat(layout))
    with flushing(MODES[-1]), pytest.raises(InputError, match="flush-to-zero"):
        exactsat.read_matrix(path)


@on_x86
def test_normal_entries_are_read_while_flushing():
    matrix = laplacian(300, 3e-308)
    plain = exactsat.eig(matrix, index=1, digits=10)
    with flushing(MODES[-1]):
        assert exactsat.eig(matrix, index=1, digits=10).value == plain.value


def test_subnormal_entries_are_exact_without_flushing():
    assert str(exactsat.eig(laplacian(300, 1.5e-308), index=1, digits=10)) == "1.634007595e-312"


@pytest.mark.parametrize("spoil", [lambda order: np.maximum(order, 1), lambda order: order[1:]])
def test_an_order_that_is_no_permutation_proves_nothing(monkeypatch, spoil):
    suggest = pencil.affordable_order

    def spoiled(graph):
        ordering = suggest(graph)
        return ordering._replace(order=spoil(ordering.order))

    monkeypatch.setattr(pencil, "affordable_order", spoiled)
    with pytest.raises(InputError, match="no permutation"):
        exactsat.eig(laplacian(2500), index=1, digits=10)


def test_eigs_lists_its_best_when_the_mass_is_undecided():
    mass = [[flint.arb(1, 0.5), 1], [1, flint.arb(1, 0.5)]]
    with pytest.raises(Undecided) as undecided:
        exactsat.eigs([[1, 0], [0, Fraction(2)]], mass, indices="1,-1", max_bits=64)
    assert [x.index for x in undecided.value.best] == [1, -1]
    assert not any(x.decided for x in undecided.value.best)
