"""What the pictures show, read back from their lines, and how they are saved."""

import math
import pickle
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import matplotlib
import pytest

import exactsat
from exactsat.io.plots.choices import Choices
from exactsat.io.plots.coefficients import draw_curves
from exactsat.io.plots.curves import prove_curves
from exactsat.io.plots.figures import drawing
from exactsat.io.plots.plot import plot
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.presets import read_grid
from tests.marks import slow

SMALL = "plot --problems B1 -p 2,4 -q 2p"


def lines(axes):
    return {
        line.get_label(): (list(line.get_xdata()), list(line.get_ydata())) for line in axes.lines
    }


def true_gap(problem, p, q, r):
    limit, discrete = (exactsat.certify(problem, p, q, end, digits=40) for end in (math.inf, r))
    return float(limit.lower - discrete.lower)


def test_the_limit_and_more_r_are_supplied():
    course, gaps = plot(exactsat.table(problems="B1", p=[4, 2], q="2p")).axes
    assert lines(course)["B1"][0] == [2, 4]
    assert lines(course)["B1"][1][1] == pytest.approx(1.0295, abs=5e-5)
    assert "2q" in course.get_ylabel()
    degrees, heights = lines(gaps)["B1"]
    assert degrees == [16, 32, 64]
    assert heights == pytest.approx([true_gap("B1", 4, 8, r) for r in degrees], rel=2e-3)


@pytest.mark.slow
def test_gaps_below_the_digits_and_below_float64_are_resolved():
    table = exactsat.table(problems="A5", p=1, q=4, r=[8, 800, "inf"], digits=2)
    course, gaps = plot(table).axes
    expected = [true_gap("A5", 1, 4, r) for r in (8, 800)]
    assert expected[1] < 1e-16
    assert lines(gaps)["A5"] == ([8, 800], pytest.approx(expected, rel=2e-3, abs=0))
    assert r"\infty" in course.get_ylabel()


def test_infinite_cells_have_a_strip_and_gaps_use_the_last_finite_degree():
    course, gaps = plot(exactsat.table(problems="A5", p="2-6", q="6", r="inf")).axes
    assert lines(course)["A5 infinite"][0] == [5, 6]
    assert [math.isnan(s) for s in lines(course)["A5"][1]] == [False] * 3 + [True] * 2
    assert gaps.get_title() == "$p=4$, $q=6$"


@pytest.mark.parametrize(
    ("problem", "p", "q", "note"),
    [("A5", 3, 3, "The limit is infinite"), ("A1", 0, 2, "$S$ = 1 at every $r$")],
)
def test_a_panel_without_gaps_says_why(problem, p, q, note):
    course, gaps = plot(exactsat.table(problems=problem, p=p, q=q)).axes
    assert list(course.get_xticks()) == [p] and list(course.get_yticks()) == [1]
    assert not gaps.lines and [text.get_text() for text in gaps.texts] == [note]


def test_an_unresolved_gap_is_drawn_as_a_bound():
    def blurred(cells, digits):
        found = prove_all(cells, digits)
        return {cell: replace(s, upper=s.upper + Fraction(1, 100)) for cell, s in found.items()}

    curves = prove_curves(read_grid(problem="B1", p=2, q=4, r="inf"), blurred, True)
    course, drawn = map(lines, draw_curves(curves, Choices(excess=True), None).axes)
    assert course["B1 at most"][0] == [2]
    assert curves.unresolved == 4
    assert all(map(math.isnan, drawn["B1"][1])) and min(drawn["B1 at most"][1]) > 0.01


@pytest.mark.slow
def test_every_kind_of_rule_can_be_a_title():
    rules = ["p+max(2,ceil(p/7))", "2*floor(p/2)+3", "p^2", "2^(p^1)", "p" + "+1" * 20]
    figure = plot(exactsat.table(problems="B(e2,e4)", p=2, q=rules, aspect="1/3"))
    assert len(figure.axes) == 10 and figure.get_suptitle() == "Aspect 1/3"
    assert r"\lceil p/7\rceil" in figure.axes[0].get_title()


@pytest.mark.parametrize(
    ("name", "start"), [("f.png", b"\x89PNG"), slow("f.PDF", b"%PDF"), slow("f.svg", b"<?xml")]
)
def test_files_are_written_and_repeatable(run, tmp_path, name, start):
    assert run(SMALL, "-o", tmp_path / name) == (0, "", "")
    first = (tmp_path / name).read_bytes()
    assert first.startswith(start) and b"/Type3" not in first
    assert run(SMALL, "-o", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes() == first
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "--output"),
        ("-o f.jpg", ".png, .pdf or .svg"),
        ("-o missing/f.png", "folder does not exist"),
        ("-o f.png --width 3ft", "a length"),
        ("-o f.png --names mine", "only 'paper'"),
        ("-o f.png --problems A1,B1 -r 2q@A1 -r inf@B1", "all its problems"),
        ("-o f.png --aspect 1,2,3,4", "limit of 30"),
        ("-o f.png --store f.png", "overwrite the store"),
        ("-o f.png -p 2 -q " + ",".join(map(str, range(4, 17))), "limit of 12"),
    ],
)
def test_refusals_come_before_any_work(run, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("exactsat.cli.plot.prove_all", lambda *_, **__: pytest.fail("worked"))
    code, _, message = run(f"plot {arguments}")
    assert code == 2 and cause in message and message.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_only_a_table_can_be_plotted():
    with pytest.raises(exactsat.InputError, match="exactsat.table"):
        plot([1.0, 1.1])


def test_without_matplotlib_the_extra_is_named(run, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    code, _, message = run(SMALL, "-o", tmp_path / "f.png")
    assert code == 2 and ".[plot]" in message and message.count("\n") == 1


def test_a_failed_drawing_keeps_the_old_file(tmp_path):
    path = tmp_path / "f.png"
    path.write_text("old")
    with pytest.raises(ValueError, match="nonsense"), drawing(2, 2, path) as figure:
        figure.suptitle(r"$\nonsense$")
    assert path.read_text() == "old"


@pytest.mark.slow
def test_the_users_settings_neither_matter_nor_change():
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        before = dict(matplotlib.rcParams.copy())
        figure = plot(exactsat.table(problems="C", p=1, q=2))
        assert pickle.loads(pickle.dumps(figure))._repr_png_().startswith(b"\x89PNG")
        assert dict(matplotlib.rcParams.copy()) == before
    assert figure.axes[0].xaxis.label.get_fontsize() == 9


@pytest.mark.slow
def test_matplotlib_loads_late_and_pyplot_never():
    script = (
        "import sys, exactsat, exactsat.cli.plot; from exactsat.io.plots.plot import plot\n"
        "assert 'matplotlib' not in sys.modules\n"
        "plot(exactsat.table(problems='C', p=1, q=2))\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
