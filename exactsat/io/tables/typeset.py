"""Pieces of LaTeX source: formulas from their parsed trees, and how wide source will be."""

import re
from fractions import Fraction

from exactsat.arithmetic.exact import MAX_LENGTH, exact_text
from exactsat.arithmetic.expressions import Expression, Operation

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BREAK = r"\allowbreak "
_LONGEST_SUPERSCRIPT = 12

# Upper bounds in em for Computer Modern at 8 to 10 pt, with the space around operators.
DIGIT_WIDTH = 0.535
_WIDTHS = {
    token: width
    for tokens, width in [
        (r"$ { } ^ _ \allowbreak \phantom \mbox \mathbin", 0.0),
        (". [ ] i l", 0.35),
        (r"( ) , \lceil \rceil \lfloor \rfloor", 0.5),
        ("0 1 2 3 4 5 6 7 8 9 /", DIGIT_WIDTH),
        (r"m w M W \infty \cdot \textasciicircum", 1.1),
        (r"+ - \times", 1.31),
        ("=", 1.42),
    ]
    for token in tokens.split()
}


def approx_width(source: str) -> float:
    """The width of `source` on one line, in em, erring on the wide side."""
    return sum(
        _WIDTHS.get(token, 2.2 if len(token) > 1 else 0.85 if token.isupper() else 0.6)
        for token in map(str.strip, re.findall(r"\\[A-Za-z]+ ?|.", source))
    )


def breakable(figures: str) -> str:
    """A number at which a paragraph can break, if it is long."""
    if len(figures) <= 12:
        return figures
    return _BREAK.join(figures[start : start + 4] for start in range(0, len(figures), 4))


def latex_formula(tree: Expression) -> str:
    r"""Source for math mode, with the brackets that the tree needs and no others.

    >>> from exactsat.arithmetic.expressions import parse
    >>> print(latex_formula(parse("(2*p)+ceil(p/7)", "rule", ["p"], ["ceil"], 80)))
    2p+\lceil p/7\rceil
    """
    return _source(tree)[0]


def _source(tree: Expression) -> tuple[str, int]:
    """The source, and how tightly it binds."""
    if isinstance(tree, str):
        return tree, _ATOM
    if isinstance(tree, Fraction):
        # A leaf was read from a decimal, so it has a finite one.
        return breakable(exact_text(tree, MAX_LENGTH)), _ATOM
    if tree.name.isalpha():
        return _call(tree), _ATOM
    left, right = tree.operands
    if tree.name in "+-":
        first = "" if left == 0 else _operand(left, _SUM)
        return first + tree.name + _operand(right, _PRODUCT), _SUM
    if tree.name == "^":
        base, exponent = _operand(left, _ATOM), latex_formula(right)
        if len(exponent) <= _LONGEST_SUPERSCRIPT and "^" not in exponent:
            return f"{base}^{{{exponent}}}", _POWER
        # A superscript cannot be broken over lines.
        return base + r"\mathbin{\mbox{\textasciicircum}}" + _operand(right, _ATOM), _POWER
    # a/b c could be read as a/(b c), so a quotient in front gets brackets.
    after_quotient = isinstance(left, Operation) and left.name == "/"
    first, second = _operand(left, _POWER if after_quotient else _PRODUCT), _operand(right, _POWER)
    sign = "/" if tree.name == "/" else r"\cdot " if second[0].isdigit() else ""
    may_break = _BREAK if len(first) + len(second) > 30 else ""
    front = first + sign + may_break
    runs_into_a_command = second[0].isalpha() and re.search(r"\\[A-Za-z]+$", front)
    return front + " " * bool(runs_into_a_command) + second, _PRODUCT


def _operand(tree: Expression, needed: int) -> str:
    source, binding = _source(tree)
    return source if binding >= needed else f"({source})"


def _call(tree: Operation) -> str:
    inside = ("," + _BREAK).join(map(latex_formula, tree.operands))
    if tree.name in ("ceil", "floor"):
        return rf"\l{tree.name} {inside}\r{tree.name}"
    return rf"\{tree.name}({inside})"


def paper_symbol(problem: str) -> tuple[str, str]:
    """The paper's name for one of the ten problems, as text and in LaTeX. Others keep theirs."""
    if not re.fullmatch(r"[AB]\d", problem):
        return problem, "$S^{(C)}$" if problem == "C" else problem
    letter = "E" if problem[0] == "A" else "F"
    return letter + problem[1], rf"$\mathcal{{{letter}}}_{problem[1]}$"
