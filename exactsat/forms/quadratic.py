"""The two kinds of squared norm, as positive semidefinite forms on an unknown's coefficients.

Each can tell which coefficients interact, and enclose itself on any set of coefficients. If it
`has_rational_kernel`, it gives a rational matrix with that null space. Unless it
`is_known_finite`, each enclosure must prove that too.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from flint import arb_mat, fmpq_mat

from exactsat.errors import InputError
from exactsat.forms.assembly import Dofs, Parts, SurdMatrix, assemble
from exactsat.forms.columns import from_dense, stacked
from exactsat.forms.constraints import (
    enclose_constrained_basis,
    undecidable_kernel,
    vanishes_on_space,
)
from exactsat.forms.fields import grad
from exactsat.forms.norms import Dual, Integrals
from exactsat.forms.unknowns import field_of
from exactsat.linalg.balls import congruence, enclose_dual_gram, multiply, to_array, to_balls
from exactsat.linalg.kernels import Kernel, connected_groups, kernel_of, vanishes_on
from exactsat.messages import track

BITS_LOST_PER_LEVEL = 5  # Elimination in balls overstates errors by about this much.


class SumOfSquares:
    lost_bits = 0
    is_known_finite = True

    def __init__(self, integrals: Integrals) -> None:
        self.matrix = assemble(integrals)
        self.has_rational_kernel = self.matrix.has_rational_kernel

    def neighbours(self, vertex: Any) -> set[Any]:
        return self.matrix.rows_of(vertex) if isinstance(vertex, int) else set()

    def is_zero_at(self, dof: int) -> bool:
        return not self.matrix.rows_of(dof)

    def with_same_kernel(self, dofs: Dofs) -> fmpq_mat:
        if self.matrix.subtracts_roots and self.matrix.parts:
            return stacked(self.exact(dofs).values())
        return self.matrix.plain_sum(dofs, dofs)

    def vanishes_on(self, kernel: Kernel, dofs: Dofs) -> bool:
        return all(vanishes_on(part, kernel) for part in self.exact(dofs).values())

    def enclose(self, dofs: Dofs) -> arb_mat:
        return self.matrix.enclose(dofs, dofs)

    def exact(self, dofs: Dofs) -> Parts:
        return self.matrix.blocks(dofs, dofs)


class DualNorm:
    """Cᵀ K⁻¹ C, for the pairing C of the inner unknown v with w, and v's energy K less its kernel.

    In the graph of interactions, an int is a coefficient of w, and (self, i) one of v.
    """

    def __init__(self, dual: Dual) -> None:
        self._inner, self._energy = dual.energy.unknown, SumOfSquares(dual.energy)
        self._pairing = assemble(dual.pairing)
        self._levels = self._inner.space.levels * self._inner.count
        if not self._pairing.parts and not self._energy.matrix.parts:
            raise InputError(f"the ratio is 0/0 for every function of {self._inner.name}")
        self.is_known_finite = (  # Or else `_find_pivots` refuses it.
            self._energy.has_rational_kernel and not self._inner.space.irrational_mean
        )
        self.has_rational_kernel = self.is_known_finite and self._pairing.has_rational_kernel
        self._loads_of: dict[int, set[int]] = defaultdict(set)
        self._outer = dual.pairing.terms[0].right.unknown
        for j in range(self._outer.size):
            for i in self._pairing.rows_of(j):
                self._loads_of[i].add(j)
        self._groups = connected_groups(self._loads_of, self._energy.neighbours)
        others = [i for group in self._groups for i in group if i not in self._loads_of]
        self.lost_bits = BITS_LOST_PER_LEVEL * len(_elimination_order(others, self._levels))
        self._pivots = self._find_pivots(dual.energy) if self.is_known_finite else set()

    def neighbours(self, vertex: Any) -> set[Any]:
        if isinstance(vertex, int):
            if not self.is_known_finite:  # The constraint on v may join any two.
                return set(range(self._outer.size))
            return {(self, i) for i in self._pairing.rows_of(vertex)}
        if vertex[0] is not self:
            return set()
        coupled = {(self, i) for i in self._energy.neighbours(vertex[1])}
        return coupled | self._loads_of.get(vertex[1], set())

    def is_zero_at(self, dof: int) -> bool:
        return not self._pairing.rows_of(dof)

    def with_same_kernel(self, dofs: Dofs) -> fmpq_mat:
        return self._pairing.plain_sum(sorted(self._met_by(dofs)), dofs)

    def vanishes_on(self, kernel: Kernel, dofs: Dofs) -> bool:
        parts = self._pairing.blocks(sorted(self._met_by(dofs)), dofs)
        vanishes = all(vanishes_on(part, kernel) for part in parts.values())
        if not vanishes and not self.is_known_finite:
            raise undecidable_kernel()
        return vanishes

    def enclose(self, dofs: Dofs) -> arb_mat:
        if not self.is_known_finite:
            return self._enclose_densely(dofs)
        kept, others = self._inner_dofs(dofs)
        if not kept:
            return arb_mat(len(dofs), len(dofs))
        condensed = _enclose_condensed(self._energy.matrix, kept, others, self._levels)
        return enclose_dual_gram(condensed, self._pairing.enclose(kept, dofs).transpose())

    def exact(self, dofs: Dofs) -> Parts | None:
        """None if the pairing or the energy holds two different roots, or a nested one."""
        if not self.has_rational_kernel or len(self._energy.matrix.parts) != 1:
            return None
        if not all(isinstance(s, int) for s in (*self._energy.matrix.parts, *self._pairing.parts)):
            return None
        kept, others = self._inner_dofs(dofs)
        [(s, stiffness)] = self._energy.exact(kept + others).items()
        pairing = self._pairing.plain_sum(kept + others, dofs)
        squared_root = next(iter(self._pairing.parts), 1)
        return {s: pairing.transpose() * stiffness.solve(pairing) * squared_root / s}

    def _met_by(self, dofs: Dofs) -> set[int]:
        return set().union(*map(self._pairing.rows_of, dofs))

    def _inner_dofs(self, dofs: Dofs) -> tuple[list[int], list[int]]:
        """The coefficients of v that these of w meet, and the others that are coupled to those."""
        met = self._met_by(dofs)
        coupled = set().union(*(group for group in self._groups if not group.isdisjoint(met)))
        return sorted(met & self._pivots), sorted((coupled - met) & self._pivots)

    def _find_pivots(self, energy: Integrals) -> set[int]:
        """Coefficients of v that span a complement of K's kernel. C must vanish on that kernel."""
        if self._has_definite_energy(energy):
            return set().union(*self._groups)
        pivots: set[int] = set()
        for group in map(sorted, self._groups):
            kernel = kernel_on(self._energy, group)
            self._require_unloaded(kernel, group)
            pivots.update(group[place] for place in kernel.pivots)
        return pivots

    def _require_unloaded(self, kernel: Kernel, group: Dofs) -> None:
        """Each v in the kernel must pair to 0 with every w of the outer space."""
        if not kernel.basis.ncols():
            return
        parts = self._pairing.blocks(group, range(self._outer.size))
        loads = {s: from_dense(part.transpose() * kernel.basis) for s, part in parts.items()}
        for number in range(kernel.basis.ncols()):
            if not vanishes_on_space({s: load[number] for s, load in loads.items()}, self._outer):
                if self._outer.space.irrational_mean and len(parts) > 1:
                    raise undecidable_kernel()
                raise InputError(
                    f"the sup over {self._inner.name} is infinite: the pairing does not vanish "
                    "where the denominator does; add zero_on or mean_zero_on to an unknown"
                )

    def _has_definite_energy(self, energy: Integrals) -> bool:
        """Only 0 has no gradient on the element and vanishes on a facet. This spares a rank."""
        slopes = grad(field_of(self._inner)).components
        return bool(self._inner.space.zero_on) and any(
            term.weight > 0 and term.place is None and term.left.components == slopes
            for term in energy.terms
        )

    def _enclose_densely(self, dofs: Dofs) -> arb_mat:
        """With roots in the way no kernel is known, so the solve must prove K invertible."""
        everything = range(self._inner.size)
        energy, pairing = self._energy.enclose(everything), self._pairing.enclose(everything, dofs)
        if self._inner.space.irrational_mean:
            basis = enclose_constrained_basis(self._inner)
            energy, pairing = congruence(basis, energy), multiply(basis, pairing)
        return enclose_dual_gram(energy, pairing.transpose())


Form = SumOfSquares | DualNorm


def form_of(square: Integrals | Dual) -> Form:
    return DualNorm(square) if isinstance(square, Dual) else SumOfSquares(square)


def kernel_on(form: Form, dofs: Dofs) -> Kernel:
    """In the numbering of `dofs`, which no other coefficient may interact with."""
    nonzero = [place for place, dof in enumerate(dofs) if not form.is_zero_at(dof)]
    return kernel_of(form.with_same_kernel(dofs), nonzero)


def _enclose_condensed(
    energy: SurdMatrix, kept: Dofs, others: Dofs, levels: Sequence[int]
) -> arb_mat:
    """The Schur complement onto `kept`. The `others` are eliminated level by level, from the top.

    `update` is what the steps so far subtract, on the coefficients `front` that they touched.
    """
    front: list[int] = []
    update = np.zeros((0, 0), dtype=object)
    remaining = {*kept, *others}
    for level in track(_elimination_order(others, levels), "levels"):
        remaining.difference_update(level)
        touched = remaining & set(front).union(*map(energy.rows_of, level))
        dofs, count = [*level, *sorted(touched)], len(level)
        pending = _spread(update, front, dofs)
        columns = to_array(energy.enclose(dofs, level) - to_balls(pending[:, :count]))
        gained = enclose_dual_gram(to_balls(columns[:count]), to_balls(columns[count:]))
        front, update = dofs[count:], to_array(to_balls(pending[count:, count:]) + gained)
    return energy.enclose(kept, kept) - to_balls(_spread(update, front, kept))


def _elimination_order(dofs: Dofs, levels: Sequence[int]) -> list[list[int]]:
    descending = sorted(dofs, key=lambda dof: -levels[dof])
    return [list(level) for _, level in groupby(descending, levels.__getitem__)]


def _spread(matrix: np.ndarray, dofs: Dofs, more: Dofs) -> np.ndarray:
    """The matrix on `dofs`, padded with zeros to one on `more`."""
    places = {dof: place for place, dof in enumerate(more)}
    at = np.array([places[dof] for dof in dofs], dtype=int)
    padded = np.zeros((len(more), len(more)), dtype=object)
    padded[np.ix_(at, at)] = matrix
    return padded
