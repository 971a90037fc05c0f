"""The ways in which a request can end without an answer."""

from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """The input is malformed or past a stated limit. The message names the cause."""


class WorkStopped(InputError):
    """The workers cannot go on. The results that came before are sound."""


class Undecided(ArithmeticError):
    """A cap was reached first. `best` holds what was proven until then, or None."""

    def __init__(self, message: str, best: Any = None) -> None:
        super().__init__(message)
        self.best = best


class TooFewBits(ArithmeticError):
    """A proof did not go through at this precision. Nothing follows about the claim."""


def quoted(value: object) -> str:
    """A user's value as a message shows it: on one line, and short."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of more than 38 digits"
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print very long integers.
        return "a very long number"
    text = " ".join(text.split())
    return text if len(text) <= 60 else text[:57] + "..."


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few distinct items, for a message.

    >>> listed("abcd", most=2)
    'a, b and 2 more'
    """
    texts = [str(item)[:100] for item in dict.fromkeys(items)]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def counted(count: int, noun: str) -> str:
    """As in "1 digit" and "2 digits"."""
    return f"{count} {noun}{'s' * (count != 1)}"
