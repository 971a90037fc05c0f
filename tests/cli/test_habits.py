"""Commands of one kind have the same options, and accept the same spellings."""

import json
from pathlib import Path

import click
import pytest

from exactsat.cli.group import COMMANDS_BY_USE

NAMES = [name for group in COMMANDS_BY_USE.values() for name in group]
TABLE = {"-o", "--format", "--json", "--standalone", "--caption", "--caption-latex", "--label"}
TABLE |= {"--transpose", "--bare", "--width", "--wide"}
VALUES, SQUARES = {"--digits", "--round"}, {"--digits", "--round", "--squared"}
FAMILIES, SWEEP = {"--of", "--set"}, {"--jobs", "--store"}
PROOFS, PROBLEMS = {"--certificate", "--certificates"}, {"--problem", "--problems"}
KINDS = {
    "certify": TABLE | SQUARES | PROOFS,
    "table": TABLE | SQUARES | PROOFS | FAMILIES | SWEEP | PROBLEMS | {"--names"},
    "constant": TABLE | SQUARES | PROOFS | SWEEP,
    "patches": TABLE | SQUARES,
    "min-q": TABLE | SQUARES | PROBLEMS,
    "bound": TABLE | SQUARES | PROBLEMS,
    "eig": TABLE | VALUES | PROOFS,
    "check": TABLE | FAMILIES | SWEEP | PROBLEMS,
    "exact": {"-o", "--format", "--json"} | SQUARES | FAMILIES,
    "plot": {"-o", "--width", "--names"} | FAMILIES | SWEEP | PROBLEMS,
    "solve": {"-o", "--json"} | VALUES,
    "afem": {"-o", "--format", "--json"},
    "verify": {"--json"},
    "contraction": {"--json"},
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", NAMES)
def test_each_command_has_the_options_of_its_kind(name):
    command = __import__(f"exactsat.cli.{name.replace('-', '_')}", fromlist=["command"]).command
    flags = {flag for x in command.params if isinstance(x, click.Option) for flag in x.opts}
    assert KINDS[name] - flags == set()


@pytest.mark.parametrize(
    "command",
    [
        "certify B4 -p 1-2 -q 4",
        "patches square -p 0..1 -q 2",
        "patches lshape",
        "min-q -p 1,2 --bound 1.1 --problem B4",
        "bound -q p+4 --problem A5",
    ],
)
def test_each_writes_a_table(run, command):
    assert run(f"{command} -o t.json").code == 0
    assert json.loads(Path("t.json").read_text()) == json.loads(run(f"{command} --json").stdout)
    assert r"\begin{tabular}" in run(f"{command} --format latex").stdout
    assert run(f"{command} --format csv").stdout.count("\n") >= 2
    assert "plain text" in run(f"{command} -o t.xyz").stderr


@pytest.mark.parametrize("command", ["certify B4 -p 1,2 -q 4", "patches -p 0 -q 2"])
def test_text_says_which_r_it_used(run, command):
    assert "2q" in run(command).stdout or "r = 4" in run(command).stdout


@pytest.mark.parametrize(
    ("command", "count"),
    [
        ("certify B4 -p 1 -q 3 --certificates c.json", 0),
        ("table --problems B4 -p 1 -q 3 --certificate c.json", 0),
        ("certify B4 -p 1-2 -q 4 --certificate c", 2),
        ("constant markov --element square -p 1 --certificates c", 1),
        ("eig a.txt --index 1-2 --certificates c", 2),
    ],
)
def test_either_spelling_asks_for_certificates(run, command, count):
    Path("a.txt").write_text("2 1\n1 3\n")
    assert run(command).code == 0
    files = list(Path("c").iterdir()) if count else ["c.json"]
    assert len(files) == max(count, 1)
    assert run("verify", *files).code == 0
