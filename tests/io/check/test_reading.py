"""Inputs that are no table of coefficients, and what `check` says about them."""

import pytest

import exactsat
from exactsat.errors import InputError
from tests.io.lenient.samples import checked_text

MARKOV = "element,p,value\ninterval,1,1.7321\n"


@pytest.mark.parametrize(("format", "kind"), [("c", "a C header"), ("macros", "LaTeX macros")])
@pytest.mark.parametrize(
    "command", ["table --problems A2 -p 2,3 -q 2p", "constant markov --element interval -p 1-2"]
)
def test_our_code_is_refused_by_name(run, tmp_path, command, format, kind):
    text = run(f"{command} --format {format}").stdout
    with pytest.raises(InputError, match=f"{kind} that exactsat wrote"):
        checked_text(tmp_path, text)


def test_a_manuscript_may_hold_our_macros(tmp_path):
    table = exactsat.table(problems="A2", p=2, q=4, jobs=1)
    report, _ = checked_text(tmp_path, table.render("macros") + table.render("latex"))
    assert [row.ok for row in report.rows] == [True]


@pytest.mark.parametrize("columns", [5, [1, 2, 3]])
def test_columns_that_are_no_names_are_refused(tmp_path, columns):
    with pytest.raises(InputError, match="headings|no column holds the value"):
        checked_text(tmp_path, MARKOV, of="markov", columns=columns)


def test_other_columns_are_named_in_their_order(tmp_path):
    text = "element,p,value,host,user,date,code,run\ninterval,1,1.7321,a,b,c,d,e\n"
    assert "left out: host, user, date, code, run" in checked_text(tmp_path, text, of="markov")[1]


def test_a_family_in_toml_is_told_the_formats_that_work(tmp_path):
    text = '[[result]]\nconstant = "markov"\nelement = "interval"\np = 1\nvalue = 1.7321\n'
    with pytest.raises(InputError, match="no table of markov; give named columns in CSV"):
        checked_text(tmp_path, text, of="markov")
