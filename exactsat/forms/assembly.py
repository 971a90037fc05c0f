"""The exact matrix of a sum of inner products. Facet measures make it a sum Σ √s M_s."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from flint import arb_mat, fmpq, fmpq_mat

from exactsat.forms.columns import (
    Column,
    Columns,
    combination,
    dense,
    weighted_product,
    weighted_sum,
)
from exactsat.forms.fields import Field, coefficients_of, rational_parts
from exactsat.forms.norms import Integral, Integrals
from exactsat.forms.surds import Radicand, Surd, enclose_root

Dofs = Sequence[int]
# Σ √s · parts[s]. The roots are linearly independent over the rationals, so it maps a rational
# vector to 0 only if each part does.
Parts = dict[Radicand, fmpq_mat]


@dataclass(frozen=True)
class SurdMatrix:
    """Σ √s · parts[s], with a row for each coefficient on the left and a column on the right.

    `has_rational_kernel` says that its null space is the common one of its parts. This holds if
    there is one part, or if it is a sum of semidefinite matrices with rational kernels. It is then
    that of their `plain_sum` too, unless a factor such as 2 - √2 `subtracts_roots`.
    """

    parts: dict[Radicand, Columns]
    has_rational_kernel: bool
    subtracts_roots: bool = False

    def rows_of(self, column: int) -> set[int]:
        return {row for part in self.parts.values() for row in part[column]}

    def plain_sum(self, rows: Dofs, columns: Dofs) -> fmpq_mat:
        """That block of Σ parts[s]."""
        return sum(self.blocks(rows, columns).values(), fmpq_mat(len(rows), len(columns)))

    def enclose(self, rows: Dofs, columns: Dofs) -> arb_mat:
        roots = (
            arb_mat(block) * enclose_root(s) for s, block in self.blocks(rows, columns).items()
        )
        return sum(roots, arb_mat(len(rows), len(columns)))

    def blocks(self, rows: Dofs, columns: Dofs) -> Parts:
        return {s: dense([part[j] for j in columns], rows) for s, part in self.parts.items()}


def assemble(integrals: Integrals) -> SurdMatrix:
    parts: dict[Radicand, list[tuple[fmpq, Columns]]] = defaultdict(list)
    are_squares, element = integrals.is_sum_of_squares, integrals.unknown.space.element
    radicands, subtracts = element._radicands, False
    for integral in integrals.terms:
        is_plain = True  # Each component is one rational form times one number.
        for facet in integral.place or [None]:
            scale = radicands.times(element._measure_of(facet), radicands.split(integral.roots))
            for pieces in _pieces(integral, facet):
                is_plain = is_plain and len(pieces) <= 1
                for roots, matrix in pieces:
                    for c, radicand in radicands.times(roots, scale):
                        parts[radicand].append((integral.weight * c, matrix))
                        subtracts = subtracts or c < 0
        are_squares = are_squares and (is_plain or _has_rational_span(integral.left))
        subtracts = subtracts or not is_plain
    sums = {s: total for s, terms in parts.items() if any(total := weighted_sum(terms))}
    return SurdMatrix(sums, are_squares or len(sums) <= 1, subtracts)


def _pieces(integral: Integral, facet: int | None) -> Iterator[list[tuple[list[Surd], Columns]]]:
    """For each component, its mean on the element or on one facet: roots times rational forms."""
    element, left, right = integral.left.element, integral.left, integral.right
    weight, one = element._shape.of_place(facet).mean_square, fmpq(1)
    for left_part, right_part in zip(left.components, right.components, strict=True):
        lefts = coefficients_of(left_part, element, facet)
        rights = lefts if left == right else coefficients_of(right_part, element, facet)
        yield [
            (
                element._radicands.times([Surd(one, s)], [Surd(one, t)]),
                weighted_product(lefts[s], weight, rights[t]),
            )
            for s, t in product(lefts, rights)
        ]


def _has_rational_span(field: Field) -> bool:
    """Whether the components span their own rational parts, as those of a gradient do. The field
    then vanishes just where those rational ones do."""
    parts = [part for x in field.components for part in rational_parts(x).values()]
    return not field.needs_a_facet and _rank(field.components) == _rank(parts)


def _rank(columns: Iterable[Column]) -> int:
    rank, rest = 0, [column for column in columns if column]
    while rest:
        first, rank = rest.pop(), rank + 1
        row, pivot = next(iter(first.items()))
        reduced = (combination([(fmpq(1), x), (-x.get(row, 0) / pivot, first)]) for x in rest)
        rest = [column for column in reduced if column]
    return rank
