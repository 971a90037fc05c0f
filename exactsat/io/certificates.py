"""Writing certificates, and running the stand-alone checker on them."""

from __future__ import annotations

import hashlib
import html
import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from exactsat import checker
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import InputError
from exactsat.io.claims import SPARE_DIGITS, Json, first_pencil_bits, parts_of, problem_of, work_of
from exactsat.io.files.output import PathLike, require_path, require_writable, write_atomically
from exactsat.messages import forecast, heard_by, remark
from exactsat.quantities.family import Quantity
from exactsat.saturation.cell import Cell
from exactsat.saturation.degenerate import degenerate_coefficient
from exactsat.saturation.witness import resolvent_witness

_SECONDS_PER_PRODUCT = 20 * 60 / checker.MAX_WORK
_LONGEST_ASPECT_IN_NAME = 100  # File systems allow 255 bytes for the whole name.


@dataclass(frozen=True)
class Verification:
    """The verdict of `verify`, true if proven. `detail` is the statement, or the failed step."""

    proven: bool
    detail: str

    def __bool__(self) -> bool:
        return self.proven

    def __str__(self) -> str:
        return f"{'proven' if self.proven else 'NOT PROVEN'}: {self.detail}"

    def _repr_html_(self) -> str:
        verdict = "Proven" if self.proven else "NOT PROVEN"
        return f"<strong>{verdict}:</strong> <code>{html.escape(self.detail)}</code>"


def verify(path: PathLike) -> Verification:
    """Whether the certificate's claim follows, by the checker's own integer arithmetic.

    Raises InputError if the file is unreadable, past a limit or of an unknown version.
    """
    require_path(path)
    try:
        certificate = checker.load(os.fspath(path))
        forecast(_approx_seconds(certificate))
        return Verification(True, checker.check(certificate))
    except checker.Unproven as failure:
        return Verification(False, str(failure))
    except checker.Refused as cause:
        raise InputError(f"{path}: {cause}") from None


def write_certificate(result: Enclosure, path: PathLike) -> None:
    """Write a certificate for a result of `certify`, `eig`, `constant` or `forms`, once checked.

    The claim is a little wider than the result, and settles the same digits. Raises InputError
    if there is none: for a constant over H¹, a pencil that is not real and rational, a singular B,
    or a check past the limits.
    """
    require_writable(path)
    write_atomically(path, _certificate_text(result))


def write_certificates(
    results: Mapping[Quantity, Enclosure], folder: PathLike, jobs: int | str | None = None
) -> None:
    """One file in `folder` for each result that has an upper bound or is infinite."""
    from exactsat.quantities.workers import approx_wait, read_jobs, run_tasks

    wanted = [
        (x, found) for x, found in results.items() if found.decided or found.upper != math.inf
    ]
    if left_out := len(results) - len(wanted):
        remark(f"no certificate for {left_out} of {len(results)} cells, which have no upper bound")
    Path(folder).mkdir(parents=True, exist_ok=True)
    workers, refusals = read_jobs(jobs), []
    forecast(approx_wait([require_certifiable(x, found.digits) for x, found in wanted], workers))
    heard: dict[str, None] = {}
    for (quantity, _), (text, remarks) in run_tasks(
        _text_or_refusal, wanted, "certificates", workers
    ):
        heard |= dict.fromkeys(remarks)
        if isinstance(text, InputError):
            refusals.append(f"{quantity}: {text}")
        else:
            write_atomically(Path(folder, file_name(quantity)), text)
    for text in heard:
        remark(text)
    if refusals:
        raise InputError(
            f"{len(refusals)} of {len(wanted)} cells have no certificate; {refusals[0]}"
        )


def certified(quantity: Quantity, result: Enclosure) -> Enclosure:
    """The result with all that its certificate needs: a sweep leaves out the matrices."""
    return quantity.enclose(result.digits) if getattr(result, "pencil", ()) is None else result


def _text_or_refusal(cell: tuple[Quantity, Enclosure]) -> tuple[str | InputError, list[str]]:
    """A constant may turn out to have none, which must not cost the others theirs."""
    remarks: list[str] = []
    try:
        with heard_by(remarks.append):
            return _certificate_text(certified(*cell)), remarks
    except InputError as refusal:
        return refusal, []


def file_name(cell: Quantity) -> str:
    """Such as A2-p4-q8-r16.json, or trace-triangle-p2-1f0c4e5a.json. What is long is hashed."""
    if not isinstance(cell, Cell):
        labels, kinds = cell.labels(), {name: x.kind for name, x in cell.parameters.items()}
        names = [text for name, text in labels.items() if kinds[name] == "names"]
        numbers = [name + text for name, text in labels.items() if cell.parameters[name].is_number]
        digest = hashlib.sha256(json.dumps(cell.key()).encode()).hexdigest()[:8]
        return "-".join([cell.name, *names, *numbers, digest]) + ".json"
    problem = "-".join(re.findall(r"\w+", cell.problem.name))
    aspect = str(cell.aspect).replace("/", "_")
    if len(aspect) > _LONGEST_ASPECT_IN_NAME:
        aspect = f"-{hashlib.sha256(aspect.encode()).hexdigest()[:32]}"
    shape = "" if cell.aspect == 1 else f"-aspect{aspect}"
    return f"{problem}-p{cell.p}-q{cell.q}-r{cell.r}{shape}.json"


def require_certifiable(quantity: Quantity, digits: int) -> float:
    """The seconds of the check, if known. It refuses, before any work, what can have none."""
    if isinstance(quantity, Cell):
        if degenerate_coefficient(quantity, digits) is not None:
            return 0
        witness = resolvent_witness(quantity, Fraction(1, 10 ** (digits + SPARE_DIGITS)))
        with _within_limits(f"{quantity} to {digits} digits"):
            return work_of(problem_of(quantity), witness) * _SECONDS_PER_PRODUCT
    from exactsat.forms.constants.family import NamedConstant
    from exactsat.linalg.pencils.family import PencilEigenvalue

    if isinstance(quantity, PencilEigenvalue):
        require_certifiable_pencil(quantity.order, digits)
    elif not isinstance(quantity, NamedConstant) or not quantity.request.degrees:
        raise InputError(f"the family {quantity.name} has no certificates")
    return 0


def require_certifiable_pencil(size: int, digits: int) -> None:
    """Refuse, before any work, a pencil whose certificate would be past the checker's limits."""
    from exactsat.linalg.limits import MAX_SIZE

    if size > MAX_SIZE:
        raise InputError(
            f"no certificate for a pencil of size {size}: past the limit of {MAX_SIZE}, the proof "
            "is the sparse one, which has none; do without a certificate"
        )
    with _within_limits(f"a pencil of size {size} to {digits} digits"):
        checker.afford_pencil(size, first_pencil_bits(digits))


def require_folder(folder: PathLike, cells: Iterable[Quantity]) -> None:
    """Refuse, before any work, a folder that `write_certificates` could not fill."""
    path = Path(folder).absolute()
    existing = next(parent for parent in (path, *path.parents) if os.path.lexists(parent))
    if not existing.is_dir():
        raise InputError(f"cannot write certificates to {folder}: {existing.name} is not a folder")
    if not os.access(existing, os.W_OK):
        raise InputError(f"cannot write certificates to {folder}: permission denied")
    for cell in cells if existing == path else ():
        require_writable(path / file_name(cell))


@contextmanager
def _within_limits(subject: str) -> Iterator[None]:
    try:
        yield
    except checker.Refused as cause:
        raise InputError(
            f"no certificate for {subject}: {cause}; ask for less, or do without a certificate"
        ) from None


def _certificate_text(result: Any) -> str:
    problem, claim, witness = parts_of(result)
    certificate: Json = {"format": checker.FORMAT, "version": checker.VERSION}
    certificate |= {"problem": problem, "claim": claim, "witness": witness}
    # Only a pencil's conditioning is unknown in advance.
    retries = {"inertia": 8, "monomials": 4, "resolvents": 2, "series": 2}.get(witness["method"], 0)
    with _within_limits(repr(result)):
        forecast(_approx_seconds(certificate))
        while failure := _failure(certificate):
            if not retries:
                raise InputError(f"the checker does not confirm {result!r}: {failure}")
            witness |= {key: 2 * witness[key] for key in ("bits", "modes") if key in witness}
            retries -= 1
        # Innermost lists go on one line, so that a matrix looks like one.
        text = re.sub(
            r"\[[^][]*\]",
            lambda row: json.dumps(json.loads(row[0])),
            json.dumps(certificate, indent=2),
        )
        checker.expect(len(text) < checker.MAX_BYTES, "the file would be past the limit of size")
    return text + "\n"


def _approx_seconds(certificate: Any) -> float:
    """What the check takes. The checker itself will say what is wrong with a certificate."""
    try:
        return work_of(certificate["problem"], certificate["witness"]) * _SECONDS_PER_PRODUCT
    except (checker.Refused, LookupError, TypeError, ArithmeticError):
        return 0


def _failure(certificate: Json) -> str | None:
    try:
        checker.check(certificate)
    except checker.Unproven as failure:
        return str(failure)
    return None
