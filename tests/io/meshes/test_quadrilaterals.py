"""Files that meshio reads give exactly their domain, or are refused."""

import re

import meshio
import numpy as np
import pytest

from exactsat import InputError, read_mesh
from exactsat.io.domains import read_domain
from exactsat.mesh import Mesh
from tests.mesh.samples import heard

POINTS = [(x, y) for y in (0, 1) for x in (0, 0.3, 1)]
CELLS = [[0, 1, 4, 3], [1, 4, 5, 2]]
TWO = Mesh.grid([0, "0.3", 1], [0, 1])

# Only the second surface is in a physical group.
GMSH = """$MeshFormat\n4.1 0 8\n$EndMeshFormat
$Entities\n0 0 2 0\n1 0 0 0 0.3 1 0 0 0\n2 0.3 0 0 1 1 0 1 7 0\n$EndEntities
$Nodes\n1 6 1 6\n2 1 0 6\n1\n2\n3\n4\n5\n6\n0 0 0\n0.3 0 0\n1 0 0\n0 1 0\n0.3 1 0\n1 1 0\n$EndNodes
$Elements\n2 2 1 2\n2 1 3 1\n1 1 2 5 4\n2 2 3 1\n2 2 3 6 5\n$EndElements
"""


@pytest.fixture
def write(tmp_path):
    def write_cells(points, cells, name="m.vtu", dtype=float, **options):
        blocks = cells if isinstance(cells, dict) else {"quad": cells}
        points = np.array([(*point, 0)[:3] for point in points], dtype)
        meshio.write_points_cells(tmp_path / name, points, blocks, **options)
        return tmp_path / name

    return write_cells


def assert_refused(path, cause):
    with pytest.raises(InputError, match=cause):
        heard(read_domain, str(path))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(
            ("m.msh", {"file_format": version, "binary": binary})
            for version in ("gmsh22", "gmsh")
            for binary in (False, True)
        ),
        ("m.vtk", {"binary": False}),
        ("m.vtk", {"file_format": "vtk42"}),
        ("m.vtu", {"dtype": np.float32}),
        ("m.inp", {}),
        ("m.obj", {}),
        ("m.mesh", {}),
    ],
)
def test_formats(write, name, options):
    assert heard(read_mesh, write(POINTS, CELLS, name, **options)) == (TWO, "")


@pytest.mark.parametrize(("name", "encoding"), [("m.msh", "utf-16"), ("m.txt", "utf-8-sig")])
def test_gmsh_with_some_physical_groups(tmp_path, name, encoding):
    (tmp_path / name).write_text(GMSH, encoding, newline="\r\n")
    assert read_mesh(tmp_path / name) == TWO


@pytest.mark.parametrize("missing", [14, 18, 150])
def test_a_file_that_is_cut_short(tmp_path, missing):
    (tmp_path / "m.msh").write_text(GMSH[:-missing])
    assert_refused(tmp_path / "m.msh", "whole|cut short")


@pytest.mark.parametrize("offset", [0, 1e-16, 1e-11, -1e-11])
def test_a_slit_of_twin_nodes(write, offset):
    assert_refused(write([*POINTS, (0.3 + offset, 0)], [CELLS[0], [6, 2, 5, 4]]), "0.*slit")


def test_a_slit_between_blocks_that_nearly_touch(write):
    points = [(x, y) for y in (0, 1, 2) for x in (0, 1, 1 + 1e-12, 2)]
    assert_refused(write(points, [[k, k + 1, k + 5, k + 4] for k in (0, 2, 4, 6)]), "slit")


def test_hanging_nodes_and_a_slit_beside_them(write):
    points = [(0, 0), (2, 0), (2, 2), (0, 2), (3, 0), (3, 1), (2, 1), (3, 2), (2, 0)]
    mesh, remarks = heard(read_mesh, write(points, [[0, 1, 2, 3], [1, 4, 5, 6], [6, 5, 7, 2]]))
    assert mesh.hanging_nodes == ((2, 1),) and "no slit" in remarks
    assert_refused(write(points, [[0, 1, 2, 3], [8, 4, 5, 6], [6, 5, 7, 2]]), r"\(2, 0\).*slit")


def test_cells_of_second_order(write):
    middles = [(0.15, 0), (0.3, 0.5), (0.15, 1), (0, 0.5), (0.65, 1), (1, 0.5), (0.65, 0)]

    def with_node(point, number):
        cells = [[*CELLS[0], 6, 7, 8, 9], [*CELLS[1], number, 10, 11, 12]]
        return write([*POINTS, *middles, point], {"quad8": cells})

    assert read_mesh(with_node((0.3, 0.5), 7)) == TWO
    assert_refused(with_node((0.3, 0.5), 13), "slit")
    assert_refused(with_node((0.31, 0.5), 13), "curved")
    assert_refused(with_node((0.4, 0), 13), "curved")


def test_loose_cells_are_joined_with_a_remark(write):
    points = [POINTS[node] for cell in CELLS for node in cell]
    mesh, remarks = heard(read_mesh, write(points, [[0, 1, 2, 3], [4, 5, 6, 7]]))
    assert mesh == TWO and "joined" in remarks


def test_noise_is_straightened_and_slants_do_not_add_up(write):
    def strip(shift):
        points = [(x + shift(y), y) for y in range(31) for x in (0, 1)]
        return write(points, [[k, k + 1, k + 3, k + 2] for k in range(0, 60, 2)], dtype=np.float32)

    mesh, remarks = heard(read_mesh, strip(lambda y: y % 2 * 2e-7))
    assert mesh == Mesh.grid([0, 1], range(31)) and "straightened" in remarks
    assert_refused(strip(lambda y: y * 2e-5), "slanted")


def test_what_is_left_out_is_named(write):
    path = write(POINTS, {"quad": CELLS, "line": [[1, 4]]}, cell_data={"material": [[1, 2], [0]]})
    mesh, remarks = heard(read_mesh, path)
    assert mesh == TWO and "1 lines" in remarks and "material" in remarks


@pytest.mark.parametrize(("labels", "is_named"), [([1, 2], True), ([3, 3], False)])
def test_labels_of_several_regions_are_named(write, labels, is_named):
    cells = {"quad": CELLS, "line": [[0, 1]]}
    path = write(POINTS, cells, "m.mesh", cell_data={"medit:ref": [labels, [7]]})
    mesh, remarks = heard(read_mesh, path)
    assert mesh == TWO
    assert ("medit:ref" in remarks) == is_named


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("m.dat", {}),
        ("m.tec", {}),
        ("m.msh", {"file_format": "ansys", "binary": False}),
        ("m.msh", {"file_format": "ansys", "binary": True}),
    ],
)
def test_a_file_with_no_closing_line_is_refused_if_cut_short(write, name, options):
    path = write(POINTS, CELLS, name, **options)
    assert read_mesh(path) == TWO
    whole = path.read_bytes()
    for length in range(1, len(whole) - 3):
        path.write_bytes(whole[:length])
        assert_refused(path, name)


def test_an_su2_file_that_lacks_a_cell_is_refused(tmp_path):
    nodes = "".join(f"{x} {y}\n" for x, y in POINTS)
    (tmp_path / "m.su2").write_text(f"NDIME= 2\nNPOIN= 6\n{nodes}NELEM= 2\n9 0 1 4 3\n")
    assert_refused(tmp_path / "m.su2", "1 cells of 2")


def test_a_second_tecplot_zone_is_not_lost(write):
    path = write(POINTS, CELLS, "m.dat")
    text = path.read_text()
    path.write_text(text + text[text.index("ZONE") :])
    assert_refused(path, "several zones")


@pytest.mark.parametrize(
    ("points", "cells", "cause"),
    [
        (POINTS, {"quad": CELLS[:1], "triangle": [[1, 2, 5]]}, "must be rectangles; solve"),
        (POINTS, {"line": [[0, 1]]}, "no quadrilaterals"),
        (POINTS, [[0, 1, 3, 4]], "slanted"),
        (POINTS, [[0, 1, 2, 1]], "no area"),
        (POINTS, [[0, 1, 4, 9]], "lacks"),
        (POINTS, [*CELLS, [0, 2, 5, 3]], "overlaps"),
        ([*POINTS[:5], (1.000001, 1)], CELLS, r"slanted edge from \(1.000001, 1\)"),
        ([*POINTS[:5], (1, 1, 0.1)], CELLS, "plane"),
        ([*POINTS[:5], (1, np.nan)], CELLS, "finite"),
    ],
)
def test_refusals(write, points, cells, cause):
    assert_refused(write(points, cells), cause)


def test_what_meshio_would_lose_is_refused(write):
    def edited(path, pattern, replacement):
        path.write_text(re.sub(pattern, replacement, path.read_text(), count=1, flags=re.DOTALL))
        return path

    strip = edited(write(POINTS, CELLS, binary=False), r'(Name="types"[^>]*>\s*)9', r"\g<1>6")
    assert_refused(strip, "lost")
    assert_refused(edited(write(POINTS, CELLS), "<Piece .*</Piece>", r"\g<0>\g<0>"), "pieces")
    assert_refused(edited(write(POINTS, CELLS, "m.inp"), r"\*NODE.*", r"\g<0>\g<0>"), "blocks")
    moved = "*Instance, name=a, part=a\n 5., 0., 0.\n*End Instance\n"
    assert_refused(edited(write(POINTS, CELLS, "m.inp"), r"\Z", moved), "moved")
