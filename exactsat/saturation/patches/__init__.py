"""The saturation constant of a whole refined patch of unit squares."""

from exactsat.saturation.patches.certify import certify_patch, read_degrees
from exactsat.saturation.patches.limits import require_affordable

__all__ = ["certify_patch", "read_degrees", "require_affordable"]
