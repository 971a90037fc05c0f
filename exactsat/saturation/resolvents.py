"""Resolvents in one dimension, from continued fractions.

For a shift s, G(s)[f, g] = (g, u), where u is the test function with
σ (u', v') + s (u, v) = (f, v) for all test functions v. In Legendre coefficients
G(s) = 2 (diag(1/(2k+1)) - H) / s, and H is the inverse of the tridiagonal matrix of an electric
ladder: degree k leaks to ground with admittance 2k+1, and the link below it has resistance
(2k-1) σ/s. All these numbers are positive, so balls stay narrow.

With z = σ/s, the arm of the degrees k, k+2, ... up to n admits Y_k through the link below k, where

    1 / Y_k = (2k - 1) z + 1 / (2k + 1 + Y_{k+2}),    and Y_k = 0 for k > n.

The partial quotients are consecutive odd numbers, so the convergents are Lommel polynomials.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from operator import mul

import numpy as np
from flint import arb, arb_mat, arb_poly, fmpq

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.linalg.balls import ball_vector, enclose_values, to_array, to_balls
from exactsat.linalg.tiles import Tiles, add_entry, mirrored_products
from exactsat.messages import track
from exactsat.saturation.chains import Chain
from exactsat.saturation.shifts import Shifts


class Resolvents:
    """G(s) of one chain at degree n >= p, on its loads of degree <= p, for all the shifts.

    H[i, j] = left[i] * right[j] for i <= j. The last axis of every array runs over the shifts.
    """

    def __init__(self, chain: Chain, p: int, n: int, stiffness: Fraction, shifts: Shifts) -> None:
        self.chain, self.p, self.n, self._stiffness, self._shifts = chain, p, n, stiffness, shifts
        self._degrees = chain.degrees(p)
        self._lengths = [2 * max(pair) - 1 for pair in pairwise(self._degrees)]
        self.leaks = ball_vector(arb(2 * k + 1) for k in self._degrees)
        with working_precision(shifts.precisions.inner):
            points = ball_vector(shifts.points)
            self.factors, self._z = 2 / points, to_ball(stiffness) / points
            self.left, self._steps = self._walk(*self.admittances(n))
            self.right = self._sweep_back(self._steps)

    def admittances(self, n: int) -> np.ndarray:
        """What lies before the first degree and after the last: an arm, the ground or nothing."""

        def arm(k: int) -> np.ndarray:
            return ball_vector(enclose_admittances(k, n, self._stiffness, self._shifts))

        first, last = self._degrees[0], self._degrees[-1]
        if self.chain is Chain.MIXED:
            return np.stack([arm(first + 2), arm(last + 2 if self.p else 1)])
        ground = 1 / (self._z * (2 * first - 1)) if self.chain.grounded else 0 * self._z
        return np.stack([ground, arm(last + 2)])

    def _walk(self, before: np.ndarray, after: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        """The potentials a from the left end, and the γ with H[i, j] = a[i] a[j] Σ_{k>=j} γ[k]."""
        potential, current = 0 * self._z + 1, before + self.leaks[0]
        potentials, steps = [potential], []
        for length, leak in zip(track(self._lengths, "resolvents"), self.leaks[1:], strict=True):
            link = self._z * arb(length)
            potential = potential + link * current
            current = current + potential * leak
            steps.append(link / (potentials[-1] * potential))
            potentials.append(potential)
        return np.stack(potentials), [*steps, 1 / (potential * (current + after * potential))]

    def _sweep_back(self, rises: list[np.ndarray]) -> np.ndarray:
        """left[i] times the sum of the rises from place i on. Row by row beats `cumsum`."""
        return np.stack(list(map(mul, self.left[::-1], accumulate(rises[::-1])))[::-1])

    def enclose_potentials(self, load: np.ndarray) -> np.ndarray:
        """Lemma 3 of docs/proofs/gap.md: H(s) times the load, as degrees × shifts."""
        drawn = accumulate(map(mul, self.left, load))
        return self._sweep_back(list(map(mul, self._steps, drawn)))

    def end_currents(self, load: list[int], n: int) -> np.ndarray:
        """The potentials w_k = e_k / (2k+1) fall evenly along the links, so the ladder draws e
        and two more currents, at its ends. G e is 2/s times the potentials that those two cause."""
        w = [e // (2 * k + 1) for e, k in zip(load, self._degrees, strict=True)]
        fall = (w[0] - w[1]) // self._lengths[0] if self._lengths else 0
        before, after = self.admittances(n)
        return np.stack([before * w[0] + fall / self._z, after * w[-1] - fall / self._z])

    def enclose_end_load_images(self) -> list[np.ndarray]:
        """For each end load e of the chain, G(s)[e, L_k] as degrees × shifts."""
        images = []
        with working_precision(self._shifts.precisions.inner):
            for load in self.chain.end_loads(self.p):
                first, last = self.end_currents(load, self.n) * self.factors
                images.append(first * self.left[0] * self.right + last * self.right[-1] * self.left)
        return images

    def enclose_triangles(self) -> arb_mat:
        """A row for each shift, with the upper triangle of G(s) on the Legendre loads, by rows."""
        i, j = np.triu_indices(len(self._degrees))
        with working_precision(self._shifts.precisions.inner):
            triangles = -self.left[i] * self.right[j]
            triangles[i == j] += 1 / self.leaks[:, None]
            return to_balls((triangles * self.factors).T)

    def enclose_sums(self, weights: arb_mat) -> list[Tiles]:
        """For each column w of `weights` (shifts × sums), Σ_l w[l] G(s_l) on the Legendre loads."""
        sums = []
        with working_precision(self._shifts.precisions.outer):
            for scales in -to_array(weights).T * self.factors:
                total = mirrored_products(self.left * scales, self.right)
                for i, entry in enumerate(-scales.sum() / self.leaks):
                    add_entry(total, i, i, entry)
                sums.append(total)
        return sums


# The cells of a table share these.
cached_resolvents = lru_cache(maxsize=16)(Resolvents)


@lru_cache(maxsize=8)
def enclose_trace_resolvents(ends: int, p: int, n: int, shifts: Shifts) -> arb_mat:
    """The column of G(s)[δ, δ], for δ the value at a Neumann end and σ = 1.

    `ends` is 1 if the other end is Dirichlet. If it is 0, the constant mode is left out. The
    result does not depend on p, but shares the arms above p with the `Resolvents` in y.
    """

    def admittances(k: int) -> list[arb]:
        lower = range(k, min(p, n) + 1, 2)
        above = enclose_admittances(k + 2 * len(lower), n, Fraction(1), shifts)
        return enclose_passed_down(above, lower, Fraction(1), shifts)

    with working_precision(shifts.precisions.inner):
        if ends == 1:
            rows = zip(shifts.points, admittances(2), admittances(3), strict=True)
            return arb_mat([[2 / (1 + s / (1 + y2) + s / (3 + y3))] for s, y2, y3 in rows])
        rows = zip(shifts.points, admittances(1), admittances(2), strict=True)
        return arb_mat([[(y1 + y2) / (2 * s)] for s, y1, y2 in rows])


@lru_cache(maxsize=32)
def enclose_admittances(k: int, n: int, stiffness: Fraction, shifts: Shifts) -> list[arb]:
    """Y_k at each of the shifts, for σ = `stiffness`."""
    return enclose_passed_down(None, range(k, n + 1, 2), stiffness, shifts)


def enclose_passed_down(
    above: list[arb] | None, degrees: range, stiffness: Fraction, shifts: Shifts
) -> list[arb]:
    """Y of the lowest of the `degrees`, given Y of the degree above them; None stands for 0."""
    if not degrees:
        return above or [arb(0)] * len(shifts.points)
    count, first = 2 * len(degrees), 2 * degrees[0] - 1
    with working_precision(shifts.precisions.inner):
        zs = [to_ball(stiffness) / s for s in shifts.points]
        polynomials = [enclose_lommel(count - 1, first + 2), enclose_lommel(count, first)]
        if above is None:
            return [a / b for a, b in zip(*enclose_values(polynomials, zs), strict=True)]
        polynomials += [enclose_lommel(count - 2, first + 2), enclose_lommel(count - 1, first)]
        values = zip(*enclose_values(polynomials, zs), above, zs, strict=True)
        return [(a + c * y) / (b + d * z * y) for a, b, c, d, y, z in values]


def enclose_lommel(m: int, a: int) -> arb_poly:
    """The continuant of a√z, (a+2)√z, ... with m terms, divided by √z if m is odd.

    Its coefficient of z^(⌊m/2⌋ - j) is binomial(m - j, j) Π_{j <= i < m - j} (a + 2i).
    """
    middle = m // 2
    coefficients = [arb((middle + 1) * (a + 2 * middle) if m % 2 else 1)]
    for j in reversed(range(middle)):
        two_more_factors = (a + 2 * j) * (a + 2 * (m - j - 1))
        binomials = fmpq((j + 1) * (m - j), (m - 2 * j) * (m - 2 * j - 1))
        coefficients.append(coefficients[-1] * (binomials * two_more_factors))
    return arb_poly(coefficients)
