"""Resolvents in one dimension, from continued fractions.

For a shift s, G(s)[f, g] = (g, u), where u is the test function with
σ (u', v') + s (u, v) = (f, v) for all test functions v. In Legendre coefficients
G(s) = 2 (diag(1/(2k+1)) - H) / s, and H is the inverse of the tridiagonal matrix of an electric
ladder: degree k leaks to ground with admittance 2k+1, and the link below it has resistance
(2k-1) σ/s. All these numbers are positive, so balls stay narrow.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, pairwise
from operator import mul
from typing import NamedTuple

from flint import arb, arb_mat

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.linalg.balls import Rows, mirrored_products
from exactsat.messages import track
from exactsat.saturation.arms import enclose_admittances, enclose_passed_down
from exactsat.saturation.chains import Chain
from exactsat.saturation.shifts import Shifts


class _Ladder(NamedTuple):
    """The ladder of one shift on the degrees up to p. H[i, j] = left[i] * right[j] for i <= j.

    `before` and `after` are the admittances beyond its two ends, and `z` is σ/s.
    """

    z: arb
    before: arb
    after: arb
    left: list[arb]
    right: list[arb]


class Resolvents:
    """G(s) of one chain at degree n >= p, on its loads of degree <= p, for all the shifts."""

    def __init__(self, chain: Chain, p: int, n: int, stiffness: Fraction, shifts: Shifts) -> None:
        self.chain, self.p, self._precisions = chain, p, shifts.precisions
        self._degrees = chain.degrees(p)
        self._lengths = [2 * max(pair) - 1 for pair in pairwise(self._degrees)]
        self._leaks = [arb(2 * k + 1) for k in self._degrees]
        with working_precision(self._precisions.inner):
            self._factors = [2 / s for s in shifts.points]
            zs = [to_ball(stiffness) / s for s in shifts.points]
            befores, afters = self._end_admittances(n, stiffness, shifts, zs)
            ends = list(zip(zs, befores, afters, strict=True))
            self._ladders = [self._solve_ladder(*end) for end in track(ends, "resolvents")]

    def _end_admittances(
        self, n: int, stiffness: Fraction, shifts: Shifts, zs: list[arb]
    ) -> tuple[list[arb], list[arb]]:
        """What lies before the first degree and after the last: an arm, the ground or nothing."""
        first, last = self._degrees[0], self._degrees[-1]
        if self.chain is Chain.MIXED:
            odd_arm = last + 2 if self.p else 1
            before = enclose_admittances(first + 2, n, stiffness, shifts)
            return before, enclose_admittances(odd_arm, n, stiffness, shifts)
        before = [1 / (z * (2 * first - 1)) if self.chain.grounded else arb(0) for z in zs]
        return before, enclose_admittances(last + 2, n, stiffness, shifts)

    def _solve_ladder(self, z: arb, before: arb, after: arb) -> _Ladder:
        """The potentials that meet the left and the right end's condition, with Wronskian 1."""
        links = [z * length for length in self._lengths]
        right, current = _walk(arb(1), after, self._leaks[::-1], links[::-1])
        left, _ = _walk(1 / (current + before * right[-1]), before, self._leaks, links)
        return _Ladder(z, before, after, left, right[::-1])

    def enclose_end_load_images(self) -> list[arb_mat]:
        """For each end load e of the chain, G(s_l)[e, L_k] as a matrix of shifts × degrees."""
        with working_precision(self._precisions.inner):
            return list(map(self._end_load_image, self.chain.end_loads(self.p)))

    def _end_load_image(self, load: list[int]) -> arb_mat:
        """The potentials w_k = e_k / (2k+1) fall evenly along the links, so the ladder draws e
        and two more currents, at its ends. G e is 2/s times the potentials that those two cause."""
        w = [e // (2 * k + 1) for e, k in zip(load, self._degrees, strict=True)]
        fall = (w[0] - w[1]) // self._lengths[0] if self._lengths else 0
        rows = []
        for factor, (z, before, after, left, right) in zip(
            self._factors, self._ladders, strict=True
        ):
            at_first, at_last = before * w[0] + fall / z, after * w[-1] - fall / z
            from_first, from_last = factor * at_first * left[0], factor * at_last * right[-1]
            rows.append([from_first * b + from_last * a for a, b in zip(left, right, strict=True)])
        return arb_mat(rows)

    def enclose_triangles(self) -> arb_mat:
        """A row for each shift, with the upper triangle of G(s) on the Legendre loads, by rows."""
        places = list(combinations_with_replacement(range(len(self._degrees)), 2))
        with working_precision(self._precisions.inner):
            return arb_mat(
                [
                    [
                        factor * ((i == j) / self._leaks[i] - ladder.left[i] * ladder.right[j])
                        for i, j in places
                    ]
                    for factor, ladder in zip(self._factors, self._ladders, strict=True)
                ]
            )

    def enclose_sums(self, weights: arb_mat) -> list[Rows]:
        """For each column w of `weights` (shifts × sums), Σ_l w[l] G(s_l) on the Legendre loads."""
        # Both are degrees × shifts.
        lefts = list(zip(*(ladder.left for ladder in self._ladders), strict=True))
        rights = list(map(list, zip(*(ladder.right for ladder in self._ladders), strict=True)))
        sums = []
        with working_precision(self._precisions.outer):
            for column in weights.transpose().tolist():
                scales = [-w * factor for w, factor in zip(column, self._factors, strict=True)]
                total = mirrored_products([list(map(mul, scales, row)) for row in lefts], rights)
                total_scale = sum(scales)
                for i, leak in enumerate(self._leaks):
                    total[i][i] -= total_scale / leak
                sums.append(total)
        return sums


def _walk(potential: arb, behind: arb, leaks: list[arb], links: list[arb]) -> tuple[list[arb], arb]:
    """The potentials along a ladder with the admittance `behind` its start, and all it drains."""
    potentials, current = [potential], potential * (behind + leaks[0])
    for link, leak in zip(links, leaks[1:], strict=True):
        potential += link * current
        current += leak * potential
        potentials.append(potential)
    return potentials, current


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
