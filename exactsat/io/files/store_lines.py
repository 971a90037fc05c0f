"""The lines of a store of finished cells, found in spite of damage."""

import json
import re
from typing import Any

FORMAT = "exactsat-store"
LINE_START = f'{{"format": "{FORMAT}"'

# A record may follow a torn one, or a damaged line end, on the same line.
_LINE_BREAK = re.compile(rf"\n|(?={re.escape(LINE_START)})")
_BYTE_ORDER_MARK = re.compile(rb"\xff\xfe|\xfe\xff|\xef\xbb\xbf")


def lines_of(data: bytes) -> list[str]:
    """Records are ASCII, so dropping zero bytes undoes UTF-16, and the padding of a power cut.

    No decoder would do: a store that was joined or added to can have several encodings at once.
    """
    text = _BYTE_ORDER_MARK.sub(b"", data).replace(b"\0", b"").decode("ascii", "replace")
    return [line for raw in _LINE_BREAK.split(text) if (line := raw.strip())]


def starts_like_a_record(line: str) -> bool:
    """One character may be off, or the damage of an only line would make the store foreign."""
    agreeing = sum(a == b for a, b in zip(line, LINE_START, strict=False))
    return agreeing >= len(LINE_START) - 1 or record_in(line) is not None


def record_in(line: str) -> dict[str, Any] | None:
    try:
        record, _ = json.JSONDecoder().raw_decode(line)
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) and record.get("format") == FORMAT else None
