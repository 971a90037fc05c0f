"""Eigenvalues of symmetric pencils, proven together with their index by Sylvester's law.

If ‖X (A - tB) Xᵀ - diag(±1)‖ < 1, then A - tB has the same inertia as diag(±1), and for
positive definite B its negative signs count the eigenvalues below t. Any X may be tried.
"""

from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat

from exactsat.arithmetic.precision import endpoints, to_ball, working_precision
from exactsat.errors import TooFewBits
from exactsat.linalg.approx.dense import (
    Splitting,
    approx_inverse_cholesky,
    approx_splitting,
    approx_whitening,
    suits_floats,
)
from exactsat.linalg.balls import (
    congruence,
    diagonal_matrix,
    enclose_squared_norm,
    multiply,
    rounded,
    stack,
)

# Rows far from the eigenvalue need at most one machine word, and most pencils less, if the
# window is this many bits narrower than their distance.
_FAR_PRECISIONS = (40, 63)
_FAR_MARGIN_BITS = 36
_SMALL_DEFECT = 1 / 64  # It leaves nearly all the room to the near rows.
_MIN_BITS = 64
_WIDENINGS = (1, 2**4, 2**10, 2**20, 2**40)


class Window(NamedTuple):
    """The open interval (lower, upper) holds this many `eigenvalues`, the wanted one among them.

    So many lie `below` it, and none at its ends.
    """

    lower: Fraction
    upper: Fraction
    eigenvalues: int
    below: int


def whitened(a: arb_mat, b: arb_mat) -> tuple[arb_mat, arb_mat]:
    """A congruent pencil whose B float64 can handle. TooFewBits if none is found."""
    if suits_floats(b):
        return a, b
    whiten = approx_inverse_cholesky(b)
    b = congruence(whiten, b)
    if not suits_floats(b):
        raise TooFewBits("B is too ill-conditioned for this precision")
    return congruence(whiten, a), b


def prove_definite(b: arb_mat) -> None:
    """Return only if every symmetric matrix in `b` is positive definite. Else TooFewBits."""
    rows = arb_mat(approx_whitening(b).tolist())
    if not _far_defect(b, rows, [1] * b.nrows()) < 1:
        raise TooFewBits("B could not be proven positive definite")


def is_proven_below(a: arb_mat, b: arb_mat, bound: Fraction) -> bool:
    """Whether one cheap test proves all eigenvalues below the bound. False proves nothing."""
    try:
        prove_definite(b * to_ball(bound) - a)
    except TooFewBits:
        return False
    return True


def enclose_eigenvalue(a: arb_mat, b: arb_mat, index: int, bits: int, guess: int = 0) -> Window:
    """Bounds on eigenvalue `index` (0 is the smallest) of A x = λ B x, counted with multiplicity.

    They hold for every symmetric A in the balls `a` and positive definite B in `b`. They agree
    to about `bits` bits where the working precision and the radii allow it. A `guess` near the
    whole spectrum saves time. TooFewBits if nothing could be proven.
    """
    a, b = whitened(a, b)
    splitting = approx_splitting(a, b, index, max(bits, _MIN_BITS), guess)
    blur = _approx_blur(a, b, splitting)
    for widening in _WIDENINGS:
        radius = ((splitting.tolerance + blur) * widening).mid()
        low, high = (splitting.value - radius).mid(), (splitting.value + radius).mid()
        counts = count_below(a, b, low, high, splitting)
        if counts is not None and counts[0] <= index < counts[1]:
            return Window(endpoints(low)[0], endpoints(high)[1], counts[1] - counts[0], counts[0])
    raise TooFewBits("the inertia could not be proven")


def count_below(
    a: arb_mat, b: arb_mat, low: arb, high: arb, splitting: Splitting
) -> tuple[int, int] | None:
    """The proven numbers of negative eigenvalues of A - low B and A - high B, or None.

    Success also proves both matrices nonsingular. The far rows are checked once, for both.
    """
    far, signs, near = splitting.far, splitting.far_signs, splitting.near
    if not (high - low) * 2**_FAR_MARGIN_BITS < splitting.far_gap:
        far, signs, near = arb_mat(0, a.ncols()), [], stack([far, near])
    if far.nrows() + near.nrows() != a.nrows():
        return None
    far_defect = _far_defect(a - b * low.union(high), far, signs)
    counts = []
    for shift in (low, high):
        near_signs, near_defect = _near_defect(a - b * shift, near, far)
        if not far_defect + near_defect < 1:
            return None
        counts.append(signs.count(-1) + near_signs.count(-1))
    return counts[0], counts[1]


def _far_defect(form: arb_mat, rows: arb_mat, signs: list[int]) -> arb:
    """A ball whose upper end bounds ‖X form Xᵀ - diag(signs)‖², for X the `rows`."""
    for precision in _FAR_PRECISIONS:
        with working_precision(precision):
            product = congruence(rounded(rows), rounded(form))
            defect = enclose_squared_norm(product - diagonal_matrix(signs))
        if defect < _SMALL_DEFECT:
            break
    return defect


def _near_defect(form: arb_mat, near: arb_mat, far: arb_mat) -> tuple[list[int], arb]:
    """Scale the near rows to diagonal ±1: the signs, and their share of the squared defect."""
    image = multiply(near, form)
    block = multiply(image, near.transpose()).tolist()
    pivots = [row[i].mid() for i, row in enumerate(block)]
    signs = [-1 if pivot < 0 else 1 for pivot in pivots]
    scales = [abs(pivot).rsqrt().mid() for pivot in pivots]
    coupling = multiply(image, far.transpose()).tolist() if far.nrows() else [[] for _ in block]
    defect = arb(0)
    for i, (row, scale) in enumerate(zip(block, scales, strict=True)):
        own = [entry * scale * other for entry, other in zip(row, scales, strict=True)]
        own[i] -= signs[i]
        mixed = [entry * scale for entry in coupling[i]]
        defect += enclose_squared_norm(arb_mat([own + mixed + mixed]))
    return signs, defect


def _approx_blur(a: arb_mat, b: arb_mat, splitting: Splitting) -> arb:
    """About how far the radii of the pencil can move the eigenvalue."""
    last = arb_mat(splitting.near.tolist()[-1:])
    return 4 * splitting.near.nrows() * congruence(last, a - b * splitting.value)[0, 0].rad()
