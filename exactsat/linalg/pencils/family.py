"""The eigenvalues of a pencil, as a family of quantities."""

import hashlib
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, Self

from flint import arb, fmpq

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import bits_for
from exactsat.errors import InputError, Undecided, quoted
from exactsat.linalg.exact_sparse import ComplexMatrix, SparseMatrix
from exactsat.linalg.limits import approx_eigenvalue_cost, approx_refinement_cost
from exactsat.linalg.pencils.containers import labels_of, square_size
from exactsat.linalg.pencils.eigenvalue import Eigenvalue, eigs
from exactsat.linalg.pencils.labels import Unknowns
from exactsat.linalg.pencils.matrix import pencil_size, require_confirmed
from exactsat.linalg.pencils.parts import Part, read_parts, sparse_if_rational
from exactsat.linalg.pencils.posed import Changes, Posed
from exactsat.linalg.pencils.request import read_index, read_request
from exactsat.linalg.pencils.spectrum import SideOf
from exactsat.quantities.family import Content, Fields, Parameter, Quantity, Words

Labelled = tuple[Any, Unknowns]


def _content(given: Labelled) -> tuple[str, Labelled]:
    """The digest of the exact entries, and the matrix in a form that pickles if it is exact."""
    matrix, (labels, doubt) = given
    size = square_size(matrix, "a matrix")
    parts = [sparse_if_rational(part) for part in read_parts(matrix, "a matrix", size)]
    digest = hashlib.sha256()
    for part in parts:
        digest.update(f"{size}:{','.join(_spelled(part))};".encode())
    exact = ComplexMatrix(*parts) if len(parts) > 1 else parts[0]
    return digest.hexdigest(), (exact, Unknowns(labels or labels_of(matrix), doubt))


def _spelled(part: Part) -> Iterator[str]:
    """Text that determines the entries."""
    if isinstance(part, SparseMatrix):
        common = math.gcd(part.denominator, *part.numerators)
        yield f"/{part.denominator // common:x}"
        yield from (f"{i} {j} {x // common:x}" for i, j, x in part.triplets())
        return
    from sympy import srepr

    for x in (x for row in part for x in row):
        if isinstance(x, arb):
            yield f"{x.mid().fmpq()}±{x.rad().fmpq()}"
        else:
            yield str(x) if isinstance(x, fmpq) else srepr(x)


@lru_cache(maxsize=1)
def _dropped(a: Content, b: Content | None, changes: Changes) -> tuple[int, ...]:
    if changes.drop is None and changes.deflate is None:
        return ()
    return Posed(a.value[0], b and b.value[0], changes, read_request(15, None)).dropped or ()


@dataclass(frozen=True)
class PencilEigenvalue(Quantity):
    """It names the unknowns that are `dropped`, since floats may choose others on another day."""

    a: Content
    b: Content | None
    symmetrize: bool
    index: int
    dropped: tuple[int, ...] = ()

    name = "eigenvalue"
    words = Words(
        "eigenvalue",
        r"\lambda",
        "Eigenvalues of A x = λ B x, where B is the identity unless it is named. Index 1 is the "
        "smallest finite one, and -1 the largest.",
        r"Eigenvalues of $A x = \lambda B x$, where $B$ is the identity unless it is named. Index "
        "1 is the smallest finite one, and $-1$ the largest.",
    )
    parameters = {
        "A": Parameter("matrix", content=_content),
        "B": Parameter("matrix", "", content=_content),
        "symmetrize": Parameter("text", ""),
        "drop": Parameter("text", ""),
        "deflate": Parameter("text", ""),
        "index": Parameter("numbers"),
    }

    @classmethod
    def read(cls, **values: Any) -> Self:
        a, b, symmetrize = values["A"], values["B"], str(values["symmetrize"] or False).lower()
        if symmetrize not in ("true", "false"):
            raise InputError(f"symmetrize is true or false, not {quoted(values['symmetrize'])}")
        require_confirmed(*(x.value for x in (a, b) if x))
        size = pencil_size(a.value[0], b and b.value[0])
        drop = tuple(values["drop"]) if isinstance(values["drop"], list) else values["drop"]
        dropped = _dropped(a, b, Changes(symmetrize == "true", drop, values["deflate"]))
        index = read_index(values["index"], size - len(dropped))
        return cls(a, b, symmetrize == "true", index, dropped)

    @property
    def matrices(self) -> tuple[Any, Any]:
        return self.a.value[0], self.b and self.b.value[0]

    @property
    def order(self) -> int:
        return pencil_size(*self.matrices)

    def fields(self) -> Fields:
        files = self.a.fields("A") | (self.b.fields("B") if self.b else {})
        changes = {"symmetrize": self.symmetrize, "drop": ",".join(map(str, self.dropped))}
        return files | {name: x for name, x in changes.items() if x} | {"index": self.index}

    @classmethod
    def values_in(cls, record: Mapping[str, Any], caption: str) -> Fields:
        """The index and the files, as `eig` gives them."""
        inputs = record["inputs"] if isinstance(record.get("inputs"), list) else []
        files = {
            role: str(x.get("file"))
            for role, x in zip("AB", inputs, strict=False)
            if isinstance(x, dict)
        }
        index = {"index": record["k"]} if "k" in record else {}
        if dropped := record.get("dropped"):
            numbers = dropped if isinstance(dropped, list) else str(dropped).split()
            files["drop"] = ",".join(map(str, numbers))
        return files | index | ({"symmetrize": "true"} if "Hermitian part" in caption else {})

    def approx_seconds(self, digits: int, is_local: bool = True) -> float:
        """`eigs` refuses a batch past the limits itself, once it has chosen its route."""
        a, size, bits = self.matrices[0], self.order, bits_for(digits)
        if isinstance(a, SparseMatrix) and read_request(digits, None).prefers_sparse(size):
            return approx_refinement_cost(size, len(a.rows), bits, 1)[0]
        return approx_eigenvalue_cost(size, bits)[0]

    def enclose(self, digits: int) -> Eigenvalue:
        return self._eigs([self.index], digits)[0]

    def proves_equal(self, value: Fraction, squared: bool = False) -> bool:
        changes = Changes(self.symmetrize, self.dropped or None)
        solver = Posed(*self.matrices, changes, read_request(15, None)).solver()
        bounds = solver.enclose(self.index % (solver.count + 1), SideOf(value))
        return not squared and bounds == (value, value)

    def _values(self) -> Fields:
        return self.labels() | {"A": self.a, "B": self.b}

    def batch(self) -> Hashable:
        return self.a, self.b, self.symmetrize, self.dropped

    @classmethod
    def enclose_batch(cls, members: Sequence[Self], digits: int) -> list[Enclosure]:
        try:
            found = members[0]._eigs([member.index for member in members], digits)
        except Undecided as undecided:
            found = undecided.best
        return [replace(eigenvalue, pencil=None) for eigenvalue in found]

    def result(self, bounds: Enclosure, notes: Mapping[str, Any]) -> Eigenvalue:
        ends, dropped = (bounds.lower, bounds.upper), self.dropped or None
        return Eigenvalue(*ends, bounds.digits, self.index, notes["size"], dropped=dropped)

    def notes(self, result: Eigenvalue) -> Fields:
        return {"size": result.size}

    def _eigs(self, indices: list[int], digits: int) -> list[Eigenvalue]:
        changes: Fields = {"symmetrize": self.symmetrize, "drop": self.dropped or None}
        return eigs(*self.matrices, indices=indices, digits=digits, **changes)
