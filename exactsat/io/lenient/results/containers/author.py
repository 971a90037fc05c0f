"""The lines `kind index p q r: S²` that the paper's author's program prints."""

import re

from exactsat.errors import quoted
from exactsat.io.files.source import Source
from exactsat.io.lenient.results.grid import Grid, Note, Row, require_rows
from exactsat.io.lenient.results.vocabulary import has_decimals, looks_like_result

_LINE = re.compile(r"(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s*:(.*)")
_NUMBERS_FIRST = re.compile(r"\d+\s+\d|(\d+\W+){5}\d")
_PROBLEMS = {
    **{("1", str(index)): f"A{index}" for index in range(1, 6)},
    **{("2", str(index)): f"B{index}" for index in range(1, 5)},
    ("3", "1"): "C",
}


def looks_like_author_format(lines: list[str]) -> bool:
    return any(_LINE.fullmatch(line.strip()) for line in lines)


def author_grid(lines: list[str], source: Source) -> Grid:
    """Each result line. The # remarks, and a title above the results, are prose."""
    require_rows(sum(line.lstrip()[:1].isdigit() for line in lines), source)
    rows = [Row(0, ["problem", "p", "q", "r", "S²"])]
    prose, started = [], False
    for number, line in enumerate(map(str.strip, lines), 1):
        is_remark = not line or line.startswith("#")
        started = started or not is_remark and _is_meant_as_result(line)
        if is_remark or not started:
            prose.append(Note(number, line.lstrip("# ")))
            continue
        if not (match := _LINE.fullmatch(line)):
            raise source.error(number, f"expected 'kind index p q r: value', not {quoted(line)}")
        kind, index, p, q, r, value = match.groups()
        if (kind, index) not in _PROBLEMS:
            known = "kind 1 has indices 1 to 5, kind 2 has 1 to 4, and kind 3 has 1"
            raise source.error(number, f"no problem has kind {kind} and index {index}; {known}")
        rows.append(Row(number, [_PROBLEMS[kind, index], p, q, r, value.strip()]))
    return Grid(source, rows, prose=prose, is_authors=True)


def _is_meant_as_result(line: str) -> bool:
    """Whether a line is a result, be it broken or of another format, and so no title."""
    cells = re.split(r"[\s,;|]+", line.strip("| "))
    return bool(_NUMBERS_FIRST.match(line)) or looks_like_result(cells) and has_decimals(cells[-1])
