"""The list of commands, and the parsing of a command line."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from exactsat import __version__
from exactsat.cli.repeats import remark_on_repeats
from exactsat.errors import InputError, quoted

# Each is the `command` of the module of that name in this package, with _ for -.
COMMANDS_BY_USE = {
    "Prove a constant": ("certify", "constant", "exact"),
    "Choose a degree": ("min-q", "bound", "patches", "contraction"),
    "Write a paper": ("table", "plot"),
    "Check results": ("check", "verify"),
    "Solve your own problem": ("solve", "afem", "eig"),
}
COMMANDS = tuple(name for names in COMMANDS_BY_USE.values() for name in names)

_EXIT_CODES = """\b
Exit codes:
  0  done, and whatever was checked holds
  1  a checked claim is false
  2  bad input, or a limit exceeded
  3  undecided within the cap; the best enclosure is still printed
"""


class _LazyGroup(click.Group):
    """Imports a command's module only when that command is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise click.UsageError(
                f"unknown command {quoted(cmd_name)}; choose from {', '.join(COMMANDS)}"
            )
        return import_module(f"exactsat.cli.{cmd_name.replace('-', '_')}").command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command is not None:
            remark_on_repeats(command, arguments)
        return name, command, arguments

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for use, names in COMMANDS_BY_USE.items():
            jobs = [self.get_command(ctx, name).get_short_help_str(limit=80) for name in names]
            with formatter.section(use):
                padded = [name.ljust(width) for name in names]
                formatter.write_dl(list(zip(padded, jobs, strict=True)))


@click.group(
    cls=_LazyGroup,
    no_args_is_help=False,
    epilog=_EXIT_CODES,
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(__version__, message="exactsat %(version)s")
def _exactsat() -> None:
    """Proven digits for the constants of high-order finite elements.

    \b
    Examples:
      exactsat constant nitsche --element triangle -p 4
      exactsat certify A2 -p 64 -q 128 -r 256 --digits 30
    """


def run(
    arguments: Sequence[str], program: click.Command = _exactsat, name: str = "exactsat"
) -> int | None:
    """Run a command line. A command returns None, or an exit code; misuse raises InputError."""
    if sys.stdout is None:
        raise InputError("standard output is closed, so the result would be lost")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Not click's own main: that gives exit code 1 to a closed pipe and a blank line to Ctrl-C.
    try:
        with program.make_context(name, list(arguments)) as context:
            return program.invoke(context)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        where = getattr(error, "ctx", None)
        command = where.command_path if where else name
        cause = error.format_message().rstrip(".").replace(". (Did", " (did")
        raise InputError(f"{cause[:1].lower()}{cause[1:]}; see '{command} --help'") from None
