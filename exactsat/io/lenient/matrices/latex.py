"""One matrix in LaTeX, alone or in a document. A factor in its formula is applied."""

import re

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.lenient.matrices.cells import in_one_spelling, read_cells
from exactsat.io.lenient.matrices.operations import apply_operations
from exactsat.io.lenient.matrices.rows import Row
from exactsat.io.lenient.matrices.table import require_square
from exactsat.io.matrices.entries import Entries, MatrixFile

_BEGIN = re.compile(r"\\begin\{([pbBvV]?(?:small)?matrix\*?|array|tabular)\}")
_OPTION = re.compile(r"(?:\[[a-z]\])?")
_COLUMN_TYPES = re.compile(r"(?:\[[a-z]\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_COMMENT = re.compile(r"(?<!\\)%.*")
_ROW_END = re.compile(r"\\\\(?:\[[\d.]+ ?[a-z]{2}\])?|\\cr\b")
_FORMULA_EDGE = re.compile(
    r"\$+|(?<!\\)\\[\[\]()]|\\(?:begin|end)\{(?:equation|align|gather|displaymath|math|document"
    r"|center|table)\*?\}"
)
_LAYOUT = re.compile(
    r"\\(?:[hv]?phantom|label|tag|hspace)\{[^{}]*\}|\\[,;:! ]|~|\\(?:displaystyle|q?quad|nonumber"
    r"|hline|(?:top|mid|bottom)rule|left(?=[(\[])|right(?=[)\]]))(?![A-Za-z])"
)
_POWER_OF_TEN = re.compile(r"^([+-]? ?)(?:([\d.]+) *\* *)?10\^\(? *([+-]?\d+) *\)?$")
_NAME = re.compile(
    r"\s*(?:\\math[a-z]+ ?|\\b[a-z]+ ?)?\{?[A-Za-z]+\}?(?:_(?:\w|\{[^=]*\}))?\s*&?:?=&?"
)
_TRANSPOSE = re.compile(r"\^\s*\{?\s*(?:T|\\top|\\intercal|\\math(?:sf|rm)\{T\})\s*\}?")


def read_latex(text: str, source: Source) -> MatrixFile | None:
    """The matrix in `text`, or None if that is in another format."""
    if "\\begin{" not in text or "&" not in text and "\\end{" not in text:  # A title may name it.
        return None
    text = _COMMENT.sub("", text)
    found = list(_BEGIN.finditer(text))
    # A comment of another language may mention LaTeX.
    if not found or text[: found[0].start()].rpartition("\n")[2].lstrip().startswith(("#", "//")):
        return None
    begin, closing = found[0], f"\\end{{{found[0][1]}}}"
    if len(found) > 1:
        raise InputError(
            f"{source.name} holds several matrices or blocks; give one matrix to a file"
        )
    if begin[1][0] in "vV":
        raise InputError(
            f"{source.name}: {begin[1]} is a determinant or a norm; use pmatrix or bmatrix"
        )
    options = (_OPTION if "matrix" in begin[1] else _COLUMN_TYPES).match(text, begin.end())
    start = options.end() if options else begin.end()
    if (end := text.find(closing, start)) < 0:
        raise InputError(f"{source.name} lacks its {closing}; the file seems truncated")
    rows = _rows(text[start:end], Lines(text).at(start), source)
    if begin[1] == "tabular" and not rows[0].cells[0]:
        raise InputError(f"{source.name}: the table seems to have labels; give its entries alone")
    require_square(rows, source)
    *above, before = _FORMULA_EDGE.split(text[: begin.start()])
    after, *below = _FORMULA_EDGE.split(text[end + len(closing) :])
    outside = " ".join(" ".join(above + below).split())
    notes = (f"the text outside the formula is skipped ({quoted(outside)})",) if outside else ()
    entries = Entries(source)
    file = MatrixFile(read_cells(rows, entries), entries.reading, notes)
    return apply_operations(file, *_operations(before, after), source)


def _rows(body: str, line: int, source: Source) -> list[Row]:
    rows = []
    for text in _ROW_END.split(body):
        cells = [_entry(cell) for cell in text.split("&")]
        start = line + text.count("\n", 0, len(text) - len(text.lstrip()))
        if re.search(r"\\[a-z]?dots", text):
            raise source.error(start, "dots leave entries out; write all of them")
        if cells != [""]:
            rows.append(Row(start, cells))
        line += text.count("\n")
    if not rows:
        raise InputError(f"{source.name} holds an empty matrix")
    return rows


def _entry(cell: str) -> str:
    text = _plain(cell.replace("$", ""))
    if power := _POWER_OF_TEN.match(text):
        text = f"{power[1]}{power[2] or 1}e{power[3]}"
    return re.sub(r"^([+-]) ", r"\1", text)


def _plain(text: str) -> str:
    """The same arithmetic without LaTeX's commands, as far as they are known."""
    text = " ".join(text.split())
    if re.fullmatch(r"[-+\d.]*", text):
        return text
    text = re.sub(r"\\(?:cdot|times)(?![A-Za-z])", "*", _LAYOUT.sub(" ", text))
    text = re.sub(r"\\mathrm\{([ij])\}|\\num\{([^{}]*)\}", r"\1\2", text)
    text = re.sub(r"\^(?:\{([^{}]*)\}|(\d))", r"^(\1\2)", text)
    return in_one_spelling(" ".join(text.split()))


def _operations(before: str, after: str) -> tuple[str, str]:
    """What stands around the matrix, as `apply_operations` takes it."""
    if named := _NAME.match(before):
        before = before[named.end() :]
    before, after = _plain(before), _plain(_TRANSPOSE.sub("'", after)).rstrip(" .,")
    if before[-1:] + after[:1] in ("()", "[]"):
        before, after = before[:-1].rstrip(), after[1:]
    return before + "*" * bool(re.search(r"[\d)]$", before)), after
