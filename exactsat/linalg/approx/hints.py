"""Words for a user whose pencil may not be the problem that they mean. All are guesses."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal, DecimalTuple
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from exactsat.arithmetic.intervals import End
from exactsat.errors import InputError, counted, listed
from exactsat.linalg.approx.leftovers import Floats, approx_common_kernel, approx_fixed
from exactsat.messages import remark

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_DOUBLE_DIGITS, _NOISE = 14, 1e-13  # Assembly loses the other digits.
_MOST_MOVEMENTS = 8  # Each costs a factorisation.
_SAMPLE, _LONG_LIST = 500, 50
_FEWEST_DIGITS, _MOST_DIGITS = 4, 15  # Fewer are typed by hand, and more are those of a double.


class Hints:
    """For the floats of A and B, whose rows are the user's `unknowns`, counted from 1.

    With no floats there are no hints.
    """

    def __init__(self, pencil: Sequence[Floats], unknowns: Sequence[int]) -> None:
        self.pencil, self.unknowns = pencil, unknowns
        self.roundoffs = list(map(_approx_roundoff, pencil))

    @cached_property
    def on_fixed_rows(self) -> str:
        fixed = np.flatnonzero(approx_fixed(self.pencil).harmful).tolist() if self.pencil else []
        rows = [self.unknowns[k] for k in fixed]
        subject = f"rows {listed(rows)} look" if len(rows) > 1 else f"row {listed(rows)} looks"
        advice = 'fixed by a boundary condition; --drop auto (drop="auto") removes such unknowns'
        return f"{subject} {advice}" if rows else ""

    @cached_property
    def on_common_kernel(self) -> str:
        if not self.pencil:
            return ""
        digits = min(max(x.digits, 4) if x else _DOUBLE_DIGITS for x in self.roundoffs)
        tolerance, count = f"1e{2 - digits}", 0
        with suppress(InputError, np.linalg.LinAlgError):
            count = approx_common_kernel(self.pencil, float(tolerance) / 10, _NOISE).shape[1]
        return (
            f"A and B both vanish, up to rounding, on {counted(count, 'vector')}, where an "
            f"eigenvalue means nothing; --deflate {tolerance} (deflate={tolerance}) removes such "
            "a kernel"
        ) * bool(count)

    def remark_if_in_kernel(self, lowest: End) -> None:
        """If the `lowest` wanted eigenvalue is as near to 0 as rounding puts those of a kernel."""
        if self.pencil:
            with np.errstate(all="ignore"):
                a, b = (np.median(abs(x.values)) if len(x.values) else 0.0 for x in self.pencil)
                noise = float(_NOISE * a / b)
            if max(lowest, -lowest) < noise:
                remark("the first eigenvalue is 0 up to rounding; a larger --after skips a kernel")

    def remark_on_rounding(self, values: Mapping[str, End]) -> None:
        """For the one of these eigenvalues, given by their names, that could move most."""
        found = {name: x.words for name, x in zip("AB", self.roundoffs, strict=False) if x}
        if not found:
            return
        pairs = zip(self.roundoffs, self.pencil, strict=True)
        errors = [x.errors if x else np.zeros(len(matrix.rows)) for x, matrix in pairs]
        effect, worst = "", 0.0
        for name, value in sorted(values.items(), key=_size)[:_MOST_MOVEMENTS]:
            with suppress(RuntimeError, MemoryError, OverflowError), np.errstate(all="ignore"):
                size, movement = _approx_movement(self.pencil, errors, float(value))
                if worst < (share := movement / max(size, movement / 10)):
                    effect, worst = f", which may move {name} {_in_digit(size, movement)}", share
        rounded = " and ".join(dict.fromkeys(found.values()))
        remark(f"the entries of {' and '.join(found)} seem rounded to {rounded}{effect}")


def on_doubtful(rows: list[int], are_kept: bool) -> str:
    fate = "keeps" if are_kept else "removes"
    return (
        f"--drop auto {fate} {counted(len(rows), 'unknown')} ({listed(rows)}) that may be fixed, "
        "or just uncoupled in A, as bubbles are; to be sure, list those to remove"
    )


def _size(item: tuple[str, End]) -> End:
    return max(item[1], -item[1])


def _in_digit(size: float, movement: float) -> str:
    place = math.floor(math.log10(max(size, movement))) - math.ceil(math.log10(movement))
    digit = f"its {_ORDINALS[max(place, 0)]} digit" if place < 9 else f"digit {place + 1}"
    return f"in {digit}, by about {movement:.0e}"


class _Roundoff(NamedTuple):
    """To what the entries seem rounded, as words and as `digits`; and how far each may be off."""

    words: str
    digits: int
    errors: np.ndarray


def _approx_roundoff(matrix: Floats) -> _Roundoff | None:
    """To so many digits or places, or to single precision. None for doubles and exact numbers."""
    sizes = abs(matrix.values)
    distinct = np.unique(sizes[sizes > 0])
    sample = distinct[:: len(distinct) // _SAMPLE + 1]
    mantissas = np.frexp(sample)[0]
    if not (mantissas * 2**24 % 1).any() and (mantissas * 2**20 % 1)[sample % 1 > 0].any():
        return _Roundoff("single precision", 7, sizes * 2.0**-24)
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

    telling = sum(map(telling_digits, decimals, mantissas, sample))
    # One double in ten has only 15 digits by chance, and one in a hundred only 14.
    if telling < 6 or len(sample) * (_MOST_DIGITS + 1 - digits) < 4:
        return None
    places = np.floor(np.log10(np.maximum(sizes, distinct[0]))) + 1 - digits
    is_fixed = digits < _FEWEST_DIGITS or any(
        x.exponent == finest < 0 and len(x.digits) < digits for x in decimals
    )
    words = f"{_spelled(-finest)} places" if is_fixed else f"{_spelled(digits)} digits"
    return _Roundoff(words, digits, 10 ** np.maximum(places, finest) / 2)


def _approx_movement(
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


def _spelled(count: int) -> str:
    words = ["four", "five", "six", "seven", "eight", "nine"]
    return words[count - 4] if 4 <= count <= 9 else str(count)
