"""What each column holds: a field of its row, values, or something else."""

import re
from dataclasses import dataclass, field

from exactsat.errors import InputError, listed, quoted
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.fields.header import Section
from exactsat.io.lenient.results.grid import EXPORT, UnnamedColumns
from exactsat.io.lenient.results.hints import LEFT_OUT, Hints, columns_option

LABELS = "labels"  # The role of a column whose cells name their own fields, as p=4 does.
_QUOTED = re.compile(r"(?i)paper|ref|exact|true|expect|publ|thesis|prev")
_OWN = re.compile(r"(?i)comput|calc|approx|numeric|actual|obtain|float|(\b|_)(my|mine|ours?|got)\b")
# They say nothing about the problem: row numbers, and the rest of what `table` writes.
_HARMLESS = re.compile(r"|-|#|row|index|reason|smallest_finite_q")


@dataclass
class Column:
    """`role` is a field, LABELS, or None for a column that is left out."""

    position: int
    headings: list[str]
    cells: list[str]
    role: str | None = None
    # For a column of values: what its headings say, and the numbers among them that lack a name.
    facts: list[tuple[str, str]] = field(default_factory=list)
    unnamed: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return next(filter(None, reversed(self.headings)), "")

    @property
    def holds_values(self) -> bool:
        return self.role in ("value", words.SQUARE)

    @property
    def holds_problems(self) -> bool:
        return bool(self.cells) and all(map(words.problem_of, self.cells))

    @property
    def could_hold_values(self) -> bool:
        """Whether a column that is left out has decimals, and a heading that rules out no S."""
        is_spare = not (self.role or self.title == LEFT_OUT or words.is_other_quantity(self.title))
        return is_spare and any(words.has_decimals(x) or x.lower() == "nan" for x in self.cells)

    @property
    def is_unnamed_data(self) -> bool:
        """Whether a column without a heading holds more than row numbers."""
        numbers = [cell.strip("[],#") for cell in self.cells]
        return not self.title and not words.count_up(numbers, 0, 1)

    @property
    def is_harmless(self) -> bool:
        is_index = self.position == 0 or bool(self.title)
        return not self.cells or is_index and bool(_HARMLESS.fullmatch(self.title.lower()))


def find_columns(section: Section, hints: Hints) -> list[Column]:
    """The columns with their roles. InputError if two compete for one."""
    columns = _columns(section, hints)
    levels = _take_level_names(columns)
    for column in columns:
        column.role = None if words.is_value_name(column.title) else words.field_of(column.title)
    _read_headings([column for column in columns if _may_hold_values(column)], levels)
    for name in (*words.CELL_FIELDS, *words.ENCLOSURE_FIELDS):
        for column in (column for column in columns if column.role == name):
            if words.is_false_friend(column.title, column.cells, has_named_problems(columns)):
                column.role = None
        _keep_best([column for column in columns if column.role == name], name, columns)
    _choose_values(columns, hints)
    _recognise_by_content(columns)
    _require_no_rival(columns)
    return columns


def has_named_problems(columns: list[Column]) -> bool:
    return any(column.role == "problem" and column.holds_problems for column in columns)


def suggestion(columns: list[Column], value: Column | None = None) -> str:
    """A value for --columns that keeps the known fields, and takes the values from `value`."""
    names = (
        "value" if column is value else column.role if column.role in words.CELL_FIELDS else None
        for column in columns
    )
    return columns_option([name or LEFT_OUT for name in names])


def _columns(section: Section, hints: Hints) -> list[Column]:
    header, body = section
    width = max(len(row.cells) for row in header or body)
    columns = [
        Column(
            at,
            ["".join(row.cells[at : at + 1]) for row in header],
            [row.cells[at] for row in body if at < len(row.cells) and row.cells[at]],
        )
        for at in range(width)
    ]
    while len(columns) > 1 and not columns[-1].title and not columns[-1].cells:
        columns.pop()
    if hints.columns:
        _rename(columns, list(hints.columns))
    return columns


def _rename(columns: list[Column], names: list[str]) -> None:
    first = columns[0]
    if len(names) == len(columns) - 1 and first.headings and first.is_harmless:
        names = [LEFT_OUT, *names]
    if len(names) != len(columns):
        raise UnnamedColumns(
            f"the table has {len(columns)} columns, but --columns names {len(names)}; "
            f"name each, with {LEFT_OUT} for one to leave out"
        )
    for column, name in zip(columns, names, strict=True):
        own, given = words.exact_name(column.title), words.field_of(name)
        if own in words.CELL_FIELDS and given and given != own:
            raise InputError(f"--columns calls a column {name}, but its heading is {own}")
        bands = [
            text if name != LEFT_OUT and not words.is_name(text) else "" for text in column.headings
        ]
        column.headings = [*bands[:-1], name]


def _take_level_names(columns: list[Column]) -> list[str | None]:
    """For each row of headings, the field of its bare labels, if a cell to their left names it.

    In `p 2 3 4` the name belongs to the numbers beside it if more headings follow, or if the
    column below it holds problems or row numbers. Such a name is then no title of that column.
    """
    levels: list[str | None] = []
    depth = len(columns[0].headings)
    for level in range(depth):
        levels.append(None)
        labels = [text for column in columns if _is_bare(text := column.headings[level])]
        if words.names_all_required([column.headings[level] for column in columns]):
            continue
        for column in reversed(columns):
            text = column.headings[level]
            name = words.field_of(text)
            is_free = level < depth - 1 and column.headings[level + 1] != text
            if (corner := words.corner_of(text)) and _has_labels_for(corner[1], columns):
                column.headings[level], levels[level] = corner
            elif name in words.CELL_FIELDS and name != "problem" and labels:
                is_index = column.position == 0 and words.count_up(column.cells, 0)
                is_index = is_index and words.is_name(columns[1].headings[level])
                if not levels[level] and (is_free or is_index or column.holds_problems):
                    column.headings[level], levels[level] = "", name
            elif name == "problem" and is_free and not column.holds_problems:
                column.headings[level] = ""
    return levels


def _has_labels_for(name: str, columns: list[Column]) -> bool:
    """Whether the headings can give this field. If not, q/p is a quotient, and no corner."""
    has_own_column = any(words.field_of(column.title) == name for column in columns)
    headings = (text for column in columns for text in column.headings)
    return not has_own_column and any(_is_bare(text) or words.facts_of(text) for text in headings)


def _is_bare(text: str) -> bool:
    """Whether a heading is the value of a field that it does not name."""
    if words.is_name(text) or words.is_dash(text) or words.facts_of(text):
        return False
    return words.is_entry(text) or words.is_rule(text) or bool(re.fullmatch(r"\d+/\d+", text))


def _may_hold_values(column: Column) -> bool:
    if column.role or not column.title:
        return False
    is_label = _is_bare(column.title) or words.facts_of(column.title)
    return bool(is_label) or any(map(words.is_value_name, column.headings))


def _read_headings(columns: list[Column], levels: list[str | None]) -> None:
    """Gather the facts above each column of values. A band reaches right as far as the next."""
    for level, name in enumerate(levels):
        band = ""
        for column in columns:
            if not column.headings[level] and any(column.headings[level:]):
                column.headings[level] = band
            band = column.headings[level]
            above = words.field_of(column.headings[level - 1]) if level else None
            if facts := words.facts_of(band):
                column.facts += facts
                name = facts[-1][0] if facts[-1][0] != "problem" else name  # As in p=4, 8, 16.
            elif _is_bare(band) and (known := above if above in words.CELL_FIELDS else name):
                column.facts.append((str(known), band))
            elif _is_bare(band) and words.is_rule(band):
                column.facts.append(("r" if "q" in band else "q", band))
            elif _is_bare(band):
                column.unnamed.append(band)
    for column in columns:
        is_square = words.SQUARE in map(words.field_of, column.headings)
        column.role = words.SQUARE if is_square else "value"


def _keep_best(rivals: list[Column], name: str, columns: list[Column], tied: bool = False) -> None:
    """A field's own name wins over a synonym. Among equals, the user has to choose."""
    exact = [column for column in rivals if words.exact_name(column.title) == name]
    if len(exact) > 1:
        raise InputError(f"there are two fields called {name}; rename one, or use --columns")
    best = rivals if tied else exact or rivals
    for column in rivals:
        if not best or column is not best[0]:
            column.role = None
    if len(best) > 1:
        titles = " and ".join(quoted(" ".join(filter(None, c.headings))) for c in best[:2])
        option = suggestion(columns, best[0] if name == "value" else _only_values(columns))
        raise InputError(f"both {titles} could be the {name}; for the first, add {option}")


def _only_values(columns: list[Column]) -> Column | None:
    return next((column for column in columns if column.holds_values), None)


def _choose_values(columns: list[Column], hints: Hints) -> None:
    """Leave one column of values for each set of facts."""
    found = [column for column in columns if column.holds_values]
    named = [column for column in found if any(map(words.is_value_name, column.headings))]
    kept = [column for column in named if not column.facts and not column.unnamed] or named or found
    if not any(words.exact_name(column.title) == "value" for column in kept):
        wanted = words.SQUARE if hints.squared else "value"
        kept = [column for column in kept if column.role == wanted] or kept
    groups: dict[object, list[Column]] = {}
    for column in found:
        if any(column is other for other in kept):
            groups.setdefault((*column.facts, *column.unnamed), []).append(column)
        else:
            column.role = None
    for labels, rivals in groups.items():
        if not labels or len({tuple(column.headings) for column in rivals}) > 1:
            _keep_best(rivals, "value", columns)


def _require_no_rival(columns: list[Column]) -> None:
    """`value` yields only to a name such as `computed`. Any column is a rival to `S (paper)`."""
    if not (chosen := _only_values(columns)) or not words.is_value_name(chosen.title):
        return
    for column in (column for column in columns if column.could_hold_values):
        is_square = words.SQUARE in (chosen.role, words.field_of(column.title))
        is_near = words.may_name_the_value(column.title) and chosen.title.lower() != "value"
        is_own = (is_near or _OWN.search(column.title)) and not _QUOTED.search(column.title)
        if not is_square and (is_own or _QUOTED.search(chosen.title)):
            _keep_best([chosen, column], "value", columns, tied=True)


def _recognise_by_content(columns: list[Column]) -> None:
    """Give a role to columns whose cells leave no doubt, whatever their heading."""
    roles = {column.role for column in columns}
    for column in (c for c in columns if not c.role and c.cells and c.title != LEFT_OUT):
        if column.holds_problems and "problem" not in roles:
            column.role = "problem"
        elif column.title:
            continue
        elif all("=" in cell and words.facts_of(cell) for cell in column.cells):
            column.role = LABELS
        elif all(words.is_rule(cell) or cell in ("∞", "inf") for cell in column.cells):
            name = "r" if any("q" in cell for cell in column.cells) else "q"
            if name not in roles and any(map(words.is_rule, column.cells)):
                column.role = name
        roles.add(column.role)


def missing_values(columns: list[Column]) -> InputError:
    """The error for a table with no column of values."""
    if not any(column.title for column in columns):
        return UnnamedColumns(
            f"no header here or below names the {len(columns)} columns; name them as in "
            f"--columns problem,p,q,r,value, with - for one to leave out, or {EXPORT}"
        )
    spare = [c for c in columns if not c.role and any(map(words.has_decimals, c.cells))]
    option = suggestion(columns, spare[0]) if spare else "--columns"
    titles = listed(column.title for column in columns if column.title)
    names_cells = {"problem", "p", "q"} <= {column.role for column in columns}
    is_meant = names_cells and any(column.could_hold_values for column in columns)
    refusal = InputError if is_meant else UnnamedColumns
    return refusal(f"no field called value or S among {titles}; rename one, or add {option}")
