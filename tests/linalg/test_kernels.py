"""Ranks and null spaces of matrices whose rank is known by construction."""

import random

import pytest
from flint import fmpq, fmpq_mat

from exactsat.linalg import kernels


def matrix_of_known_rank(rng):
    """A product of full-rank triangular factors, with its columns shuffled among zero ones."""
    rows, columns = rng.randint(1, 6), rng.randint(1, 6)
    rank, size = rng.randint(0, min(rows, columns)), columns + rng.randint(0, 2)

    def factor(height):
        result = fmpq_mat(height, rank)
        for j in range(rank):
            for i in range(j, height):
                result[i, j] = fmpq(rng.randint(int(i == j), 6), rng.randint(1, 3))
        return result

    places, spread = rng.sample(range(size), columns), fmpq_mat(columns, size)
    for column, place in enumerate(places):
        spread[column, place] = 1
    return factor(rows) * factor(columns).transpose() * spread, rank, sorted(places)


def rank_on(matrix, columns):
    return fmpq_mat([[row[j] for j in columns] for row in matrix.tolist()]).rank()


@pytest.mark.parametrize("prime", [2, 3, kernels._PRIME])
def test_no_prime_changes_a_rank_or_a_null_space(prime, monkeypatch):
    monkeypatch.setattr(kernels, "_PRIME", prime)
    rng = random.Random(prime)
    for _ in range(200):
        matrix, rank, nonzero = matrix_of_known_rank(rng)
        kernel = kernels.kernel_of(matrix, nonzero)
        for columns in (kernels.independent_columns(matrix), kernel.pivots):
            assert len(columns) == rank_on(matrix, columns) == rank
        assert kernel.basis.ncols() == kernel.basis.rank() == matrix.ncols() - rank
        assert kernels.vanishes_on(matrix, kernel)
