"""What a supremum will cost, from dimensions and symmetries, so that a refusal comes at once."""

from collections.abc import Iterator

from exactsat.errors import InputError
from exactsat.forms.elements import Box
from exactsat.forms.fields import Field, Unknown
from exactsat.forms.norms import Dual, Integral, Integrals
from exactsat.linalg.limits import (
    MAX_SIZE,
    approx_eigenvalue_cost,
    is_affordable,
    multiplication_seconds,
    past_joint_limit,
)
from exactsat.messages import forecast

_BAND_LEVELS = 3  # About how many levels an elimination front spans.


def require_affordable(squares: list[Integrals | Dual], unknown: Unknown, bits: int) -> float:
    """The estimated seconds. On a box it counts on the parities, which is checked again later."""
    parities = _parities([term for square in squares for term in _terms(square)], unknown)
    seconds, memory = _blocks_cost([_approx_block(unknown, parities)] * parities, bits)
    for square in squares:
        if isinstance(square, Dual):
            inner_seconds, inner_memory = _dual_cost(square, unknown, bits)
            seconds, memory = seconds + inner_seconds, max(memory, inner_memory)
    _require(seconds, memory)
    return seconds


def require_affordable_blocks(sizes: list[int], bits: int) -> None:
    seconds, memory = _blocks_cost(sizes, bits)
    _require(seconds, memory)
    forecast(seconds)


def _terms(square: Integrals | Dual) -> Iterator[Integral]:
    for integrals in square if isinstance(square, Dual) else [square]:
        yield from integrals.terms


def _parities(terms: list[Integral], unknown: Unknown) -> int:
    """Into how many blocks the reflections of a box split the integrals."""
    element = unknown.space.element
    if not isinstance(element, Box) or unknown.space.points:
        return 1
    fields = [side for term in terms for side in (term.left, term.right)]
    places = [term.place for term in terms]
    for space in {field.unknown.space for field in fields}:
        places += [space.zero_on, *space.mean_places]
    return 2 ** sum(
        all((2 * axis in place) == (2 * axis + 1 in place) for place in places if place)
        and all(_has_parity(field, axis) for field in fields)
        for axis in range(element.dimension)
    )


def _has_parity(field: Field, axis: int) -> bool:
    """Whether no component adds an even and an odd derivative of one function, along the axis."""
    for part in field.components:
        signs = {(t.source, (t.orders.count(axis) + (t.normal_axis == axis)) % 2) for t in part}
        if len(signs) > len({term.source for term in part}):
            return False
    return True


def _approx_block(unknown: Unknown, parities: int) -> int:
    return unknown.count * -(-unknown.space.approx_size // parities)


def _blocks_cost(sizes: list[int], bits: int) -> tuple[float, float]:
    if max(sizes) > MAX_SIZE:
        raise InputError(
            f"the eigenproblem has order {max(sizes)}, past the limit of {MAX_SIZE}; lower p"
        )
    seconds, memory = zip(*(approx_eigenvalue_cost(size, bits) for size in sizes), strict=True)
    return sum(seconds), max(memory)


def _dual_cost(dual: Dual, outer: Unknown, bits: int) -> tuple[float, float]:
    """Elimination of the levels above the outer degree, and a dense solve on the rest."""
    inner = dual.energy.unknown
    parities = _parities(list(_terms(dual)), inner)
    space, size = inner.space, _approx_block(inner, parities)
    dimension, degree = space.element.dimension, space.degree + 1
    is_banded = len(space.zero_on) == len(space.element.facets)
    levels = max(degree - outer.space.degree - _BAND_LEVELS, 0) if is_banded else 0
    kept = size * (1 - levels / degree) ** dimension
    front = min(size * dimension / degree * _BAND_LEVELS, size)
    precision = bits + 64 + 5 * levels
    seconds = (3 * kept**3 + levels * front**3 / 4) * multiplication_seconds(precision)
    return seconds * parities, 8 * max(kept, front) ** 2 * (100 + precision / 8)


def _require(seconds: float, memory: float) -> None:
    if not is_affordable(seconds, memory):
        raise InputError(
            f"the request {past_joint_limit(seconds, memory)}; lower the degrees or the digits"
        )
