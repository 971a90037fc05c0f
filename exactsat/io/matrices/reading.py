"""A user's matrix from a file, exactly. The format is told by content, not by name."""

import os
from collections.abc import Callable
from typing import Any

from exactsat.errors import InputError, quoted
from exactsat.io.files.kinds import Kind, kind_of, wrong_kind
from exactsat.io.files.output import PathLike
from exactsat.io.files.source import Source
from exactsat.io.files.text import decode_text, opened, source_name
from exactsat.io.lenient.matrices.bare_lists import read_bare_list
from exactsat.io.lenient.matrices.displays import rounding_notes, unwrapped
from exactsat.io.lenient.matrices.julia import SPARSE_CALL, read_julia
from exactsat.io.lenient.matrices.latex import read_latex
from exactsat.io.lenient.matrices.prose import comment_notes
from exactsat.io.lenient.matrices.rows import refuse_wide_start
from exactsat.io.lenient.matrices.table import read_rows, read_table
from exactsat.io.matrices.boeing import read_boeing
from exactsat.io.matrices.entries import MAX_BYTES, MatrixFile, require_bytes
from exactsat.io.matrices.exports import SAVE_AGAIN, with_export
from exactsat.io.matrices.market import read_freefem, read_header, read_market
from exactsat.io.matrices.matlab import read_matlab
from exactsat.io.matrices.npy import read_npy
from exactsat.io.matrices.npz import read_npz
from exactsat.io.matrices.octave import is_octave, read_octave
from exactsat.io.matrices.petsc import SCRIPT_MATRIX, read_petsc, read_script
from exactsat.io.matrices.variables import split_selector
from exactsat.linalg.exact_sparse import ComplexMatrix, SparseMatrix
from exactsat.linalg.limits import MAX_SIZE
from exactsat.linalg.pencils.labels import Unknowns

_HEAD_BYTES = 2**18

_READERS_OF_VARIABLES: dict[Kind | None, Callable[[bytes, str | None, str], MatrixFile]] = {
    Kind.ZIP: read_npz,
    Kind.MATLAB: read_matlab,
    Kind.MATLAB_4: read_matlab,
    Kind.PETSC: read_petsc,
}
_TEXT_READERS = (read_freefem, read_market, read_boeing, read_latex)


def read_matrix(path: PathLike) -> MatrixFile:
    """The square matrix in a Matrix Market, Harwell-Boeing, PETSc, .mat, .npy, .npz or text file.

    Decimal text means what is written, and a binary float means its exact value; the result says
    which applied, and notes what was skipped, assumed or done to the entries. The file may be
    compressed, "FILE:NAME" picks one of its variables, and "-" is standard input. What could be
    read in two ways raises InputError.

    A real rational matrix up to order 2000 is an fmpq_mat. `eig` takes the other results too.
    """
    file, unknowns = read_labelled_matrix(path)
    if unknowns.doubt:
        raise InputError(unknowns.doubt)
    return file._replace(matrix=_dense_if_small(file.matrix))


def read_labelled_matrix(path: PathLike) -> tuple[MatrixFile, Unknowns]:
    """As `read_matrix`, but a list of entries stays sparse, and the caller settles any doubt."""
    path, selector = split_selector(path)
    name = source_name(path)
    with opened(path) as stream:
        head = stream.read(_HEAD_BYTES)

        def read_all() -> bytes:
            data = head + stream.read(max(0, MAX_BYTES + 1 - len(head)))
            require_bytes(len(data), name)
            return data

        kind = kind_of(head)
        if read_variables := _READERS_OF_VARIABLES.get(kind):
            return read_variables(read_all(), selector, name), Unknowns()
        if kind is Kind.NPY:
            _refuse_selector(selector, name)
            return read_npy(head, read_all, name), Unknowns()
        if kind:
            raise wrong_kind(kind, name, SAVE_AGAIN)
        _check_head(head, name)
        text = decode_text(read_all())
    file, unknowns = _read_text(text, selector, name)
    return file._replace(notes=file.notes + rounding_notes(text) + comment_notes(text)), unknowns


def file_of(path: PathLike) -> str:
    """The path without the `:NAME` that picks a variable."""
    return os.fsdecode(split_selector(path)[0])


def _dense_if_small(matrix: Any) -> Any:
    if isinstance(matrix, ComplexMatrix):
        return ComplexMatrix(_dense_if_small(matrix.real), _dense_if_small(matrix.imaginary))
    is_small = isinstance(matrix, SparseMatrix) and matrix.size <= MAX_SIZE
    return matrix.to_dense() if is_small else matrix


def _read_text(text: str, selector: str | None, name: str) -> tuple[MatrixFile, Unknowns]:
    source = Source(name)
    if is_octave(text) and read_header(text, source) is None:
        return read_octave(text, selector, name, read_rows), Unknowns()
    if SCRIPT_MATRIX.search(text):
        return read_script(text, selector, name, read_rows), Unknowns()
    _refuse_selector(selector, name)
    is_free_text = False
    try:
        for read in _TEXT_READERS:
            if file := read(text, source):
                return file, Unknowns()
        is_free_text = True
        if file := read_julia(text, source):
            return file, Unknowns()
        if rows := unwrapped(text, source):
            return read_table(rows, source, is_dense=True)
        return read_bare_list(text, source) or read_table(text, source)
    except InputError as refusal:
        raise with_export(refusal, text[:_HEAD_BYTES], name, is_free_text) from None


def _refuse_selector(selector: str | None, name: str) -> None:
    if selector is not None:
        raise InputError(
            f"{name} has no named variables, so {quoted(':' + selector)} picks nothing"
        )


def _check_head(head: bytes, name: str) -> None:
    """Refuse what the start of a file already rules out, before the rest is read or unpacked."""
    if "\0" in (start := decode_text(head)):
        raise InputError(f"{name} is a binary file of an unknown kind; {SAVE_AGAIN}")
    if len(head) < _HEAD_BYTES or read_header(start.rpartition("\n")[0], Source(name)):
        return
    is_petsc = start.startswith(("%Mat Object:", "%Vec Object:"))
    if not (is_petsc or is_octave(start) or SPARSE_CALL.match(start) or "\\begin{" in start):
        refuse_wide_start(start, Source(name))
