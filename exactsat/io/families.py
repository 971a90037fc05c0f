"""The families of quantities by name, and the files that their parameters may name."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

from exactsat.errors import InputError, quoted
from exactsat.linalg.pencils.labels import Unknowns
from exactsat.messages import remark
from exactsat.quantities.family import Content, Parameter, Quantity
from exactsat.quantities.grid import Opener

COEFFICIENT = "coefficient"
# Each class is imported when it is asked for. Users only ever choose from this list.
FAMILIES = {
    COEFFICIENT: "exactsat.saturation.cell:Cell",
    "trace": "exactsat.forms.constants.family:Trace",
    "markov": "exactsat.forms.constants.family:Markov",
    "supg": "exactsat.forms.constants.family:Supg",
    "nitsche": "exactsat.forms.constants.family:Nitsche",
    "inf-sup": "exactsat.forms.constants.family:InfSup",
    "saturation": "exactsat.forms.constants.family:Saturation",
    "penalty": "exactsat.forms.constants.family:Penalty",
    "poincare": "exactsat.forms.constants.family:Poincare",
    "friedrichs": "exactsat.forms.constants.family:Friedrichs",
    "crouzeix-raviart": "exactsat.forms.constants.family:CrouzeixRaviart",
    "steklov": "exactsat.forms.constants.family:Steklov",
    "patch": "exactsat.saturation.patches.family:WholePatch",
    "eigenvalue": "exactsat.linalg.pencils.family:PencilEigenvalue",
    "energy": "exactsat.afem.family:Energy",
}
IN_MEMORY = "sha256:"  # So starts the label of a matrix or a domain that came from no file.


def spelled_name(name: object) -> str:
    return str(name).strip().lower().replace("_", "-")


def family_named(name: object) -> type[Quantity]:
    if (home := FAMILIES.get(spelled_name(name))) is None:
        raise InputError(f"unknown family {quoted(name)}; choose from {', '.join(FAMILIES)}")
    module, _, kind = home.partition(":")
    return getattr(import_module(module), kind)


def new_opener() -> Opener:
    """It reads each file once, however many quantities name it."""
    of_file = cache(_content_of_file)

    def opened(parameter: Parameter, given: Any) -> Any:
        if parameter.content is None or isinstance(given, Content):
            return given
        if isinstance(given, str | os.PathLike):
            return of_file(parameter, os.fspath(given))
        is_matrix = parameter.kind == "matrix"
        digest, value = parameter.content((given, Unknowns()) if is_matrix else given)
        return Content(digest, IN_MEMORY + digest[:8], value)

    return opened


def named_matrices(paths: Mapping[str, str], matrices: Sequence[Any]) -> dict[str, Any]:
    """The parameters A and B of an eigenvalue, for files that have been read."""
    parameter = family_named("eigenvalue").parameters["A"]
    contents = (new_opener()(parameter, matrix) for matrix in matrices)
    return {role: replace(x, label=paths[role]) for role, x in zip(paths, contents, strict=True)}


def _content_of_file(parameter: Parameter, path: str) -> Content:
    assert parameter.content is not None
    digest, value = parameter.content(
        _matrix(path) if parameter.kind == "matrix" else _domain(path)
    )
    return Content(digest, path, value)


def _matrix(path: str) -> tuple[Any, Unknowns]:
    from exactsat.io.matrices.reading import read_labelled_matrix

    file, unknowns = read_labelled_matrix(path)
    if file.notes:
        remark(f"{path}: {'; '.join(file.notes)}")
    return file.matrix, unknowns


def _domain(path: str) -> Any:
    from exactsat.io.domains import read_domain

    return read_domain(path, needs_cells=False)
