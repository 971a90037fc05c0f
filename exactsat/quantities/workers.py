"""Running independent tasks in this process, on local worker processes, or on an executor."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import ExitStack, contextmanager

from exactsat.arithmetic.arguments import read_integer
from exactsat.errors import WorkStopped
from exactsat.messages import track
from exactsat.quantities.cluster import Result, Task, is_dask_executor, run_on_dask

MAX_JOBS = 1024


def read_jobs(jobs: int | str | None) -> int:
    """The number of worker processes: by default, the cores that this process may use.

    It is 1 in a daemon, such as a worker of a `multiprocessing.Pool`, which may start none.
    """
    wanted = None if jobs is None else read_integer(jobs, "jobs", 1, MAX_JOBS)
    if multiprocessing.current_process().daemon:
        return 1
    if wanted is not None:
        return wanted
    from loky import cpu_count

    return int(cpu_count())


def approx_wait(seconds: Collection[float], jobs: int) -> float:
    """How long `jobs` workers take over tasks of these lengths."""
    return max([sum(seconds) / jobs, *seconds])


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    label: str,
    jobs: int,
    executor: Executor | None = None,
) -> Iterator[tuple[Task, Result]]:
    """Each task with its result, as they finish. They start in the order given.

    An `executor` takes the place of the `jobs` local processes, and is left running.
    """
    if executor is None and min(jobs, len(tasks)) <= 1:
        yield from ((task, function(task)) for task in track(tasks, label))
        return
    if is_dask_executor(executor):
        yield from run_on_dask(function, tasks, label, executor)
        return
    with ExitStack() as stack:
        pool = executor or stack.enter_context(_local_pool(min(jobs, len(tasks))))
        futures = {pool.submit(function, task): task for task in tasks}
        if executor is not None:
            stack.callback(lambda: [future.cancel() for future in futures])
        finished = as_completed(futures)
        try:
            for _ in track(tasks, label):
                future = next(finished)
                yield futures[future], future.result()
        except BrokenExecutor:
            raise WorkStopped(
                "a worker process died, perhaps for lack of memory; try fewer --jobs"
            ) from None


@contextmanager
def _local_pool(jobs: int) -> Iterator[Executor]:
    # Unlike the standard pool, loky's neither forks nor runs the user's script again.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        jobs, initializer=_serve, initargs=(os.getpid(),), env={"OPENBLAS_NUM_THREADS": "1"}
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=exit_with_parent, daemon=True).start()
