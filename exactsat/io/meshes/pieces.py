"""VTK's lists of files: a .pvd names one for each time, and a .pvtu one for each process."""

import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from exactsat.errors import InputError
from exactsat.io.files.text import read_bytes
from exactsat.io.meshes.groups import Tags
from exactsat.io.meshes.meshio_files import read_with_meshio
from exactsat.mesh.merging import NOISE


def read_all_pieces(data: bytes, path: Path) -> tuple[Any, Tags]:
    """As `read_with_meshio`. One piece of a parallel run is refused, as a part of the domain."""
    if path.suffix.lower() == ".pvtu":
        files = _listed(data, path, "Piece", "Source")
        return _joined([read_with_meshio(read_bytes(x), str(x))[0] for x in files]), {}
    if path.suffix.lower() == ".pvd":
        files = _listed(data, path, "DataSet", "file")
        meshes = (read_all_pieces(read_bytes(x), x)[0] for x in files)
        found = next(meshes)
        if not all(_content(other) == _content(found) for other in meshes):
            raise InputError(f"it lists different meshes; give one, such as {files[0]}")
        return found, {}
    found, tags = read_with_meshio(data, str(path))
    second, is_piece = re.subn(r"_p\d+(_\d{6}\.vtu)$", r"_p1\1", str(path))  # As DOLFINx names it.
    if is_piece and Path(second).exists() or np.any(found.point_data.get("vtkGhostType")):
        raise InputError("this is one process's piece of a mesh; give the .pvtu or .pvd file")
    return found, tags


def _content(found: Any) -> list[bytes]:
    """The cells count too, as the parts of one domain may each list all of its nodes."""
    return [found.points.tobytes(), *(np.asarray(block.data).tobytes() for block in found.cells)]


def _listed(data: bytes, path: Path, tag: str, key: str) -> list[Path]:
    try:
        files = [path.parent / x.get(key, "") for x in ElementTree.fromstring(data).iter(tag)]
    except ElementTree.ParseError as error:
        raise InputError(f"broken XML: {error}") from None
    if not files or any(file.suffix.lower() not in (".vtu", ".pvtu") for file in files):
        raise InputError("it must list .vtu or .pvtu files; in ParaView, save the mesh as .vtu")
    return files


def _joined(pieces: list[Any]) -> Any:
    """The first piece, grown by the others. Nodes are joined by number, so a slit stays one."""
    whole, points = pieces[0], np.concatenate([piece.points for piece in pieces])
    if len(pieces) == 1:
        return whole
    numbers = np.concatenate([x.point_data.get("vtkOriginalPointIds", []) for x in pieces], None)
    _, first, inverse = np.unique(numbers, return_index=True, return_inverse=True)
    same = first[inverse]
    if len(same) != len(points) or abs(points[same] - points).max() > np.ptp(points) / NOISE:
        raise InputError("its pieces do not say which nodes they share; save it as one .vtu file")
    start = len(whole.points)
    for piece in pieces[1:]:
        for block in piece.cells:
            if not np.isin(block.data, np.arange(len(piece.points))).all():
                raise InputError("a cell refers to a node that its piece lacks")
            block.data = same[start + block.data.astype(int)]
        whole.cells += piece.cells
        for name, values in piece.cell_data.items():
            whole.cell_data.setdefault(name, []).extend(values)
        start += len(piece.points)
    whole.points = points
    return whole
