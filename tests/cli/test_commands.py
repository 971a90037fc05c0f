"""The command as users meet it: output, exit codes, bad input, terminals and signals."""

import json
import os
import select
import signal
import subprocess
import sys
from fractions import Fraction

import pytest

import exactsat
from exactsat.cli.group import COMMANDS

SMALL = "certify A2 -p 4 -q 8"
SMALL_VALUE = "1.01203936278502163786755279221"

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX terminals and signals")


def run_process(line, environment=None, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [sys.executable, "-m", "exactsat", *line.split()]
    environment = {"PYTHONUNBUFFERED": ""} | (environment or {})  # Buffered, as for most users.
    return subprocess.run(command, env=os.environ | environment, text=True, **streams)


def test_text_is_the_value_and_then_the_enclosure(run):
    code, stdout, stderr = run(SMALL)
    value, enclosure = stdout.splitlines()
    assert (code, value, stderr) == (0, SMALL_VALUE, "")
    assert enclosure.startswith("S(A2, p=4, q=8, r=16) lies in [1.0120393627850216378675527922")


def test_json_encloses_the_known_value(run):
    fields = json.loads(run("certify e2 -p 4 -q 2p -r 2q --digits 5 --json").stdout)
    assert Fraction(fields.pop("lower")) < Fraction(SMALL_VALUE) < Fraction(fields.pop("upper"))
    cell = {"problem": "A2", "p": 4, "q": 8, "r": 16, "aspect": "1"}
    assert fields == cell | {"digits": 5, "value": "1.0120"}


def test_both_commands_pass_on_every_option(run):
    request = "B --dirichlet e2,e4 -p 1 -q 3 -r 5 --aspect 1/3 --digits 12 --json"
    expected = exactsat.certify("B", 1, 3, 5, digits=12, aspect=Fraction(1, 3), dirichlet=[2, 4])
    for command in ("certify", "exact"):
        fields = json.loads(run(f"{command} {request}").stdout)
        assert (fields["problem"], fields["aspect"]) == ("B(e2,e4)", "1/3")
        assert fields["value"] == str(expected)


@pytest.mark.parametrize("command", ["certify", "exact"])
def test_degenerate_cases_come_with_a_reason(run, command):
    code, stdout, _ = run(command, "A5", "-p", 1, "-q", 2)
    assert code == 0 and stdout.startswith("inf\n") and "makes S finite is 3" in stdout
    code, stdout, _ = run(command, "A5", "-p", 1, "-q", 3, "-r", 3, "--digits", 3)
    assert code == 0 and stdout.startswith("1.00\n") and "is exactly 1" in stdout


def test_exact_prints_the_polynomial_and_the_matrices(run):
    request = "exact A5 -p 1 -q 3 -r 5"
    text = run(request).stdout
    assert "S^2 = 719/686\n" in text and "686*x - 719" in text and "Gram" not in text
    fields = json.loads(run(request, "--json", "--matrices").stdout)
    assert fields["minimal_polynomial"] == ["-719", "686"]
    lines = run(request, "--matrices").stdout.splitlines()
    assert [line.split() for line in lines[-4:]] == fields["gram_r"]


def test_undecided_prints_the_best_enclosure(run):
    code, stdout, stderr = run(SMALL, "--max-bits", 30)
    assert code == 3 and stdout.startswith("[1.0")
    assert "--max-bits" in stderr and stderr.count("\n") == 1
    code, stdout, _ = run(SMALL, "--max-bits", 30, "--json")
    fields = json.loads(stdout)
    assert code == 3 and fields["value"] is None
    assert Fraction(fields["lower"]) < Fraction(SMALL_VALUE) < Fraction(fields["upper"])


@pytest.mark.parametrize("command", ["certify", "exact"])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("A2 -p -1 -q 8", "p must be at least 0"),
        ("A2 -p 1.5 -q 8", "whole number"),
        ("A2 -p 3 -q p/2", "ceil or floor"),
        ("A2 -p 4 -q 8 -r 7", "r must be at least q"),
        ("A9 -p 4 -q 8", "unknown problem"),
        ("'A\n9' -p 4 -q 8", "unknown problem"),
        ("A -p 4 -q 8", "--dirichlet"),
        ("B --dirichlet e1 -p 4 -q 8", "e1 cannot"),
        ("A --dirichlet e5 -p 4 -q 8", "unknown edge"),
        ("C -p 0 -q 2", "mean-free"),
        ("A2 -p 4 -q p+", "cannot read"),
        ("A2 -p 4 -q ''", "cannot read"),
        ("A2 -p 4 -q 9**9**9", "limit"),
        ("A2 -p 4 -q 8 --aspect 0", "positive"),
        ("A2 -p 4 -q 8 --aspect -2", "positive"),
        ("A2 -p 4 -q 8 --aspect nan", "must be a number"),
        ("A2 -p 4 -q 8 --digits 0", "at least 1"),
        ("A2 -p 4 -q 8 --digits 1000000000", "limit"),
        ("A2 -p 1000000000 -q 2p", "limit"),
        ("A2 -p 2000 -q 2p --digits 10000", "limit"),
        ("A2 -p 4", "-q"),
        ("A2 -p 4 -q", "requires an argument"),
        ("-p 4 -q 8", "PROBLEM"),
        ("A2 -p 4 -q 8 --digit 3", "--digits"),
        ("A2 -p 4 -q 8 'one\nmore'", "extra argument"),
    ],
)
def test_bad_input_is_one_line_naming_the_cause(run, command, arguments, cause):
    code, stdout, stderr = run(f"{command} {arguments}")
    assert (code, stdout, stderr.count("\n")) == (2, "", 1)
    assert stderr.startswith("exactsat: ") and cause in stderr


@pytest.mark.parametrize("line", ["", "prove", "options", "--fast", f"{SMALL} --max-bits many"])
def test_other_misuse_is_one_line(run, line):
    code, stdout, stderr = run(line)
    assert (code, stdout, stderr.count("\n")) == (2, "", 1)


def test_help_and_version(run):
    assert run("--version") == (0, f"exactsat {exactsat.__version__}\n", "")
    for command in COMMANDS:
        assert f"\n  {command} " in run("--help").stdout
        code, stdout, _ = run(command, "--help")
        assert code == 0 and stdout.startswith(f"Usage: exactsat {command} ")


@pytest.mark.parametrize(
    ("error", "code", "last_line"),
    [(MemoryError, 2, "out of memory"), (ZeroDivisionError, 70, "internal error")],
)
def test_a_crash_is_never_a_refutation(run, monkeypatch, error, code, last_line):
    def crash(*_):
        raise error

    monkeypatch.setattr("exactsat.cli.certify.certify_cell", crash)
    outcome = run(SMALL)
    assert outcome.code == code and last_line in outcome.stderr.splitlines()[-1]
    assert ("Traceback" in outcome.stderr) == (code == 70)


def test_certify_loads_no_heavy_library():
    done = run_process(SMALL, {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.stdout.startswith(SMALL_VALUE) and "click" in loaded
    assert not loaded & {"sympy", "mpmath", "scipy", "tqdm", "matplotlib", "dask"}


def test_ascii_only_output():
    ascii_only = {"PYTHONIOENCODING": "ascii"}
    assert run_process(SMALL, ascii_only).stdout.startswith(SMALL_VALUE)
    done = run_process("certify Ä2 -p 4 -q 8", ascii_only)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@posix_only
@pytest.mark.parametrize("line", [SMALL, "--help"])
def test_closed_pipe_is_silent(line):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        done = run_process(line, stdout=pipe)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_full_disk_is_one_line():
    with open("/dev/full", "w") as full:
        done = run_process(SMALL, stdout=full)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


def read_until(terminal, wanted):
    shown = b""
    while wanted not in shown:
        assert select.select([terminal], [], [], 60)[0], f"{wanted} did not follow {shown}"
        shown += os.read(terminal, 4096)
    return shown.decode(errors="replace")


@pytest.fixture
def on_terminal():
    """Start Python with a terminal as standard error; gives the process and the terminal."""
    terminal, device = os.openpty()
    processes = []

    def start(*arguments):
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": device}
        # A test run in the background inherits an ignored SIGINT.
        processes.append(
            subprocess.Popen(
                [sys.executable, *arguments],
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                **streams,
            )
        )
        return processes[-1], terminal

    yield start
    for process in processes:
        with process:
            process.kill()
    os.close(terminal)
    os.close(device)


@posix_only
def test_progress_then_ctrl_c(on_terminal):
    process, terminal = on_terminal("-m", "exactsat", "certify", "A2", "-p", "400", "-q", "2p")
    shown = read_until(terminal, b"certify 00:")
    process.send_signal(signal.SIGINT)
    shown += read_until(terminal, b"\n")
    assert process.communicate(timeout=60)[0] == b"" and process.returncode == 130
    *_, erased, message, end = shown.split("\r")
    assert (erased.strip(), message, end) == ("", "exactsat: interrupted", "\n")


WAITING = """
import sys
from exactsat.cli.progress import showing_progress
from exactsat.messages import track
with showing_progress("job"):
    input()
    for step in track(range(2), "steps"):
        input()
print("end", file=sys.stderr)
"""


@posix_only
@pytest.mark.slow
def test_clock_ticks_without_stages_and_is_erased(on_terminal):
    process, terminal = on_terminal("-c", WAITING)
    assert "job 00:00" not in read_until(terminal, b"job 00:")
    read_until(terminal, b"job 00:")
    os.write(process.stdin.fileno(), b"\n\n")
    shown = read_until(terminal, b"steps 1/2")
    process.communicate(b"\n", timeout=60)
    *_, erased, message, _ = (shown + read_until(terminal, b"\n")).split("\r")
    assert (erased.strip(), message) == ("", "end")


def test_no_progress_without_a_terminal(run, monkeypatch):
    monkeypatch.setattr("exactsat.cli.progress.QUIET_SECONDS", 0)
    monkeypatch.setattr("exactsat.cli.progress._open_bar", lambda: pytest.fail("a bar was drawn"))
    code, _, stderr = run("certify A2 -p 16 -q 32")
    assert (code, stderr) == (0, "")
