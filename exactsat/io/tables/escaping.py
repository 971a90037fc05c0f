"""Users' text as LaTeX and Markdown that shows exactly that text."""

import re
import unicodedata

from exactsat.messages import remark

_SPECIALS = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": "{`}",
    '"': r"\texttt{\char34}",
}
# LaTeX reads these from UTF-8 and has them in its default fonts.
_BUILT_IN = "ßæÆœŒøØłŁı¡¿§¶©®°£€†‡•–—‘’“”…"
_ACCENTS = set("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327")
_SYMBOLS = {
    "−": "-",
    "∞": r"\infty",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "≠": r"\ne",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "→": r"\to",
    "∇": r"\nabla",
    "∂": r"\partial",
    "∈": r"\in",
    "⊂": r"\subset",
    "∑": r"\sum",
    "∫": r"\int",
    "√": r"\surd",
    "‖": r"\|",
    "ℓ": r"\ell",
    "µ": r"\mu",
    "ϵ": r"\epsilon",
    "ϕ": r"\phi",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
    "ε": r"\varepsilon",
    "φ": r"\varphi",
}
_GREEK = "αβγδζηθικμνξπρστυχψωΓΔΘΞΠΣΥΦΨΩ"
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def latex_text(text: str) -> str:
    r"""Source for text mode that needs no package. A remark names what pdflatex lacks.

    >>> print(latex_text("50% of S² ≤ λ_1"))
    50\% of S\ensuremath{{}^{2}} \ensuremath{\le} \ensuremath{\lambda}\_1
    """
    text = unicodedata.normalize("NFC", text)
    sources = {character: _latex_character(character) for character in text}
    if lacking := [character for character, source in sources.items() if source is None]:
        remark(f"pdflatex has no {' '.join(lacking)} by default; load a package, or use lualatex")
    source = "".join(sources[character] or character for character in text)
    return re.sub(r"([-'])(?=\1)", r"\1{}", source)  # Or the pair would become one character.


def markdown_text(text: str) -> str:
    """A paragraph or a cell in which no character is markup."""
    text = re.sub(r"[\\`*_|<$^~\[&]", r"\\\g<0>", text)
    return re.sub(r"^(\d+(?=[.)] ))?([#>]|[-+=.)](?=[-= ]))", r"\1\\\2", text)


def _latex_character(character: str) -> str | None:
    if character.isascii() or character in _BUILT_IN:
        return _SPECIALS.get(character, character)
    if (formula := _formula(character)) is not None:
        return rf"\ensuremath{{{formula}}}"
    parts = unicodedata.normalize("NFD", character)
    is_accented = parts[0].isascii() and parts[1:] in _ACCENTS
    return character if is_accented and character < "\u0180" else None


def _formula(character: str) -> str | None:
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1]
        return "\\" + (name.title() if character.isupper() else name.lower())
    kind, _, _ = unicodedata.decomposition(character).partition(" ")
    plain = unicodedata.normalize("NFKC", character).replace("−", "-")
    if kind in _SCRIPTS and plain.isascii():
        return f"{{}}{_SCRIPTS[kind]}{{{plain}}}"
    return _SYMBOLS.get(character)
