"""Options that several commands share.

Values stay text: the library reads them, so a command and its function accept the same input
and refuse it with the same message.
"""

from collections.abc import Callable, Mapping
from typing import Any

import click
from click.core import ParameterSource

from exactsat.arithmetic.rules import DEFAULT_RULE
from exactsat.arithmetic.shown import View, read_view
from exactsat.errors import InputError, listed, quoted
from exactsat.messages import remark

Callback = Callable[..., Any]


def together(*decorators: Callable[[Callback], Callback]) -> Callable[[Callback], Callback]:
    """One decorator that adds all these options, in this order."""

    def add_all(callback: Callback) -> Callback:
        for decorator in reversed(decorators):
            callback = decorator(callback)
        return callback

    return add_all


def as_words(values: Mapping[str, str | None]) -> list[str]:
    """The words of a command line that gives each flag its value, if it has one."""
    return [word for flag, value in values.items() if value for word in (flag, value)]


def remark_if_given(name: str, circumstance: str) -> None:
    """Tell a user who gave --name that it has no effect in this circumstance."""
    if click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE:
        remark(f"--{name} has no effect {circumstance}")


PROBLEMS_HELP = """\b
PROBLEM lives on [-1,1]^2, with edges e1 (x=1), e2 (y=1), e3 (x=-1), e4 (y=-1):
  A1 to A5  loads in Q_p; Dirichlet on {1}, {1,2}, {1,3}, {1,2,3}, {1,2,3,4}
  B1 to B4  loads in P_p on e1; Dirichlet on {2}, {3}, {2,3}, {2,3,4}
  C         mean-free loads in P_p on e1; no Dirichlet edge
  A, B      with any other edges, given by --dirichlet
"""


def digits(default: str) -> Callable[[Callback], Callback]:
    return click.option("--digits", default=default, metavar="N", help="Significant digits.")


def draw(what: str) -> Callable[[Callback], Callback]:
    return click.option("--draw", metavar="FILE", help=f"Draw {what}: .png, .pdf or .svg.")


def _refuse_dash(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    require_no_dash(option.opts[0], path)
    return path


def require_no_dash(option: str, path: str | None) -> None:
    """Only a table can go to standard output; the other files have no place there."""
    if path == "-":
        raise InputError(f"{option} cannot write to standard output; give it a name, or ./- for -")


def written(*flags: str, metavar: str, help: str) -> Callable[[Callback], Callback]:
    """An option that names a file or a folder to write."""
    return click.option(*flags, metavar=metavar, help=help, callback=_refuse_dash)


jobs = click.option("--jobs", metavar="N", help="Worker processes.  [default: one for each core]")
store = written("--store", metavar="FILE", help="Keep proven results here, and reuse them.")
save_mesh = written("--save-mesh", metavar="FILE", help="Save the last mesh, with its degrees.")
aspect = click.option(
    "--aspect",
    default="1",
    metavar="RATIO",
    help="The rectangle's width over its height, such as 4, 1/3 or 1.5.",
)
max_bits = click.option(
    "--max-bits",
    metavar="BITS",
    help="Stop with exit code 3 if this accuracy leaves the digits undecided.",
)
load = click.option(
    "--load",
    default="1",
    metavar="F",
    help="A formula in x and y with + - * / ^, sin, cos, exp and pi, such as '1+sin(pi*x)'.",
)
width = click.option("--width", metavar="LENGTH", help="The width to fit, such as 229pt or 3.3in.")
names = click.option("--names", metavar="paper", help="Use the paper's symbols for the problems.")
problems = click.option(
    "--problems",
    "--problem",
    multiple=True,
    metavar="NAMES",
    help="Such as A1,B4 or 'B(e2,e4)'.  [default: all ten]",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")

# What names one coefficient.
cell = together(
    click.argument("problem"),
    click.option("-p", required=True, metavar="DEGREE", help="Degree of the loads."),
    click.option(
        "-q",
        required=True,
        metavar="RULE",
        help="Degree of the test space: a number, or a rule in p such as 2p or 'p+ceil(p/7)'.",
    ),
    click.option(
        "-r",
        default="2q",
        metavar="RULE",
        help="Degree of the reference space: a number, a rule in p and q, or inf.",
    ),
    aspect,
    click.option("--dirichlet", metavar="EDGES", help="Dirichlet edges of A or B, such as e2,e4."),
)

# What names a family of quantities, and its members.
family = together(
    click.option(
        "--of",
        metavar="FAMILY",
        help="coefficient (the default), a name of `constant`, patch, eigenvalue or energy.",
    ),
    click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="A parameter of the family, such as element=triangle. Repeat for more.",
    ),
)


def take_parameters(request: dict[str, Any]) -> dict[str, list[str]]:
    """The values of each parameter, from --set and its short forms, which leave the `request`."""
    given: dict[str, list[str]] = {}
    context = click.get_current_context()
    for name in {"problems", "problem", "p", "q", "r", "aspect"} & request.keys():
        values = request.pop(name)
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            given[name.removesuffix("s")] = [values] if isinstance(values, str) else list(values)
    for setting in request.pop("settings"):
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise InputError(f"--set takes NAME=VALUE, such as p=1-8, not {quoted(setting)}")
        given.setdefault("problem" if name == "problems" else name, []).append(value)
    return given


def only_value(name: str, values: list[str]) -> str:
    if len(set(values)) > 1:
        raise InputError(f"{name} takes one value here, not {listed(map(quoted, values))}")
    return values[0]


rounding = click.option(
    "--round",
    default="nearest",
    metavar="nearest|up|down",
    help="With up, no printed value is below the truth; with down, none is above.",
)
view = together(rounding, click.option("--squared", is_flag=True, help="Give the squares."))


def take_view(request: dict[str, Any]) -> View:
    return read_view(request.pop("round"), request.pop("squared", False))


adaptive_step = together(
    click.option("--theta", default="0.5", metavar="THETA", help="Marking parameter, in (0, 1]."),
    click.option(
        "-q", default=DEFAULT_RULE, metavar="RULE", help="How a marked patch's degree grows."
    ),
)
