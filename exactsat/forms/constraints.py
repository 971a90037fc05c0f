"""A condition on the mean that is weighted by square roots, which no rational basis can hold."""

from flint import arb, arb_mat, fmpq

from exactsat.errors import InputError, TooFewBits
from exactsat.forms.columns import Column, combination
from exactsat.forms.fields import Unknown
from exactsat.forms.spaces import Space
from exactsat.forms.surds import enclose_root
from exactsat.linalg.balls import from_rows


def enclose_irrational_mean(space: Space) -> list[arb]:
    """Of each basis function."""
    roots = [(enclose_root(s), part) for s, part in space.irrational_mean.items()]
    return [sum(root * part.get(j, 0) for root, part in roots) for j in range(space.size)]


def enclose_constrained_basis(unknown: Unknown) -> arb_mat:
    """Its rows are a basis of the coefficients that meet the condition, in every component."""
    size, parts = unknown.space.size, unknown.space.irrational_mean
    means = enclose_irrational_mean(unknown.space)
    pivot = min(min(part) for part in parts.values())  # The roots are independent, so it is not 0.
    if not abs(means[pivot]) > 0:
        raise TooFewBits("a mean could not be told from zero")
    rows = []
    for start in range(0, unknown.size, size):
        for j in range(size):
            if j != pivot:
                row: list[object] = [0] * unknown.size
                row[start + j], row[start + pivot] = 1, -means[j] / means[pivot]
                rows.append(row)
    return from_rows(rows, unknown.size)


def vanishes_on_space(functional: dict[int, Column], unknown: Unknown) -> bool:
    """Whether Σ √s · functional[s] is, on each component, a rational multiple of the condition.

    Without a condition, that is 0. With one, False proves nothing for an irrational functional.
    """
    size = unknown.space.size
    mean = {(s, j): x for s, part in unknown.space.irrational_mean.items() for j, x in part.items()}
    entries = [(s, *divmod(dof, size), x) for s in functional for dof, x in functional[s].items()]
    for component in range(unknown.count):
        own = {(s, j): x for s, number, j, x in entries if number == component}
        multiple = next((own.get(key, 0) / x for key, x in mean.items()), fmpq(0))
        if combination([(fmpq(1), own), (-multiple, mean)]):
            return False
    return True


def undecidable_kernel() -> InputError:
    return InputError(
        "the facets' measures put square roots into a mean, a pairing or a sum with dn, or the "
        "vertices put them into a derivative, and then every denominator must be proven positive "
        "on its whole space, which failed; add zero_on or mean_zero_on=T, or take one facet"
    )
