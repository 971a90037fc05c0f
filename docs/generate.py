"""`python docs/generate.py`: write the parts of the reference that are made from the code.

Each replaces what follows the line `<!-- generated -->` in its page.
"""

import inspect
import io
import os
import re
import shlex
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

import click

import exactsat
from exactsat.cli import destinations, grid_options, main, options, proofs
from exactsat.cli.group import COMMANDS
from exactsat.io.families import FAMILIES, family_named

REFERENCE = Path(__file__).parent / "reference"
MARK = "<!-- generated -->\n"

_SHARED = {
    "Coefficient": options.cell,
    "Grid": grid_options.grid,
    "Rounding": options.view,
    "Output": destinations.table_output,
    "Layout": destinations.table_layout,
    "Certificates": proofs.certificates,
}
_MODULES = ("testing", "forms", "afem", "mesh", "bases")
_BUILT_BY_USERS = {"Matrix", "Mesh", "Element", "Legendre", "BabuskaShen", *exactsat.forms.__all__}
# These have no underscore, as the package itself calls them, but are no promise to users.
_INTERNAL = {"is_simplex", "dimension", "stretches", "label", "lines", "summary", "part", "corners"}
_INTERNAL |= {"images", "canonical", "Table.grid"}
_SMALL = {
    "problem": "A5",
    "p": "3",
    "q": "6",
    "element": "square",
    "type": "boundary-0",
    "A": "a.txt",
    "index": "1",
    "domain": "square",
}


def _option_line(option: click.Option) -> str:
    flags = ", ".join(option.opts)
    choices = "|".join(option.type.choices) if isinstance(option.type, click.Choice) else ""
    value = "" if option.is_flag else f" {option.metavar or choices or str(option.name).upper()}"
    words = re.sub(r"\s+\[default: (.*)\]", r" Default: \1.", _as_text(option.help or ""))
    default = f" Default: `{option.default}`." if isinstance(option.default, str) else ""
    return f"- `{flags}{value}` {words}{default}{' Required.' * option.required}"


def _as_text(words: str) -> str:
    return re.sub(r"([*$])", r"\\\1", " ".join(words.split()).replace("<=", "≤").replace(">=", "≥"))


def _option_lines(command: click.Command) -> list[str]:
    return [_option_line(x) for x in command.params if isinstance(x, click.Option)]


def commands() -> Iterator[str]:
    """Each command with its help, less the examples and lists that other pages have."""
    shared = {name: _option_lines(click.command()(add(lambda: 0))) for name, add in _SHARED.items()}
    for name in COMMANDS:
        command = import_module(f"exactsat.cli.{name.replace('-', '_')}").command
        usage = " ".join(command.collect_usage_pieces(click.Context(command))[1:])
        yield f"## {name}\n\n`{f'exactsat {name} {usage}'.strip()}`"
        paragraphs = inspect.cleandoc(command.help).split("\n\n")
        yield " ".join(_as_text(x) for x in paragraphs if not x.startswith("\b"))
        own = _option_lines(command)
        groups = [title for title, lines in shared.items() if set(lines) <= set(own)]
        own = [line for line in own if not any(line in shared[title] for title in groups)]
        own += [f"- Also: {', '.join(f'[{x}](#{x.lower()})' for x in groups)}."] * bool(groups)
        yield "\n".join(own)
    yield "## Shared options"
    for title, lines in shared.items():
        yield f"### {title}\n\n" + "\n".join(lines)


def _signature(name: str, function: Callable[..., Any]) -> str:
    def plain(parameter: inspect.Parameter) -> inspect.Parameter:
        default = parameter.default
        default = _Named(default.__name__) if inspect.isfunction(default) else default
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = inspect.signature(function).parameters.values()
    shown = [plain(x) for x in parameters if x.name not in ("self", "cls")]
    return f"{name}{inspect.Signature(shown)}"


class _Named(str):
    __repr__ = str.__str__


def _summary(item: Any) -> str:
    return _as_text((inspect.getdoc(item) or "").partition("\n\n")[0])


def _members(kind: type, listed: list[type]) -> list[str]:
    """Its public attributes and methods, but those of a base class that has its own entry."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("exactsat")]
    names = [name for base in ours for name in [*inspect.get_annotations(base), *vars(base)]]
    names = [x for x in names if not {x, f"{kind.__name__}.{x}"} & _INTERNAL]
    inherited = {
        name
        for base in kind.__mro__[1:]
        if base in listed
        for name in [*dir(base), *getattr(base, "__dataclass_fields__", ())]
    }
    shown = []
    for name in sorted({x for x in names if not x.startswith("_")} - inherited):
        member = getattr(kind, name, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        shown.append(f"`{_signature(name, member) if is_method else name}`")
    return shown


def api() -> Iterator[str]:
    """Each public name with its signature, or its members, and the first lines of its docstring."""
    modules = [exactsat, *(getattr(exactsat, name) for name in _MODULES)]
    names = {x: {name: getattr(x, name) for name in x.__all__} for x in modules}
    classes = [item for items in names.values() for item in items.values() if inspect.isclass(item)]
    for module, items in names.items():
        lines = []
        for name, item in sorted(items.items(), key=lambda x: (inspect.isclass(x[1]), x[0])):
            if not inspect.isclass(item):
                lines.append(f"- `{_signature(name, item)}` {_summary(item)}")
                continue
            title = _signature(name, item) if name in _BUILT_BY_USERS else name
            base = next((f"(`{x.__name__}`) " for x in item.__mro__[1:] if x in classes), "")
            members = ", ".join(_members(item, classes))
            lines.append(
                f"- **`{title}`** {base}{_summary(item)}{f' Has {members}.' * bool(members)}"
            )
        yield f"## {module.__name__}\n\n" + "\n".join(lines)


def _works(line: str) -> bool:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        return main(shlex.split(line)) == 0


def _answers(name: str) -> list[bool]:
    """Whether each job is done for a small member of the family."""
    required = [key for key, x in family_named(name).parameters.items() if x.default is None]
    member = f"--of {name} " + " ".join(f"--set {key}={_SMALL[key]}" for key in required)
    table = f"table {member} --digits 4 --jobs 1"
    return [
        _works(table),
        _works(f"exact {member}"),
        _works(f"{table} -o t.tex"),
        _works(f"plot {member} --jobs 1 -o p.svg"),
        _works("check t.tex --jobs 1"),
        _works(f"{table} --store {name}.jsonl") and os.path.getsize(f"{name}.jsonl") > 0,
        _works(f"{table} --certificates {name}") and _works(f"verify {name}"),
    ]


def questions() -> Iterator[str]:
    """Each family against each job. The commands are run, so that the table cannot overstate."""
    rows = ["|`--of`|Parameters|Digits|Exact|Table|Plot|Check|Store|Certificate|", "|---" * 9 + "|"]
    for name in FAMILIES:
        parameters = family_named(name).parameters.items()
        listed = ", ".join(key if x.default is None else f"[{key}]" for key, x in parameters)
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            Path("a.txt").write_text("2 1\n1 3\n")
            marks = "|".join("yes" if works else "no" for works in _answers(name))
        rows.append(f"|`{name}`|{listed}|{marks}|")
    yield "\n".join(rows)


def page(name: str) -> str:
    """The page as it should stand."""
    written = (REFERENCE / f"{name}.md").read_text("utf-8").partition(MARK)[0]
    return f"{written}{MARK}\n" + "\n\n".join(PARTS[name]()) + "\n"


PARTS = {"commands": commands, "api": api, "questions": questions}

if __name__ == "__main__":
    for name in PARTS:
        (REFERENCE / f"{name}.md").write_text(page(name), "utf-8")
