"""Whether every eigenvalue exceeds a bound, as stability and coercivity ask."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.errors import InputError, Undecided
from exactsat.linalg.pencils.posed import Changes, Posed
from exactsat.linalg.pencils.request import read_request
from exactsat.linalg.pencils.spectrum import restated

_FIRST_DIGITS = 15  # They only set where the ladder of precisions starts.


@dataclass(frozen=True)
class Above:
    """Whether every finite eigenvalue exceeds `above`. None stands for undecided."""

    above: Fraction
    holds: bool | None
    count_not_above: int | None
    dropped: tuple[int, ...] | None = None

    def __bool__(self) -> bool:
        return bool(self.holds)

    def __str__(self) -> str:
        bound, count = exact_text(self.above), self.count_not_above
        if self.holds is not False:
            verdict = "proven:" if self.holds else "undecided: whether"
            return f"{verdict} every eigenvalue exceeds {bound}"
        subject = "1 eigenvalue is" if count == 1 else f"{count or 'some'} eigenvalues are"
        return f"refuted: {subject} at most {bound}"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of `exactsat eig --above`."""
        verdict = {"holds": self.holds, "count_not_above": self.count_not_above}
        removed = {} if self.dropped is None else {"dropped": list(self.dropped)}
        return {"above": exact_text(self.above), **verdict, **removed}


def eigs_above(
    a: Any,
    b: Any = None,
    *,
    above: Any,
    symmetrize: bool = False,
    max_bits: int | str | None = None,
    drop: Any = None,
    deflate: Any = None,
) -> Above:
    """Prove or refute that every eigenvalue of the pencil of `eig` exceeds `above`, or Undecided.

    A float bound means the decimal that it prints as.

    >>> print(eigs_above([[2, 1], [1, 2]], above=1))
    refuted: 1 eigenvalue is at most 1
    """
    if isinstance(above, Enclosure):
        raise InputError("the bound must be one number; give the enclosure's .lower or .upper")
    request, bound = read_request(_FIRST_DIGITS, max_bits), read_rational(above, "the bound")
    posed = Posed(a, b, Changes(symmetrize, drop, deflate), request)
    try:
        count = posed.solver().count_not_above(bound)
    except Undecided as undecided:
        least = undecided.best[0] if undecided.best else 0
        if not least:
            question = f"whether every eigenvalue exceeds {exact_text(bound)} is undecided"
            unknown = Above(bound, None, None, posed.dropped)
            raise restated(undecided, unknown, f"{question}: {undecided}") from None
        return Above(bound, False, None, posed.dropped)
    posed.hints.remark_on_rounding({"the eigenvalue nearest the bound": bound})
    return Above(bound, count == 0, count, posed.dropped)
