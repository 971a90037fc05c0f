"""`P` and `Q`: a new unknown from a space of polynomials."""

from typing import Any, NamedTuple

from flint import fmpq

from exactsat.arithmetic.arguments import read_integer
from exactsat.errors import InputError, quoted
from exactsat.forms.columns import Columns
from exactsat.forms.elements import Element, read_place
from exactsat.forms.fields import Field, Term, Unknown
from exactsat.forms.spaces import Orders, Space

MAX_DEGREE = 400
MAX_COMPONENTS = 9
MAX_DIMENSION = 60_000


class _Component(NamedTuple):
    unknown: Unknown
    number: int

    def coefficients(self, orders: Orders) -> Columns:
        space, later = self.unknown.space, self.unknown.count - self.number - 1
        return (
            [{}] * (self.number * space.size)
            + space.coefficients(orders)
            + [{}] * (later * space.size)
        )


def P(
    element: Element,
    p: int,
    *,
    components: int | None = None,
    zero_on: Any = None,
    mean_zero_on: Any = None,
) -> Field:
    """A new unknown of total degree at most p: a scalar, or a vector of so many `components`.

    Each component vanishes on the facets `zero_on`, and has integral 0 over the place
    `mean_zero_on`; that is one condition, also for several facets.
    """
    return _unknown("P", element, p, components, zero_on, mean_zero_on)


def Q(
    element: Element,
    p: int,
    *,
    components: int | None = None,
    zero_on: Any = None,
    mean_zero_on: Any = None,
) -> Field:
    """As `P`, on a box, with degree at most p in each variable."""
    return _unknown("Q", element, p, components, zero_on, mean_zero_on)


def _unknown(
    letter: str, element: Element, p: int, components: int | None, zero_on: Any, mean_zero_on: Any
) -> Field:
    if not isinstance(element, Element):
        raise InputError(f"{letter} needs a Simplex or a Box first, not {quoted(element)}")
    if letter == "Q" and element.is_simplex:
        raise InputError("Q needs a Box; on a simplex, use P")
    degree = read_integer(p, "the degree", 0, MAX_DEGREE)
    count = 1 if components is None else read_integer(components, "components", 1, MAX_COMPONENTS)
    is_free = zero_on is None or isinstance(zero_on, list | tuple) and not zero_on
    facets = () if is_free else read_place(zero_on, element, "zero_on")
    if facets is None:
        raise InputError("zero_on takes facets, such as T.boundary; only 0 vanishes on all of T")
    means = [] if mean_zero_on is None else [read_place(mean_zero_on, element, "mean_zero_on")]
    space, name = Space(element, degree, letter == "Q", facets, means), f"{letter}_{degree}"
    if (size := count * space.approx_size) > MAX_DIMENSION:
        raise InputError(f"{name} has {size} dimensions here, past the limit of {MAX_DIMENSION}")
    if space.approx_size <= 1 and not space.size:
        conditions = ["vanishes on those facets"] * bool(facets) + ["has mean zero"] * bool(means)
        raise InputError(
            f"the space is empty: only 0 lies in {name} and {' and '.join(conditions)}; "
            "raise the degree"
        )
    vector = field_of(Unknown(space, count, name))
    return vector[0] if components is None else vector


def field_of(unknown: Unknown) -> Field:
    """The unknown itself, as a vector."""
    parts = tuple({Term(_Component(unknown, number)): fmpq(1)} for number in range(unknown.count))
    return Field(unknown, (unknown.count,), parts)
