"""Scaled pencils, each with its exact matrices and its float eigenpairs."""

from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from flint import fmpq
from scipy.linalg import eigh

from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.sparse.counts import Guesses, bound_least_mass
from exactsat.linalg.sparse.groups import Isolator
from exactsat.linalg.sparse.pencil import Pattern, ScaledPencil
from tests.linalg import oracle
from tests.linalg.pencils.models import random_pencil

DEFINITE = ("plain", "scaled", "copies", "near copies", "penalty", "neumann", "indefinite")


class Case:
    """All but `given` is in the order and the units of the scaled pencil (H, C)."""

    def __init__(self, a, b):
        self.given = oracle.exact(a), oracle.exact(b)
        left, right = map(SparseMatrix.from_dense, self.given)
        self.pencil, self.size = ScaledPencil(Pattern(left, right), left, right), left.size
        self.h, self.c = self._exact(self.pencil.h), self._exact(self.pencil.c)

    def _exact(self, entries):
        pattern, integers = self.pencil.pattern, np.zeros((self.size, self.size), object)
        integers[pattern.rows, pattern.columns] = entries
        return oracle.exact(integers) / fmpq(2) ** self.pencil.bits

    @cached_property
    def least_mass(self):
        return bound_least_mass(self.pencil)

    @cached_property
    def pairs(self):
        return Guesses(*eigh(self.pencil.approx_h.toarray(), self.pencil.approx_c.toarray()))

    def guesses(self, *indices):
        places = np.array(indices) - 1
        return Guesses(self.pairs.values[places], self.pairs.vectors[:, places])

    def wall(self, index):
        """Halfway from eigenvalue `index` to the next, from 0 to the size."""
        values = self.pairs.values
        padded = [values[0] - 1, *values, values[-1] + 1]
        return Fraction((padded[index] + padded[index + 1]) / 2)

    def isolator(self):
        return Isolator(self.pencil, self.least_mass, self.size, 0.0)

    def counts(self, point):
        return oracle.counts(self.h, self.c, point)

    def holds(self, index, bounds):
        return oracle.holds_eigenvalue(self.h, self.c, index, *bounds)


@cache
def random_case(difficulty, seed=0):
    return Case(*random_pencil(difficulty, seed, size=12))
