"""Eigenvalues of A x = λ B x, to N correctly rounded digits and with their indices proven."""

import math
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.lists import Span
from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.arithmetic.shown import Shown, View, read_view
from exactsat.errors import InputError, Undecided
from exactsat.linalg.pencils.matrix import Rows, pencil_size
from exactsat.linalg.pencils.posed import Changes, Posed
from exactsat.linalg.pencils.request import (
    Request,
    list_indices,
    read_index,
    read_request,
    read_spans,
)
from exactsat.linalg.pencils.spectrum import Digits, SideOf, restated
from exactsat.linalg.pencils.vectors import Vector
from exactsat.messages import remark, track

MAX_VECTOR_ENTRIES = 2 * 10**8

_NEARBY = 8  # Wanted indices this close together are sought together.


class _Default(int):
    """A default that can be told from the same number given by the user."""


_LARGEST = _Default(-1)


@dataclass(frozen=True, repr=False)
class Eigenvalue(Enclosure):
    """lower <= λ <= upper for number `index` of the `size` finite eigenvalues, with multiplicity.

    Index 1 is the smallest and -1 the largest. `pencil` has the rows of A and of B (None for the
    identity) if they are rational and real, B is definite and the order is at most 2000. If asked
    for, `vector` is a float eigenvector, and `vector_error` bounds the sine of its angle to the
    eigenspace of its cluster. With `drop` or `deflate`, `dropped` has the removed unknowns.
    """

    __module__ = "exactsat"

    index: int
    size: int
    pencil: tuple[Rows, Rows | None] | None = field(default=None, hash=False)
    vector: Any = field(default=None, compare=False)
    vector_error: Fraction | None = field(default=None, compare=False)
    _obstacles: tuple[str, ...] = field(default=(), compare=False)  # Why `pencil` is None.
    dropped: tuple[int, ...] | None = None

    def __repr__(self) -> str:
        return f"<eigenvalue {self.index} of {self.size} = {self}>"

    def _latex_name(self) -> str:
        return rf"\lambda_{{{self.index % (self.size + 1)}}}"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of `exactsat eig`."""
        fields = {"index": self.index} | super().to_dict()
        if self.vector_error is not None:
            fields["vector_error"] = decimal_text(
                round_significant(self.vector_error, 2, math.ceil)
            )
        return fields | ({} if self.dropped is None else {"dropped": list(self.dropped)})


def eig(
    a: Any,
    b: Any = None,
    *,
    index: int | str = _LARGEST,
    digits: int | str = 30,
    symmetrize: bool = False,
    max_bits: int | str | None = None,
    round: str = "nearest",
    drop: Any = None,
    deflate: Any = None,
    after: Any = None,
) -> Eigenvalue:
    """Eigenvalue number `index` of A x = λ B x, for Hermitian A and positive semidefinite B.

    The matrices come from numpy, scipy.sparse, sympy, mpmath or flint, or are lists of rows.
    With balls for entries, the result holds for every Hermitian pencil in them. `symmetrize`
    replaces each matrix M by (M + Mᴴ)/2. Raises InputError for bad matrices, and Undecided if
    `max_bits` bits do not settle the digits. With `round` "up" or "down", they keep to that side.

    `drop` removes unknowns, counted from 1, from both matrices; "auto" takes those that a code has
    fixed. `deflate` removes one for each vector on which both vanish to within that tolerance.
    The index is -1, the largest, by default. With `after` it counts from the first eigenvalue above
    that number, and is 1 by default.

    >>> print(eig([[2, 1], [1, 3]], index=1, digits=12))
    1.38196601125
    """
    index = default_index(after) if index is _LARGEST else index
    request, number = read_request(digits, max_bits), read_index(index, pencil_size(a, b))
    changes, spans = Changes(symmetrize, drop, deflate), [Span(number, number)]
    try:
        return _eigenvalues(a, b, spans, after, request, changes, False, round)[0]
    except Undecided as undecided:
        best = undecided.best[0] if undecided.best and undecided.best[0].upper < math.inf else None
        raise restated(undecided, best) from None


def eigs(
    a: Any,
    b: Any = None,
    *,
    indices: Any,
    digits: int | str = 30,
    vectors: bool = False,
    symmetrize: bool = False,
    max_bits: int | str | None = None,
    round: str = "nearest",
    drop: Any = None,
    deflate: Any = None,
    after: Any = None,
) -> list[Eigenvalue]:
    """As `eig`, for each of the `indices`: a list, a range, or text such as "1-6,-1".

    With `vectors`, each result has a `vector` and its `vector_error`; the vectors are about
    B-orthonormal. Undecided carries the list of all results, decided or not.

    >>> [str(x) for x in eigs([[1, -1], [-1, 1]], indices="1-2", digits=3)]
    ['0', '2.00']
    """
    request, spans = read_request(digits, max_bits), read_spans(indices, pencil_size(a, b))
    changes = Changes(symmetrize, drop, deflate)
    return _eigenvalues(a, b, spans, after, request, changes, vectors, round)


def default_index(after: Any) -> int:
    return -1 if after is None else 1


def _eigenvalues(
    a: Any,
    b: Any,
    spans: list[Span],
    after: Any,
    request: Request,
    changes: Changes,
    vectors: bool,
    side: str,
) -> list[Eigenvalue]:
    view, size = read_view(side), pencil_size(a, b)
    threshold = None if after is None else read_rational(after, "after")
    request = request._replace(wanted=len(list_indices(spans, size)))
    if vectors and size * request.wanted > MAX_VECTOR_ENTRIES:
        raise InputError(f"the vectors are past the limit of {MAX_VECTOR_ENTRIES:.0e} entries")
    posed = Posed(a, b, changes, request)
    for end in (end for span in spans for end in span[:2]):
        read_index(end, len(posed.kept))
    unknown = Eigenvalue(-math.inf, math.inf, request.digits, 1, size, dropped=posed.dropped)
    try:
        solver = posed.solver()
        skipped = 0 if threshold is None else solver.count_not_above(threshold)
    except Undecided as undecided:  # Even the places in the spectrum are unknown.
        listed = [replace(unknown, index=index) for index in list_indices(spans, size)]
        raise restated(undecided, listed if after is None else []) from None
    indices, count = list_indices(spans, solver.count, skipped), solver.count
    obstacles = posed.pencil.obstacles_to_certificate(count)
    rows = None if obstacles else posed.pencil.exact_rows()
    unknown = replace(unknown, size=count, pencil=rows, _obstacles=obstacles)

    ascending = sorted({index % (count + 1) for index in indices})
    results: dict[int, Eigenvalue] = {}
    with_vector, failures = [], []
    for index, ahead in zip(track(ascending, "eigenvalues"), _runs_ahead(ascending), strict=True):
        bounds: tuple[Any, Any] = (-math.inf, math.inf)
        try:
            bounds = solver.enclose(index, Digits(request.digits), ahead)
        except Undecided as undecided:
            bounds = undecided.best or bounds
            failures.append((f"eigenvalue {index}: " * (len(indices) > 1), undecided))
        results[index] = replace(unknown, lower=bounds[0], upper=bounds[1], index=index)
        if vectors and bounds[1] < math.inf:
            try:
                solver.vector(index)
                with_vector.append(index)
            except Undecided as undecided:
                failures.append((f"eigenvalue {index}: ", undecided))
    # Only once all clusters are known does each have one orthonormal basis.
    found = {index: solver.vector(index) for index in with_vector}
    for index, vector in found.items():
        entries = posed.expanded(vector.entries)
        results[index] = replace(results[index], vector=entries, vector_error=vector.error)
    _remark_on_vectors(found)
    if after is not None:
        posed.hints.remark_if_in_kernel(results[ascending[0]].upper)
    name = "this eigenvalue" if len(results) == 1 else "eigenvalue {}"
    posed.hints.remark_on_rounding({name.format(k): x.upper for k, x in results.items()})
    listed = [replace(results[index % (count + 1)], index=index) for index in indices]
    if failures:
        others = f" (and {len(failures) - 1} more)" * (len(failures) > 1)
        subject, first = failures[0]
        raise restated(first, listed, f"{subject}{first}{others}")
    return listed if view.is_plain else [_shown(x, view, solver) for x in listed]


def _shown(result: Eigenvalue, view: View, solver: Any) -> Any:
    """Rounded to a side, which may need a comparison with the one number that it could equal."""
    shown = Shown.of(result, result.digits, view)
    if not shown.is_settled:
        with suppress(Undecided):
            index = result.index % (solver.count + 1)
            lower, upper = solver.enclose(index, SideOf(shown.tie()))
            return replace(shown, lower=max(lower, shown.lower), upper=min(upper, shown.upper))
    return shown


def _runs_ahead(ascending: list[int]) -> list[int]:
    """For each index, how far the wanted ones go on above it without a long break."""
    ends = [k for k, after in zip(ascending, ascending[1:], strict=False) if after - k > _NEARBY]
    ends.append(ascending[-1])
    return [ends[bisect_right(ends, index - 1)] - index for index in ascending]


def _remark_on_vectors(vectors: dict[int, Vector]) -> None:
    if shifts := sorted({x.shift for x in vectors.values() if x.shift is not None}):
        powers = (f"2^{c.numerator.bit_length() - c.denominator.bit_length()}" for c in shifts)
        remark(f"the angles are measured in A + cB, with c = {' or '.join(powers)}, and not in B")
    if shared := [str(index) for index, vector in vectors.items() if vector.dimension > 1]:
        listed = ", ".join(shared[:12]) + ", ..." * (len(shared) > 12)
        remark(
            f"at index {listed}, the eigenvalue is multiple or nearly so; the angle is that to the "
            "eigenspace of its whole cluster"
        )
