"""Random meshes for the tests."""

from fractions import Fraction
from itertools import accumulate

from exactsat.mesh import Mesh
from exactsat.messages import heard_by


def random_mesh(rng, refinements=6, max_degree=1):
    """A 3 x 3 grid of unequal rectangles with some missing, refined toward random places."""
    xs, ys = (list(accumulate(Fraction(rng.randint(2, 5), 3) for _ in range(4))) for _ in "xy")
    elements = Mesh.grid(xs, ys).elements
    with heard_by(lambda _: None):  # The domain may have several parts.
        mesh = Mesh(rng.sample(elements, rng.randint(5, 9)))
    for _ in range(refinements):
        mesh = mesh.refine([rng.randrange(len(mesh))])
    return mesh.with_degrees([rng.randint(1, max_degree) for _ in mesh.elements])


def heard(function, *arguments, **options):
    """The result, and all the remarks as one text."""
    remarks = []
    with heard_by(remarks.append):
        return function(*arguments, **options), " | ".join(remarks)


def assert_same_domain(mesh, boxes):
    """The mesh lies in these disjoint rectangles and fills each, by the areas that they share."""

    def shared(a, b):
        width, height = (min(a[k + 2], b[k + 2]) - max(a[k], b[k]) for k in (0, 1))
        return max(width, 0) * max(height, 0)

    for box in boxes:
        assert sum(shared(box, element) for element in mesh.elements) == shared(box, box)
    assert sum(e.width * e.height for e in mesh.elements) == sum(shared(b, b) for b in boxes)
