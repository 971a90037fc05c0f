"""A domain by its name or its file."""

import os

from exactsat.errors import InputError, quoted
from exactsat.io.meshes.reading import read_any
from exactsat.mesh import Mesh
from exactsat.mesh.fitting import fitted
from exactsat.messages import remark

argument_name = "square|lshape|FILE"


def file_of(domain: str) -> str | None:
    """The path, or None for a built-in domain."""
    return None if domain.lower() in ("square", "lshape") else domain


def read_domain(domain: str, *, needs_cells: bool = True) -> Mesh:
    """Without `needs_cells`, a mesh of triangles or other cells gives its region."""
    from exactsat.afem.domains import lshape, square

    if file_of(domain) is None:
        if os.path.isfile(domain):
            remark(f"this is the built-in {domain.lower()}; for the file, write ./{domain}")
        return square() if domain.lower() == "square" else lshape()
    if domain.isalpha() and not os.path.lexists(domain):
        raise InputError(f"unknown domain {quoted(domain)}; give square, lshape or a mesh file")
    return read_any(domain, fitted, needs_cells)
