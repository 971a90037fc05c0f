"""A sparse pencil (H, C) in integers: on one pattern, ordered, and scaled by powers of two."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from exactsat.errors import TooFewBits, Undecided
from exactsat.linalg.approx.ordering import affordable_order
from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.limits import multiplication_seconds


class Pattern:
    """The places of two symmetric matrices and of the diagonal, by rows in the new order.

    A matrix on the pattern is an object array with one Python integer for each place.
    """

    def __init__(self, a: SparseMatrix, b: SparseMatrix) -> None:
        self.size, unknowns = a.size, np.arange(a.size)
        rows = np.concatenate([a.rows, b.rows, unknowns])
        columns = np.concatenate([a.columns, b.columns, unknowns])
        graph = sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), a.shape)
        self.order, self.fill, self.work = affordable_order(graph)
        if not is_permutation(self.order, self.size):
            raise Undecided("the suggested order of the unknowns is no permutation")
        graph = graph[self.order][:, self.order].sorted_indices()
        self.starts, self.columns = graph.indptr, graph.indices
        self.rows = np.repeat(unknowns, np.diff(self.starts))
        self.diagonal = np.flatnonzero(self.rows == self.columns)

    def approx_seconds(self, bits: int) -> float:
        """For one elimination in balls."""
        return (self.work / 2 + 4 * self.fill) * (4e-7 + 2 * multiplication_seconds(bits))

    def spread(self, matrix: SparseMatrix) -> np.ndarray:
        """The numerators of a matrix whose entries all lie on the pattern."""
        ranks = np.argsort(self.order)
        own_places = self.rows * self.size + self.columns
        places = ranks[matrix.rows] * self.size + ranks[matrix.columns]
        entries = np.zeros(len(self.rows), object)
        entries[np.searchsorted(own_places, places)] = matrix.numerators
        return entries

    def multiply(self, entries: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """The matrix times the integer columns of `vectors`, exactly. No row is empty."""
        products = (entries * vector[self.columns] for vector in vectors.T)
        return np.column_stack([np.add.reduceat(x, self.starts[:-1]) for x in products])

    def rounded(self, entries: np.ndarray, divisors: np.ndarray | int) -> Any:
        """The CSR matrix of the quotients, each correctly rounded to float64."""
        try:
            floats = (entries / divisors).astype(float)
        except OverflowError:
            raise TooFewBits("the entries span more than the range of float64") from None
        matrix = sparse.csr_matrix((floats, self.columns, self.starts), copy=True)
        matrix.eliminate_zeros()
        return matrix


class ScaledPencil:
    """H = h / 2^bits and C = c / 2^bits, congruent to multiples of `left` and `right`.

    The diagonal of `right` must be positive; that of C lies in [1/4, 1). The pencil (left, right)
    has the eigenvalues of (H, C) times `unit`. Entry k of a vector, times 2^exponents[k], belongs
    to its unknown `pattern.order[k]`; its squared norm in `right` is `mass` times that in C.
    """

    def __init__(self, pattern: Pattern, left: SparseMatrix, right: SparseMatrix) -> None:
        h, c = pattern.spread(left), pattern.spread(right)
        lengths = bit_lengths(c[pattern.diagonal])
        self.pattern, self.exponents = pattern, (lengths.max() - lengths) // 2
        scaling = self.exponents[pattern.rows] + self.exponents[pattern.columns]
        c_bits, h_bits = int(lengths.max()), _typical_length(h, scaling, pattern)
        self.bits = max(c_bits, h_bits)
        self.h = h << (scaling + self.bits - h_bits).astype(object)
        self.c = c << (scaling + self.bits - c_bits).astype(object)
        self.mass = Fraction(2**c_bits, right.denominator)
        self.unit = Fraction(2**h_bits, left.denominator) / self.mass

    def shifted(self, shift: Fraction) -> np.ndarray:
        """H - shift · C, times 2^bits and the denominator of the shift."""
        return self.h * shift.denominator - self.c * shift.numerator

    @cached_property
    def approx_h(self) -> Any:
        return self.pattern.rounded(self.h, 1 << self.bits)

    @cached_property
    def approx_c(self) -> Any:
        return self.pattern.rounded(self.c, 1 << self.bits)


def is_permutation(order: np.ndarray, size: int) -> bool:
    """Whether a suggested order names each unknown once: only then is reordering a congruence."""
    return np.array_equal(np.sort(order), np.arange(size))


def bit_lengths(integers: np.ndarray) -> np.ndarray:
    return np.fromiter(map(int.bit_length, integers.ravel()), np.int64, integers.size)


def _typical_length(entries: np.ndarray, scaling: np.ndarray, pattern: Pattern) -> int:
    """The median bit length of the nonzero scaled entries: those on the diagonal, if any."""
    for places in (pattern.diagonal, slice(None)):
        lengths = bit_lengths(entries[places])
        if lengths.any():
            return int(np.median((lengths + scaling[places])[lengths > 0]))
    return 0
