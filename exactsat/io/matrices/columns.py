"""Long lists of numbers in text, read a block of lines at a time and still exactly.

Each step has a quick route for regular text, and a careful one that names the faulty line.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from exactsat.errors import quoted
from exactsat.io.files.source import Source
from exactsat.io.matrices.entries import Entries
from exactsat.messages import track

_BLOCK_CHARACTERS = 2**19
_LINE_END = "\x01"
_DECIMALS = re.compile(
    rb"(?:[+-]?+(?:\d{1,200}+(?:\.\d{0,200}+)?+|\.\d{1,200}+)(?:e[+-]?+[0-3]?\d\d?+)?+ )*+"
)
_ONE_MARK = bytes.maketrans(b"EDd", b"eee")
_MARK_TO_SPACE = bytes.maketrans(b"e", b" ")


class Ratios(NamedTuple):
    """Rationals, not in lowest terms, as two object arrays of Python integers."""

    numerators: np.ndarray
    denominators: np.ndarray

    @classmethod
    def of_integers(cls, integers: np.ndarray) -> Ratios:
        return cls(integers.astype(object), np.ones(len(integers), object))

    @classmethod
    def joined(cls, pieces: Sequence[Ratios]) -> Ratios:
        empty = cls.of_integers(np.zeros(0, int))
        return cls(*map(np.concatenate, zip(empty, *pieces, strict=True)))


class Block(NamedTuple):
    """Entry k stands on `lines[k]`, and has the texts `column[k]` for each of the `columns`."""

    lines: np.ndarray
    columns: list[list[str]]


def split_blocks(
    text: str, first_line: int, wanted: Sequence[str], source: Source
) -> Iterator[Block]:
    """The lines that are not blank, each of which must have a word for each of `wanted`."""
    starts = range(0, len(text), _BLOCK_CHARACTERS)
    start, line = 0, first_line
    for least in track(starts, f"reading {source.name}") if len(starts) > 4 else starts:
        end = text.find("\n", least + _BLOCK_CHARACTERS) + 1 or len(text)
        piece = text[start:end]
        block = _split_regular(piece, line, len(wanted))
        yield block or _split_lines(piece, line, wanted, source, is_last=end == len(text))
        start, line = end, line + piece.count("\n")


def _split_regular(text: str, line: int, width: int) -> Block | None:
    if _LINE_END in text:
        return None
    text = text.rstrip() + "\n"
    count, words = text.count("\n"), text.replace("\n", f" {_LINE_END} ").split()
    *columns, ends = (words[k :: width + 1] for k in range(width + 1))
    if len(words) != count * (width + 1) or ends.count(_LINE_END) != count:
        return None
    return Block(np.arange(line, line + count), columns)


def _split_lines(
    text: str, first: int, wanted: Sequence[str], source: Source, *, is_last: bool
) -> Block:
    numbered = enumerate(map(str.split, text.split("\n")), first)
    rows = [(line, words) for line, words in numbered if words]
    for line, words in rows:
        if len(words) != len(wanted):
            is_cut = is_last and line == rows[-1][0] and len(words) < len(wanted)
            expected = " and ".join(filter(None, (", ".join(wanted[:-1]), wanted[-1])))
            raise source.error(
                line,
                f"expected {expected}, not {quoted(' '.join(words))}"
                + ("; the file seems truncated" if is_cut else ""),
            )
    columns = [[words[k] for _, words in rows] for k in range(len(wanted))]
    return Block(np.array([line for line, _ in rows], np.int64), columns)


def read_indices(texts: list[str], lines: np.ndarray, source: Source) -> np.ndarray:
    """Whole numbers, which may be written as floats. One that overflows is the largest int64."""
    text = " ".join(texts).encode()
    if text.translate(None, b"0123456789") == b" " * (len(texts) - 1) and texts:
        return np.fromstring(text, np.int64, sep=" ")
    numerators, denominators = read_values(texts, lines, Entries(source))
    for k in np.flatnonzero(numerators % denominators)[:1]:
        raise source.error(lines[k], f"the index {quoted(texts[k])} is not whole")
    largest = np.iinfo(np.int64).max
    return (numerators // denominators).clip(-largest, largest).astype(np.int64)


def read_values(texts: list[str], lines: np.ndarray, entries: Entries) -> Ratios:
    """The numbers that `entries.read` gives for these texts."""
    sample = texts[:1000]
    if 2 * len(set(sample)) < len(sample):  # As on a uniform mesh.
        places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
        if distinct := _read_decimals(list(places), entries):
            picks = np.fromiter(map(places.__getitem__, texts), np.int64, len(texts))
            return Ratios(distinct.numerators[picks], distinct.denominators[picks])
    elif values := _read_decimals(texts, entries):
        return values
    rationals = list(map(entries.read, texts, lines.tolist()))
    return Ratios(
        np.array([int(value.p) for value in rationals], object),
        np.array([int(value.q) for value in rationals], object),
    )


def _read_decimals(texts: list[str], entries: Entries) -> Ratios | None:
    """None unless all are plain decimals with exponents in about the range of floats."""
    text = (" ".join(texts) + " ").encode().translate(_ONE_MARK)
    if entries.decimal_comma:
        text = text.replace(b",", b".")
    if text.count(b" ") != len(texts) or not _DECIMALS.fullmatch(text):
        return None
    characters = np.frombuffer(text, np.uint8)
    ends, marks, points = (np.flatnonzero(characters == sign) for sign in b" e.")
    with_mark, with_point = np.searchsorted(ends, marks), np.searchsorted(ends, points)
    ends[with_mark] = marks
    powers = np.zeros(len(texts), np.int64)
    powers[with_point] = points + 1 - ends[with_point]
    if len(marks) or powers.any():
        entries.reading = "decimal"
    # Without its point, each text is an integer, and perhaps an exponent after that.
    integers = _read_integers(text.translate(_MARK_TO_SPACE, b"."))
    exponents = with_mark + np.arange(1, len(marks) + 1)
    powers[with_mark] += integers[exponents].astype(np.int64)
    figures = np.delete(integers, exponents).astype(object)
    tens = np.array([10**power for power in range(int(abs(powers).max()) + 1)], object)
    is_large = powers > 0
    figures[is_large] *= tens[powers[is_large]]
    return Ratios(figures, tens[(-powers).clip(0)])


def _read_integers(text: bytes) -> np.ndarray:
    """In int64 if they fit. numpy's parser shows an overflow by giving an end of that range."""
    integers, limits = np.fromstring(text, np.int64, sep=" "), np.iinfo(np.int64)
    if limits.min < integers.min() and integers.max() < limits.max:
        return integers
    return np.fromiter(map(int, text.split()), object, len(integers))
