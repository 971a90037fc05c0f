"""What a caption says about the digits, the infinities and the intervals of a table."""

import math
from collections.abc import Collection

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.shown import Shown, View
from exactsat.errors import counted
from exactsat.io.tables.sheet import Label


def proven_sentences(results: Collection[Enclosure], digits: int | None, lead: str = "") -> Label:
    """A sentence for each kind of entry that occurs. Without `digits`, each has its own.

    `lead` replaces the words before "correctly rounded".
    """
    has_interval = not all(result.decided for result in results)
    has_infinity = any(result.lower == math.inf for result in results)
    subject = "single number" if has_interval else "finite entry" if has_infinity else "entry"
    lead = lead or f"Each {subject} is proven to be the exact value,"
    place = "" if digits is None else f" to {counted(digits, 'significant digit')}"
    view = next((result.view for result in results if isinstance(result, Shown)), View())
    if digits is None and view.side != "nearest":  # Without a count, `check` misses the side.
        least, *others = sorted({result.digits for result in results})
        place = f" to {counted(least, 'significant digit')}" + " or more" * bool(others)
    how = "correctly rounded" if view.side == "nearest" else f"rounded {view.side}"
    words = "The entries are the squares of these values. " * view.squared + f"{lead} {how}{place}."
    if has_infinity:
        words += " An entry ∞ is proven to be infinite."
    if has_interval:
        words += " An interval is proven to contain a value whose rounding is undecided."
    return Label(words, words.replace("∞", r"$\infty$"))


def is_plain(results: Collection[Enclosure]) -> bool:
    """Whether each is its value rounded to nearest, as a reader takes it without a caption."""
    return all(result.decided and not isinstance(result, Shown) for result in results)


def joined(*sentences: Label | str) -> Label:
    """Our own plain words stand alike in text and in LaTeX."""
    labels = [x if isinstance(x, Label) else Label(x, x) for x in sentences]
    return Label(*(" ".join(filter(None, parts)) for parts in zip(*labels, strict=True)))
