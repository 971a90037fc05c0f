"""The saturation constants of a mesh's own patches, whose elements need not be squares.

docs/proofs/patches.md#rectangles has the argument.
"""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from exactsat.arithmetic.intervals import End
from exactsat.errors import InputError, Undecided
from exactsat.messages import remark
from exactsat.saturation.certify import certify
from exactsat.saturation.patches.constant import PatchConstant


def largest_on_rectangles(squares: PatchConstant) -> PatchConstant:
    """The largest constant of the patches that a type stands for, from its constant on squares."""
    stretches = squares.patch.stretches
    lowers, uppers = zip(*(_enclose_one(squares, stretch) for stretch in stretches), strict=True)
    return replace(squares, lower=max(lowers), upper=max(uppers))


def remark_on_rectangles(constants: list[PatchConstant]) -> None:
    """Say why a type has no value, or another than on squares."""
    stretched = [constant for constant in constants if constant.patch.stretch > 1]
    if unknown := [constant.patch.name for constant in stretched if not constant.decided]:
        remark(
            f"no value for {', '.join(unknown)}: the mesh has other rectangles than squares "
            "there, so only an interval is proven for its largest constant of each type"
        )
    elif stretched:
        remark("the mesh has other rectangles than squares; each value is its largest of that type")


def _enclose_one(squares: PatchConstant, stretch: Fraction) -> tuple[End, End]:
    if stretch == 1 or squares.r == squares.q or squares.lower == math.inf:
        return squares.lower, squares.upper
    if len(squares.patch.shape.squares) == 1:
        with suppress(InputError, Undecided):  # Past the limits of `certify`.
            degrees = squares.p, squares.q, squares.r
            corner = certify("A2", *degrees, digits=squares.digits, aspect=stretch)
            return corner.lower, corner.upper
    # Stretching changes each energy, and so the constant, by at most the factor `stretch`.
    return max(Fraction(1), squares.lower / stretch), squares.upper * stretch
