"""A float has no written digits. Text has, and so has a row that states them."""

import json
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from tests.io.lenient.samples import NAMES, checked

ROW = ("A2", 2, 4, 8, 1.0409)  # S is 1.040903...
RECORD = dict(zip(NAMES, ROW, strict=True))
FRAME = pd.DataFrame([RECORD])
COLUMNS = {name: np.array([entry, entry]) for name, entry in RECORD.items()}


def ground(data, **options):
    return checked(data, **options)[0].rows[0].passed_by


@pytest.mark.parametrize("kind", [float, np.float32, np.float64, np.longdouble, mpmath.mpf])
def test_a_float_is_held_to_the_tolerance(kind):
    rows = [RECORD | {"value": kind("1.0409")}]
    assert ground(rows) is None
    assert ground(rows, rtol=1e-5) == "tolerance"


@pytest.mark.parametrize(
    "data",
    [
        [ROW],
        [[ROW]],
        RECORD,
        COLUMNS,
        FRAME,
        FRAME.astype({"value": "float32"}),
        FRAME.convert_dtypes(),
        FRAME.T,
        FRAME.to_records(),
        FRAME.pivot_table("value", "problem", ["p", "q"]),
        pd.Series([ROW]),
    ],
    ids=lambda data: type(data).__name__,
)
def test_no_container_gives_a_float_digits(data):
    assert ground(data) is None


def test_binary_files_hold_floats(tmp_path):
    np.savez(tmp_path / "a.npz", **COLUMNS)
    np.save(tmp_path / "a.npy", np.rec.fromarrays(COLUMNS.values(), names=NAMES))
    savemat(tmp_path / "a.mat", COLUMNS)
    assert [ground(path) for path in tmp_path.iterdir()] == [None] * 3


def test_written_numbers_keep_their_digits(tmp_path):
    FRAME.to_csv(tmp_path / "a.csv")
    FRAME.to_excel(tmp_path / "a.xlsx")
    (tmp_path / "a.json").write_text(json.dumps(RECORD))
    texts = [[RECORD | {"value": kind("1.0409")}] for kind in (str, Decimal)]
    assert [ground(data) for data in (*tmp_path.iterdir(), *texts)] == ["rounding"] * 5


@pytest.mark.parametrize(
    ("digits", "expected"), [(5, "rounding"), (6.0, "rounding"), (7, None), (None, None)]
)
def test_a_row_may_state_the_digits(digits, expected):
    assert ground([RECORD | {"digits": digits}]) == expected


def test_a_float_is_its_exact_value_and_not_its_print():
    value, truth = np.float32(1.0409031), Fraction("1.0409030396065")
    errors = [abs(Fraction(x) / truth - 1) for x in (float(value), str(value))]
    report, _ = checked([RECORD | {"value": value}], rtol=sum(errors) / 2)
    assert bool(report) == (errors[0] < errors[1])
