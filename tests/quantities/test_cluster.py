"""A Dask cluster that breaks, or runs another version, gives one message and keeps what is done."""

import json
import signal
import subprocess
import sys
import time

import pytest

from exactsat.errors import WorkStopped
from exactsat.io.store import Store
from exactsat.quantities.cluster import dask_executor
from exactsat.quantities.workers import run_tasks
from tests.quantities.test_sweep import SWEEP, stored_lines, wait_until

pytestmark = pytest.mark.slow

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
WORKER = """
import exactsat
from distributed.cli.dask_worker import main
exactsat.__version__ += {suffix!r}
main()
"""


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes, self.store = folder, [], folder / "cells.jsonl"
        notice = folder / "scheduler.json"
        options = ["--port", "0", "--scheduler-file", notice, *LOCAL]
        self.scheduler = self.start("-m", "distributed.cli.dask_scheduler", *options)
        wait_until(lambda: notice.exists() and notice.read_text().rstrip().endswith("\n}"))
        self.address = json.loads(notice.read_text())["address"]

    def start(self, *arguments, stderr=subprocess.DEVNULL):
        command = [sys.executable, *arguments]
        self.processes.append(subprocess.Popen(command, stderr=stderr, cwd=self.folder, text=True))
        return self.processes[-1]

    def start_worker(self, suffix=""):
        options = [self.address, "--no-nanny", "--nthreads", "1", *LOCAL]
        return self.start("-c", WORKER.format(suffix=suffix), *options)

    def start_sweep(self):
        options = ["--digits", "150", "--store", self.store, "--scheduler", self.address]
        return self.start(*SWEEP[1:], *options, stderr=subprocess.PIPE)


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.communicate()


def only_message(sweep):
    errors = sweep.stderr.read()
    assert sweep.wait() == 2 and errors.count("\n") == 1, errors
    return errors


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGTERM])
def test_a_lost_scheduler(cluster, stop):
    cluster.start_worker()
    sweep = cluster.start_sweep()
    wait_until(lambda: stored_lines(cluster.store) >= 2)
    cluster.scheduler.send_signal(stop)
    message = only_message(sweep)
    assert "lost the Dask scheduler" in message
    assert f"cells ({len(Store(cluster.store).known)}) are kept" in message


def test_a_worker_of_another_version_is_refused_before_any_work(cluster):
    cluster.start_worker(".other")
    assert ".other, but this is version" in only_message(cluster.start_sweep())
    assert not cluster.store.exists()


def test_so_is_one_that_joins_late(cluster):
    first = cluster.start_worker()
    sweep = cluster.start_sweep()
    wait_until(lambda: stored_lines(cluster.store) >= 2)
    first.kill()
    cluster.start_worker(".other")
    assert ".other, but this is version" in only_message(sweep)
    assert 2 <= len(Store(cluster.store).known) < 30


def test_a_long_task_is_awaited_and_a_frozen_scheduler_is_not(cluster, monkeypatch):
    cluster.start_worker()
    with dask_executor(cluster.address) as executor:
        monkeypatch.setattr("exactsat.quantities.cluster._POLL_SECONDS", 0.1)
        monkeypatch.setattr("exactsat.quantities.cluster.PATIENCE_SECONDS", 3)
        results = run_tasks(time.sleep, [0.5, 0.6], "naps", 1, executor)
        assert next(results)[1] is None
        cluster.scheduler.send_signal(signal.SIGSTOP)
        with pytest.raises(WorkStopped, match="lost the Dask scheduler"):
            next(results)
