"""Running tasks on a Dask cluster, which may break, or run another version of exactsat."""

import logging
import pickle
import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

import exactsat
from exactsat.errors import InputError, WorkStopped, quoted
from exactsat.messages import track

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 60  # For the first worker, and for a scheduler that has gone silent.
_POLL_SECONDS = 2

Task = TypeVar("Task")
Result = TypeVar("Result")


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on the Dask scheduler at `address`, which reruns the tasks of lost workers."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; pip install distributed, or the extra '.[dask]' in a clone"
        ) from None
    with ExitStack() as stack:
        # Dask logs a traceback for each task that a failure touches; our one message says it all.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {quoted(address)}: {error}"
            ) from None
        stack.callback(_close, client)
        _require_workers(client, address)
        yield client.get_executor(pure=False)


def is_dask_executor(executor: Executor | None) -> bool:
    return type(executor).__module__.startswith("distributed.")


def _close(client: Any) -> None:
    with suppress(OSError):  # A lost scheduler does not answer the farewell.
        client.close(timeout=_POLL_SECONDS)


def _require_workers(client: Any, address: str) -> None:
    """Wait for a worker, and refuse before any work if one that is there has another version."""
    with _watching(client, address):
        try:
            client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
        except TimeoutError:
            raise InputError(f"the scheduler at {address} has no workers; start some") from None
        answers = client.run(_versioned_call(), None, None, on_error="ignore")
    for version, _ in answers.values():
        _require_our_version(version, address)


def run_on_dask(
    function: Callable[[Task], Result], tasks: Sequence[Task], label: str, executor: Any
) -> Iterator[tuple[Task, Result]]:
    """`run_tasks` on a cluster. Each task checks its worker's version, as workers join any time."""
    client = executor._client  # Dask's executor has no public way to its client.
    address, call = getattr(client.scheduler, "address", "its address"), _versioned_call()
    futures: dict[Future[Any], Task] = {}
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    try:
        with _watching(client, address):
            for task in tasks:
                future = executor.submit(call, exactsat.__version__, pickle.dumps((function, task)))
                futures[future] = task
                future.add_done_callback(finished.put)
        for _ in track(tasks, label):
            with _watching(client, address):
                future = _next_finished(finished, client)
                version, result = future.result()
            _require_our_version(version, address)
            yield futures[future], result
    finally:
        if client.status == "running":
            for future in futures:
                future.cancel()


def _next_finished(finished: queue.SimpleQueue[Future[Any]], client: Any) -> Future[Any]:
    """Dask leaves some futures pending for ever once its scheduler is gone, so keep asking it."""
    while True:
        with suppress(queue.Empty):
            return finished.get(timeout=_POLL_SECONDS)
        if client.status != "running":
            raise ConnectionError
        client.sync(client.scheduler.echo, callback_timeout=PATIENCE_SECONDS)


@contextmanager
def _watching(client: Any, address: str) -> Iterator[None]:
    """Turn the many ways in which Dask reports a broken cluster into one message."""
    from distributed import KilledWorker

    try:
        yield
    except InputError:
        raise
    except KilledWorker:
        raise WorkStopped(
            f"the workers at {address} keep dying on one task, perhaps for lack of memory"
        ) from None
    except ModuleNotFoundError as error:
        raise WorkStopped(f"the workers at {address} cannot run exactsat: {error}") from None
    except Exception as error:
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        raise WorkStopped(f"lost the Dask scheduler at {address}") from None


def _versioned_call() -> Callable[[str | None, Any], tuple[str | None, Any]]:
    """A function for workers: their version and, only if it is the one wanted, a call's result.

    It is local so that Dask sends its code, which a worker of another version may not have. For
    the same reason the call stays pickled until the versions agree.
    """

    def call(wanted: str | None, pickled_call: Any) -> tuple[str | None, Any]:
        try:
            from exactsat import __version__
        except ImportError:
            return None, None
        if __version__ != wanted:
            return __version__, None
        function, task = pickle.loads(pickled_call)
        return __version__, function(task)

    return call


def _require_our_version(version: str | None, address: str) -> None:
    if version != exactsat.__version__:
        found = "no exactsat" if version is None else f"exactsat version {version}"
        raise WorkStopped(
            f"a worker at {address} has {found}, but this is version {exactsat.__version__}; "
            "install the same on every worker"
        )
