"""A load that attains S to N digits. Midpoints suggest it; its own ratio is then proven."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import bits_for, enclose_sqrt, refine, working_precision
from exactsat.errors import Undecided
from exactsat.messages import forecast
from exactsat.saturation.blocks import AreaBlock, EdgeBlock, part_loads
from exactsat.saturation.cell import Cell
from exactsat.saturation.certify import guard_bits
from exactsat.saturation.degenerate import degenerate_coefficient, unseen_moments
from exactsat.saturation.peaks import Peak, enclose_square


class Attained(NamedTuple):
    """A load in the order of `assembly`, its ratio of dual norms, and S."""

    coefficients: list[Fraction]
    ratio: Enclosure
    coefficient: Enclosure

    @property
    def decided(self) -> bool:
        return self.ratio.decided and self.ratio.value == self.coefficient.value


def find_worst_load(cell: Cell, digits: int) -> Attained:
    if (known := degenerate_coefficient(cell, digits)) is not None:
        load = _unseen_load(cell) if known.lower == math.inf else _lowest_load(cell)
        return Attained(_listed(cell, load), Enclosure(known.lower, known.upper, digits), known)
    forecast(2 * cell.approx_seconds(digits))
    try:
        return refine(lambda bits: attempt_worst_load(cell, digits, bits), bits_for(digits))
    except Undecided as undecided:
        if undecided.best is None or not (tie := _at_a_tie(cell, undecided.best)).decided:
            raise
        return tie


def attempt_worst_load(cell: Cell, digits: int, bits: int) -> Attained:
    with working_precision(bits + (guard := guard_bits(cell, bits))):
        square, peak = enclose_square(cell, bits, guard)
        assert peak is not None  # A cell without loads is degenerate.
        vector, lower, upper = peak.attain()
    own = max(lower, Fraction(1)), upper
    ratio, coefficient = (Enclosure(*enclose_sqrt(*x, bits + 8), digits) for x in (own, square))
    return Attained(_listed(cell, _load_of(cell, peak, vector)), ratio, coefficient)


def _load_of(cell: Cell, peak: Peak, vector: np.ndarray) -> np.ndarray:
    """The Legendre coefficients of this combination of the part's loads."""
    load, block = _no_load(cell), peak.block
    if isinstance(block, AreaBlock):
        places = np.ix_(block.x.degrees(cell.p), block.y.degrees(cell.p))
        load[places] = part_loads(block, peak.part, cell.p, vector)
    elif isinstance(block, EdgeBlock):
        load[0, block.y.degrees(cell.p)] = vector
    else:
        along = load[:, 0] if cell.problem.y_ends == 0 else load[0]
        along[block.chain.degrees(cell.p)] = vector
    return load


def _no_load(cell: Cell) -> np.ndarray:
    """Entry (i, j) goes with L_i(x) L_j(y). A load on e1 has one row."""
    return np.zeros((cell.p + 1 if cell.problem.kind == "A" else 1, cell.p + 1), object)


def _lowest_load(cell: Cell) -> np.ndarray:
    """Every test space sees it, so its ratio is 1 if S is."""
    load = _no_load(cell)
    load[0, int(cell.problem.kind == "C")] = 1
    return load


def _unseen_load(cell: Cell) -> np.ndarray:
    """It varies in the direction with more Dirichlet ends, and degree q + 1 sees it."""
    problem, load = cell.problem, _no_load(cell)
    is_along_x = problem.kind == "A" and problem.x_ends > problem.y_ends
    moments = unseen_moments(problem.x_ends if is_along_x else problem.y_ends, cell.p, cell.q)
    along = load[:, 0] if is_along_x else load[0]
    along[:] = [(2 * k + 1) * moment for k, moment in enumerate(moments)]
    return load


def _listed(cell: Cell, load: np.ndarray) -> list[Fraction]:
    """For the problem's own edges, and scaled so that the largest coefficient is 1."""
    whole = load.ravel()[int(cell.problem.kind == "C") :] * cell.problem.mirror_signs(cell.p)
    largest = max(whole, key=abs)
    return [Fraction(c, largest) for c in whole]


def _at_a_tie(cell: Cell, best: Attained) -> Attained:
    """If S is a rounding tie, the eigenvector is rational, and likely a short one."""
    from exactsat.saturation.exact import exact_ratio_of, within_exact_limits

    if not within_exact_limits(cell):
        return best
    short = [c.limit_denominator(10**12) for c in best.coefficients]
    digits = best.ratio.digits
    return Attained(short, exact_ratio_of(cell, short, digits), cell.enclose(digits))
