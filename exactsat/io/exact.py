"""`exact`: a coefficient or a named constant, with its square as an algebraic number."""

from typing import Any

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.rules import means_infinity
from exactsat.arithmetic.shown import Shown, View, read_view
from exactsat.errors import InputError, Undecided
from exactsat.io.families import COEFFICIENT, family_named
from exactsat.quantities.family import Quantity
from exactsat.quantities.grid import read_member, require_parameters
from exactsat.quantities.showing import show_one
from exactsat.saturation.cell import Aspect, Cell
from exactsat.saturation.exact import exact_coefficient
from exactsat.saturation.problems import Edges


def exact(
    problem: str | None = None,
    p: int | str | None = None,
    q: int | str | None = None,
    r: int | str = "2q",
    *,
    digits: int = 30,
    aspect: Aspect = 1,
    dirichlet: Edges | None = None,
    of: str = COEFFICIENT,
    round: str = "nearest",
    squared: bool = False,
    **parameters: Any,
) -> Any:
    """An ExactCoefficient, or an ExactConstant: the digits, and the square's minimal polynomial.

    The arguments are those of `certify`, or of `constant` with its name in `of`. Only small
    degrees are taken: past the limits, InputError comes before the work.

    >>> s = exact("A5", 1, 3, 5, digits=10)
    >>> str(s), s.minimal_polynomial, s.squared_to_sympy()
    ('1.023769972', (-719, 686), 719/686)
    >>> exact(of="markov", element="interval", p=3).minimal_polynomial
    (105, -45, 1)
    """
    given = {"problem": problem, "p": p, "q": q, "dirichlet": dirichlet} | parameters
    given |= {"r": None if r == "2q" else r, "aspect": None if aspect == 1 else aspect}
    stated = {name: value for name, value in given.items() if value is not None}
    return exact_member(of, stated, read_digits(digits), read_view(round, squared))


def exact_member(of: str, given: dict[str, Any], digits: int, view: View) -> Any:
    family = family_named(of)
    if family is Cell:
        require_parameters(family, given)
        if means_infinity(given.get("r")):
            raise InputError("exact needs a finite r; use certify for r = inf")
        cell: Any = read_member(family, given)
        return _shown(cell, exact_coefficient(cell, digits), view)
    from exactsat.forms.constants.algebraic import exact_constant
    from exactsat.forms.constants.family import NamedConstant

    if not issubclass(family, NamedConstant):
        raise InputError(f"exact is for coefficients and named constants, not {family.name}")
    require_parameters(family, given)
    member: Any = read_member(family, given)
    return _shown(member, exact_constant(member.request, digits), view)


def _shown(member: Quantity, result: Any, view: View) -> Any:
    if view.is_plain:
        return result
    if view.squared and result._exact_square is not None:
        return Shown.of(result, result.digits, view, exact=result._exact_square)
    shown = show_one(member, result, view)
    if not shown.decided:
        raise Undecided("the rounding is undecided; change the digits", shown)
    return shown
