"""Which quantity each value of a named table is about.

A row's own fields come first, then the command or the caption of a table that we wrote. The user's
options supply the rest, and must agree with what the file states.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.shown import read_view
from exactsat.errors import InputError, listed, quoted
from exactsat.io.check.audit import Account, LeftOut, texts_in
from exactsat.io.check.claims import Entry, stated_view
from exactsat.io.check.named import NamedTable, statement_in, upright_rows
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
    *("vector error", "format", "version", "notes", "crc32", "round", "squared", "all_degrees"),
}
# Such a column describes another problem than that of a family which lacks it.
_CHANGE_THE_PROBLEM = {"problem", "aspect", "dirichlet", "q", "r", "element", "vertices", "facet"}
_PARTICULARS = re.compile(r"\b(?:Here|For ([\w-]+),) (\w+ ?=.{1,2000}?)\.(?= For | Each )")


class Options(NamedTuple):
    """What the user says. `values` hold for every row, and `columns` replace the headings."""

    of: str | None = None
    values: dict[str, Any] = {}
    columns: str | Iterable[str] | None = None
    squared: bool = False


class Subjects:
    """The claims of one table. `families` is empty if it is not about any but the coefficients.

    Unless `is_certain`, its names could also belong to a table of coefficients.
    """

    def __init__(self, table: NamedTable, options: Options, opener: Opener) -> None:
        self._table, self._options, self._opener = table, options, opener
        self._written_as, self._stated = statement_in(table.command)
        self._rows = upright_rows(table, options.columns)
        self._left_out: dict[str, None] = {}
        self._fields: set[str] = set()
        header = self._rows[0][1] if self._rows else []
        some = (dict(zip(header, cells, strict=False)) for _, cells in self._rows[1:])
        records = [*map(_by_name, some), *(_by_name(record) for _, record in table.records)]
        names = {name for record in records for name in record}
        stated = {x for x in (*self._written_as, *map(_family_in, records)) if x} - {COEFFICIENT}
        is_asked_for = options.of not in (None, COEFFICIENT)
        if {"round", "squared"} & names and {"problem", "digits", "lower", "upper"} <= names:
            stated.add(COEFFICIENT)  # The readers that guess know neither field.
        is_ours = bool(stated) and bool(self._written_as or {"lower", "upper", "digits"} <= names)
        self.families = stated | self._named_by_headings(names)
        has_our_caption = any(self._in_caption(family_named(x), {}) for x in self.families)
        self.is_certain = is_asked_for or is_ours or has_our_caption
        if not self.families and records and is_asked_for:
            self.families = {str(options.of)}

    def _named_by_headings(self, names: set[str]) -> set[str]:
        named = {name for name in names & {*FAMILIES} if self._suffices(name, names)}
        named |= {name.partition(", ")[0] for name in names if ", " in name} & {*FAMILIES}
        named |= {"patch"} if {"vertex", "levels", "value"} <= names else set()
        return named | ({"eigenvalue"} if {"inputs", "index", "value"} <= names else set())

    def _suffices(self, heading: str, names: set[str]) -> bool:
        """A heading names a family only beside its parameters: `saturation` may be a word for S."""
        family = family_named(heading)
        given = {name: "" for name in family.parameters if name.lower() in names}
        given |= self._in_caption(family, {}) | self._options.values
        return heading != COEFFICIENT and not missing_parameters(family, given)

    def entries(self, account: Account) -> Iterator[tuple[int, Quantity, Entry]]:
        """InputError for a row that is broken, or that has no value."""
        if self._options.of not in (None, *self.families):
            stated = listed(sorted(self.families))
            raise self._table.source.error(0, f"it holds {stated}, not {self._options.of}")
        firsts: dict[str, LeftOut] = {}
        for line, record in self._records():
            with self._table.source.at(line):
                yield from ((line, *pair) for pair in self._entries_of(record))
            for name, cell in record.items():
                column = firsts.setdefault(name, LeftOut(line, f"the column {name}"))
                is_used = (name or "(no name)") not in self._left_out
                cells = account.used if is_used else account.ignored.setdefault(column, [])
                cells += texts_in(cell, line)
        account.fields |= self._fields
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
        for stated in (record[x] for x in _NAME_THE_FAMILY if not _is_blank(record.get(x))):
            family_named(stated)  # An unknown one must not pass for that of another row.
        own = _family_in(record) or next(iter(self._written_as), self._options.of)
        first, _, second = name.partition(", ")  # As in "trace, triangle".
        if first in self.families or first == own:
            family = family_named(first)
            given = [
                x for x, parameter in family.parameters.items() if second in parameter.choices()
            ]
            return (family, dict.fromkeys(given, second)) if given or not second else None
        if own is None and "problem" in record:
            own = COEFFICIENT
        if own is None and len(self.families) > 1:
            return None
        family = family_named(own or min(self.families))
        if name in (*_VALUE, family.words.heading.lower()):
            return family, {}
        given = [x for x, parameter in family.parameters.items() if name in parameter.choices()]
        if given and not _is_blank(record.get(given[0])):
            raise InputError(f"the row has its own {given[0]}, but a column is called {name}")
        return (family, {given[0]: name}) if given else None

    def _entry(self, record: Record, name: str) -> Entry:
        value, (view, digits) = record[name], stated_view(self._table.caption)
        if not _is_blank(record.get("round")):
            view = view._replace(side=read_view(record["round"]).side)
        if str(record.get("squared")).lower() == "true":
            view = view._replace(squared=True)
        if isinstance(value, Enclosure):
            value = str(value)
        number = None if isinstance(value, str | None) or hasattr(value, "as_tuple") else value
        beside = {x: str(record[x]) for x in ("digits", "lower", "upper") if x in record}
        text = "" if value is None else str(value).strip()
        return Entry(text, number, beside, digits, view)

    def _quantity(self, family: Family, record: Record, value_columns: set[str]) -> Quantity:
        options = dict(self._options.values)
        if family.name == "saturation" and record.get("element") == "square":
            options = {k: x for k, x in options.items() if (k, str(x).upper()) != ("problem", "A5")}
        require_parameters(family, options)
        self._note_other_columns(family, record, value_columns)
        stated = self._stated_for(family, record)
        values = {name: self._opened(family, name, x) for name, x in (options | stated).items()}
        quantity = read_member(family, values)
        self._fields.update(x for x in (options | stated).values() if isinstance(x, str))
        for name in options.keys() & stated.keys():
            other = self._opener(family.parameters[name], options[name])
            if read_member(family, values | {name: other}) != quantity:
                raise InputError(
                    f"the option for {name} contradicts the table's {quoted(stated[name])}"
                )
        _require_same_content(quantity, record)
        return quantity

    def _stated_for(self, family: Family, record: Record) -> dict[str, Any]:
        own = family.values_in(record, "")
        for name, parameter in family.parameters.items():
            if not _is_blank(given := record.get(name.lower())):
                own[name] = _whole(given) if parameter.is_number else given
        if family.name not in self._written_as:
            return self._in_caption(family, record) | own
        return {x: self._in_command(family, x) for x in family.parameters if x not in own} | own

    def _in_command(self, family: Family, name: str) -> Any:
        """A parameter that the row lacks. What our command was not given has its default."""
        parameter = family.parameters[name]
        if name not in self._stated and parameter.default is not None:
            return parameter.default or None
        values = values_of(self._stated[name], name, parameter) if name in self._stated else []
        if len(values) != 1:
            raise InputError(f"the row does not say which {name} it is for")
        return values[0]

    def _in_caption(self, family: Family, record: Record) -> dict[str, Any]:
        """What the captions of `table` and `constant` say, if a table has lost its comment."""
        stated = family.values_in({}, self._table.caption)
        for heading, values in _PARTICULARS.findall(self._table.caption):
            if not heading or heading in map(str, record.values()):
                pairs = (pair.split("=", 1) for pair in re.split(r", (?=\w+ ?=)", values))
                stated |= {k.strip(): x.strip() for k, x in pairs if k.strip() in family.parameters}
        return stated

    def _opened(self, family: Family, name: str, given: Any) -> Any:
        """A path is no part of the problem, so the user may say where the file is now."""
        parameter, options = family.parameters[name], self._options.values
        if given is None or parameter.content is None or given is options.get(name):
            return given if given is None else self._opener(parameter, given)
        try:
            if str(given) == "-" or str(given).startswith(IN_MEMORY):
                raise InputError(f"{name} came from no file")
            return self._opener(parameter, given)
        except InputError as refusal:
            if name not in options:
                raise InputError(f"{refusal}; give it with --set {name}=FILE") from None
            return self._opener(parameter, options[name])

    def _note_other_columns(self, family: Family, record: Record, value_columns: set[str]) -> None:
        own = {name.lower() + end for name in family.parameters for end in ("", "_sha256")}
        known = own | value_columns | _NO_PARAMETERS
        for name in (x for x in record if x not in known and not _is_blank(record[x])):
            if name in _CHANGE_THE_PROBLEM:
                raise InputError(f"{family.name} has no parameter {name}, but a column gives one")
            self._left_out[name or "(no name)"] = None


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
