"""`exactsat afem`, with its tables and its picture."""

import csv
import io
import json
import math
import os
import random
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import exactsat
from exactsat import afem
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.rounding import parse_end
from exactsat.io.tables.history import outward_ends
from exactsat.mesh import Mesh
from tests.io.tables.test_latex import complaints  # noqa: F401

SQUARE_ENERGY = Fraction("0.035144253738788428897")
INTERVALS = ("energy", "error", "contraction")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def history():
    return afem.adapt(afem.square(2), steps=2)


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr(afem, "adapt", lambda *_, **__: pytest.fail("the work was started"))


def made_up(errors, mesh=None, proven=True):
    """A history with these bounds on the errors, whose solution is x + 2y."""
    mesh = mesh or afem.lshape()

    def approx_on_element(index, xs, ys):
        x0, y0, x1, y1, _ = map(float, mesh.elements[index])
        return np.add.outer(np.interp(xs, [-1, 1], [x0, x1]), 2 * np.interp(ys, [-1, 1], [y0, y1]))

    steps = [
        SimpleNamespace(
            elements=len(mesh),
            dofs=1000 * number,
            max_degree=number + 1,
            energy=Enclosure(SQUARE_ENERGY, SQUARE_ENERGY + upper**2, 10),
            error=Enclosure(lower, upper, 10),
            contraction=Enclosure(Fraction(0), math.inf, 10) if number else None,
            oscillation=float(upper) / 7,
        )
        for number, (lower, upper) in enumerate(errors)
    ]
    solution = SimpleNamespace(mesh=mesh, approx_on_element=approx_on_element)
    return afem.History(tuple(steps), proven, solution)


def assert_refused(outcome, cause):
    assert (outcome.code, outcome.stdout) == (2, "")
    assert cause in outcome.stderr and outcome.stderr.count("\n") == 1


def test_json_is_that_of_the_function(run, history):
    outcome = run("afem square --degree 2 --steps 2 --json")
    fields = json.loads(outcome.stdout)
    assert (outcome.code, outcome.stderr, fields) == (0, "", history.to_dict())
    assert [step["contraction"] is None for step in fields["steps"]] == [True, False, False]
    for step in fields["steps"]:
        assert Fraction(step["energy"]["lower"]) < SQUARE_ENERGY < Fraction(step["energy"]["upper"])


def test_options_reach_the_method(run):
    line = "afem lshape --grade 1 --degree 2 --load 1+x*y --theta 0.9 -q p+1 --steps 1 --json"
    mesh = afem.graded(afem.lshape(2), 1)
    expected = afem.adapt(mesh, "1+x*y", steps=1, theta=0.9, q="p+1")
    assert json.loads(run(line).stdout) == expected.to_dict()


def test_it_stops_at_the_tolerance(run):
    steps = json.loads(run("afem square --tol 0.002 --json").stdout)["steps"]
    before, last = (Fraction(step["error"]["upper"]) for step in steps[-2:])
    assert last <= Fraction("0.002") < before


def test_a_saved_mesh_resumes_the_run(run):
    first = json.loads(run("afem lshape --steps 1 --save-mesh m.json --json").stdout)["steps"][-1]
    (again,) = json.loads(run("afem m.json --steps 0 --json").stdout)["steps"]
    assert (again["dofs"], again["max_degree"]) == (first["dofs"], first["max_degree"])
    (lowered,) = json.loads(run("afem m.json --degree 2 --steps 0 --json").stdout)["steps"]
    assert lowered["max_degree"] == 2 != first["max_degree"]


@pytest.mark.parametrize(
    ("name", "format"),
    [("t", "text"), ("t.tex", "latex"), ("t.md", "markdown"), ("t.csv", "csv"), ("t.json", "json")],
)
def test_the_extension_chooses_the_format(run, history, tmp_path, name, format):
    assert run("afem square --degree 2 --steps 2 -o", name) == (0, "", "")
    line = "exactsat afem square --degree 2 --steps 2 --load 1 --theta 0.5 -q 'p+max(2,ceil(p/7))'"
    expected = exactsat.render_history(history, format, comment=line)
    assert (tmp_path / name).read_text("utf-8") == expected


def test_printed_intervals_enclose_the_proven_ones(history):
    rows = exactsat.render_history(history, "markdown").splitlines()[2:5]
    records = csv.DictReader(io.StringIO(exactsat.render_history(history, "csv")))
    for step, row, record in zip(history.steps, rows, records, strict=True):
        cells = [cell.strip().replace("∞", "inf") for cell in row.split("|")[5:11]]
        assert (record["dofs"], record["proven"]) == (str(step.dofs), "true")
        for name, *shown in zip(INTERVALS, cells[::2], cells[1::2], strict=True):
            number = getattr(step, name)
            for lower, upper in (shown, (record[f"{name}_lower"], record[f"{name}_upper"])):
                if number is None:
                    assert lower == upper == ""
                else:
                    assert parse_end(lower) <= number.lower <= number.upper <= parse_end(upper)


def test_rounding_is_outward_and_costs_little_width():
    rng = random.Random(1)
    for _ in range(500):
        lower = Fraction(rng.randrange(10**30), 10 ** rng.randint(25, 40))
        upper = lower * (1 + Fraction(rng.randint(1, 999), 10 ** rng.randint(0, 17)))
        low, high = map(Fraction, outward_ends(Enclosure(lower, upper, 5), str))
        assert low <= lower and upper <= high and high - low <= (upper - lower) * Fraction(6, 5)


def test_few_digits_do_not_hide_a_contraction():
    factor = Enclosure(Fraction("0.9999981"), Fraction("0.9999982"), 10)
    assert outward_ends(factor, str, 4) == ("0.9999", "0.999999")


@pytest.mark.parametrize("format", ["text", "markdown", "latex"])
def test_estimates_are_never_called_proven(history, format):
    estimated = afem.adapt(afem.square(2), lambda x, y: np.exp(x + y), steps=0)
    text, proven = (
        " ".join(exactsat.render_history(h, format).split()) for h in (estimated, history)
    )
    assert "error (estimate)" in text and "are proven" not in text
    assert "estimate" not in proven and "are proven" in proven


@pytest.mark.parametrize("standalone", [False, True])
def test_latex_fits(standalone, complaints):  # noqa: F811
    errors = [(Fraction(1, 3 * 2**n), Fraction(1, 2**n)) for n in range(60)]
    source = exactsat.render_history(made_up(errors, proven=False), "latex", standalone)
    assert complaints(source) == []


def test_the_picture_shows_the_solution_and_the_bounds():
    pytest.importorskip("matplotlib")
    errors = [(Fraction(0), Fraction(1)), (Fraction(1, 8), Fraction(1, 4))]
    mesh = Mesh([(0, 0, 2, 1, 1), (2, 0, 3, 1, 2), (0, 1, 2, 2, 5)])
    degrees, solution, _, convergence = exactsat.draw_history(made_up(errors, mesh)).axes
    assert list(degrees.collections[0].get_array()) == [1, 2, 5]
    pixels = solution.images[0].get_array()
    assert [pixels[0, -1], pixels[-1, 0]] == pytest.approx([3, 4], abs=0.01) and pixels.mask[-1, -1]
    upper, lower = (line.get_ydata() for line in convergence.lines)
    np.testing.assert_array_equal([upper, lower], [[1, 0.25], [math.nan, 0.125]])
    assert convergence.get_title() == "Proven error"


@pytest.mark.filterwarnings("error")
def test_the_picture_copes_with_deep_grading_and_one_step_without_error():
    pytest.importorskip("matplotlib")
    extreme = made_up([(Fraction(0), Fraction(0))], afem.graded(afem.lshape(), 30), proven=False)
    *_, sizes, convergence = exactsat.draw_history(extreme).axes
    assert sizes.get_xlim()[0] < 2**-30
    assert "not proven" in convergence.get_title()
    assert convergence.texts[0].get_text() == "The error is 0 at step 0"


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--load", "__import__('os')", "load"),
        ("--load", "tan(x)", "load"),
        ("--load", "1/x", "load"),
        ("--load", "x^999", "load"),
        ("--load", "", "load"),
        ("--theta", "0", "theta"),
        ("--theta", "1.5", "theta"),
        ("-q", "p-1", "p-1"),
        ("--steps", "-1", "steps"),
        ("--tol", "0", "tol"),
        ("--degree", "0", "degree"),
        ("--grade", "-1", "layers"),
    ],
)
def test_bad_values_are_refused(run, option, value, cause):
    assert_refused(run("afem square -o t.csv --save-mesh m.json", option, value), cause)
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{", "broken JSON"),
        ("[1]", "a mesh file is"),
        ('{"elements": [[0, 0, 1, 1, 0]]}', "degree"),
        ('{"elements": [[0, 0, 2, 2, 1], [1, 1, 3, 3, 1]]}', "overlaps"),
    ],
)
def test_bad_meshes_are_refused(run, tmp_path, no_work, content, cause):
    (tmp_path / "m.json").write_text(content)
    assert_refused(run("afem m.json"), cause)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("circle", "square, lshape or a mesh file"),
        ("absent.json", "absent.json"),
        ("m.json --save-mesh ./m.json", "overwrite the mesh"),
        ("m.json -o link.json", "overwrite the mesh"),
        ("square -o a.json --save-mesh a.json", "overwrite the output of -o"),
        ("square --save-mesh a.png --draw a.png", "overwrite the output of --save-mesh"),
        ("square --save-mesh absent/m.json", "folder does not exist"),
        ("square --draw .", "folder"),
        ("square --draw a.gif", ".png, .pdf or .svg"),
        ("square -o a.pdf", "pdflatex"),
        ("square --json --format csv", "contradicts"),
        ("square --json --standalone", "LaTeX"),
        ("square --format xml", "unknown format"),
    ],
)
def test_bad_files_are_refused_before_any_work(run, no_work, arguments, cause):
    exactsat.write_mesh(afem.lshape(), "m.json")
    os.link("m.json", "link.json")
    assert_refused(run(f"afem {arguments}"), cause)
    assert sorted(os.listdir()) == ["link.json", "m.json"]


def test_everything_is_written_at_the_cap(run, tmp_path):
    pytest.importorskip("matplotlib")
    outcome = run("afem square --degree 2 -q p+500 --json --save-mesh m.json --draw run.png")
    assert outcome.code == 3 and "degree" in outcome.stderr and outcome.stderr.count("\n") == 1
    (step,) = json.loads(outcome.stdout)["steps"]
    assert step["max_degree"] == 2
    assert exactsat.read_mesh("m.json").elements == afem.square(2).elements
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_ctrl_c_keeps_the_finished_steps(run, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("exactsat.afem.loop.have_one_domain", interrupt)
    assert run("afem square --load 1e-3*x --degree 2 -o", tmp_path / "run.tex").code == 130
    assert "% exactsat afem square --degree 2 --load '1e-3*x'" in (tmp_path / "run.tex").read_text()


def test_a_missed_tolerance_is_mentioned(run):
    code, _, message = run("afem square --steps 1 --tol 1e-9")
    assert code == 0 and "tolerance" in message


@pytest.mark.parametrize("format", ["c", "macros"])
def test_formats_for_values_are_refused(run, format):
    code, _, message = run(f"afem square --format {format}")
    assert code == 2
    assert "intervals" in message
