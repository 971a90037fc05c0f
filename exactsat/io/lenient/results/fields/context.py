"""The fields that come from outside the rows and headings: from notes, options and defaults."""

import re

from exactsat.errors import listed
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.facts import Fact
from exactsat.io.lenient.results.fields.columns import Column, has_named_problems
from exactsat.io.lenient.results.fields.guesses import fields_of
from exactsat.io.lenient.results.fields.notes import Notes
from exactsat.io.lenient.results.grid import Grid, NoResults, UnnamedColumns
from exactsat.io.lenient.results.hints import FLAGS, Hints

DEFAULT_R = "2q"

_SHAPE_WORDS = re.compile(r"(?i)aspect|rectang|stretched")
_SCOPE = " (for another quantity than the coefficients of `certify`, give --of)"
_ADVICE = {
    "problem": "add --problem NAME",
    "p": "rename the column of p, or name it with --columns",
    "q": "add -q RULE, such as -q 2p",
}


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
        labelled = {name for name in words.CELL_FIELDS if self._notes.labels(name)}
        return labelled | {fact.field for fact in self._stated + self._options}

    def complete(self, in_table: set[str]) -> list[str]:
        """Find each field that the table lacks, and say where. NoResults if one is nowhere."""
        known = in_table | {fact.field for fact in self._stated}
        given = {fact.field: fact.text for fact in self._options}
        remarks, missing = [], []
        for name in (name for name in words.CELL_FIELDS if name not in known):
            if labels := self._notes.labels(name):
                self._notes.require_labels_above(name)
                self._labelled.append(name)
                values = listed(label.text for label in labels if label.text)
                remarks.append(self._taken(f"{name} = {values}", [label.line for label in labels]))
            elif name in given:
                remarks += self._overruled(name, given[name])
            elif mention := self._notes.mention(name):
                self._stated.append(Fact(name, mention.text))
                remarks.append(self._taken(f"{name} = {mention.text}", [mention.line]))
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
        line = next((note.line for note in notes if _SHAPE_WORDS.search(note.text)), None)
        if line is None:
            return []
        return [
            f"{self._grid.source.place(line)} speaks of the shape, but the values are checked on "
            "the square; --aspect sets another"
        ]

    def _overruled(self, name: str, option: str) -> list[str]:
        """Prose may speak of other tables too, so an option wins over it, but not in silence."""
        return [
            f"{FLAGS[name]} {option} is used, though {self._grid.source.place(line)} "
            f"mentions {name} = {text}"
            for key, (line, text) in self._notes.mentions(name).items()
            if key != "".join(option.split())
        ]

    def _taken(self, what: str, lines: list[int]) -> str:
        source = self._grid.source
        where = f"{source.unit} {listed(lines)}" if any(lines) else f"the name in {source.name}"
        return f"{what} is taken from {where}"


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
