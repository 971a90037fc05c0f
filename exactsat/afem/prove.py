"""PROVE: the one trusted step. Its bounds hold for any two functions, however they were found."""

from fractions import Fraction

from exactsat.afem.approx.estimation import Estimate
from exactsat.afem.bounds import enclose_error_bound, enclose_functional
from exactsat.afem.history import ENERGY_DIGITS, enclose_root
from exactsat.afem.solution import Solution
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.mesh import Mesh
from exactsat.mesh.regions import signed_corners


def prove(
    domain: Mesh, v: Solution, w: Solution, fluxes_of_w: Estimate
) -> tuple[Enclosure, Enclosure]:
    """The energy E = ‖∇u‖² and the error ‖∇(u - v)‖ on the domain, for the load of w.

    J(w) <= E <= J(w) + η(w)², and ‖∇(u - v)‖² = E - J(v).
    """
    _require_one_problem(domain, v, w)
    w_low, w_high = enclose_functional(w)
    v_low, v_high = (w_low, w_high) if v is w else enclose_functional(v)
    least = max(w_low, v_low, Fraction(0))
    most = w_high + enclose_error_bound(w, fluxes_of_w) ** 2
    if not w._problem.load.is_exact:  # Each mesh then has its own load, and the ends may cross.
        most = max(most, least)
    error = enclose_root(max(least - v_high, Fraction(0)), most - v_low)
    return Enclosure(least, most, ENERGY_DIGITS), error


def _require_one_problem(domain: Mesh, v: Solution, w: Solution) -> None:
    """This keeps the cutting of the domain, and the search, out of the trusted code."""
    corners = signed_corners(domain.elements)
    if any(signed_corners(solution.mesh.elements) != corners for solution in (v, w)):
        raise RuntimeError("the search has changed the domain")
    if v._problem.load != w._problem.load:
        raise RuntimeError("the search has changed the load")
