"""`exactsat patches`: the list, the constants and the pictures."""

import json
import shutil
import subprocess

import pytest

import exactsat
from exactsat.mesh import Mesh
from tests.marks import slow


def test_list(run):
    entries = json.loads(run("patches --json").stdout)
    assert len(entries) == 15
    first = {"vertex": "interior", "levels": [0] * 4, "squares": 4, "interior_edges": 4}
    assert first | {"all_degrees": None} in entries


def test_constants_of_the_types_in_a_mesh(run, tmp_path):
    exactsat.write_mesh(Mesh.grid([0, 1, 2], [0, 1, 2]), tmp_path / "mesh.json")
    output = run("patches -p 2 -q 4 --digits 11 --jobs 1 --json", tmp_path / "mesh.json").stdout
    values = {entry["squares"]: entry["value"] for entry in json.loads(output)}
    assert values[4] == "1.1180276211" and len(values) == 3
    assert values[1] == str(exactsat.certify("A2", 2, 4, digits=11))


@pytest.mark.parametrize("line", ["-p 2", "-r 8", "-p 2 -q 4 -r 3", "-p 99 -q 2p", "--draw a.gif"])
def test_bad_requests(run, line):
    code, output, message = run(f"patches {line}")
    assert (code, output, message.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(("mesh", "count"), [("mesh.json", 1), slow("", 15)])
def test_picture(run, tmp_path, monkeypatch, mesh, count):
    monkeypatch.chdir(tmp_path)
    exactsat.write_mesh(Mesh.grid([0, 1], [0, 1]), "mesh.json")
    assert run(f"patches {mesh} --draw types.svg").code == 0
    assert (tmp_path / "types.svg").read_text().count('<g id="axes_') == count


def test_tikz_numbers_every_interior_edge(run, tmp_path):
    entries = json.loads(run("patches --json --draw", tmp_path / "types.tex").stdout)
    text = (tmp_path / "types.tex").read_text()
    assert text.count(r"font=\tiny") == sum(entry["interior_edges"] for entry in entries)


@pytest.mark.slow
def test_tikz_compiles(run, tmp_path):
    assert run("patches --draw", tmp_path / "types.tex").code == 0
    if not shutil.which("kpsewhich") or subprocess.call(["kpsewhich", "tikz.sty"]):
        pytest.skip("TeX with TikZ is not installed")
    subprocess.run(["pdflatex", "-interaction=batchmode", "types.tex"], cwd=tmp_path, check=True)
    assert "Overfull" not in (tmp_path / "types.log").read_text(errors="replace")
