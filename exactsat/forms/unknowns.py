"""`P`, `Q` and `H1`: a new unknown from a space of functions."""

from itertools import islice
from typing import Any, NamedTuple

from flint import fmpq

from exactsat.arithmetic.arguments import read_integer
from exactsat.arithmetic.lists import is_single
from exactsat.arithmetic.radicals import Radical
from exactsat.errors import InputError, quoted
from exactsat.forms.columns import Columns
from exactsat.forms.elements import Element, Place, listed, read_numbers, read_place
from exactsat.forms.fields import Field, Term, Unknown
from exactsat.forms.geometry import difference, dot
from exactsat.forms.shapes import Orders
from exactsat.forms.spaces import Space

MAX_DEGREE = 400
MAX_COMPONENTS = 9
MAX_DIMENSION = 60_000
_MOST = 200  # Points with zero values.
NOT_COVERED = (
    "over H1, only norm(v, place) / norm(grad(v)), its square and their reciprocals have bounds "
    "from both sides, for the element or some facets as the place; other ratios need P or Q"
)


class _Component(NamedTuple):
    unknown: Unknown
    number: int

    def coefficients(self, orders: Orders) -> Columns:
        space, later = self.unknown.space, self.unknown.count - self.number - 1
        zeros: Columns = [{}] * space.size
        return zeros * self.number + space.coefficients(orders) + zeros * later


def P(
    element: Element,
    p: int,
    *,
    components: int | None = None,
    zero_on: Any = None,
    mean_zero_on: Any = None,
    mean_zero_on_each: Any = None,
    zero_at: Any = None,
) -> Field:
    """A new unknown of total degree at most p: a scalar, or a vector of so many `components`.

    Each component vanishes on the facets `zero_on`, and has integral 0 over the place
    `mean_zero_on`; that is one condition, also for several facets. `mean_zero_on_each` is one
    condition for each of some facets, and `zero_at` one for each of some points.
    """
    return _unknown("P", element, p, components, zero_at, zero_on, mean_zero_on, mean_zero_on_each)


def Q(
    element: Element,
    p: int,
    *,
    components: int | None = None,
    zero_on: Any = None,
    mean_zero_on: Any = None,
    mean_zero_on_each: Any = None,
    zero_at: Any = None,
) -> Field:
    """A new unknown of degree at most p in each variable of a box, or in each factor of a prism.

    Its conditions are those of `P`.
    """
    return _unknown("Q", element, p, components, zero_at, zero_on, mean_zero_on, mean_zero_on_each)


def H1(
    element: Element,
    *,
    zero_on: Any = None,
    mean_zero_on: Any = None,
    mean_zero_on_each: Any = None,
    **others: Any,
) -> Field:
    """A new scalar unknown from all of H¹, with the conditions of `P`.

    Its ratios are norm(v, place) over norm(grad(v)), their squares, and the reciprocals.
    """
    if "zero_at" in others:
        raise InputError("H1 takes no zero_at: in general its functions have no values at points")
    if others:
        raise InputError(
            f"H1 takes zero_on, mean_zero_on and mean_zero_on_each, not {[*others][0]}"
        )
    conditions = _read_conditions("H1", element, zero_on, mean_zero_on, mean_zero_on_each)
    return field_of(Unknown(SobolevSpace(element, 0, True, *conditions), 1, "H1"))[0]


class SobolevSpace(Space):
    """H¹ with these conditions. Only `up_to` makes sense of its degree."""

    def up_to(self, degree: int) -> Space:
        return Space(self.element, degree, True, self.zero_on, self.mean_places)

    def coefficients(self, orders: Orders) -> Columns:
        raise InputError(NOT_COVERED)

    @property
    def approx_size(self) -> int:
        raise InputError(NOT_COVERED)


def _read_conditions(
    letter: str, element: Element, zero_on: Any, mean_zero_on: Any, on_each: Any
) -> tuple[tuple[int, ...], list[Place]]:
    """The facets with zero values, and the places with zero means."""
    if not isinstance(element, Element):
        raise InputError(f"{letter} needs a Simplex or a Box first, not {quoted(element)}")
    facets = () if _is_nothing(zero_on) else read_place(zero_on, element, "zero_on")
    if facets is None:
        raise InputError("zero_on takes facets, such as T.boundary; only 0 vanishes on all of T")
    each = () if _is_nothing(on_each) else read_place(on_each, element, "mean_zero_on_each")
    if each is None:
        raise InputError("mean_zero_on_each takes facets, such as T.boundary")
    means = [] if mean_zero_on is None else [read_place(mean_zero_on, element, "mean_zero_on")]
    return facets, [*means, *((facet,) for facet in each)]


def _is_nothing(given: Any) -> bool:
    return given is None or isinstance(given, list | tuple) and not given


def _read_points(given: Any, element: Element) -> list[list[fmpq]]:
    """In reference coordinates."""
    if given is None:
        return []
    if is_single(given):
        raise InputError(f"zero_at takes a list of points, such as T.vertices, not {quoted(given)}")
    points = [read_numbers(x, "a point") for x in islice(given, _MOST + 1)]
    if len(points) > _MOST or any(len(point) != element.dimension for point in points):
        raise InputError(f"zero_at takes up to {_MOST} points of {element.dimension} coordinates")
    offsets = (difference(point, element.vertices[0]) for point in points)
    found = [[dot(gradient, offset) for gradient in element._gradients] for offset in offsets]
    for point, x in zip(points, found, strict=True):
        if min(x) < 0 or any(sum(x[k] for k in axes) > 1 for axes in element._shape.axes):
            raise InputError(f"the point {listed([point])} of zero_at lies outside {element}")
        if any(isinstance(weight, Radical) for weight in x):
            raise InputError(f"{listed([point])} is no rational combination of the vertices")
    return found


def _unknown(
    letter: str, element: Element, p: int, components: int | None, zero_at: Any, *conditions: Any
) -> Field:
    facets, means = _read_conditions(letter, element, *conditions)
    if letter == "Q" and element.is_simplex:
        raise InputError("Q needs a Box; on a simplex, use P")
    degree = read_integer(p, "the degree", 0, MAX_DEGREE)
    count = 1 if components is None else read_integer(components, "components", 1, MAX_COMPONENTS)
    points = _read_points(zero_at, element)
    space, name = Space(element, degree, letter == "Q", facets, means, points), f"{letter}_{degree}"
    if (size := count * space.approx_size) > MAX_DIMENSION:
        raise InputError(f"{name} has {size} dimensions here, past the limit of {MAX_DIMENSION}")
    if space.approx_size <= len(means) + len(points) and not space.size:
        words = ["vanishes on those facets"] * bool(facets) + ["has mean zero"] * bool(means)
        words += ["vanishes at those points"] * bool(points)
        raise InputError(
            f"the space is empty: only 0 lies in {name} and {' and '.join(words)}; raise the degree"
        )
    vector = field_of(Unknown(space, count, name))
    return vector[0] if components is None else vector


def field_of(unknown: Unknown) -> Field:
    """The unknown itself, as a vector."""
    parts = tuple({Term(_Component(unknown, number)): fmpq(1)} for number in range(unknown.count))
    return Field(unknown, (unknown.count,), parts)
