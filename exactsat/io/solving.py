"""`solve`, for a domain by its name, its file or its mesh."""

import os
from fractions import Fraction
from typing import Any

from exactsat.afem.family import MAX_DIGITS
from exactsat.afem.search import Search
from exactsat.afem.solved import Solved
from exactsat.arithmetic.arguments import read_integer
from exactsat.arithmetic.shown import read_view
from exactsat.errors import InputError, quoted
from exactsat.io.domains import read_domain
from exactsat.io.files.output import PathLike
from exactsat.io.meshes.reading import read_mesh
from exactsat.mesh import Mesh
from exactsat.messages import remark


def solve(
    domain: PathLike | Mesh,
    load: Any = "1",
    *,
    tol: float | str | Fraction = 1e-6,
    digits: int | str | None = None,
    round: str = "nearest",
) -> Solved:
    """Solve -Δu = load with u = 0 on the boundary, to a proven error ‖∇(u - v)‖ <= tol.

    `domain` is "square", "lshape", a file or a Mesh. With `digits`, `energy.value` has that many,
    rounded as `round` says. At a cap, Undecided carries the best proven result.

    >>> solve("square", tol=1e-2, digits=7).energy.value
    '0.03514425'
    """
    return read_search(domain, load, tol, digits, round).run()


def read_search(domain: object, load: Any, tol: Any, digits: object, side: object) -> Search:
    count = None if digits is None else read_integer(digits, "digits", 1, MAX_DIGITS)
    view = read_view(side)
    if count is None and not view.is_plain:
        remark("round has no effect without digits, as intervals are always rounded outward")
    return Search(_mesh_of(domain), load, tol, count, view)


def _mesh_of(domain: object) -> Mesh:
    if isinstance(domain, str):
        return read_domain(domain, needs_cells=False)
    if isinstance(domain, os.PathLike):
        return read_mesh(domain, cut=True)
    if not isinstance(domain, Mesh):
        raise InputError(f"the domain is square, lshape, a path or a Mesh, not {quoted(domain)}")
    return domain
