"""All the claims of an input: the tables, then their fields, then the numbers."""

from fractions import Fraction
from typing import NamedTuple

from exactsat.errors import InputError
from exactsat.io.check.claims import Entry, claim_of
from exactsat.io.lenient.results.containers import find_grids
from exactsat.io.lenient.results.facts import cell_of
from exactsat.io.lenient.results.fields import Reading, find_fields
from exactsat.io.lenient.results.grid import MAX_ROWS, Grid, NoResults, Source, require_rows
from exactsat.io.lenient.results.hints import Hints
from exactsat.io.lenient.results.hints import read_hints as read_hints
from exactsat.messages import remark
from exactsat.quantities.judge import Claim
from exactsat.saturation.cell import Cell


class ResultRow(NamedTuple):
    source: Source
    line: int
    cell: Cell
    claim: Claim


class Results(NamedTuple):
    """`skipped` has the line of each entry without a value."""

    rows: list[ResultRow]
    skipped: list[int]
    holds_squares: bool
    is_authors: bool
    tables_left_out: int


def read_results(data: object, hints: Hints) -> Results:
    """All claims in a file or in Python data. InputError if any is broken, or if there is none.

    Remarks say what was assumed or left out. They are made only if the input is accepted.
    """
    source, grids = find_grids(data)
    readings, refusals = _read_grids(grids, hints)
    require_rows(sum(reading.size for reading in readings), source, MAX_ROWS)
    rows: list[ResultRow] = []
    skipped = []
    for reading in readings:
        for line, entry, facts, enclosure in reading.records:
            with reading.source.at(line):
                given = Entry(
                    entry, getattr(entry, "origin", None), enclosure, reading.stated_digits
                )
                if (claim := claim_of(given, Fraction(1))) is None:
                    skipped.append(line)
                else:
                    rows.append(ResultRow(reading.source, line, cell_of(facts), claim))
    if not rows:
        cause = "every value is missing" if skipped else "it needs at least one result"
        raise InputError(f"{source.name} has no rows to check: {cause}")
    powers = {reading.holds_squares or hints.squared for reading in readings}
    if len(powers) > 1:
        raise source.error(0, "some tables hold S and others S²; check them apart")
    for text in dict.fromkeys(text for reading in readings for text in reading.remarks):
        remark(text)
    for refusal in refusals:
        remark(f"a table is left out: {refusal}")
    is_authors = any(grid.is_authors for grid in grids)
    return Results(rows, skipped, powers.pop(), is_authors, len(refusals))


def _read_grids(grids: list[Grid], hints: Hints) -> tuple[list[Reading], list[NoResults]]:
    """A manuscript has other tables too. They are an error only if it has no table of results."""
    readings: list[Reading] = []
    refusals = []
    for grid in grids:
        try:
            readings += find_fields(grid, hints)
        except NoResults as refusal:
            refusals.append(refusal)
    if refusals and not readings:
        # The likeliest table of results is one that an option would complete.
        raise min(refusals, key=lambda refusal: "--columns" in str(refusal))
    return readings, refusals
