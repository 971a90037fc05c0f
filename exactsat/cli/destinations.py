"""Where a command's table goes, and in which format."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from exactsat.cli import options
from exactsat.cli.output import print_lines
from exactsat.errors import InputError, quoted
from exactsat.io.files.output import require_writable, write_atomically
from exactsat.io.files.spelling import output_encoding
from exactsat.io.tables.style import FORMATS, Style, read_style
from exactsat.messages import remark

_EXTENSIONS = {
    ".tex": "latex",
    ".md": "markdown",
    ".markdown": "markdown",
    ".csv": "csv",
    ".json": "json",
    ".h": "c",
    ".hpp": "c",
}
_TEXT_EXTENSIONS = ("", ".txt", ".text", ".out", ".log", ".dat")
_BINARY_EXTENSIONS = (
    ".xlsx",
    ".xls",
    ".ods",
    ".docx",
    ".doc",
    ".odt",
    ".pdf",
    ".png",
    ".gz",
    ".zip",
)
_IMPLY_LATEX = ("label", "caption_latex", "width", "wide")
_LAYOUT_NAMES = (*_IMPLY_LATEX, "transpose", "caption", "bare", "names", "show_q")

table_output = options.together(
    click.option(
        "--format",
        metavar="FORMAT",
        help=f"One of {', '.join(FORMATS)}.  [default: by the extension of -o, or text]",
    ),
    click.option("--standalone", is_flag=True, help="Write a whole LaTeX document."),
    click.option(
        "-o",
        "--output",
        metavar="FILE",
        callback=lambda context, option, path: None if path == "-" else path,
        help="Write to this file, whole or not at all; - is standard output.",
    ),
    options.as_json,
)
table_layout = options.together(
    click.option("--transpose", is_flag=True, help="Swap the rows and the columns."),
    click.option("--caption", metavar="TEXT", help="Your own caption, as plain text."),
    click.option("--caption-latex", metavar="TEXT", help="Your own caption, as LaTeX."),
    click.option("--label", metavar="NAME", help="A LaTeX label, or the prefix of names in C."),
    options.width,
    click.option("--wide", is_flag=True, help="Let a LaTeX table span two columns."),
    click.option("--bare", is_flag=True, help="Write the LaTeX tabular alone."),
)


paper_layout = options.together(
    options.names, click.option("--show-q", is_flag=True, help="Add the value of q under p.")
)


def wants_table(style: Style, output: str | None) -> bool:
    """Whether more is asked than a command's own text or JSON on standard output."""
    plain = (Style(format, encoding=style.encoding) for format in ("text", "json"))
    return output is not None or style not in plain


def take_style(command: str, request: dict[str, Any], output: str | None) -> Style:
    """The style that the options in `request` ask for. They are removed from it."""
    format, standalone = request.pop("format"), request.pop("standalone")
    layout = {name: request.pop(name) for name in _LAYOUT_NAMES if name in request}
    if request.pop("as_json"):
        if format is not None and format.lower() != "json":
            raise InputError(f"--json contradicts --format {quoted(format)}; give only one")
        format = "json"
    extension = Path(output or "").suffix.lower()
    is_misleading = extension in _BINARY_EXTENSIONS
    if format is None:
        if extension == ".pdf":
            raise InputError(
                f"{command} writes no PDF with -o; use --standalone -o FILE.tex, then run pdflatex"
            )
        format = _implied_format(extension, standalone, layout)
        is_misleading |= format == "text" and extension not in _TEXT_EXTENSIONS
    encoding = output_encoding() if output is None else "utf-8"
    style = read_style(format, standalone, encoding=encoding, **layout)
    if is_misleading:
        remark(
            f"{output} will hold {'plain text' if style.format == 'text' else style.format}, as "
            f"{command} writes no {extension} files; it writes {', '.join(_EXTENSIONS)} and .txt, "
            "and spreadsheets open .csv"
        )
    return style


def _implied_format(extension: str, standalone: bool, layout: Mapping[str, Any]) -> str:
    """--standalone and --bare overrule the extension, and --label does not."""
    if standalone or layout.get("bare"):
        return "latex"
    return _EXTENSIONS.get(extension, "latex" if any(map(layout.get, _IMPLY_LATEX)) else "text")


def require_outputs(outputs: Mapping[str, str | None], kept: Mapping[str, str | None]) -> None:
    """Refuse, before any work, outputs that cannot be written or would overwrite another file.

    `outputs` has a path or None for each option, and `kept` for each file that must survive.
    """
    taken = {name: path for name, path in kept.items() if path is not None}
    for option, path in outputs.items():
        if path is None:
            continue
        options.require_no_dash(option, path)
        require_writable(path)
        for name, other in taken.items():
            if _is_same_file(path, other):
                raise InputError(
                    f"{option} would overwrite {name} {other}; give them different files"
                )
        taken[f"the output of {option}"] = path


def deliver(text: str, output: str | None) -> None:
    """Write to the file, or to standard output if there is none."""
    if output is None:
        print_lines(text.splitlines())
    else:
        write_atomically(output, text)


def _is_same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)
