"""Tables and macros, compiled as journals and talks would."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import exactsat
from exactsat import InputError, Latex
from tests.marks import needs_latex

PAPER = "table --names paper --show-q -q p+4@2,4,6,8 -q 2p@2,3,4,5 -r 2q -r inf@B1,B3,B4"
TABLES = [
    PAPER,
    f"{PAPER} --transpose",
    "constant trace,nitsche --element triangle,tet -p 1-3 --squared --round up --digits 5",
    "table --of inf-sup --set element=square -p 3-4 --digits 40",
    "table --problems B4 --aspect 1,2,1/3 -p 2,3 -q 2p --caption-latex '$S$ \\emph{here}'",
]
CLASSES = {
    "{article}": "",
    "[twocolumn]{article}": "--width 229pt",
    "[twocolumn,a4paper]{article}": "--wide --width 452pt",
    "{amsart}": "--width 360pt",
}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("journals") / "cells.jsonl"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def compiled(kind, body, runs=2):
    """The log and the text."""
    Path("main.tex").write_text(
        rf"\documentclass{kind}\usepackage{{booktabs}}\usepackage{{hyperref}}"
        rf"\begin{{document}}{body}\end{{document}}"
    )
    for _ in range(runs):
        subprocess.run(["pdflatex", "-interaction=batchmode", "main.tex"], capture_output=True)
    text = subprocess.run(["pdftotext", "main.pdf", "-"], capture_output=True, text=True).stdout
    return Path("main.log").read_text(errors="replace"), text


def complaints(log):
    return re.findall(
        r"(?m)^!.*|^.*(?:Overfull|Underfull \\hbox|[wW]arning[: ]).*",
        log.replace("info/warning", ""),
    )


@needs_latex
@pytest.mark.parametrize("kind", CLASSES)
def test_tables_fit_their_class(run, store, kind):
    for number, command in enumerate(TABLES):
        assert run(f"{command} {CLASSES[kind]} --store {store} -o t{number}.tex").code == 0
    inputs = "".join(rf"Text.\input{{t{number}}}\clearpage " for number in range(len(TABLES)))
    assert complaints(compiled(kind, inputs)[0]) == []


@needs_latex
def test_a_table_fits_a_slide(run, store):
    run(f"{TABLES[2]} --width 307pt --store {store} -o t.tex")
    assert complaints(compiled("{beamer}", r"\begin{frame}\input{t}\end{frame}")[0]) == []


@needs_latex
def test_a_continued_table_is_listed_once(run):
    run("table --of trace --set element=interval -p 0-90 --label tab:t -o t.tex")
    log, text = compiled("{article}", r"\listoftables See~\ref{tab:t}.\input{t}")
    assert "Table 1, continued" in text
    assert Path("main.lot").read_text().count("contentsline") == 1
    assert complaints(log) == []
    assert "91 checked, 0 wrong" in run("check t.tex --complete").stdout


@pytest.mark.parametrize("path", ["t.tex", "t.md", "t.txt"])
@pytest.mark.parametrize("command", TABLES)
def test_check_passes_them(run, store, command, path):
    count = len(run(f"{command} --store {store} --format csv").stdout.splitlines()) - 1
    run(f"{command} --store {store} -o {path}")
    outcome = run(f"check {path} --complete --store {store}")
    assert outcome.code == 0, outcome.stdout + outcome.stderr
    assert f"{count} checked" in outcome.stdout


def test_the_comment_rewrites_the_table(run, store):
    source = run(f"{PAPER} --width 3.3in --round up --store {store}").stdout
    assert (
        run(source.splitlines()[0].removeprefix("% exactsat "), "--store", store).stdout == source
    )


@needs_latex
def test_macros_stand_in_text_and_mathematics(run):
    run("table --problems B4 -p 3,4 -q 2p -r inf --digits 10 --format macros -o a.tex")
    run("table --problems B4 -p 4 -q 2p -r inf --digits 4 --format macros -o clash.tex")
    run("constant trace --element interval -p 7 --digits 2 --format macros -o b.tex")
    body = r"\input{a}\input{b}\input{a}x\proven{B4,4,8,inf}y, $\proven{trace, interval, 7}$"
    log, text = compiled("{article}", body)
    assert complaints(log) == []
    assert "x1.037646106y, 6.0" in text
    assert r"\proven{B4,3,6,inf}" in Path("a.tex").read_text()
    assert "is unknown" in compiled("{article}", r"\input{a}\proven{B4,5,10,inf}", 1)[0]
    assert "two values" in compiled("{article}", r"\input{a}\input{clash}\proven{B4,4,8,inf}", 1)[0]


def test_only_marked_text_is_latex():
    source = exactsat.tabulate(
        [[Latex("$x_1$"), "$x_1$"]], [Latex("$p$"), "50%"], "latex", caption=Latex("$S$")
    )
    assert r"$x_1$ & \$x\_1\$" in source
    assert r"$p$ & 50\%" in source
    assert r"\caption{$S$}" in source


def test_a_cell_is_found_by_its_parameters():
    table = exactsat.table(problems="B4,C", p="2,3", q="2p", r=["2q", "inf@B4"], aspect="1,2")
    assert table.at("f4", p=3, q=6, r="inf", aspect=2) == exactsat.certify(
        "B4", 3, 6, "inf", aspect=2, digits=5
    )
    assert table.at("C", p=2, aspect=1).r == 8
    constants = exactsat.table(of="trace,markov", element="square,tet", p=2)
    assert constants.at("markov", element="tet").constant == "markov"
    for missing, cause in (
        ({"p": 2}, "4 cells"),
        ({"p": 9}, "0 cells"),
        ({"x": 1}, "no parameter"),
    ):
        with pytest.raises(InputError, match=cause):
            table.at("B4", **missing)


def test_an_unchanged_output_is_left_untouched(run):
    run("table --problems C -p 1 -q 2 -o t.tex")
    os.utime("t.tex", (1, 1))
    run("table --problems C -p 1 -q 2 -o t.tex")
    assert os.path.getmtime("t.tex") == 1
    run("table --problems C -p 1 -q 3 -o t.tex")
    assert os.path.getmtime("t.tex") > 1


@needs_latex
@pytest.mark.slow
def test_the_example_manuscript_is_made_once_from_its_store():
    example = Path(__file__).parents[3] / "examples" / "manuscript"
    for name in ("Makefile", "paper.tex", "cells.jsonl"):
        shutil.copy(example / name, name)
    make = ["make", f"EXACTSAT={sys.executable} -m exactsat"]
    first, second = (subprocess.check_output(make, text=True) for _ in range(2))
    assert "pdflatex" in first
    assert "pdflatex" not in second
    assert Path("cells.jsonl").read_bytes() == (example / "cells.jsonl").read_bytes()
    assert complaints(Path("paper.log").read_text(errors="replace")) == []
    assert not re.search(r"\d\.\d", Path("paper.tex").read_text())
    assert b" 0 wrong" in subprocess.check_output([*make, "check"])
