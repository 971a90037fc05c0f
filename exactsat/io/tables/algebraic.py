"""The answer of `exact`, typeset."""

from exactsat.linalg.matrix import Matrix
from exactsat.saturation.exact import ExactCoefficient


def render_algebraic(result: ExactCoefficient, matrices: bool, comment: str) -> str:
    """LaTeX that needs no package. The polynomial breaks over lines between its terms."""
    source = [f"% {comment}", rf"\[ {result._latex_statement()} \]"]
    if result.minimal_polynomial is not None:
        terms = "\n".join(result._latex_equation())
        source += [r"{\raggedright\noindent", f"${terms}$", r"\par}"]
    for degree, rows in ((result.q, result.gram_q), (result.r, result.gram_r)) * matrices:
        source.append(rf"\[ R_{{{degree}}} = {Matrix(rows)._latex()} \]")
    return "\n".join(source) + "\n"
