"""The L² projection of an expression onto the space of another unknown."""

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from exactsat.arithmetic.radicals import root_of
from exactsat.errors import InputError
from exactsat.forms.columns import Columns, dense, from_dense, mapped, weighted_product
from exactsat.forms.fields import Field, Term, coefficients_of, rational_parts, require_field
from exactsat.forms.shapes import Orders
from exactsat.forms.spaces import Space
from exactsat.linalg.kernels import connected_groups
from exactsat.linalg.limits import MAX_SIZE


@dataclass(frozen=True)
class _Projection:
    """Equal when written twice, so that inner(project(v, w), project(v, w)) is a square."""

    _terms: frozenset[tuple[Term, fmpq]]
    _space: Space

    def coefficients(self, orders: Orders) -> Columns:
        return mapped(self._space.coefficients(orders).__getitem__, self._in_the_space)

    @cached_property
    def _in_the_space(self) -> Columns:
        """From the normal equations, in blocks; without constraints they are diagonal."""
        element, basis = self._space.element, self._space.coefficients(())
        weight = element._shape.mean_square
        values = coefficients_of(dict(self._terms), element, None)[1]
        mass, moments = (weighted_product(basis, weight, right) for right in (basis, values))
        solution: Columns = [{} for _ in moments]
        for rows in map(sorted, connected_groups(range(len(mass)), mass.__getitem__)):
            met = [j for j, column in enumerate(moments) if not column.keys().isdisjoint(rows)]
            block = dense([mass[i] for i in rows], rows)
            solved = from_dense(block.solve(dense([moments[j] for j in met], rows)))
            for j, column in zip(met, solved, strict=True):
                solution[j].update((rows[place], x) for place, x in column.items())
        return solution


def project(a: Field, onto: Field) -> Field:
    """The L² projection, on the element, of each component of `a` onto the space of `onto`.

    `onto` is an unknown, which only names its space and is not varied.
    """
    space = require_unknown(onto, "the second argument of project").unknown.space
    if require_field(a, "the first argument of project").needs_a_facet:
        raise InputError("dn exists only on facets, so it cannot be projected on the element")
    if a.element != onto.element:
        raise InputError(f"project needs one element, not {a.element} and {onto.element}")
    if onto.unknown.count not in (1, len(a.components)):
        raise InputError(f"cannot project {a.kind} onto the space of {onto.kind}")
    if space.approx_size > MAX_SIZE:
        raise InputError(f"the space to project onto is past the limit of {MAX_SIZE} dimensions")
    if space.irrational_mean:
        raise InputError("cannot project onto a space whose mean is weighted by square roots")
    return a._with(
        {
            Term(_Projection(frozenset(part.items()), space)): root_of(s)
            for s, part in rational_parts(component).items()
        }
        for component in a.components
    )


def require_unknown(given: Field, name: str) -> Field:
    terms = [item for part in require_field(given, name).components for item in part.items()]
    is_plain = all(
        not term.orders and factor == 1 and not isinstance(term.source, _Projection)
        for term, factor in terms
    )
    if not (is_plain and len(terms) == len(given.components) == given.unknown.count):
        raise InputError(f"{name} must be an unknown as P or Q gave it, not an expression in one")
    return given
