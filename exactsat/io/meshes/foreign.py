"""Files that we cannot read as a mesh: what each is, and an export that we can read."""

import re
from pathlib import Path

from exactsat.errors import InputError

_GMSH = "run gmsh FILE -save -format msh22 -o mesh.msh"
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
    (r"^\.unv\n", "an I-deas universal file", _GMSH),
    (r"\$MeshFormat\s+([\d.]+)", r"a Gmsh file of version \1", _GMSH),
    (r"\n\$NOD\s", "a Gmsh file of version 1", _GMSH),
    (r"(?:<VTKFile[^>]* type=.|\nDATASET )(?!(?i:Unstr))(\w+)", r"a VTK file of \1", _PARAVIEW),
    (r"^\.vtu\n", "a .vtu file", _PARAVIEW),
    (r"\nMFEM ", "an MFEM mesh", "write it with Mesh::PrintVTU"),
    (r"^\.msh\n *\d+ +\d+ +\d+\s*\n", "a FreeFEM mesh", 'write it with savemesh(Th, "Th.mesh")'),
)


def unreadable(data: bytes, path: str, cause: str = "") -> InputError:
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
