"""MARK and REFINE."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from exactsat.arithmetic.arguments import read_integer, read_theta, require_type
from exactsat.arithmetic.precision import quiet_floats
from exactsat.arithmetic.rules import DEFAULT_RULE, Rule
from exactsat.errors import InputError, quoted
from exactsat.mesh import Mesh
from exactsat.mesh.lists import read_floats, read_indices

DegreeRule = str | int | Callable[[int], int]


@quiet_floats()
def mark(indicators: Any, theta: float | str | Fraction = 0.5) -> list[int]:
    """A smallest set of places whose indicators have at least θ times the Euclidean norm of all.

    >>> mark([1.0, 4.0, 2.0, 2.0], theta=0.85)
    [1, 2]
    """
    fraction, sizes = float(read_theta(theta)), abs(read_floats(indicators, "the indicators"))
    if not np.isfinite(sizes).all():
        raise InputError("the indicators are not finite; rescale the domain or the load")
    ascending = np.argsort(-sizes, kind="stable")[::-1][np.sort(sizes) > 0]
    if not len(ascending):
        return []
    # What may be left out is summed from the small end, so that θ = 1 leaves out nothing.
    sums = np.cumsum((sizes[ascending] / sizes.max()) ** 2)
    left_out = (
        np.searchsorted(sums[:-1], (1 - fraction**2) * sums[-1], "right") if fraction < 1 else 0
    )
    return ascending[left_out:][::-1].tolist()


def read_rule(q: DegreeRule) -> Callable[[int], int]:
    """The function p -> q(p), which refuses a value below p."""
    parsed = None if callable(q) else Rule.parse(str(q), "q", ["p"])

    def rule(p: int) -> int:
        value = parsed(p=p) if parsed else q(p)  # type: ignore[operator]
        if (value := read_integer(value, "q", -(2**256), 2**256)) < p:
            raise InputError(f"the rule {quoted(q)} gives q({p}) = {value}, but q(p) must be >= p")
        return value

    return rule


def read_marked(mesh: Mesh, marked: Iterable[int]) -> list[int]:
    """The distinct places in `mesh.patches()`, in the order given."""
    return list(dict.fromkeys(read_indices(marked, "a marked vertex", len(mesh.patches()))))


def raised_degrees(mesh: Mesh, marked: Iterable[int], q: DegreeRule) -> list[int]:
    """Each element's degree, or q(p_a + 1) + 2 for a marked patch that holds it, if that is more.

    The paper has + 1. That contracts too, by a weaker factor; see docs/proofs/contraction.md.
    """
    rule, patches = read_rule(q), mesh.patches()
    degrees = [element.degree for element in mesh.elements]
    for a in marked:
        patch = patches[a]
        raised = rule(patch.degree + 1) + 2
        for index in patch.elements:
            degrees[index] = max(degrees[index], raised)
    return degrees


def refine(mesh: Mesh, marked: Iterable[int], q: DegreeRule = DEFAULT_RULE) -> Mesh:
    """Replace each marked patch by its refined patch with raised degrees, and close the mesh.

    `marked` holds places in `mesh.patches()`. The new space contains the old one.
    """
    require_type(mesh, Mesh, "the mesh")
    marked, patches = read_marked(mesh, marked), mesh.patches()
    raised = mesh.with_degrees(raised_degrees(mesh, marked, q))
    return raised.refine_patches(patches[a] for a in marked)
