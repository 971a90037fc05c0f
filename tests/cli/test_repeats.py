"""An option for one value, given twice."""

import click
import pytest

from exactsat.cli.group import COMMANDS, _exactsat


def single_valued_options(name):
    command = _exactsat.get_command(None, name)
    options = [option for option in command.params if isinstance(option, click.Option)]
    return [option for option in options if not option.is_flag and not option.multiple]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_of_every_command(run, name):
    for option in single_valued_options(name):
        message = run(name, option.opts[0], "first", option.opts[-1], "second", "--help").stderr
        assert f"only the last {option.opts[0]} counts: 'second', not 'first'" in message


@pytest.mark.parametrize(
    ("line", "first", "last"),
    [
        ("certify A2 -q 4 --json", "-p1", "-p 2"),
        ("certify A2 -p 1 -q 4", "--aspect=3", "--aspect 2"),
        ("certify B -p 1 -q 4", "--dirichlet e2", "--dirichlet e4"),
        ("constant trace -p 1", "--element square", "--element triangle"),
        ("afem square --steps 0", "--load -x", "--load -y-2"),
    ],
)
def test_the_last_value_counts(run, line, first, last):
    code, output, message = run(f"{line} {first} {last}")
    assert (code, output) == run(f"{line} {last}")[:2]
    assert message.count("only the last") == 1


@pytest.mark.parametrize(
    "line",
    [
        "certify A2 -p 1 -p 1 -q 4 --json --json",
        "table --problems A1 --problems A2 -p 1 -p 2 -q 4 -q 5",
        "table --problems A1 -p 1 -q 4 --caption --digits --digits 3",
    ],
)
def test_no_remark_if_nothing_is_dropped(run, line):
    code, _, message = run(line)
    assert (code, message) == (0, "")
