"""A mesh from a file of any kind that we read."""

import re

from exactsat.errors import InputError
from exactsat.io.files.output import PathLike
from exactsat.io.files.text import decode_text, plain_text, read_bytes, source_name
from exactsat.io.meshes.json_files import read_json_mesh, size_limit
from exactsat.io.meshes.meshio_files import is_gmsh
from exactsat.io.meshes.quadrilaterals import read_quadrilaterals
from exactsat.mesh.fitting import fitted
from exactsat.mesh.mesh import Mesh

_JSON_NAMES = (".json", ".txt", "-")


def read_mesh(path: PathLike, *, cut: bool = False) -> Mesh:
    """The mesh in a JSON file of rectangles or of a polygon, or in a file that meshio reads.

    With `cut`, rectangles that do not fit together as a mesh are cut until they do. Decimal
    numbers mean what is written. Unless a file names our format and version, they count as
    floats, which may be merged; strings and integers never do.
    """
    data, source = read_bytes(path, size_limit(path)), source_name(path)
    build = fitted if cut else Mesh
    starts_as_json = decode_text(data).lstrip().startswith(("{", "["))
    try:
        if not starts_as_json and (not _is_named_like_json(str(path)) or is_gmsh(data)):
            return read_quadrilaterals(data, str(path), build)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return read_json_mesh(plain_text(data, source), source, build)


def _is_named_like_json(path: str) -> bool:
    name = re.split(r"[/\\]", path)[-1].lower()
    return name.endswith(_JSON_NAMES) or "." not in name
