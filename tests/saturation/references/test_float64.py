import math

import numpy as np
import pytest

from exactsat import exact
from exactsat.saturation.cell import read_cell
from exactsat.saturation.problems import TEN_PROBLEMS
from exactsat.saturation.references import float64
from exactsat.saturation.references.float64 import approx_coefficient


@pytest.mark.parametrize("name", [*TEN_PROBLEMS, "A(e3,e4)", "B(e4)", "B(e2,e4)"])
@pytest.mark.parametrize("p, q, r, aspect", [(1, 3, 4, 1), (4, 7, 10, "3/2"), (2, 4, 7, "1/50")])
def test_agrees_with_the_exact_route(name, p, q, r, aspect):
    approx = approx_coefficient(read_cell(name, p, q, r, aspect))
    assert approx == pytest.approx(float(exact(name, p, q, r, aspect=aspect)), rel=1e-10)


@pytest.mark.parametrize(
    "cell", [("A1", 0, 1, 2), ("A5", 0, 2, 4), ("B2", 0, 1, 2), ("C", 1, 1, 3)]
)
def test_smallest_sizes(cell):
    assert approx_coefficient(read_cell(*cell)) == pytest.approx(float(exact(*cell)), rel=1e-12)


def test_degenerate_cells():
    assert approx_coefficient(read_cell("A5", 7, 8)) == math.inf
    assert approx_coefficient(read_cell("A5", 7, 8, 8)) == 1


def test_chunks_do_not_change_the_result(monkeypatch):
    cell = read_cell("A2", 6, 9)
    whole = approx_coefficient(cell)
    monkeypatch.setattr(float64, "CHUNK_ENTRIES", 1000)
    assert approx_coefficient(cell) == pytest.approx(whole, rel=1e-13)


def test_clustered_eigenvalues(monkeypatch):
    monkeypatch.setattr(float64, "MAX_RESTARTS", 1)
    a = np.diag(2 - np.linspace(0, 1, 200) ** 4)
    assert float64._approx_largest_eigenvalue(a, np.eye(200)) == pytest.approx(2, rel=1e-13)
