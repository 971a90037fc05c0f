"""The sizes and scales within which both adaptive loops work."""

from fractions import Fraction
from itertools import pairwise

from exactsat.afem.loads import Load, PolynomialLoad
from exactsat.afem.space import Space
from exactsat.arithmetic.arguments import read_rational
from exactsat.errors import InputError
from exactsat.mesh import Element, Mesh

MAX_DOFS = 300_000
MAX_DEGREE = 64
MAX_SCALE = 10**30


def read_tolerance(tol: float | str | Fraction) -> Fraction:
    if (tolerance := read_rational(tol, "the tolerance")) <= 0:
        raise InputError(f"the tolerance must be positive, not {tol}")
    return tolerance


def require_within_limits(mesh: Mesh, load: Load) -> None:
    if excess := past_the_cap(mesh):
        raise InputError(f"the mesh has {excess}")
    _require_float_range(mesh, load)


def past_the_cap(mesh: Mesh) -> str | None:
    """What the mesh has too much of, for a message; None if it is within the caps."""
    if excess := degree_past_the_cap(max(element.degree for element in mesh.elements)):
        return excess
    if (dofs := max(Space(mesh).size, len(mesh))) > MAX_DOFS:
        return f"{dofs} unknowns or elements, past the cap of {MAX_DOFS}"
    return None


def degree_past_the_cap(degree: int) -> str | None:
    return f"degree {degree}, past the cap of {MAX_DEGREE}" if degree > MAX_DEGREE else None


def _require_float_range(mesh: Mesh, load: Load) -> None:
    """Within these scales, the squares that float64 sums neither overflow nor vanish."""
    xs, ys = mesh._topology.xs, mesh._topology.ys
    box = Element(xs[0], ys[0], xs[-1], ys[-1], 1)
    shortest = min(b - a for values in (xs, ys) for a, b in pairwise(values))
    if (
        not 1 <= max(box.width, box.height) * MAX_SCALE <= MAX_SCALE**2
        or shortest * MAX_SCALE**2 < 1
    ):
        raise InputError(
            "the mesh is past the limit of scales: its size must lie in [1e-30, 1e30], and its "
            "coordinates differ by at least 1e-60; rescale it"
        )
    if isinstance(load, PolynomialLoad):
        entries = load.enclose(box).entries()
        if any(abs(x) > MAX_SCALE**2 for x in entries) or (
            any(not x.is_zero() for x in entries) and all(abs(x) < MAX_SCALE**-2 for x in entries)
        ):
            raise InputError(
                "the load's size on the domain is past the limit [1e-60, 1e60]; rescale it"
            )
