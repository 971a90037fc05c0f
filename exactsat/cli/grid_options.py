"""The options that choose a grid of cells and say where to compute it."""

import os
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import click

from exactsat.cli import options
from exactsat.quantities.cluster import dask_executor

grid = options.together(
    options.family,
    click.option(
        "--preset",
        default="paper",
        metavar="paper|full",
        help="The paper's Table 1, or that with one higher degree for each rule.",
    ),
    options.problems,
    click.option(
        "-p", multiple=True, metavar="DEGREES", help="Degrees, such as 4,8,16 or 1-9 or 8-64:8."
    ),
    click.option(
        "-q", multiple=True, metavar="RULE", help="A band, such as 2p or p+4@4,12. Repeat for more."
    ),
    click.option(
        "-r", multiple=True, metavar="RULE", help="Rows, such as 4q or inf@B1,B4. Repeat for more."
    ),
    options.aspect,
    options.digits("5"),
    options.jobs,
    options.store,
    click.option("--scheduler", metavar="ADDRESS", help="Compute on this Dask cluster."),
)


def take_grid(request: dict[str, Any], **defaults: str) -> tuple[Any, list[str]]:
    """The grid, and the options that spell it. The `defaults` are those for coefficients."""
    from exactsat.io.families import COEFFICIENT, spelled_name
    from exactsat.io.tables.table import read_table_grid

    of = request.pop("of") or COEFFICIENT
    given: dict[str, Any] = options.take_parameters(request)
    if spelled_name(of) == COEFFICIENT:
        edges = {
            name: options.only_value(name, given[name]) for name in {"dirichlet"} & given.keys()
        }
        given = defaults | given | edges
    return read_table_grid(of, request.pop("preset"), given)


def files_to_keep(request: Mapping[str, Any]) -> dict[str, str | None]:
    """The store, and every file that a setting may name."""
    settings = (setting.partition("=") for setting in request["settings"])
    files = {f"{name} = {x}, in": x for name, _, x in settings if os.path.isfile(x)}
    return {"the store": request["store"]} | files


def executor_at(scheduler: str | None) -> AbstractContextManager[Executor | None]:
    return nullcontext() if scheduler is None else dask_executor(scheduler)
