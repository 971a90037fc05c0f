"""A user's pencil as real symmetric matrices: both sparse and rational, or both dense."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat

from exactsat.arithmetic.precision import to_fraction
from exactsat.errors import InputError
from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.limits import MAX_SIZE
from exactsat.linalg.pencils.containers import labels_of, square_size
from exactsat.linalg.pencils.entries import Entry, enclose_entry
from exactsat.linalg.pencils.labels import Unknowns, require_same_order
from exactsat.linalg.pencils.parts import Part, is_rational, read_parts, sparse_if_rational
from exactsat.linalg.pencils.symmetry import (
    Subject,
    require_symmetric_rows,
    require_symmetric_sparse,
)

Rows = tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True)
class SymmetricMatrix:
    """A dense matrix. `exact` is None if any entry is a ball or irrational.

    With `averaged`, the matrix meant is the symmetric part of `rows`.
    """

    rows: list[list[Entry]]
    exact: fmpq_mat | None
    averaged: bool

    @classmethod
    def of_rationals(cls, matrix: fmpq_mat) -> SymmetricMatrix:
        return cls(matrix.tolist(), matrix, False)

    @property
    def size(self) -> int:
        return len(self.rows)

    def enclose(self) -> arb_mat:
        """Balls around the matrix, at the working precision."""
        if self.exact is not None:
            return arb_mat(self.exact)
        balls = arb_mat([list(map(enclose_entry, row)) for row in self.rows])
        return (balls + balls.transpose()) / 2 if self.averaged else balls

    def has_zero_row(self, i: int) -> bool:
        entries = (*self.rows[i], *(row[i] for row in self.rows))
        return all(isinstance(entry, fmpq) and not entry for entry in entries)


class Pencil(NamedTuple):
    """B is None for the identity. With 2 `copies`, each matrix P + iQ stands as [[P, -Q], [Q, P]],
    which has each eigenvalue twice."""

    a: SymmetricMatrix | SparseMatrix
    b: SymmetricMatrix | SparseMatrix | None
    copies: int

    @property
    def size(self) -> int:
        return self.a.size

    def obstacles_to_certificate(self, finite: int) -> tuple[str, ...]:
        """What rules out a certificate, if the user's pencil has this many `finite` eigenvalues."""
        order = self.size // self.copies
        causes = {
            f"its order {order} is past the limit of {MAX_SIZE}": order > MAX_SIZE,
            "it is complex": self.copies > 1,
            "A has balls or irrational entries": _is_inexact(self.a),
            "B has balls or irrational entries": _is_inexact(self.b),
            "B is singular": finite < order,
        }
        return tuple(cause for cause, applies in causes.items() if applies)

    def exact_rows(self) -> tuple[Rows, Rows | None]:
        """The entries of a real rational pencil."""
        given = [x for x in (self.a, self.b) if x is not None]
        exact = [x.exact if isinstance(x, SymmetricMatrix) else x for x in given]
        a, *b = map(rows_of_fractions, exact)
        return a, b[0] if b else None


def pencil_size(a: Any, b: Any) -> int:
    """The order, found without reading any entry."""
    size = square_size(a, "A")
    if b is not None and (other := square_size(b, "B")) != size:
        raise InputError(f"A is {size} x {size}, but B is {other} x {other}; they must match")
    require_same_order(labels_of(a), labels_of(b))
    return size


def require_confirmed(*given: tuple[Any, Unknowns]) -> None:
    """Matrices from files must agree, and a guess needs one of its order that is no guess."""
    sure = {square_size(matrix, "a matrix") for matrix, unknowns in given if not unknowns.doubt}
    for matrix, unknowns in given:
        if square_size(matrix, "a matrix") not in sure:
            raise InputError(unknowns.doubt)
    require_same_order(given[0][1].labels, given[-1][1].labels)


class RealForms(NamedTuple):
    """A and, if it is given, B: all sparse or all dense, and not yet known to be symmetric."""

    matrices: list[Part]
    are_complex: list[bool]

    @property
    def copies(self) -> int:
        return 1 + any(self.are_complex)

    def restricted(self, unknowns: np.ndarray) -> RealForms:
        """On these of the user's unknowns, which ascend."""
        first = self.matrices[0]
        order = (first.size if isinstance(first, SparseMatrix) else len(first)) // self.copies
        kept = np.concatenate([unknowns + order * copy for copy in range(self.copies)])
        matrices = [
            x.restricted(kept)
            if isinstance(x, SparseMatrix)
            else [[x[i][j] for j in kept.tolist()] for i in kept.tolist()]
            for x in self.matrices
        ]
        return self._replace(matrices=matrices)


def read_real_forms(a: Any, b: Any, prefers_sparse: bool) -> RealForms:
    size, given = pencil_size(a, b), {"A": a} if b is None else {"A": a, "B": b}
    parts = [read_parts(matrix, name, size) for name, matrix in given.items()]
    copies, are_complex = max(map(len, parts)), [len(own) > 1 for own in parts]
    if prefers_sparse or copies * size > MAX_SIZE:
        sparse = [list(map(sparse_if_rational, own)) for own in parts]
        if all(isinstance(part, SparseMatrix) for own in sparse for part in own):
            return RealForms([_sparse_real_form(own, copies) for own in sparse], are_complex)
    if copies * size > MAX_SIZE:
        raise InputError(
            f"the order {size} is past the limit of {MAX_SIZE // copies} for "
            f"{'complex ' * (copies - 1)}matrices with balls, irrational entries or a long common "
            "denominator"
        )
    return RealForms([_dense_real_form(own, copies) for own in parts], are_complex)


def symmetric_pencil(forms: RealForms, unknowns: Sequence[int], symmetrize: bool) -> Pencil:
    """The pencil, which must be Hermitian unless its Hermitian part is asked for."""
    is_sparse = isinstance(forms.matrices[0], SparseMatrix)
    symmetric = _symmetric_sparse if is_sparse else _symmetric_dense
    left, *right = (
        symmetric(matrix, Subject(name, unknowns, is_complex), symmetrize)
        for name, matrix, is_complex in zip("AB", *forms, strict=False)
    )
    return Pencil(left, right[0] if right else None, forms.copies)


def as_dense(matrix: SymmetricMatrix | SparseMatrix) -> SymmetricMatrix:
    if isinstance(matrix, SparseMatrix):
        return SymmetricMatrix.of_rationals(matrix.to_dense())
    return matrix


def rows_of_fractions(matrix: fmpq_mat | SparseMatrix) -> Rows:
    zero = Fraction(0)
    if not isinstance(matrix, SparseMatrix):
        return tuple(tuple(to_fraction(x) if x else zero for x in row) for row in matrix.tolist())
    rows = [[zero] * matrix.size for _ in range(matrix.size)]
    for i, j, numerator in matrix.triplets():
        rows[i][j] = rows[j][i] if j < i else Fraction(numerator, matrix.denominator)
    return tuple(map(tuple, rows))


def _is_inexact(matrix: SymmetricMatrix | SparseMatrix | None) -> bool:
    return isinstance(matrix, SymmetricMatrix) and matrix.exact is None


def _sparse_real_form(parts: list[Any], copies: int) -> SparseMatrix:
    real, *imaginary = parts
    if copies == 1:
        return real
    form = _in_blocks(real, [0, 1], [1, 1])
    return form.plus(_in_blocks(imaginary[0], [1, 0], [-1, 1])) if imaginary else form


def _in_blocks(part: SparseMatrix, columns: list[int], signs: list[int]) -> SparseMatrix:
    """The 2 × 2 block matrix with signs[k] · part in row k and column columns[k]."""
    return SparseMatrix.from_integers(
        2 * part.size,
        np.concatenate([part.rows, part.rows + part.size]),
        np.concatenate([part.columns + k * part.size for k in columns]),
        np.concatenate([part.numerators * sign for sign in signs]),
        part.denominator,
    )


def _dense_real_form(parts: list[Part], copies: int) -> list[list[Entry]]:
    real, *imaginary = (x.to_dense().tolist() if isinstance(x, SparseMatrix) else x for x in parts)
    if copies == 1:
        return real
    zeros = [[fmpq(0)] * len(real)] * len(real)
    rows = list(zip(real, imaginary[0] if imaginary else zeros, strict=True))
    return [p + list(map(_negative, q)) for p, q in rows] + [q + p for p, q in rows]


def _negative(entry: Entry) -> Entry:
    return entry.neg(exact=True) if isinstance(entry, arb) else -entry


def _symmetric_sparse(matrix: Any, subject: Subject, symmetrize: bool) -> SparseMatrix:
    if symmetrize:
        return matrix.plus(matrix.transposed()).times(Fraction(1, 2))
    require_symmetric_sparse(matrix, subject)
    return matrix


def _symmetric_dense(matrix: Any, subject: Subject, symmetrize: bool) -> SymmetricMatrix:
    exact = fmpq_mat(matrix) if is_rational(matrix) else None
    if exact is not None and symmetrize:
        return SymmetricMatrix.of_rationals((exact + exact.transpose()) / 2)
    if not symmetrize and (exact is None or exact != exact.transpose()):
        require_symmetric_rows(matrix, subject)
    return SymmetricMatrix(matrix, exact, symmetrize)
