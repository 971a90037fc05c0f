"""The factor by which every step of the adaptive method reduces the error.

docs/proofs/contraction.md has the theorem.
"""

import math
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rounding import round_significant
from exactsat.mesh import Mesh
from exactsat.saturation.robustness.growth import Growth, RuleForm, prove_growth
from exactsat.saturation.robustness.patch_bound import (
    FIRST_DEGREE,
    enclose_patch_constant,
    enclose_supremum,
    root_above,
    rounded_up,
)
from exactsat.saturation.robustness.spans import P, Span

# Λ of Lemma D for each class of meshes. `python -m proofs contraction` proves them.
HAT_CONSTANTS = {
    "no-reentrant": Fraction(21, 10),
    "regular": Fraction(26, 10),
    "all": Fraction(32, 10),
}
REGULAR_GROWTH, GROWTH = 9, 464  # Times c², of section 6.


@dataclass(frozen=True, repr=False)
class Contraction:
    """A proven factor by which every adaptive step reduces the error.

    If `bounded`, each step multiplies the error by at most `alpha`, on all meshes of the class.
    `bounded` is False if no factor below 1 serves all degrees, and None if nothing is claimed;
    `reason` then says why. The last four fields are upper bounds, or None.
    """

    __module__ = "exactsat"

    rule: str
    theta: Fraction
    indicator: str
    oscillation: Fraction
    mesh_class: str
    aspect: Fraction
    bounded: bool | None = None
    reason: str | None = None
    patch_constant: Fraction | None = None
    hat_constant: Fraction | None = None
    alpha: Fraction | None = None
    growth: Fraction | None = None

    def __repr__(self) -> str:
        outcome = f"alpha <= {self.to_dict()['alpha']}" if self.bounded else self.reason
        return f"<Contraction q={self.rule}, theta={exact_text(self.theta)}: {outcome}>"

    def __bool__(self) -> bool:
        return self.bounded is True

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of `exactsat contraction`."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: exact_text(x) if isinstance(x, Fraction) else x for name, x in values.items()}


def class_of(mesh: Mesh | None) -> tuple[str, Fraction]:
    """The class that REFINE keeps the mesh in, and κ. Without a mesh, all meshes of squares."""
    if mesh is None:
        return "all", Fraction(1)
    aspect = max(max(e.width / e.height, e.height / e.width) for e in mesh.elements)
    if mesh.hanging_nodes:
        return "all", aspect
    is_reentrant = any(patch.levels.count(None) == 1 for patch in mesh.patches())
    return "regular" if is_reentrant else "no-reentrant", aspect


def prove_contraction(form: RuleForm, asked: Contraction) -> Contraction:
    """The answer to a request. REFINE gives a marked patch the degree m + 1, for m = q + 1."""
    growth = prove_growth(form, FIRST_DEGREE, 1)
    if (obstacle := _obstacle(form, growth, asked)) is not None:
        return obstacle
    marks_all = asked.theta == 1 and asked.oscillation == 0  # Then the indicator does not matter.
    mu = 1 if asked.indicator == "dual" or marks_all else 2
    corners = 1 if asked.mesh_class == "no-reentrant" else 2
    rho = enclose_patch_constant(form, growth.spans, 1, mu, corners)
    if rho == math.inf:
        return replace(asked, reason="the rule's form gives no bound on the patch constant")
    gain = asked.theta / (asked.aspect * Fraction(rho)) - 2 * asked.oscillation
    if gain <= 0:
        limit = round_significant(gain / 2 + asked.oscillation, 3, math.floor)
        reason = f"the hypothesis 2δκρ < θ fails; it holds for an oscillation below {limit}"
        return replace(asked, reason=reason)
    hat = HAT_CONSTANTS[asked.mesh_class]
    return replace(
        asked,
        bounded=True,
        patch_constant=rounded_up(rho),
        hat_constant=hat,
        alpha=_factor_above(gain**2 / (4 * hat * (1 + 2 * asked.oscillation) ** 2)),
        growth=_growth_above(form, growth.spans, asked.mesh_class),
    )


def _obstacle(form: RuleForm, growth: Growth, asked: Contraction) -> Contraction | None:
    if (p := growth.infinite_at) is not None:
        reason = f"the hypothesis q(p) >= p + 1 fails: at p = {p} the rule gives {form.q_at(p)}"
        return replace(asked, reason=reason)
    if growth.is_slow:
        reason = (
            "q/p comes arbitrarily near 1, so on one element of high degree a step can leave "
            "nearly all of the error"
        )
        return replace(asked, bounded=False, reason=reason)
    if not growth.is_complete:
        reason = "the rule's form does not settle its growth, or that it is whole with q >= p + 1"
        return replace(asked, reason=reason)
    return None


def _factor_above(removed: Fraction) -> Fraction:
    """At least √(1 - removed), with four digits of its distance from 1."""
    return 1 - Fraction(round_significant(removed / (1 + root_above(1 - removed)), 4, math.floor))


def _growth_above(form: RuleForm, spans: list[Span], mesh_class: str) -> Fraction | None:
    """A patch of degree p - 1 gets the degree q(p) + 2, so c is the supremum of (q(p) + 3) / p."""
    c = enclose_supremum(
        form,
        spans,
        lambda p: Fraction(form.q_at(p) + 3, p),
        lambda span, q: ((q.high + 3) / P).most_on(span),
    )
    return rounded_up(c * c * (GROWTH if mesh_class == "all" else REGULAR_GROWTH))
