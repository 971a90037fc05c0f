"""§3.3: by how much one REFINE step can enlarge the mesh and the finite element space."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from exactsat.io.files.output import PathLike
from exactsat.io.plots.figures import drawing
from exactsat.mesh import Element, Mesh, Patch
from proofs.adaptive import hats
from proofs.adaptive.theorems import GROWTH
from proofs.sample_meshes import graded_mesh, sample_meshes
from proofs.verdicts import Correction, Finding, Verdict

DEPTH = 5  # The first graded mesh that grows more than fourfold.
PEAK_DEGREE = 8
LAMBDA = Fraction(1)
PAPER_DIMENSION_FACTOR = 4 * (1 + math.ceil(LAMBDA)) ** 2

# Levels in a patch differ by at most 2, and two uniform refinements leave a mesh 1-irregular.
ELEMENT_FACTOR = 16
# An element lies in 4 patches of at most 8 elements, so its degree p reaches at most 29, itself
# included, as a degree below (2 + ⌈λ⌉)(p + 1). This bound is crude, but free of the degrees.
OVERLAP, PATCH_SIZE = 4, hats.MAX_ELEMENTS
REACH = 1 + OVERLAP * (PATCH_SIZE - 1)
BROKEN_FACTOR = ELEMENT_FACTOR * REACH * (2 + math.ceil(LAMBDA)) ** 2


def check_refine_growth(
    element_factor: int = 4, dimension_factor: int = PAPER_DIMENSION_FACTOR
) -> Finding:
    """Claim: for λ = 1, REFINE multiplies the elements and the dimension by at most these factors.

    Where three levels meet at a vertex, the coarsest element is cut into 16, and a graded mesh has
    such vertices on many levels. A patch takes its largest degree, so low degrees next to a high
    one grow by more than any fixed factor. Both witnesses mark every vertex, as θ = 1 may require.
    The second one must exceed the factor with and without continuity between the elements.
    """
    meshes = [graded_mesh(DEPTH), Mesh.grid(range(4), range(4))]
    meshes[1] = meshes[1].with_degrees([1] * 4 + [PEAK_DEGREE] + [1] * 4)
    graded, peaked = ((mesh, refine(mesh, mesh.patches())) for mesh in meshes)
    elements = [len(mesh) for mesh in graded]
    dimensions = [regular_dimension(mesh) for mesh in peaked]
    broken = [broken_dimension(mesh) for mesh in peaked]

    excesses = []
    if elements[1] > element_factor * elements[0]:
        excesses.append(f"a graded mesh from {elements[0]} to {elements[1]} elements")
    if all(after > dimension_factor * before for before, after in (dimensions, broken)):
        excesses.append(
            f"a 3×3 mesh of degree 1 around one square of degree {PEAK_DEGREE} from dimension "
            f"{dimensions[0]} to {dimensions[1]} (λ = {LAMBDA}), a factor above {dimension_factor}"
        )
    if not excesses:
        return _check_samples(element_factor, dimension_factor)
    repaired = _check_samples(ELEMENT_FACTOR, BROKEN_FACTOR)
    if repaired.verdict is Verdict.CHECKED:
        repaired = GROWTH.finding(repaired.summary)
    return Finding(
        Verdict.REFUTED,
        f"One REFINE step takes {', and '.join(excesses)}.",
        Correction(
            f"REFINE multiplies the elements by at most {ELEMENT_FACTOR}, and Σ_T (p_T+1)² by at "
            f"most {ELEMENT_FACTOR * REACH}(2+⌈λ⌉)², "
            "a crude bound that is free of the degrees. " + repaired.summary,
            repaired.verdict,
        ),
        {"elements": elements, "dimensions": dimensions, "broken_dimensions": broken}
        | repaired.facts,
    )


def _check_samples(element_factor: int, broken_factor: int) -> Finding:
    steps = [
        (mesh, refine(mesh, marked))
        for mesh in (*sample_meshes(), graded_mesh(DEPTH))
        for marked in (mesh.patches(), mesh.patches()[::3])
    ]
    if all(
        len(after) <= element_factor * len(before)
        and _meets_the_premises(before)
        and broken_dimension(after) <= broken_factor * broken_dimension(before)
        for before, after in steps
    ):
        return Finding(
            Verdict.CHECKED,
            f"The factors, and the counts behind the second, hold in {len(steps)} steps with "
            f"λ = {LAMBDA}.",
        )
    return Finding(Verdict.REFUTED, "A step on one of the sample meshes exceeds the factors.")


def _meets_the_premises(mesh: Mesh) -> bool:
    """Low degrees cannot come near BROKEN_FACTOR, so the counts that give it are checked too."""
    patches = mesh.patches()
    overlaps = Counter(index for patch in patches for index in patch.elements)
    return max(overlaps.values()) <= OVERLAP and all(len(x.elements) <= PATCH_SIZE for x in patches)


def refine(mesh: Mesh, marked: Sequence[Patch]) -> Mesh:
    """The paper's REFINE with q(p) = p + ⌈λp⌉. Overlapping patches give the larger degree."""
    degrees = [element.degree for element in mesh.elements]
    for patch in marked:
        raised = patch.degree + 1 + math.ceil(LAMBDA * (patch.degree + 1)) + 1
        for index in patch.elements:
            degrees[index] = max(degrees[index], raised)
    refined = mesh.refine_patches(marked)
    return refined.with_degrees([degrees[_parent(mesh, child)] for child in refined.elements])


def _parent(mesh: Mesh, child: Element) -> int:
    boxes = enumerate(mesh.elements)
    return next(i for i, e in boxes if e.x0 <= child.x0 < e.x1 and e.y0 <= child.y0 < e.y1)


def broken_dimension(mesh: Mesh) -> int:
    return sum((element.degree + 1) ** 2 for element in mesh.elements)


def regular_dimension(mesh: Mesh) -> int:
    """The dimension of U_T without hanging nodes: hats, edge functions and bubbles."""
    if mesh.hanging_nodes:
        raise ValueError("this count needs a mesh without hanging nodes")
    sides = defaultdict(list)
    for element in mesh.elements:
        for ends in combinations(element.corners(), 2):  # The diagonals are never shared.
            sides[ends].append(element.degree)
    return (
        sum(patch.is_interior for patch in mesh.patches())
        + sum(min(degrees) - 1 for degrees in sides.values() if len(degrees) == 2)
        + sum((element.degree - 1) ** 2 for element in mesh.elements)
    )


def draw_refine_growth(path: PathLike) -> None:
    """The graded mesh before and after REFINE, with the elements that are cut into 16 shaded."""
    before = graded_mesh(DEPTH)
    after = refine(before, before.patches())
    parents = [_parent(before, child) for child in after.elements]
    shaded = [e for i, e in enumerate(before.elements) if parents.count(i) > 4]
    with drawing(5.2, 3.0, path) as figure:
        for axes, mesh, name in zip(
            figure.subplots(1, 2), (before, after), ("before", "after"), strict=True
        ):
            for e in shaded:
                axes.fill([e.x0, e.x1, e.x1, e.x0], [e.y0, e.y0, e.y1, e.y1], color="#f6d7a7", lw=0)
            # One line with gaps keeps the file small.
            xs = [float(x) for e in mesh.elements for x in (e.x0, e.x1, e.x1, math.nan)]
            ys = [float(y) for e in mesh.elements for y in (e.y0, e.y0, e.y1, math.nan)]
            axes.plot([*xs, 0, 0, 1], [*ys, 0, 1, 1], color="black", lw=0.5)
            axes.set(aspect="equal", title=f"{name}: {len(mesh)} elements")
            axes.set_axis_off()
