"""The package installs and works away from the checkout. Needs a package index, as pip does."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from exactsat import __version__
from exactsat.cli.group import COMMANDS

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
MAIN_JOB = ["certify", "A2", "-p", "64", "-q", "128", "-r", "256", "--digits", "30"]
# In this order, each with a part of what it prints.
JOBS = {
    "certify A2 -p 2 -q 4 --certificate a2.json": "1.040903039",
    "verify a2.json": "proven",
    "exact A5 -p 1 -q 3 -r 5": "719/686",
    "table --problems A2,B4 -p 2,4 -q 2p --jobs 2 -o table.tex": "",
    "check table.tex": "4 checked, 0 wrong",
    "min-q -p 4 --bound 1.05": "q = 8",
    "bound -q 2p --problems A5": "1.077809",
    "contraction -q 2p --theta 1": "0.9888",
    "patches -p 0 -q 2 -r 3 --digits 4": "interior",
    "constant markov --element interval -p 2": "3.872983",
    "eig a.txt --index 1-2 --vectors v.npy": "3.0000",
    "afem square --steps 1 --save-mesh mesh.json": "0.035",
    "solve mesh.json --load sin(x) --tol 1e-3 -o u.vtu": "proven",
}
JOBS_OF_EXTRAS = {
    "plot -o s.png": "plot",
    "patches --draw s.png": "plot",
    "afem square --draw s.png": "plot",
    "solve square --draw s.png": "plot",
    "table --scheduler tcp://127.0.0.1:0": "dask",
}


def attempt(*command, cwd):
    environment = {
        name: value
        for name, value in os.environ.items()
        if name != "PYTHONPATH" and not name.startswith("GIT_")
    }
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)


def call(*command, cwd):
    done = attempt(*command, cwd=cwd)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of the working tree, so that building leaves nothing in the checkout."""
    leftovers = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "venv")
    return shutil.copytree(ROOT, tmp_path / "source", ignore=leftovers)


@pytest.fixture
def scripts(tmp_path):
    """The folder of programs of a fresh virtual environment."""
    call(sys.executable, "-m", "venv", "fresh", cwd=tmp_path)
    return tmp_path / "fresh" / ("Scripts" if os.name == "nt" else "bin")


def assert_works(scripts):
    printed = call(scripts / "exactsat", *MAIN_JOB, cwd=scripts)
    assert printed.splitlines()[0] == "1.00321393921225011142993263877"
    assert __version__ in call(scripts / "python", "-m", "exactsat", "--version", cwd=scripts)
    (scripts / "a.txt").write_text("2 1\n1 2\n")
    for line, expected in JOBS.items():
        assert expected in call(scripts / "exactsat", *line.split(), cwd=scripts), line
    for line, extra in JOBS_OF_EXTRAS.items():
        done = attempt(scripts / "exactsat", *line.split(), cwd=scripts)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
        assert f"[{extra}]" in done.stderr


def test_the_jobs_cover_every_command():
    assert {line.split()[0] for line in JOBS | JOBS_OF_EXTRAS} == set(COMMANDS)


def test_wheel(source, scripts, tmp_path):
    call(scripts / "pip", "wheel", "--no-deps", "--wheel-dir", "wheels", source, cwd=tmp_path)
    (wheel,) = (tmp_path / "wheels").glob("exactsat-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        packed = set(archive.namelist())
    modules = {path.relative_to(source).as_posix() for path in source.glob("exactsat/**/*.py")}
    assert modules | {"exactsat/py.typed", "exactsat/__init__.pyi"} <= packed
    assert "exactsat/io/check/paper_table.csv" in packed
    assert any(name.endswith("/LICENSE") for name in packed)
    shutil.rmtree(source)
    call(scripts / "pip", "install", "--no-compile", wheel, cwd=tmp_path)
    assert_works(scripts)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_git_url(source, scripts, tmp_path):
    shutil.copy(ROOT / ".gitignore", source)
    call("git", "init", cwd=source)
    call("git", "add", ".", cwd=source)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    call("git", *author, "commit", "--message", "Snapshot", cwd=source)
    call(scripts / "pip", "install", "--no-compile", f"git+{source.as_uri()}", cwd=tmp_path)
    assert_works(scripts)
