"""The answer of `exact`, typeset."""

from fractions import Fraction
from typing import Any

from exactsat.arithmetic.shown import Shown
from exactsat.linalg.matrix import Matrix

_RELATIONS = {"nearest": r"\approx", "up": r"\le", "down": r"\ge"}


def render_algebraic(result: Any, matrices: bool, comment: str) -> str:
    """LaTeX that needs no package. The polynomial breaks over lines between its terms."""
    # \text needs amsmath, and without that no text shrinks in a subscript.
    statement = _statement(result).replace(r"_{\text{", r"_{\mbox{\scriptsize ")
    statement = statement.replace(r"\text{", r"\textrm{")
    source = [f"% {comment}", rf"\[ {statement} \]"]
    if result.minimal_polynomial is not None:
        terms = "\n".join(result._latex_equation())
        source += [r"{\raggedright\noindent", f"${terms}$", r"\par}"]
    if matrices:
        for degree, rows in (result.q, result.gram_q), (result.r, result.gram_r):
            source.append(rf"\[ R_{{{degree}}} = {Matrix(rows)._latex()} \]")
    return "\n".join(source) + "\n"


def _statement(result: Any) -> str:
    """A value that is rounded to one side is stated as the bound that it is."""
    if not isinstance(result, Shown):
        return result._latex_statement()
    name = result.source._latex_name() + "^2" * result.view.squared
    is_exact = result._interval.is_infinity or result.lower == result.upper == Fraction(str(result))
    return f"{name} {'=' if is_exact else _RELATIONS[result.view.side]} {result._latex()}"
