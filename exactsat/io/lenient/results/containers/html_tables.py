"""Tables in HTML, as pandas and notebooks write them."""

import re
from html.parser import HTMLParser

from exactsat.io.files.source import Source
from exactsat.io.lenient.results.grid import Grid, Note, Span, require_rows, spread


def looks_like_html(text: str) -> bool:
    return bool(re.search(r"(?im)^[ \t]*<.*?(?<=<)table[\s>]", text))


def html_grids(text: str, source: Source) -> list[Grid]:
    require_rows(text.lower().count("<tr"), source)
    parser = _Tables(source)
    parser.feed(text)
    parser.close()
    if parser.rows is not None:
        raise source.error(parser.getpos()[0], "a table is never closed; the file may be cut short")
    return parser.grids


class _Tables(HTMLParser):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source
        self.grids: list[Grid] = []
        self.rows: list[tuple[int, list[Span]]] | None = None
        self.caption: Note | None = None
        self.prose: list[Note] = []
        self.open_tag = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        line = self.getpos()[0]
        if tag == "table" and self.rows is not None:
            raise self.source.error(line, "a table inside a table cannot be read")
        if tag == "table":
            self.rows, self.caption = [], None
        elif self.rows is None:
            return
        elif tag == "caption":
            self.caption, self.open_tag = Note(line, "", is_caption=True), tag
        elif tag == "tr":
            self.rows.append((line, []))
        elif tag in ("td", "th") and self.rows:
            counts = [dict(attrs).get(name) or "" for name in ("colspan", "rowspan")]
            width, height = (int(n) if re.fullmatch(r"[1-9]\d{0,3}", n) else 1 for n in counts)
            self.rows[-1][1].append(Span("", width, height))
            self.open_tag = tag
        elif tag in ("sup", "br"):
            self.handle_data("^" if tag == "sup" else " ")

    def handle_data(self, data: str) -> None:
        if self.rows is None:
            if self.lasttag not in ("style", "script"):
                self.prose.append(Note(self.getpos()[0], data))
        elif self.open_tag == "caption" and self.caption:
            self.caption = self.caption._replace(text=self.caption.text + data)
        elif self.open_tag and self.rows and (cells := self.rows[-1][1]):
            cells[-1] = cells[-1]._replace(text=cells[-1].text + data)

    def handle_endtag(self, tag: str) -> None:
        if tag in (self.open_tag, "table"):
            self.open_tag = ""
        if tag == "table" and self.rows is not None:
            rows = spread(self.rows, self.source, has_placeholders=False)
            notes = [self.caption] if self.caption else []
            self.grids.append(Grid(self.source, rows, notes, self.prose, is_typeset=True))
            self.rows, self.prose = None, []
