"""Workbooks, and the variables that the readers of matrices find in MATLAB's and numpy's files."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from exactsat.errors import InputError
from exactsat.io.files.kinds import Kind, kind_of
from exactsat.io.files.source import Source
from exactsat.io.files.text import MAX_BYTES
from exactsat.io.lenient.results.containers.objects import data_grids, text_of
from exactsat.io.lenient.results.grid import Grid, Note, Row, padded, require_rows, require_size

Reader = Callable[[bytes, Source], list[Grid]]

_MAX_UNPACKED = 4 * MAX_BYTES
_FILLED_ROW = re.compile(rb"</(?:v|is)></c></row>")


def reader_for(content: bytes) -> Reader | None:
    """The reader of a binary format that the first bytes show, if any."""
    readers: dict[Kind | None, Reader] = {
        Kind.ZIP: _archive_grids,
        Kind.NPY: _numpy_grids,
        Kind.MATLAB: _matlab_grids,
    }
    return readers.get(kind_of(content))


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


def _archive_grids(content: bytes, source: Source) -> list[Grid]:
    with _reading("a workbook or an archive", source), zipfile.ZipFile(io.BytesIO(content)) as file:
        names, size = file.namelist(), sum(member.file_size for member in file.infolist())
    if size > _MAX_UNPACKED:
        raise source.error(0, f"past the limit of {_MAX_UNPACKED // 10**6} MB once unpacked")
    if "xl/workbook.xml" in names:
        return _workbook_grids(content, source)
    if names and all(name.endswith(".npy") for name in names):
        return _numpy_grids(content, source)
    raise InputError(
        f"{source.name} is a spreadsheet or a zip archive, but neither .xlsx nor .npz; "
        "save it as CSV, or unpack it"
    )


def _workbook_grids(content: bytes, source: Source) -> list[Grid]:
    """A grid for each sheet, with the stored numbers, however their cells display them."""
    import openpyxl

    grids = []
    with _reading("a workbook", source), zipfile.ZipFile(io.BytesIO(content)) as file:
        for part in file.namelist():
            require_rows(len(_FILLED_ROW.findall(file.read(part))), source)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            name = f"{source.name}, sheet {sheet.title}" if book.worksheets[1:] else source.name
            sheet.reset_dimensions()  # Some programs state a wrong size, which would hide rows.
            rows, count = [], 0
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                require_size(count := count + len(values) + 1, source)
                if any(cells := [str(text_of(value)) for value in values]):
                    rows.append(Row(number, cells))
            notes = [Note(0, sheet.title)]
            grids.append(Grid(Source(name, "row"), padded(rows, source), notes, is_typeset=True))
    return grids


def _numpy_grids(content: bytes, source: Source) -> list[Grid]:
    from exactsat.io.matrices.npy import load_array
    from exactsat.io.matrices.npz import unpack

    with _reading("numpy arrays", source):
        if kind_of(content) is Kind.NPY:
            return data_grids(load_array(content, source.name), source)
        members = unpack(content, source.name).items()
        return data_grids({key: load_array(data, source.name) for key, data in members}, source)


def _matlab_grids(content: bytes, source: Source) -> list[Grid]:
    from exactsat.io.matrices.matlab import load_variables

    variables = load_variables(content, source.name, lambda count: require_rows(count, source))
    return data_grids(variables, source)
