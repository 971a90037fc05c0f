"""What workbooks, and MATLAB's and numpy's files, store. Nothing is guessed here."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from exactsat.errors import InputError
from exactsat.io.files.kinds import Kind, kind_of
from exactsat.io.files.source import Source
from exactsat.io.files.text import MAX_BYTES

_MAX_UNPACKED = 4 * MAX_BYTES
_FILLED_ROW = re.compile(rb"</(?:v|is)></c></row>")

Limit = Callable[[int, Source], None]  # It raises InputError for a count that is too large.


class Workbook(NamedTuple):
    """The rows under each sheet's title, with the stored numbers, however they are displayed."""

    sheets: dict[str, list[tuple[Any, ...]]]


def load_binary(content: bytes, source: Source, limit_rows: Limit, limit_cells: Limit) -> Any:
    """A Workbook, an array or a mapping of variables. None if the content is none of these."""
    kind = kind_of(content)
    if kind is Kind.MATLAB:
        from exactsat.io.matrices.matlab import load_variables

        return load_variables(content, source.name, lambda count: limit_rows(count, source))
    if kind is Kind.ZIP and _is_workbook(content, source):
        return _load_workbook(content, source, limit_rows, limit_cells)
    return _load_arrays(content, source) if kind in (Kind.ZIP, Kind.NPY) else None


@contextmanager
def _reading(kind: str, source: Source) -> Iterator[None]:
    """The libraries raise errors of many types for a damaged file, and warn about styles."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"{source.name} cannot be read as {kind} ({error}); save it again, or as CSV"
        ) from None


def _is_workbook(content: bytes, source: Source) -> bool:
    """Or else an archive of arrays. InputError for any other."""
    with _reading("a workbook or an archive", source), zipfile.ZipFile(io.BytesIO(content)) as file:
        names, size = file.namelist(), sum(member.file_size for member in file.infolist())
    if size > _MAX_UNPACKED:
        raise source.error(0, f"past the limit of {_MAX_UNPACKED // 10**6} MB once unpacked")
    if "xl/workbook.xml" in names:
        return True
    if names and all(name.endswith(".npy") for name in names):
        return False
    raise InputError(
        f"{source.name} is a spreadsheet or a zip archive, but neither .xlsx nor .npz; "
        "save it as CSV, or unpack it"
    )


def _load_workbook(
    content: bytes, source: Source, limit_rows: Limit, limit_cells: Limit
) -> Workbook:
    import openpyxl

    workbook = Workbook({})
    with _reading("a workbook", source), zipfile.ZipFile(io.BytesIO(content)) as file:
        for part in file.namelist():
            limit_rows(len(_FILLED_ROW.findall(file.read(part))), source)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs state a wrong size, which would hide rows.
            rows, count = workbook.sheets.setdefault(sheet.title, []), 0
            for values in sheet.iter_rows(values_only=True):
                limit_cells(count := count + len(values) + 1, source)
                rows.append(values)
    return workbook


def _load_arrays(content: bytes, source: Source) -> Any:
    from exactsat.io.matrices.npy import load_array
    from exactsat.io.matrices.npz import unpack

    with _reading("numpy arrays", source):
        if kind_of(content) is Kind.NPY:
            return load_array(content, source.name)
        members = unpack(content, source.name).items()
        return {key: load_array(data, source.name) for key, data in members}
