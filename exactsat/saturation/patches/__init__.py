"""The saturation constant of a whole refined patch of unit squares."""

from exactsat.saturation.patches.certify import read_degrees as read_degrees
