"""Names, signatures and flags as JSON data, in which a removal or a change is a difference."""

import inspect
import io
import re
from contextlib import redirect_stdout
from importlib import import_module
from unittest import mock

import click

from exactsat.cli import main


def imported(path):
    """What `from MODULE import NAME` gives, or `import MODULE` for a module."""
    module, _, name = path.rpartition(".")
    found = getattr(import_module(module), name)
    return import_module(path) if inspect.ismodule(found) else found


def surface_of(path):
    item = imported(path)
    if inspect.isclass(item):
        return {"parameters": _parameters(item), "members": _members(item)}
    return {"parameters": _parameters(item)} if callable(item) else {}


def _members(kind):
    """Attributes and methods, with the parameters of the latter."""
    fields = [name for base in kind.__mro__ for name in inspect.get_annotations(base)]
    members = {name: {} for name in sorted({*dir(kind), *fields}) if not name.startswith("_")}
    for name in members:
        if callable(method := getattr(kind, name, None)) and not inspect.isclass(method):
            members[name] = _parameters(method)
    return members


def _parameters(function):
    """How each parameter may be passed. One that may be left out has a default."""
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:  # Python's own classes and methods need not have a signature.
        return {}
    found = {}
    for position, (name, parameter) in enumerate(parameters.items()):
        ways = found[name] = {}
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            ways["by name"] = True
        if parameter.kind <= parameter.VAR_POSITIONAL:
            ways["position"] = position
        if (default := parameter.default) is not parameter.empty:
            ways["default"] = getattr(default, "__name__", repr(default))
    required = [
        name
        for name, parameter in parameters.items()
        if parameter.default is parameter.empty and "by name" in found[name]
    ]
    return found | {"(most required)": len(required)}


def command_names():
    context = _context_of("--help")
    return context.command.list_commands(context)


def flags_of(name):
    """The options under each of their spellings, and the arguments by position."""
    context = _context_of(f"{name} --help")
    parameters = context.command.get_params(context)
    arguments = [each for each in parameters if isinstance(each, click.Argument)]
    options = [each for each in parameters if isinstance(each, click.Option)]
    flags = {f"argument {place}": {"count": each.nargs} for place, each in enumerate(arguments, 1)}
    flags |= {flag: _option(each, context) for each in options for flag in each.opts}
    return flags | {"(most required)": sum(each.required for each in parameters)}


def _option(option, context):
    """A default that the help puts in words is held by the answers, and not here."""
    _, text = option.get_help_record(context) or ("", "")
    default = re.search(r"\[default: (\S+)]", text)
    return {"takes a value": not option.is_flag} | ({"default": default[1]} if default else {})


def _context_of(line):
    spy = mock.patch.object(click.Context, "get_help", autospec=True, return_value="")
    with spy as get_help, redirect_stdout(io.StringIO()):
        main(line.split())
    if not get_help.called:
        raise LookupError(f"`exactsat {line}` gives no help")
    return get_help.call_args.args[0]
