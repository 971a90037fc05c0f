"""Estimates, progress and Ctrl-C in runs that take long."""

import os
import signal
import subprocess
import sys

import pytest

import exactsat
from exactsat.messages import forecasts_to, watched_by

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the supervisor needs Linux")

# The sum is one call to C that never returns to Python.
STUCK = """
import click, itertools, sys
from exactsat.cli import main
@click.command()
@click.argument("name")
def command(name):
    print("ready", flush=True)
    sum(itertools.repeat(0))
sys.exit(main(program=(command, "stuck")))
"""


@pytest.fixture
def stuck():
    processes = []

    def start(name):
        process = subprocess.Popen(
            [sys.executable, "-c", STUCK, name],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        processes.append(process)
        process.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.3)
        return process

    yield start
    for process in processes:
        with process:
            process.kill()


@linux_only
@pytest.mark.parametrize("send", ["killpg", pytest.param("kill", marks=pytest.mark.slow)])
def test_ctrl_c_ends_a_long_call(stuck, send):
    process = stuck("certify")
    getattr(os, send)(process.pid, signal.SIGINT)
    assert process.communicate(timeout=60) == ("", "exactsat: interrupted\n")
    assert process.returncode == 130


@linux_only
@pytest.mark.slow
def test_work_that_can_be_saved_is_given_up_only_at_the_second_ctrl_c(stuck):
    process = stuck("afem")
    os.killpg(process.pid, signal.SIGINT)
    assert "Ctrl-C again" in process.stderr.readline()
    assert process.poll() is None
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(60) == 130


@linux_only
def test_nothing_outlives_a_killed_command(stuck):
    process = stuck("certify")
    process.kill()
    assert process.communicate(timeout=60) == ("", "")  # The pipes close with their last holder.


def give_up(*_, **__):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("line", "work"),
    [
        ("certify B1 -p 679 -q 2p -r inf", "saturation.certify.refine"),
        ("table --problems B1 -p 600,679 -q 2p -r inf --jobs 1", "saturation.certify.refine"),
        ("patches -p 0 -q 2 -r 99 --jobs 1", "saturation.patches.family.certify_patch"),
    ],
)
def test_a_run_of_minutes_says_so_once_before_it_starts(run, monkeypatch, line, work):
    monkeypatch.setattr(f"exactsat.{work}", give_up)
    estimate, end = run(line).stderr.splitlines()
    assert estimate.startswith("exactsat: this may take about ")
    assert end == "exactsat: interrupted"


def test_verify_forecasts_its_work(run, tmp_path, monkeypatch):
    exactsat.write_certificate(exactsat.certify("B1", 1, 2), tmp_path / "b1.json")
    monkeypatch.setattr("exactsat.cli.progress.SECONDS_WORTH_A_FORECAST", 1e-9)
    assert "this may take" in run("verify", tmp_path / "b1.json").stderr


def test_exact_reports_its_loads_in_parts(monkeypatch):
    whole, stages, seconds = exactsat.exact("A2", 3, 5, 6), [], []
    monkeypatch.setattr("exactsat.saturation.assembly._SIZE_WORTH_PARTS", 0)
    with watched_by(stages.extend), forecasts_to(seconds.append):
        assert exactsat.exact("A2", 3, 5, 6) == whole
    assert ("loads", 1, 2) in stages
    assert len(seconds) == 1
