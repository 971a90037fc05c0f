"""The constants of the a priori estimates on an element, in balls."""

from collections.abc import Iterable
from itertools import combinations, product

from flint import arb

from exactsat.arithmetic.radicals import enclose
from exactsat.forms.geometry import Element, dot, squared_diameter
from exactsat.forms.spaces import Space
from exactsat.forms.surds import enclose_root


def enclose_projection_error(element: Element, degree: int, place: int | None) -> arb:
    """c² with ‖v - Πv‖² <= c² ‖∇v‖² on the place, for the L²(T) projection Π onto that degree."""
    shape = element._shape
    squares = [
        enclose(squared_diameter(element._factor_vertices(k))) for k in range(len(shape.factors))
    ]
    of_factors = [
        square / (4 * (degree + 1) * (degree + 1 + d))
        for square, d in zip(squares, shape.factors, strict=True)
    ]
    inside = arb(0)
    for square in of_factors:
        inside = inside.max(square) if _has_right_angles(element) else inside + square
    if place is None:
        return inside
    factor = shape.facets[place][0]
    along = 2 * (squares[factor] * inside).sqrt() / shape.factors[factor]
    return enclose_measure(element, place) / enclose_measure(element, None) * (inside + along)


def _has_right_angles(element: Element) -> bool:
    """Between any two factors."""
    edges, factors = element._edges, combinations(element._shape.axes, 2)
    return not any(dot(edges[i], edges[j]) for pair in factors for i, j in product(*pair))


def enclose_measure(element: Element, place: int | None) -> arb:
    return sum((enclose_root(s) * c for c, s in element._measure_of(place)), arb(0))


def enclose_crude_constant(element: Element) -> arb:
    """K with ‖v‖² on T and ∂T together at most K ‖∇v‖², if v has mean 0 on T or on some facets."""
    places = [None, *range(len(element.facets))]
    measure = sum(enclose_measure(element, place) for place in places)
    return 4 * _enclose_shift_of_means(element, places) * measure


def enclose_a_priori(space: Space, places: Iterable[int | None]) -> arb:
    """An upper bound on sup ‖v‖²_X / ‖∇v‖², for X on the places and a space without constants."""
    element = space.element
    zero_means = [*space.mean_places, *((facet,) for facet in space.zero_on)]
    shifts = (_enclose_shift_of_means(element, facets or ()) for facets in zero_means)
    mean = min(shift.upper() for shift in shifts).sqrt()
    norms = (
        enclose_projection_error(element, 0, k).sqrt() + enclose_measure(element, k).sqrt() * mean
        for k in places
    )
    return sum((norm * norm for norm in norms), arb(0))


def _enclose_shift_of_means(element: Element, places: Iterable[int | None]) -> arb:
    """κ², such that the mean of v on each of the places is within κ ‖∇v‖ of that on T."""
    square = arb(0)
    for k in places:
        square = square.max(enclose_projection_error(element, 0, k) / enclose_measure(element, k))
    return square
