"""Mathematical symbols spelled out for a stream that cannot encode them."""

import sys

_SPELLINGS = {
    "∞": "inf",
    "Δ": "Laplace ",
    "∇": "grad ",
    "‖": "||",
    "²": "^2",
    "λ": "lambda",
    "≤": "<=",
    "≥": ">=",
    "−": "-",
    "·": "*",
    "×": "x",
}


def output_encoding() -> str:
    """That of standard output."""
    return getattr(sys.stdout, "encoding", None) or "utf-8"


def spelled(text: str, encoding: str) -> str:
    """The text in characters that the encoding has. Spell a table before aligning it.

    >>> spelled("S² = ∞", "cp1252"), spelled("S² = ∞", "ascii")
    ('S² = inf', 'S^2 = inf')
    """
    if text.isascii():
        return text
    lacking = (symbol for symbol in _SPELLINGS if not symbol.encode(encoding, "ignore"))
    text = text.translate({ord(symbol): _SPELLINGS[symbol] for symbol in lacking})
    return text.encode(encoding, "backslashreplace").decode(encoding)
