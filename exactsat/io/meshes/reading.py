"""A mesh from a file of any kind that we read."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from exactsat.errors import InputError
from exactsat.io.files.output import PathLike
from exactsat.io.files.text import decode_text, plain_text, read_bytes, source_name
from exactsat.io.meshes.json_files import read_json_mesh, size_limit
from exactsat.io.meshes.meshio_files import is_gmsh, unreadable
from exactsat.io.meshes.quadrilaterals import read_quadrilaterals
from exactsat.io.meshes.tables import read_table_mesh
from exactsat.mesh.fitting import fitted
from exactsat.mesh.mesh import Mesh

_JSON_SUFFIXES = (".json", ".txt", "")
_STARTS_WITH_PAIR = re.compile(r"(?:(?! *[-+.\d]).*\n)*+ *[-+.\d]\S*[ \t,;]+[-+.\d]")


def read_mesh(path: PathLike, *, cut: bool = False) -> Mesh:
    """The mesh in JSON or CSV of rectangles or of a polygon, or in a file that meshio reads.

    With `cut`, rectangles that do not fit together as a mesh are cut until they do, and so is the
    region of triangles or other cells. Decimal numbers mean what is written. Unless a file names
    our format and version, they count as floats, which may be merged; strings and integers never
    do.
    """
    return read_any(path, fitted if cut else Mesh, needs_cells=not cut)


def read_any(path: PathLike, build: Callable[[list[Any]], Mesh], needs_cells: bool) -> Mesh:
    source = source_name(path)
    if Path(source).suffix.startswith(".bp"):  # A folder.
        raise InputError(f"{source}: {unreadable(b'', source)}")
    data = read_bytes(path, size_limit(path))
    text, suffix = decode_text(data), Path(source).suffix.lower()
    try:
        if not text.lstrip().startswith(("{", "[")):
            if not is_gmsh(data) and _is_table(text, suffix):
                return read_table_mesh(text, build)
            if is_gmsh(data) or suffix not in _JSON_SUFFIXES:
                return read_quadrilaterals(data, str(path), build, needs_cells)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return read_json_mesh(plain_text(data, source), source, build)


def _is_table(text: str, suffix: str) -> bool:
    if suffix in (".txt", "") or suffix == ".dat" and "ZONE" not in text.upper():  # Not Tecplot's.
        return bool(_STARTS_WITH_PAIR.match(text))
    return suffix in (".csv", ".tsv", ".xy")
