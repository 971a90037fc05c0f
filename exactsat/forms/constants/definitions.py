"""The named constants, each as its ratio in `exactsat.forms`, and in words."""

from collections.abc import Callable
from typing import Any, NamedTuple

from exactsat.forms import H1, P, Q, div, dn, grad, inner, laplace, norm, sup
from exactsat.forms.elements import Element
from exactsat.forms.norms import Ratio


def polynomials(T: Element, degree: int, **constraints: Any) -> Any:
    return (P if T.is_simplex else Q)(T, degree, **constraints)


def trace(T: Element, p: int, F: Any = None) -> Ratio:
    v = polynomials(T, p)
    return norm(v, F or T.boundary) / norm(v)


def markov(T: Element, p: int) -> Ratio:
    v = polynomials(T, p)
    return norm(grad(v)) / norm(v)


def supg(T: Element, p: int) -> Ratio:
    v = polynomials(T, p)
    return norm(laplace(v)) / norm(grad(v))


def nitsche(T: Element, p: int, F: Any = None) -> Ratio:
    v = polynomials(T, p)
    return norm(dn(v), F or T.boundary) / norm(grad(v))


def penalty(T: Element, p: int, F: Any = None) -> Ratio:
    v, F = polynomials(T, p), F or T.boundary
    return (2 * inner(dn(v), v, F) - norm(grad(v)) ** 2) / norm(v, F) ** 2


def poincare(T: Element) -> Ratio:
    v = H1(T, mean_zero_on=T)
    return norm(v) / norm(grad(v))


def friedrichs(T: Element, F: Any = None) -> Ratio:
    v = H1(T, zero_on=F or T.boundary)
    return norm(v) / norm(grad(v))


def crouzeix_raviart(T: Element, F: Any = None) -> Ratio:
    v = H1(T, mean_zero_on_each=F or T.boundary)
    return norm(v) / norm(grad(v))


def steklov(T: Element, F: Any = None) -> Ratio:
    v = H1(T, mean_zero_on=F or T.boundary)
    return norm(v, F or T.boundary) / norm(grad(v))


def inf_sup(T: Element, p: int) -> Ratio:
    v = polynomials(T, p, components=T.dimension, zero_on=T.boundary)
    w = polynomials(T, p - pressure_gap(T), mean_zero_on=T)
    return sup(inner(div(v), w) / norm(grad(v)), over=v) / norm(w)


def saturation(T: Element, p: int, q: int, r: int) -> Ratio:
    f = polynomials(T, p)
    u, v = (polynomials(T, degree, zero_on=T.boundary) for degree in (r, q))
    fine, coarse = (sup(inner(f, x) / norm(grad(x)), over=x) for x in (u, v))
    return fine / coarse


def pressure_gap(T: Element) -> int:
    """On the tetrahedron, no velocity sees some pressures of degree p - 2, at any p."""
    return 3 if T.is_simplex and T.dimension == 3 else 2


class Definition(NamedTuple):
    """In `formula` and `spaces`, {p} is the space of degree p, and so on; {w} is the pressure's.

    If it `takes_facet`, one facet F may stand for ∂T, or for each facet.
    """

    ratio: Callable[..., Ratio]
    formula: str
    spaces: str
    least_p: Callable[[Element], int] = lambda T: 0
    is_infimum: bool = False
    takes_facet: bool = False

    @property
    def is_over_h1(self) -> bool:
        return "H¹" in self.spaces


DEFINITIONS = {
    "trace": Definition(trace, "sup ‖v‖_∂T / ‖v‖", "v in {p}", takes_facet=True),
    "markov": Definition(markov, "sup ‖∇v‖ / ‖v‖", "v in {p}"),
    "supg": Definition(supg, "sup ‖Δv‖ / ‖∇v‖", "v in {p}, not constant", lambda T: 1),
    "nitsche": Definition(
        nitsche, "sup ‖∂v/∂n‖_∂T / ‖∇v‖", "v in {p}, not constant", lambda T: 1, takes_facet=True
    ),
    "inf-sup": Definition(
        inf_sup,
        "inf_w sup_v (div v, w) / (‖∇v‖ ‖w‖)",
        "vectors v in {p} that vanish on ∂T, and w in {w} with mean zero",
        lambda T: pressure_gap(T) + 1,
        is_infimum=True,
    ),
    "saturation": Definition(
        saturation,
        "sup ‖∇u_r‖ / ‖∇u_q‖",
        "loads f in {p}, where u_q in {q} and u_r in {r} are the Galerkin solutions of -Δu = f "
        "that vanish on ∂T",
    ),
    "penalty": Definition(
        penalty, "sup (2 (∂v/∂n, v)_∂T - ‖∇v‖²) / ‖v‖²_∂T", "v in {p}", takes_facet=True
    ),
    "poincare": Definition(poincare, "sup ‖v‖ / ‖∇v‖", "v in H¹ with mean zero on T"),
    "friedrichs": Definition(
        friedrichs, "sup ‖v‖ / ‖∇v‖", "v in H¹ that vanish on ∂T", takes_facet=True
    ),
    "crouzeix-raviart": Definition(
        crouzeix_raviart, "sup ‖v‖ / ‖∇v‖", "v in H¹ with mean zero on each facet", takes_facet=True
    ),
    "steklov": Definition(
        steklov, "sup ‖v‖_∂T / ‖∇v‖", "v in H¹ with mean zero on ∂T", takes_facet=True
    ),
}
