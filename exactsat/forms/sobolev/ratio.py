"""A ratio over H¹, and ever narrower bounds on it as the degree rises."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exactsat.arithmetic.precision import bits_for, endpoints, working_precision
from exactsat.arithmetic.radicals import enclose
from exactsat.errors import InputError, TooFewBits
from exactsat.forms.fields import Field, grad
from exactsat.forms.norms import Dual, Integral, Integrals
from exactsat.forms.sobolev.estimates import enclose_a_priori
from exactsat.forms.spaces import Space
from exactsat.forms.unknowns import NOT_COVERED, SobolevSpace, field_of
from exactsat.messages import forecast, track

MAX_DIGITS = 100
_MOST_POLYNOMIALS, _HIGHEST_DEGREE = 1100, 100
_FIRST_DEGREE, _GROWTH = 4, 1.35
_DIGITS_PER_ROUND = 7
_GUARD_BITS = 64


class H1Ratio(NamedTuple):
    """The sup of top / bottom, which is a number times ‖v‖²_X / ‖∇v‖², with X on the `places`."""

    space: Any
    places: tuple[int | None, ...]
    top: Integral
    bottom: Integral

    @property
    def is_zero(self) -> bool:
        return not self.places

    @property
    def is_infinite(self) -> bool:
        """Whether the space holds the constants."""
        return not self.space.zero_on and not self.space.mean_places

    def degrees(self) -> list[int]:
        count = self.space.element._shape.count
        last = max(n for n in range(_HIGHEST_DEGREE) if count(n + 1) <= _MOST_POLYNOMIALS)
        degrees = [_FIRST_DEGREE]
        while degrees[-1] < last:
            degrees.append(min(math.ceil(degrees[-1] * _GROWTH), last))
        return degrees

    def approx_seconds(self, digits: int) -> float:
        if digits > MAX_DIGITS:
            raise InputError(f"a constant over H1 is limited to {MAX_DIGITS} digits")
        return 0.03 * digits * 6 ** (self.space.element.dimension - 1)

    def narrowing_bounds(self, digits: int) -> Iterator[tuple[Fraction, Fraction]]:
        """Each holds the sup, and lies within the one before."""
        forecast(self.approx_seconds(digits))
        unit, scale = self._at_unit_size()
        bits = bits_for(digits) + _GUARD_BITS + 4 * unit.space.element._distortion_bits
        search = _Search(unit, digits, bits)
        for degree in track(degrees := self.degrees(), "degrees"):
            with working_precision(bits):
                with suppress(TooFewBits, np.linalg.LinAlgError, ZeroDivisionError):
                    search.try_degree(degree, degree == degrees[-1])
                top, bottom = (enclose(x.roots) * x.weight for x in (self.top, self.bottom))
                least, most = endpoints(top / bottom)
            yield scale * search.lower * max(least, Fraction(0)), scale * search.upper * most

    def _at_unit_size(self) -> tuple["H1Ratio", Fraction]:
        """The ratio on a similar element of a size that suits floats, and our μ_1 over its."""
        space = self.space
        size = space.element._approx_size
        similar = SobolevSpace(
            space.element._scaled(1 / size), 0, True, space.zero_on, space.mean_places
        )
        return self._replace(space=similar), size ** (2 if None in self.places else 1)


class _Search:
    """lower <= μ_1 <= upper."""

    def __init__(self, ratio: H1Ratio, digits: int, bits: int) -> None:
        self._ratio, self._bits, self._gap = ratio, bits - _GUARD_BITS // 2, None
        self._rounds = 1 + digits // _DIGITS_PER_ROUND
        with working_precision(bits):
            crude = enclose_a_priori(ratio.space, ratio.places)
        self.lower, self.upper = Fraction(0), endpoints(crude)[1]

    def try_degree(self, degree: int, is_last: bool) -> None:
        from exactsat.forms.sobolev.bounds import Level  # It loads scipy.

        if not (space := self._ratio.space.up_to(degree)).size:
            return
        level = Level(space, self._ratio.places, self._bits)
        self.lower = max(self.lower, level.enclose_lower())
        gap: Any = self._gap or level.find_gap()
        if gap is not None:
            lower, upper = level.enclose_both(gap, self._rounds)
            self.lower, self.upper, self._gap = max(self.lower, lower), min(self.upper, upper), gap
        elif is_last:
            self.upper = min(self.upper, level.enclose_rough(0, level.rough_degrees()[-1]).above)


def read_h1_ratio(top: Integrals | Dual, bottom: Integrals | Dual) -> H1Ratio:
    """InputError unless the argument covers it."""
    if isinstance(top, Dual) or isinstance(bottom, Dual) or len(bottom.terms) != 1:
        raise InputError(NOT_COVERED)
    v, first, energy = field_of(top.unknown), top.terms[0], bottom.terms[0]
    places = [place for term in top.terms for place in term.place or (None,)]
    is_one_norm = len(set(places)) == len(places) and (None not in places or len(places) == 1)
    if not (
        is_one_norm
        and all(_is_square_of(v, term) and term.weight == first.weight for term in top.terms)
        and all(term.roots == first.roots for term in top.terms)
        and _is_square_of(grad(v), energy)
        and energy.place is None
    ):
        raise InputError(NOT_COVERED)
    space = top.unknown.space
    vanishing = _facets_with_zero_values(space)
    return H1Ratio(space, tuple(k for k in places if k not in vanishing), first, energy)


def _facets_with_zero_values(space: Space) -> set[int]:
    """The facets of an interval are points, where a mean is a value."""
    facets = set(space.zero_on)
    if space.element.dimension == 1:
        for place in sorted(filter(None, space.mean_places), key=len):
            if len(others := set(place) - facets) == 1:
                facets |= others
    return facets


def _is_square_of(field: Field, term: Integral) -> bool:
    return term.left.components == term.right.components == field.components and term.weight > 0
