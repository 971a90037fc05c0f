"""The definitions of the constants, as titles and in LaTeX."""

import re

from exactsat.forms.constants.definitions import DEFINITIONS
from exactsat.quantities.family import Words

# The formulas of `definitions`, as they are typeset.
_LATEX = {
    "sup ‖v‖_∂T / ‖v‖": r"\sup \|v\|_{\partial T} / \|v\|",
    "sup ‖∇v‖ / ‖v‖": r"\sup \|\nabla v\| / \|v\|",
    "sup ‖Δv‖ / ‖∇v‖": r"\sup \|\Delta v\| / \|\nabla v\|",
    "sup ‖∂v/∂n‖_∂T / ‖∇v‖": r"\sup \|\partial_n v\|_{\partial T} / \|\nabla v\|",
    "inf_w sup_v (div v, w) / (‖∇v‖ ‖w‖)": (
        r"\inf_w \sup_v (\mathrm{div}\, v, w) / (\|\nabla v\| \|w\|)"
    ),
    "sup ‖∇u_r‖ / ‖∇u_q‖": r"\sup \|\nabla u_r\| / \|\nabla u_q\|",
    "sup (2 (∂v/∂n, v)_∂T - ‖∇v‖²) / ‖v‖²_∂T": (
        r"\sup (2 (\partial_n v, v)_{\partial T} - \|\nabla v\|^2) / \|v\|^2_{\partial T}"
    ),
    "sup ‖v‖ / ‖∇v‖": r"\sup \|v\| / \|\nabla v\|",
    "sup ‖v‖_∂T / ‖∇v‖": r"\sup \|v\|_{\partial T} / \|\nabla v\|",
    "H¹": "H^1",
    "-Δu = f": r"-\Delta u = f",
    "∂T": r"\partial T",
    "L²": "L^2",
    "×": r"\times",
}
_LATEX |= {
    words.replace("∂T", "F"): formula.replace(r"\partial T", "F")
    for words, formula in _LATEX.items()
    if "_∂T" in words
}
_PROPER_NAMES = {"supg": "SUPG", "poincare": "Poincaré"} | {
    name: name.title()
    for name in ("markov", "nitsche", "friedrichs", "crouzeix-raviart", "steklov")
}
_SUBSCRIPTED, _POINT_OR_RANGE = (
    r"[PQVu]_(?:\w+|\(p-\w\))",
    r"[(\[](?:[-+*\d./, ]|sqrt\(\d+\))+[)\]]",
)
_SYMBOL = re.compile(
    f"({'|'.join([*map(re.escape, _LATEX), _SUBSCRIPTED, _POINT_OR_RANGE])}|\\b[TFvwfk]\\b)"
)


def title_of(name: str) -> str:
    return f"The {_PROPER_NAMES.get(name, name)} constant"


def words_of(name: str) -> Words:
    """For every element at once."""
    definition = DEFINITIONS[name]
    spaces = definition.spaces.format(p="V_p", q="V_q", r="V_r", w="V_(p-k)")
    gap = ", and k is 2, or 3 on the tetrahedron" if "{w}" in definition.spaces else ""
    text = f"{title_of(name)}: {definition.formula} over {spaces}, in L² norms on the element T."
    if not definition.is_over_h1:
        text += f" V_p is P_p on a simplex and Q_p on a box or a prism{gap}."
    return Words(name, rf"C_{{\mathrm{{{name.replace('-', '')}}}}}", text, typeset(text))


def typeset(words: str) -> str:
    """Our own definitions, which hold no other sign that LaTeX would mind."""

    def in_mathematics(symbol: re.Match[str]) -> str:
        formula = _LATEX.get(symbol[0]) or re.sub(r"_\(?([^()]+)\)?", r"_{\1}", symbol[0])
        return "$" + re.sub(r"\*?sqrt\((\d+)\)", r"\\sqrt{\1}", formula) + "$"

    return _SYMBOL.sub(in_mathematics, words)
