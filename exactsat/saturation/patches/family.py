"""The saturation constants of many patch types."""

from collections.abc import Iterable
from functools import partial

from exactsat.arithmetic.arguments import read_digits, remark_if_mapping, require_type
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.precision import bits_for
from exactsat.errors import Undecided
from exactsat.mesh.shapes import PatchShape
from exactsat.mesh.types import PatchType, patch_types
from exactsat.messages import forecast
from exactsat.quantities.workers import approx_wait, read_jobs, run_tasks
from exactsat.saturation.patches import certify_patch, read_degrees, require_affordable
from exactsat.saturation.patches.constant import PatchConstant
from exactsat.saturation.patches.limits import approx_square_seconds
from exactsat.saturation.patches.rectangles import largest_on_rectangles, remark_on_rectangles


def certify_patches(
    p: int | str,
    q: int | str,
    r: int | str = "2q",
    *,
    digits: int | str = 10,
    types: Iterable[PatchType] | None = None,
    jobs: int | str | None = None,
) -> list[PatchConstant]:
    """The constant of each of the `types` (default: all), as a patch of unit squares.

    It is the largest ratio of the dual norms over degrees r and q, for loads of degree p on all
    squares and interior edges. One that stays undecided has its best enclosure. A type from
    `patch_types(mesh)` gets the largest constant of its patches in that mesh instead.
    """
    degrees, digits = read_degrees(p, q, r), read_digits(digits)
    remark_if_mapping(types, "types")
    chosen = patch_types() if types is None else list(types)
    for patch in chosen:
        require_type(patch, PatchType, "each of the types")
    shapes = sorted({patch.shape for patch in chosen}, key=lambda shape: -len(shape.squares))
    seconds = [require_affordable(shape, *degrees, digits) for shape in shapes]
    workers = read_jobs(jobs)
    shared = approx_square_seconds(degrees[0], degrees[2], bits_for(digits))
    if own := [total - shared for total in seconds if total]:
        forecast(shared + approx_wait(own, workers))
    task = partial(_best_effort, degrees=degrees, digits=digits)
    found = dict(run_tasks(task, shapes, "patches", workers))
    on_squares = [
        PatchConstant(found[patch.shape].lower, found[patch.shape].upper, digits, patch, *degrees)
        for patch in chosen
    ]
    constants = list(map(largest_on_rectangles, on_squares))
    remark_on_rectangles(constants)
    return constants


def _best_effort(shape: PatchShape, degrees: tuple[int, int, int], digits: int) -> Enclosure:
    try:
        return certify_patch(shape, *degrees, digits)
    except Undecided as undecided:
        return undecided.best
