"""What a file does to its matrix, as in `K = sparse([2 1; 1 2])/6`: applied exactly, or refused.

The text is never evaluated. Rational factors and transposes are applied, and constructors that
leave the entries alone are set aside.
"""

import re
from fractions import Fraction
from typing import Any

from flint import fmpq_mat

from exactsat.arithmetic.expressions import Expression, Operation, parse
from exactsat.arithmetic.rules import MAX_RULE_LENGTH, evaluate
from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Source
from exactsat.io.matrices.entries import MatrixFile
from exactsat.linalg.exact_sparse import ComplexMatrix

_MATRIX = "m"  # Stands for the matrix, once no other name is left.
_LONGEST_SURROUNDINGS = 1000

ASSIGNMENT = re.compile(r"\s*(?:(?!\d)[\w.]+\s*(?::?=|<-(?=\s)))?\s*")
_CALL = r"(?<![\w.])(?:[A-Za-z_]\w*\.)*(?:{})\s*(?=\()"
_CONSTRUCTOR = re.compile(
    _CALL.format(
        r"(?:as|asany|ascontiguous|asfortran|sparse|dense)?(?:array|matrix)|mat|full|sparse"
        r"|(?:im)?mutable(?:dense|sparse)?matrix|(?:bsr|coo|csc|csr|dia|dok|lil)_(?:array|matrix)"
        r"|(?:fmpz|fmpq|arb)_mat|(?:as_)?tensor|constant|dataframe|double|float|float64|sym"
        r"|vpa|(?-i:N|DM)|evalf|mpf?|big(?:float)?|single|rational|complex|intval|interval|infsup"
        r"|gpuarray|[sm]matrix|(?:float|double)tensor|variable|list|tuple|collect|(?:deep)?copy"
        r"|simplify|matrixform|print|disp"
    ),
    re.IGNORECASE,
)
_MIRRORING = re.compile(_CALL.format("Symmetric|Hermitian"))  # Julia's, which read one triangle.
_REAL_PART = re.compile(_CALL.format("real|Re"))
_TRANSPOSE_BEFORE = re.compile(_CALL.format("c?transpose|Transpose|adjoint") + r"(?=[(\s]*$)")
_TRANSPOSE_AFTER = re.compile(r"^([\s)]*)(?:\.?'|\.T\b|\.transpose\(\))")
_CONVERSION_AFTER = re.compile(r"\.(?:to(?:array|dense|csr|csc|coo)|copy)\(\)")
_DTYPE = re.compile(r"""^\s*,\s*dtype\s*=\s*["']?(?:\w+\.)*(\w+)["']?""")
_FLOAT_TYPE = re.compile(r"object|(?:long)?double|(?:float|complex)(?:64|128)?")
_SHORT_FLOAT_TYPE = re.compile(r"float(?:16|32)|single|half")
_INTEGER_TYPE = re.compile(r"(u?)int(8|16|32|64)?")
_NAME = re.compile(r"(?!(?<=[\d.])[eE][+-]?\d)[^\W\d][\w.]*")
# Each of these means one thing in one language and another in the next, or is no product at all:
# a number beside a bracket, a run of signs, a tower of powers.
_AMBIGUOUS = re.compile(rf"[\d.){_MATRIX}]\s*[({_MATRIX}]|[-+]\s*[-+]|\^.*\^", re.DOTALL)


def apply_operations(file: MatrixFile, before: str, after: str, source: Source) -> MatrixFile:
    """The value of the text `before` + matrix + `after`, with a note on what was applied."""
    shown = quoted(" ".join(f"{before} [...] {after}".split()))
    try:
        if len(before.strip()) + len(after.strip()) > _LONGEST_SURROUNDINGS:
            raise InputError("the text is too long")
        return _applied(file, ASSIGNMENT.sub("", before.lstrip(), 1), after.rstrip(" \t\n;,"))
    except InputError as error:
        raise InputError(
            f"{source.name}: cannot apply what stands outside the rows in {shown}: {error}; "
            "save the resulting matrix, with at most a rational factor"
        ) from None


def _applied(file: MatrixFile, before: str, after: str) -> MatrixFile:
    matrix, reading, notes = file
    if dtype := _DTYPE.match(after):
        notes += _check_dtype(matrix, dtype[1])
        after = after[dtype.end() :]
    before, after = _CONSTRUCTOR.sub("", before), _CONVERSION_AFTER.sub("", after)
    is_complex = isinstance(matrix, ComplexMatrix)
    if not is_complex:
        before = _REAL_PART.sub("", before)
    if _MIRRORING.search(before) and not is_complex and matrix == matrix.transpose():
        before = _MIRRORING.sub("", before)
    before, after, transposes = _without_transposes(before, after)
    if transposes and is_complex:
        raise InputError("a transpose of complex entries may or may not conjugate them")
    if transposes % 2:
        matrix, notes = matrix.transpose(), (*notes, "transposed, as the file says")
    if (factor := _factor(before, after)) != 1:
        matrix = _scaled(matrix, factor)
        notes += (f"multiplied by {factor}, as the file says",)
        reading = reading if factor.denominator == 1 else "decimal"
    return MatrixFile(matrix, reading, notes)


def _scaled(matrix: Any, factor: Fraction) -> Any:
    if isinstance(matrix, ComplexMatrix):
        return ComplexMatrix(_scaled(matrix.real, factor), _scaled(matrix.imaginary, factor))
    return matrix * factor.numerator / factor.denominator


def _check_dtype(matrix: Any, dtype: str) -> tuple[str, ...]:
    """Notes on a numpy type. InputError if it would truncate or wrap an entry."""
    if isinstance(matrix, ComplexMatrix) and not dtype.startswith(("complex", "object")):
        raise InputError(f"dtype={dtype} may drop the imaginary parts")
    if _FLOAT_TYPE.fullmatch(dtype):
        return ()
    if _SHORT_FLOAT_TYPE.fullmatch(dtype):
        return (f"the entries are not rounded to {dtype}",)
    is_rational = isinstance(matrix, fmpq_mat)
    if is_rational and (integer := _INTEGER_TYPE.fullmatch(dtype)):
        count = 2 ** int(integer[2] or 64)
        lowest = 0 if integer[1] else -count // 2
        if all(x.q == 1 and lowest <= x < lowest + count for x in matrix.entries()):
            return ()
    if is_rational and dtype == "bool" and all(x in (0, 1) for x in matrix.entries()):
        return ()
    raise InputError(f"dtype={dtype} may change the entries")


def _without_transposes(before: str, after: str) -> tuple[str, str, int]:
    """The text without the transposes next to the matrix, and their number."""
    count = 0
    while True:
        before, in_front = _TRANSPOSE_BEFORE.subn("", before)
        after, behind = _TRANSPOSE_AFTER.subn(r"\1", after)
        if not in_front + behind:
            return before, after, count
        count += in_front + behind


def _factor(before: str, after: str) -> Fraction:
    """The c for which the text is c times the matrix."""
    if unknown := _NAME.search(f"{before} {after}"):
        raise InputError(f"{quoted(unknown[0])} is neither a number nor a plain constructor")
    text = f"{before} {_MATRIX} {after}".replace("**", "^")
    text = re.sub(r"(?<!\d)\.(?=[*/])", "", text)  # MATLAB's .* and ./
    if _AMBIGUOUS.search(text):
        raise InputError("it is not a plain product; write a * between factors")
    try:
        tree = parse(text, "factor", [_MATRIX], [], MAX_RULE_LENGTH + text.count(" "))
    except InputError:
        raise InputError("it is not a number times the matrix") from None
    _require_multiple(tree)
    try:
        return evaluate(tree, {_MATRIX: 1})
    except ZeroDivisionError:
        raise InputError("it divides by zero") from None
    except OverflowError as error:
        raise InputError(f"the factor is past a limit: {error}") from None


def _require_multiple(tree: Expression) -> None:
    """Refuse all on the way down to the matrix but a product, a numerator and a sign."""
    while isinstance(tree, Operation):
        left, right = tree.operands
        is_left = _has_matrix(left)
        is_sign = tree.name in "+-" and left == 0
        if not (tree.name == "*" or tree.name == "/" and is_left or is_sign):
            raise InputError(f"{quoted(tree.name)} does more than scale the matrix")
        tree = left if is_left else right


def _has_matrix(tree: Expression) -> bool:
    return any(map(_has_matrix, tree.operands)) if isinstance(tree, Operation) else tree == _MATRIX
