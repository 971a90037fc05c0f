"""What the readers of matrix files share: exact entries, the size limit and the result."""

import re
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from flint import fmpq, fmpq_mat

from exactsat.arithmetic.exact import DECIMAL, read_finite, read_fraction
from exactsat.errors import InputError, quoted
from exactsat.io.files.source import Source
from exactsat.linalg.exact_sparse import ComplexMatrix
from exactsat.linalg.limits import MAX_SIZE

Reading = Literal["decimal", "binary", "integer"]

MAX_BYTES = 256 * 10**6  # Of a file, once unpacked.
# An entry such as 1e20000 takes a thousand times more memory than its text.
MAX_TOTAL_BITS = 2**31
_SHORT = 200  # Characters. With an exponent below 100, such an entry needs no count of its bits.

_NOT_AVAILABLE = re.compile(r"#|n/a", re.IGNORECASE)
_LONG_TAIL = re.compile(r"[.,]\d{6,}|([.,]\d+)?[ed][+-]\d+", re.IGNORECASE)


class MatrixFile(NamedTuple):
    """An exact square matrix, how its numbers were read, and what else the user should know.

    Real rational entries give an fmpq_mat or a SparseMatrix, square roots a sympy matrix, and
    complex entries a ComplexMatrix of those.
    """

    matrix: Any
    reading: Reading
    notes: tuple[str, ...] = ()


# Reads a dense table that starts on the given line. Such readers guess, so `reading` hands it in.
RowReader = Callable[[str, int, Source], MatrixFile]


class Entries:
    """Reads the entries of one text file, none of which passes through a float."""

    def __init__(self, source: Source, *, decimal_comma: bool = False) -> None:
        self.source = source
        self.decimal_comma = decimal_comma
        self.reading: Reading = "integer"
        self._bits = 0

    def read(self, text: str, line: int) -> fmpq:
        """The decimal number or fraction in `text`.

        >>> [Entries(Source("A.txt")).read(text, 1) for text in ("0.1", "-2.5D+01", "1/3")]
        [1/10, -25, 1/3]
        """
        spelled = text.replace(",", ".") if self.decimal_comma else text
        match = len(text) <= _SHORT and DECIMAL.fullmatch(spelled)
        if not match or match["bare_power"] or abs(int(match["power"] or 0)) >= 100:
            return self._read_unusual(text, f"{self.source.place(line)}: the entry")
        sign, whole, places, power, _ = match.groups("")
        if not places and not power:
            return fmpq(int(sign + whole))
        self.reading = "decimal"
        figures, shift = int(sign + whole + places), int(power or 0) - len(places)
        return fmpq(figures * 10**shift) if shift >= 0 else fmpq(figures, 10**-shift)

    def _read_unusual(self, text: str, name: str) -> fmpq:
        self.reading = "decimal"
        read = read_finite if _NOT_AVAILABLE.match(text) else read_fraction
        value = read(text, name, decimal_comma=self.decimal_comma)
        self._bits += value.numerator.bit_length() + value.denominator.bit_length()
        if self._bits > MAX_TOTAL_BITS:
            raise InputError(
                f"{name} takes the matrix past the limit of {MAX_TOTAL_BITS >> 23} MiB of exact "
                "numbers; scale it so that the exponents are smaller"
            )
        return fmpq(value.numerator, value.denominator)


def order_of(matrix: Any) -> int:
    """The order of a dense matrix in a `MatrixFile`."""
    real = matrix.real if isinstance(matrix, ComplexMatrix) else matrix
    return real.nrows() if isinstance(real, fmpq_mat) else real.rows


def require_size(rows: int, columns: int, where: str, limit: int = MAX_SIZE) -> int:
    """The order of a matrix that is square, not empty and within the limit."""
    shape = f"{where}: the matrix is {quoted(rows)} x {quoted(columns)}"
    if max(rows, columns) > limit:
        advice = " for a dense one; save it as a sparse matrix" if limit == MAX_SIZE else ""
        raise InputError(f"{shape}, past the limit of {limit} x {limit}{advice}")
    if rows != columns or rows < 1:
        raise InputError(f"{shape}, but it must be square and not empty")
    return rows


def require_bytes(count: int, name: str) -> None:
    if count > MAX_BYTES:
        raise InputError(f"{name} holds more than the limit of {MAX_BYTES / 1e6:g} MB")


def check_open_end(last_entries: Sequence[str], where: str) -> str:
    """A note on a file that stops right at its last entry; InputError if that was visibly cut.

    A cut shows when the entries before it share a machine's format and the last falls short.
    """
    *earlier, last = last_entries
    tails = {_tail(entry) for entry in earlier}
    tail = tails.pop() if len(earlier) >= 2 and len(tails) == 1 else ""
    if _LONG_TAIL.fullmatch(tail) and tail != _tail(last) and tail.startswith(_tail(last)):
        raise InputError(
            f"{where}: the file seems truncated inside its last entry, {quoted(last)}; "
            "fetch it again, or end the line if it is complete"
        )
    return f"no line end follows the last entry, {quoted(last)}; check that it is complete"


def _tail(entry: str) -> str:
    """The format of what follows the whole part: '.00e+00' for -1.25E-07."""
    return re.sub(r"\d", "0", entry.lstrip("+-0123456789").lower().replace("-", "+"))
