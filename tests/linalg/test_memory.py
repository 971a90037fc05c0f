"""Refusals under a cap on memory."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

import exactsat
from exactsat import afem
from exactsat.linalg import limits, memory
from exactsat.linalg.approx.sparse_lu import approx_symmetric_lu
from exactsat.saturation.cell import read_cell
from exactsat.saturation.limits import require_affordable

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the caps")

CALLS = {
    "certify": lambda: exactsat.certify("A2", 60, 120),
    "table": lambda: exactsat.table(p=60, q="2p"),
    "min_q": lambda: exactsat.min_q(60, 1.05),
    "exact": lambda: exactsat.exact("A2", 2, 10, 20),
    "constant": lambda: exactsat.constant("trace", "triangle", 20),
    "patches": lambda: exactsat.certify_patches(2, 8),
    "dense": lambda: exactsat.eig(np.eye(60).tolist()),
    "sparse": lambda: exactsat.eig(sparse.diags([1.0, 2.0, 1.0], [-1, 0, 1], (20000, 20000))),
}


@pytest.mark.parametrize("name", CALLS)
def test_each_kind_of_work_is_refused_without_the_memory(monkeypatch, name):
    monkeypatch.setattr(limits, "approx_free_memory", lambda: 1e6)
    with pytest.raises(exactsat.InputError, match="MB of memory, but the cap .* leaves 1 MB"):
        CALLS[name]()


def test_work_for_another_machine_does_not_need_our_memory(monkeypatch):
    monkeypatch.setattr(limits, "approx_free_memory", lambda: 0)
    assert require_affordable(read_cell("A2", 60, 120), 100, 30, is_local=False) > 0


@linux_only
@pytest.mark.parametrize("cap", ["-v", "-d"])
def test_ulimit_gives_a_refusal_and_no_abort(cap):
    def capped(degree):
        line = (
            f'ulimit {cap} 400000; "$0" -m exactsat constant trace --element triangle -p {degree}'
        )
        return subprocess.run(["sh", "-c", line, sys.executable], capture_output=True, text=True)

    assert "MB of memory" in capped(61).stderr
    assert capped(4).returncode == 0


@linux_only
@pytest.mark.parametrize(
    ("membership", "files", "free"),
    [
        (
            "0::/a/b",
            {"a/b/memory.max": "max", "a/memory.max": "900", "a/memory.stat": "anon 200"},
            700,
        ),
        ("0::/a", {"a/memory.max": "max"}, math.inf),
        (
            "5:cpu:/\n4:memory:/hidden",
            {"memory/memory.limit_in_bytes": "500", "memory/memory.stat": "rss 1\ntotal_rss 100"},
            400,
        ),
    ],
)
def test_control_groups(tmp_path, monkeypatch, membership, files, free):
    for name, text in {"cgroup": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(memory, "_PROCESS", tmp_path)
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "_capped_groups", memory._capped_groups.__wrapped__)
    assert memory.approx_free_memory() == free


@pytest.mark.parametrize("failure", [MemoryError, RuntimeError])
def test_superlu_without_memory_is_not_blamed_on_the_mesh(monkeypatch, failure):
    def splu(*_, **__):
        raise failure

    monkeypatch.setattr("scipy.sparse.linalg.splu", splu)
    with pytest.raises(exactsat.InputError, match="out of memory"):
        afem.solve(afem.lshape().with_degrees(3))


def test_a_zero_pivot_is_not_blamed_on_the_memory():
    with pytest.raises(RuntimeError):
        approx_symmetric_lu(sparse.csc_array(np.ones((2, 2))))
