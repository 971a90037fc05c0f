"""Certifying many cells."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

from exactsat.arithmetic.precision import bits_for
from exactsat.errors import Undecided, WorkStopped
from exactsat.io.files.output import PathLike
from exactsat.io.store import Store
from exactsat.messages import forecast
from exactsat.quantities.workers import approx_wait, read_jobs, run_tasks
from exactsat.saturation.cell import Cell
from exactsat.saturation.certify import certify_cell
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.degenerate import degenerate_coefficient
from exactsat.saturation.limits import require_affordable

_SECONDS_WORTH_WORKERS = 2.0


def certify_cells(
    cells: Iterable[Cell],
    digits: int,
    *,
    jobs: int | str | None = None,
    store: PathLike | None = None,
    executor: Executor | None = None,
) -> dict[Cell, Coefficient]:
    """The coefficient of each distinct cell. One that stays undecided has its best enclosure.

    Every cell is checked against the limits before the first one is computed.
    """
    workers = read_jobs(jobs)
    kept = None if store is None else Store(store)
    results, missing, seconds = {}, [], []
    for cell in dict.fromkeys(cells):
        if kept is not None and (stored := kept.find(cell, digits)) is not None:
            results[cell] = stored
            continue
        missing.append(cell)
        if degenerate_coefficient(cell, digits) is None:
            seconds.append(require_affordable(cell, bits_for(digits), digits, executor is None))
    if kept is not None:
        kept.require_room_for(len(missing))
    if jobs is None and sum(seconds) < _SECONDS_WORTH_WORKERS:
        workers = 1
    if executor is None:
        forecast(approx_wait(seconds, workers))
    # Neighbours in this order share their work in one dimension, through each process's caches.
    missing.sort(key=lambda cell: (cell.aspect, cell.p, cell.q, cell.r, cell.problem.y_ends))
    task = partial(_best_effort, digits=digits)
    try:
        for cell, result in run_tasks(task, missing, "cells", workers, executor):
            results[cell] = result
            if kept is not None and result.decided:
                kept.add(result)
    except WorkStopped as stop:
        raise WorkStopped(f"{stop}; {_what_is_kept(results.values(), store)}") from None
    return results


def _what_is_kept(finished: Iterable[Coefficient], store: PathLike | None) -> str:
    if store is None:
        return "with --store, finished cells would be kept for a rerun"
    count = sum(result.decided for result in finished)
    return f"the finished cells ({count}) are kept in {store}, and a rerun goes on from them"


def _best_effort(cell: Cell, digits: int) -> Coefficient:
    try:
        return certify_cell(cell, digits)
    except Undecided as undecided:
        return undecided.best
