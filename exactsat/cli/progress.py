"""A long run's estimate, and a line of progress that shows after a second and is erased."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from exactsat.cli.exits import say
from exactsat.messages import Stage, forecasts_to, heard_by, remark, watched_by

QUIET_SECONDS = 1.0
TICK_SECONDS = 0.2
SECONDS_WORTH_A_FORECAST = 120


@contextmanager
def showing_progress(label: str) -> Iterator[None]:
    """Say how long the block may take, if that is minutes, and show its stages on a terminal.

    Print results after the block, not in it.
    """
    line, is_said = _ProgressLine(label), False

    def plan(seconds: float) -> None:
        nonlocal is_said
        if seconds >= 5 * QUIET_SECONDS:  # Its first call to FLINT may keep the line from showing.
            line.due = min(line.due, time.monotonic())
        if seconds >= SECONDS_WORTH_A_FORECAST and not is_said:
            is_said = True
            remark(f"this may take about {seconds / 60:,.0f} minutes")

    with forecasts_to(plan), _showing(line):
        yield


@contextmanager
def _showing(line: "_ProgressLine") -> Iterator[None]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    threading.Thread(target=line.tick, daemon=True).start()

    def pass_on(message: str) -> None:
        with line.cleared():
            (listener or say)(message)

    try:
        with watched_by(line.watch), heard_by(pass_on) as listener:
            yield
    finally:
        line.erase()


class _ProgressLine:
    """Drawn by the computation at each step, and by a clock thread between steps.

    Neither is enough alone: some work reports no steps, and the thread can only run between
    calls to FLINT, which hold the interpreter lock.
    """

    def __init__(self, label: str) -> None:
        self.label = label
        self.stages: tuple[Stage, ...] = ()
        self.started = time.monotonic()
        self.due = self.started + QUIET_SECONDS
        self.finished = threading.Event()
        self.drawing = threading.Lock()
        self.bar: Any = None

    def watch(self, stages: tuple[Stage, ...]) -> None:
        self.stages = stages
        self._draw_if_due()

    def tick(self) -> None:
        while not self.finished.wait(TICK_SECONDS / 2):
            self._draw_if_due()

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Keep the line blank while the block writes to the terminal."""
        with self.drawing:
            if self.bar is not None:
                with suppress(OSError):
                    self.bar.clear(nolock=True)
            yield

    def erase(self) -> None:
        self.finished.set()
        with self.drawing, suppress(OSError):
            if self.bar is not None:
                self.bar.close()

    def _draw_if_due(self) -> None:
        # A terminal that went away is no reason to lose the result.
        with self.drawing, suppress(OSError):
            now = time.monotonic()
            if now < self.due or self.finished.is_set():
                return
            self.due = now + TICK_SECONDS
            if self.bar is None:
                self.bar = _open_bar()
            stages, bar = self.stages, self.bar
            counts = [f"{label} {done}/{total}" for label, done, total in stages]
            bar.desc = ", ".join(
                [f"{self.label} {bar.format_interval(now - self.started)}", *counts]
            )
            bar.bar_format = "{desc} |{bar}|" if stages else "{desc}"
            bar.n, bar.total = stages[0][1:] if stages else (0, 1)
            bar.ncols = _width()
            bar.refresh(nolock=True)


def _open_bar() -> Any:
    from tqdm import tqdm

    tqdm.monitor_interval = 0
    tqdm.set_lock(threading.RLock())  # Its default is a semaphore shared between processes.
    # Sizes are given because tqdm draws nothing on a terminal that reports none.
    return tqdm(
        total=1, file=sys.stderr, leave=False, bar_format="{desc}", ncols=_width(), nrows=24
    )


def _width() -> int:
    return min(os.get_terminal_size(sys.stderr.fileno()).columns or 80, 100) - 1
