"""A file of finished results that only ever grows, so that no crash can take one back.

Each line is a JSON object with the format's name and version, a quantity's key, its bounds, and a
checksum. A line that was torn or altered is passed over, and its result is computed again.
Commands that share a store take turns, by a lock on the file. Intact lines are taken as proven.
"""

import json
import os
import zlib
from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.rounding import parse_end
from exactsat.errors import InputError, counted
from exactsat.io.files.output import (
    PathLike,
    open_locked,
    replace_file,
    require_path,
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
from exactsat.quantities.family import Quantity
from exactsat.saturation.cell import Cell, read_cell

# Coefficients keep the first version, so that every release reads a store of them.
COEFFICIENT_VERSION, VERSION = 1, 2
_BESIDE_THE_KEY = ("format", "version", "digits", "value", "lower", "upper", "notes")


class Store:
    """The cells in the file at `path`, which is created when the first one is added.

    A file that cannot be written can still be read.
    """

    def __init__(self, path: PathLike) -> None:
        require_path(path, "the store")
        self.path = Path(path)
        self.known: dict[Hashable, list[dict[str, Any]]] = {}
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

    def find(self, quantity: Quantity, digits: int) -> Enclosure | None:
        """The stored result, if its bounds decide this many digits."""
        key = quantity if isinstance(quantity, Cell) else _canonical(_key_of(quantity))
        for record in self.known.get(key, []):
            bounds = Enclosure(parse_end(record["lower"]), parse_end(record["upper"]), digits)
            if bounds.decided:
                return quantity.result(bounds, record.get("notes", record))
        return None

    def add(self, quantity: Quantity, result: Enclosure) -> None:
        """Append one line, and return once it is on the disk."""
        if isinstance(quantity, Cell):
            record = {"format": FORMAT, "version": COEFFICIENT_VERSION} | result.to_dict()
        else:
            record = {"format": FORMAT, "version": VERSION} | _key_of(quantity)
            record |= Enclosure.to_dict(result) | {"notes": quantity.notes(result)}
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
        self._remember(record)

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
            if is_writable and is_locked and "utf-8" not in json.detect_encoding(data):
                self._save_as_utf8(data)
        if damaged:
            remark(
                f"{self.path}: passed over {counted(damaged, 'damaged line')} of "
                f"{len(lines)}; any cell that is missing is computed again"
            )

    def _save_as_utf8(self, data: bytes) -> None:
        """Undo an editor's UTF-16, if that loses nothing. A mixed file still reads whole."""
        with suppress(InputError):
            narrow = decode_text(data).encode()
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
        version = record.get("version", COEFFICIENT_VERSION)
        is_known = version == COEFFICIENT_VERSION or version == VERSION and "of" in record
        if not is_known and (is_intact or checksum is None):
            raise InputError(
                f"{self.path} has a line of another version than 1 or 2; upgrade exactsat"
            )
        if is_intact:
            self._remember(record)
        return is_intact

    def _remember(self, record: dict[str, Any]) -> None:
        key: Hashable
        if "of" in record:
            key = _canonical({name: x for name, x in record.items() if name not in _BESIDE_THE_KEY})
        else:
            key = read_cell(*(record[field] for field in ("problem", "p", "q", "r", "aspect")))
        self.known.setdefault(key, []).append(record)


def open_store(path: PathLike | None) -> Store | None:
    return None if path is None else Store(path)


def _key_of(quantity: Quantity) -> dict[str, Any]:
    return {"of": quantity.name} | quantity.key()


def _canonical(record: dict[str, Any]) -> str:
    return json.dumps(record, sort_keys=True)


def _records(data: bytes) -> list[dict[str, Any]]:
    return list(filter(None, map(record_in, lines_of(data))))


def _checksum(record: dict[str, Any]) -> int:
    return zlib.crc32(_canonical(record).encode())
