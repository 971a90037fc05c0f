"""The tables of a LaTeX fragment or manuscript, each with its caption."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from exactsat.errors import InputError, listed
from exactsat.io.files.source import Lines, Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.containers.latex_text import (
    END,
    GROUP,
    OPTION,
    expanded,
    macros_of,
    text_of,
)
from exactsat.io.lenient.results.grid import Grid, Note, Span, require_rows, spread
from exactsat.messages import remark

_KINDS = r"tabular[*xy]?|longtable\*?|(?:long)?tblr|NiceTabular|array"
_BEGIN = re.compile(rf"\\begin\{{({_KINDS})\}}")
_EDGE = re.compile(rf"\\(begin|end)\{{(?:{_KINDS})\}}")
_ENVIRONMENT = r"\\begin\{(%s)\}(?:(?!\\begin\{\1\}).)*?\\end\{\1\}"
_FLOAT = re.compile(_ENVIRONMENT % r"(?:sideways)?table\*?", re.DOTALL)
_SUBFLOAT = re.compile(_ENVIRONMENT % "subtable|subfigure|minipage", re.DOTALL)
_CONTINUED = re.compile(r"\\addtocounter\{table\}\{-1\}|\\ContinuedFloat|\\thetable, continued")
_COMMENT = re.compile(r"(?<!\\)((?:\\\\)*)%(.*)")
_DISABLED = re.compile(
    _ENVIRONMENT % "comment" + r"|\\iffalse\b(?:(?!\\iffalse\b).)*?\\fi\b", re.DOTALL
)
# What a longtable repeats at the top and the foot of its later pages.
_RUNNING_HEAD = re.compile(
    r"(?:(?<=\\endfirsthead)|(?<=\\endhead))(?:(?!\\end\{longtable).)*?(?=\\endhead|\\endfoot)",
    re.DOTALL,
)
_PREAMBLE = re.compile(r"\\(documentclass|usepackage|begin\{document\})")
_INCLUDED = re.compile(r"\\(?:input|include)\s*\{([^{}]*)\}")
_CAPTION = re.compile(rf"\\(?:sub)?caption\*?{OPTION}?\s*({GROUP})", re.DOTALL)
_BREAK = re.compile(
    rf"(?P<row>\\\\\*?(?:\[[^\[\]]*+\])?|\\tabularnewline{END})|(?P<cell>&)"
    rf"|\\begin\{{tabular\}}.*?\\end\{{tabular\}}|\\.|{GROUP}",
    re.DOTALL,
)
_WIDE = re.compile(rf"\\multicolumn\s*\{{\s*(\d{{1,4}})\s*\}}\s*{GROUP}")
_TALL = re.compile(
    rf"\\multirow{OPTION}?\s*\{{\s*(-?\d{{1,4}})\s*\}}{OPTION}?\s*(?:{GROUP}|\*){OPTION}?"
)
_BARE_ROW = re.compile(r"(?m)^[^&\n]*&.*\\\\\s*(\\\w+\s*)?$")
# The rest of a number is indented by the width of its start, up to the point.
_INDENT = re.compile(r"\s*\$\\phantom\{(0*\.|\[)\}")
_LONG_NUMBER = re.compile(r"\[?\d+\.?\d{5}")
_WITHOUT_INDENT = re.compile(r"\[?\d{8}.{12}")  # Its point comes too late for one.


class _Tabular(NamedTuple):
    """Positions in the text: the environment is [start, end), and its rows [first, last)."""

    start: int
    first: int
    last: int
    end: int


class _Group(NamedTuple):
    """Tabulars that share a caption or comments, and the stretch that holds all of these."""

    start: int
    end: int
    tabulars: list[_Tabular]


def looks_like_latex(text: str) -> bool:
    uncommented = re.sub(r"(?m)^[ \t]*#.*", "", text)
    is_document = _BEGIN.search(uncommented) or r"\begin{document}" in uncommented
    return bool(is_document) or len(_BARE_ROW.findall(uncommented)) > 1


def latex_grids(text: str, source: Source) -> list[Grid]:
    require_rows(text.count("\\\\"), source)
    return _Document(text, source).grids()


class _LongNumbers:
    """`table` breaks long numbers over lines and pages. This adds each rest to its start."""

    def __init__(self) -> None:
        self._starts: list[Span] = []
        self._labels: list[Span] = []

    def absorbs(self, sources: list[str], cells: list[Span]) -> bool:
        """Whether the row only continues numbers. Any other row is kept, and completed in place."""
        rests = [at for at, source in enumerate(sources) if _INDENT.match(source)]
        if not rests and not cells[0].text:
            rests = self._unindented_rests(cells)
        if not rests:
            self._note(cells)
            return False
        if rests[-1] >= len(self._starts):
            raise InputError("this continues a number whose start is missing")
        for at in rests:
            self._starts[at] = Span(self._starts[at].text + cells[at].text)
        if cells[0].text:  # A new page repeats the labels, and the next row relies on them.
            self._labels = cells[:1]
        return True

    def _unindented_rests(self, cells: list[Span]) -> list[int]:
        filled = [at for at, cell in enumerate(cells) if cell.text]
        above = [start.text for at in filled for start in self._starts[at : at + 1]]
        is_rest = len(above) == len(filled) and all(map(_WITHOUT_INDENT.match, above))
        return (
            filled if is_rest and all(cells[at].text[0] in ".0123456789" for at in filled) else []
        )

    def _note(self, cells: list[Span]) -> None:
        if any(cell.text for cell in cells):
            if self._labels and not cells[0].text:
                cells[:1] = self._labels
            self._labels = []
        if any(_LONG_NUMBER.match(cell.text) for cell in cells):
            self._starts = cells

    def end_tabular(self) -> None:
        self._labels = []


class _Document:
    """`text` has blanks in place of the comments, so that every position keeps its line."""

    def __init__(self, text: str, source: Source) -> None:
        self.source = source
        self.line_at = Lines(text).at
        self.comments = [(match.start(), match[2].strip()) for match in _COMMENT.finditer(text)]
        text = _COMMENT.sub(lambda match: match[1].ljust(len(match[0])), text)
        for unread in (_DISABLED, _RUNNING_HEAD):
            text = unread.sub(lambda match: re.sub(r".", " ", match[0]), text)
        self.text = text
        self.macros = macros_of(self.text)

    def grids(self) -> list[Grid]:
        included = _INCLUDED.findall(self.text)
        if "&" not in self.text and not _BEGIN.search(self.text):
            advice = f"; check the files that it takes in: {listed(included)}" if included else ""
            raise InputError(f"{self.source.name} has no table of its own{advice}")
        if included:
            remark(f"{self.source.name} takes in files that are not read: {listed(included)}")
        tabulars = list(self._tabulars()) or [_Tabular(0, 0, len(self.text), len(self.text))]
        grids, position = [], 0
        for group in self._groups(tabulars):
            above = self.text[position : group.start].split("\n")
            prose = [Note(at, line) for at, line in enumerate(above, self.line_at(position))]
            position = group.end
            notes, wrapped = self._notes(group), _LongNumbers()
            parts = [list(self._rows(tabular, wrapped)) for tabular in group.tabulars]
            for number, part in enumerate(parts):
                rows = spread(part, self.source, has_placeholders=True)
                # Only headings are left of a page that just continues a number.
                if not number or any(words.is_entry(cell) for row in rows for cell in row.cells):
                    captions = self._captions(group, group.tabulars[number])
                    grids.append(Grid(self.source, rows, notes + captions, prose, is_typeset=True))
        return grids

    def _tabulars(self) -> Iterator[_Tabular]:
        """The outermost ones; an inner one only breaks a heading over lines."""
        depth, start, first = 0, 0, 0
        for edge in _EDGE.finditer(self.text):
            depth += 1 if edge[1] == "begin" else -1
            if edge[1] == "begin" and depth == 1:
                count = 2 if re.search(r"tabular[*xy]", edge[0]) else 1
                arguments = re.compile(rf"(?:{OPTION}*\s*{GROUP}){{{count}}}", re.DOTALL)
                start, first = edge.start(), (arguments.match(self.text, edge.end()) or edge).end()
            elif edge[1] == "end" and depth == 0:
                yield _Tabular(start, first, edge.start(), edge.end())
        if depth:
            cause = "a tabular is never closed; the file may be cut short"
            raise self.source.error(self.line_at(start), cause)

    def _groups(self, tabulars: list[_Tabular]) -> list[_Group]:
        """A float and its continuations make a group. A tabular outside any stands alone."""
        floats: list[tuple[int, int]] = []
        for match in _FLOAT.finditer(self.text):
            start = floats.pop()[0] if floats and _CONTINUED.search(match[0]) else match.start()
            floats.append((start, match.end()))
        groups: list[_Group] = []
        for tabular in tabulars:
            around = [(start, end) for start, end in floats if start <= tabular.start < end]
            start, end = around[0] if around else (tabular.start, tabular.end)
            if groups and (start < groups[-1].end):
                groups[-1] = _Group(groups[-1].start, end, [*groups[-1].tabulars, tabular])
            else:
                groups.append(_Group(start, end, [tabular]))
        return groups

    def _notes(self, group: _Group) -> list[Note]:
        """The text of a group besides its captions, and the comments in it or right above it."""
        start, end, tabulars = group
        lead = self._start_of_comments(start)
        notes = [
            Note(self.line_at(at), text if text.startswith("exactsat ") else self._shown(text))
            for at, text in self.comments
            # A comment with & is a row that was taken out.
            if lead <= at < end and ("&" not in text or text.startswith("exactsat "))
        ]
        edges = [start, *(at for tabular in tabulars for at in (tabular.start, tabular.end)), end]
        for first, last in list(pairwise(edges))[::2]:
            between = _CAPTION.sub(lambda match: "\n" * match[0].count("\n"), self.text[first:last])
            for number, line in enumerate(between.split("\n"), self.line_at(first)):
                notes += [Note(number, text)] if (text := self._shown(line)) else []
        return notes

    def _captions(self, group: _Group, tabular: _Tabular) -> list[Note]:
        """Those of the group, less those of the subtables that hold other tabulars."""
        subfloats = [m.span() for m in _SUBFLOAT.finditer(self.text, group.start, group.end)]
        others = [(start, end) for start, end in subfloats if not start <= tabular.start < end]
        return [
            Note(self.line_at(match.start()), self._shown(match[1]), is_caption=True)
            for match in _CAPTION.finditer(self.text, group.start, group.end)
            if not any(start <= match.start() < end for start, end in others)
        ]

    def _start_of_comments(self, position: int) -> int:
        """Where the lines above start that show nothing, or are the preamble of `table`."""
        while position:
            above = self.text.rfind("\n", 0, position - 1) + 1
            line = self.text[above:position]
            if text_of(line) and not _PREAMBLE.match(line):
                break
            position = above
        return position

    def _shown(self, source: str) -> str:
        return text_of(expanded(source, self.macros))

    def _rows(self, tabular: _Tabular, wrapped: _LongNumbers) -> Iterator[tuple[int, list[Span]]]:
        for line, sources in self._sources(tabular.first, tabular.last):
            cells = list(map(self._span, sources))
            texts = [cell.text for cell in cells if cell.text]
            if dots := sum(map(words.is_ellipsis, texts)):
                remark(f"{self.source.name} has dots in a table; what they stand for is unchecked")
                cells = [Span("") if words.is_ellipsis(cell.text) else cell for cell in cells]
            with self.source.at(line):
                if 2 * dots < len(texts) and not wrapped.absorbs(sources, cells):
                    yield line, cells
        wrapped.end_tabular()

    def _sources(self, first: int, last: int) -> Iterator[tuple[int, list[str]]]:
        """The source of each row's cells, with the line of the row's last &."""
        cells: list[str] = []
        position = anchor = first
        for match in _BREAK.finditer(self.text, first, last):
            if match["cell"] or match["row"]:
                cells.append(self.text[position : match.start()])
                anchor = match.start() if match["cell"] or len(cells) == 1 else anchor
                position = match.end()
            if match["row"]:
                yield self.line_at(anchor), cells
                cells = []
        yield self.line_at(anchor if cells else last), [*cells, self.text[position:last]]

    def _span(self, source: str) -> Span:
        source = expanded(_CAPTION.sub("", source), self.macros)
        source = re.sub(rf"\\begin\{{tabular\}}{OPTION}?{GROUP}|\\end\{{tabular\}}", "", source)
        wide, tall = _WIDE.search(source), _TALL.search(source)
        text = text_of(_TALL.sub("", _WIDE.sub("", source)))
        return Span(text, int(wide[1]) if wide else 1, int(tall[1]) if tall else 1)
