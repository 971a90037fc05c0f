"""VTK itself reads the files that we write."""

import os

import numpy as np
import pytest

import exactsat

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def require_vtk():
    if not os.environ.get("CI"):
        pytest.importorskip("vtkmodules", reason="the extra vtk is not installed")


def read_with_vtk(path):
    from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    is_legacy = path.suffix.lower() == ".vtk"
    reader = vtkUnstructuredGridReader() if is_legacy else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("name", ["u.vtk", "u.vtu", "U.VTK"])
def test_vtk_reads_a_solution_whole(run, tmp_path, name):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkCommonDataModel import VTK_QUAD

    line = "solve lshape --load 'sin(pi*x)*sin(2pi*y)' --tol 1e-5 --save-mesh"
    assert run(line, tmp_path / "m.json", "-o", tmp_path / name).code == 0
    elements = exactsat.read_mesh(tmp_path / "m.json").elements
    grid = read_with_vtk(tmp_path / name)

    x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
    exact = np.sin(np.pi * x) * np.sin(2 * np.pi * y) / (5 * np.pi**2)
    assert vtk_to_numpy(grid.GetPointData().GetArray("u")) == pytest.approx(exact, abs=1e-5)

    owners = [index for index, e in enumerate(elements) for _ in range((2 * e.degree) ** 2)]
    assert vtk_to_numpy(grid.GetCellData().GetArray("element")).tolist() == owners
    degrees = vtk_to_numpy(grid.GetCellData().GetArray("degree")).tolist()
    assert degrees == [elements[index].degree for index in owners]

    assert {grid.GetCellType(cell) for cell in range(len(owners))} == {VTK_QUAD}
    corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)
    xs, ys = x[corners], y[corners]
    areas = (xs * np.roll(ys, -1, axis=1) - ys * np.roll(xs, -1, axis=1)).sum(axis=1) / 2
    assert areas.min() > 0
    assert areas.sum() == pytest.approx(3)
