"""Columns with a delimiter: CSV, TSV, Markdown and their relatives."""

import csv
import re
from collections.abc import Iterator

from exactsat.errors import InputError
from exactsat.io.files.source import Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.containers.latex_text import text_of
from exactsat.io.lenient.results.grid import Grid, Note, Row

RULE = re.compile(r"[-=+:|_\s\u2500-\u257f]+")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,2}|`)(.+)\1")
_MARKDOWN_ESCAPE = re.compile(r"\\([\\`*_|<$^~\[\]])")
_COLUMN_TYPE = re.compile(
    r"<\w+>|(U?Int|Float|String|Big|Any|Symbol|Rational)[\w{}?…]*|str|[fiu]\d\d"
)


def delimited_grids(
    lines: list[str], delimiter: str, source: Source
) -> tuple[list[Grid], list[Note]]:
    """The tables, and the text around them. Only bars set a table apart from prose."""
    grids: list[Grid] = []
    notes: list[Note] = []
    rows: list[Row] = []
    remaining = enumerate(lines, 1)
    has_results, last_line = False, 0
    for number, line in remaining:
        text = line.strip()
        if not text or RULE.fullmatch(text):
            last_line += bool(text)
            continue
        if _is_remark(text, delimiter, rows):
            notes.append(Note(number, text.lstrip("#% ")))
            if not has_results or rows[0].cells[0].startswith("#"):
                rows += _commented_header(number, text, delimiter, rows)
            continue
        if delimiter == "|" and "|" not in text.replace(r"\|", ""):
            notes.append(_prose(number, text, source))
            continue
        with source.at(number):
            is_inside = has_results or bool(rows) and any(map(words.is_name, rows[-1].cells))
            cells = (
                _read_row(line, remaining, delimiter) if is_inside else split_line(line, delimiter)
            )
        is_headed = delimiter == "|" and RULE.fullmatch("".join(lines[number : number + 1]))
        has_values = any(map(words.has_decimals, cells)) or words.looks_like_result(cells)
        if is_headed and rows and number > last_line + 1 and not has_values:
            grids.append(_grid(source, rows, delimiter))
            rows, has_results = [], False
        if not is_type_row(cells):
            rows.append(Row(number, cells))
        has_results = has_results or sum(map(words.is_number, cells)) > 1
        last_line = number
    return grids + [_grid(source, rows, delimiter)] if rows else grids, notes


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line, whether or not its quotation marks are closed."""
    try:
        return _cells(next(_reader(iter([line]), delimiter), []), line, delimiter)
    except csv.Error:
        return []


def is_type_row(cells: list[str]) -> bool:
    """Whether a row gives the types of the columns, as Julia, R and polars print them."""
    texts = [cell for cell in cells if cell]
    return len(texts) > 1 and all(map(_COLUMN_TYPE.fullmatch, texts))


def names_in_comment(text: str) -> list[str]:
    """The headings in a comment such as `# p q r value`, or none."""
    content = text.lstrip("#% \t")
    names = [name.strip() for name in re.split(r"[,;\t|]", content)]
    names = names if len(names) > 1 else content.split()
    is_header = sum(map(words.is_name, names)) > len(names) / 2 and len(names) > 1
    is_pivot = words.is_name(names[0]) and all(map(words.facts_of, names[1:])) if names else False
    is_pivot = is_pivot and len(names) > 1 and not words.facts_of(content)
    return names if is_header or is_pivot or words.names_all_required(names) else []


def _commented_header(number: int, text: str, delimiter: str, rows: list[Row]) -> list[Row]:
    names = split_line(text, delimiter)
    if not words.names_all_required(names):
        is_headed = any(words.is_name(row.cells[0]) and row.cells[0][0] != "#" for row in rows)
        names = [] if is_headed else names_in_comment(text)
    return [Row(number, ["#" + names[0].lstrip("#"), *names[1:]])] if names else []


def _grid(source: Source, rows: list[Row], delimiter: str) -> Grid:
    while len(rows) > 1 and _is_superseded(rows[0].cells, rows[1].cells):
        rows = rows[1:]
    # A blank in an optional field means its default, and not the row above.
    starts_optional = words.exact_name(rows[0].cells[0]) in ("aspect", "dirichlet")
    is_typeset = delimiter == "|" and not starts_optional
    if delimiter == "\t":
        rows = with_row_names(rows)
    return Grid(source, rows, is_typeset=is_typeset, delimiter=delimiter)


def _is_superseded(comment: list[str], below: list[str]) -> bool:
    """A comment that lists names is the header only if no other one follows."""
    names = sum(map(words.is_name, below))
    if not comment[0].startswith("#") or not names:
        return False
    if words.names_all_required(below) or not words.names_all_required(comment):
        return True
    return names >= 2 and not words.looks_like_result(below)


def with_row_names(rows: list[Row]) -> list[Row]:
    """R numbers the rows, and leaves out the heading of that column."""
    header, *body = rows
    is_numbered = all(
        len(cells) == len(header.cells) + 1 and cells[0] == str(number) and cells[-1]
        for number, (_, cells) in enumerate(body, 1)
    )
    return [Row(header.line, ["", *header.cells]), *body] if body and is_numbered else rows


def _prose(number: int, text: str, source: Source) -> Note:
    cells = re.split(r"[\s,;]+", text)
    if words.looks_like_result(cells) and 2 * sum(map(words.is_known, cells)) > len(cells):
        raise source.error(number, "this looks like a result, but it lacks the bars of the table")
    return Note(number, _without_markup(text))


def _read_row(first: str, remaining: Iterator[tuple[int, str]], delimiter: str) -> list[str]:
    """The row that starts on this line. A quoted field may span lines."""

    def continued() -> Iterator[str]:
        yield first
        for later, text in remaining:
            if words.looks_like_result(split_line(text.replace('"', ""), delimiter)):
                raise InputError(
                    f"a quotation mark is never closed before the result on line {later}; "
                    "close it or remove it"
                )
            yield text
        # Left alone, the csv module would take all later rows for part of this field.
        raise InputError("a quotation mark is never closed; close it or remove it")

    try:
        return _cells(next(_reader(continued(), delimiter)), first, delimiter)
    except csv.Error as error:
        raise InputError(f"the row cannot be read: {error}") from None


def _is_remark(text: str, delimiter: str, rows: list[Row]) -> bool:
    """A # starts a remark, unless the first column is one where #N/A or #1 may be data."""
    if text[0] not in "#%":
        return False
    if text[1:2] == " " or text.count(delimiter) < len(words.REQUIRED) - 1:
        return not (text[0] == "%" and words.looks_like_result(split_line(text, delimiter)[1:]))
    header = next((row for row in rows if any(map(words.is_name, row.cells))), None)
    if header is None:
        return not text.startswith("#" + delimiter)
    is_error_code = re.match(r"#[A-Z/0]{3,}[!?,;\t]", text)
    return words.field_of(header.cells[0]) == "problem" and not is_error_code


def _reader(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _cells(fields: list[str], line: str, delimiter: str) -> list[str]:
    cells = list(map(words.unwrapped, fields))
    if delimiter != "|":
        return cells
    return [_without_markup(cell) for cell in cells[line.lstrip().startswith("|") :]]


def _without_markup(text: str) -> str:
    while emphasis := _EMPHASIS.fullmatch(text):
        text = emphasis[2]
    text = re.sub(r"(?<!\\)\$[^$]+\$", lambda formula: text_of(formula[0]), text)
    return _MARKDOWN_ESCAPE.sub(r"\1", text)
