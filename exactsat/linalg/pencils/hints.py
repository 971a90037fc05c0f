"""Words for a user whose pencil may not be the problem that they mean. All are guesses."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from exactsat.arithmetic.intervals import End
from exactsat.errors import InputError, counted, listed
from exactsat.linalg.approx.leftovers import Floats, approx_common_kernel, approx_fixed
from exactsat.linalg.approx.roundoff import approx_movement, approx_roundoff
from exactsat.messages import remark

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_DOUBLE_DIGITS, _NOISE = 14, 1e-13  # Assembly loses the other digits.
_MOST_MOVEMENTS = 8  # Each costs a factorisation.


class Hints:
    """For the floats of A and B, whose rows are the user's `unknowns`, counted from 1.

    With no floats there are no hints.
    """

    def __init__(self, pencil: Sequence[Floats], unknowns: Sequence[int]) -> None:
        self.pencil, self.unknowns = pencil, unknowns
        self.roundoffs = list(map(approx_roundoff, pencil))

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

    @np.errstate(all="ignore")
    def remark_if_in_kernel(self, lowest: End) -> None:
        """If the `lowest` wanted eigenvalue is as near to 0 as rounding puts those of a kernel."""
        if self.pencil:
            a, b = (np.median(abs(x.values)) if len(x.values) else 0.0 for x in self.pencil)
            if max(lowest, -lowest) < float(_NOISE * a / b):
                remark("the first eigenvalue is 0 up to rounding; a larger --after skips a kernel")

    @np.errstate(all="ignore")
    def remark_on_rounding(self, values: Mapping[str, End]) -> None:
        """For the one of these eigenvalues, given by their names, that could move most."""
        found = {name: x.words for name, x in zip("AB", self.roundoffs, strict=False) if x}
        if not found:
            return
        pairs = zip(self.roundoffs, self.pencil, strict=True)
        errors = [x.errors if x else np.zeros(len(matrix.rows)) for x, matrix in pairs]
        effect, worst = "", 0.0
        for name, value in sorted(values.items(), key=_size)[:_MOST_MOVEMENTS]:
            with suppress(RuntimeError, MemoryError, OverflowError):
                size, movement = approx_movement(self.pencil, errors, float(value))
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
