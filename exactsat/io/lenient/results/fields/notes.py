"""What captions, titles and comments say about the cells of a table."""

import re
from bisect import bisect_right

from exactsat.errors import InputError, listed
from exactsat.io.check.claims import stated_view
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.grid import NoResults, Note
from exactsat.io.lenient.results.hints import OPTIONS

# The sentences that `table` writes below or above its entries.
OWN_STATEMENT = re.compile(r"Saturation\s+coefficients\s+S\(p,\s*q,\s*r\)\s+on\s+(the|a)\s")
_OWN_SHAPE = re.compile(r"S\(p, ?q, ?r\) on the square|rectangle (\S+) times as wide as it is high")
_OWN_DIGITS = re.compile(r"correctly rounded to (\d{1,5}) significant digit")
_OWN_COMMAND = re.compile(r"exactsat table .*--format latex.*")
RULE_DEFINITION = re.compile(r"([qr])_?(\d+) ?= ?(\S.*)")

_ASPECT = re.compile(r"(?i)aspect(?:[ _-]ratio)?(?: of| is)? (\(?\d(?:[^\s,;]*[\d)])?)")
_ASPECT_VALUE = re.compile(r"\(?[\d.][^,]*")
_SQUARE = re.compile(r"(?i)\bthe (unit )?square\b")
_PROBLEM = re.compile(r"\b(?:[AB]_?\d\b|[AB]\(e[e\d,]+\)|(?<=[Pp]roblem )[CEF]\d?\b)")


class Notes:
    """The statements of `table` are facts. Other text only fills in fields that a table lacks."""

    def __init__(self, notes: list[Note], first_line: int, last_line: int) -> None:
        self.notes, self.first_line, self.last_line = sorted(notes), first_line, last_line
        statement = " ".join(" ".join(note.text for note in self.notes).split())
        command = next((note.text for note in notes if _OWN_COMMAND.match(note.text)), "")
        self.aspect = _own_aspect(statement, command)
        self.view, self.digits = stated_view(statement)
        if self.view.is_plain:
            own = _OWN_DIGITS.findall(statement) or re.findall(r"--digits (\d{1,5})\b", command)
            self.digits = int(own[-1]) if own else None
        definitions = filter(None, (RULE_DEFINITION.fullmatch(note.text) for note in notes))
        self._rules = {match[1] + match[2]: match[3] for match in definitions}
        # Notes such as `# aspect = 2`. Each holds until the next; an unclear one has no text.
        self.labels = {field: self._find_labels(field) for field in words.CELL_FIELDS}

    def _find_labels(self, field: str) -> list[Note]:
        """Once a note only gives the field, or one stands between rows, every mention counts."""
        labels: list[Note] = []
        is_sure, below_label = False, -1
        for note in self.notes:
            if note.is_caption or note.line > self.last_line:
                continue
            texts = _labelled(note.text, field)
            below_label = note.line + 1 if texts or note.line == below_label else -1
            if not texts and below_label > 0:
                continue  # No row has had the label yet, and prose does not override it.
            if not texts and not is_sure and note.line < self.first_line:
                labels.clear()  # Of the prose above, only the nearest line can be a heading.
            is_sure = is_sure or bool(texts)
            if field == "aspect" and is_sure and _SQUARE.search(words.without_asides(note.text)):
                texts = texts or ["1"]
            if texts := list(dict.fromkeys(texts or _mentioned(note.text, field))):
                labels.append(Note(note.line, texts[0] if len(texts) == 1 else ""))
        is_between = len(labels) > 1 and labels[0].line < self.first_line < labels[-1].line
        return labels if is_sure or is_between else []

    def spelled_out(self, text: str) -> str:
        """The rule that a name such as q1 stands for, or else the text itself."""
        return self._rules.get(text.replace("_", ""), text) if self._rules else text

    def label_at(self, field: str, line: int) -> str | None:
        labels = self.labels[field]
        index = bisect_right(labels, line, key=lambda label: label.line)
        if index and not labels[index - 1].text:
            raise InputError(
                f"line {labels[index - 1].line} leaves {field} unclear for the rows below it; "
                f"add a line `{field} = ...`, or give it a column"
            )
        return labels[index - 1].text if index else None

    def require_labels_above(self, field: str) -> None:
        """A label that no row follows shows that all of them may refer to what is above."""
        for note in self.notes:
            if note.line > self.last_line and not note.is_caption and _labelled(note.text, field):
                raise InputError(
                    f"line {note.line} gives {field} below the last row, so it is unclear which "
                    "rows the labels belong to; put each above its rows"
                )

    def mentions(self, field: str) -> dict[str, Note]:
        """The values that the prose gives a field, under their text without blanks.

        A table without an aspect is complete, so only its own caption may give it one.
        """
        return {
            "".join(text.split()): Note(note.line, text)
            for note in self.notes
            if note.is_caption or field != "aspect"
            for text in _mentioned(note.text, field)
        }

    def mention(self, field: str) -> Note | None:
        """The one value that the prose gives a field. NoResults if it gives several."""
        found = self.mentions(field)
        if len(found) > 1:
            advice = "give it a column"
            if field in OPTIONS:
                advice += f", or add {OPTIONS[field]} if one value holds for all rows"
            raise NoResults(
                f"the table has no {field}, and the text beside it gives {listed(found)}; {advice}"
            )
        return next(iter(found.values()), None)


def other_subject(notes: list[Note]) -> str | None:
    """What the text measures, if its first words name no coefficient but, say, a time."""
    for note in notes:
        title = re.sub(r"(?i)^\W*table ?[\d.]*\W*|\b(number|table) of ", "", note.text)
        subject = re.split(r"[,.;]| (?:for|of|in|after|with|on|at|and|to) ", title)[0]
        if (word := words.MEASUREMENT.search(subject)) and "satur" not in subject.lower():
            return word[0]
    return None


def _own_aspect(statement: str, command: str) -> str | None:
    """The aspect that `table` states in words, or else by its command. Several have a column."""
    if shapes := _OWN_SHAPE.findall(statement) or re.findall(r"--aspect (\S+)", command):
        return None if "," in shapes[-1] else shapes[-1] or "1"
    return "1" if command else None


def _labelled(text: str, field: str) -> list[str]:
    """The field's value, if the text says nothing but such things."""
    values = [value for name, value in words.facts_of(text) if name == field]
    return [value for value in values if field != "aspect" or _ASPECT_VALUE.fullmatch(value)]


def _mentioned(text: str, field: str) -> list[str]:
    text = words.without_asides(text)
    found = [value for name, value in words.pairs_of(text) if words.field_of(name) == field]
    if field == "problem":
        return list(filter(None, map(words.problem_of, [text, *found, *_PROBLEM.findall(text)])))
    if field == "aspect":
        return [value for value in found if _ASPECT_VALUE.fullmatch(value)] + _ASPECT.findall(text)
    if field == "dirichlet":
        return []
    return [value for value in found if words.is_entry(value) or words.is_rule(value)]
