"""The options that choose a grid of cells and say where to compute it."""

from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import click

from exactsat.cli import options
from exactsat.quantities.cluster import dask_executor

grid = options.together(
    click.option(
        "--preset",
        default="paper",
        metavar="paper|full",
        help="The paper's Table 1, or that with one higher degree for each rule.",
    ),
    click.option("--problems", multiple=True, metavar="NAMES", help="Problems, such as A1,B4."),
    click.option(
        "-p", multiple=True, metavar="DEGREES", help="Degrees, such as 4,8,16 or 1-9 or 8-64:8."
    ),
    click.option(
        "-q", multiple=True, metavar="RULE", help="A band of columns, such as 2p. Repeat for more."
    ),
    click.option(
        "-r", multiple=True, metavar="RULE", help="A row per problem, such as 4q. Repeat for more."
    ),
    options.aspect,
    click.option(
        "--digits", default="5", metavar="N", help="Significant digits, correctly rounded."
    ),
    click.option("--jobs", metavar="N", help="Worker processes.  [default: one for each core]"),
    click.option("--store", metavar="FILE", help="Keep finished cells here, and reuse them."),
    click.option("--scheduler", metavar="ADDRESS", help="Compute on this Dask cluster."),
)


def lists_in(request: Mapping[str, Any]) -> dict[str, Any]:
    """The options that may be repeated, with None for one that is left to the preset."""
    return {name: request[name] or None for name in ("problems", "p", "q", "r")}


def executor_at(scheduler: str | None) -> AbstractContextManager[Executor | None]:
    return nullcontext() if scheduler is None else dask_executor(scheduler)
