"""What a file says outright beats its structure, which beats its prose. A doubt is a refusal."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from exactsat.errors import InputError
from tests.io.lenient.samples import checked, checked_text

SAMPLES = Path(__file__).parents[2] / "samples" / "results"
WIDE = {"q": "2p", "r": "2q"}

A2, A2_4, B1, STRETCHED = "1.040903039607", "1.012039362785", "1.029479244152", "1.069128372530"
LINE = f"p=2 q=4 r=8 S={A2}\n"
FIRST = {"aspect": 2, "problem": "A2", "p": 2, "q": 4, "r": 8, "S": STRETCHED}
SECOND = {"problem": "B1", "p": 4, "q": 8, "r": 16, "S": B1}


def records(start, indent="", sign=":", order=list):
    def written(record):
        return f"\n{indent}".join(f"{name}{sign} {record[name]}" for name in order(record))

    return "".join(f"{start}{written(record)}\n" for record in (FIRST, SECOND))


def table(caption, rows=rf"Problem & $p=2$ & $p=4$ \\ A2 & {A2} & {A2_4}"):
    body = f"\\begin{{tabular}}{{lll}}\n{rows}\n\\end{{tabular}}"
    return f"\\begin{{table}}\\caption{{{caption}}}\n{body}\\end{{table}}\n"


def saved(name, kind, *entries):
    return f"# name: {name}\n# type: {kind}\n" + "".join(f"{x}\n" for x in entries) + "\n\n"


@pytest.mark.parametrize(
    ("name", "options", "right", "wrong", "left_out"),
    [
        ("semicolon.json", {}, 1, 0, []),
        ("dirichlet_edges.csv", {}, 1, 0, []),
        ("r_max.json", {}, 1, 0, []),
        ("wide_nan.txt", WIDE, 2, 2, []),
        ("expected_value.log", {}, 0, 1, [1]),
        ("number_in_text.tex", {}, 2, 0, [2]),
        ("octave_rows.txt", {"problem": "A2"}, 2, 1, []),
        ("sticky_aspect.yaml", {}, 2, 0, []),
        ("cpp_backend.log", {}, 1, 0, []),
        ("timings.tex", {}, 2, 0, [14]),
        ("S_inf.csv", {}, 1, 0, []),
        ("params_result.json", {}, 1, 0, []),
        ("octave_columns.txt", {"problem": "B1"}, 2, 0, []),
    ],
)
def test_samples(name, options, right, wrong, left_out):
    report, _ = checked(SAMPLES / name, **options)
    assert (len(report.rows) - report.failed, report.failed) == (right, wrong)
    assert [line for line, _ in report.left_out] == left_out


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("wide_nan.csv", WIDE, "B1 has no value"),
        ("paper_and_mine.csv", {}, "--columns"),
        ("second_table.tex", {}, "C_sat"),
    ],
)
def test_refused_samples(name, options, cause):
    with pytest.raises(InputError, match=cause):
        checked(SAMPLES / name, **options)


@pytest.mark.parametrize(
    "prose",
    [
        "written in C",
        "linked to the C library",
        "Running the C backend",
        "compare with B1",
        "B1 is harder",
        "printed on A4 paper at 20 °C",
        "see Table 3 for aspect 4",
        "for aspect 4, see the appendix",
        "aspect 4 is in Table 3",
        "# cf. aspect = 4",
        "problem B1 will follow",
    ],
)
def test_prose_overrides_no_field(prose, tmp_path):
    for text in (
        f"problem=A2\n{prose}\n{LINE}",
        f"problem=A2\naspect=1\n{LINE}{prose}\n{LINE}",
        f"# problem = A2\n# aspect = 1\n# {prose}\np,q,r,S\n2,4,8,{A2}\n",
        table(f"Coefficients for $q=2p$; {prose}"),
    ):
        assert checked_text(tmp_path, text, complete=True)[0], text


@pytest.mark.parametrize("aside", ["(C++ backend)", "(cf. B1)", "in C", "with C code", "B1 next"])
def test_an_aside_on_the_line_of_a_result(aside, tmp_path):
    assert checked_text(tmp_path, f"problem=A2\n{LINE[:-1]} {aside}\n", complete=True)[0]


RIGHT = {
    "YAML, sorted": records("- ", "  ", order=sorted),
    "YAML, aspect last": records("- ", "  ", order=lambda x: sorted(x, key="aspect".__eq__)),
    "YAML, below a key": "results:\n" + records("  - ", "    "),
    "YAML documents": records("---\n"),
    "YAML, nested": f"- aspect: 2\n  runs:\n  - A2 p=2 q=4 S={STRETCHED}\n"
    f"- runs:\n  - B1 p=4 q=8 S={B1}",
    "YAML, one aspect": "aspect: 2\nruns:\n"
    + f"- problem: A2\n  p: 2\n  q: 4\n  S: {STRETCHED}\n" * 2,
    "named records": records("run:\n  ", "  "),
    "TOML": records("[[results]]\n", sign=" ="),
    "TOML below a comment": "# Results\n" + records("[[results]]\n", sign=" ="),
    "paragraphs": records("\n", sign=" ="),
    "an aspect for a log": "aspect=2\n" + f"A2 p=2 q=4 S={STRETCHED}\n\n" * 2,
    "a range of degrees": f"problem=A2 p=2..4 q=2p\n{LINE}{LINE}",
    "a cell above its value": f"A2 p=2 q=4\nr=8 S={A2}\nB1 p=4 q=8\nr=16 S={B1}",
    "announced cells": f"start A2 p=2 q=4\nA2 {LINE}start B1 p=4 q=8\nB1 p=4 q=8 r=16 S={B1}",
    "nested JSON Lines": "".join(
        json.dumps({"input": {k: x for k, x in row.items() if k != "S"}, "output": {"S": row["S"]}})
        + "\n"
        for row in (FIRST, SECOND)
    ),
    "vectors in brackets": f"problem = A2\np = [2, 4];\nq = 2p\nS = [{A2}, {A2_4}];",
    "vectors on display": "Problem A2\np =\n\n  2  4\n\nq =\n\n  4\n  8\n\n"
    f"S =\n\n Column 1:\n\n {A2}\n\n Column 2:\n\n {A2_4}\n",
    "a saved workspace": saved("S", "matrix", "# rows: 1", "# columns: 2", f" {A2} {A2_4}")
    + saved("p", "matrix", "# rows: 2", "# columns: 1", 2, 4)
    + saved("problem", "string", "# elements: 1", "# length: 2", "A2")
    + saved("q", "matrix", "# rows: 2", "# columns: 1", 4, 8),
    **{
        heading: f'problem,p,q,"{heading}"\n' + "A2,2,4,1.041196289765\n" * 2
        for heading in ("S_infty", "S^∞", "S(p,q,inf)", "S (r=inf)", "Sinf")
    },
    "S_r16": "problem,p,q,S_r16\n" + f"A2,4,8,{A2_4}\n" * 2,
    "S_aspect2": "problem,p,q,S_aspect2\n" + f"A2,2,4,{STRETCHED}\n" * 2,
    "a caption with a time": table("Coefficients for $q=2p$, computed in 3 seconds"),
}


@pytest.mark.parametrize("name", RIGHT)
def test_two_right_results(name, tmp_path):
    report, _ = checked_text(tmp_path, RIGHT[name], complete=True)
    assert (len(report.rows), bool(report)) == (2, True)


@pytest.mark.parametrize(
    "rest", ["ok", "[12 s]", f"(reference S = {A2})", f", expected value={A2}", "time=0.123", "# x"]
)
@pytest.mark.parametrize("start", ["A2 p=2 q=4 r=8:", "S(A2, p=2, q=4) =", "A2 p=2 q=4 S ="])
@pytest.mark.parametrize("value", ["1.0999", "nan"])
def test_a_result_is_checked_whatever_follows(start, value, rest, tmp_path):
    report, _ = checked_text(tmp_path, f"{start} {A2}\n{start} {value} {rest}\n")
    assert [row.claimed for row in report.rows if not row.ok] == [value]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"A2 {LINE}A2 p=4 q=8 r=16 1.0999\nA2 {LINE}", "line 2: this cell gets no value"),
        (f"A2 {LINE[:-1]} 1.0999", "more than one number"),
        (f"A2 p=2 q=4 r=8: 1.0999 (value: {A2})", "more than one number"),
        (f"A2 p=2 q=4 r=8 S=[{A2}, 1.0999]", "to_csv"),
        (
            "problem p q S\n" + f"A2 2 4 {A2}\n" * 2 + "\nB1 p=4 q=8: 1.0999 by a later run",
            "stands apart",
        ),
        (f"problem = A2\np = 2 4 8\nq = 4 8 16\nS = {A2} {A2_4}", "2 values, but 3 of p"),
        (saved("p", "double_range", "2 4 1") + saved("S", "scalar", A2), "save -v7"),
        *(
            (f"problem,p,q,{headings}\nA2,2,4,{A2},1.0999", "--columns")
            for headings in ("S_ref,ours", "S,my result", "S (exact),float64", "S,S_inf")
        ),
        (
            table("$q=2p$") + table("More", r"problem & p & q & $\sigma$ \\ B1 & 2 & 4 & nan"),
            "--columns",
        ),
        ("   1.0e+03 *\n\n  0.0020  0.0040  0.0080  0.0010", "writetable"),
        (pd.DataFrame([FIRST] * 9).to_string(max_rows=4), "to_csv"),
    ],
)
def test_what_has_two_readings_is_refused(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        checked_text(tmp_path, text)


@pytest.mark.parametrize(
    "subject",
    [
        "Wall-clock times",
        "Number of iterations",
        "Relative error of $S$",
        "Speed-up",
        "Effectivity indices",
    ],
)
def test_a_table_of_another_quantity_is_left_out(subject, tmp_path):
    other = table(f"{subject} for $q=2p$", r"Problem & $p=2$ & $p=4$ \\ A2 & 1.125 & 3.5")
    report, _ = checked_text(tmp_path, table("$q=2p$") + other)
    assert (len(report.rows), report.failed, len(report.left_out)) == (2, 0, 1)


@pytest.mark.parametrize("writer", ["to_string", "to_markdown", "to_latex", "to_html", None])
def test_a_computed_nan_is_wrong_in_a_wide_table(writer, tmp_path):
    frame = pd.DataFrame({"p": [2, 4], "A2": [float(A2), np.nan]})
    if writer:
        report, _ = checked_text(tmp_path, getattr(frame, writer)(index=False), **WIDE)
    else:
        report, _ = checked(frame, **WIDE)
    assert (len(report.rows), report.failed) == (2, 1)


def test_a_nan_where_no_cell_exists_is_a_gap(tmp_path):
    report, _ = checked_text(tmp_path, f"# A2\np q=4 q=8\n2 {A2} -\n6 nan -\n4 - {A2_4}")
    assert (len(report.rows), report.failed) == (2, 0)


@pytest.mark.parametrize("names", ["value,computed", "value,S (my code)", "S,actual", "S,float32"])
def test_the_users_own_column_is_not_passed_over(names, tmp_path):
    with pytest.raises(InputError, match="--columns"):
        checked_text(tmp_path, f"problem,p,q,r,{names}\nA2,2,4,8,{A2},1.0999\n")


@pytest.mark.parametrize("name", ["reference", "computing time", "approx_error"])
def test_another_column_is_no_rival(name, tmp_path):
    report, _ = checked_text(tmp_path, f"problem,p,q,r,value,{name}\nA2,2,4,8,{A2},1.0999\n")
    assert (len(report.rows), report.failed) == (1, 0)


def test_a_heading_can_name_the_limit(tmp_path):
    report, _ = checked_text(tmp_path, "problem,p,q,S_limit\nA2,2,4,1.041196289765\n")
    assert (len(report.rows), report.failed) == (1, 0)


def test_a_table_without_decimals_hides_no_number_from_the_summary(tmp_path):
    notation = table("Notation", r"x & y & z \\ a & b & c")
    report, _ = checked_text(tmp_path, table("$q=2p$") + notation + "We find $1{.}0999$.")
    assert report.summary().endswith("1 table left out, 1 more left out")


def test_nans_do_not_use_up_the_search_for_slips():
    rows = [SECOND | {"S": float("nan")}] * 3 + [SECOND | {"q": 9}]
    assert checked(rows)[0].rows[-1].slip == "S for q = 8"


@pytest.mark.parametrize(
    "text", [f"A2 {LINE}A2 p=4 q=8 crashed\n", records("- ", "  ").removesuffix(f"  S: {B1}\n")]
)
def test_a_cell_without_a_value_is_left_out(run, tmp_path, text):
    (path := tmp_path / "results.log").write_text(text)
    outcome = run("check --json", path)
    (entry,) = json.loads(outcome.stdout)["left_out"]
    assert (outcome.code, entry["what"]) == (0, "a cell without a value")
    assert run("check --complete", path).code == 1
