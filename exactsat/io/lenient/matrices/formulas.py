"""Entries with square roots or an imaginary unit. They are parsed, and never run as code."""

import re
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import Any

from exactsat.arithmetic.exact import FIGURES
from exactsat.arithmetic.expressions import Expression, Operation, parse
from exactsat.arithmetic.rules import evaluate
from exactsat.errors import InputError, quoted

MAX_LENGTH = 300
MAX_ROOTS = 8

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


def without_inner_spaces(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Numbered rows in which `1 + 2i`, numpy's `1. +2.j` and the pair `(1, 2)` are one word."""
    return [(number, _joined(line)) for number, line in lines]


def _joined(line: str) -> str:
    if "(" in line and not _PAIR.sub("", line).strip(" \t,;"):
        return _PAIR.sub(lambda pair: f"{pair[1]}+{pair[2].lstrip('+')}i", line)
    if not any(mark in line for mark in "(iIj") or not is_formula(line):
        return line
    if not _PADDED.sub("", line).strip(" \t,") and len(_PADDED.findall(line)) > 1:
        return _PADDED.sub(r"\1\2", line)
    return _SPACED_OPERATOR.sub(r"\1", line)


def is_formula(text: str) -> bool:
    """Other arithmetic is not read, as 3-4 may be a range or a date."""
    return bool(_FORMULA.search(text))


def split_complex(text: str) -> tuple[str, str] | None:
    """The texts of both parts of a complex decimal number.

    >>> split_complex("(1.5-2e3j)"), split_complex("2im"), split_complex("1+i")
    (('1.5', '-2e3'), ('0', '2'), None)
    """
    parts = _COMPLEX.fullmatch(text[1:-1] if text[0] + text[-1] == "()" else text)
    return (parts[1] or "0", parts[2] + parts[3]) if parts else None


def read_formula(text: str, where: str) -> tuple[Any, Any]:
    """The real and the imaginary part, as sympy numbers.

    >>> read_formula("(1+sqrt(8))/2 - i", "A.txt")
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
