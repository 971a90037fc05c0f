"""Rows of cells as a matrix: rational, complex or with square roots. No text is run as code."""

import re
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import Any

from flint import fmpq, fmpq_mat

from exactsat.arithmetic.exact import FIGURES
from exactsat.arithmetic.expressions import Expression, Operation, parse
from exactsat.arithmetic.rules import evaluate
from exactsat.errors import InputError, quoted
from exactsat.io.lenient.matrices.rows import Row
from exactsat.io.matrices.entries import Entries
from exactsat.linalg.exact_sparse import ComplexMatrix
from exactsat.messages import track

MAX_LENGTH, MAX_ROOTS = 300, 8  # Of an entry that is a formula.

_LONG_READ = 300  # Rows.
_MOST_BITS = 4096
_ARITHMETIC = {"+": add, "-": sub, "*": mul, "/": truediv}
_UNITS = ("i", "j", "im")

_UNSIGNED = rf"{FIGURES}(?:[eE][+-]?\d++)?"
_ROOT = r"sqrt|(?:\^|\*\*) ?\( ?-?\d+/2 ?\)"
_FORMULA = re.compile(rf"{_ROOT}|(?<![A-Za-z_])(?:im|[iIj])(?!\w)")
_COMPLEX = re.compile(
    rf"(?:([+-]?{_UNSIGNED}) *(?=[+-]))?(?:\+(?=-))?([+-]?) *({_UNSIGNED})(?:im|[ij])"
)
_PAIR = re.compile(rf"(?<![\w(])\( *([+-]?{_UNSIGNED}) *, *([+-]?{_UNSIGNED}) *\)")
_PADDED = re.compile(rf"(?<![\w.])([+-]?{_UNSIGNED}) *([+-]{_UNSIGNED}j)")
_SPACED_OPERATOR = re.compile(r"(?<=[\w.)]) ++([-+*/]) ++(?=[\w.(])")

_ARGUMENT = r"(?:\{([^{}\n]*)\}|(\d))"
_ROOT_SPELLINGS = (
    re.compile(rf"\\sqrt *{_ARGUMENT}"),
    re.compile(r"Sqrt\[([^\[\]\n]*)\]"),
    re.compile(r"√(?:(\d+(?:\.\d+)?)|\(([^()\n]*)\))"),
    re.compile(r"\b(?:(?:np|numpy|math|sp|sympy)\.sqrt|SQRT|Sqrt)\(([^()\n]*)\)"),
)
# After a digit it may be a mixed number, and is left for the reader to refuse.
_FRACTION = re.compile(rf"(?<!\d)(?<!\d )\\[dtc]?frac *{_ARGUMENT} *{_ARGUMENT}")
_PLAIN_FRACTION = re.compile(
    rf"(?<![^\s,;&\[{{])([+-]?) ?\(\((-?{_UNSIGNED})\)/\((\d+)\)\)(?= *(?:[,;&\]}}\n]|$))"
)
_MOST_NESTED = 5
# As Python prints a list of numpy's scalars.
_SCALAR = re.compile(r"\bnp\.(?:float64|complex128|u?int\d\d?)\(([-+.\dej]+)\)")


class _Part:
    """The real or the imaginary parts. The irrational ones are kept apart."""

    def __init__(self, size: int) -> None:
        self.rational = fmpq_mat(size, size)
        self.irrational: dict[tuple[int, int], Any] = {}

    def put(self, place: tuple[int, int], value: Any) -> None:
        if isinstance(value, fmpq):
            self.rational[place] = value
        elif value.is_Rational:
            self.rational[place] = fmpq(int(value.p), int(value.q))
        else:
            self.irrational[place] = value

    def matrix(self) -> Any:
        if not self.irrational:
            return self.rational
        import sympy

        size = self.rational.nrows()
        entries = [sympy.Rational(int(x.p), int(x.q)) for x in self.rational.entries()]
        for (i, j), value in self.irrational.items():
            entries[i * size + j] = value
        return sympy.Matrix(size, size, entries)


def read_cells(rows: list[Row], entries: Entries) -> Any:
    """An fmpq_mat if the entries allow it, else a sympy matrix or a ComplexMatrix."""
    real, imaginary = _Part(len(rows)), None
    formulas: dict[str, tuple[Any, Any]] = {}
    tracked = track(rows, f"reading {entries.source.name}") if len(rows) > _LONG_READ else rows
    for i, (line, cells) in enumerate(tracked):
        if "" in cells:
            cause = f"entry {cells.index('') + 1} is empty; write 0 for a zero"
            raise entries.source.error(line, cause)
        for j, cell in enumerate(cells):
            if cell not in formulas:
                try:
                    real.rational[i, j] = entries.read(cell, line)
                    continue
                except InputError:
                    if not _is_formula(cell):
                        raise
                formulas[cell] = _read_parts(cell, line, entries)
            real_part, imaginary_part = formulas[cell]
            real.put((i, j), real_part)
            if imaginary_part != 0:
                imaginary = imaginary or _Part(len(rows))
                imaginary.put((i, j), imaginary_part)
    return ComplexMatrix(real.matrix(), imaginary.matrix()) if imaginary else real.matrix()


def _read_parts(cell: str, line: int, entries: Entries) -> tuple[Any, Any]:
    text = cell.replace(",", ".") if entries.decimal_comma else cell
    if parts := _split_complex(text):
        return entries.read(parts[0], line), entries.read(parts[1], line)
    return _read_formula(text, entries.source.place(line))


def in_one_spelling(text: str) -> str:
    r"""The text with every root as sqrt(...), and without the brackets of LaTeX and Mathematica.

    >>> in_one_spelling(r"\frac{\sqrt{3}}{2}, Sqrt[2], √5, -\frac12, 1//3")
    '((sqrt(3))/(2)), sqrt(2), sqrt(5), -1/2, 1/3'
    """
    if any(mark in text for mark in ("qrt", "QRT", "√", "\\")):
        for _ in range(_MOST_NESTED):
            for spelling in _ROOT_SPELLINGS:
                text = spelling.sub(lambda root: f"sqrt({''.join(root.groups(''))})", text)
            text = _FRACTION.sub(r"((\1\2)/(\3\4))", text)
        text = _PLAIN_FRACTION.sub(lambda x: f"{x[1]}{x[2]}/{x[3]}".replace("--", ""), text)
    if "np." in text:
        text = _SCALAR.sub(r"\1", text)
    if "//" in text:  # Julia's fractions.
        text = re.sub(r"(?<=\d)//(?=\d)", "/", text)
    if "*^" in text:  # Mathematica's exponents.
        text = re.sub(r"(?<=[\d.])\*\^(?=[+-]?\d)", "e", text)
    return text


def without_inner_spaces(line: str) -> str:
    """A row in which `1 + 2i`, numpy's `1. +2.j` and the pair `(1, 2)` are one word."""
    if "(" in line and not _PAIR.sub("", line).strip(" \t,;"):
        return _PAIR.sub(lambda pair: f"{pair[1]}+{pair[2].lstrip('+')}i", line)
    if not any(mark in line for mark in "(iIj") or not _is_formula(line):
        return line
    if not _PADDED.sub("", line).strip(" \t,") and len(_PADDED.findall(line)) > 1:
        return _PADDED.sub(r"\1\2", line)
    return _SPACED_OPERATOR.sub(r"\1", line)


def _is_formula(text: str) -> bool:
    """Other arithmetic is not read, as 3-4 may be a range or a date."""
    return bool(_FORMULA.search(text))


def _split_complex(text: str) -> tuple[str, str] | None:
    """The texts of both parts of a complex decimal number.

    >>> _split_complex("(1.5-2e3j)"), _split_complex("2im"), _split_complex("1+i")
    (('1.5', '-2e3'), ('0', '2'), None)
    """
    parts = _COMPLEX.fullmatch(text[1:-1] if text[0] + text[-1] == "()" else text)
    return (parts[1] or "0", parts[2] + parts[3]) if parts else None


def _read_formula(text: str, where: str) -> tuple[Any, Any]:
    """The real and the imaginary part, as sympy numbers.

    >>> _read_formula("(1+sqrt(8))/2 - i", "A.txt")
    (1/2 + sqrt(2), -1)
    """
    try:
        tree = parse(text, "entry", _UNITS, ["sqrt"], MAX_LENGTH)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    try:
        if len(re.findall(_ROOT, text)) > MAX_ROOTS:
            raise OverflowError(f"it has more than {MAX_ROOTS} roots")
        return _value(tree).as_real_imag()
    except ZeroDivisionError:
        raise InputError(f"{where}: the entry {quoted(text)} divides by zero") from None
    except (InputError, OverflowError) as error:
        raise InputError(f"{where}: cannot read the entry {quoted(text)}: {error}") from None


def _value(tree: Expression) -> Any:
    import sympy

    if not isinstance(tree, Operation):
        return sympy.I if isinstance(tree, str) else sympy.Rational(tree)
    operands = [_value(operand) for operand in tree.operands]
    if tree.name == "sqrt":
        if len(operands) != 1:
            raise InputError("sqrt takes one number")
        return _root(operands[0])
    if tree.name == "^":
        return _power(*operands)
    if tree.name == "/" and operands[1].is_zero is not False:
        raise ZeroDivisionError
    # Expanded, so that equal entries look equal and rational ones show as such.
    return sympy.expand(_ARITHMETIC[tree.name](*operands))


def _root(radicand: Any) -> Any:
    import sympy

    if not radicand.is_nonnegative:
        raise InputError("a root needs a number that is not negative; write i for sqrt(-1)")
    return sympy.sqrt(radicand)


def _power(base: Any, exponent: Any) -> Any:
    import sympy

    if 2 * exponent == 1:
        return _root(base)
    if not base.is_Rational or not (2 * exponent).is_Integer:
        raise InputError("a power needs a rational base, and an integer or half of one above it")
    operands = (Fraction(int(base.p), int(base.q)), Fraction(int(exponent.p)))
    power = sympy.Rational(evaluate(Operation("^", operands), {}, _MOST_BITS))
    return power if exponent.is_Integer else _root(power)
