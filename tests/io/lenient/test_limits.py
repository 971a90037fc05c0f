"""Too many rows are refused before any field is looked for."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from exactsat.errors import InputError
from tests.io.lenient.samples import NAMES, ROWS, checked, checked_text

COUNT = 102_000
RECORD = dict(zip(NAMES, ROWS[0], strict=True))
TEXTS = {
    "csv": ("problem,p,q,r,value\n", "A2,2,4,8,1.04\n", ""),
    "aligned": ("", "A2 2 4 8 1.04\n", ""),
    "author": ("", "1 2 2 4 8: 1.08\n", ""),
    "log": ("", "A2 p=2 S=1.04\n", ""),
    "log without a name": ("", "A2 p=2: 1.04\n", ""),
    "json": ('{"results": [', "[2, 1.04],", "[]]}"),
    "json columns": ('{"p": [2], "value": [', "1.04,", "1]}"),
    "json lines": ("", json.dumps({"value": 1.04}) + "\n", ""),
    "latex": ("\\begin{tabular}{ll}", "2 & 1.04 \\\\\n", "\\end{tabular}"),
    "html": ("<table>", "<tr><td>1.04", "</table>"),
    "matlab": ("[", "2 1.04;", "]"),
    "python": ("[", "(2, 1.04), ", "]"),
}


@pytest.fixture
def _no_tables(monkeypatch):
    monkeypatch.setattr("exactsat.io.check.reading.find_fields", None)


@pytest.mark.usefixtures("_no_tables")
@pytest.mark.parametrize("kind", TEXTS)
def test_text(kind, tmp_path):
    start, row, end = TEXTS[kind]
    with pytest.raises(InputError, match="limit of 100000 rows"):
        checked_text(tmp_path, start + row * COUNT + end)


@pytest.mark.usefixtures("_no_tables")
def test_data_and_binary_files(tmp_path):
    array = np.ones((COUNT, 4))
    np.save(tmp_path / "a.npy", array)
    np.savez(tmp_path / "a.npz", value=array[:, 0])
    savemat(tmp_path / "a.mat", {"results": array})
    objects = [array, pd.DataFrame(array), [RECORD] * COUNT, itertools.repeat(RECORD)]
    for data in (*objects, *tmp_path.iterdir()):
        with pytest.raises(InputError, match="limit of 100000 rows"):
            checked(data)


@pytest.mark.usefixtures("_no_tables")
def test_a_workbook_is_refused_before_it_is_opened(monkeypatch, tmp_path):
    pd.DataFrame(ROWS).to_excel(tmp_path / "a.xlsx")
    monkeypatch.setattr("exactsat.io.lenient.results.grid.require_rows.__defaults__", (3,))
    with pytest.raises(InputError, match="past the limit"):
        checked(tmp_path / "a.xlsx")


def test_the_limit_counts_values_and_not_gaps(monkeypatch, tmp_path):
    monkeypatch.setattr("exactsat.io.check.reading.MAX_ROWS", 3)
    text = "problem,p=2,p=3\nA2,1.0409,1.0324\nB1,1.0536,{}\n"
    assert checked_text(tmp_path, text.format("-"), q="2p")[0]
    with pytest.raises(InputError, match="past the limit"):
        checked_text(tmp_path, text.format("1.0425"), q="2p")


def test_a_long_vector_beside_the_results_is_no_table(tmp_path):
    assert checked_text(tmp_path, json.dumps({"u": [0] * COUNT, "results": [RECORD]}))[0]
