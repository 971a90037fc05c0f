"""Whole files from mesh generators give their region, or a refusal that names their kind."""

import shutil
from contextlib import suppress
from pathlib import Path

import meshio
import numpy as np
import pytest
from scipy.spatial import Delaunay

import exactsat
from exactsat import InputError, read_mesh
from exactsat.io.domains import read_domain
from tests.mesh.samples import assert_same_domain, heard

SAMPLES = Path(__file__).parents[2] / "samples" / "meshes"
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
HALVES = [[0, 1, 2], [0, 2, 3]]
MIDDLES = [(0.5, 0), (1, 0.5), (0.5, 0.5), (0.5, 1), (0, 0.5)]
QUADRATIC = [[0, 1, 2, 4, 5, 6], [0, 2, 3, 6, 7, 8]]


def region(path):
    return heard(read_mesh, path, cut=True)[0]


@pytest.fixture
def write(tmp_path):
    def write_cells(points, **blocks):
        meshio.write_points_cells(tmp_path / "m.vtu", [(*x, 0.0) for x in points], blocks)
        return tmp_path / "m.vtu"

    return write_cells


@pytest.mark.parametrize(
    ("name", "width"),
    [
        ("graded.msh", 1),
        ("two_triangles.msh", 1),
        ("version22.vtu", 1),
        ("gmsh_binary.vtk", 2),
        ("dolfinx/cubic.vtu", 2),
        ("dolfinx/discontinuous.vtu", 2),
        ("dolfinx/tri264m.pvd", 2),
        ("dolfinx/tri264m000000.pvtu", 2),
    ],
)
def test_samples(name, width):
    assert_same_domain(region(SAMPLES / name), [(0, 0, width, 1)])


def test_graded_cells_are_kept():
    mesh, remarks = heard(read_mesh, SAMPLES / "graded.msh")
    assert len(mesh) == 5
    assert "straightened" in remarks


@pytest.mark.parametrize(("width", "slant"), [(0.5, 1e-5), (1e-7, 1e-8)])
def test_an_inner_slant_past_the_noise_gives_only_the_region(write, width, slant):
    path = write([*SQUARE, (width, 0), (width + slant, 1)], quad=[[0, 4, 5, 3], [4, 1, 2, 5]])
    assert_same_domain(region(path), [(0, 0, 1, 1)])
    with pytest.raises(InputError, match="slanted"):
        read_mesh(path)


def test_triangles_serve_only_where_the_region_counts():
    path = str(SAMPLES / "two_triangles.msh")
    solved, remarks = heard(exactsat.solve, path, tol=1e-2, digits=5)
    assert solved.energy.value == "0.035144"
    assert "only their region counts" in remarks
    with pytest.raises(InputError, match="must be rectangles"):
        read_domain(path)


@pytest.mark.parametrize("seed", range(10))
def test_random_regions_with_holes_and_parts(write, seed):
    rng = np.random.default_rng(seed)
    squares = np.argwhere(rng.random((4, 4)) < 0.7).tolist()
    numbers, cells = {}, []
    for square in squares:
        points = np.r_[SQUARE, rng.uniform(0.1, 0.9, (3, 2))] + square
        nodes = np.array([numbers.setdefault(tuple(x), len(numbers)) for x in points])
        cells += map(rng.permutation, nodes[Delaunay(points).simplices])
    mesh = region(write(numbers, triangle=cells))
    assert_same_domain(mesh, [(x, y, x + 1, y + 1) for x, y in squares])


@pytest.mark.parametrize(
    ("more", "blocks"),
    [
        ([(0.5, 0)], {"triangle": [[0, 4, 3]], "quad": [[4, 1, 2, 3]]}),
        ([(0.2, 0.2)], {"quad": [[0, 1, 4, 3], [1, 2, 3, 4]]}),
        ([*MIDDLES[:2], (0.45, 0.55), *MIDDLES[3:]], {"triangle6": QUADRATIC}),
    ],
)
def test_mixed_concave_and_curved_cells(write, more, blocks):
    assert_same_domain(region(write(SQUARE + more, **blocks)), [(0, 0, 1, 1)])


@pytest.mark.parametrize(
    ("more", "cells", "cause"),
    [
        ([], HALVES[:1], "the boundary must be parallel"),
        ([(1 + 1e-7, 1)], [[0, 1, 4], [0, 4, 3]], "slanted"),
        ([(0, 0)], [[0, 1, 2], [4, 2, 3]], "slanted"),
        ([], [*HALVES, [0, 1, 3]], "overlaps"),
        (
            [(0.2, 0.2), (0.4, 0.2), (0.4, 0.4), (0.2, 0.4)],
            [*HALVES, [4, 5, 6], [4, 6, 7]],
            "overl",
        ),
        ([(2, 0), (2, 1), (1, 0)], [*HALVES, [6, 4, 5], [6, 5, 2]], "slit"),
        ([(2, 0), (2, 1), (1 + 1e-12, 0), (1 + 1e-12, 1)], [*HALVES, [6, 4, 5], [6, 5, 7]], "slit"),
        ([(2, 0)], [*HALVES, [0, 1, 4]], "no area"),
        ([(0.5, -0.01), *MIDDLES[1:]], QUADRATIC, "curved"),
        ([*MIDDLES, (0.45, 0.55)], [QUADRATIC[0], [0, 2, 3, 9, 7, 8]], "gap"),
    ],
)
def test_other_regions_are_refused(write, more, cells, cause):
    with pytest.raises(InputError, match=cause):
        region(write(SQUARE + more, **{"triangle" + "6" * (len(cells[0]) == 6): cells}))


@pytest.mark.parametrize("sides", [3, 4])
def test_groups_of_lines_beside_triangles(tmp_path, sides):
    lines = "".join(f"{k + 3} 1 2 1 1 {k + 1} {(k + 1) % 4 + 1}\n" for k in range(sides))
    text = (SAMPLES / "two_triangles.msh").read_text()
    (path := tmp_path / "m.msh").write_text(text.replace("ts\n2\n", f"ts\n{2 + sides}\n{lines}"))
    if sides == 4:
        assert_same_domain(region(path), [(0, 0, 1, 1)])
    else:
        with pytest.raises(InputError, match="could change the problem"):
            region(path)


@pytest.mark.parametrize(
    ("name", "edit", "cause"),
    [
        ("tri264m_p0_000000.vtu", ("", ""), "one process's piece"),
        ("tri264m.pvd", ("vtkOriginalPointIds", "other"), "which nodes they share"),
        ("tri264m.pvd", ("_p1_", "_p2_"), "cannot read .*_p2_"),
        ("tri264m.pvd", ("</Coll", '<DataSet file="cubic.vtu"/></Coll'), "different meshes"),
        ("tri264m.pvd", ('"ascii">0 1 2 ', '"ascii">0 1 99 '), "node that its piece lacks"),
        ("cubic.vtu", ("</VTKFile>", ""), "cut short"),
    ],
)
def test_parts_of_a_mesh_are_refused(tmp_path, name, edit, cause):
    for file in shutil.copytree(SAMPLES / "dolfinx", tmp_path / "run").iterdir():
        file.write_text(file.read_text().replace(*edit))
    with pytest.raises(InputError, match=cause):
        region(tmp_path / "run" / name)


def test_parts_on_the_same_nodes_are_not_taken_for_times(write, tmp_path):
    points = [*SQUARE, (2, 0), (2, 1)]
    write(points, triangle=HALVES).rename(tmp_path / "left.vtu")
    write(points, triangle=[[1, 4, 5], [1, 5, 2]])
    (path := tmp_path / "m.pvd").write_text(
        '<VTKFile><DataSet part="0" file="left.vtu"/><DataSet part="1" file="m.vtu"/></VTKFile>'
    )
    with pytest.raises(InputError, match="different meshes"):
        region(path)


@pytest.mark.parametrize("suffix", ["stl", "ply", "off", "wkt", "mdpa", "bdf", "dato", "vol"])
def test_a_cut_file_never_gives_a_part_of_the_region(tmp_path, suffix):
    points = [(*x, 0.0) for x in [*SQUARE, (2, 0), (2, 1)]]
    cells = np.array([*HALVES, [1, 4, 5], [1, 5, 2]], np.int32)
    meshio.write_points_cells(path := tmp_path / f"m.{suffix}", points, {"triangle": cells})
    assert_same_domain(region(path), [(0, 0, 2, 1)])
    whole = path.read_bytes()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        with suppress(InputError):
            assert_same_domain(region(path), [(0, 0, 2, 1)])


def test_a_face_with_no_nodes_is_refused(tmp_path):
    (path := tmp_path / "m.obj").write_text("v 0 0 0\nv 1 0 0\nv 1 1 0\nf")
    with pytest.raises(InputError, match="node"):
        region(path)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.xdmf", '<Xdmf Version="3.0"/>', "XDMF.*VTKFile"),
        ("m.bp", "", "ADIOS2.*VTKFile"),
        ("m.geo", "Point(1) = {0, 0, 0};", "geometry.*gmsh FILE -2"),
        ("m.vtp", '<VTKFile type="PolyData"></VTKFile>', "PolyData.*Tetrahedralize"),
        ("m.msh", "$MeshFormat\n3 0 8\n$EndMeshFormat\n", "version 3.*-save"),
        ("m.msh", "4 2 4\n0 0 1\n", "FreeFEM"),
        ("m.mesh", "MFEM mesh v1.0\n", "MFEM"),
        ("m.abc", "cells", r"a \.abc file.*export"),
    ],
)
def test_other_kinds_are_named(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        region(tmp_path / name)


def test_a_mesh_in_3d_is_named(write):
    with pytest.raises(InputError, match="3D"):
        region(write(SQUARE, triangle=HALVES, tetra=[[0, 1, 2, 3]]))
