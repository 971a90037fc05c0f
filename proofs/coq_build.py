"""`python -m proofs.coq_build`: compile proofs/coq/, and audit what its theorems assume."""

import fcntl
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

SOURCES = Path(__file__).parent / "coq"
BUILD = SOURCES.parents[1] / "build" / "coq"
# Those of Coq's classical reals.
AXIOMS = {
    "ClassicalDedekindReals.sig_not_dec",
    "ClassicalDedekindReals.sig_forall_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
    "Classical_Prop.classic",
}
_SHORTCUTS = re.compile(r"\b(Admitted|admit|Axioms?|Parameters?|Conjectures?|Unset)\b")


class Rejected(Exception):
    """The development does not compile, or assumes too much."""


def has_coq() -> bool:
    """Whether Coq, its library Coquelicot and make are installed."""
    if not all(map(shutil.which, ("coqtop", "coq_makefile", "make"))):
        return False
    probe = ["coqtop", "-batch", "-require-import", "Coquelicot.Rbar"]
    return subprocess.run(probe, capture_output=True).returncode == 0


def build(sources: Path = SOURCES, folder: Path = BUILD) -> None:
    """Return only if all compiles, and the theorems of Audit.v assume no more than the AXIOMS."""
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for source in [*sources.glob("*.v"), sources / "_CoqProject"]:
            text, copy = source.read_text("utf-8"), folder / source.name
            if shortcut := _SHORTCUTS.search(text):
                raise Rejected(f"{source.name} holds {shortcut[0]}")
            if not copy.exists() or copy.read_text("utf-8") != text:
                copy.write_text(text, "utf-8")
        _run(["coq_makefile", "-f", "_CoqProject", "-o", "Makefile"], folder)
        _run(["make", f"-j{min(os.cpu_count() or 1, 2)}"], folder)
        require_known_axioms(_run(["coqc", "-Q", ".", "Saturation", "Audit.v"], folder))


def require_known_axioms(report: str) -> None:
    """In the output of `Print Assumptions`, each assumption starts a line."""
    starts = {line.split()[0] for line in report.splitlines() if line[:1].strip()}
    if "Axioms:" not in starts:
        raise Rejected("the audit lists no axioms, so it cannot have run")
    if others := starts - AXIOMS - {"Axioms:", "Closed"}:
        raise Rejected(f"the theorems also assume {', '.join(sorted(others))}")


def _run(command: list[str], folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise Rejected(f"{command[0]} failed: {done.stderr[-1500:]}")
    return done.stdout


if __name__ == "__main__":
    if not has_coq():
        sys.exit("this needs make, and Debian's coq and libcoq-coquelicot")
    build()
    print("Coq accepts the proofs, with no axioms but those of its real numbers.")
