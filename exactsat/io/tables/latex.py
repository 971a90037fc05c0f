"""A sheet as LaTeX that needs only booktabs and one run.

The layout is settled here, from the widths of the characters: first a smaller font, then
columns continued below, then numbers continued on the next line. Font sizes are absolute, so
that a fragment fits whichever size the document has.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from exactsat.arithmetic.rounding import latex_number
from exactsat.io.tables.sheet import BLANK, Entry, Label, Sheet, split_at_point
from exactsat.io.tables.typeset import DIGIT_WIDTH, approx_width
from exactsat.messages import remark


class _Page(NamedTuple):
    width: float
    height: float


class _Block(NamedTuple):
    height: float
    source: list[str]


# Lengths are in points. The first page lies within the text of `article` at 10, 11 and 12 pt.
_ARTICLE, _TWO_COLUMNS, _OWN_PAGE = _Page(345, 530), _Page(469, 530), _Page(480, 690)
_FONT_SIZES = (10, 9, 8)
_LEAST_GAP, _EASY_GAP = 4, 12
_RULES_HEIGHT, _BAND_SPACE, _CAPTION_LEADING = 36, 4, 15
_FLOATS_IN_WAITING = 8  # LaTeX gives up when too many floats wait for a page.

_NEEDS = r"% Needs \usepackage{booktabs} in the preamble."
# A caption in a narrow column needs loose lines, and they are no cause for a warning.
_LOOSE_LINES = r"\emergencystretch=6em \tolerance=9999 \hbadness=10000"


def _preamble(page: _Page) -> list[str]:
    width = max(page.width, _OWN_PAGE.width)
    paper = "a4paper" if width == _OWN_PAGE.width else f"papersize={{{width + 120:g}pt,845pt}}"
    return [
        r"\documentclass{article}",
        rf"\usepackage[{paper},textwidth={width:g}pt,textheight=700pt]{{geometry}}",
        r"\usepackage{booktabs}",
        r"\begin{document}",
    ]


def render_latex(
    sheet: Sheet,
    command: str,
    standalone: bool = False,
    label: str | None = None,
    width: float | None = None,
    wide: bool = False,
) -> str:
    """One `table` float for each page, all with one number. `command` goes in a comment.

    It fits `width` points. A `wide` one spans two columns.
    """
    page = _OWN_PAGE if standalone else _TWO_COLUMNS if wide else _ARTICLE
    page = page._replace(width=width or page.width)
    for size in _FONT_SIZES:
        layout = _Layout(sheet, page, size)
        if layout.is_whole():
            break
    if any(layout.part_width(part, _LEAST_GAP) > page.width for part in layout.parts):
        remark("words in a table are not broken over lines, so it may be wider than the page")
    source = [f"% {line}" for line in command.splitlines()]
    source += _preamble(page) if standalone else [_NEEDS]
    source += layout.floats(label, wide)
    return "\n".join(source + [r"\end{document}"] * standalone) + "\n"


def render_tabular(sheet: Sheet, command: str, room: float | None = None) -> str:
    """One `tabular` and nothing around it. The command and the caption are comments inside."""
    size = _FONT_SIZES[0]
    layout = _Layout(sheet, _Page(math.inf, math.inf), size)
    (part,) = layout.parts
    if (width := layout.part_width(part, _EASY_GAP)) > (room or _ARTICLE.width):
        remark(
            f"the tabular is up to {width:.0f} pt wide at {size} pt, and the text "
            f"{room or _ARTICLE.width:g} pt; without --bare it is fitted to the page"
        )
    (block,) = layout.tabulars(part, math.inf)
    _, begin, *rest = block.source  # The gap between columns is left to the document.
    prose = [*command.splitlines(), *(label.latex for label in (sheet.caption, *sheet.notes))]
    return "\n".join([begin, *(f"% {line}" for line in prose), _NEEDS, *rest]) + "\n"


@dataclass(frozen=True)
class _Column:
    """For each entry, the lines of source that it takes."""

    cells: list[list[str]]
    width: float
    wrapped: bool


class _Layout:
    def __init__(self, sheet: Sheet, page: _Page, size: int) -> None:
        self.sheet, self.page, self.size, self.leading = sheet, page, size, size + 2.5
        stubs = zip(sheet.stub_titles, *(line.stubs for line in sheet.lines), strict=True)
        self.stub_width = sum(max(self._width(stub.latex) for stub in column) for column in stubs)
        self.columns = [self._column(index) for index in range(len(sheet.headings))]
        self.parts = sheet.split(lambda part: self.part_width(part, _LEAST_GAP) <= page.width)

    def is_whole(self) -> bool:
        return len(self.parts) == 1 and not any(column.wrapped for column in self.columns)

    def floats(self, label: str | None, wide: bool) -> Iterator[str]:
        caption = self.sheet.caption.latex
        caption_lines = math.ceil(12 * approx_width(caption) / self.page.width)
        room = self.page.height - _CAPTION_LEADING * (caption_lines + 1)
        blocks = [block for part in self.parts for block in self.tabulars(part, room)]
        pages: list[list[_Block]] = [[]]
        for block in blocks + [self._note(note) for note in self.sheet.notes]:
            if pages[-1] and sum(other.height for other in pages[-1]) + block.height > room:
                pages.append([])
            pages[-1].append(block)
        for number, page in enumerate(pages):
            if number and number % _FLOATS_IN_WAITING == 0:
                yield r"\clearpage"
            yield r"\begin{table*}[!tp]" if wide else r"\begin{table}[!htbp]"
            yield _LOOSE_LINES
            if number:  # Another \caption would add a line to the list of tables, and an anchor.
                yield r"{\centering\tablename~\thetable, continued\par}"
            else:
                yield rf"\caption{{{caption}}}"
                if label is not None:
                    yield rf"\label{{{label}}}"
            yield rf"\centering\fontsize{{{self.size}}}{{{self.leading}}}\selectfont"
            for block in page:
                yield from [r"\par\medskip", *block.source]
            yield r"\end{table*}" if wide else r"\end{table}"

    def _width(self, source: str) -> float:
        return self.size * approx_width(source)

    def _column(self, index: int) -> _Column:
        entries = self.sheet.column(index)
        room = self.page.width - self.stub_width - _LEAST_GAP * len(self.sheet.stub_titles)
        cells, width = _aligned(entries)
        title, _, subtitle = self.sheet.headings[index]
        heading = max(self._width(title.latex), self._width(subtitle.latex))
        if self.size * width <= room:
            return _Column([[cell] for cell in cells], max(heading, self.size * width), False)
        # Ten em are kept for the whole part, a power of ten and brackets.
        per_line = max(5, int((room / self.size - 10) / DIGIT_WIDTH) // 5 * 5)
        lines = [_wrapped(entry, per_line) for entry in entries]
        width = max(self._width(line) for cell in lines for line in cell)
        return _Column(lines, max(heading, width), True)

    def part_width(self, part: list[int], gap: float) -> float:
        width = self.stub_width + gap * (len(self.sheet.stub_titles) - 1)
        for band, run in self.sheet.bands(part):
            below = sum(self.columns[index].width + gap for index in run)
            width += max(below, self._width(band.latex) + gap)
        return width

    def tabulars(self, part: list[int], room: float) -> Iterator[_Block]:
        """The columns of `part`, cut into blocks no higher than `room`."""
        opening, empty = self._opening(part), _RULES_HEIGHT + 3 * self.leading
        closing = [r"\bottomrule", r"\end{tabular}"]
        height, above = empty, None
        body: list[str] = []
        for number, line in enumerate(self.sheet.lines):
            cells = [self.columns[index].cells[number] for index in part]
            depth = max(map(len, cells))
            for level in range(depth):
                # An entry is kept on one page unless it is higher than a page.
                needed = (1 if level else depth) * self.leading + _BAND_SPACE
                if body and height + needed > room:
                    yield _Block(height, opening + body + closing)
                    height, above, body = empty, None, []
                if body and not level and (depth > 1 or self._parts_bands(number)):
                    height += _BAND_SPACE
                    body.append(rf"\addlinespace[{_BAND_SPACE}pt]")
                stubs = ["" if level and body else stub.latex for stub in line.stubs]
                if self.sheet.lines_form_bands and line.stubs[0] == above:
                    stubs[0] = ""
                body.append(_row(stubs + ["".join(cell[level : level + 1]) for cell in cells]))
                height, above = height + self.leading, line.stubs[0]
        yield _Block(height, opening + body + closing)

    def _parts_bands(self, number: int) -> bool:
        """Whether a band of several lines starts or ends just above this line."""
        lines = self.sheet.lines
        before, above, here, after = (
            lines[near].stubs[0] if 0 <= near < len(lines) else None
            for near in range(number - 2, number + 2)
        )
        is_border = above != here and (before == above or here == after)
        return self.sheet.lines_form_bands and is_border

    def _opening(self, part: list[int]) -> list[str]:
        gaps = (fifths / 5 for fifths in range(5 * _EASY_GAP, 5 * _LEAST_GAP, -1))
        gap = next((g for g in gaps if self.part_width(part, g) <= self.page.width), _LEAST_GAP)
        stubs = len(self.sheet.stub_titles)
        kinds = "l" * stubs + "".join("l" if self.columns[i].wrapped else "c" for i in part)
        source = [
            rf"\setlength{{\tabcolsep}}{{{gap / 2}pt}}%",
            rf"\begin{{tabular}}{{@{{}}{kinds}@{{}}}}",
            r"\toprule",
        ]
        bands, rules, last = [""] * stubs, "", stubs
        for band, run in self.sheet.bands(part):
            first, last = last + 1, last + len(run)
            kind, trim = ("c@{}", "") if last == len(kinds) else ("c", r"r{\tabcolsep}")
            bands.append(rf"\multicolumn{{{len(run)}}}{{{kind}}}{{{band.latex}}}")
            if band != BLANK:
                rules += rf"\cmidrule(l{{\tabcolsep}}{trim}){{{first}-{last}}}"
        if rules:
            source += [_row(bands), rules]
        titles = [*self.sheet.stub_titles, *(self.sheet.headings[index].title for index in part)]
        source.append(_row([title.latex for title in titles]))
        if any(subtitles := [self.sheet.headings[index].subtitle.latex for index in part]):
            source.append(_row([""] * stubs + subtitles))
        return [*source, r"\midrule"]

    def _note(self, note: Label) -> _Block:
        lines = math.ceil(1.2 * self._width(note.latex) / self.page.width)
        return _Block(self.leading * lines + 8, [rf"{{\raggedright {note.latex}\par}}"])


def _row(cells: list[str]) -> str:
    # The command that ends the line above would take a leading [ or * for its argument.
    return "{}" * cells[0].startswith(("[", "*")) + " & ".join(cells) + r" \\"


def _aligned(entries: list[Entry]) -> tuple[list[str], float]:
    """Numbers padded to one width, so that centring lines up their points; and that width in em."""
    splits = list(map(split_at_point, entries))
    heads = [split[0] for split in splits if split]
    tails = [latex_number(split[1]) for split in splits if split]
    longest_head = max(heads, key=lambda head: (len(head), "-" in head), default="")
    widest_tail = max(tails, key=approx_width, default="")
    cells, width = [], approx_width(longest_head + widest_tail)
    for entry, split in zip(entries, splits, strict=True):
        if split is None:
            cells.append(_whole(entry))
            width = max(width, approx_width(cells[-1]))
            continue
        head, tail = split[0], latex_number(split[1])
        if "times" not in widest_tail + tail:
            tail += _phantom(widest_tail[len(tail) :])
        elif tail != widest_tail:
            tail = rf"\rlap{{${{}}{tail}$}}" + _phantom("{}" + widest_tail)
        if padding := _phantom(longest_head[: -len(head)]):
            head = head.replace("-", "{-}")  # Or TeX would space it as a difference.
        cells.append(f"${padding}{head}{tail}$")
    return cells, width


def _phantom(source: str) -> str:
    blank = source.translate(str.maketrans("123456789", "0" * 9))
    return rf"\phantom{{{blank}}}" if source else ""


def _whole(entry: Entry) -> str:
    if isinstance(entry, Label):
        return entry.latex
    if isinstance(entry, str):
        return Label.number(entry).latex
    return "$[{}, {}]$".format(*map(latex_number, entry))


def _wrapped(entry: Entry, per_line: int) -> list[str]:
    if isinstance(entry, Label):
        return [entry.latex]
    if isinstance(entry, str):
        return [f"${line}$" if line else "" for line in _number_lines(entry, per_line)]
    lower, upper = (_number_lines(end, per_line) for end in entry)
    lower[-1] += ","
    upper[-1] += "]"
    first, *others = lower + upper
    return [f"$[{first}$", *(rf"$\phantom{{[}}{line}$" for line in others)]


def _number_lines(number: str, per_line: int) -> list[str]:
    """`per_line` digits a line, each line starting just right of the decimal point."""
    figures, times, power = latex_number(number).partition(r" \times")
    if split_at_point(number) is None:
        return [figures]
    lead = figures[: figures.find(".", 0, 8) + 1]
    lines = [
        (_phantom(lead) if start > len(lead) else lead) + figures[start : start + per_line]
        for start in range(len(lead), len(figures), per_line)
    ]
    lines[-1] += times + power
    return lines
