"""The saturation constant of a patch to N correctly rounded digits."""

import math
from fractions import Fraction

from exactsat.arithmetic.arguments import read_digits, read_integer
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import bits_for, enclose_sqrt, refine, working_precision
from exactsat.arithmetic.rules import read_degree, read_r
from exactsat.errors import InputError
from exactsat.linalg.inertia import enclose_eigenvalue
from exactsat.mesh.shapes import PatchShape
from exactsat.messages import track
from exactsat.saturation.cell import MAX_P
from exactsat.saturation.patches.degenerate import deciding_loads
from exactsat.saturation.patches.dissection import enclose_gram
from exactsat.saturation.patches.limits import guard_bits, require_affordable
from exactsat.saturation.patches.spaces import Load


def read_degrees(p: int | str, q: int | str, r: int | float | str = "2q") -> tuple[int, int, int]:
    """The degrees that a user's arguments give. `q` may be a rule in p, and `r` in q and p.

    >>> read_degrees(2, "2p")
    (2, 4, 8)
    """
    p = read_integer(p, "p", 0, MAX_P)
    q = read_degree(q, "q", low=1, p=p)
    r = read_r(r, p=p, q=q)
    if not isinstance(r, int):
        raise InputError(
            "r = inf is available for the reference problems only, not for whole patches; "
            "take a finite r, such as 2q"
        )
    return p, q, r


def certify_patch(shape: PatchShape, p: int, q: int, r: int, digits: int) -> Enclosure:
    """The patch's constant S, enclosed tightly enough to fix `digits` significant digits.

    S is the largest ratio of the dual norms over the continuous piecewise Q_r and Q_q functions
    that vanish on the Dirichlet edges. The loads are Q_p on every square plus P_p on every
    interior edge, and vanish on constants if there is no Dirichlet edge. The squares must be
    connected through edges. The degrees are those of `read_degrees`.
    """
    digits = read_digits(digits)
    require_affordable(shape, p, q, r, digits)
    if r == q:
        return Enclosure(Fraction(1), Fraction(1), digits)
    loads = deciding_loads(shape, p, q, r)
    if loads is None:
        return Enclosure(math.inf, math.inf, digits)
    if not loads:
        raise InputError("this patch has no loads at p = 0, as they are mean-free; take p >= 1")

    def attempt(bits: int) -> Enclosure:
        return Enclosure(*enclose_constant(shape, loads, p, q, r, bits, guard_bits(bits)), digits)

    return refine(attempt, bits_for(digits), known=Enclosure(Fraction(1), math.inf, digits))


def enclose_constant(
    shape: PatchShape, loads: list[Load], p: int, q: int, r: int, bits: int, guard: int
) -> tuple[Fraction, Fraction]:
    """One attempt at S on the `deciding_loads`, aiming at `bits` bits with `guard` more."""
    with working_precision(bits + guard):
        gram_r, gram_q = (enclose_gram(shape, loads, p, n) for n in track([r, q], "Gram matrices"))
        lower, upper, *_ = enclose_eigenvalue(gram_r, gram_q, len(loads) - 1, bits + 2, guess=1)
    return enclose_sqrt(max(lower, Fraction(1)), upper, bits + 8)
