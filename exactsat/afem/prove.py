"""PROVE: the one trusted step. Its bounds hold for any functions, however they were found.

Let u be the exact solution, E = ‖∇u‖² and J(w) = 2 (f, w) - ‖∇w‖². For every w in H¹₀ of the
domain, E - J(w) = ‖∇(u - w)‖², which lies between 0 and η(w)².
"""

import math
from fractions import Fraction
from typing import NamedTuple

from exactsat.afem.approx.estimation import Estimate
from exactsat.afem.bounds import enclose_error_bound, enclose_functional
from exactsat.afem.loads import Load
from exactsat.afem.solution import Solution
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.intervals import End, Interval, add, subtract
from exactsat.arithmetic.precision import enclose_sqrt
from exactsat.arithmetic.rounding import decimal_exponent
from exactsat.mesh import Mesh
from exactsat.mesh.regions import signed_corners

ENERGY_DIGITS = 25
ERROR_DIGITS = 10


class Evidence(NamedTuple):
    """What one function w shows: bounds on J(w), and η(w)², which is ∞ without fluxes."""

    functional: Interval
    squared_bound: End


def evidence_of(domain: Mesh, load: Load, w: Solution, fluxes: Estimate | None) -> Evidence:
    """The checks keep the cutting of the domain, the search and the solve out of trusted code."""
    if not have_one_domain(domain, w.mesh):
        raise RuntimeError("the search has changed the domain")
    if w._problem.load != load:
        raise RuntimeError("the search has changed the load")
    functional = Interval(*enclose_functional(w))
    return Evidence(functional, math.inf if fluxes is None else enclose_error_bound(w, fluxes) ** 2)


def have_one_domain(first: Mesh, second: Mesh) -> bool:
    """Weighted corners determine a union of rectangles."""
    return signed_corners(first.elements) == signed_corners(second.elements)


def enclose_energy(load: Load, *evidence: Evidence) -> Interval:
    """0 ≤ E, and J(w) ≤ E ≤ J(w) + η(w)² for each w."""
    each = [add(x.functional, Interval(Fraction(0), x.squared_bound)) for x in evidence]
    ends = max(Fraction(0), *(x.lower for x in each)), min(x.upper for x in each)
    # With a sampled load each mesh has its own projection of it, so the ends may cross.
    return Interval(*ends) if load.is_exact else Interval(*sorted(ends))


def enclose_squared_error(energy: Interval, v: Evidence) -> Interval:
    """‖∇(u - v)‖² = E - J(v), within [0, η(v)²]. Only a sampled load makes the two disagree."""
    lower, upper = subtract(energy, v.functional)
    upper = max(min(upper, v.squared_bound), Fraction(0))
    return Interval(min(max(lower, Fraction(0)), upper), upper)


def enclose_root(square: Interval) -> Enclosure:
    low, high = Fraction(square.lower), square.upper
    if not isinstance(high, Fraction):
        return Enclosure(enclose_root(Interval(low, low)).lower, math.inf, ERROR_DIGITS)
    bits = 80 + 2 * max(0, -decimal_exponent(low or high))
    return Enclosure(*enclose_sqrt(low, high, bits), ERROR_DIGITS)


def prove(
    domain: Mesh, load: Load, v: Solution, w: Solution, fluxes_of_w: Estimate
) -> tuple[Enclosure, Enclosure]:
    """E and the error ‖∇(u - v)‖ for this domain and load."""
    of_w = evidence_of(domain, load, w, fluxes_of_w)
    of_v = of_w if v is w else evidence_of(domain, load, v, None)
    energy = enclose_energy(load, of_v, of_w)
    return Enclosure(*energy, ENERGY_DIGITS), enclose_root(enclose_squared_error(energy, of_v))
