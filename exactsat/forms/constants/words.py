"""The definitions of the constants, as titles and in LaTeX."""

import re
from functools import reduce

from exactsat.forms.constants.definitions import DEFINITIONS
from exactsat.quantities.family import Words

# The signs in the formulas of `definitions`, in the order in which they are replaced.
_SIGNS = {
    "_∂T": r"_{\partial T}",
    "_F": "_{F}",
    "∂T": r"\partial T",
    "∂v/∂n": r"\partial_n v",
    "sup": r"\sup",
    "inf": r"\inf",
    "div": r"\mathrm{div}\,",
    "∇": r"\nabla ",
    "Δ": r"\Delta ",
    "‖": r"\|",
    "×": r"\times",
    "¹": "^1",
    "²": "^2",
}
_FORMULAS = [x.formula.replace("∂T", F) for x in DEFINITIONS.values() for F in ("∂T", "F")]
_FORMULAS += ["H¹", "-Δu = f", "∂T", "L²", "×"]
_PROPER_NAMES = {"supg": "SUPG", "poincare": "Poincaré"} | {
    name: name.title()
    for name in ("markov", "nitsche", "friedrichs", "crouzeix-raviart", "steklov")
}
_SUBSCRIPTED = r"[PQVu]_(?:\w+|\(p-\w\))"
_POINT_OR_RANGE = r"[(\[](?:[-+*\d./, ]|sqrt\(\d+\))+[)\]]"
_SYMBOL = "|".join([*map(re.escape, _FORMULAS), _SUBSCRIPTED, _POINT_OR_RANGE, r"\b[TFvwfk]\b"])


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
    return re.sub(_SYMBOL, lambda symbol: f"${_in_latex(symbol[0])}$", words)


def _in_latex(symbol: str) -> str:
    if symbol in _FORMULAS:
        return reduce(lambda text, pair: text.replace(*pair), _SIGNS.items(), symbol)
    symbol = re.sub(r"_\(?([^()]+)\)?", r"_{\1}", symbol)
    return re.sub(r"\*?sqrt\((\d+)\)", r"\\sqrt{\1}", symbol)
