"""Text files as people save them."""

import codecs
import os
import re
import sys

from exactsat.errors import InputError, quoted
from exactsat.io.files.kinds import Kind, kind_of
from exactsat.io.files.output import PathLike

MAX_BYTES = 64 * 10**6

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_ADVICE: dict[Kind | None, str] = {
    Kind.ZIP: "a spreadsheet or a zip archive; save it as CSV, or unpack it",
    Kind.OFFICE: "a spreadsheet or another office document; save it as CSV",
    Kind.GZIP: "compressed with gzip; unpack it first",
    Kind.PDF: "a PDF; give the data as a text file",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def source_name(path: PathLike) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else str(path)


def line_at(text: str, position: int) -> int:
    """The number of the line that holds this position."""
    return text.count("\n", 0, position) + 1


def read_text(path: PathLike, max_bytes: int = MAX_BYTES) -> str:
    """The text of a file, or of standard input for "-", as `decode_text` gives it."""
    return plain_text(read_bytes(path, max_bytes), source_name(path))


def read_bytes(path: PathLike, max_bytes: int = MAX_BYTES) -> bytes:
    """The content of a file, or of standard input for "-"."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    name = source_name(path)
    data = _read_bytes(path, max_bytes + 1)
    if len(data) > max_bytes:
        raise InputError(f"{name} is past the limit of {max_bytes / 1e6:g} MB; use a smaller file")
    return data


def plain_text(data: bytes, name: str) -> str:
    """The text in `data`. InputError, naming the kind of file, if it is not text."""
    if advice := _ADVICE.get(kind := kind_of(data)):
        raise InputError(f"{name} is {advice}")
    text = decode_text(data, name).removesuffix("\x1a")  # The end-of-file mark of DOS.
    if control := _CONTROL.search(text):
        if kind:  # Its signature alone could be the start of a title.
            raise InputError(f"{name} is {kind.value}; give the data as a text file")
        line = line_at(text, control.start())
        raise InputError(
            f"{name}, line {line}: the byte {ord(control[0]):#04x} is not text; "
            "save the file as plain text in UTF-8"
        )
    return text


def decode_text(data: bytes, path: PathLike) -> str:
    r"""The text in `data`, without byte-order marks, and with "\n" for every line end.

    What is neither marked, nor wide, nor UTF-8 is read as Windows-1252. Numbers and keywords are
    ASCII in every such code page, so a wrong guess can only garble titles and comments.

    >>> decode_text("é\r\n1\r".encode("utf-16-le"), "file"), decode_text(b"caf\xe9", "file")
    ('é\n1\n', 'café')
    """
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or _unmarked_encoding(data[:4096])
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(
                f"{path}, line {line}: not text, or broken {encoding.upper()}; save it as UTF-8"
            ) from None
        text = data.decode("utf-8" if marked else "cp1252", "replace")
    # Files that were joined have marks in the middle, and a double conversion leaves \r\r\n.
    return re.sub(r"\r\r\n|\r\n?", "\n", text.replace("\ufeff", ""))


def _unmarked_encoding(start: bytes) -> str:
    """Wide encodings of mostly Latin text show by where their zero bytes stand."""
    lanes = [start[offset::4] for offset in range(4)]
    zeros = tuple(2 * lane.count(0) > len(lane) for lane in lanes)
    patterns: dict[tuple[int, ...], str] = {
        (0, 1, 1, 1): "utf-32-le",
        (1, 1, 1, 0): "utf-32-be",
        (0, 1, 0, 1): "utf-16-le",
        (1, 0, 1, 0): "utf-16-be",
    }
    return patterns.get(zeros, "utf-8")


def _read_bytes(path: PathLike, most: int) -> bytes:
    try:
        if path != "-":
            with open(path, "rb") as file:
                return file.read(most)
        if sys.stdin is None:
            raise InputError("standard input is closed")
        if hasattr(sys.stdin, "buffer"):
            return sys.stdin.buffer.read(most)
        return sys.stdin.read(most).encode()
    except OSError as error:
        raise InputError(f"cannot read {source_name(path)}: {error.strerror or error}") from None
