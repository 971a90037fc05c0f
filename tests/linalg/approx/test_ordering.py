"""The predicted cost of a factor, against real ones, and the refusal that rests on it."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import linalg

from exactsat import InputError, eig
from exactsat.linalg.approx import ordering, shifts
from exactsat.linalg.approx.ordering import elimination_tree, plan_elimination
from tests.linalg.pencils.models import box, line


def dominant(graph):
    """An M-matrix on the graph, so that no entry of its factor cancels."""
    edges = sparse.csr_matrix(((graph + graph.T) != 0) * 1.0)
    return sparse.csr_matrix(sparse.diags(edges @ np.ones(edges.shape[0]) + 1) - edges)


def random_graph(size, degree):
    return np.random.default_rng(size).random((size, size)) < degree / size / 2


def star(size):
    return np.arange(size)[:, None] * np.ones(size) == 0


def real_factor(matrix):
    return np.linalg.cholesky(matrix.toarray()) != 0


GRAPHS = {
    "point": lambda: np.zeros((1, 1)),
    "no edges": lambda: np.zeros((7, 7)),
    "complete": lambda: np.ones((9, 9)),
    "path": lambda: line(50)[1],
    "star": lambda: star(30),
    "square": lambda: box(13, 11)[1],
    "cube": lambda: box(5, 4, 6)[1],
    "many components": lambda: random_graph(120, 1),
    "random": lambda: random_graph(100, 4),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_fill_and_work_are_those_of_the_real_factor(name):
    matrix = dominant(GRAPHS[name]())
    order, fill, work = plan_elimination(abs(matrix))
    assert sorted(order) == list(range(matrix.shape[0]))
    columns = real_factor(matrix[order][:, order]).sum(axis=0)
    assert (fill, work) == (columns.sum(), columns @ columns)


@pytest.mark.parametrize("name", GRAPHS)
def test_a_parent_is_the_first_entry_below_the_diagonal(name):
    matrix = dominant(GRAPHS[name]())
    below = np.vstack([np.tril(real_factor(matrix), -1), np.ones(matrix.shape[0])])
    assert (elimination_tree(matrix) == below.argmax(axis=0)).all()


def test_a_shuffled_grid_gets_less_fill_than_its_band():
    side, shuffle = 40, np.random.default_rng(0).permutation(1600)
    matrix = abs(dominant(box(side, side)[1]))
    assert plan_elimination(matrix[shuffle][:, shuffle]).fill < 0.6 * side**3


@pytest.fixture
def no_factorisation(monkeypatch):
    for module in (linalg, shifts):
        monkeypatch.setattr(module, "splu", lambda *_, **__: pytest.fail("a factor was formed"))


@pytest.mark.parametrize("limit", ["MAX_FILL", "MAX_WORK"])
def test_each_limit_refuses_before_any_factorisation(limit, monkeypatch, no_factorisation):
    monkeypatch.setattr(ordering, limit, 10_000)
    with pytest.raises(InputError, match=r"factors .* past the limits .*1e\+04"):
        eig(*box(46, 46)[:2])


@pytest.mark.slow
def test_a_large_cube_is_refused_by_the_true_limits(no_factorisation):
    with pytest.raises(InputError, match="coarser mesh"):
        eig(*box(46, 46, 46)[:2], index=1)


def test_a_hopeless_graph_is_refused_from_a_part(monkeypatch):
    for name, value in {"MAX_WORK": 1000, "_SUSPECT_WORK": 10_000, "_FIRST_PART": 40}.items():
        monkeypatch.setattr(ordering, name, value)
    with pytest.raises(InputError, match="a part of this pencil alone"):
        ordering.affordable_order(abs(dominant(random_graph(300, 10))))
