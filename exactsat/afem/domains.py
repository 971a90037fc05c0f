"""Starting meshes."""

from exactsat.arithmetic.arguments import read_integer, require_type
from exactsat.mesh import Mesh
from exactsat.mesh.element import read_degree
from exactsat.messages import track

MAX_LAYERS = 60


def square(degree: int | str = 1) -> Mesh:
    """The unit square, as one element."""
    return Mesh([(0, 0, 1, 1, read_degree(degree))])


def lshape(degree: int | str = 1) -> Mesh:
    """[-1, 1]² less its lower right quadrant, as three unit squares."""
    return Mesh((x, y, x + 1, y + 1, read_degree(degree)) for x, y in [(-1, -1), (-1, 0), (0, 0)])


def graded(mesh: Mesh, layers: int | str) -> Mesh:
    """The mesh with the elements at the domain's corners halved `layers` times.

    If there are re-entrant corners, the convex ones are halved a third as often. Their
    singularities have three times the exponent.

    >>> len(graded(lshape(), 0)), len(graded(lshape(), 1))
    (3, 12)
    """
    require_type(mesh, Mesh, "the mesh")
    layers = read_integer(layers, "the number of layers", 0, MAX_LAYERS)
    for layer in track(range(layers), "grading"):
        convex: list[int] = []
        reentrant: list[int] = []
        for quadrants in mesh._topology.around.values():
            present = [index for index in quadrants if index is not None]
            is_diagonal = len(present) == 2 and (quadrants[0] is None) == (quadrants[3] is None)
            if len(present) == 3:
                reentrant += present
            elif len(present) == 1 or is_diagonal:
                convex += present
        mesh = mesh.refine(reentrant + convex * (not reentrant or layer % 3 == 0))
    return mesh
