"""All the claims of an input. Only what states no other family is taken for coefficients."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from exactsat.errors import InputError
from exactsat.io.check.audit import A_TABLE, Account, LeftOut, Text, audit, texts_in
from exactsat.io.check.binary import Workbook, load_binary
from exactsat.io.check.claims import claim_of
from exactsat.io.check.named import NamedTable, command_in, table_in_data, tables_in_text
from exactsat.io.check.subjects import Options, Subjects
from exactsat.io.families import COEFFICIENT, FAMILIES, new_opener
from exactsat.io.files.source import Source
from exactsat.io.files.text import plain_text, read_bytes, source_name
from exactsat.io.lenient.results.containers import text_grids
from exactsat.io.lenient.results.containers.latex_text import text_of
from exactsat.io.lenient.results.containers.objects import data_grids, object_grids, sheet_grid
from exactsat.io.lenient.results.fields.records import Reading, find_fields
from exactsat.io.lenient.results.grid import (
    MAX_ROWS,
    MAX_ROWS_WITH_TITLES,
    Grid,
    NoResults,
    UnnamedColumns,
    require_rows,
    require_size,
)
from exactsat.io.lenient.results.hints import Hints, read_columns, read_fields
from exactsat.io.tables.escaping import latex_text
from exactsat.messages import heard_by, remark
from exactsat.quantities.family import Quantity
from exactsat.quantities.grid import require_parameters
from exactsat.quantities.judge import Claim
from exactsat.saturation.cell import Cell

_OTHER_CLUES = r"levels|inputs|round\b|squared|inf_sup"  # Of a table that has to be read by name.


class ResultRow(NamedTuple):
    source: Source
    line: int
    quantity: Quantity
    claim: Claim


@dataclass
class Results:
    """`skipped` has the line of each entry without a value."""

    holds_squares: bool
    rows: list[ResultRow] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    is_authors: bool = False
    tables_left_out: int = 0
    left_out: list[LeftOut] = field(default_factory=list)
    account: Account = field(default_factory=Account)

    def add(self, source: Source, line: int, claim: Claim | None, quantity: Any) -> None:
        if claim is None:
            self.skipped.append(line)
        else:
            self.rows.append(ResultRow(source, line, quantity, claim))


def read_results(data: Any, options: Options) -> Results:
    """All claims in a file or in Python data. InputError if any is broken, or if there is none.

    Remarks say what was assumed or left out.
    """
    results = Results(options.squared)
    finder = _Finder(options, results)
    source, grids = finder.take_named_tables(data)
    if grids:
        _add_coefficients(grids, source, options, results)
    if not results.rows:
        cause = "every value is missing" if results.skipped else "it needs at least one result"
        raise InputError(f"{source.name} has no rows to check: {cause}")
    results.left_out = sorted({*results.left_out, *audit(finder.texts, results.account)})
    return results


class _Finder:
    """It adds the tables of the named families to the results, and hands back all others.

    `texts` is then the whole input, for the audit.
    """

    def __init__(self, options: Options, results: Results) -> None:
        self._options, self._results, self._opener = options, results, new_opener()
        self.texts: Iterable[Text] = ()

    def take_named_tables(self, data: Any) -> tuple[Source, list[Grid]]:
        if not isinstance(data, str | os.PathLike):
            if isinstance(data, Iterator):
                data = list(islice(data, MAX_ROWS_WITH_TITLES + 1))
            self.texts = texts_in(data)
            if len(getattr(data, "shape", ())) < 3 and _length(data) <= MAX_ROWS:
                table = table_in_data(data)
                if self._take(table, lambda: object_grids(data)[1]):
                    return table.source, []
            return object_grids(data)
        source, content = Source(source_name(data)), read_bytes(data)
        in_rows = Source(source.name, "row")
        if (stored := load_binary(content, in_rows, require_rows, require_size)) is not None:
            self.texts = texts_in(stored.sheets if isinstance(stored, Workbook) else stored)
            return source, self._others(_stored_grids(stored, in_rows))
        text = plain_text(content, source.name)
        _require_no_code(text, source)
        self.texts = enumerate(text.split("\n"), 1)
        names = "|".join(name for name in FAMILIES if name != COEFFICIENT)
        if self._options.of is None and not re.search(f"(?i){names}|{_OTHER_CLUES}", text):
            return source, text_grids(text, source)
        if r"\begin{" in text and "&" in text:
            return source, self._others(text_grids(text, source))
        return source, self._rest_of_text(text, source)

    def _rest_of_text(self, text: str, source: Source) -> list[Grid]:
        tables = tables_in_text(text, source)
        grids = cache(lambda: text_grids(text, source))
        taken = [table for table in tables if self._take(table, grids)]
        if taken and len(taken) == len(tables):
            return []
        is_log = re.search(r"(?m)^[ -]*value ?[=:]", text)  # These hold only coefficients.
        if is_log and not taken and self._options.of not in (None, COEFFICIENT):
            raise _no_table(self._options.of, source)
        lines = text.split("\n")
        for table in taken:
            first, last = table.rows[0][0], table.rows[-1][0]
            lines[first - 1 : last] = [""] * (last - first + 1)
        return text_grids("\n".join(lines), source)

    def _others(self, grids: list[Grid]) -> list[Grid]:
        """Of the tables of LaTeX and of workbooks."""
        return [grid for grid in grids if not self._take(_named_table(grid), [grid].copy)]

    def _take(self, table: NamedTable, grids: Callable[[], list[Grid]]) -> bool:
        """`grids` gives the same input as the readers of coefficients see it."""
        require_rows(len(table.rows) + len(table.records), table.source)
        subjects = Subjects(table, self._options, self._opener)
        if not subjects.families or not subjects.is_certain and self._has_coefficients(grids):
            return False
        for line, quantity, entry in subjects.entries(self._results.account):
            with table.source.at(line):
                self._results.add(table.source, line, claim_of(entry, quantity.least), quantity)
        return True

    def _has_coefficients(self, grids: Callable[[], list[Grid]]) -> bool:
        """A file that names a problem holds coefficients, whatever else its columns are called."""
        trial = Results(self._options.squared)
        with suppress(InputError), heard_by(lambda _: None):
            _add_coefficients(grids(), Source(""), self._options, trial)
        return bool(trial.rows)


def _require_no_code(text: str, source: Source) -> None:
    """Our C headers and macros are no tables. Each line of the macros has a %."""
    is_macros = r"\gdef\provenset" in text and all("%" in x for x in text.split("\n") if x.strip())
    if is_macros or text.startswith("/* exactsat ") and text.rstrip().endswith("#endif"):
        raise InputError(
            f"{source.name} is {'a file of LaTeX macros' if is_macros else 'a C header'} that "
            "exactsat wrote, and check reads only tables; to test it, run the command in its "
            "first line again and compare the files"
        )


def _no_table(of: str | None, source: Source) -> InputError:
    return InputError(
        f"{source.name} has no table of {of}; give named columns in CSV, JSON or a workbook, "
        "or a table that exactsat wrote"
    )


def _stored_grids(stored: Any, source: Source) -> list[Grid]:
    if not isinstance(stored, Workbook):
        return data_grids(stored, source)
    names = {x: f"{source.name}, sheet {x}" for x in stored.sheets if len(stored.sheets) > 1}
    return [
        sheet_grid(title, rows, Source(names.get(title, source.name), "row"))
        for title, rows in stored.sheets.items()
    ]


def _leave_out(grid: Grid, results: Results) -> None:
    """A table without decimals, such as one of notation, could hold no result."""
    results.tables_left_out += 1
    cells = [(line, cell) for line, row in grid.rows for cell in row]
    if any(re.fullmatch(r"(?i)-?\d*[.,]\d+(e\S+)?|nan", text) for _, text in cells):
        table = LeftOut(grid.rows[0].line if grid.rows else 0, A_TABLE)
        results.account.ignored.setdefault(table, []).extend(cells)
        results.left_out.append(table)


def _length(data: Any) -> int:
    return len(data) if hasattr(data, "__len__") and getattr(data, "ndim", 1) > 0 else 0


def _named_table(grid: Grid) -> NamedTable:
    command = next((words for note in grid.notes if (words := command_in(note.text))), [])
    # A load or a path that went through LaTeX is known by what it turns into.
    given = (word.partition("=")[2] for word in command if "=" in word)
    originals = {text_of(escaped): x for x in given if (escaped := _escaped(x)) is not None}
    rows = [(line, [originals.get(cell, cell) for cell in cells]) for line, cells in grid.rows]
    caption = " ".join(note.text for note in grid.notes)
    return NamedTable(grid.source, rows, command=command, caption=caption)


def _escaped(text: str) -> str | None:
    try:
        return latex_text(text)
    except InputError:  # Then no LaTeX table holds it.
        return None


def _add_coefficients(
    grids: list[Grid], source: Source, options: Options, results: Results
) -> None:
    for line in (line for grid in grids for line in grid.unfinished):
        remark(f"{source.place(line)}: this cell gets no value, and is left out")
        results.left_out.append(LeftOut(line, "a cell without a value"))
    has_others = bool(results.rows or results.skipped)
    if options.of not in (None, COEFFICIENT):
        if not has_others:
            raise _no_table(options.of, source)
        for grid in grids:
            _leave_out(grid, results)
        remark(f"{source.name}: the tables that do not hold {options.of} are left out")
        return
    values = {name: x for name, x in options.values.items() if name in Cell.parameters}
    require_parameters(Cell, values if has_others else options.values)
    hints = Hints(read_fields(values), read_columns(options.columns), options.squared)
    readings, refusals = _read_grids(grids, hints, may_all_fail=has_others)
    require_rows(sum(reading.size for reading in readings), source, MAX_ROWS)
    for reading in readings:
        for line, claim, cell in reading.claims(results.account):
            results.add(reading.grid.source, line, claim, cell)
    powers = {reading.holds_squares or hints.squared for reading in readings}
    if len(powers | ({options.squared} if has_others else set())) > 1:
        raise source.error(0, "some tables hold S and others S²; check them apart")
    if results.rows:
        for text in dict.fromkeys(text for reading in readings for text in reading.remarks):
            remark(text)
        for _, refusal in refusals:
            remark(f"a table is left out: {refusal}")
    results.holds_squares |= True in powers
    results.is_authors = any(grid.is_authors for grid in grids)
    for grid, _ in refusals:
        _leave_out(grid, results)


def _read_grids(
    grids: list[Grid], hints: Hints, may_all_fail: bool
) -> tuple[list[Reading], list[tuple[Grid, NoResults]]]:
    """A manuscript has other tables too. They are an error only if it has no table of results."""
    readings: list[Reading] = []
    refusals = []
    for grid in grids:
        try:
            readings += find_fields(grid, hints)
        except NoResults as refusal:
            refusals.append((grid, refusal))
    if refusals and not readings and not may_all_fail:
        # The likeliest table of results is one that an option would complete.
        raise min((x for _, x in refusals), key=lambda x: isinstance(x, UnnamedColumns))
    return readings, refusals
