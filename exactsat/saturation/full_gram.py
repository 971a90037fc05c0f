"""Balls around the Gram matrix of all Legendre loads, in the order of `assembly`.

docs/proofs/gram.md has the argument.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.balls import congruence, mirrored, multiply, to_array, to_balls
from exactsat.messages import track
from exactsat.saturation.blocks import AreaBlock, EdgeBlock, part_loads, whole_part
from exactsat.saturation.cell import Cell
from exactsat.saturation.chains import chains_for
from exactsat.saturation.continuous import enclose_continuous_grams, enclose_whole_gram
from exactsat.saturation.discrete import enclose_discrete_grams, enclose_tensor_gram

LEAST_DEGREE = 3  # From here on, every Legendre load up to degree n has a positive dual norm.

Piece = tuple[list[int], np.ndarray]  # Some loads by their numbers, and their Gram matrix.


def enclose_gram(cell: Cell, bits: int, guard: int) -> arb_mat:
    """R_r, with entry (i, j) to about 2^-bits √(R_ii R_jj). Loads of different chains give 0."""
    problem, p = cell.problem, cell.p
    gram = np.zeros((problem.count_loads(p),) * 2, object)
    pieces = _area_pieces if problem.kind == "A" else _edge_pieces
    signs = np.array(problem.mirror_signs(p), object)
    with working_precision(bits + guard):
        for numbers, piece in pieces(cell, bits, guard):
            gram[np.ix_(numbers, numbers)] = mirrored(piece) * np.outer(*[signs[numbers]] * 2)
        return to_balls(gram)


def _edge_pieces(cell: Cell, bits: int, guard: int) -> Iterator[Piece]:
    problem, p, n, aspect = cell.problem, cell.p, cell.r, cell.aspect
    seen = int(min(p, n))  # A Legendre polynomial above n is orthogonal to all test functions.
    for chain in track(chains_for(problem.y_ends, seen), "chains"):
        block = EdgeBlock(problem.x_ends, chain)
        if n == math.inf:
            piece = to_array(*enclose_continuous_grams(block, seen, aspect, bits + guard))
        else:
            (gram,), error = enclose_discrete_grams(block, seen, int(n), aspect, bits, guard)
            piece = _widened(to_array(gram), error)
        yield [k - (problem.kind == "C") for k in chain.degrees(seen)], piece
    if problem.kind == "B" and problem.y_ends == 0:
        yield [0], np.array([[arb(4)]])  # The constant load has the solution 1 + x.


def _area_pieces(cell: Cell, bits: int, guard: int) -> Iterator[Piece]:
    problem, p, n, aspect = cell.problem, cell.p, cell.r, cell.aspect
    seen = int(min(p, n))
    xs, ys = chains_for(problem.x_ends, seen), chains_for(problem.y_ends, seen)
    for x, y in track(list(product(xs, ys)), "chains"):
        numbers = [i * (p + 1) + j for i, j in product(x.degrees(seen), y.degrees(seen))]
        block = AreaBlock(x, y)
        if n == math.inf:
            yield numbers, _enclose_limit(block, seen, aspect, bits, guard)
        else:
            yield numbers, _widened(*enclose_tensor_gram(block, seen, int(n), aspect, bits, guard))
    # A load that is constant between two Neumann ends gives a problem on an interval.
    degree = int(min(n, seen + 2))
    for y in ys if problem.x_ends == 0 else ():
        line = arb_mat(y.static_gram(seen, degree)) * to_ball(2 / aspect**2)
        yield y.degrees(seen), to_array(line)
    for x in xs if problem.y_ends == 0 else ():
        line = arb_mat(x.static_gram(seen, degree)) * 2
        yield [i * (p + 1) for i in x.degrees(seen)], to_array(line)


def _enclose_limit(block: AreaBlock, p: int, aspect: Fraction, bits: int, guard: int) -> np.ndarray:
    """R_∞ = R_m + Cᵀ (Z R_∞ Zᵀ - Z R_m Zᵀ) C, for reduced loads Z and C = (Z R_m Zᵀ)⁻¹ Z R_m."""
    m = max(p + 2, LEAST_DEGREE)
    finite = to_balls(_widened(*enclose_tensor_gram(block, p, m, aspect, bits + guard // 2, guard)))
    limit = enclose_whole_gram(block, p, aspect, bits + guard)
    units = np.identity(limit.nrows(), object)
    part = whole_part(block, p)
    reduced = to_balls(np.array([part_loads(block, part, p, unit).ravel() for unit in units]))
    coupling = multiply(reduced, finite)
    own = multiply(coupling, reduced.transpose())
    try:
        projection = own.solve(coupling, algorithm="precond")
    except ZeroDivisionError:
        raise TooFewBits("the reduced loads are not shown to be independent") from None
    return to_array(finite + congruence(projection.transpose(), limit - own))


def _widened(approximate: np.ndarray, error: arb) -> np.ndarray:
    """R from R̃, as |R̃_ij - R_ij| <= η √(R_ii R_jj) and R_ii <= R̃_ii / (1 - η)."""
    roots = np.array([entry.abs_upper().sqrt() for entry in approximate.diagonal()])
    around_zero = arb(0, (error / (1 - error)).abs_upper())
    return approximate + np.outer(roots * around_zero, roots)
