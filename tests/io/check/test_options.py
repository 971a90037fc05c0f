"""`check` judges the problem that the user meant, and says on what grounds."""

import io
import json
import os
import sys
from dataclasses import replace

import pytest

import exactsat
from exactsat.errors import InputError
from exactsat.messages import Remark
from tests.io.lenient.samples import ROWS, checked, checked_text

HEADER = "problem,p,q,r,value\n"
STRETCHED, SQUARE = "1.02625863575884", "1.024223671826313"  # Of A2 at 4, 8, 16; aspect 2, and S².


@pytest.fixture
def check(run, tmp_path):
    def check_text(text, options=""):
        (tmp_path / "results").write_text(text, encoding="utf-8")
        return run(f"check --jobs 1 {options}", tmp_path / "results")

    return check_text


def test_the_grounds_of_a_pass(check):
    text = "problem,p,q,r,value,digits,lower,upper\n" + "".join(
        f"A2,4,8,16,{rest}\n" for rest in ("1.012039362785", "1.0120", "1.0,2,1.01,1.02", "1.5")
    )
    for options, grounds in [
        ("--json", ["tolerance", "rounding", "enclosure", None]),
        ("--json --strict", ["tolerance", None, None, None]),
    ]:
        assert [
            row["passed_by"] for row in json.loads(check(text, options).stdout)["rows"]
        ] == grounds


def test_ones_pass_by_rounding_and_say_so(check):
    text = HEADER + "A1,32,64,128,1.000\nC,32,64,128,1.000"
    code, out, _ = check(text, "--rtol 1e-12")
    assert code == 0 and "2 checked, 0 wrong, 2 passed by rounding" in out
    code, out, _ = check(text, "--rtol 1e-12 --strict")
    assert code == 1 and "--strict does not count" in out and "S²" not in out


def test_a_report_is_true_if_every_row_passed():
    assert checked(ROWS)[0] and not checked([*ROWS, ("A2", 4, 8, 16, 1.5)])[0]


@pytest.mark.parametrize(
    "text",
    [
        f"problem,p,q,r,aspect_ratio,value\nA2,4,8,16,2,{STRETCHED}",
        f"problem,p,q,r,Aspect Ratio,S\nA2,4,8,16,2:1,{STRETCHED}",
        f"problem,p,q,r,width,height,value\nA2,4,8,16,3,1.5,{STRETCHED}",
        f"# aspect = 2\n{HEADER}A2,4,8,16,{STRETCHED}",
        f"problem=A2 p=4 q=8 aspect=2 S={STRETCHED}",
        f'{{"aspect": 2, "rows": [{{"problem": "A2", "p": 4, "q": 8, "value": {STRETCHED}}}]}}',
    ],
)
def test_an_aspect_is_used(text, check):
    assert check(text).code == check(text, "--aspect 2").code == 0
    code, _, err = check(text, "--aspect 3")
    assert code == 2 and "--aspect 3 contradicts aspect = " in err


def test_an_option_overrules_a_caption_aloud(check):
    text = (
        r"\begin{table}\caption{Aspect ratio $2$}\begin{tabular}{l}problem & p & q & S \\"
        rf"A2 & 4 & 8 & {STRETCHED}\end{{tabular}}\end{{table}}"
    )
    assert check(text).code == check(text, "--aspect 2").code == 0
    code, _, err = check(text, "--aspect 3")
    assert code == 1 and "--aspect 3 is used, though" in err and "mentions aspect = 2" in err


@pytest.mark.parametrize("name", ["ratio", "hx/hy", "width", "bc", "S_squared", "squared"])
def test_a_doubtful_column_is_named(name, check):
    code, _, err = check(f"problem,p,q,r,value,{name},host\nA2,4,8,16,1.0120,2,a")
    assert code == 0 and f"may change the problem: {name};" in err and "ignored: host" in err


def test_prose_about_the_shape_is_pointed_out(check):
    text = f"A run on a long rectangle\n{HEADER}A2,4,8,16,{STRETCHED}"
    code, _, err = check(text)
    assert code == 1 and "line 1 speaks of the shape" in err
    assert check(text, "--aspect 2")[::2] == (0, "")


@pytest.mark.parametrize("name", ["S2", "S^2", "S²", "S_squared", "value_sq"])
def test_a_heading_can_say_squared(name, check):
    code, out, err = check(f"problem,p,q,r,{name}\nA2,4,8,16,{SQUARE}", "--json")
    assert code == 0 and json.loads(out)["squared"] and "S²" in err
    both = f"problem,p,q,r,S,{name}\nA2,4,8,16,1.0120,9.999"
    assert (check(both).code, check(both, "--squared").code) == (0, 1)


def test_edges_in_a_column_bc(check):
    assert check('problem,bc,p,q,r,S\nA,"e1,e2",4,8,16,1.0120').code == 0


def test_options_supply_fields(check):
    assert check("p,S\n4,1.0120", "--problem A2 -q 2p -r 16")[::2] == (0, "")
    code, _, err = check("p,S\n4,1.0120", "--problem A2 -q 8")
    assert code == 0 and "taken as 2q" in err
    assert check(HEADER + "A2,4,8,16,1.0120", "--problem e2 -q p+4 -r 4p --aspect 1.0").code == 0
    assert check("problem,p,q,S\nA2,4,8,1.0120", "-r inf").code == 1


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (HEADER + "A2,4,8,16,1.0120", "--problem B1", "line 2: --problem B1 contradicts"),
        (HEADER + "A2,4,8,16,1.0120", "-q p+1", "line 2: -q p+1 contradicts q = 8"),
        (HEADER + "A2,4,8,16,1.0120", "-q 99", "line 2: -q 99 contradicts q = 8"),
        (HEADER + "A2,4,8,16,1.0120", "-r inf", "line 2: -r inf contradicts r = 16"),
        (HEADER + "A2,4,8,16,1.0120", "--columns problem,q,p,r,value", "its heading is p"),
        (HEADER + "A2,4,8,16,1.0120", "--problem A9", "unknown problem"),
        (HEADER + "A2,4,8,16,1.0120", "-q 2x", "cannot read the rule"),
        ("p,q,S\n4,8,1.0120", "", "add --problem NAME"),
        ("problem,2,4\nA2,1.0409,1.0120", "", "add -q RULE"),
        ("4 8 16 1.0120", "--problem A2", "--columns"),
        ("A2,4,8,1.0120", "", "--columns"),
        ("A2,8,4,16,1.0120", "", "--columns"),
        ("4 8 16 1.0120", "--problem A2 --columns p,q,value", "has 4 columns"),
        ("4 8 16 1.0120", "--columns a,b", "names no field"),
        ("With r=2q, or r=4q\nproblem,p,q,S\nA2,4,8,1.0120", "", "add -r"),
    ],
)
def test_refusals_name_the_cause_or_the_option(text, options, cause, check):
    code, out, err = check(text, options)
    assert (code, out) == (2, "") and cause in err and err.count("\n") == 1


@pytest.mark.parametrize(
    "text",
    [
        "problem,p,q,r,S_mine,S_theirs\nA2,4,8,16,1.0120,9.999",
        "problem,p,q,r,S,coefficient\nA2,4,8,16,1.0120,9.999",
        "problem,p,q,r,output\nA2,4,8,16,1.0120",
        ",problem,p,q,r,output\n0,A2,4,8,16,1.0120",
        "problem,p,8\nA2,4,1.0120",
    ],
)
def test_the_suggested_option_works(text, check):
    code, _, err = check(text)
    assert code == 2
    code, out, _ = check(text, err[err.rindex("--columns") :])
    assert code == 0 and "1 checked" in out


@pytest.mark.parametrize("option", ["--strict", "--problem A2", "-r 4q", "--columns p,value"])
def test_options_need_a_file(option, run):
    code, _, err = run(f"check {option}")
    assert code == 2 and "apply to a file" in err


def test_piped_input_without_a_dash_is_pointed_out(run, monkeypatch):
    monkeypatch.setattr("exactsat.io.check.paper.check_paper", lambda *_: checked(ROWS)[0])
    assert run("check").stderr == ""
    reading, writing = os.pipe()
    with open(reading) as pipe, open(writing, "w"):
        monkeypatch.setattr(sys, "stdin", pipe)
        code, _, err = run("check")
    assert code == 0 and "`check -` reads standard input" in err


def test_remarks_are_warnings_in_python():
    with pytest.warns(Remark, match="taken as 2q") as caught:
        exactsat.check([{"problem": "A2", "p": 4, "q": 8, "S": 1.0120}], jobs=1)
    assert caught[0].filename == __file__


def test_a_failure_in_a_pivot_names_its_cell(check):
    assert "line 2 (A2, p=4, q=8, r=16): " in check("problem,2,4\nA2,1.0409,1.5", "-q 2p").stdout


def test_the_text_stays_aligned_in_windows_1252(tmp_path):
    report, _ = checked_text(tmp_path, HEADER + "A5,4,4,8,∞\nA2,4,8,∞,−1.5\nA2,4,8,16,１.０１２")
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252", "backslashreplace")
    print(report, file=stream)
    stream.seek(0)
    heading, *rows = stream.read().splitlines()[:4]
    start = heading.index("proven")
    assert [row[start - 1 : start + 2] for row in rows] == [" in", " 1.", " 1."]


def test_a_notebook_gets_a_table_with_the_text_escaped():
    report, _ = checked([*ROWS * 40, ("A2", 4, 8, 16, 1.5)])
    page = replace(report, rows=[replace(row, claimed="<b>") for row in report.rows])._repr_html_()
    assert "<b>" not in page and "&lt;b&gt;" in page
    assert page.count("<tr") == 201 and "WRONG" in page and report.summary() in page


def test_bad_options_in_python():
    for options in ({"columns": 3}, {"columns": []}, {"problem": 2}, {"aspect": 0}, {"q": []}):
        with pytest.raises(InputError):
            checked(ROWS, **options)


def test_a_manuscript_that_only_takes_in_its_tables(run, tmp_path):
    (tmp_path / "paper.tex").write_text("\\begin{document}\n\\input{saturation}\n\\end{document}\n")
    code, _, errors = run("check", tmp_path / "paper.tex")
    assert code == 2 and "no table of its own; check the files that it takes in: satur" in errors


def test_markdown_that_loads_a_latex_package_stays_markdown(run, tmp_path):
    head = "---\nheader-includes: \\usepackage{booktabs}\n---\n\n"
    rows = "| problem | p | q | r | value |\n|---|---|---|---|---|\n| A2 | 4 | 8 | 16 | 1.0120 |\n"
    (tmp_path / "paper.md").write_text(head + rows)
    code, out, _ = run("check", tmp_path / "paper.md")
    assert code == 0 and "1 checked" in out
