"""The exact matrix of a sum of inner products. Facet measures make it a sum Σ √s M_s."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from flint import arb, arb_mat, fmpq, fmpq_mat

from exactsat.forms.columns import Columns, dense, weighted_product, weighted_sum
from exactsat.forms.elements import Surd
from exactsat.forms.fields import coefficients_of
from exactsat.forms.norms import Integral, Integrals
from exactsat.forms.polynomials import mean_square

Dofs = Sequence[int]
# Σ √s · parts[s]. The roots are linearly independent over the rationals, so it maps a rational
# vector to 0 only if each part does.
Parts = dict[int, fmpq_mat]


@dataclass(frozen=True)
class SurdMatrix:
    """Σ √s · parts[s], with a row for each coefficient on the left and a column on the right.

    `has_rational_kernel` says that its null space is that of `with_same_kernel`. This holds if
    there is one part, or if it is a positive combination of rational semidefinite matrices. Its
    parts are then semidefinite too, unless a factor such as 2 - √2 `subtracts_roots`.
    """

    parts: dict[int, Columns]
    has_rational_kernel: bool
    subtracts_roots: bool = False

    def rows_of(self, column: int) -> set[int]:
        return {row for part in self.parts.values() for row in part[column]}

    def plain_sum(self, rows: Dofs, columns: Dofs) -> fmpq_mat:
        """That block of Σ parts[s]."""
        return sum(self.blocks(rows, columns).values(), fmpq_mat(len(rows), len(columns)))

    def with_same_kernel(self, dofs: Dofs) -> fmpq_mat:
        if not self.subtracts_roots or not self.parts:
            return self.plain_sum(dofs, dofs)
        return fmpq_mat([row for part in self.blocks(dofs, dofs).values() for row in part.tolist()])

    def enclose(self, rows: Dofs, columns: Dofs) -> arb_mat:
        roots = (arb_mat(block) * arb(s).sqrt() for s, block in self.blocks(rows, columns).items())
        return sum(roots, arb_mat(len(rows), len(columns)))

    def blocks(self, rows: Dofs, columns: Dofs) -> Parts:
        return {s: dense([part[j] for j in columns], rows) for s, part in self.parts.items()}


def assemble(integrals: Integrals) -> SurdMatrix:
    parts: dict[int, list[tuple[fmpq, Columns]]] = defaultdict(list)
    are_squares, element = integrals.is_sum_of_squares, integrals.unknown.space.element
    for integral in integrals.terms:
        for facet in integral.place or [None]:
            for pieces in _pieces(integral, facet):
                are_squares = are_squares and len(pieces) <= 1
                for ((a, s), matrix), (b, t) in product(pieces, integral.roots):
                    c, radicand = element._root_of(fmpq(s * t))
                    parts[radicand].append((integral.weight * a * b * c, matrix))
    sums = {s: total for s, terms in parts.items() if any(total := weighted_sum(terms))}
    subtracts = any(root.factor < 0 for term in integrals.terms for root in term.roots)
    return SurdMatrix(sums, are_squares or len(sums) <= 1, subtracts)


def _pieces(integral: Integral, facet: int | None) -> Iterator[list[tuple[Surd, Columns]]]:
    """For each component, the integral on the element or on one facet, in one to four pieces.

    The measure is c√s, and each side is a + √s b. So every piece is rational, or √s times that.
    """
    element, left, right = integral.left.element, integral.left, integral.right
    measure = Surd(element._volume, 1) if facet is None else element._facet_measures[facet]
    weight = partial(mean_square, is_simplex=element.is_simplex)
    for left_part, right_part in zip(left.components, right.components, strict=True):
        lefts = coefficients_of(left_part, element, facet)
        rights = lefts if left == right else coefficients_of(right_part, element, facet)
        yield [
            (_times_roots(measure, s, t), weighted_product(lefts[s], weight, rights[t]))
            for s, t in product(lefts, rights)
        ]


def _times_roots(measure: Surd, *radicands: int) -> Surd:
    """The measure times the roots, each of 1 or of the measure's own radicand."""
    factor, s = measure
    count = 1 + sum(radicand != 1 for radicand in radicands)
    return Surd(factor * s ** (count // 2), s if count % 2 else 1)
