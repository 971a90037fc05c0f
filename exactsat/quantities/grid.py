"""The members of a family for every choice from some lists of parameters."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from exactsat.arithmetic.lists import list_items, read_whole_numbers
from exactsat.errors import InputError, quoted
from exactsat.quantities.family import Parameter, Quantity

MAX_CELLS = 20_000
_LARGEST_NUMBER = 10**9

Opener = Callable[[Parameter, Any], Any]  # From what a user gives to what `Quantity.read` takes.


@dataclass(frozen=True)
class Product:
    """`quantities` run through the `axes` as nested loops do, the first one outermost.

    With several families, of which `family` is the first, their names are the axis "of".
    """

    family: type[Quantity]
    axes: Mapping[str, tuple[Any, ...]]
    quantities: tuple[Quantity, ...]

    def choices(self) -> Iterator[dict[str, Any]]:
        """The values of the axes for each of the quantities."""
        return _choices(self.axes)


def _choices(axes: Mapping[str, tuple[Any, ...]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))


def read_product(family: type[Quantity], given: Mapping[str, Any], opener: Opener) -> Product:
    require_parameters(family, given)
    axes = {}
    for name, parameter in family.parameters.items():
        if given.get(name) is not None:
            listed = values_of(given[name], name, parameter)
            axes[name] = tuple(opener(parameter, value) for value in listed)
        elif parameter.all_by_default:
            axes[name] = tuple(parameter.choices())
    require_few(math.prod(map(len, axes.values())))
    return Product(family, axes, tuple(read_member(family, choice) for choice in _choices(axes)))


def joined_products(products: Sequence[Product]) -> Product:
    """The same grid for each of some families, as one."""
    first, *others = products
    if not others:
        return first
    for other in others:
        if _without_optional(other.family) != _without_optional(first.family):
            raise InputError(
                f"{first.family.name} and {other.family.name} take other parameters; "
                "make two tables"
            )
    require_few(len(products) * len(first.quantities))
    axes = {"of": tuple(x.family.name for x in products), **first.axes}
    return Product(first.family, axes, tuple(x for product in products for x in product.quantities))


def _without_optional(family: type[Quantity]) -> dict[str, Parameter]:
    """One that may be left out is no axis, unless it is given, and then every family has it."""
    return {name: x for name, x in family.parameters.items() if x.default != ""}


def read_member(family: type[Quantity], values: Mapping[str, Any]) -> Quantity:
    """With the defaults for what is not given."""
    defaults = {name: parameter.default or None for name, parameter in family.parameters.items()}
    if missing := missing_parameters(family, values):
        raise InputError(f"{family.name} needs {missing[0]}; give it as in --set {missing[0]}=...")
    return family.read(**{**defaults, **values})


def has_parameters(quantity: Quantity, name: str | None, values: Mapping[str, Any]) -> bool:
    """Whether it has these values, in any spelling. `name` is its family or its first name."""
    kinds = {key: parameter.kind for key, parameter in quantity.parameters.items()}
    given = dict(values)
    if name is not None and name != quantity.name:
        key = next((key for key in kinds if kinds[key] == "names"), "of")
        if key in given:
            return False
        given[key] = name
    if given.pop("of", quantity.name) != quantity.name:
        return False
    require_parameters(type(quantity), given)
    files = {key: given.pop(key) for key in list(given) if quantity.parameters[key].content}
    try:
        is_same = read_member(type(quantity), quantity._values() | given) == quantity
    except InputError:
        return False
    return is_same and all(quantity.labels().get(key) == str(x) for key, x in files.items())


def missing_parameters(family: type[Quantity], given: Mapping[str, Any]) -> list[str]:
    required = (name for name, x in family.parameters.items() if x.default is None)
    return [name for name in required if name not in given]


def require_parameters(family: type[Quantity], given: Mapping[str, Any]) -> None:
    for name, value in given.items():
        if name not in family.parameters and value is not None:
            raise InputError(
                f"{family.name} has no parameter {quoted(name)}; it has "
                + ", ".join(family.parameters)
            )


def require_few(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"{cells} cells are past the limit of {MAX_CELLS}")


def values_of(given: Any, name: str, parameter: Parameter) -> list[Any]:
    """The values in a user's list, which only some kinds split at commas."""
    if parameter.kind == "numbers":
        return read_whole_numbers(given, name, -_LARGEST_NUMBER, _LARGEST_NUMBER)
    if parameter.kind in ("rules", "names"):
        return list(dict.fromkeys(map(str, list_items(given, name))))
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return list(given) if is_list and all(map(_is_whole_value, given)) else [given]


def _is_whole_value(item: Any) -> bool:
    """Whether it cannot be a row, a point or a coordinate of something larger."""
    is_flat = isinstance(item, list | tuple | int | float) or getattr(item, "ndim", 2) < 2
    return not is_flat and not hasattr(item, "denominator")
