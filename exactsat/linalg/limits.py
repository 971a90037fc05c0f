"""How large a problem may be, and what its arithmetic costs."""

import math

from exactsat.linalg.memory import approx_free_memory

MAX_SIZE = 2000  # Of a dense matrix.
MAX_SPARSE_SIZE = 5_000_000
MAX_SPARSE_ENTRIES = 30_000_000
MAX_FILL, MAX_WORK = 6e7, 1e11  # Entries of a sparse factor, and multiplications to get it.
MAX_GROUP = 200  # Eigenvalues of a sparse pencil that float64 cannot tell apart.
MAX_MINUTES = 60
MAX_GIGABYTES = 8


def multiplication_seconds(bits: float) -> float:
    """About what one multiplication of balls takes on an ordinary core."""
    return 2e-8 + 1e-9 * (bits / 64) ** 1.6


def is_within_joint_limit(seconds: float, memory: float) -> bool:
    """The same on every machine."""
    return seconds <= 60 * MAX_MINUTES and memory <= MAX_GIGABYTES * 1e9


def is_affordable(seconds: float, memory: float) -> bool:
    """Whether the cost is within the joint limit, and this process may still have the memory."""
    return is_within_joint_limit(seconds, memory) and memory <= approx_free_memory()


def past_joint_limit(seconds: float, memory: float) -> str:
    """The end of a sentence about a request that is not affordable."""
    if is_within_joint_limit(seconds, memory):
        return (
            f"needs about {math.ceil(memory / 1e6):,} MB of memory, but the cap on this process "
            f"leaves {approx_free_memory() // 1e6:,.0f} MB"
        )
    return (
        f"is past the joint limit of {MAX_MINUTES} minutes and {MAX_GIGABYTES} GB "
        f"(estimated: {seconds / 60:,.0f} minutes, {memory / 1e9:,.1f} GB)"
    )


def approx_eigenvalue_cost(size: int, bits: int) -> tuple[float, float]:
    """The seconds and bytes for one eigenvalue of a dense pencil."""
    if not bits:  # So a search that halves the bits ends, however little memory is left.
        return 0, 0
    seconds = (size**3 + size**2 * bits / 5) * multiplication_seconds(bits + 64)
    return seconds, 12 * size**2 * (100 + bits / 8)


def approx_refinement_cost(size: int, entries: int, bits: int, count: int) -> tuple[float, float]:
    """The seconds and bytes to refine `count` eigenvalues of a sparse pencil."""
    steps, length = 2 + bits / 60, 100 + bits / 2
    per_step = entries * (2e-7 + length * 2e-10) + 40 * size * multiplication_seconds(length)
    return count * steps * per_step, entries * length / 4 + count * size * (100 + length / 2)
