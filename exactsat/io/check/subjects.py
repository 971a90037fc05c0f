"""Which quantity each value of a named table is about.

A row's own fields come first, then the command or the caption of a table that we wrote. The user's
options supply the rest, and must agree with what the file states.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError, listed, quoted
from exactsat.io.check.claims import Entry
from exactsat.io.check.hints import Options
from exactsat.io.check.named import NamedTable
from exactsat.io.families import COEFFICIENT, FAMILIES, IN_MEMORY, family_named, spelled_name
from exactsat.messages import remark
from exactsat.quantities.family import Quantity
from exactsat.quantities.grid import (
    Opener,
    missing_parameters,
    read_member,
    require_parameters,
    values_of,
)

Family = type[Quantity]
Record = Mapping[str, Any]

_NAME_THE_FAMILY = ("of", "constant")
_VALUE = ("value", r"\lambda_k")
# What our own output has beside the parameters and the value.
_NO_PARAMETERS = {
    *(*_NAME_THE_FAMILY, "digits", "lower", "upper", "definition", "reason", "smallest_finite_q"),
    *("vertex", "levels", "squares", "interior_edges", "k", "inputs", "vector_error"),
    *("vector error", "format", "version", "notes", "crc32"),
}
# Such a column describes another problem than that of a family which lacks it.
_CHANGE_THE_PROBLEM = {"problem", "aspect", "dirichlet", "q", "r", "element", "vertices", "facet"}
_STATED_DIGITS = re.compile(r"correctly rounded to (\d{1,5}) significant digit")


class Subjects:
    """The claims of one table. `families` is empty if it is not about any but the coefficients."""

    def __init__(self, table: NamedTable, options: Options, opener: Opener) -> None:
        self._table, self._options, self._opener = table, options, opener
        self._written_as, self._stated = _statement(table.command)
        self._rows = _upright(table, options.columns)
        self._left_out: dict[str, None] = {}
        self.families = self._stated_families()

    def _stated_families(self) -> set[str]:
        header = self._rows[0][1] if self._rows else []
        some = (dict(zip(header, cells, strict=False)) for _, cells in self._rows[1:])
        records = [*map(_by_name, some), *(_by_name(record) for _, record in self._table.records)]
        names = {name for record in records for name in record}
        in_rows = {_family_in(record) for record in records}
        stated = {self._written_as, *in_rows} - {None, COEFFICIENT}
        if "problem" not in names and "problem" not in self._options.values:
            stated |= {name for name in names & {*FAMILIES} if self._suffices(name, names)}
            stated |= {"patch"} if {"vertex", "levels", "value"} <= names else set()
            stated |= {"eigenvalue"} if {"inputs", "index", "value"} <= names else set()
        if not stated and records and self._options.of is not None:
            stated = {self._options.of}
        return {name for name in stated if name not in (None, COEFFICIENT)}

    def _suffices(self, heading: str, names: set[str]) -> bool:
        """A heading names a family only beside its parameters: `saturation` may be a word for S."""
        family = family_named(heading)
        given = {name: "" for name in family.parameters if name.lower() in names}
        given |= family.values_in(dict.fromkeys(names), self._table.caption) | self._options.values
        return heading != COEFFICIENT and not missing_parameters(family, given)

    def entries(self) -> Iterator[tuple[int, Quantity, Entry]]:
        """InputError for a row that is broken, or that has no value."""
        if self._options.of not in (None, *self.families):
            stated = listed(sorted(self.families))
            raise self._table.source.error(0, f"it holds {stated}, not {self._options.of}")
        for line, record in self._records():
            with self._table.source.at(line):
                yield from ((line, *pair) for pair in self._entries_of(record))
        if self._left_out:
            remark(f"{self._table.source.name}: columns left out: {listed(self._left_out)}")

    def _records(self) -> Iterator[tuple[int, Record]]:
        yield from ((line, _by_name(record)) for line, record in self._table.records)
        for line, cells in self._rows[1:]:
            header = [name.lower() for name in self._rows[0][1]]
            if len({*filter(None, header)}) < len([*filter(None, header)]):
                raise self._table.source.error(self._rows[0][0], "two columns have the same name")
            if len(cells) != len(header):
                cause = f"{len(cells)} cells stand under {len(header)} headings"
                raise self._table.source.error(line, cause)
            yield line, _by_name(dict(zip(header, cells, strict=True)))

    def _entries_of(self, record: Record) -> list[tuple[Quantity, Entry]]:
        columns = {name: x for name in record if (x := self._column(name, record)) is not None}
        if not columns:
            raise InputError(f"no column holds the value; call it value, not {listed(record)}")
        pairs = [
            (self._quantity(family, {**record, **more}, set(columns)), self._entry(record, name))
            for name, (family, more) in columns.items()
        ]
        if len({quantity for quantity, _ in pairs}) < len(pairs):
            raise InputError(f"more than one column could hold the value: {listed(columns)}")
        return pairs

    def _column(self, name: str, record: Record) -> tuple[Family, dict[str, str]] | None:
        """The family of the values under this heading, and the parameter that it gives."""
        own = _family_in(record) or self._written_as or self._options.of
        if name in self.families or name == own:
            return family_named(name), {}
        if own is None and "problem" in record:
            own = COEFFICIENT
        if own is None and len(self.families) > 1:
            return None
        family = family_named(own or min(self.families))
        if name in (*_VALUE, family.words.heading.lower()):
            return family, {}
        given = [x for x, parameter in family.parameters.items() if name in parameter.choices()]
        return (family, {given[0]: name}) if given else None

    def _entry(self, record: Record, name: str) -> Entry:
        value, stated = record[name], _STATED_DIGITS.search(self._table.caption)
        if isinstance(value, Enclosure):
            value = str(value)
        number = None if isinstance(value, str | None) or hasattr(value, "as_tuple") else value
        beside = {x: str(record[x]) for x in ("digits", "lower", "upper") if x in record}
        text = "" if value is None else str(value).strip()
        return Entry(text, number, beside, int(stated[1]) if stated else None)

    def _quantity(self, family: Family, record: Record, value_columns: set[str]) -> Quantity:
        options = self._options.values
        require_parameters(family, options)
        self._note_other_columns(family, record, value_columns)
        caption = "" if self._written_as else self._table.caption
        stated = self._fixed(family) | family.values_in(record, caption)
        for name, parameter in family.parameters.items():
            if not _is_blank(given := record.get(name.lower())):
                stated[name] = _whole(given) if parameter.is_number else given
        values = {name: self._opened(family, name, x) for name, x in (options | stated).items()}
        quantity = read_member(family, values)
        for name in options.keys() & stated.keys():
            other = self._opener(family.parameters[name], options[name])
            if read_member(family, values | {name: other}) != quantity:
                raise InputError(f"the option for {name} contradicts {quoted(stated[name])} here")
        _require_same_content(quantity, record)
        return quantity

    def _fixed(self, family: Family) -> dict[str, Any]:
        """The parameters of which the table's command gives just one value."""
        if family.name != self._written_as:
            return {}
        known = {name: texts for name, texts in self._stated.items() if name in family.parameters}
        lists = {x: values_of(texts, x, family.parameters[x]) for x, texts in known.items()}
        return {name: values[0] for name, values in lists.items() if len(values) == 1}

    def _opened(self, family: Family, name: str, given: Any) -> Any:
        """A path is no part of the problem, so the user may say where the file is now."""
        parameter, options = family.parameters[name], self._options.values
        if parameter.content is None or given is options.get(name):
            return self._opener(parameter, given)
        try:
            if given in ("-", IN_MEMORY):
                raise InputError(f"{name} came from no file")
            return self._opener(parameter, given)
        except InputError as refusal:
            if name not in options:
                raise InputError(f"{refusal}; give it with --set {name}=FILE") from None
            return self._opener(parameter, options[name])

    def _note_other_columns(self, family: Family, record: Record, value_columns: set[str]) -> None:
        own = {name.lower() + end for name in family.parameters for end in ("", "_sha256")}
        for name in record.keys() - own - value_columns - _NO_PARAMETERS:
            if name in _CHANGE_THE_PROBLEM and not _is_blank(record[name]):
                raise InputError(f"{family.name} has no parameter {name}, but a column gives one")
            if not _is_blank(record[name]):
                self._left_out[name or "(no name)"] = None


def _statement(command: list[str]) -> tuple[str | None, dict[str, list[str]]]:
    """The family that one of our commands writes, and the parameters that it was given."""
    flags = [pair for pair in pairwise(command) if pair[0].startswith("-")]
    given = [text.partition("=")[::2] for flag, text in flags if flag == "--set"]
    of = next((text for flag, text in flags if flag == "--of"), None)
    if command[:1] == ["constant"] and command[1:]:
        of, given = command[1], [(flag.lstrip("-"), text) for flag, text in flags]
    if command[:1] == ["eig"]:
        files = takewhile(lambda word: not word.startswith("--"), command[1:])
        of, given = "eigenvalue", list(zip("AB", files, strict=False))
        given += [("symmetrize", "true")] * ("--symmetrize" in command)
    stated: dict[str, list[str]] = {}
    for name, text in given:
        stated.setdefault(name, []).append(text)
    return of and family_named(of).name, stated


def _upright(table: NamedTable, columns: Any) -> list[tuple[int, list[Any]]]:
    """The rows with the names on top, also for a table that we have transposed."""
    rows = table.rows
    if columns is not None and rows:
        names = columns.replace(",", " ").split() if isinstance(columns, str) else list(columns)
        has_header = not any(re.search(r"\d\.\d", cell) for cell in rows[0][1])
        return [(0, ["" if name == "-" else name for name in names]), *rows[has_header:]]
    has_numbers_on_top = bool(rows) and any(re.fullmatch(r"-?\d+", x) for x in rows[0][1][1:])
    if "--transpose" in table.command or table.caption and has_numbers_on_top:
        with suppress(ValueError):  # Ragged rows are refused as they stand.
            return [(rows[-1][0], list(x)) for x in zip(*(x for _, x in rows), strict=True)]
    return rows


def _by_name(record: Mapping[Any, Any]) -> Record:
    return {str(name).strip().lower(): value for name, value in record.items()}


def _family_in(record: Record) -> str | None:
    names = (spelled_name(record[x]) for x in _NAME_THE_FAMILY if isinstance(record.get(x), str))
    return next((name for name in names if name in FAMILIES), None)


def _is_blank(cell: Any) -> bool:
    return cell is None or isinstance(cell, str | float) and str(cell).strip() in ("", "nan")


def _whole(number: Any) -> Any:
    """Data frames write the degree 16 as 16.0."""
    return re.sub(r"^(-?\d+)\.0{1,2}$", r"\1", str(number).replace("−", "-"))


def _require_same_content(quantity: Quantity, record: Record) -> None:
    fields = _by_name(quantity.fields())
    for name in (name for name in record if name.endswith("_sha256")):
        if not _is_blank(record[name]) and record[name] != fields.get(name):
            what = next((x for x in quantity.parameters if f"{x.lower()}_sha256" == name), name)
            raise InputError(f"this row is about another {what} than the one given, by its digest")
