"""The saturation constants of whole patches, as a family of quantities."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

from exactsat.arithmetic.arguments import read_digits, remark_if_mapping, require_type
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.intervals import End
from exactsat.arithmetic.lists import is_single
from exactsat.arithmetic.precision import bits_for
from exactsat.arithmetic.shown import Shown, View, read_view
from exactsat.errors import InputError, Undecided, quoted
from exactsat.mesh.types import PatchType, patch_types
from exactsat.messages import remark
from exactsat.quantities.family import Fields, Parameter, Quantity, Words
from exactsat.quantities.showing import show_all
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.certify import certify
from exactsat.saturation.patches.certify import certify_patch, read_degrees
from exactsat.saturation.patches.constant import PatchConstant
from exactsat.saturation.patches.limits import approx_square_seconds, require_affordable
from exactsat.saturation.robustness.patch_bound import bound_for_all_degrees


def _types_by_name() -> dict[str, PatchType]:
    return {patch.name.replace(" ", "-"): patch for patch in patch_types()}


@dataclass(frozen=True)
class WholePatch(Quantity):
    """A patch of unit squares."""

    patch: PatchType
    p: int
    q: int
    r: int

    name = "patch"
    words = Words(
        "S",
        "S",
        "The saturation constant S of a whole refined patch of unit squares.",
        "The saturation constant $S$ of a whole refined patch of unit squares.",
    )
    parameters = {
        "type": Parameter("names", choices=lambda: list(_types_by_name()), all_by_default=True),
        "p": Parameter("numbers"),
        "q": Parameter("rules"),
        "r": Parameter("rules", "2q"),
    }
    least = Fraction(1)

    @classmethod
    def read(cls, **values: Any) -> Self:
        types, given = _types_by_name(), values["type"]
        if (name := "-".join(str(given).lower().split())) not in types:
            raise InputError(f"unknown type {quoted(given)}; choose from {', '.join(types)}")
        return cls(types[name], *read_degrees(values["p"], values["q"], values["r"]))

    def fields(self) -> Fields:
        degrees = {"p": self.p, "q": self.q, "r": self.r}
        return {"type": self.patch.name.replace(" ", "-")} | self.patch.to_dict() | degrees

    @classmethod
    def values_in(cls, record: Mapping[str, Any], caption: str) -> Fields:
        """The type, as `patches` gives it."""
        if "stretch" in record:
            raise InputError("this patch is not made of squares, as those of the family are")
        if "levels" not in record or "vertex" not in record:
            return {}
        return {"type": f"{record['vertex']}-{''.join(filter(str.isdigit, str(record['levels'])))}"}

    def approx_seconds(self, digits: int, is_local: bool = True) -> float:
        return require_affordable(self.patch.shape, self.p, self.q, self.r, digits)

    def shared_seconds(self, digits: int) -> float:
        return approx_square_seconds(self.p, self.r, bits_for(digits))

    def enclose(self, digits: int) -> PatchConstant:
        try:
            return self.result(certify_patch(self.patch.shape, self.p, self.q, self.r, digits), {})
        except Undecided as undecided:
            raise Undecided(str(undecided), self.result(undecided.best, {})) from None

    def result(self, bounds: Enclosure, notes: Mapping[str, Any]) -> PatchConstant:
        ends = bounds.lower, bounds.upper
        return PatchConstant(*ends, bounds.digits, self.patch, self.p, self.q, self.r)


def certify_patches(
    p: int | str,
    q: int | str,
    r: int | str = "2q",
    *,
    digits: int | str = 10,
    types: Iterable[PatchType] | None = None,
    jobs: int | str | None = None,
    round: str = "nearest",
    squared: bool = False,
) -> list[PatchConstant]:
    """The constant of each of the `types` (default: all), as a patch of unit squares.

    It is the largest ratio of the dual norms over degrees r and q, for loads of degree p on all
    squares and interior edges. One that stays undecided has its best enclosure. A type from
    `patch_types(mesh)` gets the largest constant of its patches in that mesh instead.
    """
    degrees, digits = read_degrees(p, q, r), read_digits(digits)
    view = read_view(round, squared)
    if types is not None and is_single(types):
        raise InputError(f"types must be a list, as patch_types(mesh) gives, not {quoted(types)}")
    remark_if_mapping(types, "types")
    chosen = patch_types() if types is None else list(types)
    for patch in chosen:
        require_type(patch, PatchType, "each of the types")
    cells = [WholePatch(patch, *degrees) for patch in chosen]
    found = prove_all(cells, digits, jobs=jobs)
    constants = [_largest_on_rectangles(replace(found[x], patch=x.patch)) for x in cells]
    constants = [replace(x, all_degrees=bound_for_all_degrees(x.patch, q)) for x in constants]
    _remark_on_rectangles(constants)
    return constants if view.is_plain else _shown(cells, constants, digits, view)


def _shown(cells: list[WholePatch], found: list[Any], digits: int, view: View) -> list[Any]:
    """Only a constant on squares is a member of the family, and can be narrowed."""
    on_squares = {cell: x for cell, x in zip(cells, found, strict=True) if x.patch.stretch == 1}
    shown = show_all(on_squares, digits, view) if on_squares else {}
    return [
        shown[cell] if x.patch.stretch == 1 else Shown.of(x, digits, view)
        for cell, x in zip(cells, found, strict=True)
    ]


def _largest_on_rectangles(squares: PatchConstant) -> PatchConstant:
    """The largest constant of the patches that a type stands for, from its constant on squares.

    docs/proofs/patches.md#rectangles has the argument.
    """
    stretches = squares.patch.stretches
    lowers, uppers = zip(*(_enclose_one(squares, stretch) for stretch in stretches), strict=True)
    return replace(squares, lower=max(lowers), upper=max(uppers))


def _remark_on_rectangles(constants: list[PatchConstant]) -> None:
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
