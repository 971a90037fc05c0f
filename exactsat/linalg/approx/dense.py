"""Approximate factors and eigenvectors. They only suggest: `inertia` checks whatever they give."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx

from exactsat.errors import TooFewBits
from exactsat.linalg.balls import (
    approx_floats,
    approx_log2,
    congruence,
    enclose_squared_norm,
    from_rows,
    multiply,
    stack,
)

# With B this well conditioned, float64 resolves eigenvalues to about 2^-33 of their spread.
_MAX_FLOAT_CONDITION = 1e6
# So a round is relied on for this many bits, and tells eigenvalues apart at this distance.
_TRUSTED_BITS = 26
_CLUSTER_GAP = 2.0**-14
_NOISE_BITS = 16  # The last bits of the working precision, which rounding may have spoiled.
# A round shrinks the coupling that is left, squared, by at least this many bits.
_BITS_PER_ROUND = 36


@dataclass(frozen=True)
class Splitting:
    """A basis, in rows, in which A - tB should be nearly diagonal for t near `value`.

    On `far` it should be diag(far_signs). The rows of `near` belong to the eigenvalues that
    float64 could not tell from the wanted one; `far_gap` is the distance to the others.
    """

    value: arb
    tolerance: arb
    far: arb_mat
    far_signs: list[int]
    far_gap: arb
    near: arb_mat


def suits_floats(b: arb_mat) -> bool:
    """Whether b, scaled to unit diagonal, looks positive definite and well conditioned."""
    floats = approx_floats(b)
    diagonal = floats.diagonal()
    if not ((abs(floats) < 1e100).all() and (diagonal > 1e-100).all()):
        return False
    scale = diagonal**-0.5
    values = np.linalg.eigvalsh(floats * scale * scale[:, None])
    return bool(values[0] * _MAX_FLOAT_CONDITION > values[-1])


def approx_whitening(b: arb_mat) -> np.ndarray:
    """A float64 matrix Z with Z b Zᵀ near I."""
    floats = approx_floats(b)
    if not np.isfinite(floats).all():
        raise TooFewBits("B is not finite")
    scale = abs(floats.diagonal()).clip(1e-200) ** -0.5
    try:
        return np.linalg.inv(np.linalg.cholesky(floats * scale * scale[:, None])) * scale
    except np.linalg.LinAlgError as error:
        raise TooFewBits("float64 cannot factor B") from error


def approx_inverse_cholesky(b: arb_mat) -> arb_mat:
    """A lower triangular Z with Z b Zᵀ near I, by block recursion on midpoints."""
    size = b.nrows()
    if size == 1:
        if not b[0, 0].mid() > 0:
            raise TooFewBits("a pivot is not positive")
        return arb_mat([[b[0, 0].mid().rsqrt().mid()]])
    half, rows = size // 2, b.mid().tolist()
    first = approx_inverse_cholesky(arb_mat([row[:half] for row in rows[:half]]))
    coupling = multiply(arb_mat([row[:half] for row in rows[half:]]), first.transpose()).mid()
    schur = arb_mat([row[half:] for row in rows[half:]]) - multiply(coupling, coupling.transpose())
    second = approx_inverse_cholesky(schur)
    corner = -multiply(second, multiply(coupling, first).mid()).mid()
    top = [row + [0] * (size - half) for row in first.tolist()]
    return arb_mat(top + [x + y for x, y in zip(corner.tolist(), second.tolist(), strict=True)])


def approx_ritz_rotation(a: arb_mat, b: arb_mat) -> np.ndarray:
    """The b-orthonormal eigenvectors of a small pencil, as ascending columns; b is near I."""
    return _float_eigenpairs(a, b, arb(0))[2].T


def approx_eigenvector(a: arb_mat, b: arb_mat, near: arb, bits: int) -> np.ndarray:
    """Integers of `bits` bits or more, by one step of inverse iteration `near` an eigenvalue."""
    size = a.nrows()
    scales = [abs(b[i, i]).sqrt().mid() for i in range(size)]
    start = arb_mat(size, 1, [x * (2 + arb(i).sin()) for i, x in enumerate(scales)])
    try:
        vector = (a - b * near).mid().solve(start, algorithm="approx").entries()
    except ZeroDivisionError:
        raise TooFewBits("inverse iteration met a zero pivot") from None
    energy = approx_log2(sum(abs(x) * scale for x, scale in zip(vector, scales, strict=True)))
    if energy is None:
        raise TooFewBits("inverse iteration gave no vector")
    unit = arb(2) ** (bits + max(approx_log2(scale) or 0 for scale in scales) - energy)
    return np.array([int((x * unit).mid().fmpq().floor()) for x in vector], object)


class _SetAside(NamedTuple):
    """Rows on which A - tB is about diag(signs), for t near the wanted eigenvalue."""

    rows: arb_mat
    transposed: arb_mat
    signs: list[int]


class _Round(NamedTuple):
    """The wanted eigenvalue lies `offset` units above the last guess, and is number `place` of
    those that are still `active` (rows × size of the pencil)."""

    unit: arb
    offset: float
    place: int
    set_aside: _SetAside
    active: arb_mat


def approx_splitting(a: arb_mat, b: arb_mat, index: int, bits: int, guess: int) -> Splitting:
    """Home in on eigenvalue `index` (0 is the smallest) to about `bits` bits; b `suits_floats`.

    Each round solves the shifted pencil on the active rows in float64, sets aside those whose
    eigenvalues it can tell from the wanted one, and decouples the rest from all that were set
    aside. Only the first round costs a full eigendecomposition.
    """
    a, b, value = a.mid(), b.mid(), arb(guess)
    first = current = _split(a - b * value, b, None, index, abs(value))
    noise = (first.unit + abs(value)) * arb(2) ** (_NOISE_BITS - ctx.prec)
    set_aside: list[_SetAside] = []
    is_shrinking = True
    while True:
        set_aside.append(current.set_aside)
        value = (value + current.unit * current.offset).mid()
        tolerance = (abs(value) * arb(2) ** -bits).max(noise).mid()
        form = (a - b * value).mid()
        active = _decouple(current.active, form, set_aside)
        if not is_shrinking or current.unit < tolerance * 2**_TRUSTED_BITS:
            break
        previous = current
        pencil = congruence(active, form), congruence(active, b)
        current = _split(*pencil, active, previous.place, previous.unit)
        is_shrinking = current.unit < previous.unit  # If not, only rounding is left.
    far, _, far_signs = first.set_aside
    near = stack([*(group.rows for group in set_aside[1:]), active])
    return Splitting(value, tolerance, far, far_signs, first.unit * _CLUSTER_GAP, near)


def _split(
    shifted: arb_mat, gram: arb_mat, rows: arb_mat | None, index: int, previous_unit: arb
) -> _Round:
    """One round, on the pencil (shifted, gram) that the `rows` see; None stands for all."""
    unit, offsets, vectors = _float_eigenpairs(shifted, gram, previous_unit)
    distances = offsets - offsets[index]
    is_apart = abs(distances) > _CLUSTER_GAP
    signs = np.sign(distances[is_apart]).astype(int).tolist()
    normalised = vectors[is_apart] / np.sqrt(abs(distances[is_apart]))[:, None]
    apart = (_combine(normalised, rows) * unit.rsqrt()).mid()
    set_aside = _SetAside(apart, apart.transpose(), signs)
    active = _combine(vectors[~is_apart], rows)
    return _Round(unit, offsets[index], index - signs.count(-1), set_aside, active)


def _float_eigenpairs(
    a: arb_mat, b: arb_mat, previous_unit: arb
) -> tuple[arb, np.ndarray, np.ndarray]:
    """A unit, the ascending eigenvalues in that unit, and b-orthonormal eigenvectors as rows.

    The unit is a power of four near the largest eigenvalue, unless the last round left more
    coupling than that.
    """
    exponent = (approx_log2(enclose_squared_norm(a.mid())) or 0) // 2
    a_floats, whiten = approx_floats(a * arb(2) ** -exponent), approx_whitening(b)
    if not np.isfinite(a_floats).all():
        raise TooFewBits("A is not finite")
    values, vectors = np.linalg.eigh(whiten @ a_floats @ whiten.T)
    size = arb(2) ** exponent * float(abs(values).max())
    size += previous_unit * arb(2) ** -_BITS_PER_ROUND
    unit = arb(4) ** ((approx_log2(size) or 0) // 2)
    factor = float(arb(2) ** exponent / unit) if values.any() else 0.0
    return unit, values * factor, vectors.T @ whiten


def _combine(coefficients: np.ndarray, rows: arb_mat | None) -> arb_mat:
    """coefficients * rows, where None stands for the identity."""
    matrix = from_rows(coefficients.tolist(), coefficients.shape[1])
    return matrix if rows is None else multiply(matrix, rows).mid()


def _decouple(active: arb_mat, form: arb_mat, set_aside: list[_SetAside]) -> arb_mat:
    """One Jacobi step toward rows that are form-orthogonal to those set aside."""
    residual = multiply(active, form).mid()
    for rows, transposed, signs in set_aside:
        if signs:
            coupling = multiply(residual, transposed).mid().tolist()
            signed = [[x * sign for x, sign in zip(row, signs, strict=True)] for row in coupling]
            active = active - multiply(arb_mat(signed), rows)
    return active.mid()
