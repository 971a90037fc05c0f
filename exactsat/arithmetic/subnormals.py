"""Refuse tiny floats while the processor takes them for zero, as a library in the process may ask.

Sums, comparisons and conversions then lose such a float, so only its bits tell what it is.
"""

import sys
from typing import Any

from exactsat.errors import InputError


def is_flushing() -> bool:
    """Whether this thread flushes subnormal results to zero, or reads such operands as zero."""
    return sys.float_info.min / 2 == 0


def require_unflushed(values: Any, *, are_added: bool = False) -> None:
    """InputError if flushing could change a float of this array or scalar, or a sum of them."""
    if not is_flushing():
        return
    import numpy as np

    array = np.asarray(values)
    for part in (array.real, array.imag) if array.dtype.kind == "c" else (array,):
        if part.dtype.kind == "f" and part.itemsize in (4, 8) and _has_tiny(part, are_added):
            raise InputError(
                "a float is so small that this process takes it for zero, since a library has set "
                "flush-to-zero; scale it up, or run without that library"
            )


def _has_tiny(floats: Any, are_added: bool) -> bool:
    """Floats whose last bits are all normal numbers have no subnormal sum."""
    import numpy as np

    bits = floats.view(floats.dtype.str.replace("f", "u"))
    magnitudes = bits & ((1 << 8 * floats.itemsize - 1) - 1)
    fraction_bits = np.finfo(floats.dtype).nmant
    least_exponent = 1 + fraction_bits if are_added else 1
    return bool(np.any((magnitudes > 0) & (magnitudes >> fraction_bits < least_exponent)))
