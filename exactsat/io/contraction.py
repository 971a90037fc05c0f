"""`contraction`, for a mesh or whatever names one."""

import os
from fractions import Fraction

from exactsat.arithmetic.arguments import read_rational, read_theta, require_type
from exactsat.arithmetic.rules import DEFAULT_RULE, Rule
from exactsat.errors import InputError, quoted
from exactsat.io.domains import read_domain
from exactsat.mesh import Mesh
from exactsat.saturation.robustness.contraction import Contraction, class_of, prove_contraction
from exactsat.saturation.robustness.growth import RuleForm

INDICATORS = ("flux", "dual")


def contraction(
    mesh: Mesh | str | os.PathLike[str] | None = None,
    *,
    q: str | int = DEFAULT_RULE,
    theta: float | str | Fraction = 0.5,
    indicator: str = "flux",
    oscillation: float | str | Fraction = 0,
) -> Contraction:
    """A factor by which every step of `afem.adapt` with this rule q and θ reduces the error.

    It holds for all degrees, on all meshes of the class and aspect of `mesh`, or else on all
    meshes of squares. The oscillation must be at most `oscillation` times the estimator.

    >>> contraction(q="2p", theta=1)
    <Contraction q=2p, theta=1: alpha <= 0.9888>
    """
    if callable(q):
        raise InputError("q must be a rule such as '2p': a function's growth cannot be proven")
    form = RuleForm(Rule.parse(str(q), "q", ["p"]))
    if (name := str(indicator).strip().lower()) not in INDICATORS:
        raise InputError(f"the indicator is flux or dual, not {quoted(indicator)}")
    if (delta := read_rational(oscillation, "the oscillation")) < 0:
        raise InputError(f"the oscillation must be at least 0, not {oscillation}")
    if isinstance(mesh, str | os.PathLike):
        mesh = read_domain(os.fspath(mesh))
    if mesh is not None:
        require_type(mesh, Mesh, "the mesh")
    asked = Contraction(form.rule.text, read_theta(theta), name, delta, *class_of(mesh))
    return prove_contraction(form, asked)
