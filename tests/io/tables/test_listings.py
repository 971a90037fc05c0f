"""The tables of `min-q` and `check`, whose rows belong to no grid."""

import pytest

import exactsat

CLAIMS = "problem,p,q,r,value\nB4,2,4,inf,1.1\n"


@pytest.fixture
def claims(tmp_path):
    (path := tmp_path / "claims.csv").write_text(CLAIMS)
    return path


def test_min_q_typesets_an_infinite_r(run):
    code, output, _ = run("min-q -p 2 --bound 1.05 --problems B4 --format latex")
    assert code == 0
    assert r"2 & 6 & $\infty$ & B4 &" in output


def test_min_q_keeps_inf_in_csv(run):
    _, output, _ = run("min-q -p 2 --bound 1.05 --problems B4 --format csv")
    assert output.splitlines()[1].startswith("2,6,inf,B4,")


def test_a_report_typesets_an_infinite_r(claims):
    assert r"B4 & 2 & 4 & $\infty$ & 1.1 &" in exactsat.check(claims).render("latex")


@pytest.mark.parametrize("format", ["c", "macros"])
def test_a_report_has_no_values_for_a_program(claims, format):
    with pytest.raises(exactsat.InputError, match="a report holds verdicts"):
        exactsat.check(claims).render(format)
