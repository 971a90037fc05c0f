"""Opening files, packed or not, and their text as people save it."""

import io
import json
import logging
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from exactsat.errors import InputError, quoted
from exactsat.io.files.kinds import Kind, kind_of, wrong_kind
from exactsat.io.files.output import PathLike
from exactsat.io.files.source import Lines, Source

MAX_BYTES = 64 * 10**6

_UNPACKERS: dict[Kind | None, str] = {Kind.GZIP: "gzip", Kind.BZIP2: "bz2", Kind.XZ: "lzma"}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")

# The decoder logs a false warning for an empty file, which Python would print.
logging.getLogger("bs4.dammit").addHandler(logging.NullHandler())


def source_name(path: PathLike) -> str:
    """What messages call the file. InputError if `path` is no path."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    return "standard input" if path == "-" else str(path)


@contextmanager
def opened(path: PathLike) -> Iterator[io.BufferedIOBase]:
    """The unpacked content of a file, or of standard input for "-". InputError if a read fails."""
    name, kind = source_name(path), None
    try:
        with _standard_input() if path == "-" else open(path, "rb") as file:
            unpacker = _UNPACKERS.get(kind := kind_of(file.peek()))
            yield import_module(unpacker).open(file) if unpacker else file
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if kind is None or getattr(error, "errno", None):
            cause = getattr(error, "strerror", "") or error
            raise InputError(f"cannot read {name}: {cause}") from None
        raise InputError(
            f"{name} is a truncated or damaged {kind.name.lower()} file; fetch it again"
        ) from None


@contextmanager
def _standard_input() -> Iterator[io.BufferedReader]:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    stream = getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())
    file = io.BufferedReader(stream)
    try:
        yield file
    finally:
        file.detach()  # Or it would close the stream.


def read_bytes(path: PathLike, max_bytes: int = MAX_BYTES) -> bytes:
    """All that `opened` gives."""
    with opened(path) as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise InputError(
            f"{source_name(path)} is past the limit of {max_bytes / 1e6:g} MB; use a smaller file"
        )
    return data


def plain_text(data: bytes, name: str) -> str:
    """The text in `data`. InputError, naming the kind of file, if it is not text."""
    text, kind = decode_text(data), kind_of(data)
    control = _CONTROL.search(text)
    if kind and (control or kind is Kind.PDF):  # Another signature could be the start of a title.
        raise wrong_kind(kind, name, "give the data as CSV or another text file")
    if control:
        raise Source(name).error(
            Lines(text).at(control.start()),
            f"the byte {ord(control[0]):#04x} is not text; save the file as plain text in UTF-8",
        )
    return text


def decode_text(data: bytes) -> str:
    r"""The text in `data`, with "\n" for every line end, and without the marks of its encoding.

    What is not Unicode is read as Windows-1252. Numbers and keywords are ASCII in every such code
    page, so a wrong guess can only garble titles and comments. A statistical guess would misread
    short files of numbers.

    >>> decode_text("é\r\n1\r".encode("utf-16-le")), decode_text(b"caf\xe9")
    ('é\n1\n', 'café')
    """
    from bs4.dammit import UnicodeDammit

    encodings = [json.detect_encoding(data), "cp1252", "latin-1"]
    text = str(UnicodeDammit(data, user_encodings=encodings).unicode_markup)
    # Joined files have marks in the middle, DOS ends a file with \x1a, and a double conversion
    # leaves \r\r\n.
    return re.sub(r"\r\r\n|\r\n?", "\n", text.replace("\ufeff", "").removesuffix("\x1a"))
