"""The joint limit on degrees and digits, checked before anything is allocated."""

from exactsat.errors import InputError
from exactsat.linalg.limits import (
    is_affordable,
    is_within_joint_limit,
    multiplication_seconds,
    past_joint_limit,
)
from exactsat.saturation.blocks import AreaBlock, blocks_of, parts_of
from exactsat.saturation.cell import Cell
from exactsat.saturation.mode_sums import plan_sums
from exactsat.saturation.shifts import approx_shift_count, prefers_spectrum

COARSE_BITS = 34  # Of the Gram matrices that prove a gap.
_MIN_GAP_DEGREE = 48


def is_worth_a_gap(cell: Cell, bits: int) -> bool:
    return isinstance(cell.r, int) and cell.p >= max(_MIN_GAP_DEGREE, bits // 2)


def approx_cost(cell: Cell, bits: int) -> tuple[float, float]:
    """Seconds and bytes, roughly, from operation counts and the speed of one ordinary core."""
    n = cell.r if isinstance(cell.r, int) else cell.q
    shifts = approx_shift_count(n, cell.aspect, bits)
    precision, root_steps = 2.0 * bits + 100, 0.0
    if prefers_spectrum(n, cell.aspect, bits):
        shifts, precision, root_steps = n, bits + 5.0 * n + 100, 12.0 * n**2
    product = multiplication_seconds(precision)
    seconds = entries = 0.0
    for block in blocks_of(cell):
        loads = cell.p + 1
        chain = block.y if hasattr(block, "y") else block.chain
        width = loads if len(chain.degrees(1)) == 2 else loads / 2
        size = 4 * width if isinstance(block, AreaBlock) else width
        scalar_steps = shifts * (6 * shifts + 8 * n + 60 * size) + root_steps + 30 * size**2
        matrix_steps = shifts * size**2 + (size > width) * shifts**2 * size
        seconds += scalar_steps * (1e-7 + product) + matrix_steps * product + 8e-9 * size**3
        seconds += size**2 * bits / 5 * multiplication_seconds(bits)
        entries = max(entries, 4 * shifts**2 + 8 * shifts * size + 9 * size**2)
    if isinstance(cell.r, int):
        return seconds, entries * (100 + precision / 8)
    series_seconds, series_bytes = _approx_series_cost(cell, bits)
    return seconds + series_seconds, entries * (100 + precision / 8) + series_bytes


def approx_gap_cost(cell: Cell, bits: int) -> tuple[float, float]:
    """As `approx_cost`, which prices whole Gram matrices at full accuracy, if the gap holds."""
    coarse, fine = (approx_shift_count(int(cell.r), cell.aspect, b) for b in (COARSE_BITS, bits))
    product = multiplication_seconds(2.0 * bits + 100)
    seconds = memory = 0.0
    for block in blocks_of(cell):
        size = sum(part.total for part in parts_of(block, cell.p, cell.aspect))
        seconds += size**2 * (1e-6 + 8e-9 * coarse) + 1e-10 * size**3
        seconds += fine * (4 * cell.r + size * (20 + bits / 6)) * (1e-7 + product)
        memory = max(memory, 90 * size**2 + 3 * fine * size * (100 + bits / 4))
    return seconds, memory


def _approx_series_cost(cell: Cell, bits: int) -> tuple[float, float]:
    is_area, size = cell.problem.kind == "A", cell.p + 3
    seconds = memory = 0.0
    for aspect in {cell.aspect, 1 / cell.aspect} if is_area else {cell.aspect}:
        plan = plan_sums(cell.p, cell.p * is_area, aspect, bits + 64)
        weights = 11 if is_area else 1
        per_mode = weights * (12 * size + 100) * multiplication_seconds(plan.head_bits) + 1e-4
        seconds += 2 * plan.head * per_mode
        seconds += 8 * size * plan.tail_bits * multiplication_seconds(plan.tail_bits)
        seconds += weights * size**3 * multiplication_seconds(plan.product_bits)
        memory = max(memory, (weights + 8) * size**2 * (100 + plan.head_bits / 8))
    return seconds, memory


def require_affordable(cell: Cell, bits: int, digits: int, is_local: bool = True) -> float:
    """The estimated seconds. The memory of this process counts only if the work `is_local`."""
    cost = approx_cost(cell, bits)
    if is_worth_a_gap(cell, bits):
        cost = min(cost, approx_gap_cost(cell, bits))
    if not (is_affordable(*cost) if is_local else is_within_joint_limit(*cost)):
        shape = "" if cell.aspect == 1 else ", or take an aspect nearer 1"
        raise InputError(
            f"{cell} to {digits} digits {past_joint_limit(*cost)}; "
            f"lower the degrees or the digits{shape}"
        )
    return cost[0]


def needs_a_gap(cell: Cell, bits: int) -> bool:
    """Whether the cell may have been accepted for its gap, and whole matrices are past the limit.

    A second attempt has more bits than were priced, and must not turn to those unchecked.
    """
    return is_worth_a_gap(cell, 0) and not is_within_joint_limit(*approx_cost(cell, bits))


def require_affordable_without_gap(cell: Cell, bits: int) -> None:
    if not is_affordable(*(cost := approx_cost(cell, bits))):
        raise InputError(
            f"{cell} shows no gap below its largest eigenvalue, and the proof that needs none "
            f"{past_joint_limit(*cost)}; lower the degrees or the digits"
        )
