"""Reading with meshio, which must not drop a part of the domain in silence."""

import io
import re
import tempfile
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from exactsat.errors import InputError
from exactsat.io.files.text import decode_text
from exactsat.io.meshes.groups import Tags, physical_tags
from exactsat.messages import remark

_GMSH = re.compile(rb"\s*(\$Comments\s.*?\$EndComments\s+)?\$MeshFormat\s+(\S+)\s+(\d)", re.DOTALL)
_ENTITIES = re.compile(rb"\A(.*?\n)\$Entities\s(.*?)\$EndEntities\s+", re.DOTALL)
_OPEN_SECTION = re.compile(rb"(?:\s*\$(\w+)\s.*?\$End\1\b)*+\s*\$", re.DOTALL)
_OPEN_XML = re.compile(rb"(?>.*?<VTKFile)(?!.*</VTKFile)", re.DOTALL)
_CELL_COUNTS = {
    ".vtu": rb"<Piece\s[^>]*NumberOfCells=.\s*(\d+)",
    ".vtk": rb"\nCELL_TYPES +(\d+)",
    ".ply": rb"\nelement face +(\d+)",
    ".su2": rb"NELEM *= *(\d+)",
}
# What a whole file has. Without it, meshio takes a part for the whole, or never returns.
_CLOSING = {
    ".stl": rb"(?i)\0|endsolid",
    ".ply": rb"end_header",
    ".off": rb"(?m)^\s*\d",
    ".wkt": rb"\)\s*\)\s*\)",
    ".mdpa": rb"End Elements",
    **dict.fromkeys((".bdf", ".fem", ".nas"), rb"ENDDATA"),
    **dict.fromkeys((".dato", ".post"), rb"\$FIN"),
}
# These have no closing line, and meshio waits for ever for the rest of one that is cut short.
_ENDLESS = {".dat": "tecplot", ".tec": "tecplot", ".msh": "ansys"}
_MAX_READS_AT_THE_END = 100
_TEXT_SUFFIXES = (".inp", ".obj")

# What meshio passes over or misplaces, though it shapes the domain.
_MISREAD = {
    ".inp": (
        rb"(?ims)^\s*\*(ngen|nfill|ncopy|nmap|elgen|elcopy)\b|^\s*\*(system|instance)\b[^\n]*\n"
        rb"\s*[-+.\d]|\A(?>.*?^\s*\*node\s*(,|$)).*^\s*\*node\s*(,|$)"
        rb"|\A(?>.*?^\s*\*instance\b).*^\s*\*instance\b",
        "several blocks of nodes, or parts that are moved or generated",
    ),
    ".vtu": (rb"(?s)\A(?>.*?<Piece\s).*<Piece\s", "several pieces"),
    **dict.fromkeys((".dat", ".tec"), (rb"(?ims)\A(?>.*?^ *ZONE\b).*^ *ZONE\b", "several zones")),
}

_CONVERT = "run gmsh FILE -save -format msh22 -o mesh.msh"
_MESH_IT = "mesh it with gmsh FILE -2 -o mesh.msh"
_DOLFINX = "in DOLFINx, write it with io.VTKFile as .pvd; or save it from ParaView as .vtu"
_PARAVIEW = "in ParaView, apply Tetrahedralize and save the result as .vtu"
_ANY = "export cells of order 1 as Gmsh's .msh (version 2.2 or 4.1) or as .vtu"

# A pattern for the extension, a line break and the file's start; the kind; and the advice.
_KINDS = (
    (r"^\.bp\d?\n", "an ADIOS2 data set", _DOLFINX),
    (r"<Xdmf", "an XDMF file", _DOLFINX),
    (r"^\.h(df)?5\n", "an HDF5 file", _DOLFINX),
    (r"^\.(geo|geo_unrolled|step|stp|brep|iges|igs)\n", "a geometry", _MESH_IT),
    (r"^\.unv\n", "an I-deas universal file", _CONVERT),
    (r"\$MeshFormat\s+([\d.]+)", r"a Gmsh file of version \1", _CONVERT),
    (r"\n\$NOD\s", "a Gmsh file of version 1", _CONVERT),
    (r"(?:<VTKFile[^>]* type=.|\nDATASET )(?!(?i:Unstr))(\w+)", r"a VTK file of \1", _PARAVIEW),
    (r"^\.vtu\n", "a .vtu file", _PARAVIEW),
    (r"\nMFEM ", "an MFEM mesh", "write it with Mesh::PrintVTU"),
    (r"^\.msh\n *\d+ +\d+ +\d+\s*\n", "a FreeFEM mesh", 'write it with savemesh(Th, "Th.mesh")'),
)


class _FiniteFile(io.FileIO):
    """It raises an error in a reader that keeps asking for more at its end."""

    _reads_at_the_end = 0

    def readinto(self, buffer: Any) -> int | None:
        count = super().readinto(buffer)
        self._reads_at_the_end += not count
        if self._reads_at_the_end > _MAX_READS_AT_THE_END:
            raise EOFError("it seems to be cut short")
        return count


def is_gmsh(data: bytes) -> bool:
    return _GMSH.match(_without_text_habits(data, "")) is not None


def read_with_meshio(data: bytes, path: str) -> tuple[Any, Tags]:
    """The `meshio.Mesh` and its tags. A Gmsh file may have any name; others go by extension."""
    import meshio

    if not data.strip():
        raise InputError("the file is empty")
    suffix = Path(path).suffix.lower()
    cleaned = _without_text_habits(data, suffix)
    header, entities, tags = _GMSH.match(cleaned), None, {}
    if header:
        # meshio fails if only some entities have a physical tag, and keeps one tag of each.
        entities = _ENTITIES.match(cleaned)
        suffix, cleaned = ".msh", _ENTITIES.sub(rb"\1", cleaned.lstrip())
    if suffix not in meshio.extension_to_filetypes:
        raise unreadable(data, path)
    if suffix == ".vtu":  # Version 2.2 only orders the nodes of hexahedra anew.
        cleaned = re.sub(rb"(<VTKFile[^>]*\sversion=.)2\.\d", rb"\g<1>1.0", cleaned, count=1)
    if suffix == ".vtk" and not cleaned.endswith(b"\n"):  # Gmsh's binary data end the file.
        cleaned += b"\n"
    if not re.search(_CLOSING.get(suffix, b""), cleaned):
        raise unreadable(data, path, "it lacks a line that the format requires")
    if header and _OPEN_SECTION.match(cleaned) or suffix == ".vtu" and _OPEN_XML.match(cleaned):
        raise InputError("a section is never closed; the file may be cut short")
    if suffix in _MISREAD and re.search(_MISREAD[suffix][0], cleaned):
        raise InputError(f"meshio would misread its {_MISREAD[suffix][1]}; save it as one mesh")
    said = io.StringIO()  # On a failure meshio prints, and ends the program.
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(said), redirect_stderr(said):
        source = Path(path)  # Some formats keep their numbers in a second file beside the first.
        if cleaned != data or not source.is_file() or source.suffix.lower() != suffix:
            source = Path(folder, "mesh" + suffix)
            source.write_bytes(cleaned)
        try:
            with warnings.catch_warnings(action="ignore"):
                found = meshio.read(source, "gmsh") if header else _read_by_suffix(source, suffix)
            if header and entities:
                tags = physical_tags(entities[2], header[2], header[3] != b"0")
        except ImportError as error:
            raise unreadable(data, path, f"meshio needs the package {error.name}") from None
        except (Exception, SystemExit) as error:
            cause = str(error) if isinstance(error, Exception) else said.getvalue()
            cause = cause.partition("Error: Couldn't read")[0].strip().partition("\n")[0][:100]
            raise unreadable(data, path, cause) from None
    _require_whole(cleaned, suffix, sum(map(len, found.cells)))
    warned = " ".join(re.sub(r"\x1b\[[\d;]*m", "", said.getvalue()).split())
    for warning in warned.split("Warning: ")[1:]:
        remark(f"meshio says: {warning.strip()}")
    return found, tags


def unreadable(data: bytes, path: str, cause: str = "") -> InputError:
    """It says what the file is, and names an export that we can read."""
    suffix = Path(path).suffix.lower()
    head = f"{suffix}\n{data[:1000].decode('latin-1')}"
    name, advice = f"a {suffix} file", _ANY
    for pattern, known, export in _KINDS:
        if match := re.search(pattern, head):
            name, advice = match.expand(known), export
            break
    return InputError(
        f"this is {name} that exactsat cannot read{cause and f' ({cause})'}; {advice}"
    )


def _read_by_suffix(source: Path, suffix: str) -> Any:
    import meshio

    if suffix not in _ENDLESS:
        return meshio.read(source)
    with io.BufferedReader(_FiniteFile(source)) as file:
        return meshio.read(file if suffix == ".msh" else io.TextIOWrapper(file), _ENDLESS[suffix])


def _without_text_habits(data: bytes, suffix: str) -> bytes:
    """A text file in ASCII, which any locale reads, with plain line ends. A binary one stays."""
    head = decode_text(data[:4096]).encode("ascii", "replace")
    header = _GMSH.match(head)
    is_ascii_vtk = suffix == ".vtk" and re.search(rb"(?i)[\r\n]ASCII\s", head)
    if not (header[3] == b"0" if header else suffix in _TEXT_SUFFIXES or is_ascii_vtk):
        return data
    return decode_text(data).encode("ascii", "replace")


def _require_whole(data: bytes, suffix: str, cells: int) -> None:
    """Refuse a file of which meshio lost a part, of which it only warns."""
    stated = re.search(_CELL_COUNTS[suffix], data) if suffix in _CELL_COUNTS else None
    if stated and cells < int(stated[1]):
        raise InputError(
            f"a part of the domain would be lost: meshio reads {cells} cells of {int(stated[1])}"
        )
