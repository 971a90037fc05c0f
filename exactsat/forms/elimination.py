"""Cᵀ K⁻¹ C in balls, for a sparse positive definite K of which C meets only the low levels."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from flint import arb_mat

from exactsat.forms.assembly import Dofs, SurdMatrix
from exactsat.linalg.balls import enclose_dual_gram, to_array, to_balls
from exactsat.messages import track


def enclose_condensed(
    energy: SurdMatrix, kept: Dofs, others: Dofs, levels: Sequence[int]
) -> arb_mat:
    """The Schur complement onto `kept`. The `others` are eliminated level by level, from the top.

    `update` is what the steps so far subtract, on the coefficients `front` that they touched.
    """
    front: list[int] = []
    update = np.zeros((0, 0), dtype=object)
    remaining = {*kept, *others}
    for level in track(elimination_order(others, levels), "levels"):
        remaining.difference_update(level)
        touched = remaining & set(front).union(*map(energy.rows_of, level))
        dofs, count = [*level, *sorted(touched)], len(level)
        pending = _spread(update, front, dofs)
        columns = to_array(energy.enclose(dofs, level) - to_balls(pending[:, :count]))
        gained = enclose_dual_gram(to_balls(columns[:count]), to_balls(columns[count:]))
        front, update = dofs[count:], to_array(to_balls(pending[count:, count:]) + gained)
    return energy.enclose(kept, kept) - to_balls(_spread(update, front, kept))


def elimination_order(dofs: Dofs, levels: Sequence[int]) -> list[list[int]]:
    descending = sorted(dofs, key=lambda dof: -levels[dof])
    return [list(level) for _, level in groupby(descending, levels.__getitem__)]


def _spread(matrix: np.ndarray, dofs: Dofs, more: Dofs) -> np.ndarray:
    """The matrix on `dofs`, padded with zeros to one on `more`."""
    places = {dof: place for place, dof in enumerate(more)}
    at = np.array([places[dof] for dof in dofs], dtype=int)
    padded = np.zeros((len(more), len(more)), dtype=object)
    padded[np.ix_(at, at)] = matrix
    return padded
