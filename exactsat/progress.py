"""How long computations report progress, without knowing who is watching."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Stage = tuple[str, int, int]  # label, items done, items in all
Watcher = Callable[[tuple[Stage, ...]], None]

_watcher: ContextVar[tuple[Watcher, list[Stage]] | None] = ContextVar("watcher", default=None)
_planner: ContextVar[Callable[[float], None] | None] = ContextVar("planner", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Within the block, call `watcher` with the running stages, outermost first, at each step."""
    token = _watcher.set((watcher, []))
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def forecasts_to(planner: Callable[[float], None]) -> Iterator[None]:
    """Within the block, call `planner` with the seconds of each `forecast`."""
    token = _planner.set(planner)
    try:
        yield
    finally:
        _planner.reset(token)


def forecast(seconds: float) -> None:
    """Say how long the work that now starts may take. A whole comes before its parts."""
    if (planner := _planner.get()) is not None:
        planner(seconds)


def track(items: Collection[Item], label: str) -> Iterator[Item]:
    """Iterate over `items` as a stage named `label`."""
    watching = _watcher.get()
    if watching is None:
        yield from items
        return
    watcher, stages = watching
    depth = len(stages)
    try:
        for done, item in enumerate(items):
            stages[depth:] = [(label, done, len(items))]
            watcher(tuple(stages))
            yield item
    finally:
        del stages[depth:]
