"""Files that hold several variables, of which `FILE:NAME` picks one."""

import os
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from exactsat.errors import InputError, listed, quoted
from exactsat.io.files.output import PathLike
from exactsat.io.matrices.entries import MatrixFile

_MOST_LISTED = 20
_SELECTED = re.compile(r"(.+):([^:/\\]+)", re.DOTALL)


def split_selector(path: PathLike) -> tuple[PathLike, str | None]:
    """The file and the name in `FILE:NAME`. A file of that whole name goes first."""
    parts = isinstance(path, str | os.PathLike) and _SELECTED.fullmatch(os.fsdecode(path))
    if not parts or os.path.lexists(path) or not (parts[1] == "-" or os.path.exists(parts[1])):
        return path, None
    return parts[1], parts[2]


class Variable(NamedTuple):
    """`shape` is None for anything but an array of numbers. `read` takes the name for messages."""

    name: str
    shape: tuple[int, ...] | None
    read: Callable[[str], MatrixFile]

    @property
    def is_square_matrix(self) -> bool:
        shape = self.shape or ()
        return len(shape) == 2 and shape[0] == shape[1] > 1


def unreadable_variable(name: str, reason: str) -> Variable:
    """A variable that is refused if it is picked. `reason` follows the name of the file."""

    def refuse(where: str) -> MatrixFile:
        raise InputError(f"{where} {reason}")

    return Variable(name, None, refuse)


def read_chosen(variables: Sequence[Variable], selector: str | None, name: str) -> MatrixFile:
    """The variable that `selector` names, or else the only square matrix."""
    if not variables:
        raise InputError(f"{name} holds no variables")
    if selector is None and len(variables) == 1:
        return variables[0].read(name)
    chosen = _choose(variables if selector is None else _named(variables, selector, name), name)
    file = chosen.read(f"{name}:{_shown(chosen)}")
    if chosen.name == selector:
        return file
    note = f"the variable {_shown(chosen)} is read"
    if others := [variable for variable in variables if variable is not chosen]:
        note += f", and not {_listed(others)}"
    return file._replace(notes=(note, *file.notes))


def _named(variables: Sequence[Variable], selector: str, name: str) -> list[Variable]:
    """The variable of that name, or else the fields of that struct, or the fields of that name."""
    found = [variable for variable in variables if variable.name == selector] or [
        variable
        for variable in variables
        if variable.name.startswith(f"{selector}.") or variable.name.endswith(f".{selector}")
    ]
    if not found:
        raise InputError(
            f"{name} has no variable {quoted(selector)}; it holds {_listed(variables)}"
        )
    return found


def _choose(variables: Sequence[Variable], name: str) -> Variable:
    squares = [variable for variable in variables if variable.is_square_matrix]
    if all(variable.name.startswith("Problem.") for variable in squares):  # SuiteSparse's layout.
        squares = [variable for variable in squares if variable.name == "Problem.A"] or squares
    if len(choices := squares or variables) == 1:
        return choices[0]
    if len({variable.name for variable in choices}) == 1:
        raise InputError(
            f"{name} holds {len(choices)} variables named {_shown(choices[0])}; save just one"
        )
    what = "several square matrices" if squares else "variables, but no square matrix above 1 x 1"
    raise InputError(
        f"{name} holds {what}: {_listed(choices)}; pick one as FILE:NAME, "
        f"such as {name}:{_shown(choices[0])}"
    )


def _listed(variables: Sequence[Variable]) -> str:
    return listed(map(_shown, variables), _MOST_LISTED)


def _shown(variable: Variable) -> str:
    is_plain = variable.name.isprintable() and 0 < len(variable.name) < 100
    return variable.name if is_plain else quoted(variable.name)
