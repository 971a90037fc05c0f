"""The adaptive loop."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from exactsat.afem.approx import estimation, galerkin, refinement
from exactsat.afem.approx.estimation import Estimate
from exactsat.afem.approx.refinement import DegreeRule, raised_degrees, read_rule
from exactsat.afem.approx.richer import richer_solution
from exactsat.afem.history import Findings, History, history_of
from exactsat.afem.limits import (
    MAX_DEGREE,
    degree_past_the_cap,
    past_the_cap,
    read_tolerance,
    require_within_limits,
)
from exactsat.afem.loads import read_load
from exactsat.afem.prove import Evidence, enclose_energy, evidence_of, have_one_domain
from exactsat.afem.solution import Solution
from exactsat.arithmetic.arguments import read_integer, read_theta, require_function, require_type
from exactsat.arithmetic.precision import quiet_floats
from exactsat.arithmetic.rules import DEFAULT_RULE
from exactsat.errors import InputError, Undecided
from exactsat.mesh import Mesh
from exactsat.mesh.lists import items_of
from exactsat.messages import track

MAX_STEPS = 1000
DEFAULT_STEPS = 3

_ADVICE = "to reach a tolerance, use `exactsat solve` or afem.adapt_hp"


def adapt(
    mesh: Mesh,
    load: Any = "1",
    *,
    steps: int | str | None = None,
    tol: float | str | Fraction | None = None,
    theta: float | str | Fraction = 0.5,
    q: DegreeRule = DEFAULT_RULE,
    solve: Callable[[Mesh, Any], Solution] = galerkin.solve,
    estimate: Callable[[Solution], Estimate] = estimation.estimate,
    mark: Callable[[Any, Any], Iterable[int]] = refinement.mark,
    refine: Callable[[Mesh, list[int], Any], Mesh] = refinement.refine,
    on_step: Callable[[History], object] | None = None,
) -> History:
    """Solve -Δu = load with u = 0 on the boundary, refining until `steps` or `tol` is reached.

    `steps` counts the refinements, and `tol` bounds the proven error in the energy norm. With
    neither, there are three steps. `solve`, `estimate`, `mark` and `refine` replace one stage
    each, and the bounds hold whatever they compute. `on_step` gets the history after each step.
    At the cap on unknowns or degree, Undecided carries the history so far.

    >>> step = adapt(Mesh.grid([0, 1], [0, 1], degree=8), steps=0).steps[0]
    >>> 0.035144 < step.energy.lower < step.energy.upper < 0.035145
    True
    """
    require_type(mesh, Mesh, "the mesh")
    stages = {"solve": solve, "estimate": estimate, "mark": mark, "refine": refine}
    for name, stage in stages.items():
        require_function(stage, name)
    if on_step is not None:
        require_function(on_step, "on_step")
    load, last = read_load(load), MAX_STEPS
    tolerance = Fraction(0) if tol is None else read_tolerance(tol)
    if steps is not None or tol is None:
        last = read_integer(DEFAULT_STEPS if steps is None else steps, "steps", 0, MAX_STEPS)
    read_theta(theta)
    list(map(read_rule(q), range(2, MAX_DEGREE + 2)))  # A bad rule should not wait its turn.
    require_within_limits(mesh, load)

    findings: list[Findings] = []
    domain, projection = mesh, None
    try:
        for step in track(range(last + 1), "steps"):
            with quiet_floats():
                solution = solve(mesh, load)
                if solution.mesh != mesh or solution._problem.load != load:
                    raise InputError(
                        "solve must return a solution for the mesh and load that it got"
                    )
                # The richer solve needs the most memory, so it runs before the fluxes exist.
                richer = evidence_of(domain, load, *richer_solution(mesh, load))
                estimated = estimate(solution)
                findings.append(_prove(domain, solution, estimated, richer))
            projection = solution._problem.projection
            history = history_of(findings, solution)
            if on_step is not None:
                on_step(history)
            if history.steps[-1].error.upper <= tolerance:
                return history
            if step == last:
                break
            marked = list(items_of(mark(estimated.indicators, theta), "the marked vertices"))
            mesh = _next_mesh(history, marked, q, refine)
    finally:  # However the run ends, its last step may rest on a load that was missed.
        if projection is not None:
            projection.remark_on_what_is_missed()
    if steps is None and tol is not None:
        raise Undecided(f"the tolerance is not reached at the cap of {MAX_STEPS} steps", history)
    return history


def _next_mesh(
    history: History,
    marked: list[int],
    q: DegreeRule,
    refine: Callable[[Mesh, list[int], Any], Mesh],
) -> Mesh:
    mesh = history.mesh
    if not marked:
        raise Undecided("no vertex is marked, so the error cannot be reduced further", history)
    if refine is refinement.refine:  # Before building a mesh that cannot even be stored.
        marked = refinement.read_marked(mesh, marked)
        _stop_at(degree_past_the_cap(max(raised_degrees(mesh, marked, q))), history)
    refined = refine(mesh, marked, q)
    if not have_one_domain(mesh, refined):
        raise InputError("refine must return a mesh of the same domain")
    _stop_at(past_the_cap(refined), history)
    return refined


def _prove(domain: Mesh, solution: Solution, estimated: Estimate, richer: Evidence) -> Findings:
    mesh, load = solution.mesh, solution._problem.load
    own = evidence_of(domain, load, solution, estimated)
    return Findings(
        len(mesh),
        solution.dofs,
        max(element.degree for element in mesh.elements),
        own,
        enclose_energy(load, own, richer),
        float(np.linalg.norm(estimated.indicators)),
        float(estimated.oscillation),
    )


def _stop_at(excess: str | None, history: History) -> None:
    if excess:
        raise Undecided(f"the next step would have {excess}; {_ADVICE}", history)
