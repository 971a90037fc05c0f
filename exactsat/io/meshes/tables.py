"""A polygon or rectangles in CSV or plain text, one to a line."""

import csv
import re
from collections.abc import Callable
from typing import Any

from exactsat.errors import InputError, quoted
from exactsat.io.meshes.json_files import FloatText, mesh_of
from exactsat.mesh.element import FLOAT_BITS
from exactsat.mesh.mesh import Mesh
from exactsat.messages import remark

_NUMBER = re.compile(r"[-+−]?[.,]?\d.*")
_MARK = re.compile(r"^[#%]|[(\[][^\W\d]+[)\]]$")  # Of a comment, or a unit.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)")  # Spreadsheets write errors so.
_COLUMNS = (["x", "y"], ["x0", "y0", "x1", "y1", "degree"], ["x0", "y0", "x1", "y1"])
_LABEL = re.compile("|id|index|name|label|comment|remarks|notes|node|point|vertex")


def read_table_mesh(text: str, build: Callable[[list[Any]], Mesh]) -> Mesh:
    """Columns go by the heading. Without one, there are two: x and y."""
    last = "".join(re.findall(r"(?m)^[^#\d\n]*\d.*", text)[-1:])
    shape = re.sub(r'"[^"]*"|[^\W\d] +', "0", last).strip()
    separator = next((x for x in (";", "\t", ", ", " ", ",") if x in shape), " ")
    rows = [_cells(line, separator) for line in text.split("\n")]
    start = next((k for k, row in enumerate(rows) if _is_record(row)), len(rows))
    above = [row for row in rows[:start] if any(row)]
    heading = [name for name in above[-1] if not _MARK.fullmatch(name)] if above else []
    names = [_MARK.sub("", name).strip().lower() for name in heading]
    columns = next((x for x in _COLUMNS if set(x) <= set(names)), None)
    if titles := [" ".join(row) for row in above[: -1 if columns else None] if row[0][:1] != "#"]:
        remark(f"left out the title {quoted(' '.join(titles))}")
    if columns is None and len(names) == 2 and not above[-1][0].startswith("#"):
        raise InputError(f"the columns {quoted(','.join(names))} are not understood; name them x,y")
    if columns is None:
        names = columns = _COLUMNS[0]
    records = _records(rows, start, names, columns)
    return mesh_of({"vertices" if "x" in columns else "elements": records}, FLOAT_BITS, build)


def _cells(line: str, separator: str) -> list[str]:
    line = line.rstrip(" \t,;")
    try:
        cells = next(csv.reader([line], delimiter=separator[0], skipinitialspace=True))
    except csv.Error as error:
        raise InputError(str(error)) from None
    return [cell.strip() for cell in cells]


def _is_record(row: list[str]) -> bool:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in row) > 1


def _records(rows: list[list[str]], start: int, names: list[str], columns: list[str]) -> list[Any]:
    records: list[list[str]] = []
    breaks = []
    for line, row in enumerate(rows[start:], start + 1):
        if not any(row) or _COMMENT.match(row[0]):
            breaks.append(len(records))
            continue
        if len(row) != len(names) or len(set(names)) < len(names):
            raise InputError(
                f"line {line} does not fit the columns {','.join(names)}; put the heading x,y "
                "above the vertices of a polygon, or x0,y0,x1,y1 above rectangles"
            )
        cells = dict(zip(names, row, strict=True))
        for name in sorted(cells.keys() - columns):
            if not _LABEL.fullmatch(name) and (name != "z" or cells[name].strip("0.,")):
                raise InputError(
                    f"the column {quoted(name)} is not understood, and could change the problem; "
                    "remove it, or give a polygon with holes as JSON"
                )
        records.append([_coordinate(cells[name], line) for name in columns])
    if "x" in columns and any(4 <= count <= len(records) - 4 for count in breaks):
        raise InputError('a break among the points may start a hole; give "holes" in JSON')
    return records


def _coordinate(cell: str, line: int) -> str:
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell):
        raise InputError(f"line {line}: the comma in {quoted(cell)} may group thousands")
    return FloatText(cell.replace(",", ".")) if re.search("[.,eE]", cell) else cell
