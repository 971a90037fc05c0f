"""Every number that could be a result is checked, used as a field, or reported as left out."""

import numpy as np
import pandas as pd
import pytest

from exactsat.io.check.audit import Account, LeftOut, audit
from tests.io.lenient.samples import checked, checked_text

ROW = {"problem": "A2", "p": 2, "q": 4, "r": 8, "value": 1.040903039607}
MARKOV = {"constant": "markov", "element": "interval", "p": 1, "value": 3**0.5}
TABULAR = "\\begin{tabular}{llll}\nproblem & p & q & S \\\\\nA2 & 2 & 4 & 1.0409\n\\end{tabular}"


@pytest.mark.parametrize("text", ["1.234", "x=.1234", "-1.234e-5", "1.234D+00", "NaN", "(nan)"])
def test_what_could_be_a_result(text):
    assert [line for line, _ in audit([(7, text)], Account())] == [7]


@pytest.mark.parametrize(
    "text",
    ["1.23", "4,8,128", "nano", r"\phantom{0.000}", r"0.333\textwidth", "0.125in", "12:00:01.123"],
)
def test_what_could_not(text):
    assert not audit([(1, text)], Account())


def test_a_claim_explains_one_number():
    texts = [(1, "1.0409"), (2, "1.0409"), (3, "1.0409 1.5000")]
    assert audit(texts, Account([(2, "1.0409")])) == [
        LeftOut(1, "the number 1.0409"),
        LeftOut(3, "the numbers 1.0409, 1.5000"),
    ]


def test_a_proven_number_in_the_prose_of_a_manuscript(tmp_path):
    report, _ = checked_text(tmp_path, f"We find $S = 1.0409$.\n{TABULAR}")
    assert report.left_out == (LeftOut(1, "the number 1.0409"),)


def test_decimal_commas(tmp_path):
    report, _ = checked_text(tmp_path, "problem;p;q;S;old\nA2;2;4;1,0409;1,0999")
    assert report.left_out == (LeftOut(2, "the column old"),)


def test_a_table_without_decimals_is_no_result(tmp_path):
    notation = r"\begin{tabular}{ll} symbol & meaning \\ $p$ & degree \end{tabular}"
    assert checked_text(tmp_path, f"{notation}\n{TABULAR}", complete=True)[0]


@pytest.mark.parametrize("row", [ROW, MARKOV], ids=["coefficient", "constant"])
@pytest.mark.parametrize("other", [1.0999, float("nan")])
def test_a_column_counts_once_in_every_container(row, other, tmp_path):
    frame = pd.DataFrame([row | {"old": 1.25}, row | {"old": other}, row | {"old": other}])
    frame.to_csv(tmp_path / "a.csv", index=False, na_rep="nan")
    frame.to_excel(tmp_path / "a.xlsx", index=False, na_rep="nan")
    for data in (frame, frame.to_dict("records"), tmp_path / "a.csv", tmp_path / "a.xlsx"):
        assert [what for _, what in checked(data)[0].left_out] == ["the column old"]
    assert checked(frame.drop(columns="old"), complete=True)[0]


def test_a_variable_beside_the_results(tmp_path):
    np.savez(tmp_path / "a.npz", **{name: [x] for name, x in ROW.items()}, old=[1.0999, 1.0998])
    assert len(checked(tmp_path / "a.npz")[0].left_out) == 2


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "csv", "json"])
@pytest.mark.parametrize(
    "command",
    [
        "table --problems A2,B1 -p 2,3 -q p -q 2p --aspect 1.125",
        "table --problems A2,B1 -p 2,3 -q 2p --aspect 1.125 --transpose --digits 120",
        "table --problems A2 -p 2,3 -q 2p --round up --squared",
        "constant trace --element triangle -p 1-3 --vertices 0,0;1.125,0;0.3125,1",
        "constant markov --element interval -p 1-3 --digits 120",
        "table --of markov,trace --set element=interval,triangle -p 1,2",
    ],
)
def test_our_own_tables_leave_nothing_out(command, format, run, tmp_path):
    if format in ("csv", "json"):
        command = command.replace(" --transpose", "")
    code, text, message = run(*command.split(), "--format", format)
    assert code == 0, message
    report, _ = checked_text(tmp_path, text, complete=True)
    assert (report.failed, report.left_out) == (0, ())
