"""Ever longer vectors for a group, from float solves on exact residuals. Unproven."""

import math

import numpy as np
from scipy.linalg import solve_triangular

from exactsat.errors import TooFewBits
from exactsat.linalg.approx.shifts import Factoriser
from exactsat.linalg.exact_sparse import to_fixed_point
from exactsat.linalg.sparse.counts import Guesses
from exactsat.linalg.sparse.ritz import FixedPoint

_OFFSET = 2.0**-33  # Of the shift, in gaps. A step shrinks the error by about this factor.
_FLOAT_BITS = 53


class Refiner:
    """For the group that is near `guesses`, and at least `gap` from all other eigenvalues."""

    def __init__(self, factoriser: Factoriser, guesses: Guesses, gap: float) -> None:
        self.factoriser = factoriser
        # Outside the group, so that no member is amplified much more than the others.
        width = float(np.ptp(guesses.values))
        self.shift = float(guesses.values.min()) - max(_OFFSET * gap, width / 2)
        # A large entry of H, such as a penalty, magnifies the rounding of X in the residual.
        magnification = math.log2(abs(factoriser.h.data).max(initial=gap) / gap)
        self.spare_bits = _FLOAT_BITS + math.ceil(magnification)
        self.vectors = guesses.vectors

    def approx_start(self) -> FixedPoint:
        """The guesses, made C-orthonormal."""
        try:
            root = np.linalg.cholesky(self.vectors.T @ (self.factoriser.c @ self.vectors))
            self.vectors = solve_triangular(root, self.vectors.T, lower=True).T
        except (np.linalg.LinAlgError, ValueError):
            raise TooFewBits("the float eigenvectors are not independent") from None
        return FixedPoint(to_fixed_point(self.vectors, self.spare_bits), self.spare_bits)

    def approx_step(self, x: FixedPoint, residual: FixedPoint) -> FixedPoint:
        """X - W, for the part W of (H - σC)⁻¹R that is C-orthogonal to X."""
        loads, exponent = residual.normalised()
        correction = self.factoriser.approx_solve(self.shift, loads)
        vectors = x.approx_floats()
        images = self.factoriser.c @ vectors
        for _ in range(2):  # The solve amplifies X by far more than one pass removes.
            correction -= vectors @ np.linalg.solve(images.T @ vectors, images.T @ correction)
        if not np.isfinite(correction).all():
            raise TooFewBits("a float solve overflowed")
        smallness = -exponent - math.frexp(abs(correction).max())[1]
        bits = max(x.bits, smallness + self.spare_bits)
        lengthened = x.integers << (bits - x.bits)
        return FixedPoint(lengthened - to_fixed_point(correction, bits + exponent), bits)
