"""Remarks on an answer, and the progress of long computations, without knowing who listens.

A remark says what input was mended, assumed or left out.
"""

import sys
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import TypeVar

Listener = Callable[[str], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class Remark(UserWarning):
    """The category of the warnings that exactsat gives."""


def remark(message: str) -> None:
    """Tell the listener, or else warn at the line of the user's own code that called us."""
    if (listener := _listener.get()) is not None:
        listener(message)
    else:
        warnings.warn(message, Remark, stacklevel=_depth_of_user_code())


@contextmanager
def heard_by(listener: Listener) -> Iterator[Listener | None]:
    """Within the block, remarks go to `listener` in place of the one that this yields."""
    before, token = _listener.get(), _listener.set(listener)
    try:
        yield before
    finally:
        _listener.reset(token)


def _depth_of_user_code() -> int:
    passed = (__package__, "numpy", "contextlib")  # The decorators of those two wrap our functions.
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in passed:
        frame, depth = frame.f_back, depth + 1
    return depth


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
