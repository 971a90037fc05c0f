"""Figures for a paper: their options, their size, and what their bytes depend on."""

import re

import pytest

import exactsat
from tests.io.plots.test_plot import lines
from tests.marks import slow

CELLS = {"problems": "A2,B1", "p": [2, 4], "q": "2p", "r": "inf"}
TRACES = {"of": "trace", "element": "interval,square", "p": "1-3"}


def test_the_papers_figure(run, tmp_path):
    path, store = tmp_path / "f.pdf", tmp_path / "store.jsonl"
    options = "--names paper --excess --no-convergence --width 3.3in"
    assert run(f"plot -q 2p -p 2,4 --problems B1 {options} -o", path, "--store", store).code == 0
    width = re.search(rb"/MediaBox \[ 0 0 (\S+)", path.read_bytes())[1]
    assert float(width) == pytest.approx(3.3 * 72)
    assert len(store.read_text().splitlines()) == 2


@pytest.mark.parametrize("squared", [False, True])
def test_the_excess_and_the_papers_names(squared):
    table = exactsat.table(**CELLS, squared=squared, round="up", digits=2)
    figure = exactsat.plot(table, names="paper", excess=True, convergence=False)
    (course,) = figure.axes
    expected = [float(exactsat.certify("B1", p, "2p", "inf") ** (1 + squared) - 1) for p in (2, 4)]
    assert lines(course)["B1"][1] == pytest.approx(expected)
    assert course.get_yscale() == "log"
    assert ("S^2" in course.get_ylabel()) == squared
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    assert labels == [r"$\mathcal{E}_2$", r"$\mathcal{F}_1$"]


@pytest.mark.parametrize(
    ("grid", "inches"),
    [
        ({"p": 2, "q": "2p"}, 3.3),
        (TRACES, 2),
        slow({"p": [2, 4], "q": "p+2,p+3,2p"}, 3.3),
        slow({"p": [2, 4], "q": "p+2,p+3,2p"}, 6.5),
        slow({"p": [2, 4], "q": "2p", "aspect": "1,2"}, 3.3),
    ],
)
def test_everything_fits_the_width(grid, inches):
    figure = exactsat.plot(exactsat.table(**grid), width=f"{inches}in")
    drawn = figure.get_tightbbox()
    assert figure.get_figwidth() == pytest.approx(inches)
    assert 0 <= drawn.x0 < drawn.x1 <= inches
    assert 0 <= drawn.y0 < drawn.y1 <= figure.get_figheight()


@pytest.mark.parametrize("grid", [CELLS, TRACES])
def test_points_depend_on_neither_the_store_nor_the_digits(grid, tmp_path):
    def points(digits, store=None):
        figure = exactsat.plot(exactsat.table(**grid, digits=digits), store=store)
        return list(map(lines, figure.axes))

    exactsat.table(**grid, digits=40, store=tmp_path / "store")
    plain = points(2)
    assert points(30) == plain
    assert points(2, tmp_path / "store") == plain


@pytest.mark.slow
def test_bytes_depend_on_neither_the_store_nor_the_workers(run, tmp_path):
    grid, store = "--problems A2,B1 -p 2,4 -q 2p -r 2q,4q,inf", tmp_path / "store"
    exactsat.plot(exactsat.table(**CELLS | {"r": "2q,4q,inf"}), tmp_path / "a.pdf", jobs=1)
    run(f"table {grid} --digits 40 --store", store)
    run(f"plot {grid} -o", tmp_path / "b.pdf", "--store", store)
    run(f"plot {grid} --jobs 2 --digits 20 -o", tmp_path / "c.pdf")
    assert len({(tmp_path / f"{name}.pdf").read_bytes() for name in "abc"}) == 1


def test_each_aspect_has_its_line_at_the_r_that_all_problems_have():
    table = exactsat.table(problems="A2,B1", p=2, q=4, r=["2q", "inf@B1"], aspect=[1, 2])
    drawn = lines(exactsat.plot(table, convergence=False).axes[0])
    assert len(drawn) == 4
    assert drawn["B1 at aspect 2"][1] == [pytest.approx(float(table.at("B1", r=8, aspect=2)))]


def test_each_family_has_its_line():
    table = exactsat.table(of="trace,markov", element="interval", p="1-2")
    drawn = lines(exactsat.plot(table, squared=True).axes[0])
    assert list(drawn) == ["trace", "markov"]
    assert drawn["trace"][1] == pytest.approx([3, 6], rel=1e-4)
