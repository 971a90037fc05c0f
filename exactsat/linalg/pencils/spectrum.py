"""What the routes to an eigenvalue share: goals, the shifted pencil, and clusters of vectors."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.intervals import End, Interval, absolute
from exactsat.arithmetic.rounding import rounded_ends
from exactsat.errors import InputError, TooFewBits, Undecided

CLUSTER_BITS = 40  # Eigenvalues that share an eigenspace in a result agree to this many bits.


class Digits(NamedTuple):
    """The goal that both ends round alike."""

    digits: int
    question: str = "the rounding"

    def is_met(self, lower: End, upper: End) -> bool:
        return Enclosure(lower, upper, self.digits).decided

    def obstacle(self, lower: End, upper: End) -> Fraction:
        """Zero or a rounding tie."""
        if lower <= 0 <= upper:
            return Fraction(0)
        below, above = rounded_ends(Interval(lower, upper), self.digits, round)
        return (below + above) / 2


class SideOf(NamedTuple):
    """The goal to tell whether the eigenvalue exceeds the point."""

    point: Fraction
    question: str = "the comparison"

    def is_met(self, lower: End, upper: End) -> bool:
        return upper <= self.point or self.point < lower

    def obstacle(self, lower: End, upper: End) -> Fraction:
        return self.point


# What an enclosure is to settle. An eigenvalue at its `obstacle` would defeat every precision.
Goal = Digits | SideOf


class Cluster(NamedTuple):
    """Float vectors, about B-orthonormal, for the eigenvalues `indices`, as columns.

    `bound_sines` bounds the angle from each column of any float matrix to their eigenspace, in the
    inner product of B, or in that of A + cB if there is a `shift` c. The diagonal of that
    matrix is about 4^`exponents`, up to a common factor.
    """

    indices: range
    approx_vectors: np.ndarray
    exponents: np.ndarray
    bound_sines: Callable[[np.ndarray], list[Fraction]]
    shift: Fraction | None


class Spectrum(Protocol):
    """The `count` finite eigenvalues of a real pencil, numbered upward from 1."""

    count: int

    def enclose(self, index: int, goal: Goal, ahead: int = 0) -> Interval:
        """Bounds that meet the goal, or Undecided with the best. `ahead` more are wanted next."""

    def count_not_above(self, point: Fraction) -> int:
        """The proven number, or Undecided with a lower and an upper bound on it."""

    def cluster(self, index: int) -> Cluster: ...


def count_by_enclosures(spectrum: Spectrum, point: Fraction, least: int, most: int) -> int:
    """The number of eigenvalues not above the point, which is known to lie in [least, most]."""
    try:
        while least < most:
            index = (least + most) // 2 + 1
            if spectrum.enclose(index, SideOf(point)).lower > point:
                most = index - 1
            else:
                least = index
    except Undecided as undecided:
        with suppress(Undecided):  # One eigenvalue that is not above the point is worth knowing.
            if least == 0:
                is_above = spectrum.enclose(1, SideOf(point)).lower > point
                least, most = (0, 0) if is_above else (1, most)
        raise restated(undecided, (least, most)) from None
    return least


def is_narrow(bounds: Interval, bits: int = CLUSTER_BITS) -> bool:
    return (bounds.upper - bounds.lower) * 2**bits <= absolute(bounds).lower


def to_definite(value: Fraction, shift: Fraction | None) -> Fraction:
    """The eigenvalue ν = -1/(λ + c) of (-B, A + cB), for λ > -c. With no shift c, it is λ."""
    return value if shift is None else -1 / (value + shift)


def from_definite(bounds: Interval, shift: Fraction | None) -> Interval:
    """The inverse of `to_definite`, which rises with ν < 0."""
    if shift is None:
        return bounds
    if bounds.upper >= 0:
        raise TooFewBits("the eigenvalue is not yet told from an infinite one")
    return Interval(-1 / bounds.lower - shift, -1 / bounds.upper - shift)


class AtBitCap(Undecided):
    """The cap on the bits was the cause, so a higher one may decide."""


def restated(undecided: Undecided, best: Any, message: str = "") -> Undecided:
    """The same kind of failure with another best result, and perhaps in other words."""
    return type(undecided)(message or str(undecided), best)


class UnfitMass(InputError):
    """B is not proven to suit A, so that no eigenvalue is defined."""


class NotSemidefinite(UnfitMass):
    """B is proven to have a negative eigenvalue."""

    def __init__(self, cause: str = "it has a negative eigenvalue") -> None:
        super().__init__(f"B is not positive definite or semidefinite: {cause}")


def bad_diagonal(row: int) -> NotSemidefinite:
    """For a `row` (from 0) that is not all zero."""
    return NotSemidefinite(f"its diagonal entry in row {row + 1} is not positive")


def not_definite_on_null_space(cause: str) -> UnfitMass:
    return UnfitMass(
        f"B is singular, so A must be positive definite on the null space of B, but {cause}; "
        "eliminate constraints and unused unknowns first"
    )
