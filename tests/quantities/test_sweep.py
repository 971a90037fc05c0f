"""Grids, workers and the store."""

import json
import os
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import exactsat
from exactsat.io.store import Store
from exactsat.quantities.sweep import prove_all
from exactsat.quantities.workers import run_tasks
from exactsat.saturation.cell import Cell, read_cell
from exactsat.saturation.presets import read_grid
from tests.marks import slow

CELLS = [read_cell("A2", 2, 4), read_cell("A5", 7, 8), read_cell("B(e2,e4)", 2, 5, 9, "1/3")]
SAMPLE = Path(__file__).parents[1] / "samples" / "store-v1.jsonl"
SWEEP = [sys.executable, "-m", "exactsat", "table", "-p", "8-16:4", "-q", "2p", "--format", "json"]


@pytest.fixture
def computed(monkeypatch):
    """The cells that are really computed, as they come."""
    cells, honest = [], Cell.enclose
    monkeypatch.setattr(Cell, "enclose", lambda c, *d: cells.append(c) or honest(c, *d))
    return cells


def fields(results):
    return {cell: result.to_dict() for cell, result in results.items()}


def stored_lines(path):
    return path.read_bytes().count(b"}\n") if path.exists() else 0


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("the condition never held")


@pytest.mark.parametrize(("preset", "count"), [("paper", 176), ("full", 224)])
def test_presets(preset, count):
    assert sum(map(len, read_grid(preset).cells)) == count


@pytest.mark.parametrize(
    "bad",
    [{"p": "9-3"}, {"p": ""}, {"p": "1-2000"}, {"p": range(10**9)}, {"q": "1 6"}, {"r": "q-1"}],
)
def test_bad_grids(bad):
    with pytest.raises(exactsat.InputError):
        read_grid(**bad)


def test_every_way_of_running_gives_the_same_cells():
    alone = fields(prove_all(CELLS, 20, jobs=1))
    assert fields(prove_all(CELLS, 20, jobs=2)) == alone
    with ThreadPoolExecutor(3) as executor:
        assert fields(prove_all(CELLS, 20, executor=executor)) == alone


def test_a_dead_worker_is_reported():
    with pytest.raises(exactsat.InputError, match="worker process died"):
        list(run_tasks(os._exit, [1, 2], "tasks", jobs=2))


def test_rerun_computes_only_what_is_missing_or_too_short(tmp_path, computed):
    path = tmp_path / "cells.jsonl"
    first = fields(prove_all(CELLS[:2], 10, store=Store(path)))
    computed.clear()
    assert fields(prove_all(CELLS[:2], 10, store=Store(path))) == first
    assert str(prove_all(CELLS, 3, store=Store(path))[CELLS[0]]) == str(
        exactsat.certify("A2", 2, 4, digits=3)
    )
    assert computed == CELLS[2:]
    prove_all(CELLS, 40, store=Store(path))
    assert set(computed[1:]) == {CELLS[0], CELLS[2]}  # Infinity has every number of digits.


@pytest.mark.filterwarnings("ignore:.*damaged line")
def test_a_store_torn_at_any_byte_keeps_its_whole_lines(tmp_path):
    path, whole = tmp_path / "cells.jsonl", SAMPLE.read_bytes()
    extra = exactsat.certify("C", 1, 2, digits=5)
    for length in range(0, len(whole), 7):
        path.write_bytes(whole[:length])
        Store(path).add(read_cell(extra.problem, extra.p, extra.q), extra)
        assert len(Store(path).known) == whole[:length].count(b"}") + 1


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode() + b"\0" * 50,
    ],
)
def test_sample_of_version_1_opens_whole(tmp_path, computed, resave):
    path = tmp_path / "cells.jsonl"
    path.write_bytes(resave(SAMPLE.read_text()))
    results = prove_all([*CELLS, read_cell("C", 1, 2)], 12, store=Store(path))
    assert len(computed) == 1 and len(Store(path).known) == 4
    assert str(results[CELLS[0]]) == str(exactsat.exact("A2", 2, 4, digits=12))
    assert results[CELLS[1]].smallest_finite_q == 9


def test_an_altered_line_is_computed_again(tmp_path, computed):
    path = tmp_path / "cells.jsonl"
    path.write_text(SAMPLE.read_text().replace('"1.0', '"1.9'))
    with pytest.warns(UserWarning, match="2 damaged lines of 3"):
        prove_all(CELLS, 12, store=Store(path))
    assert set(computed) == {CELLS[0], CELLS[2]}


@pytest.mark.parametrize("text", ["my notes\n", '{"format": "exactsat-store", "version": 2}\n'])
def test_foreign_files_are_refused_untouched(tmp_path, text):
    path = tmp_path / "other"
    path.write_text(text)
    with pytest.raises(exactsat.InputError):
        prove_all(CELLS, 5, store=Store(path))
    assert path.read_text() == text


@pytest.mark.parametrize("stop", [signal.SIGKILL, slow(signal.SIGINT)])
def test_a_killed_sweep_goes_on_from_its_store(tmp_path, computed, stop):
    path = tmp_path / "cells.jsonl"
    command = [*SWEEP, "--digits", "400", "--store", path, "--jobs", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        wait_until(lambda: stored_lines(path) >= 3)
        os.killpg(process.pid, stop)
        assert b"Traceback" not in process.stderr.read()
    finished = len(Store(path).known)
    assert len(exactsat.table(p="8-16:4", q="2p", store=path, jobs=1)) == 30
    assert 3 <= finished == 30 - len(computed) < 30


@pytest.mark.filterwarnings("ignore:.*damaged line")
@pytest.mark.slow
def test_a_full_disk_spoils_neither_store_nor_output(tmp_path):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    path, output = tmp_path / "cells.jsonl", tmp_path / "table.json"
    output.write_text("good")
    for option in (["--store", path], ["-o", output]):
        command = [*SWEEP, "--jobs", "1", *option]
        done = subprocess.run(command, preexec_fn=small_disk, capture_output=True, text=True)
        assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert len(Store(path).known) == stored_lines(path) >= 3
    assert output.read_text() == "good" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.slow
def test_dask_survives_the_loss_of_a_worker(tmp_path):
    from distributed import LocalCluster

    path = tmp_path / "cells.jsonl"
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, silence_logs=60, **local) as cluster:
        address = cluster.scheduler_address
        start = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        start += ["--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard"]
        start += ["--dashboard-address", "127.0.0.1:0"]
        workers = [subprocess.Popen(start, stderr=subprocess.DEVNULL, cwd=tmp_path) for _ in "ab"]
        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            command = [*SWEEP, "--digits", "60", "--store", path, "--scheduler", address]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
                wait_until(lambda: stored_lines(path) >= 2)
                workers[0].kill()
                assert stored_lines(path) < 30
                cells = json.load(process.stdout)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert process.returncode == 0
    assert cells == [s.to_dict() for s in exactsat.table(p="8-16:4", q="2p", digits=60)]
