"""Columns and headings that lack a name. Each reading that is taken comes with a remark."""

from exactsat.errors import listed
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.fields.columns import LABELS, Column, missing_values
from exactsat.io.lenient.results.grid import UnnamedColumns
from exactsat.io.lenient.results.hints import LEFT_OUT, columns_option

_DEGREES = ("p", "q", "r")


def fields_of(columns: list[Column]) -> set[str]:
    """The fields that the rows or the headings give."""
    fields = {str(column.role) for column in columns}
    for column in columns:
        if column.holds_values:
            fields.update(name for name, _ in column.facts)
        elif column.role == LABELS:
            fields.update(name for cell in column.cells for name, _ in words.facts_of(cell))
    return fields


def name_the_rest(columns: list[Column], given: set[str]) -> list[str]:
    """Settle the roles that no heading gives. `given` are the fields known from elsewhere."""
    if not any(column.title for column in columns):
        return _name_by_order(columns)
    remarks = _take_last_for_values(columns) + _take_edges(columns)
    lacking = [name for name in _DEGREES if name not in given | fields_of(columns)]
    values = [column for column in columns if column.holds_values]
    stubs = _unnamed_stubs(columns, values[0].position, lacking)
    depth = max(len(column.unnamed) for column in values)
    if not stubs and not depth:
        return remarks
    names = lacking[: depth or len(stubs)]
    is_clear = lacking[:1] == ["p"] or names == lacking
    if depth and names == ["r"] and not _may_be_r(columns):
        raise _unclear(columns, [])
    if stubs and depth or len(names) < depth + len(stubs) or not is_clear:
        raise _unclear(columns, lacking)
    if stubs:
        for column, name in zip(stubs, names, strict=True):
            column.role = name
        return [*remarks, f"the row labels without a heading are read as {', '.join(names)}"]
    for column in values:
        column.facts += zip(names, column.unnamed, strict=False)
    return [*remarks, f"the numbers that head the columns are read as {', '.join(names)}"]


def _may_be_r(columns: list[Column]) -> bool:
    """Whether the bare headings are degrees, and none lies below every q."""
    headings = [text for column in columns for text in column.unnamed]
    degrees = [cell for column in columns if column.role in ("p", "q") for cell in column.cells]
    least = min((float(cell) for cell in degrees if words.is_whole(cell)), default=0)
    numbers = list(filter(words.is_number, headings))
    return all(words.is_whole(text) and float(text) > least for text in numbers)


def _name_by_order(columns: list[Column]) -> list[str]:
    """Without a header, only a problem, p <= q <= r and a value speak for themselves."""
    fields = columns[1:] if words.count_up(columns[0].cells, 0, 1) else columns
    if not _are_in_the_usual_order(fields):
        raise missing_values(columns)
    for column, name in zip(fields, words.REQUIRED, strict=True):
        column.role = name
    return [f"there is no header, so the columns are read as {', '.join(words.REQUIRED)}"]


def _are_in_the_usual_order(columns: list[Column]) -> bool:
    if len(columns) != len(words.REQUIRED) or columns[0].role != "problem":
        return False
    if any(c.role not in (None, name) for c, name in zip(columns, words.REQUIRED, strict=True)):
        return False
    rows = zip(*(column.cells for column in columns[1:4]), strict=False)
    return all(map(words.ascend, rows))


def _take_last_for_values(columns: list[Column]) -> list[str]:
    if any(column.holds_values for column in columns):
        return []
    last = columns[-1]
    if last.title or last.role or not last.cells or "p" not in fields_of(columns):
        raise missing_values(columns)
    last.role = "value"
    return ["the last column has no heading, and is read as the value"]


def _take_edges(columns: list[Column]) -> list[str]:
    """Plain A and B need Dirichlet edges, which a column such as bc then gives."""
    problems = [cell for column in columns if column.role == "problem" for cell in column.cells]
    if "dirichlet" in fields_of(columns) or {"A", "B"}.isdisjoint(map(str.upper, problems)):
        return []
    for column in columns:
        if not column.role and words.exact_name(column.title) in ("bc", "bcs", "edges"):
            column.role = "dirichlet"
            return [f"the column {column.title} is read as the Dirichlet edges"]
    return []


def _unnamed_stubs(columns: list[Column], first_value: int, lacking: list[str]) -> list[Column]:
    """The columns of degrees left of the values that have no heading, less a row number."""
    stubs = [
        column
        for column in columns[:first_value]
        if not column.title and not column.role and column.cells
        if all(map(words.is_entry, column.cells))
    ]
    is_followed = first_value > 1 and bool(columns[1].title and columns[1].role)
    if stubs and stubs[0].position == 0 and ("p" not in lacking or is_followed):
        del stubs[0]
    return stubs if lacking else []


def _unclear(columns: list[Column], lacking: list[str]) -> UnnamedColumns:
    numbers = listed(text for column in columns for text in column.unnamed)
    # The rows usually go by p, so the headings are offered the first other field.
    name = next((field for field in lacking if field != "p"), "p" if lacking else "aspect")
    spare = (field for field in lacking if field != name or not numbers)
    names = [
        f"{name}={column.unnamed[-1]}"
        if column.unnamed
        else column.role or (LEFT_OUT if column.title else next(spare, "aspect"))
        for column in columns
    ]
    subject = f"the headings {numbers}" if numbers else "the columns without a heading"
    option = columns_option(names)
    return UnnamedColumns(f"it is unclear what {subject} stand for; say so as in {option}")
