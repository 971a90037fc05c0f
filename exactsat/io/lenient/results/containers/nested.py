"""Tables in nested lists and mappings, as JSON, MATLAB, numpy and Python hold them."""

from typing import NamedTuple

from exactsat.io.files.source import Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.grid import Grid, Note, Row, printed, require_size


class Fields(NamedTuple):
    """A mapping that starts on `line`. A name may come twice."""

    line: int
    pairs: list[tuple[str, "Node"]]


class Items(NamedTuple):
    """A list that starts on `line`."""

    line: int
    items: list["Node"]


Node = str | Fields | Items


def nested_grids(documents: list[Node], source: Source) -> list[Grid]:
    """The tables in a series of documents. Those that are single rows make up one table."""
    rows = [document for document in documents if _is_row(document)]
    grids = _grids(Items(0, rows), source) if rows else []
    for document in documents:
        if not _is_row(document):
            grids += _grids(document, source)
    return grids


def grid_of_records(records: list[Fields], source: Source) -> Grid:
    """A column for each name that occurs, and a row for each record."""
    positions: dict[tuple[str, int], int] = {}
    headings: list[str] = []
    placed = []
    for record in records:
        cells: dict[int, str] = {}
        for name, node in _flattened(record):
            key = (words.exact_name(name), 0)
            while positions.get(key) in cells:
                key = (key[0], key[1] + 1)
            if key not in positions:
                positions[key] = len(headings)
                headings.append(name)
            cells[positions[key]] = _text(node, name)
        placed.append(cells)
    require_size(len(headings) * len(records), source)
    rows = [
        Row(record.line, [cells.get(at, "") for at in range(len(headings))])
        for record, cells in zip(records, placed, strict=True)
    ]
    for row in rows:
        if not any(row.cells):
            raise source.error(row.line, "this row is empty; remove it")
    return Grid(source, [Row(records[0].line, headings), *rows] if records else [])


def _flattened(record: Fields) -> list[tuple[str, Node]]:
    """A row's own fields, and those of a mapping in it, such as "params", that it lacks."""
    pairs = [pair for pair in record.pairs if not isinstance(pair[1], Fields)]
    own = {words.field_of(name) for name, _ in pairs}
    for _, node in record.pairs:
        for name, inner in node.pairs if isinstance(node, Fields) else ():
            is_lacking = words.field_of(name) in {*words.CELL_FIELDS, "value", words.SQUARE} - own
            if is_lacking or words.may_shape_the_problem(name) and not words.is_name(name):
                pairs.append((name, inner))
    given = {words.field_of(name) for name, _ in pairs}
    nested = [(name, node) for name, node in record.pairs if isinstance(node, Fields)]
    return pairs + [x for x in nested if words.field_of(x[0]) not in given - own - {None}]


def _text(node: Node, name: str = "") -> str:
    if isinstance(node, str):
        return node
    if isinstance(node, Items) and all(isinstance(item, str) for item in node.items):
        parts = ",".join(map(str, node.items))
        return parts if words.field_of(name) == "dirichlet" else printed(f"({parts})", node.items)
    return "(nested data)"


def _is_row(node: Node) -> bool:
    if isinstance(node, Items):
        return bool(node.items) and all(isinstance(item, str) for item in node.items)
    if isinstance(node, str):
        return False
    scalars = [name for name, entry in node.pairs if isinstance(entry, str)]
    if any(words.exact_name(name) == "value" for name in scalars):
        return True
    if len(scalars) == len(node.pairs):
        return not any(name.startswith("(") for name in scalars)
    has_table = any(_holds_rows(entry) for _, entry in node.pairs)
    inner = [dict(entry.pairs) for _, entry in node.pairs if isinstance(entry, Fields)]
    if "p" in scalars or any("p" in part for part in inner):  # As in "params" beside "result".
        apart = (pair for part in inner if "p" not in part for pair in part.items())
        scalars += [name for name, entry in apart if isinstance(entry, str)]
    return any(map(words.is_value_name, scalars)) and not has_table


def _holds_rows(node: Node) -> bool:
    return isinstance(node, Items) and any(not isinstance(item, str) for item in node.items)


def _grids(node: Node, source: Source) -> list[Grid]:
    if isinstance(node, str):
        raise source.error(0, "a single value is no table of results")
    if isinstance(node, Items):
        return [_grid_of_items(node, source)]
    entries = dict(node.pairs)
    names, data = entries.get("columns"), entries.get("data", entries.get("rows"))
    if isinstance(names, Items) and isinstance(data, Items) and all(map(_is_list, data.items)):
        index = entries.get("index")
        grids = [_split_frame(names, data, index, source)]
        rest = [pair for pair in node.pairs if all(pair[1] is not x for x in (names, data, index))]
    elif all(isinstance(entry, str) for entry in entries.values()):  # A series.
        rows = [Row(node.line, [name, _text(entry)]) for name, entry in node.pairs]
        return [Grid(source, [Row(node.line, ["", "value"]), *rows])]
    elif all(_is_flat_mapping(entry) for entry in entries.values()):
        return [_grid_of_mappings(node, source)]
    elif not any(map(_lists_records, entries.values())) and any(
        words.is_value_name(name) and _is_row(entry) and _is_list(entry)
        for name, entry in node.pairs
    ):
        return [_grid_of_columns(node, source)]
    else:
        grids, rest = _inner_grids(node, source)
    for grid in grids:
        grid.shared += _shared(rest, node.line, source)
    return grids


def _is_list(node: Node) -> bool:
    return isinstance(node, Items)


def _lists_records(node: Node) -> bool:
    first = node.items[0] if isinstance(node, Items) and node.items else None
    return isinstance(first, Fields) and words.names_all_required([n for n, _ in first.pairs])


def _is_flat_mapping(node: Node) -> bool:
    return isinstance(node, Fields) and all(isinstance(entry, str) for _, entry in node.pairs)


def _grid_of_items(node: Items, source: Source) -> Grid:
    records = [item for item in node.items if isinstance(item, Fields)]
    lists = [item for item in node.items if isinstance(item, Items)]
    if len(records) == len(node.items):
        return grid_of_records(records, source)
    if len(lists) < len(node.items):
        raise source.error(
            node.line,
            "each row of what starts here must be an object with the fields "
            f"{', '.join(words.REQUIRED)}, or else each must be a list",
        )
    return Grid(source, [Row(row.line, list(map(_text, row.items))) for row in lists])


def _split_frame(names: Items, data: Items, index: Node | None, source: Source) -> Grid:
    """Headings, row labels and entries in three lists, which pandas calls "split"."""
    header, rows = list(map(_text, names.items)), _grid_of_items(data, source).rows
    if isinstance(index, Items) and len(index.items) == len(rows):
        labels = map(_text, index.items)
        rows = [Row(row.line, [label, *row.cells]) for label, row in zip(labels, rows, strict=True)]
        header = ["", *header]
    return Grid(source, [Row(names.line, header), *rows])


def _grid_of_mappings(node: Fields, source: Source) -> Grid:
    """A mapping for each row, or else one for each column."""
    inner = [(name, entry) for name, entry in node.pairs if isinstance(entry, Fields)]
    if not any(words.is_name(name) for name, _ in inner):
        records = [Fields(entry.line, [("", name), *entry.pairs]) for name, entry in inner]
        return grid_of_records(records, source)
    rows: dict[str, Fields] = {}
    for name, column in inner:
        for label, entry in column.pairs:
            rows.setdefault(label, Fields(column.line, [("", label)])).pairs.append((name, entry))
    return grid_of_records(list(rows.values()), source)


def _grid_of_columns(node: Fields, source: Source) -> Grid:
    """A list for each field. A single value holds for all rows."""
    lists = [(name, entry) for name, entry in node.pairs if isinstance(entry, Items)]
    count = next(len(entry.items) for name, entry in lists if words.is_value_name(name))
    for name, entry in lists:
        if len(entry.items) != count and words.is_name(name) and name != "dirichlet":
            cause = f"there are {count} values, but {len(entry.items)} of {name}"
            raise source.error(entry.line, cause)
    columns = [(name, entry.items) for name, entry in lists if len(entry.items) == count]
    rows = [
        Row(node.line or at + 1, [_text(items[at], name) for name, items in columns])
        for at in range(count)
    ]
    names = [name for name, _ in columns]
    rest = [(name, entry) for name, entry in node.pairs if name not in names]
    return Grid(source, [Row(node.line, names), *rows], shared=_shared(rest, node.line, source))


def _inner_grids(node: Fields, source: Source) -> tuple[list[Grid], list[tuple[str, Node]]]:
    """The tables in the entries of a mapping, and its other entries. A key may be a label."""
    grids: list[Grid] = []
    rest = []
    for name, entry in node.pairs:
        is_holder = isinstance(entry, Fields) and name != "schema" and _holds_results(entry)
        if not _holds_rows(entry) and not is_holder:
            rest += [(name, entry)] * (name != "schema")
            continue
        for grid in nested_grids([entry], source):
            grid.notes.append(Note(node.line, name))
            grids.append(grid)
    if not grids:
        return [grid_of_records([node], source)], []
    return grids, rest


def _holds_results(node: Fields) -> bool:
    return any(
        words.is_value_name(name)
        or _holds_rows(entry)
        or isinstance(entry, Fields)
        and _holds_results(entry)
        for name, entry in node.pairs
    )


def _shared(pairs: list[tuple[str, Node]], line: int, source: Source) -> list[tuple[str, str]]:
    """The fields beside a table. One that is buried deeper may or may not be meant for it."""
    for outer, node in pairs:
        for name, inner in node.pairs if isinstance(node, Fields) else ():
            is_extra = words.is_false_friend(name, [_text(inner)], has_named_problems=True)
            if words.field_of(name) in ("aspect", "dirichlet") and not is_extra:
                raise source.error(
                    line, f"{outer} holds a field {name}; move it beside the rows, or into each"
                )
    return [(name, _text(node, name)) for name, node in pairs]
