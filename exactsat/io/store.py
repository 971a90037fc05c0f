"""A file of finished cells that only ever grows, so that no crash can take one back.

Each line is a JSON object with the format's name and version, the fields of `certify`, and a
checksum. A line that was torn or altered is passed over, and its cell is computed again.
Commands that share a store take turns, by a lock on the file.
"""

import json
import os
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactsat.arithmetic.rounding import parse_end
from exactsat.errors import InputError
from exactsat.io.files.output import (
    PathLike,
    open_locked,
    replace_file,
    require_place_for_file,
    sync_folder_of,
)
from exactsat.io.files.store_lines import (
    FORMAT,
    LINE_START,
    lines_of,
    record_in,
    starts_like_a_record,
)
from exactsat.io.files.text import decode_text
from exactsat.messages import remark
from exactsat.saturation.cell import Cell, read_cell
from exactsat.saturation.coefficient import Coefficient

VERSION = 1

_WIDE_STARTS = (b"\xff\xfe", b"\xfe\xff", b"{\0", b"\0{")


class Store:
    """The cells in the file at `path`, which is created when the first one is added.

    A file that cannot be written can still be read.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.known: dict[Cell, list[Coefficient]] = {}
        self._why_read_only: str | None = None
        if not os.path.isfile(path):
            require_place_for_file(path)
            return
        try:
            open(path, "a+b").close()
        except OSError as error:
            self._why_read_only = str(error.strerror).lower()
        try:
            self._load()
        except OSError as error:
            raise InputError(f"cannot read the store {path}: {error.strerror}") from None

    def require_room_for(self, count: int) -> None:
        """Refuse, before any work, cells that could not be kept."""
        if count and self._why_read_only is not None:
            raise InputError(
                f"the store {self.path} lacks {count} of the cells at these digits, and cannot be "
                f"written ({self._why_read_only}); give --store a copy that can"
            )

    def find(self, cell: Cell, digits: int) -> Coefficient | None:
        """The stored coefficient, if its enclosure decides this many digits."""
        candidates = (replace(stored, digits=digits) for stored in self.known.get(cell, []))
        return next((candidate for candidate in candidates if candidate.decided), None)

    def add(self, coefficient: Coefficient) -> None:
        """Append one line, and return once it is on the disk."""
        record = {"format": FORMAT, "version": VERSION} | coefficient.to_dict()
        line = json.dumps(record | {"crc32": _checksum(record)}).encode() + b"\n"
        try:
            with open_locked(self.path) as (file, _):
                is_new = file.seek(0, os.SEEK_END) == 0
                if not is_new:
                    file.seek(-1, os.SEEK_END)
                    line = line if file.read(1) == b"\n" else b"\n" + line
                file.write(line)
                file.flush()
                os.fsync(file.fileno())
                if is_new:
                    sync_folder_of(self.path)
        except OSError as error:
            raise InputError(
                f"cannot add to the store {self.path}: {error.strerror}; "
                "the cells in it are safe, and a rerun goes on from them"
            ) from None

    def _load(self) -> None:
        is_writable = self._why_read_only is None
        with open_locked(self.path, append=is_writable) as (file, is_locked):
            file.seek(0)
            data = file.read()
            lines = lines_of(data)
            only_torn = all(LINE_START.startswith(line) for line in lines)
            if not only_torn and not any(map(starts_like_a_record, lines)):
                raise InputError(f"{self.path} is not an exactsat store; give --store a new file")
            damaged = sum(not self._take(line) for line in lines)
            if is_writable and is_locked and data.startswith(_WIDE_STARTS):
                self._save_as_utf8(data)
        if damaged:
            remark(
                f"{self.path}: passed over {damaged} damaged line{'s' * (damaged > 1)} of "
                f"{len(lines)}; any cell that is missing is computed again"
            )

    def _save_as_utf8(self, data: bytes) -> None:
        """Undo an editor's UTF-16, if that loses nothing. A mixed file still reads whole."""
        with suppress(InputError):
            narrow = decode_text(data, self.path).encode()
            if _records(narrow) == _records(data):
                replace_file(self.path, narrow)

    def _take(self, line: str) -> bool:
        """Remember the line's cell; False if it is damaged. InputError for another version."""
        record = record_in(line)
        if record is None:
            return False
        checksum = record.pop("crc32", None)
        is_intact = checksum == _checksum(record)
        # Another version may guard its lines in another way, and so have no such field.
        if record.get("version", VERSION) != VERSION and (is_intact or checksum is None):
            raise InputError(
                f"{self.path} has a line of another version than {VERSION}; upgrade exactsat"
            )
        if is_intact:
            self._remember(record)
        return is_intact

    def _remember(self, record: dict[str, Any]) -> None:
        cell = read_cell(*(record[field] for field in ("problem", "p", "q", "r", "aspect")))
        notes = {name: record.get(name) for name in ("reason", "smallest_finite_q")}
        lower, upper = parse_end(record["lower"]), parse_end(record["upper"])
        stored = Coefficient._of(cell, lower, upper, record["digits"], **notes)
        self.known.setdefault(cell, []).append(stored)


def _records(data: bytes) -> list[dict[str, Any]]:
    return list(filter(None, map(record_in, lines_of(data))))


def _checksum(record: dict[str, Any]) -> int:
    return zlib.crc32(json.dumps(record, sort_keys=True).encode())
