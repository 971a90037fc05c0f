"""A matrix in brackets, as MATLAB, Julia, Python and Mathematica write it."""

import re

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.lenient.matrices.operations import ASSIGNMENT

# A bracket after a word is a unit in a title, as in "K [1/m]", or an index.
_OPENING = re.compile(
    r"(?m)(?:^|[-+*/\\^@=(\[×·−]|(?<![\w.])[\d.]++)[ \t]*+"
    r"(?=[\[{]\s*+(?!1/[a-z]+\])(?:[^\sA-Za-z]|sqrt\([\d(]))"
)
# A title such as "Interval ([0,1])", with rows of numbers below it.
_TITLE = re.compile(r"[A-Za-z\s]++(?<= )\(\[[^\[\];\n]*\]\)[ \t,;]*\n(?=\s*[-+.\d])")
_OPENING_WITHIN = 2**16
_INNERMOST = re.compile(r"[\[{]([^\[\]{}]*)[\]}]")
_OUTER_BRACKETS = re.compile(r"[\s\[{]*")
_BETWEEN_ROWS = re.compile(r"[\s,;]*")
_ROWS_AS_ARGUMENTS = re.compile(r"(?:matrix\(\s*)?")  # As Maxima has them.


def find_opening(text: str) -> int | None:
    """Where the outermost bracket of the matrix stands; None for a table without brackets."""
    title = _TITLE.match(text)
    opening = _OPENING.search(text, title.end() if title else 0, _OPENING_WITHIN)
    return opening.end() if opening else None


def split_brackets(text: str, start: int, source: Source) -> tuple[list[tuple[int, str]], str, str]:
    """The rows with their line numbers, and the text before and after the outermost brackets.

    Each innermost pair of brackets is a row, unless there is only one, as in MATLAB.
    """
    groups = list(_INNERMOST.finditer(text, start))
    if not groups or text.count("[") != text.count("]") or text.count("{") != text.count("}"):
        raise InputError(f"{source.name}: the brackets do not match; the file seems truncated")
    line, position, gap = Lines(text).at(start), start, _OUTER_BRACKETS
    lines = []
    for group in groups:
        if not gap.fullmatch(text, position, group.start()):
            raise _not_one_matrix(text[position : group.start()], source, line)
        line += text.count("\n", position, group.start())
        lines.append((line, group[1]))
        line += group[1].count("\n")
        position, gap = group.end(), _BETWEEN_ROWS
    depth = len("".join(text[start : groups[0].start()].split()))
    closing = re.compile(rf"(?:[\s,;]*[\]}}]){{{depth}}}").match(text, position)
    if closing is None:
        raise _not_one_matrix(text[position:], source, line)
    before, after = text[:start], text[closing.end() :]
    if len(lines) == 1:
        first, body = lines[0]
        numbered = enumerate(body.split("\n"), first)
        lines = [(number, row) for number, part in numbered for row in part.split(";")]
    else:
        _require_rows(lines, depth, before, source)
    rows = [(number, " ".join(row.replace("'", '"').split())) for number, row in lines]
    return [(number, row) for number, row in rows if row], before, after


def _require_rows(lines: list[tuple[int, str]], depth: int, before: str, source: Source) -> None:
    """Refuse several pairs of brackets that may be matrices or arguments instead of rows."""
    for line, row in lines:
        if ";" in row.strip().rstrip(";") or not depth and "\n" in row.strip():
            raise source.error(line, "several matrices or blocks; give one matrix to a file")
    operation = ASSIGNMENT.sub("", before.lstrip(), 1)
    if not depth and not _ROWS_AS_ARGUMENTS.fullmatch(operation):
        raise InputError(
            f"{source.name}: {quoted(operation.strip())} stands before {len(lines)} separate "
            "lists, which need not be rows; put one pair of brackets around all rows"
        )


def _not_one_matrix(text: str, source: Source, line: int) -> InputError:
    return source.error(
        line,
        f"{quoted(text.strip())} stands outside the rows; "
        "give one matrix to a file, with every entry written out",
    )
