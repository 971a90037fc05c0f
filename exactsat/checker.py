"""Check exactsat's certificates with nothing but Python's standard library.

    python checker.py FILE_OR_FOLDER...

The exit code is 0 if every claim is proven, 1 if one does not follow, and 2 if a file is
unreadable, past a limit or of an unknown version. docs/reference/certificate-format.md specifies
the format, and the quoted headings below are those of the argument in docs/proofs/bounds.md. A
witness only steers the computation: a bad one can make a proof fail, but not succeed. Two
kinds need one more file beside this one: see `EXTENSIONS`.
"""

from __future__ import annotations

import hashlib
import importlib.util
import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, pairwise, product
from operator import add, mul
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

FORMAT, VERSION = "exactsat-certificate", 1
MAX_BYTES, MAX_FIGURES, MAX_BITS, MAX_SHIFTS = 2**27, 50_000, 2**17, 20_000
MAX_P, MAX_DEGREE, MAX_ASPECT = 2_000, 100_000, 10**6
MAX_WORK = 10**10  # Products of short integers; about 20 minutes.
EXTENSIONS = ("series", "monomials")  # Each of these methods is checked by checker_METHOD.py.
NUMBER = re.compile(r"-?\d+(?:/0*[1-9]\d*|(?:\.\d+)?(?:[eE]([+-]?\d{1,9}))?)", re.ASCII)


class Refused(Exception):
    """The file is not a certificate that can be checked."""


class Unproven(Exception):
    """The claim does not follow: it is false, or the witness is too weak."""


def expect(condition: object, cause: str) -> None:
    if not condition:
        raise Refused(cause)


def prove(condition: object, failure: str) -> None:
    if not condition:
        raise Unproven(failure)


def afford(products: int, bits: int) -> int:
    """Refuse this many products of `bits` bits if they take too long. No proof rests on a cost."""
    work = products * (1 + bits**2 // (250_000 + 40 * bits))  # A model of Python's integers.
    expect(work <= MAX_WORK, f"the check is past the limit of {MAX_WORK:.0e} operations")
    return work


# Arithmetic. A triangle is a symmetric matrix, given by its rows up to the diagonal.

TWO_FLOORS = 2  # Rounding down a midpoint and its radius loses less than one unit in each.


class Ball:
    """The reals within rad / 2^bits of mid / 2^bits. Each operation encloses all its results."""

    __slots__ = ("mid", "rad", "bits")

    def __init__(self, mid: int, rad: int, bits: int) -> None:
        self.mid, self.rad, self.bits = mid, rad, bits

    @staticmethod
    def around(x: Fraction | int, bits: int) -> Ball:
        return Ball((x.numerator << bits) // x.denominator, 1, bits)

    def ends(self) -> tuple[Fraction, Fraction]:
        unit = Fraction(1, 1 << self.bits)
        return (self.mid - self.rad) * unit, (self.mid + self.rad) * unit

    def __add__(self, other: Ball | int) -> Ball:
        if isinstance(other, int):
            return Ball(self.mid + (other << self.bits), self.rad, self.bits)
        return Ball(self.mid + other.mid, self.rad + other.rad, self.bits)

    def __sub__(self, other: Ball | int) -> Ball:
        return self + other * -1

    def __mul__(self, other: Ball | int) -> Ball:
        if isinstance(other, int):
            return Ball(self.mid * other, self.rad * abs(other), self.bits)
        error = abs(self.mid) * other.rad + self.rad * (abs(other.mid) + other.rad)
        return Ball(self.mid * other.mid >> self.bits, (error >> self.bits) + TWO_FLOORS, self.bits)

    def inverse(self) -> Ball:
        if self.mid <= self.rad:
            raise Unproven("the witness has too few bits to show that a divisor is positive")
        mid = (1 << 2 * self.bits) // self.mid
        return Ball(mid, (mid + 1) * self.rad // (self.mid - self.rad) + TWO_FLOORS, self.bits)


class Vector(NamedTuple):
    """Balls with a common radius, for speed. No midpoint exceeds `size` in absolute value."""

    mids: list[int]
    rad: int
    size: int
    bits: int

    @staticmethod
    def of(balls: Sequence[Ball]) -> Vector:
        mids = [ball.mid for ball in balls]
        return Vector(mids, max(ball.rad for ball in balls), max(map(abs, mids)), balls[0].bits)

    def product_error(self, other: Vector) -> int:
        """A radius for the product of any entry with any entry of `other`."""
        error = self.size * other.rad + self.rad * (other.size + other.rad)
        return (error >> self.bits) + TWO_FLOORS

    def times(self, other: Vector) -> Vector:
        mids = [x >> self.bits for x in map(mul, self.mids, other.mids)]
        return Vector(mids, self.product_error(other), max(map(abs, mids)), self.bits)

    def dot(self, other: Vector) -> Ball:
        mid = sum(map(mul, self.mids, other.mids)) >> self.bits
        return Ball(mid, len(self.mids) * self.product_error(other), self.bits)


Triangle = list[list[Ball]]
ExactTriangle = list[list[Fraction]]
IntegerTriangle = list[list[int]]


def bound_nonpositive(matrix: Triangle) -> int:
    """A k such that no matrix M in these n × n balls has more than k eigenvalues <= 0.

    Lower the diagonal of the midpoints by each row's radii and a margin, and write the result as
    L Σ Lᵀ + E, with signs Σ. If each row of |E| sums to less than the margin, M - L Σ Lᵀ is
    diagonally dominant and so positive definite. Then M is positive definite on the vectors
    orthogonal to the columns of L with sign -1. L is in units of 2^-bits, and so the lowered
    midpoints, E and the margin are in units of 2^(-2 bits).
    """
    n, bits = len(matrix), matrix[0][0].bits
    margin = 1 << (3 * bits // 2)  # 2^(-bits/2), halfway in bits between an entry of E and 1.
    signed_rows: IntegerTriangle = []  # The rows of L Σ so far.
    remainder_sums: list[int] = []  # The row sums of |E| so far.
    for entries in lowered_midpoints(matrix, margin):
        signed_row, remainders = next_factor_row(entries, signed_rows)
        signed_rows.append(signed_row)
        remainder_sums = [*map(add, remainder_sums, remainders), sum(remainders)]  # E = Eᵀ.
        if max(remainder_sums) >= margin:
            return n  # True of every matrix.
    return sum(row[-1] < 0 for row in signed_rows)


def lowered_midpoints(matrix: Triangle, margin: int) -> Iterator[list[int]]:
    """The midpoints, less the whole row's radii and the margin on the diagonal; row by row."""
    for i, balls in enumerate(matrix):
        bits = balls[i].bits
        radii = sum(entry_at(matrix, i, j).rad for j in range(len(matrix)))
        row = [ball.mid << bits for ball in balls]
        row[i] -= (radii << bits) + margin
        yield row


def next_factor_row(entries: list[int], earlier: IntegerTriangle) -> tuple[list[int], list[int]]:
    """Row i of L Σ and of |E|, from row i of L Σ Lᵀ + E and the i earlier rows of L Σ.

    Each row i has i + 1 entries. The diagonal of L is positive, so that of L Σ shows the signs.
    """
    row: list[int] = []  # Of L, left of the diagonal.
    remainders = []
    for j, signed_row in enumerate(earlier):
        entry, remainder = divmod(entries[j] - sum(map(mul, row, signed_row)), signed_row[j])
        row.append(entry)
        remainders.append(abs(remainder))
    signed = [x if earlier[j][j] > 0 else -x for j, x in enumerate(row)]
    pivot = entries[-1] - sum(map(mul, row, signed))
    root = math.isqrt(abs(pivot)) + 1  # Never zero, as later rows divide by it.
    return [*signed, root if pivot > 0 else -root], [*remainders, root * root - abs(pivot)]


def exact_inertia(triangle: ExactTriangle) -> tuple[int, int]:
    """The numbers of negative and of positive eigenvalues, by Bareiss's elimination.

    The pivots are the leading minors of a congruent matrix, and each change of sign among them
    is a negative eigenvalue. What is left at the end is zero.
    """
    rows, pivots = integer_multiple(triangle), [1]
    while any(map(any, rows)):
        i = make_pivot(rows)
        top = rows.pop(i)
        pivots.append(top.pop(i))
        for row in rows:
            x = row.pop(i)
            row[:] = [(pivots[-1] * y - x * z) // pivots[-2] for y, z in zip(row, top, strict=True)]
    negative = sum((a < 0) != (b < 0) for a, b in pairwise(pivots))
    return negative, len(pivots) - 1 - negative


def integer_multiple(triangle: ExactTriangle) -> list[list[int]]:
    """The whole n × n matrix, times its common denominator."""
    n, scale = len(triangle), 1
    largest = math.ceil(max(abs(x) for row in triangle for x in row))
    for denominator in {x.denominator for row in triangle for x in row}:
        scale = math.lcm(scale, denominator)
        afford(n**3 + 100, n * (n * largest * scale).bit_length() // 2)  # The minors' mean length.
    return [[int(entry_at(triangle, i, j) * scale) for j in range(n)] for i in range(n)]


def make_pivot(rows: list[list[int]]) -> int:
    """An i with rows[i][i] != 0, after a congruence if need be. The matrix must not be zero."""
    for i, row in enumerate(rows):
        if row[i]:
            return i
    i, j = next((i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if x)
    # Adding row and column j to row and column i puts twice the entry (i, j) on the diagonal.
    rows[i] = [x + y for x, y in zip(rows[i], rows[j], strict=True)]
    for row in rows:
        row[i] += row[j]
    return i


def entry_at(triangle: list[list[Any]], i: int, j: int) -> Any:
    return triangle[max(i, j)][min(i, j)]


def combination(s: Any, a: list[list[Any]], t: Any, b: list[list[Any]]) -> list[list[Any]]:
    """The triangle s a + t b."""
    return [[x * s + b[i][j] * t for j, x in enumerate(row)] for i, row in enumerate(a)]


# Eigenvalues of a pencil.


def afford_pencil(size: int, bits: int) -> int:
    return afford(size**3 // 2 + 200 * size**2, bits)


def check_pencil(problem: Any, lower: Fraction, upper: Fraction, witness: Any) -> str:
    """Count the eigenvalues on either side by Sylvester's law, and name the one enclosed."""
    _, index, a, b = fields(problem, "problem", "name index A B")
    bits = integer(fields(witness, "witness", "method bits")[1], "bits", 16, MAX_BITS)
    a, b = read_triangle(a, "A", bits), None if b is None else read_triangle(b, "B", bits)
    n = len(a)
    expect(b is None or len(b) == n, "A and B differ in size")
    expect(integer(index, "index", -n, n), "the index counts from 1, or back from -1")
    rank = index if index > 0 else n + 1 + index
    name = f"eigenvalue {rank} of {n} of (A = {digest(a)}, B = {digest(b) if b else 'I'})"

    def nonpositive(triangle: ExactTriangle) -> int:
        scale = max(abs(x) for row in triangle for x in row) or 1
        return bound_nonpositive([[Ball.around(x / scale, bits) for x in row] for row in triangle])

    prove(b is None or nonpositive(b) == 0, "B is not shown to be positive definite")
    b = b or [[Fraction(0)] * i + [Fraction(1)] for i in range(n)]
    afford(20 * n**2, sum(x.bit_length() for end in (lower, upper) for x in end.as_integer_ratio()))
    if lower == upper:
        below, above = exact_inertia(combination(1, a, -lower, b))
    else:
        below = nonpositive(combination(1, a, -lower, b))
        above = nonpositive(combination(-1, a, upper, b))
    prove(below < rank, "the lower bound does not follow")
    prove(above <= n - rank, "the upper bound does not follow")
    return name


def read_triangle(rows: Any, name: str, bits: int) -> ExactTriangle:
    shape = f"{name} must list its rows up to the diagonal"
    expect(isinstance(rows, list) and rows, shape)
    afford_pencil(len(rows), bits)
    expect(all(isinstance(row, list) and len(row) == i for i, row in enumerate(rows, 1)), shape)
    name = f"an entry of {name}"
    afford(sum(figures(x, name) ** 2 for row in rows for x in row) // 100, 0)
    return [[rational(x, name) for x in row] for row in rows]


def fraction_text(x: Fraction) -> str:
    """str(x), without Python's limit on the length of an integer."""
    return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1")


def digest(triangle: ExactTriangle) -> str:
    text = "".join(" ".join(map(fraction_text, row)) + "\n" for row in triangle)
    return "sha256:" + hashlib.sha256(text.encode()).hexdigest()


# Reading a certificate.


def fields(data: Any, name: str, keys: str) -> list[Any]:
    wanted = keys.split()
    expect(isinstance(data, dict) and set(data) == set(wanted), f"the {name} needs just: {keys}")
    return [data[key] for key in wanted]


def integer(value: Any, name: str, low: int, high: int) -> int:
    cause = f"{name} must be an integer within the limits {low} and {high}"
    expect(type(value) is int and low <= value <= high, cause)
    return value


def figures(text: Any, name: str) -> int:
    """The length of a number, were it written without an exponent."""
    if not (match := isinstance(text, str) and NUMBER.fullmatch(text[: MAX_FIGURES + 1])):
        raise Refused(f'{name} must be a string such as "1.25" or "5/4"')
    length = len(text) + abs(int(match[1] or 0))
    expect(length <= MAX_FIGURES, f"{name} is past the limit of {MAX_FIGURES} figures")
    return length


def rational(text: Any, name: str) -> Fraction:
    figures(text, name)
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / int(Decimal(bottom or 1))


def check_rounding(value: Any, digits: int, *ends: Fraction) -> None:
    """Rounding is monotone, so all between the ends rounds as they do."""
    context = Context(digits, ROUND_HALF_EVEN, -(10**6), 10**6, clamp=0, traps=[])
    rounded = {Fraction(context.divide(*end.as_integer_ratio())) for end in ends}
    prove(rounded == {rational(value, "value")}, "the two ends do not round to the value")
    written = "/" not in value and len(Decimal(value).as_tuple().digits)
    prove(written == digits or rounded == {0}, "the value has another number of digits")


@cache
def extension(method: str) -> Any:
    """Its file, loaded by its path. To that file, `.checker` is this one."""
    path = Path(__file__).with_name(f"checker_{method}.py")
    expect(path.is_file(), f"this kind of certificate needs {path.name} beside the checker")
    sys.modules["_exactsat.checker"] = this = ModuleType("checker")
    vars(this).update(globals())
    spec: Any = importlib.util.spec_from_file_location(f"_exactsat.{path.stem}", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def check(certificate: Any) -> str:
    """The statement that a parsed certificate proves. Raises Unproven or Refused."""
    expect(isinstance(certificate, dict), "a certificate is a JSON object")
    expect(certificate.get("format") == FORMAT, f'the format is not "{FORMAT}"')
    version = certificate.get("version")
    expect(type(version) is int and version == VERSION, f"unknown version; this reads {VERSION}")
    *_, problem, claim, witness = fields(
        certificate, "file", "format version problem claim witness"
    )
    low, high, digits, value = fields(claim, "claim", "lower upper digits value")
    digits = integer(digits, "digits", 1, MAX_FIGURES)
    method = witness.get("method") if isinstance(witness, dict) else None
    own_methods = ("resolvents", "same solutions", "unseen load", "inertia")
    expect(method in own_methods + EXTENSIONS, "unknown method")
    if method not in ("inertia", "monomials"):
        cell = read_cell(problem)
        name = "S({name}, p={p}, q={q}, r={r}, aspect={aspect})".format_map(problem)
    if method == "unseen load":
        check_unseen_load(cell, witness)
        prove(low == high == value == "inf", "S is infinite")
        return f"{name} is infinite"
    prove("inf" not in (low, high, value), "only an unseen load proves an infinite claim")
    lower, upper = rational(low, "lower"), rational(high, "upper")
    prove(lower <= upper, "the lower bound exceeds the upper")
    if value is not None:
        check_rounding(value, digits, lower, upper)
    if method == "inertia":
        expect(isinstance(problem, dict) and problem.get("name") == "pencil", "not a pencil")
        name = check_pencil(problem, lower, upper, witness)
    elif method == "monomials":
        name = extension(method).check_kind(problem, lower, upper, witness)
    elif method == "series":
        extension(method).check_kind(cell, lower, upper, witness)
    elif method == "resolvents":
        check_resolvents(cell, lower, upper, witness)
    else:
        check_same_solutions(cell, lower, upper, witness)
    return f"{name} lies in [{low}, {high}]" + (f" and rounds to {value}" if value else "")


def load(path: str | Path) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        expect(len(dict(pairs)) == len(pairs), "a key occurs twice")
        return dict(pairs)

    def count(text: str) -> int:
        expect(re.fullmatch(r"-?\d{1,18}", text), "a bare number must be a short integer")
        return int(text)

    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        expect(len(data) <= MAX_BYTES, f"the file is past the limit of {MAX_BYTES >> 20} MiB")
        return json.loads(data, object_pairs_hook=unique, parse_int=count, parse_float=count)
    except IsADirectoryError:
        raise Refused("the folder holds no *.json file") from None
    except OSError as error:
        raise Refused(f"cannot read it: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise Refused(f"not readable as JSON: {error}") from None


def files_in(paths: Sequence[str]) -> list[Path]:
    """The paths, with a folder's certificates in its place. A folder without any stays."""
    inside = {path: sorted(Path(path).glob("*.json")) for path in filter(os.path.isdir, paths)}
    return [file for path in paths for file in inside.get(path) or [Path(path)]]


def main(paths: Sequence[str]) -> int:
    if not paths or paths[0] in ("-h", "--help"):
        print(__doc__)
        return 0 if paths else 2
    worst = 0
    for path in files_in(paths):
        try:
            code, verdict = 0, f"proven: {check(load(path))}"
        except Unproven as failure:
            code, verdict = 1, f"NOT PROVEN: {failure}"
        except (Refused, MemoryError) as cause:
            code, verdict = 2, f"refused: {str(cause) or 'out of memory'}"
        print(ascii(f"{path}: {verdict}")[1:-1], file=sys.stderr if code == 2 else sys.stdout)
        worst = max(worst, code)
    return worst


# Saturation coefficients. A certificate of a pencil uses nothing from here to the last two lines.
# "count" is the number of shifts, and "loads" that of a chain's L_k.

DIRICHLET_EDGES = {"A1": "1", "A2": "12", "A3": "13", "A4": "123", "A5": "1234"}
DIRICHLET_EDGES |= {"B1": "2", "B2": "3", "B3": "23", "B4": "234", "C": ""}
LOWEST_EIGENVALUE = Fraction(3, 5)  # Below π²/16, which bounds every chain's from below.
X, Y = 0, 1  # The two directions.


class Cell(NamedTuple):
    kind: str
    x_ends: int  # How many of the two ends are Dirichlet.
    y_ends: int
    p: int
    q: int
    r: int | float
    sigma: Fraction  # The square of the aspect.


class Chain(NamedTuple):
    """A path of Legendre degrees, from "Chains"."""

    ends: int  # How many of the two ends are Dirichlet.
    lowest: int  # Its lowest degree.

    def degrees(self, n: int) -> list[int]:
        if self.ends == 1:
            return [*reversed(range(0, n + 1, 2)), *range(1, n + 1, 2)]
        return list(range(self.lowest, n + 1, 2))

    def end_loads(self, p: int) -> list[list[int]]:
        """The Legendre coefficients of each end load. A chain of one degree has room for one."""
        value = [2 * k + 1 for k in self.degrees(p)]
        slope = [(-1) ** k * (2 * k + 1) * k * (k + 1) for k in self.degrees(p)]
        by_dirichlet_ends = {0: [slope], 1: [value, slope], 2: [value]}
        return by_dirichlet_ends[self.ends][: len(value)]

    def static_gram(self, p: int, n: int, factor: Fraction, bits: int) -> Triangle:
        """`factor` times the Gram matrix of the loads L_k in the dual of the H¹ seminorm."""
        path, loads = self.degrees(min(n, p + 2)), self.degrees(p)
        gram: dict[tuple[int, int], Fraction] = {}
        to_ground = [(path[0],)] if self.ends == 0 else []
        for link in [*pairwise(path), *to_ground]:  # The test functions, orthogonal in energy.
            stiffness = 4 * max(link) - 2
            for k, m in product(link, repeat=2):
                squared_norms = Fraction(2, 2 * k + 1) * Fraction(2, 2 * m + 1)
                sign = 1 if k == m else -1
                gram[k, m] = gram.get((k, m), 0) + factor * sign * squared_norms / stiffness
        rows = [[gram.get((k, m), 0) for m in loads[: i + 1]] for i, k in enumerate(loads)]
        return [[Ball.around(x, bits) for x in row] for row in rows]


def chains(ends: int, p: int) -> list[Chain]:
    """The chains that carry a load. With no Dirichlet end, the constant stands apart."""
    lowest_degrees = {0: (1, 2), 1: (0,), 2: (0, 1)}[ends]
    return [Chain(ends, lowest) for lowest in lowest_degrees if lowest <= p]


def spectrum_bounds(cell: Cell) -> tuple[Fraction, Fraction]:
    """An interval that holds the chains' eigenvalues in x and in y, at every degree up to r."""
    n = int(cell.r)
    trace = Fraction(n * (n + 1) ** 2 * (n + 2), 4)
    return LOWEST_EIGENVALUE * min(Fraction(1), cell.sigma), trace * max(Fraction(1), cell.sigma)


def bound_eta(cell: Cell, points: list[Ball], lone: list[Ball], paired: list[Ball]) -> Fraction:
    """The η of "A geometric progression", from each gap between shifts that meets the spectra."""
    low, high = spectrum_bounds(cell)
    count = len(points)
    fewest_below = sum(s.ends()[1] < low for s in points)
    most_below = count - sum(s.ends()[0] > high for s in points)
    prove(fewest_below > 0 and most_below < count, "the shifts do not cover the spectrum")

    def bound_rho(below: int) -> Fraction:
        m, more = sorted((below, count - below))
        return (paired[m] * paired[m] * lone[more] * lone[m].inverse()).ends()[1]

    return max(map(bound_rho, range(fewest_below, most_below + 1))) ** 2


class Shifts:
    """s_k = first g^k for g = step², with the weights W and error η of "A sum of resolvents".

    W_kl = s_k a_k a_l / (1 + g^(k-l)), where a_k = ±u_k / s_k with one sign for all k.
    `points` has the s_k and `residues` the a_k. `kernel` has 1 / (1 + g^-d) for |d| < count.
    """

    def __init__(self, cell: Cell, first: Fraction, step: Fraction, count: int, bits: int) -> None:
        one = Ball(1 << bits, 0, bits)
        half_powers = list(accumulate([Ball.around(step, bits)] * 2 * count, mul, initial=one))
        powers = half_powers[: 2 * count : 2]  # g^k for k < count.
        self.points = [Ball.around(first, bits) * power for power in powers]

        tanhs = [one - (x + 1).inverse() * 2 for x in half_powers]  # t(0), t(1/2), t(1), ...
        lone = list(accumulate(tanhs[2::2], mul, initial=one))  # [m] is t(1) ... t(m).
        paired = list(accumulate(tanhs[1::2], mul, initial=one))  # [m] is t(1/2) ... t(m - 1/2).
        self.eta = bound_eta(cell, self.points, lone, paired)
        prove(self.eta < 1, "the shifts are too far apart")

        inverses = [x.inverse() for x in lone[:count]]
        self.residues = [inverses[k] * inverses[-1 - k] * (2 * (-1) ** k) for k in range(count)]
        kernel = [(power + 1).inverse() for power in powers]
        self.kernel = Vector.of([*kernel[:0:-1], *(one - x for x in kernel)])

    def kernel_row(self, k: int) -> Vector:
        """1 / (1 + g^(k-l)) for each l."""
        count = len(self.points)
        return self.kernel._replace(mids=self.kernel.mids[count - 1 - k : 2 * count - 1 - k])

    def weigh(self, column: Sequence[Ball]) -> Vector:
        """W times a column with one entry for each shift."""
        scaled = Vector.of(list(map(mul, self.residues, column)))
        terms = enumerate(zip(self.points, self.residues, strict=True))
        return Vector.of([s * a * self.kernel_row(k).dot(scaled) for k, (s, a) in terms])


def in_series(resistance: Ball, admittance: Ball) -> Ball:
    """What `admittance` admits when it is reached through `resistance`."""
    return (resistance + admittance.inverse()).inverse()


def arm_admittances(n: int, z: Ball, kept: int) -> dict[int, Ball]:
    """For 1 <= k <= kept, what the degrees k, k+2, ... <= n admit through the link below k."""
    arms = dict.fromkeys(range(1, kept + 1), z * 0)
    beyond = [z * 0, z * 0]  # One arm for each parity.
    for k in range(n, 0, -1):
        beyond[k % 2] = in_series(z * (2 * k - 1), beyond[k % 2] + (2 * k + 1))
        if k <= kept:
            arms[k] = beyond[k % 2]
    return arms


def end_admittances(chain: Chain, p: int, z: Ball, arms: dict[int, Ball]) -> tuple[Ball, Ball]:
    """What lies behind the first and behind the last of a chain's degrees up to p."""
    degrees = chain.degrees(p)
    first, last = degrees[0], degrees[-1]
    if chain.ends == 1:  # The path ..., 2, 0, 1, 3, ... goes on at both ends.
        return arms[first + 2], arms[last + 2 if p else 1]
    to_ground = (z * (2 * first - 1)).inverse() if chain.ends == 0 else z * 0
    return to_ground, arms[last + 2]


class Ladder:
    """G(s) = (2/s) (diag 1/(2k+1) - H) on a chain's loads, from "Resolvents are ladders".

    For i < j, H[i, j] is H[i, i] times ratios[i], ..., ratios[j - 1]. Here z = σ/s.
    """

    def __init__(self, chain: Chain, p: int, s: Ball, z: Ball, arms: dict[int, Ball]) -> None:
        degrees = chain.degrees(p)
        leaks = [2 * k + 1 for k in degrees]
        links = [z * (2 * max(pair) - 1) for pair in pairwise(degrees)]
        behind_first, behind_last = end_admittances(chain, p, z, arms)
        left, right = [behind_first], [behind_last]  # What a degree sees on that side of it.
        for i in range(len(links)):
            left.append(in_series(links[i], left[-1] + leaks[i]))
            right.append(in_series(links[-1 - i], right[-1] + leaks[-1 - i]))
        onward = [y + leak for y, leak in zip(reversed(right), leaks, strict=True)]
        self.ratios = [(link * y + 1).inverse() for link, y in zip(links, onward[1:], strict=True)]
        self.diagonal = [(a + b).inverse() for a, b in zip(left, onward, strict=True)]
        self.masses = [Ball.around(Fraction(1, leak), s.bits) for leak in leaks]
        self.factor = s.inverse() * 2

    def apply(self, load: list[int]) -> list[Ball]:
        """G(s)[load, L_k] for each k."""
        # (H load)[k] is before[k] from the degrees left of k, and H[k, k] (load[k] + after[-1-k]).
        before, after = [self.factor * 0], [self.factor * 0]
        for i in range(len(self.ratios)):
            before.append((before[-1] + self.diagonal[i] * load[i]) * self.ratios[i])
            after.append((after[-1] + load[-1 - i]) * self.ratios[-1 - i])
        terms = zip(load, self.masses, self.diagonal, before, reversed(after), strict=True)
        return [(mass * f - b - h * (a + f)) * self.factor for f, mass, h, b, a in terms]


def weighted_sum(weights: Vector, ladders: list[Ladder]) -> Triangle:
    """The sum of weights[l] G(s_l), loads × loads. Each Vector here runs over the shifts."""
    ratios = list(map(Vector.of, zip(*(ladder.ratios for ladder in ladders), strict=True)))
    scaled = weights.times(Vector.of([ladder.factor for ladder in ladders]))
    rows: Triangle = [[] for _ in ladders[0].masses]
    for i in range(len(rows)):
        diagonal = Vector.of([ladder.diagonal[i] * -1 for ladder in ladders])
        for j, minus_h in enumerate(accumulate(ratios[i:], Vector.times, initial=diagonal), i):
            rows[j].append(scaled.dot(minus_h))  # minus_h is -H[i, j].
        rows[i][i] += scaled.dot(Vector.of([ladder.masses[i] for ladder in ladders]))
    return rows


class AreaLoad(NamedTuple):
    """An end load in one direction, times a Legendre polynomial in the other."""

    side: int  # X or Y: the direction of the end load.
    end: int  # Its place in `Chain.end_loads`.
    place: int  # The polynomial's place in the other chain's `degrees`.


def area_loads(x: Chain, y: Chain, p: int) -> list[AreaLoad]:
    """The basis of "Few loads suffice for A": every e ⊗ L_m, then the inner L_k ⊗ e'."""
    all_in_y = range(len(y.degrees(p)))
    # The top degree stands last on the path. The mixed chain has its other top degree first.
    inner_in_x = range(1 if x.ends == 1 else 0, len(x.degrees(p)) - 1)
    return [
        *(AreaLoad(X, end, m) for end in range(len(x.end_loads(p))) for m in all_in_y),
        *(AreaLoad(Y, end, k) for end in range(len(y.end_loads(p))) for k in inner_in_x),
    ]


def area_gram(
    x: Chain, y: Chain, p: int, shifts: Shifts, x_ladders: list[Ladder], y_ladders: list[Ladder]
) -> Triangle:
    """R̃ = Σ W Gˣ ⊗ Gʸ on `area_loads`. Each direction has one ladder for each shift."""
    end_loads = {X: x.end_loads(p), Y: y.end_loads(p)}
    ladders = {X: x_ladders, Y: y_ladders}

    @cache
    def images(side: int, end: int) -> list[list[Ball]]:
        """G(s)[e, L_k] for an end load e: count × loads."""
        return [ladder.apply(end_loads[side][end]) for ladder in ladders[side]]

    @cache
    def same_side(side: int, end: int, other_end: int) -> Triangle:
        """R̃[e ⊗ L_k, e' ⊗ L_m] for two end loads on this side: loads × loads of the other."""
        other = end_loads[side][other_end]
        pairings = [sum(map(mul, image, other), image[0] * 0) for image in images(side, end)]
        return weighted_sum(shifts.weigh(pairings), ladders[Y if side == X else X])

    @cache
    def weighed_in_x(end: int, k: int) -> Vector:
        """W times the column of Gˣ(s)[e, L_k] over the shifts."""
        return shifts.weigh([image[k] for image in images(X, end)])

    @cache
    def in_y(end: int, m: int) -> Vector:
        """Gʸ(s)[e', L_m] over the shifts."""
        return Vector.of([image[m] for image in images(Y, end)])

    def entry(row: AreaLoad, column: AreaLoad) -> Ball:
        if row.side == column.side:
            return entry_at(same_side(row.side, row.end, column.end), row.place, column.place)
        # Below the diagonal, the row is L_k ⊗ e' and the column is e ⊗ L_m.
        return weighed_in_x(column.end, row.place).dot(in_y(row.end, column.place))

    loads = area_loads(x, y, p)
    return [[entry(row, column) for column in loads[: i + 1]] for i, row in enumerate(loads)]


class Arms(NamedTuple):
    """One direction at one shift s: z = σ/s, and its `arm_admittances`."""

    s: Ball
    z: Ball
    admittances: dict[int, Ball]

    def ladder(self, chain: Chain, p: int) -> Ladder:
        return Ladder(chain, p, self.s, self.z, self.admittances)

    def edge_resolvent(self, opposite_is_dirichlet: bool) -> Ball:
        """G(s)[δ, δ] for σ = 1, from the end of "Resolvents are ladders"."""
        s, y = self.s, self.admittances
        if opposite_is_dirichlet:
            return (s * ((y[2] + 1).inverse() + (y[3] + 3).inverse()) + 1).inverse() * 2
        return (y[1] + y[2]) * (s * 2).inverse()


ArmsAt = Callable[[Fraction], list[Arms]]  # For a σ, the arms at each shift.


def arms_at(p: int, n: int, shifts: Shifts, sigma: Fraction) -> list[Arms]:
    kept = p + 3  # Ladders end at the link below p + 2, and δ needs that below 3.
    zs = [(s, s.inverse() * Ball.around(sigma, s.bits)) for s in shifts.points]
    return [Arms(s, z, arm_admittances(n, z, kept)) for s, z in zs]


def gram_blocks(cell: Cell, n: int, shifts: Shifts, bits: int) -> Iterator[Triangle]:
    """The blocks of R̃_n. All loads outside them have the eigenvalue 1."""
    arms = cache(partial(arms_at, cell.p, n, shifts))  # On the square, x and y share them.
    blocks = area_blocks if cell.kind == "A" else edge_blocks
    return blocks(cell, n, shifts, arms, bits)


def area_blocks(cell: Cell, n: int, shifts: Shifts, arms: ArmsAt, bits: int) -> Iterator[Triangle]:
    """For A: a block for each pair of chains, then those constant between two Neumann ends."""
    p, xs, ys = cell.p, chains(cell.x_ends, cell.p), chains(cell.y_ends, cell.p)
    ladders = cache(lambda chain, sigma: [arm.ladder(chain, p) for arm in arms(sigma)])
    for x, y in product(xs, ys):
        yield area_gram(x, y, p, shifts, ladders(x, Fraction(1)), ladders(y, cell.sigma))
    if 0 in (cell.x_ends, cell.y_ends):
        for chain in xs if cell.y_ends == 0 else ys:
            yield chain.static_gram(p, n, Fraction(1), bits)  # A factor σ would cancel in S.


def edge_blocks(cell: Cell, n: int, shifts: Shifts, arms: ArmsAt, bits: int) -> Iterator[Triangle]:
    """For B and C: a block for each chain in y, with the constant mode in x if there is one."""
    weights = shifts.weigh([arm.edge_resolvent(cell.x_ends > 0) for arm in arms(Fraction(1))])
    constant_share = 1 / (2 * cell.sigma) if cell.x_ends == 0 else Fraction(0)
    for y in chains(cell.y_ends, cell.p):
        other_modes = weighted_sum(weights, [arm.ladder(y, cell.p) for arm in arms(cell.sigma)])
        yield combination(1, other_modes, 1, y.static_gram(cell.p, n, constant_share, bits))


def afford_resolvents(cell: Cell, count: int, bits: int) -> int:
    """The factors below are rough costs of each step, in products of short integers."""
    expect(count <= MAX_SHIFTS and bits <= MAX_BITS, "the witness is past the limit of its size")
    loads = cell.p + 1
    arms, ladders, weights, sums = 250 * int(cell.r), 800 * loads, 2 * count, 4 * loads**2
    factoring, memory = loads**3, 1000 * loads**2
    if cell.kind == "A":  # Its blocks are up to four times as wide.
        weights += 4 * count * loads
        sums += 30 * loads**2
        factoring *= 25
    return afford(count * (arms + ladders + weights + sums) + factoring + memory, bits)


def ends_across_loads(cell: Cell) -> int:
    """The d of "Degenerate cases": for r > q, S is finite exactly if q >= p + d."""
    return max(cell.x_ends, cell.y_ends) if cell.kind == "A" else cell.y_ends


def check_resolvents(
    cell: Cell,
    lower: Fraction,
    upper: Fraction,
    witness: Any,
    fine: Iterator[Triangle] | None = None,
) -> None:
    """lower <= S <= upper for a finite S. The blocks `fine`, if given, stand for degree r."""
    _, first, step, count, bits = fields(witness, "witness", "method first step count bits")
    first, step = rational(first, "first"), rational(step, "step")
    count, bits = integer(count, "count", 2, MAX_SHIFTS), integer(bits, "bits", 16, MAX_BITS)
    prove(cell.r != math.inf, "resolvents prove nothing about r = inf")
    prove(cell.q >= cell.p + ends_across_loads(cell), "q is too small to see every load")
    prove(upper >= 1, "S is at least 1")
    expect(max(-lower, upper) < 10**100, "the ends are past the limit of 1e100")
    afford_resolvents(cell, count, bits)
    prove(first > 0 and step > 1, "the shifts must be positive and increasing")
    modest = first < 1 and step < 16 and count * math.log2(step) < 200
    expect(modest, "the shifts are past the limits first < 1, step < 16 and step^count < 2^200")
    shifts = Shifts(cell, first, step, count, bits)
    coarse, at_r = (gram_blocks(cell, int(n), shifts, bits) for n in (cell.q, cell.r))
    compare_blocks(zip(coarse, fine or at_r, strict=True), lower, upper, shifts.eta, bits)


def compare_blocks(
    blocks: Iterator[tuple[Triangle, Triangle]],
    lower: Fraction,
    upper: Fraction,
    eta: Fraction,
    bits: int,
) -> None:
    """Every block stays below upper², and some block exceeds lower², with room for η."""
    spread = (1 + eta) / (1 - eta)  # The c of docs/proofs/certificates.md.
    below, above = Ball.around(lower**2 * spread, bits), Ball.around(upper**2 / spread, bits)
    reached = lower <= 1  # S is at least 1.
    for coarse, fine in blocks:
        gap = combination(above, coarse, -1, fine)
        prove(bound_nonpositive(gap) == 0, "the upper bound does not follow")
        if not reached:
            excess = combination(below * -1, coarse, 1, fine)
            reached = bound_nonpositive(excess) < len(excess)
    prove(reached, "the lower bound does not follow")


def check_same_solutions(cell: Cell, lower: Fraction, upper: Fraction, witness: Any) -> None:
    """S = 1 in the "Degenerate cases" where degree q holds the solutions of degree r."""
    fields(witness, "witness", "method")
    kind, x_ends, y_ends, p, q, r, _ = cell
    linear = kind == "B" and y_ends == 0
    quadratic = kind == "A" and 0 in (x_ends, y_ends) and q >= 2
    even = kind == "A" and x_ends == y_ends == 2 and q % 2 == 0 and r == q + 1
    prove(r == q or p == 0 and (linear or quadratic or even), "no rule makes this S exactly 1")
    prove(lower <= 1 <= upper, "S is exactly 1")


def check_unseen_load(cell: Cell, witness: Any) -> None:
    """S is infinite: the f with these moments (f, L_k) is seen by degree q + 1, but not by q."""
    _, texts = fields(witness, "witness", "method moments")
    expect(isinstance(texts, list) and len(texts) <= MAX_P + 1, "moments must be a short list")
    moments = dict(enumerate(integer(text, "a moment", -(10**9), 10**9) for text in texts))
    prove(len(moments) == cell.p + 1, "a load of degree p has p + 1 moments")
    d = ends_across_loads(cell)  # The test functions are L_k - L_(k-d), or L_k if d = 0.
    seen = [moments.get(k, 0) != (moments.get(k - d, 0) if d else 0) for k in range(d, cell.q + 2)]
    prove(not any(seen[:-1]), "a test function of degree q sees the load")
    prove(seen[-1] and cell.r > cell.q, "no test function of degree q + 1 <= r sees the load")


def read_cell(problem: Any) -> Cell:
    name, p, q, r, aspect = fields(problem, "problem", "name p q r aspect")
    custom = isinstance(name, str) and re.fullmatch(r"[AB]\(e[1-4](,e[1-4]){0,3}\)", name)
    expect(custom or name in list(DIRICHLET_EDGES), "the problem's name is unknown")
    edges = set(DIRICHLET_EDGES.get(name, name))
    expect(name[0] == "A" or "1" not in edges, "the loaded edge e1 cannot be Dirichlet")
    x_ends, y_ends = len(edges & {"1", "3"}), len(edges & {"2", "4"})
    p = integer(p, "p", int(name == "C"), MAX_P)
    q = integer(q, "q", max(1, x_ends, y_ends), MAX_DEGREE)
    r = math.inf if r == "inf" else integer(r, "r", q, MAX_DEGREE)
    expect(figures(aspect, "aspect") <= 250, "the aspect is past the limit of 250 figures")
    aspect = rational(aspect, "aspect")
    expect(1 <= aspect * MAX_ASPECT <= MAX_ASPECT**2, "the aspect must lie in [1e-6, 1e6]")
    return Cell(name[0], x_ends, y_ends, p, q, r, aspect**2)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
