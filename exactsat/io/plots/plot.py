"""`plot`: the picture of a table, for coefficients or any other family."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING, Any

from exactsat.errors import InputError, quoted
from exactsat.io.files.output import PathLike
from exactsat.io.plots.choices import Choices, read_choices
from exactsat.io.plots.coefficients import draw_curves
from exactsat.io.plots.curves import prove_curves
from exactsat.io.plots.families import draw_family
from exactsat.io.plots.figures import require_drawable
from exactsat.io.plots.points import point_prover
from exactsat.io.store import open_store
from exactsat.io.tables.table import Table
from exactsat.quantities.family import Prover
from exactsat.quantities.grid import Product
from exactsat.quantities.sweep import prove_all

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    table: Table,
    path: PathLike | None = None,
    *,
    names: str | None = None,
    excess: bool = False,
    convergence: bool = True,
    width: str | float | None = None,
    squared: bool | None = None,
    jobs: int | str | None = None,
    store: PathLike | None = None,
    executor: Executor | None = None,
) -> Figure:
    """Draw a table. `path` ends in .png, .pdf or .svg.

    For coefficients, the upper panels show S against p for each rule for q, at the table's highest
    r that all its problems have, and the lower ones S(p, q, ∞) - S(p, q, r) against r. For another
    family, the first number that varies is the abscissa. What the picture needs beyond the table
    (the limit, more r, more digits) is proven here, with `jobs`, `store` and `executor` as in
    `exactsat.table`. The other keywords are the command's options; `squared` follows the table.
    """
    if not isinstance(table, Table):
        raise InputError(f"plot takes the result of exactsat.table, not {quoted(table)}")
    require_drawable(path)
    squared = table._view.squared if squared is None else squared
    choices = read_choices(names, excess, convergence, width, squared)
    prove = partial(prove_all, jobs=jobs, store=open_store(store), executor=executor)
    return draw_grid(table.grid, table._results(), prove, choices, path)[0]


def draw_grid(
    grid: Any, known: Any, prove: Prover, choices: Choices, path: PathLike | None, digits: int = 0
) -> tuple[Figure, int]:
    """The figure, and how many of its points are unresolved even at these `digits`."""
    points = point_prover(prove, known, choices.squared)
    if isinstance(grid, Product):
        return draw_family(grid, points, choices, path), 0
    curves = prove_curves(grid, points, choices.convergence, digits)
    return draw_curves(curves, choices, path), curves.unresolved
