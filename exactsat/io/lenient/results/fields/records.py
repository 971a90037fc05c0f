"""The claim of each entry of a table, and the cell that it is about."""

import re
from collections.abc import Iterator

from exactsat.errors import InputError, listed, quoted
from exactsat.io.check.audit import Account, LeftOut
from exactsat.io.check.claims import Entry, claim_of
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.fields.columns import LABELS, Column, find_columns
from exactsat.io.lenient.results.fields.context import Context, cell_of
from exactsat.io.lenient.results.fields.guesses import fields_of, name_the_rest
from exactsat.io.lenient.results.fields.header import Section, find_sections
from exactsat.io.lenient.results.fields.notes import Notes, other_subject
from exactsat.io.lenient.results.grid import Grid, NoResults, Note, Row
from exactsat.io.lenient.results.hints import Hints
from exactsat.quantities.judge import Claim
from exactsat.saturation.cell import Cell

_HOLE = re.compile(r"(?i)|nan|<?na>?|n/a|none|missing")
_OTHER_ELEMENTS = ("interval", "triangle", "tetrahedron", "cube")


class Reading:
    """The entries below one header, of which `size` have a value.

    `remarks` is complete once all `claims` have been taken.
    """

    def __init__(
        self, grid: Grid, section: Section, titles: list[Note], hints: Hints, last_line: int
    ) -> None:
        self.grid, self.line = grid, section.line
        self.body, subtitles = _without_lone_problems(section)
        self.columns = find_columns(Section(section.header, self.body), hints)
        first_line = self.body[0].line if self.body else self.line
        self.notes = Notes([*grid.notes, *titles, *subtitles], first_line, last_line)
        self.context = Context(grid, self.notes, hints, self.columns)
        self.remarks = name_the_rest(self.columns, self.context.sure_fields())
        self.sides = _sides(self.columns)
        known = fields_of(self.columns) | ({"aspect"} if self.sides else set())
        self.remarks += self.context.complete(known)
        self.values = [column for column in self.columns if column.holds_values]
        self.stubs = [column for column in self.columns if column.role and not column.holds_values]
        pivoted = (c.facts and not words.is_value_name(c.title) for c in self.values)
        self.is_pivoted = len(self.values) > 1 or any(pivoted)
        self.has_nan_gaps = grid.is_pandas_pivot or grid.is_typeset and _is_by_pandas(section)
        if not hints.columns:
            self._require_coefficients()
        self.width = max((len(row.cells) for row in section.header), default=len(self.columns))
        self.needed = 1 + max(
            column.position
            for column in self.columns
            if column.holds_values or column.role in words.REQUIRED
        )
        self.holds_squares = any(column.role == words.SQUARE for column in self.values)
        entries = (entry for column in self.values for entry in column.cells)
        self.size = sum(not words.is_dash(entry) and not self._is_gap(entry) for entry in entries)
        self._holes: list[int] = []
        self._remark_on_columns()
        self.remarks += self._left_out()

    def _require_coefficients(self) -> None:
        """A caption says what a table holds. Other text only suggests, and the entries confirm."""
        headings = [text for column in self.values for text in column.headings]
        entries = [entry for column in self.values for entry in column.cells]
        notes = [note for note in self.notes.notes if note.is_caption]
        if 2 * sum(bool(re.match(r"1[.,]\d{3}", entry)) for entry in entries) < len(entries):
            notes = notes or [note for note in self.notes.notes if note.line < self.line][-1:]
        subject = other_subject([*notes, *(Note(0, text) for text in headings)])
        if subject and not any(map(words.is_value_name, headings)):
            raise NoResults(f"it holds {subject}; if it holds coefficients, say so in its caption")

    def _remark_on_columns(self) -> None:
        if self.holds_squares and not self.grid.is_authors:
            self.remarks.append("the heading of the values says S², and they are read as such")
        if self.sides:
            self.remarks.append("the aspect is read as the width over the height")
        self.remarks += [
            f"the column {column.title} is read as the aspect; --columns can leave it out"
            for column in self.stubs
            if words.exact_name(column.title) in words.ABBREVIATIONS
        ]

    def _ignored_as(self, column: Column) -> str | None:
        is_idle = column.is_harmless and not column.is_unnamed_data
        if column.role or column.position in self.sides or is_idle:
            return None
        return column.title or f"number {column.position + 1}"

    def _left_out(self) -> list[str]:
        unused = list(filter(None, map(self._ignored_as, self.columns)))
        bands = [
            text
            for column in self.values
            for text in column.headings[:-1]
            if text and not words.is_known(text)
        ]
        unused += self.context.unused_names
        remarks = [f"these headings are not understood: {listed(bands)}"] if bands else []
        doubtful = [name for name in unused if words.may_shape_the_problem(name)]
        if others := [name for name in unused if name not in doubtful]:
            remarks.append(f"these fields are ignored: {listed(others)}")
        if doubtful:
            remarks.append(
                f"these fields are ignored, though they may change the problem: {listed(doubtful)};"
                " to use one, call it aspect or dirichlet, in the table or with --columns"
            )
        return remarks

    def claims(self, account: Account) -> Iterator[tuple[int, Claim | None, Cell | None]]:
        """Each entry's line, with its claim and cell, or with None twice if it has no value."""
        self._account_for_other_columns(account)
        for column in self.values if self.is_pivoted and self.body else ():
            if all(map(self._is_gap, column.cells)):
                cause = f"the column {column.title} has no value; write dashes if none was computed"
                raise self.grid.source.error(self.line, cause)
        above: list[str] = []
        for line, cells in self.body:
            with self.grid.source.at(line):
                self._require_fitting(cells)
                cells = cells + [""] * (len(self.columns) - len(cells))
                if self.grid.is_typeset:
                    above = cells = self._with_repeats(cells, above)
                yield from ((line, *pair) for pair in self._row_claims(line, cells, account))
        if self._holes:
            self.remarks.append(
                f"NaN marks a gap in a pivoted table, so {len(self._holes)} such entries are "
                f"skipped ({self.grid.source.unit} {listed(self._holes)})"
            )

    def _row_claims(
        self, line: int, cells: list[str], account: Account
    ) -> Iterator[tuple[Claim | None, Cell | None]]:
        own = self._row_facts(cells)
        beside = {c.role: cells[c.position] for c in self.stubs if c.role in words.ENCLOSURE_FIELDS}
        for column in self.values:
            text, stated = cells[column.position], [*own, *reversed(column.facts)]
            is_gap = self._is_gap(text, not words.ascend(dict(stated).get(x, "") for x in "pqr"))
            self._holes += [line] * (is_gap and bool(text))
            facts = self.context.facts(stated, line)
            account.used.append((line, text))
            account.fields.update(fact.text for fact in facts)
            number = getattr(text, "origin", None)
            entry = Entry(text, number, beside, self.notes.digits, self.notes.view)
            claim = None if is_gap else claim_of(entry, Cell.least)
            yield claim, None if claim is None else cell_of(facts)

    def _account_for_other_columns(self, account: Account) -> None:
        for column in (column for column in self.columns if not column.holds_values):
            at, heading = column.position, self._ignored_as(column)
            cells = [(line, row[at]) for line, row in self.body if at < len(row)]
            if heading is None:
                account.used += cells
            elif cells:
                part = LeftOut(cells[0][0], f"the column {heading}")
                account.ignored.setdefault(part, []).extend(cells)

    def _is_gap(self, entry: str, is_no_cell: bool = False) -> bool:
        """A pivot of pandas shows a gap as NaN. Any other NaN was computed."""
        is_computed = entry.lower() == "nan" and not self.has_nan_gaps and not is_no_cell
        return self.is_pivoted and bool(_HOLE.fullmatch(entry)) and not is_computed

    def _row_facts(self, cells: list[str]) -> list[tuple[str, str]]:
        facts: list[tuple[str, str]] = []
        for column in self.stubs:
            text, name = cells[column.position], str(column.role)
            if name == LABELS or "=" in text and name in words.CELL_FIELDS:
                facts += words.facts_of(text) or [(name, text)] * (name != LABELS)
            elif name in words.CELL_FIELDS and not _is_unset(text, name):
                facts.append((name, text))
        if self.sides:
            facts.append(("aspect", ":".join(cells[position] for position in self.sides)))
        return facts

    def _with_repeats(self, cells: list[str], above: list[str]) -> list[str]:
        """Blanks at the start of a row stand for the labels above them."""
        blanks = next(at for at, cell in enumerate(cells) if cell)
        repeated = above[: min(blanks, self.values[0].position)]
        return repeated + cells[len(repeated) :]

    def _require_fitting(self, cells: list[str]) -> None:
        """A row may stop short of optional columns, but may not run past the header."""
        too_long = any(cells[self.width :])
        if too_long or len(cells) < self.needed:
            advice = "complete the row, or start it with # if it is a remark"
            if too_long:
                advice = "quote any field that holds the delimiter, such as a decimal comma"
            raise InputError(
                f"the header on line {self.line} has {self.width} fields, "
                f"but this row has {len(cells)}; {advice}"
            )
        # In a file of commas, a spare column would swallow the decimals of 1,0120.
        at = self.values[-1].position
        pair = ",".join(cells[at : at + 2])
        is_spare = not any(column.position == at + 1 for column in self.stubs)
        is_split = re.fullmatch(r"\d+,\d+", pair) and "," not in cells[at]
        if self.grid.delimiter == "," and is_spare and is_split:
            raise InputError(f"{pair} may be one number or two; write the value with a point")


def find_fields(grid: Grid, hints: Hints) -> list[Reading]:
    """A reading for each header of the grid. NoResults if one leaves a field unknown."""
    _require_no_other_element(grid)
    if not any(any(row.cells) for row in grid.rows):
        return []
    sections, titles = find_sections(grid)
    readings, last_line = [], max(row.line for row in grid.rows)
    for section in sections:
        with grid.source.at(section.line):
            readings.append(Reading(grid, section, titles, hints, last_line))
    return readings


def _is_by_pandas(section: Section) -> bool:
    """Its pivots name the index on a row below the headings, or have tuples for headings."""
    header = section.header
    return len(header) > 1 and (header[0].line == header[-1].line or not header[-1].cells[-1])


def _is_unset(text: str, name: str) -> bool:
    if name == "dirichlet" and _HOLE.fullmatch(text):
        return True
    return not text or name not in words.REQUIRED and words.is_dash(text)


def _without_lone_problems(section: Section) -> tuple[list[Row], list[Note]]:
    """A problem alone on a row is a subtitle, unless the first column is that of the problems."""
    lone = [
        row for row in section.body if not any(row.cells[1:]) and words.problem_of(row.cells[0])
    ]
    lines = {row.line for row in lone}
    rest = [row for row in section.body if row.line not in lines or any(row.cells[1:])]
    if not rest or any(words.problem_of(row.cells[0]) for row in rest):
        return section.body, []
    return rest, [Note(row.line, row.cells[0]) for row in lone]


def _sides(columns: list[Column]) -> list[int]:
    """The positions of the width and the height, if they alone give the aspect."""
    spare = {words.exact_name(column.title): column for column in columns if not column.role}
    if "aspect" in fields_of(columns) or not {"width", "height"} <= spare.keys():
        return []
    return [spare["width"].position, spare["height"].position]


def _require_no_other_element(grid: Grid) -> None:
    header = [cell.lower() for cell in grid.rows[0].cells] if grid.rows else []
    for line, cells in grid.rows[1:] if "element" in header else ():
        element = "".join(cells[header.index("element") :][:1]).lower()
        if element in _OTHER_ELEMENTS:
            raise NoResults(
                f"{grid.source.place(line)}: the element is {quoted(element)}, but coefficients "
                "live on rectangles; name the family with --of"
            )
