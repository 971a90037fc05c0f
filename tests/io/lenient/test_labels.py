"""Which rows a label, a heading or a caption speaks of."""

import json

import numpy as np
import pandas as pd
import pytest

from exactsat.errors import InputError
from tests.io.lenient.samples import NAMES, ROWS, checked, checked_text

A2, B1 = (
    f"| p | q | r | S |\n|---|---|---|---|\n| 2 | 4 | 8 | {S} |\n\n" for S in (1.0409, 1.0536)
)
FULL = "problem,p,q,r,value\nA2,2,4,8,1.0409\n"


def subtable(problem, value):
    return (
        rf"\begin{{subtable}}{{3cm}}\caption{{Problem {problem}}}\begin{{tabular}}{{lll}}"
        rf"p & q & S \\ 2 & 4 & {value}\end{{tabular}}\end{{subtable}}"
    )


@pytest.mark.parametrize(
    "text",
    [
        "problem = A2\np=2 q=4 r=8 S=1.0409\nNow solving B1\np=2 q=4 r=8 S=1.0536",
        "Running A2\np=2 q=4 r=8 S=1.0409\nRunning B1\np=2 q=4 r=8 S=1.0536",
        f"## A2\n\n{A2}## Results for B1\n\n{B1}",
        f"## A2\n\n{A2}## Problem B1 (the hard one)\n\n{B1}Once more.\n\n{B1}",
        f"{A2}Table 1: Problem A2\n\n{B1}Table 2: Problem B1",
        f"Table 1: Problem A2\n\n{A2}Table 2: Problem B1\n\n{B1}",
        rf"\begin{{table}}{subtable('A2', 1.0409)}{subtable('B1', 1.0536)}\end{{table}}",
        "A2 (p,q,r)=(2,4,8) S=1.0409\nB1 (p, q, r) = (2, 4, 8) S=1.0536",
        "problem,p,q,S,problem,p,q,S\nA2,2,4,1.0409,B1,2,4,1.0536",
        "# r = 2 q\nproblem,p,q,S\nA2,2,4,1.0409\nB1,2,4,1.0536",
        "# aspect = 2\nproblem,p,q,S\nA2,4,8,1.0263\n# On the square\nB1,2,4,1.0536",
        "A2 p=4 q=8 aspect 2 S=1.0263\nB1 p=2 q=4 aspect 1 S=1.0536",
        "problem,p,q,AR,S\nA2,4,8,2,1.0263\nB1,2,4,1,1.0536",
        '["A2" 2 4 8 1.0409; "B1" 2 4 8 1.0536]',
        "A2 2.000 4.000 8.000 1.041\nB1 2.000 4.000 8.000 1.054",
        str(pd.DataFrame(ROWS, columns=NAMES).to_dict("list")),
        str(pd.DataFrame(ROWS, columns=NAMES).to_dict()),
        *(
            getattr(pd.DataFrame(ROWS, columns=NAMES).assign(aspect=1).set_index(index), writer)()
            for index in [["aspect", "problem"]]
            for writer in ("to_string", "to_latex", "to_html")
        ),
    ],
    ids=lambda text: text[:40],
)
def test_each_row_gets_its_own_cell(text, tmp_path):
    report, _ = checked_text(tmp_path, text)
    assert report and {row.truth.problem for row in report.rows} == {"A2", "B1"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{A2}*Problem A2*\n\n{B1}*Problem B1*", "below the last row"),
        (f"## A2\n\n{A2}B1 is harder than A2.\n\n{B1}", "line 7 leaves problem unclear"),
        ("p=2 q=4 r=8 S(B1)=9.9999 S(A2)=1.0409", "speaks of A2, B1"),
        ("problem,p,q,1,2\nA2,4,8,1.0120,1.0263", "aspect=1,aspect=2"),
        ("problem,p,q/p,S\nA2,4,2,1.0120", "no field called q"),
        ("0,A2,8,4,16,1.0120", "the 6 columns"),
    ],
)
def test_what_is_unclear_is_refused(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        checked_text(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "problem,p,q,r,value,r/q\nA2,2,4,8,1.0409,2",
        *(f"# {note}\n{FULL}" for note in ("aspect: square", "aspect = 1,2", "dirichlet = e1")),
        f"{FULL}# exactsat table -p 2 --aspect 2",
        "# 2 rows omitted\n" + FULL.replace(",", " "),
    ],
)
def test_extras_leave_a_complete_table_alone(text, tmp_path):
    assert checked_text(tmp_path, text)[0]


def test_an_index_that_is_no_count_is_mentioned(tmp_path):
    assert "ignored: number 1" in checked_text(tmp_path, ",problem,p,q,S\n4,A2,2,4,1.0409")[1]


def test_a_nan_in_a_saved_grid_fails(tmp_path):
    assert checked_text(tmp_path, "p,A2,B1\n2,nan,1.0536", q="2p")[0].failed == 1


@pytest.mark.parametrize(
    "text",
    [
        "# aspect = 2\n1 2 4 8 16: 1.0532",
        "<h2>Aspect 2</h2>\n" + pd.DataFrame(ROWS, columns=NAMES).to_html(),
        "On a rectangle:\n\n" + pd.DataFrame(ROWS, columns=NAMES).to_latex(),
    ],
    ids=["author", "html", "latex"],
)
def test_prose_about_the_shape_is_mentioned(text, tmp_path):
    assert "line 1 speaks of the shape" in checked_text(tmp_path, text)[1]
    assert "shape" not in checked_text(tmp_path, text, aspect=2)[1]
    assert "shape" not in checked_text(tmp_path, text.partition("\n")[2])[1]


@pytest.mark.parametrize("text", ["problem,p,q,r/q,S\nA2,2,4,2,1.0409", "p,q,r/q,A2\n2,4,2,1.0409"])
def test_a_quotient_is_no_corner(text, tmp_path):
    report, remarks = checked_text(tmp_path, text)
    assert report and "ignored: r/q" in remarks


def test_a_second_list_of_rows_is_mentioned(tmp_path):
    text = json.dumps({"columns": NAMES, "data": ROWS[:1], "rows": ROWS[1:]})
    assert "ignored: rows" in checked_text(tmp_path, text)[1]


def test_a_masked_value_is_skipped():
    array = np.ma.masked_greater(
        [row[1:] for row in ROWS[:2]], [99, 99, 99, 1.04] * np.ones((2, 1))
    )
    report, _ = checked(array, problem="A2", columns="p,q,r,value")
    assert report and (len(report.rows), report.skipped) == (1, (1,))


def test_frames_in_a_list_are_refused():
    with pytest.raises(InputError, match="pandas.concat"):
        checked([pd.DataFrame(ROWS, columns=NAMES)] * 2)
