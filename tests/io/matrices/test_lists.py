"""Text that lists entries: Matrix Market, Harwell-Boeing, Octave and bare triplets."""

import io
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from exactsat import InputError
from exactsat.io.files.source import Source
from exactsat.io.matrices import columns
from exactsat.io.matrices.entries import Entries
from exactsat.io.matrices.reading import read_labelled_matrix
from exactsat.linalg import exact_sparse
from exactsat.messages import watched_by
from tests.io.matrices.samples import exact, sample, written

GENERAL = "%%MatrixMarket matrix coordinate real general\n"
MORSE = "# Sparse Matrix (Morse)  \n# first line: n m (is symmetic) nbcoef \n"
HASH = "#  HashMatrix Matrix (COO) 0x2d90\n#    n   m   nnz   half   fortran   state  \n"
TRIANGLE = fmpq_mat([[2, -1], [-1, 3]])
NUMBER = st.from_regex(
    r"[+-]?([0-9]{1,25}(\.[0-9]{0,25})?|\.[0-9]{1,5})([eED][+-]?[0-9]{1,3})?", fullmatch=True
)


def boeing(kind="RSA", form="(3F5.1)", values="  2.0 -1.0  3.0\n", sides=""):
    return (
        f"{'A title':72}KEY\n{3:14}{1:14}{1:14}{1:14}{sides:>14}\n"
        f"{kind:14}{2:14}{2:14}{3:14}{0:14}\n"
        f"{'(3I1)':16}{'(26I3)':16}{form}\n"
        + "F  1  0\n" * (sides == "1")
        + f"134\n  1  2  2\n{values}"
    )


@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("dtype", [float, complex, np.int64, np.uint64])
def test_every_variant_that_scipy_writes(read, layout, dtype):
    array = sample(dtype)
    variants = {"general": array, "symmetric": array + array.T}
    variants["hermitian"] = array + array.T.conj()
    if dtype is complex:
        variants["skew-symmetric"] = array - array.T
    for symmetry, matrix in variants.items():
        content = written(scipy.io.mmwrite, layout(matrix), symmetry=symmetry)
        assert read(content)[::2] == (exact(matrix), ())


@given(st.lists(NUMBER, min_size=1, max_size=5), st.sampled_from([1, 3]))
def test_many_numbers_at_once_are_the_same_numbers(texts, repeats):
    texts *= repeats
    values = columns.read_values(texts, np.arange(len(texts)), Entries(Source("file")))
    assert list(map(Fraction, *values)) == [Fraction(text.replace("D", "e")) for text in texts]


def test_a_long_file_in_many_blocks(read, monkeypatch):
    monkeypatch.setattr(columns, "_BLOCK_CHARACTERS", 100)
    rng, expected, lines = random.Random(5), fmpq_mat(9, 9), []
    for _ in range(300):
        i, j, value = rng.randrange(9), rng.randrange(9), rng.choice([rng.random(), 1e-30, "1/3"])
        expected[i, j] += fmpq(*Fraction(str(value)).as_integer_ratio())
        lines.append(f"{i + 1} {j + 1} {value}" + rng.choice(["\n"] * 20 + ["\n\n", " % a\n"]))
    stages = []
    with watched_by(stages.append):
        matrix, _, (note,) = read(f"{GENERAL}9 9 300\n" + "".join(lines))
    assert matrix == expected and "added exactly" in note and len(stages) > 10
    above = f"{GENERAL}9 9 300\n" + "".join(lines[:250])
    for faulty in ("1 1 x\n", "1 1\n1 1 1 1\n", "1 10 1\n", f"1 {2**64 + 1} 1\n", "1 1.5 1\n"):
        with pytest.raises(InputError, match=f"line {len(above.splitlines()) + 1}:"):
            read(above + faulty + "".join(lines[251:]))


def test_lists_stay_sparse_unless_their_denominators_forbid_it(read, path, monkeypatch):
    huge = read(f"{GENERAL}5000000 5000000 1\n5000000 1 0.5\n").matrix
    assert (list(huge.triplets()), huge.denominator) == ([(4999999, 0, 5)], 10)
    read(f"{GENERAL}2 2 2\n1 1 1/3\n2 2 1/7\n")
    assert isinstance(read_labelled_matrix(path)[0].matrix, exact_sparse.SparseMatrix)
    monkeypatch.setattr(exact_sparse, "MAX_TOTAL_BITS", 2**17)
    assert read_labelled_matrix(path)[0].matrix == fmpq_mat([[fmpq(1, 3), 0], [0, fmpq(1, 7)]])
    with pytest.raises(InputError, match="matrix: .*common denominator"):
        read(f"{GENERAL}3000 3000 2\n1 1 1/3\n2 2 1/7\n")


def test_plain_text_needs_neither_scipy_nor_sympy(read, path):
    read(f"{GENERAL}1 1 1\n1 1 0.5\n")
    code = "import exactsat, sys; exactsat.read_matrix(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, path], text=True).split()
    assert "flint" in loaded and not {"scipy", "sympy"} & set(loaded)


@pytest.mark.parametrize(
    "text",
    [
        boeing(),
        boeing(form="(1E16.8)"),
        boeing("isa", "(3I2)", " 2-1 3\n"),
        boeing(form="(1P,3D9.2)", values=" 2.00D+00-1.00D+00 3.00D+00\n"),
        boeing(form="(1P2E9.2)", values=" 2.00E 00-1.00E 00\n 0.30+001\n"),
        boeing(form="(3(1PE8.1))", values="    20.0   -10.0 3.0E+00\n"),
        boeing(form="(-1P,3F4.1)", values=" 0.2-0.1 0.3\n", sides="0"),
        boeing("CHA", "(6F4.1)", " 2.0 0.0-1.0 0.0 3.0 0.0\n"),
        "row,col,value\n1,1,2\n1,2,-1\n2,2,3\n",
        "value,row,col\n1,1,1\n1,1,1\n-1,2,1\n3,2,2\n",
        ",row,col,data\n0,0,0,2\n1,1,0,-1\n2,1,1,3\n",
        "# row col value\n0 0 2\n1 0 -1\n1 1 3\n",
        "% a_ij, i, j\n1,1,1\n1,1,1\n-1,2,1\n3,2,2\n",
        "1 1 2\n%{\n1 1 7\n %{\n %}\n2 2 7\n%}\n2 1 -1\n2 2 1\n2 2 2\n",
        MORSE + "2 2 1  3\n  1  1 2\n  2  1 -1\n  2  2 3\n",
        MORSE + "2 2 0  4\n  1  1 2\n  1  2 -1\n  2  1 -1\n  2  2 3\n",
        HASH + "2 2 3 1 0 0 0 \n  0  0 2\n  1  0 -1\n  1  1 3\n",
        HASH + "2 2 4 0 1 0 0 \n  1  1 2\n  1  2 -1\n  2  1 -1\n  2  2 3\n",
        "2 2 3\n0 0 2\n1 0 -1\n1 1 3\n",
        "1 1 1\n1 1 1\n2 1 -1\n2 2 3\n",
        "2×2 SparseMatrixCSC{Int64, Int64} with 4 stored entries:\n  2  -1\n -1   3\n",
        "<Compressed Sparse Row sparse array of dtype 'int64'\n\twith 3 stored elements and shape"
        " (2, 2)>\n  Coords\tValues\n  (0, 0)\t2\n  (1, 0)\t-1\n  (1, 1)\t3\n",
        "# name: K\n# type: int32 matrix\n# ndims: 2\n 2 2\n  2\n  -1\n  -1\n  3\n",
    ],
)
def test_forms_of_a_symmetric_matrix(read, text):
    assert read(text).matrix == read(text.replace("\n", " \r\n")).matrix == TRIANGLE


def test_the_types_of_harwell_and_boeing(read):
    assert read(boeing("RUA")).matrix == fmpq_mat([[2, 0], [-1, 3]])
    assert read(boeing("PSA", "", "")).matrix == fmpq_mat([[1, 1], [1, 1]])
    hermitian = boeing("CHA", "(6F4.1)", " 2.0 0.0-1.0 5.0 3.0 0.0\n")
    assert read(hermitian).matrix == exact(np.array([[2, -1 - 5j], [-1 + 5j, 3]]))
    with_sides = boeing(values="  2.0 -1.0  3.0\n  1.0  1.0\n", sides="1")
    assert read(with_sides) == (TRIANGLE, "decimal", ("the right-hand sides are left out",))


def test_what_hb_write_writes(read):
    stream = io.StringIO()
    scipy.io.hb_write(stream, scipy.sparse.csc_matrix(-sample(float)))
    assert read(stream.getvalue()).matrix == exact(-sample(float))


def test_a_comment_is_a_heading_only_if_it_names_the_value(read):
    rows = "0 1 1\n1 0 1\n1 1 2\n"
    assert read("# row col value\n" + rows).matrix == fmpq_mat([[0, 1], [1, 2]])
    assert read("# rows columns 3\n" + rows).matrix == fmpq_mat([[0, 1, 1], [1, 0, 1], [1, 1, 2]])


def test_each_assumption_about_a_bare_list_is_noted(read):
    matrix, _, notes = read("0 0 2\n0 2 -1\n1 1 3\n2 2 4\n")
    assert matrix == fmpq_mat([[2, 0, -1], [0, 3, 0], [-1, 0, 4]])
    assert notes[1:] == (
        "indices count from 0, and the largest index gives the order 3",
        "only the upper triangle is listed, so it is mirrored",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{GENERAL}9 9 30000000\n1 1 1\n", "with 1 of the 30000000"),
        (f"{GENERAL}9 9 {10**15}\n1 1 1\n", "count of entries.*past the limit"),
        (MORSE + "2 2 1\n1 1 1\n", "line 3: expected the counts that FreeFEM"),
        (MORSE + "2 2 1 1\n1 2 1\n", "line 4: .*outside the lower triangle"),
        (HASH + "2 2 2 0 0 0 0\n0 0 1\n", "with 1 of the 2"),
        (HASH + "2 2 1 0 0 0 0\n2 2 1\n", "line 4: .*from 0 to 1"),
        ("# name: K\n# type: scalar\n2\n" * 2, "2 variables named K; save just one"),
        (boeing("RSE"), "elemental"),
        (boeing("qsa"), "another file"),
        (boeing(form="(3A5)"), "line 4: expected 3 Fortran formats"),
        (boeing(values="  2.0 -1.0\n"), "line 7: the file is truncated"),
        (boeing(values="  2.0 -1.0    3\n"), "line 7: '3' has no point"),
        (boeing(values="  2.0 -1.0  NaN\n"), "line 7: .*finite"),
        (boeing() * 2, "line 8: the file goes on"),
        (boeing().replace("134", "144").replace("  1  2  2", "  1  2  3"), "from 1 to 2"),
        (boeing().replace("134", "154"), "line 5: the column pointers"),
        ("2 2 1\n3 3 1\n4 4 1\n5 5 1\n", "leave row 1 empty"),
        ("5\n1 1 1\n2 2 1\n3 3 1\n4 4 1\n", "from 0 or from 1"),
        ("3 3 3\n1 1 1\n2 2 1\n3 2 1\n", "line 1: this may be an entry"),
        ("3 3 9\n1 1 1\n2 2 1\n3 3 1\n", "announce 9 entries where 3 follow"),
        ("1 1 1\n2 1 1\n2 3 1\n3 3 1\n", "none mirrors another"),
        ("0 0 1\n1 1 1\n2 2 1\n3 3 1\n-1 1 1\n", "line 5: .*numbered from 0"),
        ("1 1 1\n2 2 1\n3 3 1\n4 4 1\n5 5\n", "line 5: .*truncated"),
        (",i,j,x\n1,1,1,1\n2,2,2,1\n3,3,3,1\n4,4,4,1\n5,5,,1\n", "line 6: expected 4 filled"),
        ("i,j,x\n1,1,2,5\n2,2,2,5\n3,3,2,5\n4,4,2,5\n", "list of entries"),
        ("K = 1/6 *\n1 1 1\n2 2 1\n3 3 1\n4 4 1\n", "may change the matrix"),
        ("1;1;1,234\n2;2;1\n3;3;1\n4;4;1\n", "thousands"),
        ("1 1 2 0\n2 1 1 -1\n2 2 3 0\n", "3 x 4.*real imaginary"),
        ("1 1 2 0\n1 2 1 1\n2 1 1 -1\n2 2 3 0\n", "real imaginary"),
        ("i,j,re,im\n0,0,2,0\n0,1,1,1\n1,0,1,-1\n1,1,3,0\n2,2,1,0\n", "5 x 4.*real imaginary"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_table_that_could_list_complex_entries_is_noted(read):
    (note,) = read("1 1 2 0\n1 0 2 3\n2 2 5 0\n0 3 0 7\n").notes
    assert "not as entries 'row column real imaginary'" in note
    assert read("2 1 0 0\n1 2 1 0\n0 1 2 1\n0 0 1 2\n").notes == ()


def test_letters_above_a_symmetric_table_label_its_columns(read):
    rows = "1,1,1\n1,2,2\n1,2,3\n"
    assert read("i,j,v\n" + rows).matrix == fmpq_mat([[1, 1, 1], [1, 2, 2], [1, 2, 3]])
    assert read("row,col,v\n" + rows).matrix == fmpq_mat([[1, 5], [5, 0]])
    assert read("i,j,v\n1,1,2\n1,2,1\n2,2,3\n").matrix == fmpq_mat([[2, 1], [1, 3]])
