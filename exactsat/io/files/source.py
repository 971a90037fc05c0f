"""Where in an input something stands, for messages."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from exactsat.errors import InputError


class Source(NamedTuple):
    """What messages call the input, and its parts. Part 0 stands for the whole."""

    name: str
    unit: str = "line"

    def place(self, line: int) -> str:
        return f"{self.name}, {self.unit} {line}" if line else self.name

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    @contextmanager
    def at(self, line: int) -> Iterator[None]:
        """Say where an InputError of the block comes from."""
        try:
            yield
        except InputError as error:
            raise type(error)(f"{self.place(line)}: {error}") from None


class Lines:
    r"""Finds the line of a position in a text, by counting on from the last one asked for.

    >>> list(map(Lines("a\nb\nc").at, [4, 1, 2]))
    [3, 1, 2]
    """

    def __init__(self, text: str) -> None:
        self._text, self._position, self._line = text, 0, 1

    def at(self, position: int) -> int:
        breaks = self._text.count("\n", *sorted((self._position, position)))
        self._line += breaks if position > self._position else -breaks
        self._position = position
        return self._line
