"""exactsat inside other programs' processes: pools of daemons, and forks beside a thread."""

import multiprocessing
import subprocess
import sys

import pytest

import exactsat

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks")

CLAIMS = [{"problem": name, "p": 2, "q": 4, "r": 8, "value": "1.1"} for name in ("A1", "B4")]
CALLS = {
    "table": lambda jobs: [s.value for s in exactsat.table(p=2, q="2p", jobs=jobs)],
    "check": lambda jobs: str(exactsat.check(CLAIMS, jobs=jobs)),
    "patches": lambda jobs: [s.value for s in exactsat.certify_patches(0, 2, 3, jobs=jobs)],
    "bound": lambda jobs: exactsat.bound("2p", problems="A5", jobs=jobs).to_dict(),
}


def call(name, jobs):
    return CALLS[name](jobs)


@pytest.mark.filterwarnings("ignore:.*multi-threaded")
@pytest.mark.parametrize(
    "name", ["table", "check", "patches", pytest.param("bound", marks=pytest.mark.slow)]
)
def test_a_worker_of_a_pool_does_the_work_itself(name):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(call, (name, 2)) == call(name, 1)


def test_bound_reads_its_jobs(run):
    code, _, stderr = run("bound -q 2p --jobs 0")
    assert code == 2
    assert "jobs must" in stderr


FORK_BESIDE_A_THREAD = """
import os, signal, sys, threading, time
import flint, exactsat
is_inside = threading.Event()
def stay(seconds=60):
    is_inside.set()
    time.sleep(seconds)
{}
threading.Thread(target=hold, daemon=True).start()
is_inside.wait()
if os.fork():
    sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
signal.alarm(30)
print(exactsat.constant("trace", "interval", 7, digits=2).value, flint.ctx.prec)
"""
HOLDERS = {
    "precision": """
from exactsat.arithmetic.precision import working_precision
def hold():
    with working_precision(500), working_precision(70):
        stay()
""",
    "cached property": """
from exactsat.forms.spaces import Space
class Slow:
    __dict__ = {}
    def __getattr__(self, name):
        stay()
def hold():
    Space._indices.__get__(Slow())
""",
    "import": """
def slow_down(event, arguments):
    is_ours = event == "import" and arguments[0] == "exactsat.arithmetic.precision"
    if is_ours and not is_inside.is_set():
        stay(0.3)
sys.addaudithook(slow_down)
def hold():
    exactsat.constant
""",
}


@pytest.mark.parametrize("lock", HOLDERS)
def test_a_forked_child_does_not_wait_for_a_thread_of_its_parent(lock):
    script = FORK_BESIDE_A_THREAD.format(HOLDERS[lock])
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "6.0 53\n"), done.stderr
    assert "Traceback" not in done.stderr
