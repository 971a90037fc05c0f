"""`check` with no file, and its two unproven routes."""

import pytest

import exactsat
from exactsat.io.check import paper
from exactsat.saturation.cell import read_cell
from exactsat.saturation.references.float64 import approx_coefficient, approx_gram_by_modes
from exactsat.saturation.references.multiprecision import approx_coefficient_mpmath


@pytest.mark.parametrize("name", ["A1", "A2", "A(e2,e4)", "B1", "B2", "B4", "C"])
def test_unproven_routes_agree_with_the_exact_one(name):
    cell, truth = (
        read_cell(name, 2, 5, 8, "3/2"),
        exactsat.exact(name, 2, 5, 8, aspect="3/2", digits=60),
    )
    assert approx_coefficient(cell, approx_gram_by_modes) == pytest.approx(float(truth), rel=1e-12)
    assert abs(approx_coefficient_mpmath(cell) - truth.to_mpmath()) < 1e-40


def test_a_misprint_is_caught(monkeypatch, run):
    values = [value for value in paper.paper_values() if value.cell.r == 16][-3:]
    values[1] = values[1]._replace(printed="1.0347")
    monkeypatch.setattr(paper, "paper_values", lambda: values)
    code, text, _ = run("check --jobs 1")
    assert code == 1 and text.count("WRONG") == 1 and "2 of the paper's 3 values" in text


@pytest.mark.slow
def test_the_whole_paper():
    report = exactsat.check().to_dict()
    assert (len(report["rows"]), report["failed"]) == (177, 0)
    assert min(row["float64_correct_digits"] for row in report["rows"]) >= 8
    thirds = [row["mpmath_correct_digits"] for row in report["rows"] if row["mpmath"]]
    assert len(thirds) > 20 and min(thirds) >= 30
