"""What to tell the user of a file that is not read: an export that keeps every digit."""

import re

from exactsat.errors import InputError

SAVE_AGAIN = "save the matrix as Matrix Market, .mat, .npz, CSV or plain text"
PETSC_SCRIPT = "view the matrix in the format ascii_matlab, as with -mat_view :K.m:ascii_matlab"
PETSC_VIEW = "save the matrix with MatView on a binary viewer, or in the format ascii_matlab"

_OTHER_FORMATS = {
    "PETSc's text view of a matrix": r"\A\s*(?:Mat Object:|row 0:(?: +\(\d+, | *\n))",
    "PETSc's text view of a vector": r"\A\s*%?Vec Object:",
    "Nastran's DMIG format": r"(?m)^DMIG[ *,]",
    "a list 'node, dof, node, dof, value', as Abaqus writes": (
        r"\A(?:\*.*\n)*+(?: *(?:-?\d+ *, *){4}[^\s,]+ *\n){6}"
    ),
    "PETSc's script for MATLAB with its start cut or edited": r"(?m)^ *zzz = zeros\(|\A%Mat Object",
    "MFEM's text view of a matrix": r"\A\s*\[row 0\]",
    "sympy's pretty print": "⎡",
}
# By the marks of a program's screen print. The last is for any two lines of more than numbers.
_EXPORTS = {
    r'\[ *\d+,\]|\[,\d+\]|Matrix of class "': (
        'in R, save it with Matrix::writeMM(Matrix::Matrix(K, sparse = TRUE), "K.mtx")'
    ),
    r"\d×\d+ [A-Z][\w.]*[{(]": "in Julia, save it with writedlm or MatrixMarket.mmwrite",
    r"(?m)^[ \t]*:[ \t]+:[ \t]*$": "save it with scipy's mmwrite or save_npz",
    r"(?m)^ *(?:Columns? \d|Diagonal Matrix|Compressed Column)|^\w+ =\n\n|e[-+]\d+ \*$": (
        "in MATLAB or Octave, save it with save('-v7', 'K.mat', 'K')"
    ),
    r'\.\.\.|…|(?m:^(?>.*?[^-+\d\s.,;eE"]).*+\n(?s:.*?)[^-+\d\s.,;eE"])': (
        "if this is a screen print, save the matrix itself: as Matrix Market, with numpy.save "
        "or scipy.io.mmwrite, or as rows of plain numbers"
    ),
}


def with_export(refusal: InputError, start: str, name: str, is_free_text: bool) -> InputError:
    """The refusal of a text that begins with `start`, with a way out if its program shows."""
    for what, marks in _OTHER_FORMATS.items():
        if re.search(marks, start):
            export = PETSC_VIEW if what.startswith("PETSc") else SAVE_AGAIN
            return InputError(f"{name} is {what}, which is not read; {export}")
    for marks, export in _EXPORTS.items():
        if is_free_text and re.search(marks, start):
            return InputError(f"{refusal}; {export}")
    return refusal
