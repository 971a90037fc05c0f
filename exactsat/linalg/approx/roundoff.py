"""Whether entries seem rounded, and about how far that moves an eigenvalue. Nothing is proven."""

import re
from collections.abc import Sequence
from decimal import Decimal, DecimalTuple
from typing import Any, NamedTuple

import numpy as np

from exactsat.linalg.approx.leftovers import Floats

_SAMPLE, _LONG_LIST = 500, 50
_FEWEST_DIGITS, _MOST_DIGITS = 4, 15  # Fewer are typed by hand, and more are those of a double.


class Roundoff(NamedTuple):
    """To what the entries seem rounded, as words and as `digits`; and how far each may be off."""

    words: str
    digits: int
    errors: np.ndarray


def approx_roundoff(matrix: Floats) -> Roundoff | None:
    """To so many digits or places, or to single precision. None for doubles and exact numbers."""
    sizes = abs(matrix.values)
    distinct = np.unique(sizes[sizes > 0])
    sample = distinct[:: len(distinct) // _SAMPLE + 1]
    mantissas = np.frexp(sample)[0]
    if not (mantissas * 2**24 % 1).any() and (mantissas * 2**20 % 1)[sample % 1 > 0].any():
        return Roundoff("single precision", 7, sizes * 2.0**-24)
    decimals = [Decimal(repr(x)).normalize().as_tuple() for x in sample.tolist()]
    digits = max((len(x.digits) for x in decimals), default=0)
    finest = min((int(x.exponent) for x in decimals), default=0)

    # In a long list with a fixed number of places, small entries keep only a digit or two.
    fewest = 1 if finest <= -_FEWEST_DIGITS and len(sizes) >= _LONG_LIST else _FEWEST_DIGITS

    def telling_digits(x: DecimalTuple, mantissa: float, size: float) -> int:
        """Short binary fractions are exact, and a run of zeros or nines is there on purpose."""
        is_full = len(x.digits) >= fewest and (len(x.digits) == digits or x.exponent == finest)
        is_inexact = mantissa * 2**40 % 1 > 0 or size >= 10**digits > 10**5
        is_typed = re.search("000|999", "".join(map(str, x.digits)))
        return max(digits, _FEWEST_DIGITS) if is_full and is_inexact and not is_typed else 0

    if digits > _MOST_DIGITS or sum(map(telling_digits, decimals, mantissas, sample)) < 6:
        return None
    places = np.floor(np.log10(np.maximum(sizes, distinct[0]))) + 1 - digits
    is_fixed = digits < _FEWEST_DIGITS or any(
        x.exponent == finest < 0 and len(x.digits) < digits for x in decimals
    )
    words = f"{spelled(-finest)} places" if is_fixed else f"{spelled(digits)} digits"
    return Roundoff(words, digits, 10 ** np.maximum(places, finest) / 2)


def approx_movement(
    pencil: Sequence[Floats], errors: Sequence[np.ndarray], value: float
) -> tuple[float, float]:
    """|λ| and |x|ᵀ(ΔA + |λ| ΔB)|x| / xᴴBx, its first-order change, for the λ nearest the value."""
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    def filled(matrix: Floats, values: np.ndarray) -> Any:
        return csc_matrix((values, (matrix.rows, matrix.columns)), (matrix.size, matrix.size))

    a, b = (filled(matrix, matrix.values) for matrix in pencil)
    slack_a, slack_b = map(filled, pencil, errors)
    shifted = a - (value + 1e-12 * (abs(value) or abs(a).max() / abs(b).max())) * b
    factors = splu((shifted + shifted.conj().T).tocsc())
    x = np.random.default_rng(0).standard_normal(a.shape[0]).astype(shifted.dtype)
    for _ in range(3):
        x = factors.solve(b @ x)
        x /= abs(x).max()
    mass = abs(x.conj() @ (b @ x))
    size = abs(x.conj() @ (a @ x)) / mass
    return size, abs(x) @ ((slack_a + size * slack_b) @ abs(x)) / mass


def spelled(count: int) -> str:
    words = ["four", "five", "six", "seven", "eight", "nine"]
    return words[count - 4] if 4 <= count <= 9 else str(count)
