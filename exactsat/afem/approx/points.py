"""Values of a solution at points of the domain, in float64."""

from typing import Any

import numpy as np

from exactsat.afem.operators import approx_values
from exactsat.afem.solution import Solution
from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.precision import quiet_floats
from exactsat.errors import InputError, quoted
from exactsat.mesh import Mesh
from exactsat.mesh.element import Point, shown
from exactsat.mesh.lists import has_y_first, in_order


def read_point(given: Any) -> Point:
    """A pair of numbers, or the text `x,y`."""
    parts = given.strip().strip("()").split(",") if isinstance(given, str) else given
    if not hasattr(parts, "__len__") or len(parts) != 2:
        raise InputError(f"a point is two numbers, as in 0.5,1/3, not {quoted(given)}")
    x, y = (read_rational(part, "a point's coordinate") for part in in_order(parts, "a point"))
    return (y, x) if has_y_first(parts) else (x, y)


def element_at(mesh: Mesh, point: Point) -> int:
    """The index of an element whose closure holds the point. InputError if there is none."""
    x, y = point
    for index, element in enumerate(mesh.elements):
        if element.x0 <= x <= element.x1 and element.y0 <= y <= element.y1:
            return index
    place = ", ".join(shown(value) if abs(value) < 1e300 else "a huge number" for value in point)
    raise InputError(f"the point ({place}) lies outside the domain")


def approx_value_at(solution: Solution, point: Point) -> float:
    element = solution.mesh.elements[index := element_at(solution.mesh, point)]
    s = 2 * (point[0] - element.x0) / element.width - 1
    t = 2 * (point[1] - element.y0) / element.height - 1
    return float(solution.approx_on_element(index, [float(s)], [float(t)])[0, 0])


@quiet_floats()
def approx_values_at(solution: Solution, x: Any, y: Any) -> np.ndarray:
    """At the points (x, y) of two arrays that broadcast. NaN outside the domain."""
    xs, ys = _read_coordinates(x, "x"), _read_coordinates(y, "y")
    try:
        xs, ys = np.broadcast_arrays(xs, ys)
    except ValueError:
        raise InputError(
            f"x and y have the shapes {xs.shape} and {ys.shape}, which differ"
        ) from None
    values = np.full(xs.shape, np.nan)
    for element, legendre in zip(solution.mesh.elements, solution._legendre, strict=True):
        x0, y0, x1, y1 = map(float, element[:4])
        if (inside := (x0 <= xs) & (xs <= x1) & (y0 <= ys) & (ys <= y1)).any():
            shares = (
                (xs[inside] - x0) / float(element.width),
                (ys[inside] - y0) / float(element.height),
            )
            in_x, in_y = (
                approx_values(2 * share.clip(0, 1) - 1, len(legendre)) for share in shares
            )
            values[inside] = (in_x @ legendre * in_y).sum(axis=1)
    return values


def _read_coordinates(given: Any, name: str) -> np.ndarray:
    if getattr(given, "dtype", None) == np.float64:
        return np.asarray(given)
    entries = np.asarray(given, dtype=object)
    floats = [float(read_rational(entry, f"an entry of {name}")) for entry in entries.flat]
    return np.reshape(floats, entries.shape)
