"""The LaTeX compiles in one run, stays on the page, and loses no digit."""

import os
import re
import shutil
import subprocess

import pytest

from exactsat import constant, tabulate
from exactsat.arithmetic.rules import Rule
from exactsat.io.tables.latex import render_latex
from exactsat.io.tables.sheet import Heading, Label, Line, Sheet
from exactsat.io.tables.table import table
from exactsat.io.tables.typeset import latex_formula

TOO_BIG = re.compile(r"Overfull .*|Float too large.*")


@pytest.fixture
def complaints(tmp_path):
    """Compile a document, or a fragment inside `article`, and return what did not fit."""
    if not shutil.which("pdflatex"):
        if os.environ.get("CI", "").lower() == "true":
            pytest.fail("pdflatex is missing, and CI must compile the tables")
        pytest.skip("pdflatex is missing; install TeX Live to compile the tables")

    def compile_source(source, size="10pt"):
        if r"\documentclass" not in source:
            opening = rf"\documentclass[{size}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
            source = f"{opening}\n{source}\n\\end{{document}}\n"
        (tmp_path / "table.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "table.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300)
        log = (tmp_path / "table.log").read_text(errors="replace")
        assert done.returncode == 0 and "Output written" in log, log[-2000:]
        return TOO_BIG.findall(log)

    return compile_source


def sheet_of(rows):
    def label(text):
        return Label(str(text), str(text))

    headings = tuple(Heading(label(j), label(f"band {j // 7}")) for j in range(len(rows[0])))
    lines = tuple(Line((label(i // 3), label(i)), tuple(row)) for i, row in enumerate(rows))
    return Sheet(label("Caption."), (label("a"), label("b")), headings, lines)


def test_what_does_not_fit_is_noticed(complaints):
    assert complaints(r"\noindent\rule{346pt}{1pt}")
    assert complaints(r"\begin{table}\rule{1pt}{560pt}\end{table}")


@pytest.mark.slow
@pytest.mark.parametrize(("preset", "cells"), [("paper", 176), ("full", 224)])
def test_presets_compile(preset, cells, complaints):
    result = table(preset)
    assert len(result) == cells
    fragment, document = result.render("latex"), result.render("latex", standalone=True)
    assert complaints(fragment) == complaints(fragment, "12pt") == complaints(document) == []
    assert document.count(r"\toprule") == 1
    assert fragment.count(r"\toprule") == (1 if preset == "paper" else 2)


@pytest.mark.parametrize("standalone", [False, True])
def test_thirty_digits_compile(standalone, complaints):
    result = table(p="2-4", q=["p", "p+max(2,ceil(p/7))"], digits=30, jobs=1)
    source = result.render("latex", standalone)
    assert complaints(source) == []
    assert all(cell.value in source for cell in result if cell.value != "inf")


def test_long_rules_and_a_long_aspect_compile(complaints):
    rules = ["p" + "+1-1" * 49, "p" + "*1" * 99, "p+1^(" + "0+" * 90 + "1)", "p−1+2·2", "p^2"]
    rules += [f"ceil(p+1.{'3' * 70})", "max(" + "p," * 95 + "4)", "p+" + "(1)" * 60, "p+1+1+1+1+1"]
    r = ["q+1+1+1+1+1", "q" + "+0" * 99]
    result = table(problems="A(e1,e2,e4)", p=2, q=rules, r=r, aspect="1." + "3" * 30, digits=40)
    assert complaints(result.render("latex")) == []


@pytest.mark.parametrize(
    "rows",
    [
        [["1.0345"] * 400],
        [["1.0345", "inf"]] * 900,
        [["1." + "2345678" * 143] * 2] * 5,
        [["1." + "9" * 5000], [("1." + "3" * 90, "inf")], ["inf"], [""]],
        [["1.03", "2e+3"] * 9, ["12.3", "1.2e+10"] * 9, [("1.0", "1.1"), "103"] * 9],
    ],
    ids=["wide", "long", "many digits", "higher than a page", "mixed"],
)
@pytest.mark.slow
def test_extreme_shapes_fit(rows, complaints):
    assert complaints(render_latex(sheet_of(rows), "command"), "11pt") == []


def test_split_and_wrapped_numbers_keep_every_digit():
    rows = [[f"{i + 1}." + str(7 ** (900 + i + 10 * j)) for j in range(2)] for i in range(9)]
    source = re.sub(r"\\phantom\{.*?\}", "", render_latex(sheet_of(rows), "command"))
    expected = "".join(row[j] for j in range(2) for row in rows)
    assert "".join(re.findall(r"\$(.*?)\$", source)) == expected


def test_points_line_up():
    source = render_latex(sheet_of([["1.03"], ["12.3"], ["123"]]), "command")
    assert re.findall(r"\$(.*?)\$", source) == [
        r"\phantom{00}1.03",
        r"\phantom{0}12.3\phantom{0}",
        r"123\phantom{.00}",
    ]


@pytest.mark.parametrize(
    ("rule", "formula"),
    [
        ("12", "12"),
        ("p**2", "p^{2}"),
        ("p+max(2,ceil(p/7))", r"p+\max(2,\allowbreak \lceil p/7\rceil)"),
        ("floor(.05p)p", r"\lfloor 0.05p\rfloor p"),
        ("2*3", r"2\cdot 3"),
        ("p-(p-1)", "p-(p-1)"),
        ("p/(2p)", "p/(2p)"),
        ("p/2*p", "(p/2)p"),
        ("(p^2)^3", "(p^{2})^{3}"),
        ("(-p)^2", "(-p)^{2}"),
        ("-p^2+2*-p", "-p^{2}+2(-p)"),
    ],
)
def test_rules_keep_their_meaning(rule, formula):
    assert latex_formula(Rule.parse(rule, "q", ["p"]).tree) == formula


@pytest.mark.slow
def test_constants_and_users_text_compile(complaints, run):
    lines = [f"{name} -p 4" for name in ("trace", "markov", "supg", "nitsche", "inf-sup")]
    lines.append("saturation -p 1-3 -q 4 --transpose --caption '5% of ∇u'")
    tables = [run(f"constant {line} --element square --format latex").stdout for line in lines]
    rows = [[text, constant("trace", "cube", 1), text] for text in ("[a", "*", r"\end{x} $#&")]
    tables.append(tabulate(rows, ["[", "x_1", "%"], "latex"))
    assert complaints("\n".join(tables)) == []
