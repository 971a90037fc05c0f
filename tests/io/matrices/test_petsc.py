"""Files that PETSc wrote (see write.py beside them) give its matrices, or a useful refusal."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq, fmpq_mat

from exactsat import read_matrix
from exactsat.errors import InputError
from tests.io.matrices.samples import exact

FOLDER = Path(__file__).parents[2] / "samples/matrices/petsc"
K = np.array([[4, 1 / 3, 0, 0.5], [1 / 3, 5, -1, 0], [0, -1, 6, 2], [0.5, 0, 2, 0]])
UNSYMMETRIC = np.tril(K, 1)
HERMITIAN = K + 1j * (np.triu(K, 1) - np.tril(K, -1))
MATRICES = {"aij": UNSYMMETRIC, "baij": UNSYMMETRIC, "dense": UNSYMMETRIC, "sbaij": K, "sbaij2": K}
SCRIPT = (FOLDER / "serial.m").read_text()
FIRST_SCRIPT = SCRIPT.partition("%Vec")[0]


def floats(matrix):
    return np.array(matrix.tolist(), float)


def binary(entries, scalar=">f8"):
    rows, columns = np.nonzero(entries)
    indices = np.r_[1211216, entries.shape, len(rows), (entries != 0).sum(axis=1), columns]
    return indices.astype(">i4").tobytes() + entries[rows, columns].astype(scalar).tobytes()


@pytest.mark.parametrize("stem", ["serial", "parallel"])
@pytest.mark.parametrize(("number", "kind"), list(enumerate(MATRICES, 1)))
def test_each_type_of_matrix_in_both_formats(stem, number, kind):
    file = read_matrix(f"{FOLDER}/{stem}.bin:Mat{number}.sbaij")
    assert file.matrix == exact(MATRICES[kind])
    assert any("mirrored" in note for note in file.notes) == kind.startswith("sbaij")
    assert (floats(read_matrix(f"{FOLDER}/{stem}.m:{kind}").matrix) == MATRICES[kind]).all()


def test_a_script_means_its_decimals(read):
    assert read(FIRST_SCRIPT).matrix[0, 1] == fmpq(33333333333333331, 10**17)


@pytest.mark.parametrize("kind", ["aij", "baij", "dense"])
def test_a_complex_script(kind):
    matrix = read_matrix(f"{FOLDER}/complex.m:{kind}").matrix
    assert (floats(matrix.real) + 1j * floats(matrix.imaginary) == HERMITIAN).all()


def test_the_only_matrix_is_read_from_a_packed_file_with_long_indices(read):
    file = read(gzip.compress((FOLDER / "long_indices.bin").read_bytes()))
    assert file.matrix == exact(K)
    assert file.notes == ("the variable Mat1 is read, and not IS1, Vec1",)


def test_only_whole_upper_blocks_are_mirrored(read):
    entries = np.triu(np.ones((4, 4)))
    entries[1, 0] = 1
    assert read(binary(entries)).matrix == exact(entries)


def test_a_triangle_is_mirrored_only_at_the_users_word(read):
    with pytest.raises(InputError, match="FILE:sbaij"):
        read(binary(np.triu(K)))
    assert read(binary(np.triu(K)), ":sbaij").matrix == exact(K)
    assert read(binary(np.triu(K)), ":aij").matrix == exact(np.triu(K))


@pytest.mark.parametrize("entries", [[[2, -1], [-1, 2]], [[4, 2], [2, 4]], [[1, 0.5], [0.5, 1]]])
def test_short_complex_singles_are_not_taken_for_doubles(read, entries):
    with pytest.raises(InputError, match="complex single-precision.*FILE:double"):
        read(binary(np.array(entries), ">c8"))


@pytest.mark.parametrize("selector", [":double", ":Mat1.double", ":double.sbaij"])
def test_the_user_confirms_short_doubles(read, selector):
    entries = np.array([[0.5, -0.25], [-0.25, 0.5]])
    assert read(binary(entries), selector).matrix == exact(entries)


@pytest.mark.parametrize("scale", [1, 64, 1001**2, 0.1, 1e30])
def test_real_doubles_are_not_taken_for_complex_singles(read, scale):
    entries = scale * np.array([[2.0, -1], [-1, 2]])
    assert read(binary(entries)).matrix == exact(entries)


REFUSALS = [
    ("serial.bin", "several square matrices: Mat1, Mat2"),
    ("serial.m", "several square matrices: aij, baij"),
    ("serial.bin:Vec1", r"shape \(4,\)"),
    ("serial.m:load", r"shape \(4,\)"),
    ("complex.bin", "complex or quadruple-precision build.*ascii_matlab"),
    ("single.bin", "single-precision build.*ascii_matlab"),
    ("complex_single.bin", "complex single-precision.*ascii_matlab"),
    ("vector.bin", "vectors or indices, no matrix.*MatView"),
    ("vector.m", "view of a vector.*MatView"),
    ("view.txt", "view of a matrix.*ascii_matlab"),
]


@pytest.mark.parametrize(("name", "cause"), REFUSALS)
def test_whole_files_are_refused_by_their_kind(name, cause):
    with pytest.raises(InputError, match=cause):
        read_matrix(f"{FOLDER}/{name}")


@pytest.mark.parametrize("content", [binary(K), FIRST_SCRIPT.rstrip()], ids=["binary", "script"])
def test_every_cut_is_refused(read, content):
    for length in range(len(content)):
        with pytest.raises(InputError):
            read(content[:length])


@pytest.mark.parametrize("place", range(1, 4 + 4 + 11))
@pytest.mark.parametrize("value", [-(2**31), -1, 2**31 - 1])
def test_an_absurd_header_or_index_is_refused(read, place, value):
    words = np.frombuffer(binary(K), ">i4").copy()
    words[place] = value
    with pytest.raises(InputError, match="truncated|damaged|must be square|past the limit"):
        read(words.tobytes())


@pytest.mark.parametrize("statement", ["aij = 2 * aij;", "aij(1,1) = [7];", "aij = [1 0; 0 1];"])
def test_a_script_that_goes_on_is_refused(read, statement):
    with pytest.raises(InputError, match="line 20: .*edited"):
        read(f"{FIRST_SCRIPT}{statement}\n")


def test_a_lost_line_is_refused(read):
    lines = SCRIPT.splitlines(keepends=True)
    with pytest.raises(InputError, match="truncated, with 10 of the 11"):
        read("".join(lines[:7] + lines[8:]), ":aij")


def test_a_long_vector_may_come_first(read):
    vector = "%Vec Object: 1 MPI process\n%  type: seq\nb = [\n" + "1.0e+00\n" * 40000 + "];\n"
    assert isinstance(read(vector + FIRST_SCRIPT).matrix, fmpq_mat)
