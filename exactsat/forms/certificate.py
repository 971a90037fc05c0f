"""The rational pencil behind an extremum, in the form in which certificates take it."""

from fractions import Fraction

from exactsat import checker
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import bits_for
from exactsat.errors import InputError
from exactsat.forms.solving import Problem
from exactsat.linalg.pencils.eigenvalue import Eigenvalue
from exactsat.linalg.pencils.matrix import rows_of_fractions
from exactsat.messages import remark

_POWERS = {
    1: "the constant",
    2: "the square of the constant",
    -1: "the reciprocal of the constant",
    -2: "the reciprocal of the constant's square",
}


def as_eigenvalue(result: Enclosure, problem: Problem) -> Eigenvalue:
    """The result as an eigenvalue of the blocks that decide it. InputError if they hold roots."""
    if not all(isinstance(end, Fraction) and end > 0 for end in (result.lower, result.upper)):
        raise InputError(f"no certificate for {result}: it must be proven positive and finite")
    if problem.is_over_h1 or problem.sign:
        raise InputError("no certificate for a constant over H1, or an indefinite numerator")
    pencil = problem.pencil(result.digits)
    dofs = [dof for block in pencil.blocks for dof in block]
    try:  # Before the exact blocks are made, which can take far longer than the result did.
        checker.afford_pencil(len(dofs), bits_for(result.digits))
    except checker.Refused as cause:
        raise InputError(f"no certificate for a pencil of size {len(dofs)}: {cause}") from None
    if (exact := pencil.exact(dofs)) is None:
        raise InputError(
            "no certificate: the measures of the facets put square roots in the pencil"
        )
    (a, b), index, power = exact, -1, problem.power
    if problem.is_inverse and a.rank() == len(dofs):
        a, b, index = b, a, 1
    elif problem.is_inverse:
        power = -power
    lower, upper = sorted(Fraction(end) ** power for end in (result.lower, result.upper))
    remark(
        f"a certificate bounds {_POWERS[power]} as an eigenvalue of the matrices that it states; "
        "it does not cover their assembly"
    )
    matrices = rows_of_fractions(a), rows_of_fractions(b)
    return Eigenvalue(lower, upper, result.digits, index, len(dofs), matrices)
