"""Whatever stands around a matrix in a file is applied exactly, noted, or refused by name."""

import pytest
from flint import fmpq, fmpq_mat

from exactsat import InputError

MATLAB, LISTS, TABLE = "[2 1; 5 3]", "[[2, 1], [5, 3]]", "2 1\n5 3\n"
MATRIX, SIXTH = fmpq_mat([[2, 1], [5, 3]]), fmpq(1, 6)
OCTAVE = "# name: M\n# type: sparse matrix\n# nnz: 3\n# rows: 3\n# columns: 3\n"
TRIPLETS = "1 1 0.25\n2 2 0.5\n3 3 0.25\n"


@pytest.mark.parametrize(
    "text",
    [
        f"A = sparse({MATLAB});",
        f"full(sparse({MATLAB}))",
        f"A := Matrix({LISTS});",
        f"sympy.ImmutableMatrix({LISTS})",
        f"scipy.sparse.csr_matrix(np.array({LISTS}, dtype=np.int8)).toarray()",
        f"A =\n\n{MATLAB}''",
        "matrix([2, 1], [5, 3])",
        "[2 1]\n[5 3]\n",
        "[\n  [2, 1],\n  [5, 3],\n]\n",
        f"{MATLAB} % 2 elements",
    ],
)
def test_harmless_surroundings(read, text):
    assert read(text) == (MATRIX, "integer", ())


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        (f"1/6*{MATLAB}", SIXTH),
        (f"K = (1/6) .* {MATLAB};", SIXTH),
        (f"{MATLAB}/6", SIXTH),
        (f"{MATLAB} ./ 2 / 3", SIXTH),
        (f"K = sparse(-{MATLAB}/(2*3));", -SIXTH),
        (f"2.5e-1 * np.array({LISTS}) * 2**3", 2),
        (f"-{MATLAB}", -1),
        (f"K = 1/6 *\n{MATLAB}", SIXTH),
        (f"K = 1/6 *\n{TABLE}", SIXTH),
        (f"Mass matrix\nM = (1/6) ×\n\n{TABLE}", SIXTH),
        ("K = 1/6 *,\n2,1\n5,3\n", SIXTH),
        (f"1/6 *\n{TABLE}", SIXTH),
        (f"K = 1e-3*\n{TABLE}", fmpq(1, 1000)),
        (f"K = -\n{TABLE}", -1),
        (f"{TABLE}/ 6", SIXTH),
        (f"K = 2 *\n{TABLE}* 1/12\n", SIXTH),
    ],
)
def test_factors_are_applied(read, text, factor):
    matrix, _, notes = read(text)
    assert matrix == MATRIX * factor and notes[-1].startswith(f"multiplied by {factor},")


@pytest.mark.parametrize(
    "text", [f"{MATLAB}'", f"{MATLAB}.';", f"np.array({LISTS}).T", f"transpose({MATLAB})"]
)
def test_transposes_are_applied(read, text):
    assert read(text).matrix == MATRIX.transpose()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"A = inv({MATLAB});", "'inv'"),
        (f"np.linalg.inv(np.array({LISTS}))", "'np.linalg.inv'"),
        (f"sparse(expm({MATLAB}))", "'expm'"),
        (f"Matrix({LISTS}).inv()", "'inv'"),
        (f"np.matrix({LISTS}).I", "'I'"),
        ("Inverse[{{2, 1}, {5, 3}}]", "'Inverse'"),
        (f"Symmetric({MATLAB})", "'Symmetric'"),
        (f"h/6 * {MATLAB}", "'h'"),
        (f"2m * {MATLAB}", "'m'"),
        (f"K = h/6 *\n{TABLE}", "'h'"),
        (f"A = inv(\n{TABLE})", "'inv'"),
        (f"{MATLAB}^-1", r"'\^'"),
        (f"{MATLAB}.^2", r"\.\^2"),
        (f"1./{MATLAB}", "'/'"),
        (f"1 - {MATLAB}", "'-'"),
        (f"2\\{MATLAB}", "outside the rows"),
        (f"{MATLAB}/0", "divides by zero"),
        (f"{MATLAB}(2)", "plain product"),
        (f"2\n{MATLAB}", "plain product"),
        (f"---\n{LISTS}", "plain product"),
        (f"A += {MATLAB}", "'A'"),
        (f"A = {MATLAB};\nA = A/6;", "A/6"),
        (f"np.array({LISTS}) % 2", "'% 2'"),
        (f"np.array({LISTS}) // 2", "'// 2'"),
        ("np.array([[2.5, 1], [1, 3]], dtype=int)", "dtype=int"),
        (f"np.array({LISTS}, dtype=bool)", "dtype=bool"),
        ("sparse([1 2 3], [1 2 3], [4 5 6])", "separate lists"),
        (f"A = {MATLAB}\nB = {MATLAB}", "one matrix"),
        (f"{MATLAB} * {MATLAB}", "one matrix"),
        ("[[2; 5] [1; 3]]", "one matrix"),
        ("[[2, 1]]\n[[5, 3]]", "one matrix"),
        (f"A=\n{TABLE}B=\n{TABLE}", "'B='"),
        (f"scale: 1e-3\n{TABLE}", "'scale: 1e-3'"),
        (f"{TABLE}times 1/6\n", "'times 1/6'"),
        (f"{TABLE}^-1\n", r"'\^'"),
        *(
            (f"{heading}\n{TABLE}", "heading .* may change the matrix")
            for heading in (
                "K = 1/6",
                "K = h/6 x",
                "A = inv",
                "K = 7 8",
                "scale is 1e-3",
                "K = rho*h/6",
                "Kloc=(1/6)",
                "K*1000",
                "x1e-3",
                "K = inverse of",
                "factor = h/6",
                "Stiffness (x 1e6)",
                "Stiffness × 10^6",
                "all entries divided by six",
            )
        ),
        (f"K = 1.0e+03 *\n{TABLE}", "common factor"),
        (TRIPLETS, "list of entries"),
        ("0,0,2\n1,0,-1\n1,1,2\n", "list of entries"),
        ("1.0e+00 1.0e+00 5\n2.0e+00 2.0e+00 7\n", "2 x 3"),
        ("2 2 2\n1 1 5\n2 2 7\n", "list of entries"),
        (OCTAVE + "1 1 0.25\n", "truncated"),
        (OCTAVE.replace("sparse", "permutation") + TRIPLETS, "'permutation matrix'"),
        ("# name: a\n# type: matrix\n2 1\n# name: b\n# type: matrix\n5 3\n", "a, b; pick one"),
        ("# name: a\n# type: matrix\n# rows: 3\n# columns: 2\n" + TABLE, "size that it announces"),
    ],
)
def test_the_rest_is_refused_by_name(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("h = 1/4", "heading ('h = 1/4')"),
        ("Stiffness K [1/m]", "heading"),
        ("Stiffness matrix, 2 x 2", "heading"),
        ("A = 2×2", "heading"),
        ("inv(K)=", "heading"),
        ("Stiffness 10 x 10", "heading"),
        ("M = mass matrix (P1)", "heading"),
        ("u+ u-", "heading"),
        ("x9 x10", "heading"),
        ("x,x2", "heading"),
        ("K (a) ([1/m])", "heading"),
        ("Scaled mass matrix", "heading"),
        ("# K = 1/6 *", "comment 'K = 1/6 *' on line 1 is not applied"),
        ("% scaled by 1000", "is not applied"),
    ],
)
def test_titles_and_comments_are_noted(read, line, note):
    matrix, _, (said,) = read(f"{line}\n{TABLE}")
    assert matrix == MATRIX and note in said


@pytest.mark.parametrize(
    ("end", "operation"), [("% /h", "/h"), ("# * 1e3", "* 1e3"), ("// 8", "// 8"), ("% m/s", None)]
)
def test_an_operation_in_a_comment_after_a_row_is_noted(read, end, operation):
    notes = (f"the comment '{operation}' on line 2 is not applied",) if operation else ()
    assert read(f"2 1\n5 3 {end}\n") == (MATRIX, "integer", notes)


def test_a_symmetric_table_that_could_be_triplets_is_noted(read):
    matrix, _, (note,) = read("1 1 2\n1 2 2\n2 2 5\n")
    assert matrix.nrows() == 3 and "not as triplets" in note
    assert read(f"[{TRIPLETS}]").matrix[2, 0] == 3


@pytest.mark.parametrize(
    ("text", "largest"),
    [
        (OCTAVE + TRIPLETS, "0.500000"),
        ("K = 1/6 *\n2 1 0\n1 4 1\n0 1 2\n", "0.788675"),
        ("K = 1/2 *\n1 0 0 0\n0 2 0 0\n0 0 3 0\n0 0 0 4\n", "2.00000"),
        (",v,u\nu,1,2\nv,2,1\n", "3.00000"),
        (",v,u\nu,2,1\nv,1,2\n", "3.00000"),
        (",v,u\nu,-5,1\nv,1,-5\n", "6.00000"),
    ],
)
def test_the_command(run, tmp_path, text, largest):
    (tmp_path / "A").write_text(text)
    assert run("eig --digits 6", tmp_path / "A").stdout.startswith(largest + "\n")


def test_a_pencil_in_two_orders_is_refused(run, tmp_path):
    (tmp_path / "A").write_text(",u,v\nu,1,0\nv,0,2\n")
    (tmp_path / "B").write_text(",v,u\nv,2,0\nu,0,1\n")
    code, _, errors = run("eig", tmp_path / "A", tmp_path / "B")
    assert code == 2 and "different orders" in errors


@pytest.mark.parametrize(
    "postfix", ["// Inverse", "//Inverse;", "// N // Inverse // MatrixForm", "// (#/6 &)"]
)
def test_a_postfix_function_is_no_comment(read, postfix):
    with pytest.raises(InputError, match="comment or an operator"):
        read("{{2, 1}, {5, 3}} " + postfix + "\n")


@pytest.mark.parametrize("postfix", ["// N // MatrixForm", "// The stiffness", "; // Stiffness"])
def test_a_display_or_a_comment_after_braces(read, postfix):
    assert read("{{2, 1}, {5, 3}} " + postfix + "\n").matrix == MATRIX


@pytest.mark.parametrize("text", [f"6K = {MATLAB}", f"K = ½\n{TABLE}", f"K = h²\n{TABLE}"])
def test_a_factor_without_an_operator_is_refused(read, text):
    with pytest.raises(InputError, match="cannot apply|may change the matrix"):
        read(text)


def test_a_skipped_formula_is_shown(read):
    assert "K = EA" in read(f"K = EA\n{TABLE}").notes[0]


def test_a_display_of_two_columns_has_a_heading_of_two_words(read):
    assert read(f"K =\n\n{TABLE}").matrix == MATRIX


@pytest.mark.parametrize(
    "heading",
    ["Scale: 1", "scaled by 1.0", "Results -", "i,j,v", r"for \begin{pmatrix}", "```text K"],
)
def test_headings_that_change_nothing(read, heading):
    assert read(f"{heading}\n2,-1\n-1,2\n").matrix.tolist() == [[2, -1], [-1, 2]]


@pytest.mark.parametrize(
    "heading", ["Scale: -1", "Scale: 10", "Scale: 0.1", "Scale: 1/6", "Scale: 2, run 1", "I -"]
)
def test_similar_headings_that_may_change_the_matrix(read, heading):
    with pytest.raises(InputError, match="may change|cannot apply"):
        read(f"{heading}\n2,-1\n-1,2\n")


@pytest.mark.parametrize("function", ["vpa", "N", "intval", "gpuArray", "big", "tf.Variable"])
def test_conversions_keep_the_entries(read, function):
    assert read(f"{function}([2 -1; -1 2])").matrix.tolist() == [[2, -1], [-1, 2]]
