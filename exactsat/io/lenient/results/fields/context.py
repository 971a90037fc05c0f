"""The cell of an entry: its row and headings, completed by notes, options and defaults."""

import re
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from exactsat.arithmetic.arguments import read_rational
from exactsat.arithmetic.exact import read_number
from exactsat.errors import InputError, listed, quoted
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.fields.columns import Column, has_named_problems
from exactsat.io.lenient.results.fields.guesses import fields_of
from exactsat.io.lenient.results.fields.notes import Notes
from exactsat.io.lenient.results.grid import Grid, NoResults, Note, UnnamedColumns
from exactsat.io.lenient.results.hints import FLAGS, Hints
from exactsat.saturation.cell import Cell, read_cell

DEFAULT_R = "2q"

_SHAPE_WORDS = re.compile(r"(?i)aspect|rectang|stretched")
_SCOPE = " (for another quantity than the coefficients of `certify`, give --of)"
_ADVICE = {
    "problem": "add --problem NAME",
    "p": "rename the column of p, or name it with --columns",
    "q": "add -q RULE, such as -q 2p",
}


class Fact(NamedTuple):
    """One statement about a field. `option` is the one that made it, if the table did not."""

    field: str
    text: str
    option: str = ""

    def __str__(self) -> str:
        return f"{self.option or self.field + ' ='} {self.text}"


class Context:
    """What holds for all rows of one table."""

    def __init__(self, grid: Grid, notes: Notes, hints: Hints, columns: list[Column]) -> None:
        self._grid, self._notes = grid, notes
        shared = _shared_fields(grid.shared, columns)
        self._stated = [Fact(field, text) for field, _, text in shared if text]
        used = {name for _, name, _ in shared}
        self.unused_names = [name for name, _ in grid.shared if name not in used]
        if notes.aspect:
            self._stated.append(Fact("aspect", notes.aspect))
        self._options = [Fact(name, text, FLAGS[name]) for name, text in hints.fields.items()]
        self._labelled: list[str] = []

    def sure_fields(self) -> set[str]:
        """The fields that are given by more than a mention in prose."""
        labelled = {name for name in words.CELL_FIELDS if self._notes.labels[name]}
        return labelled | {fact.field for fact in self._stated + self._options}

    def complete(self, in_table: set[str]) -> list[str]:
        """Find each field that the table lacks, and say where. NoResults if one is nowhere."""
        known = in_table | {fact.field for fact in self._stated}
        given = {fact.field: fact.text for fact in self._options}
        remarks, missing = [], []
        for name in (name for name in words.CELL_FIELDS if name not in known):
            if labels := self._notes.labels[name]:
                self._notes.require_labels_above(name)
                self._labelled.append(name)
                remarks.append(self._taken(name, labels))
            elif name in given:
                remarks += self._overruled(name, given[name])
            elif mention := self._notes.mention(name):
                self._stated.append(Fact(name, mention.text))
                remarks.append(self._taken(name, [mention]))
            elif name in _ADVICE:
                missing.append(name)
            elif name == "r":
                self._stated.append(Fact("r", DEFAULT_R))
                remarks.append(f"r is not given, so it is taken as {DEFAULT_R}; -r sets another")
            elif name == "aspect":
                remarks += self._doubts_about_the_square()
        if missing:
            advice = "; ".join(_ADVICE[name] for name in missing)
            scope = _SCOPE if "problem" in missing else ""
            refusal = UnnamedColumns if "p" in missing else NoResults
            raise refusal(f"no field called {' or '.join(missing)}{scope}; {advice}")
        return remarks

    def facts(self, stated: list[tuple[str, str]], line: int) -> list[Fact]:
        """All that is said about one entry, starting with what its row and column state."""
        facts = [Fact(name, self._notes.spelled_out(text)) for name, text in stated]
        is_named = any(name == "problem" and words.problem_of(text) for name, text in stated)
        for name in self._labelled:
            if name == "dirichlet" and is_named:
                continue  # The name already gives the edges.
            if text := self._notes.label_at(name, line):
                facts.append(Fact(name, text))
        return facts + self._stated + self._options

    def _doubts_about_the_square(self) -> list[str]:
        notes = [*self._notes.notes, *reversed(self._grid.prose)]
        lines = (note.line for note in notes if _SHAPE_WORDS.search(note.text))
        return [
            f"{self._grid.source.place(line)} speaks of the shape, but the values are checked on "
            "the square; --aspect sets another"
            for line in islice(lines, 1)
        ]

    def _overruled(self, name: str, option: str) -> list[str]:
        """Prose may speak of other tables too, so an option wins over it, but not in silence."""
        return [
            f"{FLAGS[name]} {option} is used, though {self._grid.source.place(note.line)} "
            f"mentions {name} = {note.text}"
            for key, note in self._notes.mentions(name).items()
            if key != "".join(option.split())
        ]

    def _taken(self, name: str, notes: list[Note]) -> str:
        source, lines = self._grid.source, [note.line for note in notes]
        where = f"{source.unit} {listed(lines)}" if any(lines) else f"the name in {source.name}"
        return f"{name} = {listed(note.text for note in notes if note.text)} is taken from {where}"


def _shared_fields(
    pairs: list[tuple[str, str]], columns: list[Column]
) -> list[tuple[str, str, str]]:
    """Field, name and text of the pairs that count. A synonym only supplies what is lacking."""
    given = fields_of(columns) | {words.exact_name(name) for name, _ in pairs}
    is_named = has_named_problems(columns)
    return [
        (field, name, text)
        for name, text in pairs
        if (field := words.field_of(name) or "") in words.CELL_FIELDS
        if field == words.exact_name(name) or field not in given
        if not words.is_false_friend(name, [text], is_named)
    ]


def cell_of(facts: list[Fact]) -> Cell:
    """The cell that the first fact on each field gives. InputError if a later one disagrees."""
    first: dict[str, Fact] = {}
    for fact in facts:
        first.setdefault(fact.field, fact)
    fields = {name: fact.text for name, fact in first.items()}
    cell = _read_cell(fields)
    for fact in facts:
        if fact.text != fields[fact.field] and not _agrees(fact, fields, cell):
            advice = "; leave the option out" if fact.option else ""
            raise InputError(f"{fact} contradicts {first[fact.field]} in the table{advice}")
    return cell


def _agrees(fact: Fact, fields: dict[str, str], cell: Cell) -> bool:
    if fact.field == "problem" and fact.text.upper() not in ("A", "B"):
        fields = fields | {"dirichlet": ""}
    try:
        return _read_cell(fields | {fact.field: fact.text}) == cell
    except InputError:
        return False


def _read_cell(fields: dict[str, str]) -> Cell:
    if not (problem := fields.get("problem")):
        raise InputError("the problem is empty; give it in every row")
    degrees = {name: fields.get(name, "") for name in "pqr"}
    if degrees["p"].endswith(".000") and degrees["q"].endswith(".000"):  # Three decimals, then.
        degrees = {name: text.removesuffix(".000") for name, text in degrees.items()}
    p, q, r = (_degree(text, name) for name, text in degrees.items())
    aspect, edges = _aspect(fields.get("aspect", "1")), fields.get("dirichlet") or None
    return read_cell(words.problem_of(problem) or problem, p, q, r, aspect, edges)


def _aspect(text: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"the comma in the aspect {text} is ambiguous; use a point or drop it")
    text = text.replace(",", ".").removeprefix("(").removesuffix(")")
    if ":" not in text:
        return text
    width, _, height = text.partition(":")
    if not (divisor := read_rational(height, "the height")):
        raise InputError(f"the aspect {text} has a height of zero")
    return str(read_rational(width, "the width") / divisor)


def _degree(text: str, name: str) -> str:
    """Data frames write the degree 16 as 16.0 or 1.6e+01. A rule passes through."""
    if not text:
        raise InputError(f"{name} is empty; give it in every row")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        raise InputError(f"{name} = {text} is ambiguous; write it without a separator")
    try:
        value = read_number(text, name, decimal_comma=True).value
    except InputError:
        return re.sub(r"(?<=[pq])(?=[a-z])", " ", text)  # In print, pq is a product.
    if not isinstance(value, Fraction):
        return str(value)
    if value.denominator != 1 or abs(value) > 10**30:
        raise InputError(f"{name} must be a degree, not {quoted(text)}")
    return str(value)
