"""Meshes and the adaptive method use all of their input, say what they leave out, or refuse."""

import json
from collections import namedtuple

import numpy as np
import pandas as pd
import pytest
import sympy

import exactsat
from exactsat import InputError, afem
from exactsat.afem.loads import read_load
from exactsat.mesh import Mesh

pytestmark = pytest.mark.filterwarnings("error::exactsat.messages.Remark")

ROWS = [(0, 0, 0.3, 2, 2), (0.3, 0, 1, 2, 3), (1, 0, 4, 2, 1)]
MESH = Mesh(ROWS)
FRAME = pd.DataFrame(ROWS, columns=["x0", "y0", "x1", "y1", "degree"])
SHUFFLED = FRAME[["x0", "x1", "y0", "y1", "degree"]]
x, y = sympy.symbols("x y")


@pytest.mark.parametrize(
    "elements",
    [
        np.array(ROWS),
        np.array(ROWS, np.float32),
        iter(ROWS),
        pd.DataFrame(ROWS),
        SHUFFLED,
        SHUFFLED.astype("float32").rename(columns={"degree": "p"}),
        SHUFFLED.to_records(index=False),
        SHUFFLED.itertuples(index=False),
        (row for _, row in SHUFFLED.iterrows()),
        [namedtuple("Box", "a b c d p")(*row) for row in ROWS],
    ],
)
def test_elements_in_any_container(elements):
    assert Mesh(elements) == MESH


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Mesh(FRAME.assign(material=1)), "material"),
        (lambda: Mesh(dict.fromkeys(ROWS, "steel")), "values are left out"),
        (lambda: MESH.refine({0: False}), "values are left out"),
        (lambda: MESH.refine([0, 0, 1]), "mask"),
        (lambda: read_load(x * (1 / 3)), "0.333333333333333;"),
        (lambda: afem.solve(MESH).approx_on_element(2, [3], [1]), "outside"),
    ],
)
def test_remarks(call, cause):
    with pytest.warns(UserWarning, match=cause):
        call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Mesh(5), "must be a list"),
        (lambda: Mesh([bytes([0, 0, 1, 1, 1])]), "expected"),
        (lambda: Mesh(FRAME.rename(columns={"x0": "left"})), "columns"),
        (lambda: Mesh(np.ma.masked_equal(ROWS, 4)), "coordinate"),
        (lambda: Mesh.grid("012", [0, 1]), "two coordinates"),
        (lambda: Mesh.grid(pd.DataFrame([[0, 5, 7]]), [0, 1]), "table"),
        (lambda: MESH.with_degrees({1: 5, 2: 5, 3: 5}), "in the order"),
        (lambda: MESH.with_degrees({3, 2, 1}), "in the order"),
        (lambda: MESH.refine(np.array([True, False, True])), "flatnonzero"),
        (lambda: MESH.refine("12"), "limit"),
        (lambda: MESH.refine_patches([0]), "Patch"),
        (lambda: afem.refine(MESH, [True]), "flatnonzero"),
        (lambda: afem.adapt(MESH, mark=lambda sizes, _: sizes > 0), "flatnonzero"),
        (lambda: afem.mark(np.ma.masked_greater([1.0, 9.0], 5)), "masked"),
        (lambda: afem.mark(np.array([1, 9j])), "real"),
        (lambda: afem.mark(np.ones((2, 2))), "one list"),
        (lambda: afem.mark({0: 1.0}), "dict"),
        (lambda: afem.localized_residual(afem.solve(MESH), afem.square().patches()[0]), "another"),
        (
            lambda: afem.localized_residual(afem.solve(MESH.with_degrees(9)), MESH.patches()[0]),
            "lower degrees",
        ),
        (lambda: read_load(sympy.Symbol("xy")), "symbols"),
        (lambda: read_load(x - sympy.Symbol("X")), "symbols"),
        (lambda: read_load(sympy.Poly(x * sympy.Symbol("a"), x)), "symbols"),
        (lambda: read_load(np.sin), "x and y"),
        (lambda: read_load(lambda point: 1), "x and y"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_what_has_one_meaning_is_read():
    assert MESH.with_degrees("123") == MESH.with_degrees(123)
    assert afem.mark(np.array([[1.0], [9.0]])) == afem.mark(iter([1, 9])) == [1]
    assert read_load(sympy.Poly(0.1 * x * y)) == read_load("xy/10")


@pytest.mark.parametrize(
    ("line", "extra", "cause"),
    [
        ("afem --steps 0", {"holes": [], "Name": "x"}, "left out 'holes', 'name'"),
        ("afem --steps 0 --degree 2", {}, "replaces the degrees"),
        ("patches --digits 5", {}, "--digits has no effect"),
        ("patches -p 1 -q 2 --jobs 1", {"elements": [[0, 0, 9, 1, 1]]}, "other rectangles"),
        ("patches -p 1 -q 2 --jobs 1", {"elements": [[0, 0, 1, 1, 7]]}, "not used"),
        ("patches", {"elements": [[0, 0, 1, 1, 1], [1, 1, 2, 2, 1]]}, "only by a corner"),
    ],
)
def test_commands_say_what_they_leave_out(run, tmp_path, line, extra, cause):
    (tmp_path / "m.json").write_text(json.dumps({"elements": ROWS} | extra))
    code, _, message = run(line, tmp_path / "m.json")
    assert code == 0 and cause in message


def test_a_file_with_the_name_of_a_domain(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exactsat.write_mesh(MESH, "square")
    assert "./square" in run("afem square --steps 0").stderr
    assert run("afem ./square --steps 0").stderr == ""
