"""Matrix files are read exactly, or refused with their cause."""

import bz2
import gzip
import io
import lzma
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from exactsat.arithmetic.exact import read_finite
from exactsat.errors import InputError
from exactsat.io.files.source import Source
from exactsat.io.matrices import entries as matrix_entries
from exactsat.linalg.limits import MAX_SIZE

GENERAL = "%%MatrixMarket matrix coordinate real general\n"
SYMMETRIC = "%%MatrixMarket matrix coordinate real symmetric\n"
ARRAY = "%%MatrixMarket matrix array real general\n"
# Unsymmetric, so that a transposed reading shows.
EXPECTED = fmpq_mat([[fmpq(1, 10), -2], [3, fmpq(9, 2)]])
FORMS = [
    GENERAL + "% note\n\n2 2 4\n2 2 4.5\n1 1 1D-1\n1 2 -0.2E+001\n2 1 0.3+001\n\n",
    ARRAY.upper() + "2 2\n.1\n3\n-2\n4.5\n",
    "% title\n2 2 4 0\n1 1 0.1\n1 2 -2\n2 1 3\n2 2 4.5\n",
    "0.1,-2\n3,4.5",
    "```csv\n0.1,-2\n3,4.5\n```\n",
    "u,v\n(mm),(kg)\n0.1,-2\n3,4.5\n",
    ARRAY.replace(" ", "\xa0") + "2\xa02\n.1\n3\n-2\n4.5\n",
    "1/10, −2,\n3, 9/2,\n,,\n",
    "# saved today\n 0.1  -2 % first\n 3.\t  4.5\n",
    "sep=;\n0,1;-2\n3;4,5\n",
    "0,1\t-2\n3\t4,5\n",
    "0,1 -2\n3 4,5\n",
    '"0,1","-2"\n"3","4,5"\n',
    ",0,1\n0,0.1,-2\n1,3,4.5\n",
    "0,1\n0.1,-2\n3,4.5\n",
    "0,0.1,-2\n1,3,4.5\n",
    ",u,v\nu,0.1,-2\nv,3,4.5\n",
    "     0    1\n0  0.1 -2.0\n1  3.0  4.5\n",
    '"","V1","V2"\n"1",0.1,-2\n"2",3,4.5\n',
    ",Stiffness matrix of order 2\n\n,0.1,-2\n,3,4.5\n",
    "[[0.1, -2], [3, 4.5]]",
    "[[ 0.1\n  -2. ]\n [ 3.   4.5]]\n",
    "np.array([[0.1, -2],\n  [3, 4.5]], dtype=float32)\n",
    "A = [0.1 -2; 3 4.5];\n",
    "[0.1, -2\n 3, 4.5]\n",
    "{{1/10, -2}, {3, 9/2}}",
    "[['0.1', '-2'], ['3', '9/2']]",
    "2\n0.1 -2\n3 4.5\n",
    "2 2\n0.1 -2\n3 4.5\n",
    "0.1+0i, -2\n3, sqrt(81)/2\n",
    "{{1.*^-1, -2}, {3, 9/2}}",
    "1 1 0.1\n2 1 3\n1 2 -2\n2 2 4.5\n",
    "0,0,0.1\n1,0,3\n0,1,-2\n1,1,4.5\n",
    "1;1;0,1\n2;1;3\n1;2;-2\n2;2;4,5\n",
    "2 2 4\n1 1 0.1\n2 1 3\n1 2 -2\n2 2 4.5\n",
    "2 4\n1.0e+00 1.0e+00 0.1\n2.0e+00 1.0e+00 3\n1.0e+00 2.0e+00 -2\n2.0e+00 2.0e+00 4.5\n",
    '"","i","j","x"\n"1",1,1,0.1\n"2",2,1,3\n"3",1,2,-2\n"4",2,2,4.5\n',
    "A =\n\n   (1,1)   0.1\n   (2,1)   3\n   (1,2)  -2\n   (2,2)   4.5\n",
    "julia> A\n2×2 Matrix{Float64}:\n 0.1  -2.0\n 3.0   4.5\n",
    "2×2 Matrix{Rational{Int64}}:\n 1//10  -2\n  3    9//2\n",
    "2×2 SparseMatrixCSC{Float64,Int64} with 4 stored entries:\n  [1, 1]  =  0.1\n"
    "  [2, 1]  =  3.0\n  [1, 2]  =  -2.0\n  [2, 2]  =  4.5\n",
    "Rational{Int64}[1//10 -2; 3 9//2]",
    "sparse([1, 2, 1, 2], [1, 1, 2, 2], [0.1, 3.0, -2.0, 4.5], 2, 2)\n",
    r"\left[\begin{matrix}0.1 & -2\\3 & \frac{9}{2}\end{matrix}\right]",
    r"$$\mathbf K = \frac{1}{2} \begin{pmatrix} \tfrac15 & - 4 \\[2pt] 6 & 9 \\ \end{pmatrix}.$$",
    r"\begin{pmatrix} 10^{-1} & -2 \times 10^0 \\ 3 & 4.5 \end{pmatrix}",
    r"Let \[ K = \left(\begin{array}{r|r} 1 \cdot 10^{-1} & 3 \\ \hline -2 & 4.5 \end{array}"
    r"\right)^T \] hold. % a & b",
    "# name: n\n# type: scalar\n2\n\n# name: K\n# type: matrix\n# rows: 2\n# columns: 2\n"
    " 0.1 -2\n 3 4.5\n",
    "# name: K\n# type: matrix\n# ndims: 2\n 2 2\n 0.1\n 3\n -2\n 4.5\n",
]


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize("text", FORMS)
def test_forms_of_one_matrix(read, text):
    windows = text.replace("\n", "\r\n")
    wide = windows.encode("utf-16")
    packed = [packing.compress(text.encode()) for packing in (gzip, bz2, lzma)]
    for content in (text, windows.encode("utf-8-sig"), wide, *packed):
        assert read(content)[:2] == (EXPECTED, "decimal")


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_matrix])
def test_what_scipy_writes(read, layout, symmetry):
    array = np.random.default_rng(1).integers(-3, 4, (7, 7))
    if symmetry == "symmetric":
        array = array + array.T
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, layout(array), symmetry=symmetry)
    assert read(stream.getvalue()) == (fmpq_mat(array.tolist()), "integer", ())


@pytest.mark.parametrize(
    "text",
    [
        SYMMETRIC.replace("real", "pattern") + "2 2 2\n1 1\n2 1\n",
        SYMMETRIC + "2 2 2\n1 1 1\n1 2 1\n",
        "2 2 2 -1\n1 1 1\n2 1 1\n",
        "2 2 2 1\n1 1 1\n1 2 1\n",
    ],
)
def test_a_triangle_is_mirrored(read, text):
    assert read(text).matrix == fmpq_mat([[1, 1], [1, 0]])


@pytest.mark.parametrize(
    "text", ["0,1\n1,0\n0,1\n", ",u,v\n0,1,0\n1,0,1\n", ",0,1\n0,1,0\n1,0,1\n"]
)
def test_labels_that_look_like_entries_go(read, text):
    matrix, _, notes = read(text)
    assert matrix == fmpq_mat([[1, 0], [0, 1]]) and "skipped" in notes[0]


def test_entries_that_look_like_labels_stay(read):
    assert read("0 1 2\n1 0 1\n2 1 0\n") == (
        fmpq_mat([[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
        "integer",
        (),
    )


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8", np.longdouble])
def test_binary_floats_keep_every_bit(read, dtype, order):
    array = np.array([[1, -2], [3, 0]], dtype, order=order)
    array[0, 0] += np.finfo(dtype).eps
    expected = fmpq_mat([[1 + fmpq(1, 2 ** int(np.finfo(dtype).nmant)), -2], [3, 0]])
    assert read(npy(array)) == read(gzip.compress(npy(array))) == (expected, "binary", ())


def test_long_integers_pass_through_no_float(read):
    assert read(npy(np.array([[2**64 - 1]], "u8"))) == (fmpq_mat([[2**64 - 1]]), "integer", ())
    assert read("1" + "0" * 4999 + "1\n").matrix[0, 0] == 10**5000 + 1


@given(st.from_regex(r"[+-]?[0-9]{1,30}(\.[0-9]{0,30})?([eD][+-]?[0-9]{1,3})?", fullmatch=True))
def test_the_quick_route_agrees_with_the_general_one(text):
    value = matrix_entries.Entries(Source("file")).read(text, 1)
    assert Fraction(int(value.p), int(value.q)) == read_finite(text)


REFUSALS = [
    ("", "holds no numbers"),
    (GENERAL, "truncated"),
    ("%%MatrixMarket coordinate real\n3 3 2\n1 1 1\n2 2 1\n", "line 1: expected a header"),
    (GENERAL.replace("real", "complex") + "1 1 1\n1 1 1\n", "line 3: .*an imaginary part"),
    (GENERAL.replace("general", "skew-symmetric") + "1 1 0\n", "imaginary"),
    (GENERAL.replace("real", "integer") + "1 1 1\n1 1 1.5\n", "line 3: .* is not an integer"),
    (ARRAY.replace("real", "pattern") + "1 1\n", "coordinate format"),
    (GENERAL + "2 3 0\n", "line 2: the matrix is 2 x 3"),
    (GENERAL + "2 2\n", "line 2: expected the counts"),
    (GENERAL + "2 2 2\n1 1 1\n", "truncated, with 1 of the 2"),
    (GENERAL + "2 2 2\n1 1 1\n2 2", "line 4: .*truncated"),
    (GENERAL + "2 2 1\n1 1 1\n2 2 1\n", "line 4: more than the 1"),
    (ARRAY + "1 1\n1\n2\n", "line 4: more than the 1"),
    (SYMMETRIC + "2 2 2\n2 1 1\n1 2 1\n", "line 4: .*keep one triangle"),
    (GENERAL + "2 2 1\n0 1 1\n", "line 3: .*from 1 to 2"),
    (GENERAL + "2 2 1\n1 3 1\n", "line 3: .*from 1 to 2"),
    (GENERAL + "1 1 1\n1 1 NaN\n", "line 3: the entry must be finite"),
    (ARRAY + "2 2\n1.5e+00\n2.5e-01\n2.5e-01\n1.5e+0", "line 6: .*truncated inside"),
    ("2 2 1 -1\n1 2 1\n", "outside the lower triangle"),
    ("1.000000 0.500000\n0.500000 1.23", "truncated inside"),
    ("1 2\n3\n", "line 2: .*truncated"),
    ("0 1 2\n1 0 1\n", "2 x 3.*truncated"),
    ("nan nan\n1 2\n3 4\n", "3 x 2"),
    ("1,2\n,4\n", "line 2: entry 1 is empty"),
    ("1,2\n2,#N/A\n", "line 2: .*#N/A"),
    ("1/0\n", "divides by zero"),
    ("1e99999\n", "exponent past the limit"),
    ("1,234;0\n0;1\n", "thousands"),
    ("1.234;0\n0;1\n", "thousands"),
    ("1,5;0\n0;1.5\n", "one decimal mark"),
    ("A =\n 1.0e+03 *\n 1 2\n 2 1\n", "line 2: .*common factor"),
    ("[[1, 2], [2, 1]] + 3", "outside the rows"),
    ("[[1, 2], [2, 1", "truncated"),
    ("[[1 ... 2]\n [2 ... 1]]", "leaves entries out"),
    ("0.5 1 1\n2 1 1\n2 2 1\n3 3 1\n", "4 x 3.*nor is it a list"),
    (b"PK\x03\x04", "zip archive"),
    (bytes(range(256)), "binary file"),
    (gzip.compress(b"1 0\n0 1\n", mtime=0)[:-5], "damaged gzip"),
    (npy(np.eye(2))[:-1], "truncated"),
    (npy(np.eye(2))[:30], "header"),
    (npy(np.eye(2)) * 2, "after its first array"),
    (npy(np.ones(3)), r"shape \(3,\)"),
    (npy(np.array([["a"]])), "holds str"),
    (bz2.compress(b"1 0\n0 1\n")[:-5], "damaged bzip2"),
    (b"BZh9" + bytes(40), "damaged bzip2"),
    (lzma.compress(b"1 0\n0 1\n")[:-5], "damaged xz"),
    (gzip.compress(bz2.compress(b"1\n"), mtime=0), "compressed twice"),
    (b"MATLAB 7.3 MAT-file".ljust(512), "version 7.3.*'-v7'"),
    (b"\x89HDF\r\n\x1a\n", "HDF5"),
    (np.array([1211216, 2, 2, 2], ">i4").tobytes(), "PETSc binary"),
    (b"Octave-1-L\x00", "Octave's binary"),
    (pickle.dumps([[1]]), "pickle"),
    ("Mat Object: 1 MPI process\n  type: seqaij\nrow 0: (0, 2.)\n", "PETSc's text"),
    ("zzz = zeros(4,3);\nzzz = [\n" + "1 1 2.0\n" * 4 + "];\n", "PETSc's script"),
    ("[row 0]\n (0,2) (1,-1)\n[row 1]\n (0,-1) (1,2)\n", "MFEM"),
    ("1,2,3,4,5,6,7\n" * 6, "6 x 7"),
    (r"\begin{tabular}{lr} & 0 \\ 0 & 2 \end{tabular}", "labels"),
    ("1,1, 1,1, 2.5\n" * 7, "Abaqus"),
    (npy(np.array([[1, np.nan], [0, 1]])), r"entry \(1, 2\) must be finite"),
    (npy(np.array([[Fraction(1, 3)]])), "never loaded"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_refusals_name_the_file_and_the_cause(read, content, cause):
    with pytest.raises(InputError, match=f"/matrix.*{cause}"):
        read(content)


def test_an_open_end_is_noted(read):
    assert "'1.2'; check" in read("2.5 1\n1 1.2").notes[0]


def test_size_is_refused_before_the_rest_is_unpacked(read):
    size = 3 * MAX_SIZE
    header = io.BytesIO()
    fields = {"descr": "<f8", "fortran_order": False, "shape": (size, size)}
    np.lib.format.write_array_header_1_0(header, fields)
    starts = [f"{ARRAY}{size} {size}\n", f"{10**7} {10**7} 1 0\n1 1 1\n", "1," * size, "1 " * size]
    for start in [header.getvalue(), *map(str.encode, starts)]:
        # The damage at the end would be reported if reading went that far.
        with pytest.raises(InputError, match="the limit of (2000|5000000|256 MB)"):
            read(gzip.compress(start + b"\n1" * 10**6)[:-5])
    assert read(f"{GENERAL}{MAX_SIZE} {MAX_SIZE} 0\n").matrix.nrows() == MAX_SIZE


@pytest.mark.slow
def test_unpacked_bytes_and_exact_numbers_are_bounded(read, monkeypatch):
    monkeypatch.setattr(matrix_entries, "MAX_BYTES", 10**6)
    monkeypatch.setattr(matrix_entries, "MAX_TOTAL_BITS", 10**5)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(gzip.compress(b"1" + b"\n" * 10**6))
    with pytest.raises(InputError, match="line 2: .*exact numbers"):
        read("1e20000 0\n0 1e20000\n")


@given(st.sampled_from(FORMS), st.integers(0, 100), st.text('01,;.[]"\n\t -/e%#a', max_size=4))
def test_damage_gives_a_square_matrix_or_a_message(read, text, place, inserted):
    place %= len(text)
    try:
        matrix = read(text[:place] + inserted + text[place + 2 :]).matrix
    except InputError as error:
        assert "/matrix" in str(error)
    else:
        assert matrix.nrows() == matrix.ncols() > 0
