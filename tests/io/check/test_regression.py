"""What a maintainer's test suite needs: slips, errors, stores, and assertions on arrays."""

import csv
import io
import json
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import exactsat
from exactsat import InputError, Undecided
from exactsat.quantities import sweep
from exactsat.testing import assert_close, assert_matches

S = exactsat.certify("B1", 4, 8, 16)
ROW = {"problem": "B1", "p": 4, "q": 8, "r": 16}
TABLE = exactsat.table(problems="A1,B4", p="1-3", q="2p+2", digits=18)


def rows_with_errors():
    return [
        x.to_dict() | {"value": float(x) * (1 + 10.0 ** (x.p * 2 - 15)), "digits": 0} for x in TABLE
    ]


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"q": 9}, "S for q = 9;"),
        ({"q": 7, "r": 14}, "q = 7, r = 14"),
        ({"r": 15}, "r = 15"),
        ({"r": 32}, "r = 32"),
        ({"r": "inf"}, "r = inf"),
        ({"p": 5}, "p = 5"),
        ({"problem": "B3"}, "problem = B3"),
    ],
)
def test_a_failure_names_the_slip(slip, words):
    value = float(exactsat.certify(**ROW | slip)) * (1 + 1e-12)
    (row,) = exactsat.check([ROW | {"value": value}], rtol=1e-14).rows
    assert words in row.note
    with pytest.raises(AssertionError, match=words.rstrip(";")):
        assert_matches(value, **ROW)


def test_slips_of_other_kinds():
    def note(row, **options):
        return exactsat.check([row], **options).rows[0].note

    assert "matches 1/S;" in note(ROW | {"value": 1 / float(S)})
    assert "matches" not in note(ROW | {"value": 1.2345})
    assert "p = 3" in note({"p": 2, "value": 10**0.5}, of="trace", element="interval")
    assert "index = 2" in note({"index": 1, "value": 3.0}, of="eigenvalue", A=[[2, 1], [1, 2]])


def test_only_the_first_failures_are_searched():
    wrong = ROW | {"value": float(exactsat.certify("B1", 4, 9, 16))}
    assert ["q = 9" in row.note for row in exactsat.check([wrong] * 5).rows] == [True] * 3 + [
        False
    ] * 2


def test_a_store_spares_the_second_run_all_work(tmp_path, monkeypatch):
    rows, store = [ROW | {"value": float(S)}, ROW | {"value": 1.03}], tmp_path / "s.jsonl"
    first = exactsat.check(rows, store=store).to_dict()
    monkeypatch.setattr(sweep, "_enclose_batch", lambda *_, **__: pytest.fail("computed"))
    assert exactsat.check(rows, store=store).rows[1].note == first["rows"][1]["note"]
    assert_matches(float(S), **ROW, store=store)


def test_relative_errors_are_tight_upper_bounds():
    report = exactsat.check(rows_with_errors())
    for row in report.rows:
        true = 10.0 ** (row.truth.p * 2 - 15)
        assert 0.99 * true < float(row.relative_error) < 1.02 * true
    assert "The worst row is line" in report.lines()[-2]
    assert "p=3" in report.lines()[-2]
    special = [
        ROW | {"value": float("nan")},
        ROW | {"q": 4, "value": float("inf")},
        ROW | {"r": 8, "value": 1},
    ]
    assert [row["relative_error"] for row in exactsat.check(special).to_dict()["rows"]] == [
        None,
        None,
        "0",
    ]


def test_the_report_as_table_frame_and_picture(run, tmp_path):
    path = tmp_path / "mine.csv"
    pd.DataFrame(rows_with_errors())[["problem", "p", "q", "r", "value"]].to_csv(path, index=False)
    outcome = run(f"check {path} -o {tmp_path}/report.csv --draw {tmp_path}/errors.svg")
    assert outcome.code == 1
    assert outcome.stdout.endswith("6 checked, 2 wrong\n")
    written = list(csv.DictReader(io.StringIO((tmp_path / "report.csv").read_text())))
    assert [row["ok"] for row in written] == ["True", "True", "False"] * 2
    assert r"\times 10^{-9}" in run(f"check {path} --format latex").stdout
    assert json.loads(run(f"check {path} --format json").stdout)["left_out"] == []
    assert run(f"check {path} -o {path}").code == 2
    report = exactsat.check(path)
    assert report.to_pandas().groupby("p")["relative_error"].max().is_monotonic_increasing
    assert [x.get_label() for x in report.draw().axes[0].lines] == [
        "A1",
        "B4",
        "wrong",
        "tolerance",
    ]


def test_complete_fails_for_a_skipped_value(run, tmp_path):
    (path := tmp_path / "mine.csv").write_text(
        "problem,p,q,r,value\nB1,4,8,16,1.0295\nB1,2,4,8,-\n"
    )
    assert run(f"check {path}").code == 0
    assert run(f"check {path} --complete").code == 1
    assert not exactsat.check(path, complete=True)


def test_a_failed_assert_shows_the_rows(tmp_path):
    wrong = ROW | {"value": float(exactsat.certify("B1", 4, 9, 16))}
    (tmp_path / "test_mine.py").write_text(
        f"import exactsat\ndef test():\n    assert exactsat.check([{wrong}])"
    )
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, text=True
    )
    assert f"(B1, p=4, q=8, r=16): {wrong['value']} is S for q = 9" in done.stdout


@pytest.mark.parametrize(
    "call",
    [
        lambda x: x == pytest.approx(S),
        lambda x: pytest.approx(x) == S,
        lambda x: [np.float64(x)] == pytest.approx([S]),
        lambda x: np.testing.assert_allclose(x, S),
        lambda x: np.testing.assert_allclose([x], np.array([S])),
        lambda x: np.isclose(x, S),
    ],
)
def test_the_usual_tools_point_to_assert_close(call):
    with pytest.raises(TypeError, match="assert_close"):
        call(float(S))


def test_assert_close_takes_collections():
    floats = np.array(list(map(float, TABLE)))
    for value in (floats, list(floats), floats.reshape(2, 3), pd.Series(floats), map(float, TABLE)):
        assert_close(value, TABLE, rtol=1e-15)
    assert_close(floats.reshape(3, 2), np.array(list(TABLE)).reshape(3, 2), rtol=1e-15)
    floats[[1, 4]] *= [1 + 1e-8, 1 + 1e-6]
    with pytest.raises(AssertionError, match=r"(?s)2 of 6 .* \[4\].*B4, p=2"):
        assert_close(floats, TABLE)
    for misshapen in (floats[1:], floats.reshape(3, 2), floats[0], []):
        with pytest.raises(AssertionError, match="shape"):
            assert_close(misshapen, TABLE)
    with pytest.raises(Undecided):
        assert_close([float(S)], [exactsat.certify("B1", 4, 8, 16, digits=3)], rtol=1e-15)


@pytest.mark.parametrize(
    "exact", [3, Fraction(1, 3), sympy.Rational(2, 7), sympy.sqrt(2), sympy.pi]
)
def test_assert_close_takes_exact_numbers(exact):
    assert_close(float(exact), exact, rtol=1e-15)
    with pytest.raises(AssertionError):
        assert_close(float(exact) + 1e-9, exact)


@pytest.mark.parametrize("inexact", [1.5, [1.5], np.array([1.5]), sympy.Float(1.5), None])
def test_a_float_is_no_reference(inexact):
    with pytest.raises(InputError, match="second argument"):
        assert_close(np.full(np.shape(inexact), 1.5), inexact)
