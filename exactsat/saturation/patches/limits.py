"""The joint limit on a patch, its degrees and the digits, checked before anything is allocated."""

from exactsat.arithmetic.precision import bits_for
from exactsat.errors import InputError
from exactsat.linalg.limits import is_affordable, multiplication_seconds, past_joint_limit
from exactsat.mesh.shapes import PatchShape
from exactsat.saturation.patches.degenerate import is_infinite_by_counting
from exactsat.saturation.patches.spaces import count_loads


def guard_bits(bits: int) -> int:
    """Enough for what the levels of the dissection lose. It grows as the ladder climbs."""
    return 80 + bits // 8


def approx_cost(shape: PatchShape, p: int, r: int, bits: int) -> tuple[float, float]:
    """Seconds and bytes, roughly, from operation counts and the speed of one ordinary core."""
    precision, squares = bits + guard_bits(bits), len(shape.squares)
    loads, (bubbles, rim) = count_loads(shape, p), _bubbles_and_rim(p, r)
    cut = r * (squares**0.5 + 2)
    size = loads + 2 * cut
    seconds = approx_square_seconds(p, r, bits)
    seconds += _approx_seconds(6 * cut * size**2 + 2 * loads**3, 4 * size**2, bits)
    seconds += loads**2 * bits / 5 * multiplication_seconds(bits)
    return seconds, (5 * (bubbles + rim) ** 2 + 10 * size**2) * (100 + precision / 8)


def approx_square_seconds(p: int, r: int, bits: int) -> float:
    """The part of `approx_cost` that a process spends only once, for all patches."""
    bubbles, rim = _bubbles_and_rim(p, r)
    products = 4 * bubbles * (3 * bubbles**2 + 3 * bubbles * rim + rim**2)
    return _approx_seconds(products, 4 * (bubbles + rim) ** 2, bits)


def _bubbles_and_rim(p: int, r: int) -> tuple[float, float]:
    return r * r / 4, 4 * r + (p + 2) ** 2


def _approx_seconds(products: float, entries: float, bits: int) -> float:
    return products * multiplication_seconds(bits + guard_bits(bits)) / 2 + 8e-6 * entries


def require_affordable(shape: PatchShape, p: int, q: int, r: int, digits: int) -> float:
    """The estimated seconds for the constant of this patch. InputError if it is past a limit."""
    if r == q or is_infinite_by_counting(shape, p, q, r):
        return 0
    if not is_affordable(*(cost := approx_cost(shape, p, r, bits_for(digits)))):
        squares = "one square" if len(shape.squares) == 1 else f"{len(shape.squares)} squares"
        raise InputError(
            f"a patch of {squares} at p = {p}, q = {q}, r = {r} to {digits} digits "
            f"{past_joint_limit(*cost)}; lower the degrees or the digits"
        )
    return cost[0]
