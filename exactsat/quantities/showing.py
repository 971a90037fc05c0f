"""Results narrowed until their squares, or their roundings to one side, are settled."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.shown import Shown, View
from exactsat.errors import InputError, Undecided
from exactsat.quantities.family import Member, Prover


def show_all(
    results: Mapping[Member, Enclosure], digits: int, view: View, prove: Prover | None = None
) -> dict[Member, Any]:
    """In the plain view, the results themselves."""
    if view.is_plain:
        return dict(results)
    from exactsat.quantities.sweep import narrow  # The workers' modules take time to load.

    for quantity in results:
        if view.squared and quantity.least < 0:
            raise InputError(f"squared is for coefficients and constants, not for {quantity.name}")
    sharper = dict(results)

    def unsettled() -> list[Member]:
        return [x for x in sharper if not Shown.of(sharper[x], digits, view).is_settled]

    step = max(x.digits_per_step for x in results)
    with suppress(InputError):  # More digits are past the limits.
        narrow(sharper, unsettled, [digits + step, digits + 3 * step], prove)
    shown = {x: Shown.of(sharper[x], digits, view) for x in sharper}
    for quantity in unsettled():
        with suppress(InputError, Undecided, OverflowError):
            if quantity.proves_equal(tie := shown[quantity].tie(), view.squared):
                shown[quantity] = Shown.of(sharper[quantity], digits, view, exact=tie)
    # A sharper result may lack fields of the first.
    return {x: replace(shown[x], source=results[x]) for x in shown}


def show_one(quantity: Member, result: Enclosure, view: View) -> Any:
    return show_all({quantity: result}, result.digits, view)[quantity]
