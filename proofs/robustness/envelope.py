"""After Theorem 1: for q >= (1+λ)p, the bounds at the first degree hold at all later ones."""

from exactsat.saturation.robustness.theorems import triangular as T
from proofs.robustness.symbolic import is_positive, u, v


def k_falls(shift: int = 1) -> bool:
    """T_(p+1) / T_((1+λ)p) falls in p >= 1, for every λ >= 0."""
    p, slope = 1 + u, 1 + v
    return is_positive(-(T(p + shift) / T(slope * p)).derivative("u"))


def frequency_falls(shift: int = 2) -> bool:
    """T_(q+2) / T_q falls in q >= 2, and so does ω/b in K′."""
    q = 2 + u
    return is_positive(-(T(q + shift) / T(q)).derivative("u"))


STEPS = (k_falls, frequency_falls)
