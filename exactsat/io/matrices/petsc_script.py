"""PETSc's scripts for MATLAB, which its viewers write in the format ascii_matlab."""

import re
from functools import partial

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.matrices.arrays import require_matrix
from exactsat.io.matrices.entries import MatrixFile, order_of
from exactsat.io.matrices.market import Header, read_entries
from exactsat.io.matrices.octave import RowReader
from exactsat.io.matrices.variables import Variable, read_chosen

_SIZE = r"%\ Size\ =\ (?P<rows>\d{1,18})\ (?P<columns>\d{1,18}) \s+ (?:%\ Nonzeros\ .*\s+)?"
SCRIPT_MATRIX = re.compile(_SIZE + r"\S.*\ =\ zeros\(", re.VERBOSE)
_STATEMENT = re.compile(
    rf"(?: {_SIZE}"
    r"""
        (?: zzz\ =\ zeros\( (?P<count>\d{1,18}),(?P<width>[34]) \);     # a sparse matrix,
          | (?!zzz\ ) \S.*\ =\ zeros\( \d+,\d+ \); ) \s+                # a dense one,
    )?                                                                  # or a vector
    (?P<name>[^\s%=][^\n=]*) \ =\ \[ (?P<body>[\ \t]*\n [^\]=]*+) \];
    (?(count) \s+ (?P<sparse_name>\S.*) \ =\ spconvert\(zzz\); )
    | %.* | (?P<other>\S.*)
    """,
    re.VERBOSE,
)


def read_script(text: str, selector: str | None, name: str, read_rows: RowReader) -> MatrixFile:
    """Any statement that PETSc does not write could change a matrix, so it is refused."""
    variables, lines = [], Lines(text)
    for found in _STATEMENT.finditer(text):
        line = lines.at(found.start())
        if found["other"]:
            cause = f"PETSc's script is truncated or edited in or after {quoted(found['other'])}"
            raise Source(name).error(line, f"{cause}; save it again")
        if found["name"]:
            sizes = (
                found.group("rows", "columns") if found["rows"] else [len(found["body"].split())]
            )
            shape = tuple(map(int, sizes))
            read = partial(_read, found, shape, lines.at(found.start("body")), read_rows)
            variables.append(Variable(found["sparse_name"] or found["name"], shape, read))
    return read_chosen(variables, selector, name)


def _read(
    found: re.Match[str], shape: tuple[int, ...], line: int, read_rows: RowReader, name: str
) -> MatrixFile:
    size, body = require_matrix(shape, name), found["body"]
    if found["count"]:
        field = "complex" if found["width"] == "4" else "real"
        header = Header(line - 1, size, int(found["count"]), False, field, "general")
        return read_entries(body, line, header, Source(name))
    file, _ = read_rows("\n" * (line - 1) + body.replace("+ -", "- "), Source(name))
    if order_of(file.matrix) != size:
        raise InputError(f"{name} does not have the size that it announces; save it again")
    return file
