"""Every statement, with the function that decides it."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

from exactsat.quantities.workers import read_jobs, run_tasks
from proofs.verdicts import Finding

# The statement `a-b` is decided by `check_a_b()` of its module. Called without arguments, that
# function checks the statement as the paper has it; tests pass it falsified ones.
MODULES = {
    "bases": "bases",
    "load-sparsity": "bases",
    "mean-zero-basis": "bases",
    "eigenproblem": "eigenproblem",
    "ten-problems": "ten_problems",
    "rectangles": "rectangles",
    "table": "table",
    "table-trends": "table",
    "any-lambda": "rules",
    "p-robust": "rules",
    "working-rules": "rules",
    "tends-to-one": "rules",
    "patch-types": "patch_types",
    "edge-cases": "edge_cases",
    "extension": "extension",
    "reduction-repaired": "reduction",
    "residual": "residual",
    "reliability-constant": "reliability",
    "contraction": "contraction",
    "refine-growth": "refine_growth",
    "saturation-inequality": "saturation_inequality",
    "flux-lemmas": "flux_lemmas",
    "main-theorem": "main_theorem",
}
# The theorems of proofs/coq/ that check a statement or its correction, or the part named.
_UPPER, _LOWER = ["Main.conjecture", "Main.all_degrees", "Sharp.sharp"], ["Necessity.necessity"]
COQ = {
    "any-lambda": ["Main.conjecture"],
    "p-robust": _UPPER,  # Not the supremum for q = 2p.
    "working-rules": _UPPER + _LOWER,  # Not the step to the liminf, nor that q >= p + 2 is needed.
    "tends-to-one": _LOWER,  # At r = inf.
}


def decide(statement: str) -> Finding:
    """The finding on one statement."""
    module = import_module(f"proofs.{MODULES[statement]}")
    found = getattr(module, f"check_{statement.replace('-', '_')}")()
    return replace(found, facts=found.facts | {"coq": COQ.get(statement, [])})


def compute_ledger(statements: Sequence[str] = tuple(MODULES)) -> dict[str, Finding]:
    """The findings in the order given, on all cores. One module's statements share a process."""
    families: dict[str, tuple[str, ...]] = {}
    for statement in statements:
        families[MODULES[statement]] = (*families.get(MODULES[statement], ()), statement)
    findings: dict[str, Finding] = {}
    for _, found in run_tasks(_decide_all, list(families.values()), "statements", read_jobs(None)):
        findings |= found
    return {statement: findings[statement] for statement in statements}


def _decide_all(statements: tuple[str, ...]) -> dict[str, Finding]:
    return {statement: decide(statement) for statement in statements}
