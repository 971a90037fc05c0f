"""Tables as a paper, a terminal and a notebook need them."""

import contextlib
import io
import json
import shlex

import pytest

import exactsat
from exactsat.cli import main
from exactsat.io.tables.escaping import markdown_text
from tests.io.tables.test_latex import complaints  # noqa: F401

GRID = "table --problems A5,B1 -p 2,4 -q p -q 2p -r 2q -r inf"
AWKWARD = r"""50% of S² & $x_1^2$ #1 {\input{a}} ~<b>|"q" -- é ő ß λ ≤ ∞ Ω ?`"""


@pytest.fixture(scope="module")
def table():
    return exactsat.table(problems="A5,B1", p=[2, 4], q=["p", "2p"], r=["2q", "inf"])


def markdown_cells(text):
    rows = [line.strip("|").split("|") for line in text.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in row] for row in rows]


def test_transposing_keeps_each_entry_with_its_cell(table):
    titles, _, *rows = markdown_cells(table.render("markdown", transpose=True))
    assert titles == ["q", "p", "A5, r=2q", "A5, r=∞", "B1, r=2q", "B1, r=∞"]
    assert rows[3][:2] == ["2p", "4"] and rows[3][4] == str(exactsat.certify("B1", 4, 8, digits=5))
    upright = [row[2:] for row in markdown_cells(table.render("markdown"))[2:]]
    assert [tuple(row[2:]) for row in rows] == list(zip(*upright, strict=True))
    assert "Columns with r = ∞" in table.render("markdown", transpose=True)


@pytest.mark.parametrize(
    "layout",
    [{"transpose": True, "caption": AWKWARD, "label": "tab:a_1"}, {"bare": True}],
    ids=["caption", "bare"],
)
def test_layouts_compile(table, layout, complaints):  # noqa: F811
    assert complaints(table.render("latex", **layout)) == []


def test_the_comment_makes_the_table_again(run):
    source = run(f"{GRID} --transpose --label tab:s --caption", "Two\nlines, it's 5%").stdout
    assert "\\caption{Two lines, it's 5\\%}\n\\label{tab:s}\n" in source
    assert run("", *shlex.split(source.splitlines()[0])[2:]).stdout == source


def test_bare_is_one_tabular(run):
    code, source, remarks = run(f"{GRID} --bare -p 5-9 --aspect 2")
    assert source.startswith(r"\begin{tabular}") and source.endswith("\\end{tabular}\n")
    assert (code, source.count(r"\begin")) == (0, 1) and "pt wide" in remarks


def test_an_own_caption_does_not_hide_the_aspect(run):
    assert "Saturation" not in run(f"{GRID} --caption Mine").stdout
    assert "2 times as wide" in run(f"{GRID} --caption Mine --aspect 2").stdout


@pytest.mark.parametrize("text", ["# a", "1. a", "- a", "> a", "a &amp; *b* <i>"])
def test_captions_are_no_markdown(text):
    assert "\\" in markdown_text(text) and markdown_text(text).replace("\\", "") == text


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ("--bare --standalone", 2, "not both"),
        ("--bare --format csv", 2, "is LaTeX"),
        ("--json --format csv", 2, "contradicts"),
        ("--format ''", 2, "unknown format"),
        ("--label 'a}b'", 2, "label must be"),
        ("--caption ''", 2, "caption must be"),
        ("--json --caption a", 0, "no caption"),
        ("--json --transpose", 0, "nothing is transposed"),
        ("--format text --label a", 0, "no label"),
        ("--format latex --caption 表", 0, "pdflatex has no 表"),
        ("-o table.xlsx", 0, "will hold plain text"),
        ("-o table.html", 0, "will hold plain text"),
        ("--format csv -o table.xlsx", 0, "will hold csv"),
    ],
)
def test_no_option_is_lost_in_silence(run, tmp_path, monkeypatch, options, code, words):
    monkeypatch.chdir(tmp_path)
    outcome = run(f"{GRID} {options}")
    assert outcome.code == code and words in outcome.stderr


def test_json_and_indices_give_the_same_cells(run, table):
    fields = json.loads(run(f"{GRID} --json").stdout)
    assert [table[k].to_dict() for k in range(len(table))] == fields
    assert table[-1] == table[14:][1] and list(table.to_pandas()["value"]) == list(map(str, table))


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize("format", ["text", "markdown"])
def test_columns_stay_aligned_without_unicode(table, encoding, format):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    with contextlib.redirect_stdout(stream):
        assert main([*GRID.split(), "--format", format]) == 0
        assert str(table).isascii()
    text = stream.buffer.getvalue().decode(encoding)
    rows = [line for line in text.splitlines() if "A5" in line or "B1" in line]
    assert len(rows) == 4 and len(set(map(len, rows))) == 1
    assert "inf" in rows[0] and "\\" not in text


def test_the_adaptive_table_fits_a_terminal(run):
    lines = run("afem square --degree 12 --steps 1").stdout.splitlines()
    assert max(map(len, lines)) <= 80


def test_results_show_in_a_notebook(table):
    history = exactsat.afem.adapt(exactsat.afem.square(2), steps=1)
    assert "| 1 " in history._repr_markdown_() and "| B1 " in table._repr_markdown_()
    assert "contraction in" in history.steps[1]._repr_markdown_()
    assert exactsat.eig([[2, 0], [0, 1]], digits=3)._repr_latex_().startswith(r"$\lambda_{2} ")
    (constant,) = exactsat.certify_patches(0, 2, types=exactsat.mesh.patch_types()[-1:])
    assert "boundary 0" in constant._repr_latex_() and str(constant) in constant._repr_latex_()
