"""A solution as a VTK file, for ParaView and its like."""

import tempfile
from pathlib import Path

import numpy as np

from exactsat.afem.solution import Solution
from exactsat.arithmetic.arguments import require_type
from exactsat.errors import InputError
from exactsat.io.files.output import PathLike, require_path, write_atomically

CELLS_PER_DEGREE = 2  # Viewers draw each cell as bilinear, so an element is cut into many.

# In the legacy format's version 5.1, meshio gives integers a type name that VTK does not know.
_FORMATS = {".vtu": "vtu", ".vtk": "vtk42"}


def require_vtk_name(path: PathLike) -> None:
    require_path(path)
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"cannot write the solution to {path}: end its name in .vtu or .vtk")


def write_vtk(solution: Solution, path: PathLike) -> None:
    """Save a solution as a .vtu or .vtk file.

    It holds quadrilaterals with the point data `u`, and the cell data `degree` and `element`.
    """
    import meshio

    require_type(solution, Solution, "the solution")
    require_vtk_name(path)
    points, values, cells, owners, first = [], [], [], [], 0
    for index, element in enumerate(solution.mesh.elements):
        ticks = np.linspace(-1, 1, CELLS_PER_DEGREE * element.degree + 1)
        x0, y0, x1, y1 = map(float, element[:4])
        lines = np.linspace(x0, x1, len(ticks)), np.linspace(y0, y1, len(ticks)), [0.0]
        points.append(np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, 3))
        values.append(solution.approx_on_element(index, ticks, ticks).ravel())
        at = first + np.arange(len(ticks) ** 2).reshape(len(ticks), -1)
        corners = at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]
        cells.append(np.stack(corners, axis=-1).reshape(-1, 4))
        owners += [(element.degree, index)] * len(cells[-1])
        first += at.size
    degrees, elements = np.array(owners, dtype=np.int32).T
    grid = meshio.Mesh(
        np.concatenate(points),
        [("quad", np.concatenate(cells))],
        point_data={"u": np.concatenate(values)},
        cell_data={"degree": [degrees], "element": [elements]},
    )
    with tempfile.TemporaryDirectory() as folder:
        grid.write(draft := Path(folder, "solution"), _FORMATS[Path(path).suffix.lower()])
        write_atomically(path, draft.read_bytes())
