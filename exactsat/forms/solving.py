"""The largest eigenvalue of a ratio's pencil, as the answer to N correctly rounded digits."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import bits_for, enclose_relative_sqrt, refine
from exactsat.errors import InputError, Undecided
from exactsat.forms.constraints import undecidable_kernel
from exactsat.forms.costs import require_affordable
from exactsat.forms.fields import Unknown
from exactsat.forms.indefinite import IndefinitePencil
from exactsat.forms.norms import Dual, Integrals
from exactsat.forms.pencil import BlockPencil, Windows
from exactsat.forms.quadratic import form_of
from exactsat.forms.sobolev.ratio import read_h1_ratio
from exactsat.forms.unknowns import SobolevSpace
from exactsat.linalg.pencils.spectrum import Digits

DEFAULT_DIGITS, H1_DIGITS = 30, 8
_MOST_EXTRA_BITS = 4096  # Unequal weights need bits that the digits do not foretell.
_BITS_PER_DISTORTION_BIT = 8  # And so does a thin element.
_SURPRISE_BITS = 20  # By chance, a fraction that is this much too short fits once in a million.


class Problem(NamedTuple):
    """The answer is λ = sup top / bottom, or 1/λ if `is_inverse`; or else the root of that.

    A `sign` of ±1 says that the top is indefinite, and the answer is that sign times λ.
    """

    top: Integrals | Dual
    bottom: Integrals | Dual
    unknown: Unknown
    is_inverse: bool
    takes_root: bool
    sign: int = 0

    @property
    def is_over_h1(self) -> bool:
        return isinstance(self.unknown.space, SobolevSpace)

    @property
    def power(self) -> int:
        """That of the answer which is the extremum of the quadratic forms."""
        return 2 if self.takes_root else 1

    @property
    def default_digits(self) -> int:
        return H1_DIGITS if self.is_over_h1 else DEFAULT_DIGITS

    def approx_seconds(self, digits: int) -> float:
        """InputError if that is past the limits."""
        if self.is_over_h1:
            return read_h1_ratio(self.top, self.bottom).approx_seconds(digits)
        return require_affordable([self.top, self.bottom], self.unknown, bits_for(digits))

    def pencil(self, digits: int) -> BlockPencil:
        """Only over polynomials."""
        self.approx_seconds(digits)
        kind = IndefinitePencil if self.sign else BlockPencil
        return kind(form_of(self.top), form_of(self.bottom), self.unknown, bits_for(digits))

    def eigenvalue_for(self, ratio: Fraction) -> Fraction:
        """`ratio` is the extremum of the quadratic forms, before any root."""
        return 1 / ratio if self.is_inverse else ratio * (self.sign or 1)

    def answers_for(self, lower: Fraction, upper: Fraction, bits: int) -> tuple[Any, Any]:
        """Bounds on the answer, from bounds on λ."""
        if self.sign:
            return (lower, upper) if self.sign > 0 else (-upper, -lower)
        if self.takes_root:
            lower, upper = enclose_relative_sqrt(lower, upper, bits)
        if self.is_inverse:
            return 1 / upper, 1 / lower if lower > 0 else math.inf
        return max(lower, Fraction(0)), upper


@dataclass(frozen=True, repr=False)
class Extremum(Enclosure):
    """An Enclosure that remembers its problem, for a certificate."""

    _problem: Problem = field(compare=False)

    @cached_property
    def _exact_square(self) -> Fraction | None:
        return prove_rational_square(self._problem, self)


def solve(problem: Problem, digits: int) -> Extremum:
    """Each attempt's windows hold λ. Where they cannot decide the rounding, λ may be the tie."""
    if problem.is_over_h1:
        return _solve_over_h1(problem, digits)
    pencil = problem.pencil(digits)
    if pencil.is_infinite or not pencil.blocks:
        return _at_an_end(problem, digits, pencil.is_infinite, pencil.reaches_zero)

    def attempt(bits: int) -> Extremum:
        windows = _enclose_windows(pencil, digits, bits)
        zero = [Fraction(0)] * pencil.reaches_zero
        lower = max(zero + [window.lower for _, window in windows])
        upper = max(zero + [window.upper for _, window in windows])
        found = Extremum(*problem.answers_for(lower, upper, bits + 8), digits, problem)
        if problem.sign and lower <= 0 < upper and pencil.has_largest(Fraction(0), windows):
            return Extremum(Fraction(0), Fraction(0), digits, problem)
        if found.decided or found.lower <= 0 <= found.upper or found.upper == math.inf:
            return found
        tie = Digits(digits).obstacle(Fraction(found.lower), Fraction(found.upper))
        is_tie = pencil.has_largest(problem.eigenvalue_for(tie**problem.power), windows)
        return Extremum(tie, tie, digits, problem) if is_tie else found

    try:
        anything = Extremum(-math.inf if problem.sign else Fraction(0), math.inf, digits, problem)
        return refine(attempt, _first_bits(digits), _cap(problem, pencil, digits), known=anything)
    except Undecided:
        if not pencil.has_proven_bottom and not pencil.has_exact_kernels:
            raise undecidable_kernel() from None
        raise


def _at_an_end(problem: Problem, digits: int, is_infinite: bool, is_zero: bool = True) -> Extremum:
    """λ is infinite or 0; or -∞, for a negative numerator over a denominator that is always 0."""
    value: Any = math.inf if is_infinite != problem.is_inverse else Fraction(0)
    if problem.sign:
        value = problem.sign * (value if is_infinite or is_zero else -math.inf)
    return Extremum(value, value, digits, problem)


def _solve_over_h1(problem: Problem, digits: int) -> Extremum:
    ratio, best = read_h1_ratio(problem.top, problem.bottom), None
    if ratio.is_zero or ratio.is_infinite:
        return _at_an_end(problem, digits, not ratio.is_zero)
    for bounds in ratio.narrowing_bounds(digits):
        best = Extremum(*problem.answers_for(*bounds, bits_for(digits) + 8), digits, problem)
        if best.decided:
            return best
    raise Undecided("these digits are out of reach at the highest degree", best)


def prove_rational_square(problem: Problem, answer: Enclosure) -> Fraction | None:
    """The square of the answer, if its digits suggest a short fraction and that is proven."""
    if problem.is_over_h1 or not 0 < answer.lower < answer.upper < math.inf:
        return None
    digits, power = max(answer.digits, DEFAULT_DIGITS), problem.power
    try:
        if answer.digits < digits:
            answer = solve(problem, digits)
        ratio = _approx_short_fraction(Fraction(answer.lower**power), Fraction(answer.upper**power))
        if ratio is None or not _is_largest(problem, problem.eigenvalue_for(ratio), digits):
            return None
    except (InputError, Undecided):  # Past a limit or a cap, the interval must do.
        return None
    return ratio if problem.takes_root else ratio * ratio


def _approx_short_fraction(lower: Fraction, upper: Fraction) -> Fraction | None:
    if lower == upper:
        return lower
    longest = math.isqrt(math.floor(1 / (upper - lower)) >> _SURPRISE_BITS)
    guess = ((lower + upper) / 2).limit_denominator(max(longest, 1))
    return guess if lower <= guess <= upper else None


def _is_largest(problem: Problem, eigenvalue: Fraction, digits: int) -> bool:
    pencil = problem.pencil(digits)
    windows = refine(
        lambda bits: _enclose_windows(pencil, digits, bits),
        _first_bits(digits),
        _cap(problem, pencil, digits),
        settled=bool,
    )
    return pencil.has_largest(eigenvalue, windows)


def _first_bits(digits: int) -> int:
    return bits_for(digits) + 2


def _cap(problem: Problem, pencil: BlockPencil, digits: int) -> int:
    for_weights = _MOST_EXTRA_BITS // (1 if pencil.has_exact_kernels else 8)
    for_shape = _BITS_PER_DISTORTION_BIT * problem.unknown.space.element._distortion_bits
    return 2 * _first_bits(digits) + for_weights + for_shape


def _enclose_windows(pencil: BlockPencil, digits: int, bits: int) -> Windows:
    """Most of the ladder's extra bits go to conditioning, and only some to accuracy."""
    accuracy = _first_bits(digits) + (bits - _first_bits(digits)) // 4
    return pencil.enclose_largest(accuracy, bits - accuracy)
