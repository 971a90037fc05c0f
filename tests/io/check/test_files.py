"""`exactsat check FILE`: the formats, the rule for passing, and the messages."""

import json
from fractions import Fraction

import pytest

import exactsat
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.io.check.results import check
from exactsat.quantities.judge import correct_digits

pytestmark = pytest.mark.filterwarnings("ignore::exactsat.messages.Remark")

HEADER = "problem,p,q,r,value\n"
S = "1.0120393627850216379"
SQUARE = "1.024223671826313"


@pytest.fixture
def save(tmp_path):
    def save_text(text, encoding="utf-8"):
        path = tmp_path / "results"
        path.write_bytes(text.encode(encoding))
        return path

    return save_text


@pytest.mark.parametrize(
    ("value", "rtol", "ok"),
    [
        ("1.012", 0, True),
        ("1.0120", 0, True),
        ("1.01203", "1e-10", False),
        ("1.01204", 0, True),
        ("1.01200", "1e-10", False),
        ("1.01", "1e-10", False),
        ("1.0", "1e-10", False),
        ("1.0", "0.012", True),
        ("1.0", "0.0118", False),
        ("1.0120393628", 0, True),
        ("1.012039362799999", "1e-10", True),
        ("1.012039362799999", "1e-12", False),
        (S, 0, True),
        (S[:-1] + "8", 0, False),
        ("-1.012", "0.5", False),
        ("0", "0.5", False),
        ("nan", "0.5", False),
        ("inf", "0.5", False),
    ],
)
def test_the_rule(value, rtol, ok, save):
    report = check(save(f"{HEADER}A2,4,8,16,{value}"), rtol=rtol)
    assert (report.rows[0].ok, report.failed) == (ok, 0 if ok else 1)
    assert bool(report.rows[0].note) != ok


def test_infinite_and_unit_coefficients(save):
    rows = "A5,4,4,8,inf\nA5,4,4,8,1e300\nA5,4,4,8,-inf\nA5,4,4,8,nan\nC,4,8,8,1\nC,4,8,8,1.001"
    report = check(save(HEADER + rows), rtol=0)
    assert [row.ok for row in report.rows] == [True, False, False, False, True, False]


def test_the_edge_of_the_tolerance_is_decided_by_more_digits(save):
    truth = exactsat.certify("A2", 4, 8, 16, digits=60)
    error = (truth.lower - 1) / truth.lower
    below = Fraction(int(error * 10**45), 10**45)
    path = save(f"{HEADER}A2,4,8,16,1")
    assert check(path, rtol=below).failed == 1
    assert check(path, rtol=below + Fraction(1, 10**45)).failed == 0


def test_an_equality_is_settled_exactly(save):
    assert check(save(f"{HEADER}A1,1,2,3,1.8"), rtol=0, squared=True).failed == 0


def test_an_undecided_row_exits_with_3(save, run, monkeypatch):
    monkeypatch.setattr("exactsat.saturation.exact.within_exact_limits", lambda cell: False)
    code, out, err = run("check --rtol 0 --squared", save(f"{HEADER}A1,1,2,3,1.8"))
    assert code == 3 and "line 2" in err and "lies in" in out


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffproblem,p,q,r,value\r\nA2,4,8,16,1.01204\r\n",
        "sep=;\nProblem;P;Q;R;Value\na2;4;8;16;1,01204\n;;;;\n",
        'My "run, of p and q\n\nVALUE\tnote\tr\tq\tp\tproblem\n1.01204D+00\té\t16.0\t2p\t4\tE2',
        HEADER + 'A2,4,8,16,"1,01204",,\n\n# done\n' + HEADER + "A1,4,8,16,–\n",
        'problem,p,q,r,note,value\nA2,4,8,16,"two\nlines",="1.01204"\n',
        '```json\n// a run\n[{"problem": "A2", "p": 4, "q": 8, "r": 16, "value": 1.01204}]\n```',
        "# problem p q r value\n  A2  4 8 16   0.101204E+01\n",
        "|problem|p|q|r|value|\n|---|---|---|---|--:|\n|A2|4|8|16|1.01204|\n",
        'problem,dirichlet,aspect,p,q,r,value\nA,"e1,e2",1.0,4,8,16,1.01204\n',
        '[{"problem": "A2", "p": 4, "q": 8, "r": 16, "value": 1.01204, "more": {"a": [1]}}]',
        '{"Problem": "A", "dirichlet": [1, 2], "p": 4, "q": 8, "r": 16, "value": "1.01204"}\n\n',
        '{"run": 1, "rows": [{"problem": "A2", "p": 4, "q": 8, "r": 16, "value": 1.01204}]}',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_files_as_people_save_them(text, encoding, save):
    (row,) = check(save(text, encoding)).rows
    assert (row.truth.problem, row.truth.p, row.truth.q, row.truth.r) == ("A2", 4, 8, 16)
    assert (row.ok, row.correct_digits) == (True, 6)
    assert check(save(text.replace("1204", "1205"), encoding)).failed == 1


def test_json_numbers_keep_their_digits(save):
    row = '{{"problem": "A2", "p": 4, "q": 8, "r": 16, "value": {}}}\n'.format
    report = check(save("".join(map(row, [S, S[:-1] + "8", "1.01200", "NaN"]))), rtol=0)
    assert [row.line for row in report.rows if not row.ok] == [2, 3, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no rows"),
        (HEADER, "no rows"),
        ("[]", "no rows"),
        (HEADER + "A2,4,8,16,-", "no rows"),
        ("4,8,16,1.012", "line 1: no header"),
        ("title\nproblem,p,r,value\nA2,4,8,1.012", "line 2: no field called q"),
        ("problem,p,P,q,r,value\n", "line 1: there are two fields called p"),
        (HEADER + "A2,4,8,16,1,012", "line 2: the header on line 1 has 5 fields"),
        (HEADER + "\nA2,4,8,1.012", "line 3: the header"),
        (HEADER + "A2,4,8,16,", "line 2: the value is empty"),
        (HEADER + "A2,4,8,16,1.012,3.4x", "line 2"),
        (HEADER + "A2,4,8,16,1.012x", "line 2: the value must be a number"),
        (HEADER + "A9,4,8,16,1.012", "line 2: unknown problem"),
        (HEADER + "A2,4.5,8,16,1.012", "line 2: p must be"),
        (HEADER + "A2,4,8,1.000,1.012", "line 2: r = 1.000 is ambiguous"),
        (HEADER + "A2,2000,50000,100000,1." + "1" * 999, "line 2: A2 at p = 2000"),
        ('problem,p,q,r,value,note\nA2,4,8,16,1.012,"open\nA2,4,8,16,7,', "line 2: a quotation"),
        ('[\n{"problem": "A2"},\n', "line 3: broken JSON"),
        ('[\n{"problem": "A2"}]', "line 2: no field called p"),
        ("[" * 5000, "nested too deeply"),
        ("1 2 4 8 16 1.02\n1 2 4 8 16: 1.02", "line 1: expected"),
        ("2 5 4 8 16: 1.02", "line 1: no problem has kind 2"),
    ],
    ids=lambda text: text[-30:],
)
def test_broken_files_exit_with_2(text, cause, save, run):
    code, out, err = run("check", save(text))
    assert (code, out) == (2, "") and cause in err


@pytest.mark.parametrize("rtol", ["-1e-3", "1", "nan", "abc"])
def test_bad_tolerances(rtol, save, run):
    code, _, err = run("check --rtol", rtol, save(f"{HEADER}A2,4,8,16,{S}"))
    assert code == 2 and "rtol" in err


def test_squares(save, run):
    path = save(f"{HEADER}A2,4,8,16,{SQUARE}")
    code, out, _ = run("check", path)
    assert code == 1 and "matches S²" in out and "--squared" in out
    assert run("check --squared", path).code == 0
    code, out, _ = run("check --squared", save(f"{HEADER}A2,4,8,16,{S}"))
    assert code == 1 and "leave out --squared" in out


def test_the_authors_format_holds_squares(save, run):
    path = save(f"A run\n1 2 4 8 16: {SQUARE}\n\n2 4 4 8 16: 1.070422\n3 1 4 8 16: 1.002669\n")
    plain = run("check", path)
    assert plain.code == 0 and "S²" in plain.stdout and plain == run("check --squared", path)
    rows = json.loads(run("check --json", path).stdout)["rows"]
    assert [row["problem"] for row in rows] == ["A2", "B4", "C"]
    assert (rows[0]["claimed"], rows[0]["value"]) == (SQUARE, S)
    assert run("check", save(f"1 2 4 8 16: {S}")).code == 1


@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize("digits", [1, 2, 3, 4, 30, 300])
def test_what_table_writes_passes(form, digits, save, run):
    grid = "--problems A5,B(e2,e4),C -p 2 -q p -q p+2 -r q -r 2q"
    table = run(f"table {grid} --digits {digits} --format {form}").stdout
    report = check(save(table), rtol=0)
    assert len(report.rows) == 12 and report.failed == 0


def test_ten_thousand_digits(save):
    fields = exactsat.certify("B2", 1, 1, 2, digits=10_000).to_dict()
    (row,) = check(save(json.dumps([fields])), rtol=0).rows
    assert (row.ok, row.correct_digits) == (True, 10_000)


@pytest.mark.parametrize(
    ("fields", "ok"),
    [
        ("1.0,2,1.01,1.02", True),
        ("1,2,1.01,1.02", True),
        ("1.1,2,1.01,1.02", False),
        ("1.0,2,1.0,1.0", False),
        ("1.0,2,0.5,7", False),
        ("1.0,5,1.01,1.02", False),
        ("1.0,2,,", False),
    ],
)
def test_a_short_value_needs_a_true_enclosure(fields, ok, save):
    text = f"problem,p,q,r,value,digits,lower,upper\nA2,4,8,16,{fields}"
    assert check(save(text)).rows[0].ok == ok


@pytest.mark.parametrize(
    ("claimed", "count"), [("1", 9), ("1.005", 3), ("1.0051", 2), ("0.9999", 4), ("2", 0)]
)
def test_correct_digits(claimed, count):
    assert correct_digits(Fraction(claimed), Enclosure(Fraction(1), Fraction(1), 9)) == count
