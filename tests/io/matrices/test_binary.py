"""MAT-files and .npz archives keep every bit, and damage gives a message."""

import random
import struct

import numpy as np
import pytest
import scipy.sparse
from flint import fmpq, fmpq_mat
from scipy.io import savemat

from exactsat import InputError
from exactsat.io.matrices.reading import file_of
from tests.io.matrices.samples import exact, sample, written

TYPES = [float, np.float32, complex, np.int32, np.uint8, bool]
K, M = sample(float) / 3, np.eye(6)
SPARSE = scipy.sparse.csc_matrix(K)
OCTAVE = "".join(
    f"# name: {name}\n# type: diagonal matrix\n# rows: 6\n# columns: 6\n" + f"{value}\n" * 6
    for name, value in (("K", 2), ("M", 1))
)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("layout", [np.array, scipy.sparse.csc_matrix])
@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}], ids=str)
def test_mat_files(read, options, layout, dtype):
    array = sample(dtype)
    assert read(written(savemat, {"K": layout(array)}, **options)).matrix == exact(array)


def test_a_mat_file_with_the_high_byte_first(read):
    content = struct.pack(">5i2s4d", 1000, 2, 2, 0, 2, b"K", 1, 2, 3, 4)
    assert read(content).matrix == fmpq_mat([[1, 3], [2, 4]])


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "bsr"])
def test_what_save_npz_writes(read, layout, dtype):
    array = scipy.sparse.csr_array(sample(dtype))
    array = array.tobsr((2, 3)) if layout == "bsr" else array.asformat(layout)
    assert read(written(scipy.sparse.save_npz, array))[::2] == (exact(sample(dtype)), ())


def test_dense_arrays(read):
    array = sample(complex) / 3
    for write in (np.save, np.savez, np.savez_compressed):
        assert read(written(write, array)) == (exact(array), "binary", ())
    assert read(written(np.save, K + 0j)).matrix == exact(K)


def test_the_arrays_of_a_sparse_matrix_saved_by_hand(read):
    rows = SPARSE.tocsr()
    arrays = {key: getattr(rows, key) for key in ("data", "indices", "indptr", "shape")}
    matrix, _, (note,) = read(written(np.savez, **arrays))
    assert matrix == exact(K) and "compressed rows" in note


def test_duplicates_add_without_rounding(read):
    array = scipy.sparse.coo_array(([1.0, 2.0**-80], ([0, 0], [0, 0])))
    matrix, _, (note,) = read(written(scipy.sparse.save_npz, array))
    assert matrix[0, 0] == 1 + fmpq(1, 2**80) and "added" in note


def test_a_large_array_of_mostly_zeros_is_sparse(read):
    matrix = read(written(np.save, np.eye(2001, k=1, dtype=np.int8))).matrix
    assert list(matrix.triplets()) == [(k, k + 1, 1) for k in range(2000)]
    with pytest.raises(InputError, match="dense, past the limit"):
        read(written(np.save, np.ones((2001, 2001), np.int8)))


@pytest.mark.parametrize(
    "content", [written(savemat, {"K": SPARSE, "M": M}), written(np.savez, K=K, M=M), OCTAVE]
)
def test_one_of_several_is_picked_by_name(read, content):
    assert read(content, ":M").matrix == exact(M) != read(content, ":K").matrix
    with pytest.raises(InputError, match="several square matrices: K, M; .*FILE:NAME"):
        read(content)
    with pytest.raises(InputError, match="no variable 'B'; it holds K, M"):
        read(content, ":B")


def test_the_only_square_matrix_is_taken(read):
    matrix, _, notes = read(written(savemat, {"n": 6, "K": K, "f": np.ones(6), "title": "beam"}))
    assert matrix == exact(K) and notes == ("the variable K is read, and not n, f, title",)


def test_structs_and_cells(read):
    cells = np.array([None, M], object)
    cells[0] = "text"
    content = written(savemat, {"Problem": {"name": "beam", "A": SPARSE, "aux": {"c": cells}}})
    assert read(content).matrix == read(content, ":A").matrix == exact(K)
    assert read(content, ":Problem.aux.c{2}").matrix == exact(M)
    with pytest.raises(InputError, match="Problem.name is text"):
        read(content, ":name")
    text = "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 2\n" + OCTAVE
    assert read(text, ":s.M").matrix == exact(M)


def test_a_file_of_the_whole_name_goes_first(read, path):
    with pytest.raises(InputError, match="no named variables"):
        read("1\n", ":odd")
    assert file_of(f"{path}:odd") == file_of(path) == str(path)
    path.with_name("matrix:odd").write_text("2\n")
    assert read("1\n", ":odd").matrix[0, 0] == 2 and file_of(f"{path}:odd") == f"{path}:odd"


def test_pickles_in_an_archive_are_not_loaded(read):
    with pytest.raises(InputError, match="never loaded"):
        read(written(np.savez, K=np.array([[None]])))


@pytest.mark.parametrize(
    "change",
    [
        {"indptr": [0, 10**12, 2]},
        {"indptr": [0, 1, 10**12]},
        {"indptr": [0, 10**6, 0]},
        {"indptr": [0, 1, 1]},
        {"indices": [0, 2]},
        {"indices": [0, -1]},
        {"indices": [0.5, 1]},
        {"data": [1.0]},
        {"shape": 2},
        {"format": "dia"},
    ],
    ids=str,
)
def test_arrays_that_do_not_fit_together(read, change):
    arrays = {"format": "csr", "shape": [2, 2], "indptr": [0, 1, 2], "indices": [0, 1]}
    arrays["data"] = [1.0, 1.0]
    assert read(written(np.savez, **arrays)).matrix == exact(np.eye(2))
    with pytest.raises(InputError, match="damaged .npz|lacks the array 'offsets'"):
        read(written(np.savez, **arrays | change))


@pytest.mark.parametrize(
    "content",
    [
        written(savemat, {"Problem": {"A": SPARSE, "name": "beam"}, "f": np.ones(2)}),
        written(savemat, {"K": sample(complex)}, do_compression=True),
        written(savemat, {"K": SPARSE}, format="4"),
        written(scipy.sparse.save_npz, SPARSE),
    ],
    ids=["mat", "compressed", "version 4", "npz"],
)
def test_damage_gives_a_matrix_or_a_message(read, content):
    rng, refused = random.Random(1), 0
    for _ in range(200):
        damaged = bytearray(content)
        damaged[rng.randrange(len(content))] = rng.choice([0, 1, 127, 255])
        try:
            read(bytes(damaged))
        except InputError as error:
            refused += 1
            assert "/matrix" in str(error)
    assert refused > 10
    with pytest.raises(InputError, match="truncated"):
        read(content[:-9])
