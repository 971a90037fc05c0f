"""The float eigenvectors that users get, real or complex, each with its proven angle."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.arithmetic.rounding import round_significant
from exactsat.errors import InputError
from exactsat.linalg.pencils.spectrum import Cluster


class Vector(NamedTuple):
    """`error` bounds the sine of the angle to an eigenspace of this `dimension`.

    The inner product is that of B, or that of A + cB if there is a `shift` c.
    """

    entries: np.ndarray
    error: Fraction
    dimension: int
    shift: Fraction | None


def vectors_of(cluster: Cluster, copies: int) -> dict[int, Vector]:
    """By index. With 2 `copies` the pencil is the real form of a complex one, whose vector x + iy
    makes the same angle with its eigenspace as (x, y) does."""
    vectors = cluster.approx_vectors
    _require_range(vectors)
    if copies > 1:
        vectors = _approx_complex_basis(vectors, cluster.exponents)
    vectors = _with_fixed_phase(vectors)
    errors = cluster.bound_sines(
        vectors if copies == 1 else np.vstack([vectors.real, vectors.imag])
    )
    first = (cluster.indices[0] - 1) // copies + 1
    return {
        index: Vector(entries, _rounded_up(error), len(errors), cluster.shift)
        for index, (entries, error) in enumerate(zip(vectors.T, errors, strict=True), first)
    }


def unit_vector(zeros: np.ndarray, unknown: int, mass: Fraction) -> Vector:
    """The exact eigenvector of an unknown that is coupled to no other, written into `zeros`."""
    with working_precision(64):
        zeros[unknown] = float(to_ball(mass).rsqrt())
    _require_range(zeros)
    return Vector(zeros, Fraction(0), 1, None)


def _require_range(vectors: np.ndarray) -> None:
    if not (np.isfinite(vectors).all() and vectors.any(axis=0).all()):
        raise InputError("an eigenvector of norm 1 in B is outside the range of float64; scale B")


def _rounded_up(sine: Fraction) -> Fraction:
    return Fraction(round_significant(min(sine, Fraction(1)), 2, math.ceil))


def _with_fixed_phase(vectors: np.ndarray) -> np.ndarray:
    """The first large entry of each column is positive, so that runs and routes agree."""
    sizes = abs(vectors)
    leading = vectors[(sizes > 0.7 * sizes.max(axis=0)).argmax(axis=0), range(vectors.shape[1])]
    return vectors * (abs(leading) / leading)


def _approx_complex_basis(real: np.ndarray, exponents: np.ndarray) -> np.ndarray:
    """m orthonormal complex vectors, by Gram-Schmidt on 2m orthonormal real ones in their order."""
    largest = (np.frexp(real)[1] + exponents[:, None])[real != 0].max()
    balanced = np.ldexp(real, exponents[:, None] - largest)
    x, y = np.split(balanced, 2)
    turn = np.linalg.lstsq(balanced, np.vstack([-y, x]), rcond=0)[0]  # Multiplication by i.
    count = real.shape[1]
    gram, chosen = np.eye(count) + 1j * turn.T, np.zeros((count, 0), complex)
    for candidate in np.eye(count):
        rest = candidate - chosen @ (chosen.conj().T @ gram @ candidate)
        square = (rest.conj() @ gram @ rest).real
        if square > 1 / (2 * count) and 2 * chosen.shape[1] < count:
            chosen = np.column_stack([chosen, rest / math.sqrt(square)])
    x, y = np.split(real, 2)
    return (x + 1j * y) @ chosen
