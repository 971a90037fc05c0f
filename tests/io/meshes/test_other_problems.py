"""Keys, columns and groups that could change the problem are refused, and harmless ones read."""

import json
from pathlib import Path

import pytest

from exactsat import InputError, read_mesh
from tests.mesh.samples import assert_same_domain, heard

SAMPLES = Path(__file__).parents[2] / "samples" / "meshes"
RING = [[0, 0], [2, 0], [2, 1], [0, 1]]
SIDES = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 1)]
WHOLE = range(6)


def assert_reads(path):
    assert_same_domain(heard(read_mesh, path)[0], [(0, 0, 2, 1)])


def assert_refused(path, cause):
    with pytest.raises(InputError, match=cause):
        heard(read_mesh, path)


@pytest.fixture
def saved(tmp_path):
    def save(text, name):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def gmsh(curves, surfaces=(1, 1)):
    """Two unit squares. Line 6 runs between them."""
    tags = {name: k for k, name in enumerate(curves, 1)}
    names = [f'1 {tag} "{name}"' for name, tag in tags.items() if isinstance(name, str)]
    lines = [(tags[name], *[*SIDES, (2, 5)][k]) for name in curves for k in curves[name]]
    cells = [f"1 2 {tag} 1 {a} {b}" for tag, a, b in lines]
    cells += [f"3 2 {surfaces[0]} 1 1 2 5 6", f"3 2 {surfaces[1]} 2 2 3 4 5"]
    sections = {
        "PhysicalNames": names,
        "Nodes": ["1 0 0 0", "2 1 0 0", "3 2 0 0", "4 2 1 0", "5 1 1 0", "6 0 1 0"],
        "Elements": [f"{k} {cell}" for k, cell in enumerate(cells, 1)],
    }
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(rows)), *rows, f"$End{name}\n"])
        for name, rows in sections.items()
    )


@pytest.mark.parametrize("path", [SAMPLES / "polygon.csv", *sorted(SAMPLES.glob("four_sides*"))])
def test_samples_that_read(path):
    if path.suffix == ".vtk":  # This format keeps the groups' numbers, and not their names.
        assert_refused(path, "physical group")
    else:
        assert_reads(path)


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        (SAMPLES / "hole_key.json", "key 'hole'"),
        (SAMPLES / "node_numbers.json", "lists of nodes"),
        *((path, "could change the problem") for path in sorted(SAMPLES.glob("three_sides*"))),
    ],
)
def test_samples_that_are_refused(path, cause):
    assert_refused(path, cause)


@pytest.mark.parametrize(
    "keys",
    [
        {"name": "room", "Comment": "no hole", "_comment": "", "units": "mm", "dim": 2},
        {"neumann": [], "hole": None, "boundary": "Dirichlet", "scale": 1.0},
        {"metadata": {"author": "me", "version": 3}},
    ],
)
def test_harmless_keys(saved, keys):
    assert_reads(saved(json.dumps({"vertices": RING} | keys), "m.json"))


@pytest.mark.parametrize(
    "keys",
    [
        {"neumann": [0]},
        {"boundary": "neumann"},
        {"bc": {"left": "neumann"}},
        {"load": "x"},
        {"scale": 2},
        {"units": 0.001},
        {"metadata": {"cutout": RING}},
        {"holes": [RING]},
    ],
)
def test_other_keys(saved, keys):
    path = saved(json.dumps({"elements": [[0, 0, 2, 1]]} | keys), "m.json")
    assert_refused(path, f"key '{next(iter(keys))}'")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("0,0\n2,0\n2,1\n0,1\n0,0\n", "m.csv"),
        ("Room\n\nY [m];X [m]\n0;0\n0;2,0\n1;2,0\n1;0\n", "m.csv"),
        (",x,y,z\n0,0,0,0.0\n1,2,0,0.0\n2,2,1,0.0\n3,0,1,0.0\n", "m.csv"),
        ("# y x\n0 0\n0 2e0\n1  2\n 1 0\n", "m.txt"),
        ("0\t0\n2\t0\n2\t1\n0\t1\n", "m.dat"),
        ("x0,x1,y0,y1\n0,1,0,1\n1,2,0,1\n", "m.csv"),
    ],
)
def test_tables(saved, text, name):
    assert_reads(saved(text, name))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y,bc\n0,0,N\n2,0,D\n2,1,D\n0,1,D\n", "column 'bc'"),
        ("r,z\n0,0\n2,0\n2,1\n0,1\n", "name them x,y"),
        ("0,0,2,1\n", "x0,y0,x1,y1"),
        ("0,0\n3,0\n3,3\n0,3\n\n1,1\n2,1\n2,2\n1,2\n", "hole"),
        ("x0,y0,x1,y1\n0,0,1,1\n#N/A,0,2,1\n", r"elements\[1\]: a coordinate"),
    ],
)
def test_other_tables(saved, text, cause):
    assert_refused(saved(text, "m.csv"), cause)


@pytest.mark.parametrize(
    "curves", [{}, {7: WHOLE}, {"Rand": WHOLE}, {"whole": WHOLE}, {"left": [5], "walls": range(5)}]
)
def test_harmless_groups(saved, curves):
    assert_reads(saved(gmsh(curves), "m.msh"))


@pytest.mark.parametrize(
    "text",
    [
        gmsh({"Neumann": WHOLE}),
        gmsh({"Gamma_D": range(5), "Gamma_N": [5]}),
        gmsh({"hot": range(5), "cold": [5]}),
        gmsh({1: range(5), 2: [5]}),
        gmsh({"dirichlet": range(5)}),
        gmsh({"wall": [0, 1, 2, 3, 4, 6]}),
        gmsh({}, surfaces=(1, 2)),
    ],
)
def test_other_groups(saved, text):
    assert_refused(saved(text, "m.msh"), "could change the problem")
