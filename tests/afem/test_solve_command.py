"""`exactsat solve`, and the files that it writes."""

import json
import os
from fractions import Fraction

import numpy as np
import pytest

import exactsat
from exactsat.afem import limits, search
from tests.afem.test_search import eigenfunction, torsion


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def encloses(interval, value):
    return Fraction(interval["lower"]) <= value <= Fraction(interval["upper"])


@pytest.mark.parametrize("name", ["u.vtu", "u.vtk"])
def test_json_and_files(run, name):
    import meshio

    line = "solve square --load 'sin(pi*x)*sin(2pi*y)' --json --at 1/2,0.25 --save-mesh m.json -o"
    outcome = run(line, name)
    fields, height = json.loads(outcome.stdout), 1 / (5 * np.pi**2)
    assert outcome.code == 0 and fields["proven"] and float(fields["error"]["upper"]) <= 1e-6
    assert set(fields) == {"elements", "dofs", "max_degree", "energy", "error", "proven", "points"}
    assert encloses(fields["energy"], eigenfunction(1, 2))
    assert float(fields["points"][0]["approx"]) == pytest.approx(height, abs=1e-6)
    assert len(exactsat.read_mesh("m.json")) == fields["elements"]

    grid = meshio.read(name)
    x, y, _ = grid.points.T
    exact = height * np.sin(np.pi * x) * np.sin(2 * np.pi * y)
    assert grid.point_data["u"] == pytest.approx(exact, abs=1e-6)
    assert grid.cell_data["degree"][0].max() == fields["max_degree"]
    xs, ys = x[grid.cells_dict["quad"]], y[grid.cells_dict["quad"]]
    areas = (xs * np.roll(ys, -1, axis=1) - ys * np.roll(xs, -1, axis=1)).sum(axis=1) / 2
    assert areas.min() > 0 and areas.sum() == pytest.approx(1)


def test_text_marks_what_is_not_proven(run):
    lines = run("solve square --tol 1e-2 --at 0.5,0.5").stdout.splitlines()
    assert ["is proven" in line for line in lines] == [False, True, True, False]
    assert lines[-1].endswith("(not proven)")


@pytest.mark.slow
@pytest.mark.parametrize("load", ["1", "0"])
def test_the_picture(run, tmp_path, load):
    assert run("solve square --tol 1e-3 --draw u.png --load", load).code == 0
    assert (tmp_path / "u.png").read_bytes().startswith(b"\x89PNG")


def test_a_cap_writes_the_best_result(run, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOFS", 100)
    outcome = run("solve square --json --save-mesh m.json")
    assert outcome.code == 3 and "not reached" in outcome.stderr and os.listdir() == ["m.json"]
    assert encloses(json.loads(outcome.stdout)["energy"], torsion(1))


def test_ctrl_c_writes_the_best_result(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "reduce", interrupt)
    outcome = run("solve square --json --save-mesh m.json")
    assert outcome.code == 130 and os.listdir() == ["m.json"]
    assert encloses(json.loads(outcome.stdout)["energy"], torsion(1))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--at 0.5,-0.5", "outside"),
        ("--at 0.5", "two numbers"),
        ("-o u.txt", ".vtu"),
        ("--tol -1", "positive"),
        ("--load 1/x", "pole"),
    ],
)
def test_bad_requests_are_refused_before_any_work(run, monkeypatch, options, cause):
    monkeypatch.setattr(search.Search, "run", lambda _: pytest.fail("the work was started"))
    outcome = run(f"solve lshape {options}")
    assert (outcome.code, outcome.stdout) == (2, "") and cause in outcome.stderr
