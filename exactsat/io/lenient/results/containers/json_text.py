"""JSON and JSON Lines. Numbers keep their text, and never become floats."""

import json
import json.decoder
import json.scanner
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from exactsat.io.files.source import Lines, Source
from exactsat.io.lenient.results.containers.nested import Fields, Items, Node, nested_grids
from exactsat.io.lenient.results.containers.objects import row_count
from exactsat.io.lenient.results.grid import Grid, require_rows

_START = re.compile(r"""\s*(\{\s*(["}]|$)|\[\s*([\[{\]"]|$))""")
# Python's quotes, or numbers with only blanks between them.
_PRINTED = re.compile(r"""\s*\[\s*(\{\s*'|\[\s*([^\]{"]*'|[^,\[\]"]*[\d.]\s+\d|\d+\.\s*,))""")
_TOML = re.compile(r"\s*\[\[[A-Za-z_][\w.-]*\]\]\s+[\w#]")  # Its lists of records start like JSON.
_FILLED = re.compile(r"\S")


def with_json_quotes(text: str) -> str:
    """A dictionary of columns as Python prints it, respelled as JSON. Other text stays."""
    if not re.match(r"\s*\{'[^']*': [\[{]", text) or '"' in text:
        return text
    text = re.sub(r"\b(\d+)(?=: )|\b(nan|inf)\b(?!')", lambda bare: f"'{bare[0]}'", text)
    return text.replace("'", '"')


def looks_like_json(text: str) -> bool:
    return bool(_START.match(text)) and not _PRINTED.match(text) and not _TOML.match(text)


def json_grids(text: str, source: Source) -> list[Grid]:
    with suppress(json.JSONDecodeError, RecursionError):  # The second pass names the fault.
        quick = json.JSONDecoder(parse_float=len, parse_int=len)
        require_rows(row_count([*_decoded(text, quick)]), source)
    return nested_grids(list(_documents(text, source)), source)


def _decoded(text: str, decoder: json.JSONDecoder) -> Iterator[Any]:
    position = 0
    while start := _FILLED.search(text, position):
        document, position = decoder.raw_decode(text, start.start())
        yield document


def _documents(text: str, source: Source) -> Iterator[Node]:
    line_at = Lines(text).at

    def parse_object(state: tuple[str, int], *rest: Any) -> tuple[Fields, int]:
        pairs, end = json.decoder.JSONObject(state, *rest)  # type: ignore[attr-defined]
        return Fields(line_at(state[1]), [(name, _node(entry)) for name, entry in pairs]), end

    def parse_array(state: tuple[str, int], *rest: Any) -> tuple[Items, int]:
        items, end = json.decoder.JSONArray(state, *rest)  # type: ignore[attr-defined]
        return Items(line_at(state[1]), list(map(_node, items))), end

    # Only the scanner written in Python tells where each object starts.
    decoder: Any = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=list
    )
    decoder.parse_object, decoder.parse_array = parse_object, parse_array
    decoder.scan_once = json.scanner.py_make_scanner(decoder)  # type: ignore[attr-defined]
    try:
        yield from map(_node, _decoded(text, decoder))
    except json.JSONDecodeError as error:
        cause = f"broken JSON at column {error.colno}: {error.msg}"
        raise source.error(error.lineno, cause) from None
    except RecursionError:
        raise source.error(0, "the JSON is nested too deeply") from None


def _node(entry: Node | bool | None) -> Node:
    if isinstance(entry, str):
        return entry.strip()
    return "" if entry is None else json.dumps(entry) if isinstance(entry, bool) else entry
