"""A quantity is one real number that is defined exactly. A family is a class of them.

docs/how-to/families.md shows how to add one.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar, Literal, NamedTuple, Self, TypeVar

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, Undecided

Fields = dict[str, Any]


class Words(NamedTuple):
    """`heading` stands above a column of values, and `symbol`, in LaTeX, beside an axis."""

    heading: str
    symbol: str
    definition: str
    latex: str


class Parameter(NamedTuple):
    """Without a `default` it must be given, and with "" it may be left out.

    Lists of "numbers" take ranges, those of "rules" and "names" are split at commas, and "text" is
    not. A table without the names takes all `choices` if `all_by_default`. A "matrix" or "domain"
    comes from a file or an object, and `content` gives its digest and its form for workers.
    """

    kind: Literal["numbers", "rules", "names", "text", "matrix", "domain"]
    default: str | None = None
    choices: Callable[[], Sequence[str]] = tuple
    all_by_default: bool = False
    content: Callable[[Any], tuple[str, Any]] | None = None

    @property
    def is_number(self) -> bool:
        return self.kind in ("numbers", "rules")


@dataclass(frozen=True)
class Content:
    """A value too long to spell out. It is known by its digest, whatever the user calls it."""

    digest: str
    label: str = field(compare=False)
    value: Any = field(compare=False, repr=False)

    def fields(self, name: str) -> Fields:
        return {name: self.label, f"{name}_sha256": self.digest}


class Quantity(ABC):
    """Frozen, checked, hashable and cheap to pickle. Equal quantities are the same number."""

    name: ClassVar[str]
    words: ClassVar[Words]
    parameters: ClassVar[Mapping[str, Parameter]]
    least: ClassVar[Fraction | float] = -math.inf  # No member is smaller.
    digits_per_step: ClassVar[int] = 10  # By which an open question first raises the digits.

    @classmethod
    @abstractmethod
    def read(cls, **values: Any) -> Self:
        """The member with these parameters. InputError if there is none."""

    @abstractmethod
    def fields(self) -> Fields:
        """The JSON fields that name it."""

    @abstractmethod
    def approx_seconds(self, digits: int, is_local: bool = True) -> float:
        """InputError past a limit. This process's memory counts only if the work `is_local`."""

    @abstractmethod
    def enclose(self, digits: int) -> Enclosure:
        """With that many digits decided, or Undecided with the best enclosure."""

    def result(self, bounds: Enclosure, notes: Mapping[str, Any]) -> Enclosure:
        """What `enclose` gives, from the bounds and the `notes` that a store has kept."""
        return bounds

    def notes(self, result: Any) -> Fields:
        """What `result` needs besides the bounds."""
        return {}

    def exact_square(self) -> Fraction | None:
        """Its square, if it is not negative and that is proven rational: it settles every tie."""
        return None

    def proves_equal(self, value: Fraction, squared: bool = False) -> bool:
        """Whether it, or its square, is exactly the value. False proves nothing."""
        return value >= 0 and self.exact_square() == (value if squared else value * value)

    def key(self) -> Fields:
        """What names it in a store: content, never a path."""
        files = [name for name, parameter in self.parameters.items() if parameter.content]
        return {name: value for name, value in self.fields().items() if name not in files}

    def labels(self) -> dict[str, str]:
        """Each parameter that it has, as text that `read` takes back."""
        fields = self.fields()
        return {name: str(fields[name]) for name in self.parameters if name in fields}

    def __str__(self) -> str:
        labels = ", ".join(f"{name} = {text}" for name, text in self.labels().items())
        return f"{self.name} at {labels}"

    @classmethod
    def values_in(cls, record: Mapping[str, Any], caption: str) -> Fields:
        """The parameters that other commands' output states in its own way."""
        return {}

    def neighbours(self) -> Iterator[tuple[str, "Quantity"]]:
        """The members that a slip would compute in its place, each with the words for that slip."""
        labels = self.labels()
        for slip in self._slips():
            with suppress(InputError):
                other = self.read(**dict.fromkeys(self.parameters) | self._values() | slip)
                if changed := [
                    f"{k} = {x}" for k, x in other.labels().items() if x != labels.get(k)
                ]:
                    yield ", ".join(changed), other

    def _slips(self) -> Iterator[Fields]:
        """The likeliest first: a number that is off by one, or another of the names."""
        labels = self.labels()
        for name, parameter in reversed(list(self.parameters.items())):
            if parameter.is_number and labels.get(name, "inf") != "inf":
                yield from ({name: int(labels[name]) + step} for step in (1, -1))
            yield from ({name: choice} for choice in parameter.choices())

    def _values(self) -> Fields:
        """What `read` takes to give this member."""
        return self.labels()

    def first_digits(self, written: int) -> int:
        """How many to prove first, for a claim that has so many."""
        return max(written, 20)

    def shared_seconds(self, digits: int) -> float:
        """The part of `approx_seconds` that a process spends once for all such members."""
        return 0

    def rank(self, seconds: float) -> tuple[Any, ...]:
        """Its place in a sweep. With the longest first, no worker is left to finish alone."""
        return (-seconds,)

    def batch(self) -> Hashable:
        """Members with equal batches go to `enclose_batch` together."""
        return self

    @classmethod
    def enclose_batch(cls, members: Sequence[Self], digits: int) -> list[Enclosure]:
        """One that stays undecided has its best enclosure."""
        return [member._best_effort(digits) for member in members]

    def _best_effort(self, digits: int) -> Enclosure:
        try:
            return self.enclose(digits)
        except Undecided as undecided:
            if undecided.best is None:
                raise
            return undecided.best


Member = TypeVar("Member", bound=Quantity)
Prover = Callable[[list[Any], int], Mapping[Any, Any]]  # `prove_all`, with its options chosen.
