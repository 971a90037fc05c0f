"""The eigenvalues ‖v'‖²/‖v‖² of a chain's test functions."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import arb, arb_poly, fmpz_poly

from exactsat.arithmetic.precision import working_precision
from exactsat.errors import TooFewBits
from exactsat.messages import track
from exactsat.saturation.chains import Chain

FLOAT_BITS = 28  # What `approx_spectrum` should get right, at any degree that is affordable.


def spectrum_range(n: int) -> tuple[Fraction, Fraction]:
    """Bounds on the eigenvalues of every chain at degree n: Poincaré's and a trace."""
    return Fraction(3, 5), Fraction(n * (n + 1) ** 2 * (n + 2), 4)


def characteristic_polynomial(chain: Chain, n: int) -> fmpz_poly:
    """The integer polynomial whose roots are the chain's eigenvalues at degree n.

    It is the denominator of the continued fraction in `resolvents`, at the shift -λ.
    """
    path = chain.degrees(n)[::-1]
    if not path:
        return fmpz_poly([1])
    shift = fmpz_poly([0, -1])
    # The admittance of the path so far is top / bottom.
    top, bottom = fmpz_poly([2 * path[0] + 1]), fmpz_poly([1])
    for previous, k in pairwise(path):
        bottom = shift * bottom + (2 * max(previous, k) - 1) * top
        top = shift * top + (2 * k + 1) * bottom
    return shift * bottom + (2 * path[-1] - 1) * top if chain.grounded else top


def approx_spectrum(chain: Chain, n: int) -> np.ndarray:
    """The eigenvalues in float64, ascending. Singular values keep the large ones accurate."""
    path = chain.degrees(n)
    links: list[tuple[int, ...]] = [*pairwise(range(len(path))), *[(0,)] * chain.grounded]
    factor = np.zeros((len(links), len(path)))
    for row, link in zip(factor, links, strict=True):
        top = max(path[i] for i in link)
        for i, sign in zip(link, (1, -1), strict=False):
            row[i] = sign * ((2 * path[i] + 1) * (2 * top - 1)) ** -0.5
    return np.linalg.svd(factor, compute_uv=False) ** -2


def enclose_spectrum(chain: Chain, n: int, guesses: list[float], bits: list[int]) -> list[arb]:
    """Balls around all the eigenvalues, ascending; the j-th has a relative radius of 2^-bits[j].

    Newton's method suggests the midpoints. The balls are disjoint, as many as the degree of the
    characteristic polynomial, and it changes sign on each: so they hold all its roots.
    """
    exact = characteristic_polynomial(chain, n)
    cancellation = 2 * n + 64
    with working_precision(max(bits) + cancellation):
        polynomial = arb_poly(exact)
        slope = polynomial.derivative()
    roots, reached = [], arb(0)
    for guess, wanted in zip(track(guesses, "eigenvalues in one dimension"), bits, strict=True):
        root, accuracies = arb(guess), [wanted]
        while accuracies[-1] > FLOAT_BITS:
            accuracies.append(accuracies[-1] // 2 + 6)
        for accuracy in reversed(accuracies[:-1]):
            with working_precision(accuracy + cancellation):
                step = polynomial(root).mid() / slope(root).mid()
            with working_precision(accuracy + 16):
                root = (root - step).mid()
        with working_precision(wanted + cancellation):
            radius = arb(2) ** (math.frexp(guess)[1] - 1 - wanted)
            low, high = root - radius, root + radius
            if not (reached < low and polynomial(low) * polynomial(high) < 0):
                raise TooFewBits("the eigenvalues in one dimension could not be separated")
            roots.append(root + arb(0, radius))
        reached = high
    if len(roots) != exact.degree():
        raise TooFewBits("an eigenvalue in one dimension is missing")
    return roots
