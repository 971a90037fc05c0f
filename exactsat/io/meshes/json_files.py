"""JSON files: {"elements": [[x0, y0, x1, y1, degree], ...]}, or {"vertices": ..., "holes": ...}."""

import json
import os
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.exact import read_fraction
from exactsat.errors import InputError, listed, quoted
from exactsat.io.files.output import PathLike, write_atomically
from exactsat.io.files.source import Source
from exactsat.io.files.text import MAX_BYTES
from exactsat.mesh.element import EXACT, FLOAT_BITS, Coordinate
from exactsat.mesh.mesh import MAX_ELEMENTS, Mesh
from exactsat.mesh.polygons import polygon
from exactsat.messages import remark

FORMAT = "exactsat-mesh"
VERSION = 1
MAX_ROW_BYTES = 2500  # Four fractions of two numbers of 302 digits, and a degree.
MAX_KEYS_SHOWN = 10

_RECTANGLES = '{"elements": [[x0, y0, x1, y1, degree], ...]}'
_POLYGON = '{"vertices": [[x, y], ...], "holes": [[[x, y], ...], ...]}'
_NODE_KEYS = {"vertices", "nodes", "points", "coordinates", "coords", "x", "y"}
_PROSE = re.compile(
    r"(?:.*[_ -])?(?:name|title|label|comment|description|note|remark|author|date)s?"
    r"|[_#/$]*comment.*|[_#/]+|\$schema|id|doc|source|reference|doi|url|licen[cs]e"
    r"|generator|(?:creat|generat)ed.*"
)
# Keys whose values may say just what holds anyway.
_OF_NO_EFFECT = {
    r"(?:length.?)?units?": r"[^\W\d]\D*|1",
    r"g?dim(?:ension)?": "2",
    r"(?:cell.?|element.?)?type|shape|kind": r"polygon|mesh|domain|rect\w*|quad\w*|l.?shape|square",
    r"bcs?|boundary(?:.?conditions?)?": r"(?:homogeneous.|zero.)?dirichlet|zero",
    r"orientation|closed": r"c?cw|(?:counter|anti)?.?clockwise|true",
    r"scale": r"1(?:\.0*)?",
    r"meta(?:data)?|info|about": r".*",
}
_HEADER = f'{{"format": "{FORMAT}", "version": {VERSION}, "elements": ['
_read_repeated = lru_cache(maxsize=4096)(read_fraction)


class FloatText(str):
    """The text of a number with a point or an exponent."""


def read_json_mesh(text: str, source: str, build: Callable[[list[Any]], Mesh]) -> Mesh:
    """The mesh that `build` makes of the rectangles, or that of a polygon.

    A key that could change the problem is refused, and a remark names the others.
    """
    try:
        data = json.loads(
            text,
            parse_float=FloatText,
            parse_int=str,
            parse_constant=str,
            object_pairs_hook=_unique,
        )
        data = _as_object(data)
        float_bits = EXACT if "format" in data and "version" in data else FLOAT_BITS
        if data.get("format", FORMAT) != FORMAT or data.get("version", "1") not in ("1", "1.0"):
            raise InputError(f"this is not version {VERSION} of {FORMAT}; upgrade exactsat")
        others = _harmless_keys(data)
        mesh = mesh_of(data, float_bits, build)
    except json.JSONDecodeError as error:
        raise Source(source).error(error.lineno, f"broken JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{source}: the JSON is nested too deeply") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if others:
        remark(f"{source}: left out {listed(map(quoted, others), MAX_KEYS_SHOWN)}")
    return mesh


def mesh_of(data: dict[str, Any], float_bits: int, build: Callable[[list[Any]], Mesh]) -> Mesh:
    if "vertices" in data and "elements" not in data:
        return _polygon_of(data, float_bits)
    if not isinstance(rows := data.get("elements"), list):
        raise InputError(f"a mesh file is {_RECTANGLES}, and a polygon is {_POLYGON}")
    if len(rows) > MAX_ELEMENTS:
        raise InputError(f"the mesh is past the limit of {MAX_ELEMENTS} elements")
    if all(_is_row_of(4, row) for row in rows):
        rows = [[*row, "1"] for row in rows]
    return build([_read_row(row, index, float_bits) for index, row in enumerate(rows)])


def write_mesh(mesh: Mesh, path: PathLike) -> None:
    """Save the mesh, one element a line, so that `read_mesh` gives it back exactly."""
    require_type(mesh, Mesh, "the mesh")
    rows = (
        json.dumps(
            [int(x) if x.denominator == 1 and abs(int(x)) < 2**53 else str(x) for x in element]
        )
        for element in mesh.elements
    )
    body = ",\n".join(rows)
    write_atomically(path, f"{_HEADER}\n{body}\n]}}\n")


def size_limit(path: PathLike) -> int:
    """That of any text, but as much as `write_mesh` can need for a file that starts as its do."""
    if isinstance(path, str | os.PathLike) and os.path.isfile(path) and os.access(path, os.R_OK):
        with open(path, "rb") as file:
            if file.read(len(_HEADER)) == _HEADER.encode():
                return max(MAX_BYTES, min(os.path.getsize(path), MAX_ELEMENTS * MAX_ROW_BYTES))
    return MAX_BYTES


def _harmless_keys(data: dict[str, Any]) -> list[str]:
    """The keys that are not used. InputError if one of them could change the problem."""
    if not data.keys() & {"elements", "vertices"}:
        return []  # It is refused for that.
    used = ["format", "version", *(["elements"] if "elements" in data else ["vertices", "holes"])]
    others = [key for key in data if key not in used]
    for key in others:
        if _is_harmless(key, data[key]):
            continue
        if key in ("cells", "faces", "quads", "triangles"):
            raise InputError(f"cells are not read from JSON; a polygon is {_POLYGON}")
        if key in _NODE_KEYS and "elements" in data:
            raise InputError(
                f'beside "{key}", the elements look like lists of nodes, which are not read '
                "from JSON; give [x0, y0, x1, y1, degree] for each"
            )
        raise InputError(
            f"the key {quoted(key)} is not understood, and could change the problem; a file gives "
            f'only the domain, with u = 0 on its whole boundary, as "elements" or as {_POLYGON}'
        )
    return others


def _is_harmless(key: str, value: Any) -> bool:
    if value in (None, [], {}, "") or _PROSE.fullmatch(key):
        return True
    for name, neutral in _OF_NO_EFFECT.items():
        if re.fullmatch(name, key):
            if isinstance(value, dict):
                return all(x == "version" or _is_harmless(x, value[x]) for x in value)
            return bool(re.fullmatch(neutral, str(value).lower()))
    return False


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = {key.strip().lower(): value for key, value in pairs}
    if len(fields) < len(pairs):
        raise InputError("a key occurs twice in one object; remove one")
    return fields


def _as_object(data: Any) -> dict[str, Any]:
    """A bare list holds the points of a polygon, or else rectangles."""
    if isinstance(data, list) and all(isinstance(row, list) for row in data):
        has_points = bool(data) and all(len(row) == 2 for row in data)
        return {"vertices" if has_points else "elements": data}
    return data if isinstance(data, dict) else {}


def _polygon_of(data: dict[str, Any], float_bits: int) -> Mesh:
    def read(node: Any, depth: int) -> Any:
        if depth == 0 and isinstance(node, str):
            return _read_coordinate(node, float_bits)
        if depth == 0 or not isinstance(node, list) or depth == 1 and len(node) != 2:
            raise InputError(f"a polygon is {_POLYGON}, so {quoted(node)} is out of place")
        return [read(part, depth - 1) for part in node]

    return polygon(read(data["vertices"], 2), read(data.get("holes") or [], 3))


def _is_row_of(count: int, row: Any) -> bool:
    return isinstance(row, list) and len(row) == count and all(isinstance(x, str) for x in row)


def _read_coordinate(text: str, float_bits: int) -> Coordinate:
    bits = float_bits if isinstance(text, FloatText) else EXACT
    return Coordinate(_read_repeated(text, "a coordinate"), bits)


def _read_row(row: Any, index: int, float_bits: int) -> list[Coordinate | int | str]:
    try:
        if not _is_row_of(5, row):
            raise InputError(f"expected five numbers [x0, y0, x1, y1, degree], not {quoted(row)}")
        degree = _read_repeated(row[4], "the degree")
        coordinates = [_read_coordinate(x, float_bits) for x in row[:4]]
        return [*coordinates, int(degree) if degree.denominator == 1 else row[4]]
    except InputError as error:
        raise InputError(f"elements[{index}]: {error}") from None
