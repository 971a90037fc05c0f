"""Matrices on [-1, 1], exact or in balls, and their float64 copies.

A polynomial is given either in the orthonormal Legendre basis √(k+½) L_k, where norms are sums of
squares, or in the hierarchical basis (1-x)/2, (1+x)/2, L_0 - L_2, L_1 - L_3, ..., where only the
first two functions reach the ends. A `size` is one more than the degree.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_poly

from exactsat.arithmetic.precision import working_precision
from exactsat.bases import Hierarchical
from exactsat.linalg.balls import approx_floats, diagonal_matrix

BITS = 128


def _columns(polynomials: list[fmpq_poly], size: int) -> fmpq_mat:
    return fmpq_mat([[polynomial[n] for polynomial in polynomials] for n in range(size)])


@cache
def _legendre_to_monomials(size: int) -> fmpq_mat:
    return _columns([fmpq_poly.legendre_p(k) for k in range(size)], size)


@cache
def _monomials_to_legendre(size: int) -> fmpq_mat:
    return _legendre_to_monomials(size).inv()


def monomials_on(start: fmpq, end: fmpq, size: int) -> fmpq_mat:
    """Column a has the coefficients of x^a in the L_k of the interval [start, end]."""
    x = fmpq_poly([(start + end) / 2, (end - start) / 2])
    return _monomials_to_legendre(size) * _columns([x**a for a in range(size)], size)


def _exact_restriction(size: int, part: int, parts: int) -> fmpq_mat:
    start, end = (fmpq(2 * place, parts) - 1 for place in (part, part + 1))
    return monomials_on(start, end, size) * _legendre_to_monomials(size)


@cache
def hierarchical_halving(size: int, half: int) -> list[list[fmpq]]:
    """The restriction to one half of the interval, in the hierarchical bases of both."""
    basis = Hierarchical(size - 1).legendre_coefficients()
    return basis.solve(_exact_restriction(size, half, 2) * basis).tolist()


@cache
def legendre_norms(size: int) -> arb_mat:
    """From coefficients of the L_k to orthonormal ones."""
    with working_precision(BITS):
        return diagonal_matrix([(arb(2) / (2 * k + 1)).sqrt() for k in range(size)])


@cache
def from_hierarchical(size: int) -> arb_mat:
    with working_precision(BITS):
        return legendre_norms(size) * arb_mat(Hierarchical(size - 1).legendre_coefficients())


@cache
def derivative(size: int) -> arb_mat:
    with working_precision(BITS):
        return arb_mat(
            [
                [
                    arb((2 * j + 1) * (2 * k + 1) * (k > j and (k - j) % 2)).sqrt()
                    for k in range(size)
                ]
                for j in range(size)
            ]
        )


@cache
def transfer(size: int, new_size: int, part: int = 0, parts: int = 1) -> arb_mat:
    """Restrict to one of `parts` equal pieces, then pad with zeros or project to `new_size`."""
    with working_precision(BITS):
        norms = legendre_norms(size)
        matrix = norms * arb_mat(_exact_restriction(size, part, parts)) * norms.inv()
        return arb_mat([*matrix.tolist(), *[[0] * size] * (new_size - size)][:new_size])


@cache
def approx(operator: Callable[..., arb_mat], *arguments: Any) -> np.ndarray:
    """The float64 copy of operator(*arguments)."""
    return approx_floats(operator(*arguments))


@cache
def approx_slopes(size: int) -> np.ndarray:
    """From hierarchical coefficients to the orthonormal ones of the derivative."""
    slopes = np.diag(-np.sqrt(4.0 * np.arange(1, size) - 2), 1)  # Column k: -(2k-1) L_(k-1).
    slopes[0, :2] = -(0.5**0.5), 0.5**0.5
    return slopes


@cache
def approx_hat_products(size: int) -> np.ndarray:
    """Multiplication by (1-x)/2 and by (1+x)/2, projected back to `size`."""
    k = np.arange(1, size)
    above = np.diag(k / np.sqrt(4.0 * k * k - 1), 1)
    return np.array([np.eye(size) + sign * (above + above.T) for sign in (-1, 1)]) / 2


def approx_values(points: Any, size: int) -> np.ndarray:
    """The orthonormal Legendre polynomials, with a row for each point."""
    return np.polynomial.legendre.legvander(points, size - 1) * np.sqrt(np.arange(size) + 0.5)


@cache
def approx_stiffness_parts(size: int) -> tuple[Any, Any]:
    """∫ ∂x u ∂x v and ∫ ∂y u ∂y v over the square, sparse and in the hierarchical basis."""
    from scipy import sparse

    basis, slopes = approx(from_hierarchical, size), approx_slopes(size)
    mass, stiffness = sparse.csr_array(basis.T @ basis), sparse.csr_array(slopes.T @ slopes)
    return sparse.kron(stiffness, mass, "coo"), sparse.kron(mass, stiffness, "coo")


def approx_on_pieces(values: np.ndarray, size: int, parts: int) -> np.ndarray:
    """Polynomials (..., x, y) on parts × parts pieces, as (..., piece, x, y) of the given size."""
    across, up = _approx_restrictions(values.shape[-1], size, parts)
    return across @ values[..., None, :, :] @ up


@cache
def _approx_restrictions(size: int, new_size: int, parts: int) -> tuple[np.ndarray, np.ndarray]:
    """The left and right factors for the pieces (i, j), in the order i · parts + j."""
    factors = np.array([approx(transfer, size, new_size, part, parts) for part in range(parts)])
    return factors.repeat(parts, axis=0), np.tile(factors.swapaxes(1, 2), (parts, 1, 1))
