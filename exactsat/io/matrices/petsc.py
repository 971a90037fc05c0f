"""PETSc's files: the binary ones, and the scripts that it writes in the format ascii_matlab."""

import re
from collections import Counter
from functools import partial

import numpy as np

from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Lines, Source
from exactsat.io.matrices.arrays import expand_pointers, read_dense, read_sparse, require_matrix
from exactsat.io.matrices.entries import MatrixFile, RowReader, order_of
from exactsat.io.matrices.exports import PETSC_SCRIPT, PETSC_VIEW
from exactsat.io.matrices.market import Header, read_entries
from exactsat.io.matrices.variables import Variable, read_chosen

_CLASSES = {1211216: "Mat", 1211214: "Vec", 1211218: "IS"}
_DENSE = -1  # In place of the count of entries.
_OTHER_BUILDS = {16: "complex or quadruple-precision", 4: "single-precision"}  # By scalars' bytes.
_MIRRORED = "only the upper triangle is stored, as for PETSc's type SBAIJ, so it is mirrored"
_UNSAID = {"sbaij", "aij", "double"}  # What the file leaves open, and FILE:NAME may add.
_SIZE = r"%\ Size\ =\ (?P<rows>\d{1,18})\ (?P<columns>\d{1,18}) \s+ (?:%\ Nonzeros\ .*\s+)?"
SCRIPT_MATRIX = re.compile(_SIZE + r"\S.*\ =\ zeros\(", re.VERBOSE)
_STATEMENT = re.compile(
    rf"(?: {_SIZE}"
    r"""
        (?: zzz\ =\ zeros\( (?P<count>\d{1,18}),(?P<width>[34]) \);     # a sparse matrix,
          | (?!zzz\ ) \S.*\ =\ zeros\( \d+,\d+ \); ) \s+                # a dense one,
    )?                                                                  # or a vector
    (?P<name>[^\s%=][^\n=]*) \ =\ \[ (?P<body>[\ \t]*\n [^\]=]*+) \];
    (?(count) \s+ (?P<sparse_name>\S.*) \ =\ spconvert\(zzz\); )
    | %.* | (?P<other>\S.*)
    """,
    re.VERBOSE,
)


def read_petsc(content: bytes, selector: str | None, name: str) -> MatrixFile:
    """A binary file has objects in a row, each a header, indices and big-endian scalars.

    It does not state the size of its scalars, but only the right one leads to its end.
    """
    words = (selector or "").split(".")
    said = _UNSAID.intersection(words)
    if variables := _objects(content, 8, said):
        if not any(variable.name == "Mat1" for variable in variables):
            raise InputError(f"{name} holds PETSc's vectors or indices, no matrix; {PETSC_VIEW}")
        return read_chosen(variables, ".".join(x for x in words if x not in said) or None, name)
    for scalar_bytes, build in _OTHER_BUILDS.items():
        if _objects(content, scalar_bytes, said):
            raise InputError(f"{name} seems to be from a {build} build of PETSc; {PETSC_SCRIPT}")
    raise InputError(
        f"{name} is a PETSc binary file that is truncated, or holds other objects than matrices, "
        f"vectors and index sets; {PETSC_VIEW}"
    )


def _objects(content: bytes, scalar_bytes: int, said: set[str]) -> list[Variable]:
    """Mat1, Vec1, Mat2 and so on; nothing unless they fill the file exactly."""
    index = np.dtype(">i8" if content.startswith(bytes(4)) else ">i4")
    rest, variables, seen = memoryview(content), [], Counter[str]()
    while len(rest) >= 2 * index.itemsize:
        class_id, rows, *more = np.frombuffer(rest, index, min(4, len(rest) // index.itemsize))
        kind, shape = _CLASSES.get(class_id), [int(rows)]
        if kind == "Mat" and len(more) == 2:
            shape, count = [int(rows), int(more[0])], int(more[1])
            indices = 4 if count == _DENSE else 4 + shape[0] + count
            scalars = shape[0] * shape[1] if count == _DENSE else count
        elif kind in ("Vec", "IS"):
            indices, scalars = (2, shape[0]) if kind == "Vec" else (2 + shape[0], 0)
        else:
            break
        middle = indices * index.itemsize
        end = middle + scalars * scalar_bytes
        if min(*shape, scalars) < 0 or end > len(rest):
            break
        seen[kind] += 1
        read = partial(_read, shape, np.frombuffer(rest[:middle], index), rest[middle:end], said)
        variables.append(Variable(f"{kind}{seen[kind]}", tuple(shape), read))
        rest = rest[end:]
    return [] if rest else variables


def _read(
    shape: list[int], indices: np.ndarray, scalars: memoryview, said: set[str], name: str
) -> MatrixFile:
    size = require_matrix(shape, name)
    if "double" not in said and _may_be_complex_singles(scalars):
        raise InputError(
            f"{name} may be from a complex single-precision PETSc; if it holds real doubles, as "
            f"is usual, say so as FILE:double or FILE:NAME.double, or else {PETSC_SCRIPT}"
        )
    values = np.frombuffer(scalars, ">f8").astype(float)
    if indices[3] == _DENSE:
        return read_dense([values.reshape(size, size)], name)
    lengths, columns = np.split(indices[4:].astype(np.int64), [size])
    try:
        rows = expand_pointers(np.r_[0, lengths.cumsum()], size, len(values))
        lone = _above_diagonal_blocks(rows, columns, size)
        lone = lone[(values[lone] != 0) & ("aij" not in said)]
        places = np.r_[rows, columns[lone]], np.r_[columns, rows[lone]]
        file = read_sparse(size, *places, [np.r_[values, values[lone]]], name)
    except ValueError as error:
        raise InputError(f"{name} is a damaged PETSc binary file: {error}; save it again") from None
    if len(lone) and "sbaij" not in said:
        raise InputError(
            f"{name} stores only an upper triangle, and not its type; to mirror it as PETSc's "
            "SBAIJ, write FILE:sbaij or FILE:NAME.sbaij, and to take it as it is, aij instead"
        )
    return file._replace(notes=(_MIRRORED, *file.notes)) if len(lone) else file


def _above_diagonal_blocks(rows: np.ndarray, columns: np.ndarray, size: int) -> np.ndarray:
    """The entries to mirror, if all fill square blocks on or above the diagonal, as in SBAIJ."""
    width = 1 + int(np.clip((rows - columns).max(initial=0), 0, size))
    block_rows, block_columns = rows // width, columns // width
    is_upper = size % width == 0 and (block_rows <= block_columns).all()
    blocks = len(np.unique(block_rows * size + block_columns)) if is_upper else 0
    is_sbaij = is_upper and blocks * width**2 == len(rows)
    return np.flatnonzero(is_sbaij & (block_rows < block_columns))


def _may_be_complex_singles(scalars: memoryview) -> bool:
    """Whether the doubles' second halves cancel, as imaginary parts of a Hermitian matrix do.

    Those of short doubles are all zero. Such doubles are believed if they are integers below 2^32
    and the singles are not: 2 and -1 would be 2 and -1.875.
    """
    singles, doubles = np.frombuffer(scalars, ">c8"), np.frombuffer(scalars, ">f8")
    imaginary = np.sort(singles.imag)
    if not np.isfinite(doubles).all() or not np.array_equal(imaginary, -imaginary[::-1]):
        return False
    are_integers = ((doubles % 1 == 0) & (abs(doubles) < 2**32)).all()
    return not (are_integers and ((singles.real % 1 != 0).any() or (singles == doubles).all()))


def read_script(text: str, selector: str | None, name: str, read_rows: RowReader) -> MatrixFile:
    """Any statement that PETSc does not write could change a matrix, so it is refused."""
    variables, lines = [], Lines(text)
    for found in _STATEMENT.finditer(text):
        line = lines.at(found.start())
        if found["other"]:
            cause = f"PETSc's script is truncated or edited in or after {quoted(found['other'])}"
            raise Source(name).error(line, f"{cause}; save it again")
        if found["name"]:
            sizes = (
                found.group("rows", "columns") if found["rows"] else [len(found["body"].split())]
            )
            shape = tuple(map(int, sizes))
            read = partial(_read_statement, found, shape, lines.at(found.start("body")), read_rows)
            variables.append(Variable(found["sparse_name"] or found["name"], shape, read))
    return read_chosen(variables, selector, name)


def _read_statement(
    found: re.Match[str], shape: tuple[int, ...], line: int, read_rows: RowReader, name: str
) -> MatrixFile:
    size, body = require_matrix(shape, name), found["body"]
    if found["count"]:
        field = "complex" if found["width"] == "4" else "real"
        header = Header(line - 1, size, int(found["count"]), field)
        return read_entries(body, line, header, Source(name))
    file = read_rows(body.replace("+ -", "- "), line, Source(name))
    if order_of(file.matrix) != size:
        raise InputError(f"{name} does not have the size that it announces; save it again")
    return file
