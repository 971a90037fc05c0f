"""A definite pencil for a sparse A and B: (A, B) itself, or (-B, A + cB) with the rank of B."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from exactsat.arithmetic.precision import working_precision
from exactsat.errors import TooFewBits, Undecided
from exactsat.linalg.exact_sparse import SparseMatrix, diagonal_ones
from exactsat.linalg.limits import MAX_SIZE, approx_eigenvalue_cost
from exactsat.linalg.pencils.dense_mass import Ladder, null_space
from exactsat.linalg.pencils.matrix import SymmetricMatrix
from exactsat.linalg.pencils.spectrum import NotSemidefinite, not_definite_on_null_space
from exactsat.linalg.sparse.counts import AT_LEAST, bound_least_mass, count_below
from exactsat.linalg.sparse.pencil import Pattern, ScaledPencil, bit_lengths
from exactsat.linalg.sparse.pivots import enclose_inertia
from exactsat.messages import forecast, track

_SHIFT_BITS = (-10, 0, 4, 10, 20, 30)  # Of c, above those of a typical eigenvalue.
_BLOCK_BITS, _BLOCK_CAP = 64, 4096
_PIVOT_BITS, _QUICK_SECONDS = 1024, 5


class Definite(NamedTuple):
    """C ⪰ least_mass · I in the pencil, and B ⪰ 0 has this rank."""

    pencil: ScaledPencil
    least_mass: Fraction
    rank: int
    shift: Fraction | None


def definite_pencil(a: SparseMatrix, b: SparseMatrix) -> Definite:
    """For a B that is not zero, and whose diagonal is positive outside its zero rows.

    InputError if the pencil is refuted, and Undecided if floats and exact blocks settle nothing.
    """
    pattern, massless = Pattern(a, b), np.flatnonzero(b.diagonal() == 0)
    if not (a.diagonal()[massless] > 0).all():
        raise not_definite_on_null_space("its diagonal is not positive in all zero rows of B")
    # With a 1 on the diagonal of each zero row, B is definite just if the rest of it is.
    padded = b.plus(diagonal_ones(b.size, massless)) if len(massless) else b
    pencil = ScaledPencil(pattern, a, padded)
    try:
        least_mass = bound_least_mass(pencil)
    except TooFewBits:
        _refuse_negative(pattern, b, padded)
        return _shifted(pattern, a, b, _rank_by_blocks(b))
    if len(massless):
        return _shifted(pattern, a, b, b.size - len(massless))
    return Definite(pencil, least_mass, b.size, None)


def is_proven_definite(matrix: SparseMatrix) -> bool:
    """False proves nothing."""
    return _if_definite(Pattern(matrix, matrix), matrix, matrix) is not None


def _if_definite(
    pattern: Pattern, left: SparseMatrix, right: SparseMatrix
) -> tuple[ScaledPencil, Fraction] | None:
    with suppress(TooFewBits):
        if (right.diagonal() > 0).all():
            pencil = ScaledPencil(pattern, left, right)
            return pencil, bound_least_mass(pencil)
    return None


def _approx_typical_bits(a: SparseMatrix, b: SparseMatrix) -> int:
    """The median log₂ of s_ii / b_ii, for the Schur complement S of A on the unknowns with mass.

    Its diagonal is about the largest of a_ii and the a_ij² / a_jj for massless j: in a saddle point
    only those count.
    """
    stiffness, mass = bit_lengths(a.diagonal()), bit_lengths(b.diagonal())
    sizes = np.where(stiffness > 0, stiffness, -np.inf)
    is_link = (mass[a.rows] > 0) & (mass[a.columns] == 0)
    shares = 2 * bit_lengths(a.numerators[is_link]) - stiffness[a.columns[is_link]]
    np.maximum.at(sizes, a.rows[is_link], shares)
    ratios = (sizes - mass)[np.isfinite(sizes) & (mass > 0)]
    scale = b.denominator.bit_length() - a.denominator.bit_length()
    return int(np.median(ratios)) + scale if len(ratios) else 0


def _shifted(pattern: Pattern, a: SparseMatrix, b: SparseMatrix, rank: int) -> Definite:
    typical = _approx_typical_bits(a, b)
    for bits in _SHIFT_BITS:
        shift = Fraction(2) ** (typical + bits)
        if found := _if_definite(pattern, b.times(-1), a.plus(b.times(shift))):
            return Definite(*found, rank, shift)
    raise Undecided(
        "B is singular or nearly so, and float64 shows no A + cB to be positive definite; "
        "A and B may have a common null vector, or A may be indefinite on the null space of B"
    )


def _refuse_negative(pattern: Pattern, b: SparseMatrix, padded: SparseMatrix) -> None:
    """Count the negative eigenvalues of B, against its own diagonal."""
    unknowns = np.arange(b.size)
    diagonal = SparseMatrix.from_integers(b.size, unknowns, unknowns, padded.diagonal())
    with suppress(TooFewBits):
        if count_below(ScaledPencil(pattern, b, diagonal), Fraction(0), AT_LEAST) > 0:
            raise NotSemidefinite
    if pattern.approx_seconds(_PIVOT_BITS) < _QUICK_SECONDS:  # Rounding may have blurred a kernel.
        raised = pattern.spread(b) << _PIVOT_BITS // 8  # A larger diagonal keeps the pivots off 0.
        raised[pattern.diagonal] += pattern.spread(diagonal)[pattern.diagonal]
        with suppress(TooFewBits), working_precision(_PIVOT_BITS):
            if enclose_inertia(pattern, raised).negative:
                raise NotSemidefinite


def _rank_by_blocks(b: SparseMatrix) -> int:
    """The rank, once each connected block of B is proven semidefinite by the dense route."""
    graph = csr_matrix((np.ones(len(b.rows)), (b.rows, b.columns)), b.shape)
    labels = connected_components(graph, directed=False)[1]
    sizes = np.bincount(labels)
    if sizes.max() > MAX_SIZE:
        raise Undecided(
            "whether B is singular, indefinite or only ill-conditioned is undecided: float64 "
            f"cannot tell, and B couples {sizes.max()} unknowns, past the limit of {MAX_SIZE} for "
            "exact work"
        )
    forecast(approx_eigenvalue_cost(int(sizes.max()), _BLOCK_BITS)[0])
    places = np.empty(b.size, int)  # Of each unknown within its block.
    firsts = np.repeat(np.cumsum(sizes) - sizes, sizes)
    places[np.argsort(labels, kind="stable")] = np.arange(b.size) - firsts
    blocks: dict[int, list[tuple[int, int, int]]] = {}
    for i, j, numerator in b.triplets():
        blocks.setdefault(labels[i], []).append((places[i], places[j], numerator))
    copies = Counter(map(tuple, blocks.values()))
    return sum(copies[block] * _block_rank(block) for block in track(copies, "blocks of B"))


def _block_rank(entries: tuple[tuple[int, int, int], ...]) -> int:
    size = int(entries[-1][0]) + 1
    if size == 1:
        return 1
    block = fmpq_mat(size, size)
    for i, j, numerator in entries:
        block[int(i), int(j)] = fmpq(numerator)
    ladder = Ladder(_BLOCK_BITS, _BLOCK_CAP, size)
    return size - null_space(SymmetricMatrix.of_rationals(block), ladder).nrows()
