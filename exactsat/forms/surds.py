"""The roots that occur on one element, kept linearly independent over the rationals."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

from flint import arb, fmpq

from exactsat.arithmetic.radicals import Radical, Real, as_square, enclose, terms_of


class Nested(NamedTuple):
    """The radicand whole · inner, where `inner` is no rational multiple of a square."""

    whole: int
    inner: Radical


Radicand = Any  # An int, or Nested.


class Surd(NamedTuple):
    """factor · √radicand."""

    factor: fmpq
    radicand: Radicand


def enclose_root(radicand: Radicand) -> arb:
    if isinstance(radicand, Nested):
        return (enclose(radicand.inner) * radicand.whole).sqrt()
    return arb(radicand).sqrt()


class Radicands:
    """Writes numbers as sums of Surds, whose roots are linearly independent over the rationals.

    For no two whole radicands have a square as their product, and no two inner ones a rational
    multiple of a square. docs/proofs/forms.md has the argument.
    """

    def __init__(self) -> None:
        self._wholes, self._inners = [1], list[Radical]()

    def root_of(self, square: fmpq) -> Surd:
        whole = int(square.p * square.q)  # The root is √whole / q.
        radicand = next((s for s in self._wholes if math.isqrt(whole * s) ** 2 == whole * s), whole)
        if radicand not in self._wholes:
            self._wholes.append(radicand)
        return Surd(fmpq(math.isqrt(whole * radicand), square.q * radicand), radicand)

    def split(self, x: Real, square: Any = 1, inner: Radical | None = None) -> list[Surd]:
        """x √square, times √inner if there is one."""
        surds = []
        for s, c in terms_of(x).items():
            factor, whole = self.root_of(fmpq(s) * square)
            surds.append(Surd(c * factor, whole if inner is None else Nested(whole, inner)))
        return surds

    def sqrt(self, x: Real) -> list[Surd]:
        for inner in (None, *self._inners):
            if (found := as_square(x if inner is None else x / inner)) is not None:
                return self.split(found[1], found[0], inner)
        self._inners.append(x)
        return self.split(1, 1, x)

    def times(self, left: Sequence[Surd], right: Sequence[Surd]) -> list[Surd]:
        """Their nested roots, if any, must be those of one facet."""
        terms: dict[Radicand, fmpq] = {}
        for (a, first), (b, second) in product(left, right):
            (s, one), (t, other) = (
                x if isinstance(x, Nested) else (x, None) for x in (first, second)
            )
            if one is not None and other is not None:
                assert one == other
                surds = self.split(one, s * t)
            else:
                surds = self.split(1, s * t, one or other)
            for c, radicand in surds:
                terms[radicand] = terms.get(radicand, 0) + a * b * c
        return [Surd(c, radicand) for radicand, c in terms.items() if c]
