"""All the refined patches that can occur, up to symmetry.

A patch consists of the elements at its vertex and, next to each that is finer than its
neighbour, one more of the same size. So the quadrants that lie in the domain, and the levels of
their elements, determine it. Neighbouring levels differ by at most one, and thus all by two.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from exactsat.arithmetic.arguments import require_type
from exactsat.arithmetic.exact import exact_text
from exactsat.mesh.mesh import Mesh
from exactsat.mesh.patch import Patch
from exactsat.mesh.shapes import PatchShape
from exactsat.messages import remark

_QUADRANTS = ((0, 0, 1, 1), (-1, 0, 0, 1), (-1, -1, 0, 0), (0, -1, 1, 0))


@dataclass(frozen=True, repr=False)
class PatchType:
    """A refined patch `shape`, with a mesh whose vertex (0, 0) has exactly that shape.

    `vertex` is "interior" or "boundary". `levels` has the relative refinement levels of the
    elements at the vertex, counterclockwise from the upper right.

    The *stretch* of a patch is the largest ratio of the sides of one of its elements. A type that
    was found in a mesh has the `stretches` of its patches there; `==` does not look at them.
    """

    __module__ = "exactsat.mesh"

    vertex: str
    levels: tuple[int, ...]
    shape: PatchShape
    witness: Mesh
    stretches: frozenset[Fraction] = field(default=frozenset({Fraction(1)}), compare=False)

    @property
    def name(self) -> str:
        """The kind of vertex and the levels, as in "interior 0011"."""
        return f"{self.vertex} {''.join(map(str, self.levels))}"

    @property
    def stretch(self) -> Fraction:
        """The largest of the `stretches`, which is 1 only if all elements are squares."""
        return max(self.stretches)

    @property
    def label(self) -> str:
        """The name, with a star unless all elements are squares."""
        return self.name if self.stretch == 1 else f"{self.name}*"

    def __repr__(self) -> str:
        return f"<PatchType {self.label}>"

    def to_dict(self) -> dict[str, Any]:
        """The JSON fields of one entry of `exactsat patches`."""
        fields = {
            "vertex": self.vertex,
            "levels": list(self.levels),
            "squares": len(self.shape.squares),
            "interior_edges": len(self.shape.interior_edges),
        }
        return fields if self.stretch == 1 else fields | {"stretch": exact_text(self.stretch)}


def patch_types(mesh: Mesh | None = None) -> list[PatchType]:
    """Every type of refined patch, or those that occur in `mesh`, with their stretches there.

    >>> len(patch_types()), patch_types(Mesh.grid([0, 1, 2], [0, 1]))
    (15, [<PatchType boundary 00>, <PatchType boundary 0>])
    >>> patch_types(Mesh.grid([0, 3], [0, 1]))[0].stretch
    Fraction(3, 1)
    """
    if mesh is None:
        return list(_derive())
    require_type(mesh, Mesh, "the mesh")
    if count := sum(map(_is_diagonal_contact, mesh.patches())):
        remark(
            "a vertex where two elements touch only by a corner counts as two patches of one "
            f"element; the mesh has {count}"
        )
    found: dict[PatchShape, set[Fraction]] = defaultdict(set)
    for shape, stretches in _stretches_by_shape(mesh).items():
        found[shape.canonical()] |= stretches
    return [
        replace(patch_type, stretches=frozenset(stretches))
        for patch_type in _derive()
        if (stretches := found[patch_type.shape.canonical()])
    ]


def _stretches_by_shape(mesh: Mesh) -> dict[PatchShape, set[Fraction]]:
    of_element = [max(e.width / e.height, e.height / e.width) for e in mesh.elements]
    of_shape: dict[PatchShape, set[Fraction]] = defaultdict(set)
    *_, one_square = _derive()
    for patch in mesh.patches():
        stretches = [of_element[index] for index in patch.elements]
        if _is_diagonal_contact(patch):
            of_shape[one_square.shape].update(stretches)
        else:
            of_shape[patch.shape].add(max(stretches))
    return of_shape


def _is_diagonal_contact(patch: Patch) -> bool:
    is_outside = [level is None for level in patch.levels]
    return is_outside in ([True, False, True, False], [False, True, False, True])


@cache
def _derive() -> tuple[PatchType, ...]:
    found: dict[PatchShape, PatchType] = {}
    for count in (4, 3, 2, 1):  # Up to a rotation, the quadrants in the domain are the first ones.
        for depths in sorted(product(range(3), repeat=count), key=sum):
            mesh = Mesh((*quadrant, 1) for quadrant in _QUADRANTS[:count])
            for quadrant, depth in enumerate(depths):
                for _ in range(depth - _depth_in(mesh, quadrant)[1]):
                    mesh = mesh.refine([_depth_in(mesh, quadrant)[0]])
            patch = mesh.patches()[mesh.vertices.index((0, 0))]
            levels = tuple(level for level in patch.levels if level is not None)
            vertex = "interior" if patch.is_interior else "boundary"
            found.setdefault(patch.shape.canonical(), PatchType(vertex, levels, patch.shape, mesh))
    return tuple(
        sorted(found.values(), key=lambda x: (-len(x.levels), len(x.shape.squares), x.levels))
    )


def _depth_in(mesh: Mesh, quadrant: int) -> tuple[int, int]:
    """The element at the origin in this quadrant, and how many times it has been halved."""
    corner = (0, 1, 3, 2)[quadrant]
    index = next(i for i, e in enumerate(mesh.elements) if e.corners()[corner] == (0, 0))
    return index, mesh.elements[index].width.denominator.bit_length() - 1
