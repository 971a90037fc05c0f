"""Enclosing many quantities, and narrowing them until a question is settled."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, Protocol

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, WorkStopped, quoted
from exactsat.messages import forecast
from exactsat.quantities.family import Member, Prover, Quantity
from exactsat.quantities.workers import approx_wait, read_jobs, run_tasks

_SECONDS_WORTH_WORKERS = 2.0


class Keeper(Protocol):
    """A store of results."""

    path: Any

    def find(self, quantity: Quantity, digits: int) -> Enclosure | None: ...

    def add(self, quantity: Quantity, result: Enclosure) -> None: ...

    def require_room_for(self, count: int) -> None: ...


def prove_all(
    quantities: Iterable[Member],
    digits: int,
    *,
    jobs: int | str | None = None,
    store: Keeper | None = None,
    executor: Executor | None = None,
) -> dict[Member, Any]:
    """The result of each distinct quantity. One that stays undecided has its best enclosure.

    Every quantity is checked against the limits before the first one is computed.
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"the executor must be an Executor, not {quoted(executor)}")
    wanted = list(dict.fromkeys(quantities))
    workers = 1 if jobs is None and len(wanted) == 1 else read_jobs(jobs)
    kept = {} if store is None else {x: store.find(x, digits) for x in wanted}
    results = {x: result for x, result in kept.items() if result is not None}
    seconds = {x: x.approx_seconds(digits, executor is None) for x in wanted if x not in results}
    if store is not None:
        store.require_room_for(len(seconds))
    if jobs is None and sum(seconds.values()) < _SECONDS_WORTH_WORKERS:
        workers = 1
    batches = _batches(seconds)
    if executor is None:
        forecast(_approx_wait(batches, seconds, digits, workers))
    task = partial(_enclose_batch, digits=digits)
    try:
        for batch, found in run_tasks(task, batches, "cells", workers, executor):
            for quantity, result in zip(batch, found, strict=True):
                results[quantity] = result
                if store is not None and result.decided:
                    store.add(quantity, result)
    except WorkStopped as stop:
        raise WorkStopped(f"{stop}; {_what_is_kept(results.values(), store)}") from None
    return results


def narrow(
    results: dict[Member, Any],
    unsettled: Callable[[], Iterable[Member]],
    levels: Iterable[int],
    prove: Prover | None = None,
) -> None:
    """At each level of digits in turn, enclose anew in `results` what is still `unsettled`."""
    for digits in levels:
        if not (still := list(unsettled())):
            return
        if coarse := [x for x in still if x not in results or results[x].digits < digits]:
            results |= (prove or partial(prove_all, jobs=1))(coarse, digits)


def _batches(seconds: Mapping[Member, float]) -> list[tuple[Member, ...]]:
    batches: dict[Hashable, list[Member]] = defaultdict(list)
    for quantity in sorted(seconds, key=lambda x: (x.name, x.rank(seconds[x]))):
        batches[quantity.batch()].append(quantity)
    return list(map(tuple, batches.values()))


def _approx_wait(
    batches: Sequence[tuple[Member, ...]], seconds: Mapping[Member, float], digits: int, jobs: int
) -> float:
    shared = {x: min(x.shared_seconds(digits), seconds[x]) for x in seconds}
    own = [sum(seconds[x] - shared[x] for x in batch) for batch in batches]
    return max(shared.values(), default=0) + approx_wait(own, jobs)


def _enclose_batch(batch: tuple[Quantity, ...], digits: int) -> list[Enclosure]:
    return batch[0].enclose_batch(batch, digits)


def _what_is_kept(finished: Iterable[Enclosure], store: Keeper | None) -> str:
    if store is None:
        return "with --store, finished cells would be kept for a rerun"
    count = sum(result.decided for result in finished)
    return f"the finished cells ({count}) are kept in {store.path}, and a rerun goes on from them"
