"""A banded grid of finished entries, which knows nothing of what they mean.

`plain.py` and `latex.py` lay it out. Neither rounds a number or drops a digit.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from exactsat.arithmetic.rounding import latex_number
from exactsat.io.files.spelling import spelled


class Latex(str):
    """A caption, heading or cell that is LaTeX source, and is not escaped. All else stays text."""

    __module__ = "exactsat"


class Label(NamedTuple):
    """The same words twice. `latex` is trusted source in text mode, or escaped text."""

    text: str
    latex: str

    @classmethod
    def plain(cls, words: str) -> "Label":
        """Our own words, which need no escaping."""
        return cls(words, words)

    @classmethod
    def formula(cls, source: str) -> "Label":
        return cls(source, f"${source}$")

    @classmethod
    def number(cls, text: str) -> "Label":
        """A decimal string, "inf", or "" for a blank."""
        return cls(text, text and f"${latex_number(text)}$")


BLANK = Label("", "")

# A decimal string, "inf", "" for a blank, the two ends of an interval, or words.
Entry = str | tuple[str, str] | Label


class Heading(NamedTuple):
    """Neighbouring columns with the same `band` share one label above their titles."""

    title: Label
    band: Label = BLANK
    subtitle: Label = BLANK


class Line(NamedTuple):
    stubs: tuple[Label, ...]
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Sheet:
    """Each line has a stub for each of `stub_titles` (one or more), and an entry for each heading.

    Stubs and headings are a few words long. Anything longer belongs in the notes. With
    `caption_is_needed`, the entries would be misread without the caption, so a user's own caption
    moves it to the notes. With `lines_form_bands`, the first stub names a band of neighbouring
    lines, and LaTeX prints it once; otherwise it is data.
    """

    caption: Label
    stub_titles: tuple[Label, ...]
    headings: tuple[Heading, ...]
    lines: tuple[Line, ...]
    notes: tuple[Label, ...] = ()
    caption_is_needed: bool = False
    lines_form_bands: bool = False
    infinity: str = "∞"

    def spelled_for(self, encoding: str) -> "Sheet":
        """The same sheet, with its text in characters that the encoding has."""

        def respelled(labels: Sequence[Label]) -> tuple[Label, ...]:
            return tuple(Label(spelled(text, encoding), latex) for text, latex in labels)

        def entry(given: Entry) -> Entry:
            return respelled([given])[0] if isinstance(given, Label) else given

        return replace(
            self,
            caption=respelled([self.caption])[0],
            stub_titles=respelled(self.stub_titles),
            headings=tuple(Heading(*respelled(heading)) for heading in self.headings),
            lines=tuple(
                Line(respelled(stubs), tuple(map(entry, entries))) for stubs, entries in self.lines
            ),
            notes=respelled(self.notes),
            infinity=spelled(self.infinity, encoding),
        )

    def column(self, index: int) -> list[Entry]:
        return [line.entries[index] for line in self.lines]

    def bands(self, columns: Sequence[int]) -> list[tuple[Label, list[int]]]:
        """The runs of `columns` that share a band."""
        runs = groupby(columns, lambda index: self.headings[index].band)
        return [(band, list(run)) for band, run in runs]

    def split(self, fits: Callable[[list[int]], bool]) -> list[list[int]]:
        """All the columns, in parts that fit or have one column. Bands stay whole if they can."""
        parts: list[list[int]] = []
        for _, band in self.bands(range(len(self.headings))):
            for run in _even_runs(band, fits):
                if parts and fits(parts[-1] + run):
                    parts[-1] += run
                else:
                    parts.append(run)
        return parts


def _even_runs(columns: list[int], fits: Callable[[list[int]], bool]) -> list[list[int]]:
    def runs(longest: int) -> list[list[int]]:
        found = [columns[:1]]
        for index in columns[1:]:
            if len(found[-1]) < longest and fits([*found[-1], index]):
                found[-1].append(index)
            else:
                found.append([index])
        return found

    greedy = runs(len(columns))
    even = runs(math.ceil(len(columns) / len(greedy)))
    return even if len(even) == len(greedy) else greedy


def split_at_point(entry: Entry) -> tuple[str, str] | None:
    """A finite number's whole part and the rest. None for any other entry.

    >>> split_at_point("12.3"), split_at_point("2e+3"), split_at_point("inf")
    (('12', '.3'), ('2', 'e+3'), None)
    """
    if not isinstance(entry, str) or entry in ("", "inf", "-inf"):
        return None
    rest = entry.lstrip("-0123456789")
    return entry.removesuffix(rest), rest
