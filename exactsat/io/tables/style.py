"""How the user wants a table written, and the writing of any table in that way."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from exactsat.errors import InputError, quoted
from exactsat.io.tables.escaping import latex_text
from exactsat.io.tables.latex import render_latex, render_tabular
from exactsat.io.tables.plain import (
    TEXT_WIDTH,
    render_csv,
    render_json,
    render_markdown,
    render_text,
)
from exactsat.io.tables.sheet import Label, Latex, Sheet
from exactsat.messages import remark

FORMATS = ("text", "latex", "markdown", "csv", "json", "c", "macros")
MAX_CAPTION_LENGTH = 1500  # What leaves room for the table on its page.

_POINTS = {"": 1, "pt": 1, "in": 72.27, "cm": 72.27 / 2.54, "mm": 72.27 / 25.4, "bp": 72.27 / 72}
_LABEL = re.compile(r"[A-Za-z0-9][A-Za-z0-9:._/+-]{0,99}")


@dataclass(frozen=True)
class Style:
    """Checked choices; see `read_style`. `encoding` is that of the stream that shows the table."""

    format: str = "text"
    standalone: bool = False
    transpose: bool = False
    caption: Label | None = None
    label: str | None = None
    bare: bool = False
    encoding: str = "utf-8"
    width: float | None = None  # In points.
    wide: bool = False
    paper_names: bool = False
    show_q: bool = False

    @property
    def lists_records(self) -> bool:
        """Whether the format has one record for each result, in place of a grid."""
        return self.format in ("csv", "json")

    def require_rows(self, subject: str) -> None:
        """For a table that is more than a list of values."""
        if self.format in ("c", "macros"):
            raise InputError(f"the format {self.format} holds values, and {subject}")

    def arguments(self) -> list[str]:
        """The options of a command line that ask for this style."""
        words = ["--format", self.format]
        flags = ("standalone", "transpose", "bare", "wide", "show_q")
        words += [f"--{flag}".replace("_", "-") for flag in flags if vars(self)[flag]]
        words += ["--names", "paper"] * self.paper_names
        words += ["--width", f"{self.width}pt"] * (self.width is not None)
        if self.caption is not None:
            is_latex = isinstance(self.caption.text, Latex)
            words += ["--caption-latex" if is_latex else "--caption", self.caption.text]
        return words if self.label is None else [*words, "--label", self.label]

    def render_records(self, records: Sequence[Mapping[str, object]]) -> str:
        return render_json(records) if self.format == "json" else render_csv(records)

    def render_sheet(self, sheet: Sheet, comment: str, width: int = TEXT_WIDTH) -> str:
        """LaTeX carries the `comment`, and text is at most `width` wide if its numbers allow."""
        if self.caption is not None:
            kept = (sheet.caption,) * sheet.caption_is_needed
            sheet = replace(sheet, caption=self.caption, notes=kept + sheet.notes)
        if self.format == "markdown":
            return render_markdown(sheet.spelled_for(self.encoding))
        if self.format == "text":
            return render_text(sheet.spelled_for(self.encoding), width)
        if self.bare:
            return render_tabular(sheet, comment, self.width)
        return render_latex(sheet, comment, self.standalone, self.label, self.width, self.wide)

    def comment(self, command: str) -> str:
        """A line that says what a table of text or Markdown holds. LaTeX has its own."""
        hidden = f"<!-- {command.replace('-->', '-- >')} -->\n\n"
        return {"text": f"# {command}\n", "markdown": hidden}.get(self.format, "")

    def command(self, words: Sequence[str]) -> str:
        """The command, on one line, that starts with these words and writes in this style."""
        one_line = (re.sub(r"[^\S ]", " ", word) for word in words)
        return shlex.join(["exactsat", *one_line, *self.arguments()])


def read_style(
    format: object = "text",
    standalone: bool = False,
    *,
    transpose: bool = False,
    caption: str | None = None,
    label: str | None = None,
    bare: bool = False,
    caption_latex: str | None = None,
    width: str | float | None = None,
    wide: bool = False,
    names: str | None = None,
    show_q: bool = False,
    encoding: str = "utf-8",
) -> Style:
    """InputError for choices that contradict each other, and a remark for one with no effect."""
    name = str(format).lower()
    if name not in FORMATS:
        raise InputError(f"unknown format {quoted(format)}; choose from {', '.join(FORMATS)}")
    for chosen, what in ((standalone, "a standalone document"), (bare, "a bare tabular")):
        if chosen and name != "latex":
            raise InputError(f"{what} is LaTeX; choose the format latex, not {name}")
    if bare and standalone:
        raise InputError("a bare tabular is no document; give --bare or --standalone, not both")
    style = Style(name, bool(standalone), bool(transpose), bare=bool(bare), encoding=encoding)
    style = replace(style, paper_names=are_paper_names(names), show_q=bool(show_q))
    if caption_latex is not None:
        if caption is not None:
            raise InputError("give --caption or --caption-latex, not both")
        caption = Latex(caption_latex)
    target = "a bare tabular" if bare else f"the format {name}"
    if name == "latex":
        style = replace(style, width=read_width(width), wide=bool(wide) and not bare)
    if width is not None and name != "latex" or wide and not style.wide:
        remark(f"{target} is no LaTeX float, so it is not fitted to a page")
    has_no_sheet = style.lists_records or name in ("c", "macros")
    if transpose and has_no_sheet:
        remark(f"{target} has one record for each cell, so nothing is transposed")
    if caption is not None and (bare or has_no_sheet):
        remark(f"{target} has no caption, so it is left out")
    elif caption is not None:
        style = replace(style, caption=_read_caption(caption, name))
    if label is not None and (bare or name not in ("latex", "c")):
        remark(f"{target} has no label, so it is left out")
    elif label is not None:
        style = replace(style, label=_read_label(label))
    return style


def read_width(length: object) -> float | None:
    """A length such as 229pt, 3.3in or 8cm, in TeX's points. A bare number is in points."""
    if length is None:
        return None
    match = re.fullmatch(r"(\d{1,5}\.?\d{0,9})\s*(pt|in|cm|mm|bp|)", str(length).strip().lower())
    if not match:
        raise InputError(f"the width is a length such as 229pt, 3.3in or 8cm, not {quoted(length)}")
    if not 100 <= (points := round(float(match[1]) * _POINTS[match[2]], 3)) <= 2000:
        raise InputError(f"the width must lie between 100pt and 2000pt, but it is {points:g}pt")
    return points


def are_paper_names(names: object) -> bool:
    if names not in (None, "paper"):
        raise InputError(f"names takes only 'paper', not {quoted(names)}")
    return names is not None


def _read_caption(caption: object, format: str) -> Label:
    text = " ".join(caption.split()) if isinstance(caption, str) else ""
    if not text or not text.isprintable():
        raise InputError(f"the caption must be printable text, not {quoted(caption)}")
    if len(text) > MAX_CAPTION_LENGTH:
        raise InputError(f"the caption is past the limit of {MAX_CAPTION_LENGTH} characters")
    if isinstance(caption, Latex):
        return Label(Latex(text), text)
    return Label(text, latex_text(text) if format == "latex" else "")


def _read_label(label: object) -> str:
    if not isinstance(label, str) or not _LABEL.fullmatch(label):
        raise InputError(
            "the label must be a name such as tab:saturation, of at most 100 letters, digits and "
            f": . _ / + -, not {quoted(label)}"
        )
    return label
