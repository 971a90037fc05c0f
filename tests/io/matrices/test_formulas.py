"""Square roots and complex numbers as entries, in the spellings of several languages."""

import numpy as np
import pytest
import sympy

from exactsat import InputError
from exactsat.linalg.exact_sparse import ComplexMatrix
from tests.io.matrices.samples import exact, written

ROOT = sympy.sqrt(3)
HERMITIAN = np.array([[2, 1 - 2.5j], [1 + 2.5j, -5]])
OCTAVE = "# name: H\n# type: {}complex matrix\n# rows: 2\n# columns: 2\n"


@pytest.mark.parametrize(
    ("entry", "value"),
    [
        *((text, ROOT) for text in ("sqrt(3)", "√3", "Sqrt[3]", r"\sqrt{3}", "3^(1/2)", "√(3)")),
        *((text, -ROOT / 2) for text in ("-sqrt(3)/2", r"-\frac{\sqrt{3}}{2}", "-np.sqrt(0.75)")),
        *((text, 1 + 2 * ROOT) for text in ("1+2*sqrt(3)", "1 + 2√3", "1 + Sqrt[12]")),
        (r"+\frac{1}{\sqrt3}", ROOT / 3),
        ("sqrt(2+sqrt(3))", sympy.sqrt(2 + ROOT)),
    ],
)
@pytest.mark.parametrize(
    "form",
    [
        "X,X\n1,X\n",
        "X X\n1 X\n",
        "[X X; 1 X]",
        "2*{{X, X}, {1, X}}/2",
        r"\begin{bmatrix} X & X \\ 1 & X \end{bmatrix}",
    ],
)
def test_roots(read, form, entry, value):
    assert read(form.replace("X", entry)).matrix == sympy.Matrix([[value, value], [1, value]])


@pytest.mark.parametrize(
    "content",
    [
        "2,1-2.5i\n1+2.5i,-5\n",
        "2;1-2,5i\n1+2,5i;-5\n",
        "   2.0 + 0.0i   1.0 - 2.5i\n   1.0 + 2.5i  -5.0 + 0.0i\n",
        "[4 2-5i; 2+5i -10]/2",
        "{{2, 1 - (5 I)/2}, {1 + 5/2*I, -5}}",
        "2×2 Matrix{ComplexF64}:\n 2.0+0.0im   1.0-2.5im\n 1.0+2.5im  -5.0+0.0im\n",
        "(2,0) (1,-2.5)\n(1,2.5) (-5,0)\n",
        OCTAVE.format("") + " (2,0) (1,-2.5)\n (1,2.5) (-5,0)\n",
        OCTAVE.format("sparse ") + "# nnz: 4\n1 1 (2,0)\n2 1 (1,2.5)\n1 2 (1,-2.5)\n2 2 (-5,0)\n",
        r"\begin{pmatrix} 2 & 1 - 2.5\mathrm{i} \\ 1 + \frac{5}{2} i & -5 \end{pmatrix}",
        str(HERMITIAN),
        repr(HERMITIAN),
        str(HERMITIAN.tolist()),
        written(np.savetxt, HERMITIAN),
        written(np.savetxt, HERMITIAN, delimiter=","),
    ],
)
def test_complex_entries(read, content):
    assert read(content).matrix == exact(HERMITIAN)


def test_imaginary_entries_alone_and_with_roots(read):
    assert read("0,-i\ni,0\n").matrix == read("[0 -1j; 1j 0]").matrix
    matrix = read("0,-I*sqrt(3)\nI*sqrt(3),0\n").matrix
    assert matrix == ComplexMatrix(exact(np.zeros((2, 2))), sympy.Matrix([[0, -ROOT], [ROOT, 0]]))


def test_a_dot_is_a_zero_in_julia(read):
    assert read("2×2 Diagonal{Int64, Vector{Int64}}:\n 1  ⋅\n ⋅  1\n").matrix == exact(np.eye(2))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (f"1,0\n0,{entry}\n", f"line 2: .*{cause}")
            for entry, cause in (
                ("sqrt(-2)", "not negative"),
                ("sqrt(h)", "unexpected 'h'"),
                ("1/2sqrt(3)", "ambiguous"),
                ("1/((1+√2)*(1-√2)+1)", "divides by zero"),
                ("sqrt(2)*9^9^9", "exponent"),
                ("sqrt(2)^999", "rational base"),
                ("sqrt(2)+exit()", "unexpected 'exit'"),
                ("+".join(["√2"] * 9), "more than 8 roots"),
                ("3-4", "must be a number"),
            )
        ),
        ("[1 2i; 3i 1]'", "conjugate"),
        ("np.array([[1, 2j], [-2j, 1]], dtype=float)", "imaginary parts"),
        ("np.array([[1, sqrt(2)], [sqrt(2), 1]], dtype=int)", "dtype=int"),
        ("9×9 Matrix{Float64}:\n 1.0  …  2.0\n ⋮  ⋱\n", "line 2: .*leaves entries out"),
        ("3×3 Matrix{Int64}:\n 1  0\n 0  1\n", "size that line 1 announces"),
        (r"\begin{vmatrix} 1 \end{vmatrix}", "determinant"),
        (r"\left|\begin{matrix} 1 \end{matrix}\right|", "cannot apply"),
        (r"\begin{pmatrix} 2 \end{pmatrix}^{-1}", "cannot apply"),
        (r"K = \frac{h}{6} \begin{pmatrix} 2 \end{pmatrix}", "'h'"),
        (r"6K = \begin{pmatrix} 2 \end{pmatrix}", "cannot apply"),
        (r"K^{-1} = \begin{pmatrix} 2 \end{pmatrix}", "cannot apply"),
        (r"\begin{pmatrix} 1\frac{1}{2} \end{pmatrix}", "must be a number"),
        (r"\begin{pmatrix} 1 & \cdots \\ \vdots & 1 \end{pmatrix}", "dots"),
        (r"\begin{pmatrix} 1 & 0 \\ & 1 \end{pmatrix}", "entry 1 is empty"),
        (r"\begin{pmatrix} 1 & 0 \\ 0 & 1", "truncated"),
        (r"\begin{pmatrix} 1 \end{pmatrix}" * 2, "several matrices"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
