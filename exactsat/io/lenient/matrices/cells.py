"""The matrix in square rows of cells, which may be rational, complex or have square roots."""

from typing import Any

from flint import fmpq, fmpq_mat

from exactsat.errors import InputError
from exactsat.io.lenient.matrices.formulas import is_formula, read_formula, split_complex
from exactsat.io.lenient.matrices.rows import Row
from exactsat.io.matrices.entries import Entries
from exactsat.linalg.exact_sparse import ComplexMatrix
from exactsat.messages import track

_LONG_READ = 300  # Rows.


class _Part:
    """The real or the imaginary parts. The irrational ones are kept apart."""

    def __init__(self, size: int) -> None:
        self.rational = fmpq_mat(size, size)
        self.irrational: dict[tuple[int, int], Any] = {}

    def put(self, place: tuple[int, int], value: Any) -> None:
        if isinstance(value, fmpq):
            self.rational[place] = value
        elif value.is_Rational:
            self.rational[place] = fmpq(int(value.p), int(value.q))
        else:
            self.irrational[place] = value

    def matrix(self) -> Any:
        if not self.irrational:
            return self.rational
        import sympy

        size = self.rational.nrows()
        entries = [sympy.Rational(int(x.p), int(x.q)) for x in self.rational.entries()]
        for (i, j), value in self.irrational.items():
            entries[i * size + j] = value
        return sympy.Matrix(size, size, entries)


def read_cells(rows: list[Row], entries: Entries) -> Any:
    """An fmpq_mat if the entries allow it, else a sympy matrix or a ComplexMatrix."""
    real, imaginary = _Part(len(rows)), None
    formulas: dict[str, tuple[Any, Any]] = {}
    tracked = track(rows, f"reading {entries.source.name}") if len(rows) > _LONG_READ else rows
    for i, (line, cells) in enumerate(tracked):
        if "" in cells:
            raise entries.source.error(
                line, f"entry {cells.index('') + 1} is empty; write 0 for a zero"
            )
        for j, cell in enumerate(cells):
            if cell not in formulas:
                try:
                    real.rational[i, j] = entries.read(cell, line)
                    continue
                except InputError:
                    if not is_formula(cell):
                        raise
                formulas[cell] = _read_parts(cell, line, entries)
            real_part, imaginary_part = formulas[cell]
            real.put((i, j), real_part)
            if imaginary_part != 0:
                imaginary = imaginary or _Part(len(rows))
                imaginary.put((i, j), imaginary_part)
    return ComplexMatrix(real.matrix(), imaginary.matrix()) if imaginary else real.matrix()


def _read_parts(cell: str, line: int, entries: Entries) -> tuple[Any, Any]:
    text = cell.replace(",", ".") if entries.decimal_comma else cell
    if parts := split_complex(text):
        return entries.read(parts[0], line), entries.read(parts[1], line)
    return read_formula(text, entries.source.place(line))
